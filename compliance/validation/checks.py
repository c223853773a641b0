"""Refuses a new result that does not fit its check. Stored results are never refused: they are judged."""

from collections.abc import Collection, Iterator, Sequence

from msgspec.structs import replace

from coatings.core.names import name_key, unknown_name
from coatings.core.problems import Problem
from coatings.core.record import Record
from coatings.records.checks import FAIL, NOT_RUNNING, PASS, CheckResult, RecurringCheck
from coatings.records.lines import LineSettings
from compliance.rules.book import Book
from compliance.rules.check_outcomes import broken_bound, is_in_unit
from compliance.rules.check_schedule import CheckKey, CheckSchedule, key_of, schedules


def problems(book: Book, new: Sequence[Record], unread_kinds: Collection[type[Record]]) -> Iterator[Problem]:
    results = [record for record in new if type(record) is CheckResult]
    if not results or RecurringCheck in unread_kinds or LineSettings in unread_kinds:
        return
    checks = schedules(book)
    for result in results:
        if result.date > book.today:
            message = (
                f"{result.date} is in the future: today is {book.today}. Record a check once it is done."
            )
            yield Problem(message, result.origin, "date")
        elif check := checks.get(key_of(result)):
            yield from (Problem(text, result.origin, column) for column, text in _faults(check, result))
        elif not result.line or book.of(LineSettings, result.line):
            yield _unknown(checks, result)


def fits(checks: dict[CheckKey, CheckSchedule], result: CheckResult) -> bool:
    """Return whether the result would be taken as new input."""
    check = checks.get(key_of(result))
    return check is not None and not any(_faults(check, result))


def with_its_unit(result: CheckResult, book: Book) -> CheckResult:
    """Give a reading its check's unit, so that a later change of the unit cannot change its meaning."""
    if not result.reading or result.reading_unit:
        return result
    versions = [one for one in book.of(RecurringCheck, result.line) if key_of(one) == key_of(result)]
    period = CheckSchedule(versions).period_of(result) if versions else None
    return replace(result, reading_unit=period.settings.reading_unit) if period else result


def _unknown(checks: dict[CheckKey, CheckSchedule], result: CheckResult) -> Problem:
    if namesakes := [one for one in checks.values() if one.key[1] == name_key(result.check)]:
        places = " and ".join(f'"{one.line}"' if one.line else "the whole plant (blank)" for one in namesakes)
        return Problem(f'"{result.check}" is a check of {places}. Correct the line.', result.origin, "line")
    names = {one.name for one in checks.values()}
    cure = "Correct the name, or have a manager add the check first."
    return Problem(unknown_name("check", result.check, names, cure), result.origin, "check")


def _faults(check: CheckSchedule, result: CheckResult) -> Iterator[tuple[str, str]]:
    period = check.period_of(result)
    settings = period.settings if period else check.on(result.date)
    if settings is None:
        yield "date", f'"{check.name}" is not in force on {result.date}. Correct this date, or the check\'s.'
        return
    if period is None and settings.shifts:
        if result.time_of_day:
            within = f"shift {result.shift}" if result.shift else "any shift"
            yield (
                "time_of_day",
                f"{result.time_of_day} is not in {within} ({settings.shifts}). Check the time.",
            )
        else:
            count = len(settings.shifts.spans)
            yield "shift", f'"{check.name}" is due each shift. Give the time, or a shift from 1 to {count}.'
    if result.result == NOT_RUNNING:
        if not settings.shifts:
            yield (
                "result",
                f'"{check.name}" is not due each shift. If the line stood idle, record that instead.',
            )
    else:
        yield from _reading_faults(settings, result)


def _reading_faults(settings: RecurringCheck, result: CheckResult) -> Iterator[tuple[str, str]]:
    name, unit = f'"{settings.check}"', settings.reading_unit
    if not unit:
        if result.reading:
            yield "reading", f"{name} passes or fails, and has no reading. Give the result alone."
    elif not result.reading:
        if result.result != FAIL:
            yield "reading", f"{name} needs its reading, in {unit}: a pass alone does not show the figure."
    elif not is_in_unit(result, settings):
        yield "reading_unit", f"{name} is read in {unit}, not {result.reading_unit}: convert the reading."
    elif result.result == PASS and broken_bound(settings, result.reading):
        yield "result", f"{result.reading} cannot pass: {name} allows {settings.allowed}. Check both."
