"""Check new records' dates, and that usage fits the lines and shared supplies that exist on its day."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date

from coatings.core.names import name_key
from coatings.core.problems import Problem
from coatings.core.record import Record
from coatings.records.lines import LineSettings
from coatings.records.materials import Material, Mix
from coatings.records.monitoring import Calibration, DayReadings, Decision, Malfunction, Meter, PaperChart
from coatings.records.performance_tests import PerformanceTest, RunStream
from coatings.records.supply import FixedShares, Share
from coatings.records.totals import StatedTotal, Waste
from coatings.records.usage import DayHours, Idle, Recovery, Usage
from compliance.rules.book import Book
from compliance.rules.supply import share_of, split_on

# These tell of what has happened. Others, such as a planned shutdown, may be dated ahead.
_OF_THE_PAST = (
    Usage, Recovery, Share, DayHours, PerformanceTest, RunStream, DayReadings, PaperChart, Decision,
    Malfunction, Calibration, Meter, Waste, StatedTotal,
)  # fmt: skip
_DAY_COLUMNS = {Malfunction: "start", DayReadings: "time", Material: "effective", StatedTotal: "month"}


def problems(book: Book, new: Sequence[Record], unread_kinds: Collection[type[Record]]) -> Iterator[Problem]:
    yield from _in_the_future(new, book.today)
    if LineSettings in unread_kinds:
        return
    for line in book.lines():
        for day, rows in book.by_day(Usage, line).items():
            if settings := book.settings(line, day):
                yield from _usage_problems(book, settings, day, rows)
            else:
                yield from (Problem(_outside_life(book, line, day), row.origin, "date") for row in rows)
    for system in book.systems().values():
        for day, rows in book.by_day(Usage, system).items():
            yield from _supply_problems(book, system, day, rows)
    yield from _share_problems(book)


def _in_the_future(records: Sequence[Record], today: date) -> Iterator[Problem]:
    for record in records:
        day = record.date if type(record) is Usage else record.day
        if not day or day <= today:
            continue
        if isinstance(record, _OF_THE_PAST) or getattr(record, "is_method24", False):
            column = _DAY_COLUMNS.get(type(record), "date")
            yield Problem(f"{day} is in the future: today is {today}. Check the date.", record.origin, column)


def _outside_life(book: Book, line: str, day: date) -> str:
    versions = book.of(LineSettings, line)
    begun = [settings for settings in versions if (settings.effective or date.min) <= day]
    cause = f"after it ended, on {begun[-1].end}" if begun else f"before it began, on {versions[0].effective}"
    return f'"{line}" has usage on {day}, {cause}. Correct this date, or the line\'s.'


def _usage_problems(
    book: Book, settings: LineSettings, day: date, rows: Sequence[Usage]
) -> Iterator[Problem]:
    for row in rows:
        if row.category and settings.limit_for(row.category) is None:
            message = (
                f'The category "{row.category}" is not one of "{settings.line}" on {day}. Leave it blank,'
                " or have a manager add it to the line's other_categories."
            )
            yield Problem(message, row.origin, "category")
        if (
            row.mix
            and settings.option == "each_coating"
            and not (row.origin.number or _is_in_its_mix(book, row))
        ):
            message = (
                f'"{row.material}" is in no recipe of a mix named "{row.mix}". Add it, or leave this blank.'
            )
            yield Problem(message, row.origin, "mix")
    if (idle := book.on(Idle, settings.line, day)) and (
        used := next((row for row in rows if shows_running(book, row)), None)
    ):
        new, other = (used, idle[0]) if idle[0].origin.number else (idle[0], used)
        where = f" (see {other.origin})" if str(other.origin) else ""
        cure = "Remove the one that is wrong."
        if idle[0].origin.number:
            where = f': it is recorded as "{idle[0].idle_reason[:60]}"'
            cure = "If it ran, enter its use in the Daily log, which offers to replace that."
        message = f'"{settings.line}" is both idle and used on {day}{where}. {cure}'
        yield Problem(message, new.origin, "date")


def _is_in_its_mix(book: Book, row: Usage) -> bool:
    """Return whether the row's material is in a recipe of the mix that it names.

    A mix is judged as one coating, so a made-up one would bring averaging back.
    """
    return name_key(row.material) in (
        name_key(name) for mix in book.of(Mix, row.mix) for name in mix.recipe.shares
    )


def shows_running(book: Book, row: Usage) -> bool:
    """Return whether the row shows that its line ran. Cleanup and a quantity of 0 do not."""
    is_cleanup = any(row.role(material.kind) == "cleanup" for material in book.of(Material, row.material))
    return bool(row.quantity.value) and not is_cleanup


def _supply_problems(book: Book, system: str, day: date, rows: Sequence[Usage]) -> Iterator[Problem]:
    served = book.served_by(system, day)
    if not served:
        message = f'"{system}" feeds no line on {day}. Correct this date, or the lines\' settings.'
        yield from (Problem(message, row.origin, "date") for row in rows)
    elif split := split_on(book, system, day):
        for settings in served:
            if share_of(split, settings.line):
                yield from _usage_problems(book, settings, day, rows)


def _share_problems(book: Book) -> Iterator[Problem]:
    named: list[tuple[Share | FixedShares, str, str]] = [(one, "line", one.line) for one in book.every(Share)]
    for fixed in book.every(FixedShares):
        named += ((fixed, "shares_pct", line) for line in fixed.shares_pct.by_line)
    for record, column, line in named:
        day = record.day or date.min
        settings = book.settings(line, day)
        if book.of(LineSettings, line) and not (
            settings and name_key(settings.system) == name_key(record.system)
        ):
            message = (
                f'"{record.system}" does not feed "{line}" on {day}. Correct this, or the line\'s system.'
            )
            yield Problem(message, record.origin, column)
