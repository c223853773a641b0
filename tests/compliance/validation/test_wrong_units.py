"""Figures typed in the wrong unit are refused or questioned, and those in the right one are not."""

from datetime import date

import pytest

from coatings.core.problems import Refused
from coatings.reading.reader import read_files
from compliance.validation.files import check
from tests.factories import MATERIALS, ZONE, files

LINES = "line,limit_lb_gal,control\nOven,3,thermal\nCat,3,catalytic\nBed,3,recovery"
TEST = "date,line,capture_pct,destruction_pct,test_temp_c\n"
TESTED = TEST + "2025-01-10,Cat,100,95,320"
RECOVERY = "date,line,recovered,unit,density_lb_gal,material,voc_wt_pct\n"
RECOVERED = RECOVERY + "".join(f"2025-03-0{day},Bed,1{day},gal,,Toluene,\n" for day in range(1, 6))
USED = "date,line,material,quantity,unit\n" + "".join(
    f"2025-03-0{n},Bed,Toluene,1{n},gal\n" for n in range(1, 6)
)
STREAMS = "date,line,run,stream,voc_ppmv,flow,flow_unit,minutes,sample_dscm\n"
INLET = STREAMS + "2025-01-11,Oven,1,inlet,900,6000,dscfm,60,0.003\n2025-01-11,Oven,1,outlet,9,"
SHEET = "material,density_lb_gal,water_vol_pct,"


def warned_columns(text):
    _book, warnings = check(read_files(files(LINES, MATERIALS, TESTED, text)), date(2025, 3, 10), ZONE)
    return [warning.column for warning in warnings if warning.column]


@pytest.mark.parametrize(
    ("text", "wrong", "right", "column"),
    [
        (TEST + "2025-01-10,Oven,100,95,{}", "1500", "815", "test_temp_c"),
        (TEST + "2025-01-10,Oven,100,95,{}", "435", "815", "test_temp_c"),
        (TEST + "2025-02-10,Cat,100,95,{}", "620", "327", "test_temp_c"),
        ("time,line,sensor,temperature,unit\n2025-03-03 07:00,Cat,inlet,500,{}", "C", "F", "unit"),
        ("time,line,sensor,temperature,unit\n2025-03-03 07:00,Oven,firebox,1150,{}", "C", "F", "unit"),
        ("date,line,lowest_mean,unit\n2025-03-03,Cat,500,{}", "C", "F", "unit"),
        ("line,limit_lb_gal,control,max_drop_c\nNew,3,thermal,{}", "50", "27.8", "max_drop_c"),
        ("line,limit_lb_gal,required_control_pct\nNew,3,{}", "0.85", "85", "required_control_pct"),
        ("line,limit_lb_gal,min_rise_pct\nNew,3,{}", "0.8", "80", "min_rise_pct"),
        ("line,limit_lb_gal,basis\nNew,{},solids", "30", "12", "limit_lb_gal"),
        ("date,line,hours\n2025-03-03,Oven,{}", "07:00-07:05", "07:00-19:05", "hours"),
        ("line,limit_lb_gal,control,hours\nNew,3,thermal,{}", "07:00-07:30", "07:00-15:30", "hours"),
        ("cap_tons,line\n{},Bed", "20000", "10", "cap_tons"),
        (SHEET + "voc_g_l\nNew,8,0,{}", "2.5", "300", "voc_g_l"),
        (SHEET + "voc_wt_pct\nNew,8,0,{}", "0.7", "<1", "voc_wt_pct"),
        (SHEET + "voc_wt_pct\nNew,9,{},4", "0.5", "50", "water_vol_pct"),
        (SHEET + "voc_wt_pct,source,batch,sample_l\nAqua 40,9,50,4,method24,B1,{}", "500", "1", "sample_l"),
        (INLET + "6100,{},60,0.003", "dscf/h", "dscfm", "flow_unit"),
        (INLET + "6100,dscfm,60,{}", "2.5", "0.004", "sample_dscm"),
        (INLET + "{},dscfm,60,0.003", "610", "6100", "flow"),
        ("date,line,hours\n2025-03-03,Oven,{}", "06:00-05:00", "06:00-17:00", "hours"),
        (SHEET + "voc_wt_pct\nNew,7.1,0,{}", "5.2", "73", "voc_wt_pct"),
        (SHEET + "voc_lb_gal\nNew,7.1,0,{}", "0.52", "5.2", "voc_lb_gal"),
        (SHEET + "voc_wt_pct,solids_wt_pct,kind\nNew,7.1,0,73,27,{}", "cleanup", "coating", "kind"),
        ("material,container,holds,unit\nHot 12,pails,{},gal", "50", "5", "holds"),
        ("material,container,holds,unit\nHot 12,drum,55,{}", "lb", "gal", "holds"),
        (USED + "2025-03-06,Bed,Toluene,{},L", "12", "45", "unit"),
        (RECOVERED + "2025-03-06,Bed,12,{},,Toluene,", "lb", "gal", "unit"),
        (RECOVERED + "2025-03-06,Bed,{},gal,,Toluene,", "49", "13", "recovered"),
        (RECOVERY + "2025-03-06,Bed,12,gal,7.2,{},", "Wipe", "Toluene", "density_lb_gal"),
        (RECOVERY + "2025-03-06,Bed,12,gal,,{},95", "Acetone", "Toluene", "voc_wt_pct"),
    ],
)
def test_a_figure_in_the_wrong_unit_is_questioned(text, wrong, right, column):
    assert warned_columns(text.format(wrong)) == [column]
    assert warned_columns(text.format(right)) == []


