"""A gallon of Aqua 40 weighs 9 lb and has 0.36 lb of VOC. One of Solvent 88 has 5.25 lb."""

from datetime import date

import pytest

from coatings.core.figures import Figure
from coatings.core.problems import Refused
from coatings.reading.reader import read_files
from coatings.records.containers import container_key, with_unit
from coatings.records.usage import Usage
from compliance.validation.files import check
from tests.factories import MATERIALS, ZONE, book, checked, files

LINE = "line,limit_lb_gal\nA,2.1"
SIZES = """
    material,container,holds,unit,effective
    Aqua 40,drum,55,gal,
    Aqua 40,Drums,50,gal,2025-03-05
    Aqua 40,box,45,lb,2025-03-03
    Solvent 88,inch,4.3,gal,
    Blend,pail,5,gal,
"""
BLEND = "mix,recipe,measured_by\nBlend,Aqua 40=4; Solvent 88=1,volume"


def used(*rows, columns="quantity,unit"):
    return f"date,line,material,{columns}\n" + "\n".join(f"2025-03-{row[:2]},A,{row[3:]}" for row in rows)


def warnings(usage):
    found = check(read_files(files(usage, SIZES, BLEND, MATERIALS, LINE)), date(2026, 1, 1), ZONE)[1]
    return [warning.message for warning in found]


@pytest.mark.parametrize(
    ("usage", "voc_lb"),
    [
        (used("04 Aqua 40,2,DRUMS"), 39.6),  # 110 gal
        (used("05 Aqua 40,2,drum"), 36),  # 100 gal
        (used("04 aqua40,3,Boxes"), 5.4),  # 135 lb at 4 %
        (used("04 Aqua 40,2 drums", columns="quantity"), 39.6),
        (used("04 Aqua 40,2 drums,drum"), 39.6),
        (used("04 Aqua 40,2,drum,39.6", columns="quantity,unit,VOC emitted (lb)"), 39.6),
        (used("04 Solvent 88,30,2,22,inches", columns="opening,added,closing,unit"), 225.75),  # 43 gal
        (used("04 Blend,2,pails"), 13.38),  # 8 and 2 gal
    ],
)
def test_a_container_is_a_unit_whatever_the_order_of_the_files(usage, voc_lb):
    (day,) = checked(usage, SIZES, BLEND, MATERIALS, LINE)
    assert float(day["voc_lb"]) == voc_lb


def test_the_row_keeps_what_was_typed_and_the_size():
    usage = used("04 Solvent 88,30,20,Inches", columns="opening,closing,unit")
    (row,) = book(usage, SIZES, BLEND, MATERIALS, LINE).every(Usage)
    assert (row.measurement, row.quantity.text, row.unit) == (
        "(30 opening − 20 closing) × inch of 4.3 gal",
        "43",
        "gal",
    )
    assert (row.as_typed().quantity.text, row.as_typed().unit) == ("10", "inch")


def test_plurals_match_and_different_sizes_do_not():
    for one, other in [("caddy", "Caddies"), ("55-gal drum", "55 gal drums"), ("tote", "tote(s)")]:
        assert container_key(one) == container_key(other)
    assert len(set(map(container_key, ["2.5 gal jug", "25 gal jug", "drum", "drum S", "can", "case"]))) == 6


TYPED = "quantity,unit,typed_quantity,typed_unit,container_held"


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (used("04 Aqua 40,2,inch"), 'row 2.*"inch" is not a unit known here.*drum'),
        (used("02 Aqua 40,2,box"), "no size on 2025-03-02: its first is from 2025-03-03"),
        (used("04 Aqua 40,2,oz"), "a weight or a volume"),
        (used("04 Aqua 40,100,gal,2,drum,55", columns=TYPED), "2 × drum of 55 gal is not 100 gal"),
        (used("04 Aqua 40,20,gal,2,drum,10", columns=TYPED), "on 2025-03-04 it holds 55 gal"),
        ("material,container,holds,unit\nAqua 40,Gallons,5,gal", "is a real unit"),
        ("material,container,holds,unit\nAqua 40,oz,5,gal", "is a real unit"),
        ("material,container,holds,unit\nAqua 40,tote,0,gal", "more than 0"),
        ("material,container,holds,unit\nAqua 40,tote,5,drum", "not a unit known"),
        ("material,container,holds,unit\nAqua 41,tote,5,gal", 'no material named "Aqua 41"'),
        ("material,container,holds,unit\nAqua 40,drums,30,gal", "Keep one of the two"),
    ],
)
def test_refusals(text, said):
    with pytest.raises(Refused, match=said):
        book(SIZES, text, BLEND, MATERIALS, LINE)


