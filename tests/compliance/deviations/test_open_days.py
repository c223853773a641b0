from datetime import timedelta
from fractions import Fraction

import pytest
from msgspec.structs import replace

from coatings.core.figures import Figure
from coatings.records.lines import LineSettings
from coatings.records.usage import Usage
from compliance.deviations.events import events
from compliance.deviations.queries import find
from compliance.deviations.report_basis import basis_of
from compliance.repository import Store
from compliance.results.queries import Freshness
from compliance.web.status_labels import shown_mark
from reports.deviations.index import indexed_events
from reports.periodic.content import PeriodicReport
from reports.todo import days, reports_due
from tests.compliance.services.test_effects import certify
from tests.factories import MATERIALS, rows, store
from tests.report_helpers import change, correct_usage, events_of, explain_all, march, noon, table

ALLOWED = "report_frequency,entry_days\nsemiannual,{}"


def begin(plant, day, entry_days=0, end=""):
    lines = f"line,limit_lb_gal,effective,end\nPress,2.1,{day},{end}"
    store(plant, MATERIALS, lines, ALLOWED.format(entry_days), at=noon(day))
    change(plant, at=noon(day))


def use(plant, day, material, gallons, on=None):
    at = noon(on or day)
    change(plant, at=at)  # As the sweep does, before anybody is at work.
    store(plant, f"date,line,material,quantity,unit\n{day},Press,{material},{gallons},gal", mode="add", at=at)
    change(plant, at=at)


def states(plant, as_of=None):
    with basis_of(plant, as_of) as basis:
        return [(one.kind, one.state) for one in events(find(basis, march(1), basis.today))]


def test_today_warns_at_once_and_asks_for_no_cause(plant):
    today = plant.today()
    store(plant, MATERIALS, f"line,limit_lb_gal,effective\nPress,2.1,{today}")
    store(plant, f"date,line,material,quantity,unit\n{today},Press,Solvent 88,1,gal")
    (event,) = events_of(plant)
    assert (event.state, event.title, event.value) == ("so_far", "Over so far", Fraction("5.25"))
    assert shown_mark(Freshness(plant), "Press", today, "exceedance", "").words == "Over so far"
    (todo,) = (one for one in reports_due.items(plant) if "Press" in one.text)
    assert "over so far" in todo.text and "cause" not in todo.text and todo.is_mailed
    assert [row["kind"] for row in table(plant, "deviations")] == ["exceedance"]


@pytest.mark.parametrize("entry_days", [0, 3])
def test_a_day_that_stays_over_needs_a_cause_once_it_is_over(plant, entry_days):
    begin(plant, march(3), entry_days, march(3))
    use(plant, march(3), "Solvent 88", 1)
    assert states(plant, march(3 + entry_days)) == [("exceedance", "so_far")]
    assert states(plant, march(4 + entry_days)) == [("exceedance", "unexplained")]


# 1 gal at 5.25 lb/gal and 10 gal at 0.8 lb/gal come to 13.25 / 11 = 1.2 lb/gal.
@pytest.mark.parametrize(
    ("entry_days", "entered_on", "left"),
    [(0, 3, []), (0, 4, [("exceedance", "cleared")]), (3, 6, []), (3, 7, [("exceedance", "cleared")])],
)
def test_the_next_shift_settles_a_day_only_in_time(plant, entry_days, entered_on, left):
    begin(plant, march(3), entry_days, march(3))
    use(plant, march(3), "Solvent 88", 1)
    use(plant, march(3), "Hot 12", 10, march(entered_on))
    assert states(plant) == left


@pytest.mark.parametrize("how", ["correction", "void", "limit"])
def test_what_anything_else_cleared_on_the_same_day_is_still_printed(plant, how):
    begin(plant, march(3), 3, march(3))
    use(plant, march(3), "Solvent 88", 10)
    use(plant, march(3), "Hot 12", 1)
    at, first = noon(march(3)), Store(plant).every(Usage)[0]
    if how == "correction":
        correct_usage(plant, march(3), "Hot 12", at=at)
    elif how == "void":
        change(plant, void=[first.origin.number], reason="Wrong line", at=at)
    else:
        (old,) = Store(plant).every(LineSettings)
        change(
            plant, correct={old.origin.number: replace(old, limit_lb_gal=Figure("9"))}, reason="Permit", at=at
        )
    assert ("exceedance", "cleared") in states(plant)


@pytest.mark.parametrize(("entered_on", "left"), [(6, []), (7, [("missing", "cleared")])])
def test_a_day_typed_in_within_the_days_allowed_was_never_missing(plant, entered_on, left):
    begin(plant, march(3), 3, march(3))
    use(plant, march(3), "Hot 12", 10, march(entered_on))
    assert states(plant) == left


def test_an_open_day_with_no_records_is_asked_for_and_holds_up_certifying(plant):
    today = plant.today()
    first, last = today - timedelta(3), today - timedelta(1)
    store(plant, MATERIALS, f"line,limit_lb_gal,effective\nPress,2.1,{first}", ALLOWED.format(2))
    assert [(one.kind, one.first, one.days) for one in events_of(plant)] == [("missing", first, 1)]
    asked = [one.text for one in days.items(plant, Store(plant).standing)]
    assert len(asked) == 2 and f"{first + timedelta(1)} is due on {today}" in asked[1]
    with basis_of(plant) as basis:
        assert "Records may still be entered for Press" in PeriodicReport(basis, last, last).obstacles()[0]


def test_the_list_of_deviations_follows_a_new_setting(plant):
    store(plant, f"line,limit_lb_gal,effective\nPress,2.1,{plant.today() - timedelta(2)}")
    change(plant)
    assert indexed_events(plant).get().event.days == 2
    store(plant, ALLOWED.format(2))
    assert not indexed_events(plant).exists()


def test_days_allowed_later_do_not_reopen_a_certified_period(plant):
    day = plant.today() - timedelta(1)
    store(plant, f"line,limit_lb_gal,effective\nPress,2.1,{day}")
    explain_all(plant)
    certify(plant, day, day)
    store(plant, ALLOWED.format(7))
    assert [(one.kind, one.state) for one in events_of(plant)] == [("missing", "explained")]


@pytest.mark.parametrize(("entry_days", "questions"), [(0, 1), (1, 0)])
def test_adding_to_an_open_day_draws_no_question(plant, entry_days, questions):
    day = plant.today() - timedelta(1)
    begin(plant, day, entry_days)
    use(plant, day, "Hot 12", 10)
    receipt = change(plant, add=rows(f"date,line,material,quantity,unit\n{day},Press,Hot 12,8,gal"))
    assert sum("1 earlier day" in one.message for one in receipt.warnings) == questions