@pytest.mark.parametrize("row", ["250,,less_water", "3,wood=250,less_water", "250,,solids"])
def test_a_limit_in_grams_a_litre_is_refused_with_its_conversion(row):
    """250 g/L × 3.785411784 L/gal ÷ 453.59237 g/lb = 2.0864."""
    with pytest.raises(Refused, match=r"250 g/L, that is 2\.086 lb/gal"):
        warned_columns(f"line,limit_lb_gal,other_categories,basis\nNew,{row}")


def test_a_days_hours_with_no_pm_are_questioned():
    line = "line,limit_lb_gal,control,hours\nLate,3,thermal,15:00-23:00"
    _book, warnings = check(
        read_files(files(line, "date,line,hours\n2025-03-03,Late,03:00-11:30")), date(2025, 3, 10), ZONE
    )
    assert [warning.column for warning in warnings] == ["hours"]


@pytest.mark.parametrize(("rise", "columns"), [(600, ["lowest_rise"]), (160, [])])
def test_a_rise_far_over_the_tests_is_questioned(rise, columns):
    """The test's 80 °C are 144 °F."""
    test = "date,line,capture_pct,destruction_pct,test_temp_c,test_rise_c\n2025-01-10,Cat,100,95,320,80"
    chart = f"date,line,lowest_mean,unit,lowest_rise\n2025-03-03,Cat,610,F,{rise}"
    _book, warnings = check(read_files(files(LINES, test, chart)), date(2025, 3, 10), ZONE)
    assert [warning.column for warning in warnings] == columns


@pytest.mark.parametrize(
    ("figures", "repeats"), [((6.5, 7.1, 6.5), 0), ((7.1, 6.5, 6.5), 1), ((6.5, 7.1, 8.2, 6.5, 7.1), 2)]
)
def test_one_figure_beside_whole_pails_of_a_mix_may_come_again_by_chance(figures, repeats):
    mix = "mix,recipe,measured_by\nBlend,Hot 12=4; Toluene=1,volume"
    pail = "material,container,holds,unit\nBlend,pail,5.1,gal"
    used = "date,line,material,quantity,unit\n" + "".join(
        f"2025-03-0{day},Bed,Blend,7,pail\n2025-03-0{day},Bed,Aqua 40,{gal},gal\n"
        for day, gal in enumerate(figures, 1)
    )
    _book, warnings = check(read_files(files(LINES, MATERIALS, mix, pail, used)), date(2025, 3, 10), ZONE)
    assert sum("Was it copied" in warning.message for warning in warnings) == repeats


def test_a_cold_firebox_in_fahrenheit_is_questioned_beside_its_test():
    """1,050 °F is 566 °C, far under the test's 800."""
    texts = TEST + "2025-01-10,Oven,100,95,800", "date,line,lowest_mean,unit\n2025-03-03,Oven,1050,C"
    _book, warnings = check(read_files(files(LINES, MATERIALS, *texts)), date(2025, 3, 10), ZONE)
    assert [warning.column for warning in warnings] == ["unit"]
