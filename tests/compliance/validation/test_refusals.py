from datetime import date

import pytest

from coatings.core.problems import Refused
from coatings.reading.reader import read_files
from compliance.validation.files import check
from tests.factories import MATERIALS, ZONE, book, files

LINES = """
    line,category,control,effective,end,system,option
    A,rubber,thermal,2025-03-01,2025-12-31,Tank,each_coating
    B,rubber,none,2025-01-01,,,
"""
USAGE = "date,line,material,quantity,unit\n"
RUNS = "date,line,run,stream,voc_ppmv,flow,flow_unit,minutes,sample_dscm,stacks\n2025-03-03,A,1,"
READINGS = "time,line,sensor,temperature,unit\n2025-03-03 07:30,A,firebox,800,C\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (USAGE + "2026-01-16,B,Hot 12,1,gal", "row 2, column date: 2026-01-16 is in the future"),
        (USAGE + "2025-02-28,A,Hot 12,1,gal", "before it began, on 2025-03-01"),
        (USAGE + "2026-01-01,A,Hot 12,1,gal", "after it ended, on 2025-12-31"),
        (USAGE + "2025-02-01,Tank,Hot 12,1,gal", "feeds no line on 2025-02-01"),
        (USAGE + "2025-03-03,Tnak,Hot 12,1,gal", 'no line named "Tnak". Nearest: .*"Tank"'),
        ("date,line,material,quantity,unit,mix\n2025-03-03,A,Hot 12,1,gal,Fake", "column mix"),
        ("line,category,effective\nb,wood,2025-01-01", 'column category: .*"wood" here and "rubber"'),
        ("line,category,system\nC,wood,B", "is the name of a line"),
        ("material,kind,density_lb_gal,effective\nHot 12,diluent,8,2025-03-01", "of one kind"),
        ("mix,recipe,measured_by\nBlend,Hot 13=1,volume", 'column recipe: .*Nearest: "Hot 12"'),
        ("date,line,recovered,unit\n2025-03-03,B,5,gal", "needs a density"),
        ("date,line,capture_pct\n2025-03-03,A,90", "no destruction_pct, and no runs"),
        ("date,line,capture_pct,destruction_pct\n2025-03-03,A,90,100.1", "100.1 is over 100"),
        (RUNS + "inlet,10,-5,dscfm,60,1,", "column flow: -5 is negative"),
        (RUNS + "inlet,0,5,dscfm,60,1,", "no VOC enters"),
        (RUNS + "inlet,10,5,dscfm,60,1,2", "Director's approval"),
        (
            RUNS + "inlet,10,5,dscfm,60,1,\n2025-03-03,A,1,outlet,11,5,dscfm,60,1,",
            "row 3.*more VOC than the inlet",
        ),
        (READINGS + "2025-03-03 07:30,A,firebox,801,C", "row 3.*another value for 2025-03-03 07:30"),
        ("line,start,end,cause\nA,2025-03-03 10:00,2025-03-03 09:00,Fan", "not after the start"),
        ("date,system,line,area_ft2,dry_weight_lb_ft2\n2025-03-03,Tank,B,1,1", 'does not feed "B"'),
        ("system,effective,shares_pct,approval\nTank,2025-03-03,A=90,Letter", "add up to 90"),
    ],
)
def test_refused_with_place_and_cause(text, message):
    with pytest.raises(Refused, match=message) as refusal:
        book(LINES, MATERIALS, text)
    assert len(refusal.value.problems) == 1
    assert refusal.value.problems[0].origin.source == "file3.csv"


def test_two_files_may_not_give_one_moment_two_temperatures():
    with pytest.raises(Refused, match="another value"):
        book(LINES, READINGS, READINGS.replace("800", "801"))
    assert len(book(LINES, READINGS, READINGS.replace("800,C", "1472,F")).records()) == 3


def test_a_row_that_could_not_be_read_does_not_make_its_name_unknown():
    with pytest.raises(Refused) as refusal:
        book(LINES, "material,density_lb_gal\nGlue,heavy", USAGE + "2025-03-03,B,Glue,1,gal")
    assert [problem.column for problem in refusal.value.problems] == ["density_lb_gal"]


def test_a_mix_whose_parts_are_too_long_to_write_exactly_is_refused():
    """A spreadsheet that works out a density gives it 15 digits, and a part's fraction has those of all."""
    densities = {"P": "8.34540445201933", "Q": "9.17994489722127", "R": "7.26050187325681"}
    densities |= {"S": "10.8490257876251", "T": "8.76267467462031"}
    materials = "material,density_lb_gal,voc_wt_pct,water_vol_pct\n"
    materials += "".join(f"{name},{density},10,0\n" for name, density in densities.items())
    mix = "mix,recipe,measured_by\nBlend,P=4; Q=1; R=1; S=1; T=1,weight"
    with pytest.raises(Refused, match=r"row 2, column quantity: .*too many digits"):
        book(LINES, materials, mix, USAGE + "2025-03-03,B,Blend,10,gal")


def test_cleanup_and_zeros_may_share_a_day_with_an_idle_record():
    usage = USAGE + "2025-03-03,B,Wipe,1,gal\n2025-03-03,B,Hot 12,0,gal"
    assert len(book(LINES, MATERIALS, usage, "date,line,idle_reason\n2025-03-03,B,Cleaning").records()) == 11


def warnings(*texts):
    return [
        str(one) for one in check(read_files(files(LINES, MATERIALS, *texts)), date(2026, 1, 15), ZONE)[1]
    ]


WEEK = USAGE + "".join(f"2025-03-0{day},B,Hot 12,{20 + day},gal\n" for day in range(1, 6))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (WEEK + "2025-03-06,B,Hot 12,190,gal", "row 7, column quantity: 190 gal"),
        (WEEK + "2025-03-06,B,Aqua 40,500,gal", "times the usual"),
        (WEEK + "2025-05-01,B,Hot 12,20,gal", "no rows in 2025-04"),
        (
            WEEK + "2025-03-01,B,Toluene,2,gal\n2025-03-06,B,Hot 12,21,gal\n2025-03-06,B,Toluene,2,gal",
            "repeats",
        ),
        ("material,density_lb_gal,voc_wt_pct,water_vol_pct\nXylene,7.2,100,0", "is taken as a coating"),
        ("date,line,recovered,unit\n2025-03-03,B,5,lb", "counts for nothing"),
        ("date,line,capture_pct,destruction_pct\n2025-03-03,A,0.9,95", "multiply it by 100"),
    ],
)
def test_mistakes_that_agencies_cite_draw_one_warning(text, message):
    (warning,) = warnings(text)
    assert message in warning


def test_ordinary_rows_draw_none():
    assert warnings(WEEK + "2025-03-06,B,Hot 12,190,lb\n2025-03-07,B,Hot 12,21,gal") == []


@pytest.mark.parametrize(("logged", "count"), [("A123", 1), ("a 00123", 1), ("a-00123", 0), ("A-1230", 0)])
def test_a_batch_that_nearly_matches_draws_a_warning(logged, count):
    batch = "material,density_lb_gal,voc_wt_pct,water_vol_pct,batch\nHot 12,8,30,0,A-00123"
    usage = f"date,line,material,quantity,unit,batch\n2025-03-03,B,Hot 12,1,gal,{logged}"
    assert sum("write them alike" in warning for warning in warnings(batch, usage)) == count
