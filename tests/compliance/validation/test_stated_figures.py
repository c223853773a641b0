"""What a log states beside its uses, materials with no density, and times that may be misread."""

import pytest

from coatings.core.problems import Refused
from compliance.web.links import day_url, material_url
from tests.factories import MATERIALS, book, checked, store

LINE = "line,limit_lb_gal\nPress,2.1"
# Bond is 1 − 0.9 ÷ 1.5 = 40 % water.
NO_DENSITY = "material,kind,voc_lb_gal,voc_less_water_lb_gal\nBond,coating,0.9,1.5\nCut,diluent,4.8,"
USAGE = "date,line,material,quantity,unit\n2025-03-13,Press,Bond,40,gal\n2025-03-13,Press,Cut,"
OVEN = "line,limit_lb_gal,control,hours\nOven,2.1,thermal,15:00-23:00"


def log(header, cell):
    """A gallon of Aqua 40 weighs 9 lb, and has 0.36 lb of VOC: 0.72 lb/gal, or 86 g/L, less water."""
    return f"Date,Line,Product,Gallons used,{header}\n2025-03-13,Press,Aqua 40,100,{cell}"


@pytest.mark.parametrize(
    ("header", "same", "higher"),
    [
        ("VOC content (lb/gal)", "0.72", "0.80"),
        ("VOC (g/L)", "86", "95"),
        ("Actual VOC (lb/gal)", "0.4", "0.72"),
        ("VOC % by weight", "4", "6"),
    ],
)
def test_a_log_may_not_state_a_higher_voc_than_the_material_has(header, same, higher):
    assert checked(LINE, MATERIALS, log(header, same))[0]["voc_lb"] == "36.000000"
    with pytest.raises(Refused, match=f"row 2, column .*a VOC of {higher}"):
        book(LINE, MATERIALS, log(header, higher))


def test_gallons_beside_pounds_must_agree():
    assert checked(LINE, MATERIALS, log("Pounds used", "905"))[0]["voc_lb"] == "36.000000"
    with pytest.raises(Refused, match=r"is 900\.00 lb, but this column says 1200"):
        book(LINE, MATERIALS, log("Pounds used", "1200"))


def test_figures_per_gallon_are_enough_for_use_by_volume():
    (day,) = checked(LINE, NO_DENSITY, USAGE + "6,gal")
    assert (day["voc_lb"], day["volume_less_water_gal"]) == ("64.800000", "24.000000")


@pytest.mark.parametrize(
    "texts",
    [
        (USAGE + "40,lb",),
        (USAGE + "6,gal", "date,line,recovered,unit,material\n2025-03-13,Press,1,gal,Cut"),
        ("material,voc_lb_gal,water_wt_pct\nOther,1,40",),
    ],
)
def test_a_weight_asks_for_the_density(texts):
    with pytest.raises(Refused, match="no density"):
        book(LINE, NO_DENSITY, *texts)


def test_pages_show_a_material_with_no_density(plant, manager, client_for):
    store(plant, LINE, NO_DENSITY, USAGE + "6,gal")
    client = client_for(manager)
    assert "lb of VOC a gallon, as stated" in client.get(day_url(plant.pk, "Press", "2025-03-13")).text
    assert "only by volume" in client.get(material_url(plant.pk, "Bond")).text


def readings(*times, header="Date,Time"):
    return f"Line: Oven\n{header},Firebox (°F)\n" + "\n".join(f"{time},1400" for time in times)


@pytest.mark.parametrize("clocks", [("11:00", "12:00", "1:00"), ("2:00", "12:00"), ("3:00", "4:00", "5:00")])
def test_an_afternoon_with_no_pm_is_refused(clocks):
    with pytest.raises(Refused, match="Add AM and PM"):
        book(OVEN, readings(*(f"3/13/2025,{clock}" for clock in clocks)))


@pytest.mark.parametrize(
    ("header", "row"),
    [("Date,Time,AM/PM", "3/13/2025,4:00,PM"), ("Year,Month,Day,Time", "2025,Mar,13,16:00")],
)
def test_a_time_in_several_columns(header, row):
    pack = book(OVEN, readings(row, header=header)).records()[-1]
    assert (str(pack.date), pack.times) == ("2025-03-13", ("16:00",))


def test_a_date_in_three_columns():
    usage = "Year,Month,Day,Line,Product,Gallons\n2025,3,4,Press,Aqua 40,1"
    assert checked(LINE, MATERIALS, usage)[0]["date"] == "2025-03-04"


def test_readings_that_fit_the_usage_only_with_day_and_month_swapped_are_refused():
    usage = "date,line,material,quantity,unit\n2025-03-04,Oven,Hot 12,1,gal"
    with pytest.raises(Refused, match="No reading falls on a day"):
        book(OVEN, MATERIALS, usage, readings("4/3/2025,16:00"))
