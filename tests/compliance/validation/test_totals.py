"""What is refused, and what draws a warning, among ingredients, waste, stated totals and caps."""

import hashlib
from datetime import date
from pathlib import Path

import pytest

from coatings.core import chemicals
from coatings.core.problems import Refused
from coatings.reading.reader import read_files
from coatings.records.ingredients import Ingredient
from compliance.validation.files import check
from tests.factories import MATERIALS, ZONE, book, files, store

LINES = "line,limit_lb_gal,effective,option,approval\nA,9,2025-01-15,,\nWasher,,2025-01-15,totals_only,2.4"
LIST = "material,ingredient,cas,wt_pct,pollutant,effective\n"
STATED = "month,line,pollutant,emitted_lb,basis\n"
USE = "date,line,material,quantity,unit\n"
CAP = "name,measure,period,cap,cap_unit,materials\n"
WASTE = "date,line,shipped,unit,manifest,hap_wt_pct\n"


@pytest.mark.parametrize(
    ("row", "hap"),
    [
        ("MIBK,,5,", "Methyl Isobutyl Ketone"),
        ("n-Hexane,,5,", "Hexane"),
        ("Xylene,95476,5,", "Xylenes"),
        ("Pigment,7789-06-02,5,", "Chromium Compounds"),
        ("Glycol ethers,111-76-2,5,", None),
        ("Resin,trade secret,5,none", None),
        ("Pigment 9,,5,Lead Compounds", "Lead Compounds"),
    ],
)
def test_an_ingredient_counts_as_its_listed_hap(row, hap):
    (found,) = book(MATERIALS, f"{LIST}Wipe,{row},").every(Ingredient)
    assert (found.hap and found.hap.pollutant) == hap


@pytest.mark.parametrize(
    ("texts", "words"),
    [
        ([LIST + "Wipe,Toluene,67-64-1,5,,"], "Check both"),
        ([LIST + "Wipe,Acetone,108-88-3,5,,"], "that of Toluene"),
        ([LIST + "Wipe,Toluene,,5,none,"], "counts as Toluene"),
        ([LIST + "Wipe,,108-88-3,5,Xylenes,"], "counts as Toluene"),
        ([LIST + "Wipe,Toluene,,,,"], "is blank"),
        ([LIST + "Wipe,Toluene,,60-70,,\nWipe,Water,,43-50,,"], "at least 103 %"),
        ([LIST + "Wipe,Toluene,,5,,\nWipe,,108-88-3,6,,"], "Keep one"),
        ([WASTE + "2025-02-03,A,5,gal,M,"], "needs a density"),
        ([WASTE + "2025-02-03,A,5,lb,M,Tolune=5"], "Nearest"),
        ([STATED + "2025-02,,VOC,1,Old"], "records begin on 2025-01-15"),
        ([STATED + "2024-12,,VOC,1,Old\n2024-12,A,HAP,1,Old"], "count twice"),
        ([STATED + "2025-02,A,VOC,1,Old", USE + "2025-02-03,A,Wipe,0,gal"], "Void the stated total"),
        ([CAP + ",hap,,10,tons,"], "needs a name"),
        ([CAP + "C,voc,,10,gal,"], "cannot be in gal"),
        ([CAP + "C,voc,,10,,"], "no unit"),
        ([CAP + "C,voc,,10,lb,Wipe"], "what is used"),
        ([CAP + "C,material,,10,lb,Wipes"], "no material named"),
        (["line,option\nOven,totals_only"], "needs an approval"),
    ],
)
def test_refusals(texts, words):
    with pytest.raises(Refused, match=words):
        book(MATERIALS, LINES, *texts)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (LIST + "Wipe,Toluene,,5,,\nWipe,none,,,,2025-03-01", "drops Toluene"),
        (LIST + "Wipe,Basic zinc chromate,37300-23-5,5,,", "suggests Chromium Compounds"),
        (LIST + "Wipe,Naphtha,64742-89-8,50,,", "Toluene 1.5 %, Xylenes 1.5 %"),
        (WASTE + "2025-02-03,A,5,lb,M,Toluene=5", "earns no credit"),
        (CAP + "C,hap,year,25,lb,", "If it is in tons"),
        (CAP + "C,voc,day,10,lb,", 'takes in "Washer"'),
    ],
)
def test_warnings(text, words):
    _book, warnings = check(read_files(files(MATERIALS, LINES, text)), date(2026, 1, 15), ZONE)
    assert words in " ".join(map(str, warnings))


def test_a_stated_month_takes_usage_only_after_a_start_in_that_month(plant):
    store(plant, MATERIALS, "line,limit_lb_gal\nA,9", USE + "2025-01-15,A,Hot 12,1,gal")
    store(plant, STATED + "2025-01,A,VOC,1,Old\n2025-02,A,VOC,1,Old\n2024-12,,VOC,1,Old")
    store(plant, USE + "2025-01-20,A,Hot 12,2,gal")
    for day, words in (("2025-02-03", "Void"), ("2025-01-01", "Void"), ("2024-11-30", "records begin")):
        with pytest.raises(Refused, match=words):
            store(plant, f"{USE}{day},A,Hot 12,3,gal")


def test_a_released_edition_of_the_chemical_lists_never_changes():
    tables = sorted((Path(chemicals.__file__).parents[1] / "data/chemicals/1").glob("*.csv"))
    text = "".join(path.read_text(encoding="utf-8") for path in tables)
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == "8ffcc37b16049d5b"
