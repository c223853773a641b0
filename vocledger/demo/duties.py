"""What the demo plant does for its permit: checks, tasks, and a deviation that it found and reported."""

from collections.abc import Iterator
from datetime import date, timedelta
from random import Random

from coatings.core.figures import Figure
from coatings.core.record import Record
from coatings.core.schedule import days_from
from coatings.records.checks import PASS, CheckResult, RecurringCheck
from coatings.records.found_deviations import PlantDeviation
from coatings.records.notices import SentNotice, Submission
from coatings.records.reporting import CHECK_MISSED, PLANT_FOUND, Explanation
from coatings.records.tasks import Completion, Task
from compliance.rules.monthly import month_of
from compliance.rules.task_dates import task_dates
from compliance.services.changes import Change
from vocledger.demo.calendar import DemoCalendar, is_working_day, moment
from vocledger.demo.plant import BOOTH_A, GASKET, KITCHEN, PANEL, with_paper
from vocledger.demo.steps import MANAGER, SHIFT_LEAD, CertificationStep, LedgerStep, row

AGENCY = "Made-up Air Agency"
FILTERS, PRESSURE, CONTAINERS = "Booth filters", "Hood pressure drop", "Containers closed"
TRAINING = "Train the operators"
# Working days before the demo was built. Both are in the certified year.
MISSED_CHECK, OPEN_DRUM = 150, 105


def set_up(calendar: DemoCalendar) -> Iterator[Record]:
    start = calendar.start
    yield row(
        RecurringCheck, check=FILTERS, line=BOOTH_A, frequency="week", effective=start,
        method="No gaps, tears or sagging.", only_if_run="yes",
    )  # fmt: skip
    yield row(
        RecurringCheck, check=PRESSURE, line=GASKET, frequency="day", effective=start,
        reading_unit="in. w.c.", lowest="0.5", highest="2.0", place="The gauge beside the oven door",
    )  # fmt: skip
    yield row(RecurringCheck, check=CONTAINERS, frequency="month", effective=start)
    yield from _tasks(calendar)


def check_results(calendar: DemoCalendar, day: date, supply: str) -> Iterator[Record]:
    """Yield the checks that are entered with one line's day."""
    if not is_working_day(day):
        return
    if supply == GASKET:
        reading = Figure(f"{Random(f'{PRESSURE} {day}').uniform(0.9, 1.5):.1f}")
        yield CheckResult(day, PRESSURE, GASKET, reading=reading, checked_by=SHIFT_LEAD.name)
    monday = day - timedelta(day.weekday())
    is_weekly = supply == KITCHEN and _is_first_worked(day, max(monday, calendar.start))
    if is_weekly and day.isocalendar()[:2] != calendar.ago(MISSED_CHECK).isocalendar()[:2]:
        yield CheckResult(day, FILTERS, BOOTH_A, PASS, checked_by=SHIFT_LEAD.name)
    if supply == PANEL and _is_first_worked(day, day.replace(day=1)):
        yield CheckResult(day, CONTAINERS, result=PASS, checked_by=MANAGER.name)


def steps(calendar: DemoCalendar) -> Iterator[LedgerStep]:
    missed = calendar.ago(MISSED_CHECK)
    sunday = missed + timedelta(6 - missed.weekday())
    explanation = row(
        Explanation, date=sunday, line=BOOTH_A, deviation_kind=CHECK_MISSED, about=FILTERS,
        cause="The operator who inspects the filters was away, and nobody stood in.",
        corrective_action="The next inspection found them sound. A second operator is now trained for it.",
    )  # fmt: skip
    yield LedgerStep(moment(sunday + timedelta(5), "11:30"), MANAGER, Change(add=[explanation]))
    yield from _open_drum(calendar.ago(OPEN_DRUM))
    for task, due, _done in task_dates(_tasks(calendar), (), calendar.start, calendar.built_on):
        done = row(Completion, task=task.task, due=due, done_on=due - timedelta(3), done_by=task.owner)
        yield LedgerStep(moment(done.done_on, "14:00"), MANAGER, with_paper(f"{task.task}, {due}", done))


def submitted(signing: CertificationStep) -> LedgerStep:
    """Return the entry which records that a certified report was sent, on the evening of its signing."""
    sent = row(
        Submission, report="annual" if signing.is_annual else "periodic", period_start=signing.first,
        period_end=signing.last, submitted_on=signing.at.date(), sent_how="portal", sent_to=AGENCY,
        receipt_number=f"DEMO-{signing.at:%y%m%d}",
    )  # fmt: skip
    return LedgerStep(signing.at + timedelta(minutes=10), MANAGER, Change(add=[sent]))


def _tasks(calendar: DemoCalendar) -> list[Task]:
    return [
        row(Task, task=TRAINING, first_due=month_of(calendar.start, 2) + timedelta(14), repeats="semiannual",
            owner=SHIFT_LEAD.name, remind_days=30),
        row(Task, task="Pay the yearly emission fee", first_due=month_of(calendar.start, 4), repeats="yearly",
            owner=MANAGER.name, remind_days=45),
        row(Task, task="Order spare booth filters", first_due=calendar.built_on + timedelta(9),
            owner="Maintenance"),
    ]  # fmt: skip


def _open_drum(day: date) -> Iterator[LedgerStep]:
    found = row(
        PlantDeviation, condition="5.3", line=PANEL, start=f"{day} 06:30", end=f"{day} 09:15", found_on=day,
        what_happened="A drum of toluene was left open beside the line.", excess_lb=2,
        cause="Its pump was taken out for repair, and the bung was not put back.",
        corrective_action="Closed the drum.", preventive_measure="Each pump now has a bung chained to it.",
    )  # fmt: skip
    yield LedgerStep(moment(day, "10:00"), MANAGER, Change(add=[found]))
    notice = row(
        SentNotice, date=day, line=PANEL, deviation_kind=PLANT_FOUND, about=f"condition {found.condition}",
        sent_on=day + timedelta(1), sent_how="certified_mail", sent_to=AGENCY,
        receipt_number=f"DEMO-{day:%y%m%d}",
    )  # fmt: skip
    yield LedgerStep(moment(notice.sent_on, "15:00"), MANAGER, with_paper("Receipt for a notice", notice))


def _is_first_worked(day: date, since: date) -> bool:
    return sum(map(is_working_day, days_from(since, day))) == 1