def test_a_refused_container_is_the_only_problem():
    with pytest.raises(Refused) as refusal:
        book(used("04 Aqua 40,2,drums"), "material,container,holds,unit\nAqua 40,drum,,gal", MATERIALS, LINE)
    assert [problem.column for problem in refusal.value.problems] == ["holds"]


def test_shifts_in_any_order_leave_no_gap_and_a_mix_can_have_one():
    columns = "opening,closing,unit"
    shuffled = ("03 Solvent 88,30,28,inch", "04 Solvent 88,25,21,inch", "04 Solvent 88,28,25,inch")
    assert warnings(used(*shuffled, "05 Solvent 88,21,20,inch", columns=columns)) == []
    (gap,) = warnings(used("03 Blend,9,7,pail", "04 Blend,8,5,pail", columns=columns))
    assert '"Blend" opens at 8 pails on 2025-03-04, but closed at 7' in gap


def test_the_same_containers_each_day_are_no_sign_of_copying_but_a_count_in_gallons_is_doubted():
    days = [f"0{day} {use}" for day in (1, 2, 3) for use in ("Aqua 40,2,drum", "Solvent 88,1,inch")]
    (doubt,) = warnings(used(*days, "04 Aqua 40,2,gal", "05 Aqua 40,90,gal"))
    assert "2 gal" in doubt
    assert "usually counted by the drum" in doubt


@pytest.mark.parametrize(
    ("columns", "cells", "voc_lb"),
    [
        ("Aqua 40 (drums),Solvent 88 (gal)", "2,1", 44.85),  # 110 gal and 1 gal
        ("Drums of Aqua 40,Solvent 88 (in)", "2,1", 62.175),  # 110 gal and 4.3 gal
        ("Material,Qty (drums)", "Aqua 40,2", 39.6),
        ("Material,Drums used", "Aqua 40,2 drums", 39.6),
        ("Material,Start (in),Refill (in),End (in)", "Solvent 88,30,1,29", 45.15),  # 8.6 gal
        ("Material,Opening,Closing,Unit", "Solvent 88,30,28,in", 45.15),
        ("Material,Beginning weight (lb),Ending weight (lb)", "Aqua 40,300,200", 4),
    ],
)
def test_a_header_may_name_the_container(columns, cells, voc_lb):
    (day,) = checked(f"Date,Line,{columns}\n2025-03-04,A,{cells}", SIZES, BLEND, MATERIALS, LINE)
    assert float(day["voc_lb"]) == voc_lb


@pytest.mark.parametrize(
    ("columns", "cells"),
    [
        ("Aqua 40 (drum)", "2"),
        ("Aqua 40 (drums)", "2 gal"),
        ("Aqua 40 (drums),Unit", "2,gal"),
        ("Aqua 40 (pails)", "2"),
        ("Material,Weight of drums", "Aqua 40,450"),
    ],
)
def test_a_header_that_may_not_count_its_material_s_containers_is_refused(columns, cells):
    with pytest.raises(Refused):
        warnings(f"Date,Line,{columns}\n2025-03-04,A,{cells}")


@pytest.mark.parametrize(
    ("amount", "unit", "read"),
    [
        ("3", "pail", "3 pails"),
        ("27.5", "Inch of tank", "27.5 Inches of tank"),
        ("0", "5 gal DRUM", "0 5 gal DRUMS"),
        ("1/2", "pail", "1/2 pail"),
        ("1.0", "pail", "1.0 pail"),
        ("3", "Drums", "3 Drums"),
        ("3", "gal", "3 gal"),
    ],
)
def test_a_count_of_containers_reads_in_the_plural(amount, unit, read):
    assert with_unit(Figure(amount), unit) == read
