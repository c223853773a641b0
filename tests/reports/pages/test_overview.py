from datetime import timedelta

from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.factories import MATERIALS, store

USE = "date,line,material,quantity,unit\n"


def ago(plant, days):
    return plant.today() - timedelta(days)


def test_an_empty_plant_is_led_from_line_to_material_to_first_day(plant, read, staff, inspector):
    def offered(**who):
        return [link.split("/", 3)[3].partition("?")[0] for link in read("overview", **who).links]

    assert offered()[:2] == ["records/lines/add/", "records/materials/add/"]
    assert "records/lines/add/" not in offered(by=staff)
    assert "There is nothing to read yet" in read("overview", by=inspector)
    store(plant, "line,limit_lb_gal\nPress,2.1", MATERIALS)
    assert offered()[0] == "log/"
    store(plant, USE + f"{plant.today()},Press,Hot 12,1,gal")
    page = read("overview")
    assert "Three steps" not in page
    assert "Every day that a line ran was compliant in the last 30 days." in page


def test_the_answer_counts_what_is_wrong_and_today_is_not_missing(plant, read):
    used = f"{ago(plant, 4)},Press,Solvent 88,1,gal\n{ago(plant, 3)},Press,Toluene,1,gal"
    store(plant, "line,limit_lb_gal\nPress,2.1", MATERIALS, USE + used)
    page = read("overview")
    assert "1 exceedance, 1 day with no verdict and 2 days not entered in the last 30 days." in page
    assert f"Press, {plant.today()}: Not entered yet" in page.labels
    assert f"Press: yesterday, {ago(plant, 1)}, has not been entered." in page


def test_a_monitoring_deviation_is_not_all_right(plant, read):
    store(
        plant,
        "line,limit_lb_gal,control\nOven,2.1,thermal",
        MATERIALS,
        USE + f"{plant.today()},Oven,Hot 12,1,gal",
    )
    assert "1 day with a monitoring deviation in the last 30 days." in read("overview")


def test_a_month_that_is_running_is_no_deviation(plant, read):
    line = "line,limit_lb_gal,averaging,approval\nPress,2.1,month,Letter 7"
    store(plant, line, MATERIALS, USE + f"{plant.today()},Press,Hot 12,1,gal")
    page = read("overview")
    assert "No deviation in the last 30 days. Some days wait" in page
    assert f"Press, {plant.today()}: Period not over" in page.labels
    assert "(N), so far 0.80" in read("day", line="Press")


def test_the_calendar_goes_month_by_month_within_the_plants_days(plant, read):
    store(
        plant, "line,limit_lb_gal,days\nPress,2.1,Mon-Fri", MATERIALS, USE + "2025-03-28,Press,Hot 12,1,gal"
    )
    page = read("overview", month="2025-03")
    assert [label for label in page.labels if label.startswith("Press, ")] == [
        "Press, 2025-03-28: Compliant",
        "Press, 2025-03-29: Idle",
        "Press, 2025-03-30: Idle",
        "Press, 2025-03-31: Missing",
    ]
    assert f"/plants/{plant.pk}/day/?line=Press&date=2025-03-28" in page.links
    assert "?month=2025-04#calendar" in page.links
    assert "Previous month" not in page
    assert "like 2025-03" in read("overview", month="March", status=400)


def test_many_lines_are_paged_and_take_no_more_queries(plant, read):
    def queries_with(numbers):
        lines = "".join(f"\nLine {number:02},rubber,thermal,{ago(plant, 3)}" for number in numbers)
        store(plant, "line,category,control,effective" + lines)
        counts = []
        for route in ("overview", "overview", "lines"):
            with CaptureQueriesContext(connection) as queries:
                read(route)
            counts.append(len(queries))
        return counts[1:]

    assert queries_with(range(2)) == queries_with(range(2, 30))
    third = {label[:7] for label in read("overview", page=3).labels if label.startswith("Line ")}
    assert third == {f"Line {number}" for number in range(24, 30)}
    assert "Page 1" in read("overview", page="9" * 30)
