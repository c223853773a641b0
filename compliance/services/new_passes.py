"""Warns of a write that makes a day or a cap pass, unless ordinary records of the day do that."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from fractions import Fraction

from coatings.core.chemicals import HAP, VOC
from coatings.core.columns import FIRST_DAY
from coatings.core.names import name_key
from coatings.core.phrases import counted
from coatings.core.problems import Problem
from coatings.core.record import Record
from coatings.core.units import LB_PER_TON
from coatings.records.caps import DAY, TONS, Cap
from coatings.records.lines import LineSettings
from coatings.records.monitoring import DayReadings, Decision, PaperChart
from coatings.records.supply import Share
from coatings.records.usage import Idle, Recovery, Usage
from compliance.deviations.caps import cap_periods
from compliance.deviations.report_basis import Basis
from compliance.repository import supplies
from compliance.results.failures import days_or_placeholders
from compliance.rules.book import Book
from compliance.rules.caps import EXCEEDED, CapPeriod, in_force, versions_of
from compliance.rules.monthly import month_of
from compliance.rules.results import COMPLIANT, EXCEEDANCE, UNDETERMINED, ZERO, Day
from compliance.services.hidden_caps import hidden_cap
from compliance.services.plan import WritePlan
from compliance.services.preview import DayChange, books_around
from compliance.services.total_changes import TotalChange, changed_spans, total_changes
from compliance.validation.unusual_rows import UnusualRow, described

# What a day is made of, or waits for.
_ORDINARY = (Usage, Recovery, Idle, Share, DayReadings, PaperChart, Decision)
# Each day that is checked is computed again for each thing that may have been meant.
_MOST_UNUSUAL_DAYS = 10
_MOST_UNUSUAL_ROWS = 8
_TERMS_OF_A_CAP = ("unit", "measure", "counted", "period", "lines", "materials")


def new_passes(plan: WritePlan, days: Sequence[DayChange], unmeant: Sequence[DayChange]) -> Iterator[Problem]:
    """Warn of each pass that the plan brings about. The `unmeant` days are told of already."""
    yield from _decided_by_unusual_rows(plan)
    if plan.old() or not all(isinstance(record, _ORDINARY) for record in plan.new()):
        told = {(change.line, change.date) for change in unmeant}
        yield from _cleared_days([one for one in days if (one.line, one.date) not in told])
        yield from _eased_caps(plan, days)


def _exceedances(day: Day | None) -> int:
    return sum(verdict.status == EXCEEDANCE for verdict in day.verdicts) if day else 0


def _cleared_days(days: Sequence[DayChange]) -> Iterator[Problem]:
    cleared: dict[str, list[DayChange]] = defaultdict(list)
    for one in days:
        if _exceedances(one.new) < _exceedances(one.old) or one.statuses == (UNDETERMINED, COMPLIANT):
            cleared[one.line].append(one)
    for line, (*others, last) in cleared.items():
        does = "clears the exceedance" if _exceedances(last.old) else "gives a pass to the undetermined day"
        more = f", and does the like on {counted(len(others), 'other day')}" if others else ""
        yield Problem(f'This {does} of "{line}" on {last.date}{more}. Check its line, date and figures.')


def _decided_by_unusual_rows(plan: WritePlan) -> Iterator[Problem]:
    """Warn of a day that would be an exceedance, or exceed a cap, with what its unusual rows meant."""
    by_day: dict[tuple[date, str], list[UnusualRow]] = defaultdict(list)
    for one in plan.unusual:
        for line in plan.standing.names(LineSettings):
            if name_key(one.row.line) in supplies(plan.standing, line):
                by_day[one.row.date, line].append(one)
    questioned = {(warning.origin, warning.column) for warning in plan.warnings}
    for day, line in sorted(by_day)[-_MOST_UNUSUAL_DAYS:]:
        unusual = by_day[day, line]
        if all((one.row.origin, one.column) in questioned for one in unusual):
            continue
        before, book = books_around(plan, line, day, day)
        deciding = _deciding(book, line, day, unusual)
        for one in deciding:
            yield _asked(
                one, f"The verdict of {day} depends on it: the day would otherwise be an exceedance."
            )
        for one in () if deciding else unusual[:_MOST_UNUSUAL_ROWS]:
            meant = (_as_meant(book, {id(one.row): rows}) for rows in one.meant)
            if cap := hidden_cap(plan, line, day, (before, book), meant):
                yield _asked(one, f"A cap may otherwise be exceeded on {day}: {cap.sentence()}")


def _asked(one: UnusualRow, why: str) -> Problem:
    message = f'{described(one.row)} is unusual for "{one.row.line}", which {one.how}.'
    return Problem(f"{message} {why} Check the row and its line.", one.row.origin, one.column)


def _as_meant(book: Book, meant: Mapping[int, Sequence[Record]]) -> Book:
    """Return the book with other rows in the place of some, which are given by their `id`."""
    records = [one for record in book.records() for one in meant.get(id(record), (record,))]
    return Book(records, book.today, book.starts)


def _deciding(book: Book, line: str, day: date, unusual: Sequence[UnusualRow]) -> Sequence[UnusualRow]:
    """Return the rows that each hide an exceedance, or else all of them if they do so together.

    Each is tried alone, since a true row that is also unusual would hide the slip.
    """

    def exceedances(meant: Mapping[int, Sequence[Record]]) -> int:
        return sum(map(_exceedances, days_or_placeholders(_as_meant(book, meant), line, day, day)))

    as_typed = exceedances({})
    alone = [
        one
        for one in unusual[:_MOST_UNUSUAL_ROWS]
        if any(exceedances({id(one.row): rows}) > as_typed for rows in one.meant)
    ]
    if alone or len(unusual) == 1:
        return alone
    return unusual if exceedances({id(one.row): one.meant[0] for one in unusual}) > as_typed else ()


def _eased_caps(plan: WritePlan, days: Sequence[DayChange]) -> Iterator[Problem]:
    """Warn of a write that lifts or loosens an exceeded cap, or lowers a total that counts against it."""
    store, caps = plan.store, plan.standing.every(Cap)
    starts = [*(one.date for one in days), *(span.first for span in changed_spans(plan))]
    starts += (cap.day for cap in store.standing.every(Cap) if cap not in caps)
    starts += (cap.day for cap in caps if not cap.origin.number)
    if not (starts and store.standing.every(Cap)):
        return
    periods = cap_periods(Basis.stored(store.plant), month_of(max(min(starts), FIRST_DAY)), store.today)
    exceeded = [period for period in periods if period.status == EXCEEDED]
    totals = total_changes(plan, days) if exceeded else []
    versions = {own[0].key: own for own in versions_of(caps)}
    eased = {
        period.record.key: period
        for period in exceeded
        if _is_lifted(period, in_force(versions.get(period.record.key, ()), period.last))
        or _is_lowered(period, days, totals)
    }
    for period in eased.values():
        yield Problem(
            f"A cap is exceeded in the period that ends on {period.last}, and this may clear that."
            f" The cap is: {period.record.sentence()} Check the dates, the figures and their units."
        )


def _is_lifted(period: CapPeriod, cap: Cap | None) -> bool:
    """Return whether the cap that would be in force is none, another sort of cap, or high enough."""
    if cap is None:
        return True
    is_alike = all(getattr(cap, name) == getattr(period.record, name) for name in _TERMS_OF_A_CAP)
    return not is_alike or cap.limit.value >= (period.value or 0)


def _is_lowered(period: CapPeriod, days: Sequence[DayChange], totals: Sequence[TotalChange]) -> bool:
    """Return whether the period's pounds fall by its excess.

    A preview has only the pounds emitted, so for a cap on anything but VOC emitted any fall counts.
    """
    cap = period.record
    if cap.period == DAY:
        falls = [(one.line, one.date, _pounds(one.old) - _pounds(one.new)) for one in days]
    else:
        own = (one for one in totals if one.pollutant == (HAP if cap.is_on_hap else VOC))
        falls = [(one.line, one.month, one.old_lb - one.new_lb) for one in own]
    fall = sum(
        pounds
        for line, day, pounds in falls
        if period.first <= day <= period.last and (not cap.line_names or name_key(line) in cap.line_names)
    )
    if cap.measure != "voc" or cap.is_ratio or cap.is_on_use:
        return fall > 0
    return fall >= ((period.value or ZERO) - cap.limit.value) * (LB_PER_TON if cap.unit == TONS else 1)


def _pounds(day: Day | None) -> Fraction:
    return day.emitted_lb + day.cleanup_lb if day else ZERO
