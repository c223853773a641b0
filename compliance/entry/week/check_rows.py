"""The week's rows for recurring checks: one for each check, or for each of its shifts."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from django.http import QueryDict

from coatings.core.names import letters
from coatings.records.checks import CHECK_OUTCOMES, FAIL, NOT_RUNNING, PASS, WEEK, CheckResult
from compliance.entry.checks.rows import CheckRow, rows_by_day
from compliance.entry.week.days import Week, WeekDay
from compliance.entry.week.rows import DayPart, GridRow
from compliance.rules.check_outcomes import JudgedResult

# As the printed sheet asks. An X is none of these: it may be a tick or a cross.
_MARKS = {"p": PASS, "pass": PASS, "ok": PASS, "f": FAIL, "fail": FAIL, "off": NOT_RUNNING}


class CheckPart(DayPart):
    """One box. In that of a reading, F and "off" may stand in place of the figure."""

    results: Sequence[JudgedResult] = ()

    def stored_text(self, column: str) -> str:
        return ", ".join(map(_in_brief, self.results))

    def texts(self) -> dict[str, str]:
        texts = super().texts()
        (column,) = self.needs
        if texts[column].isalpha() and (mark := _MARKS.get(letters(texts[column]))):
            return texts | {"reading": "", "result": mark}
        return texts


@dataclass
class CheckGridRow(GridRow):
    reading_unit: str = ""

    @property
    def unit(self) -> str:
        return self.reading_unit or "P or F"


def check_rows(week: Week, data: QueryDict | None) -> Iterator[GridRow]:
    """Yield the rows. A monthly or rarer check that was settled before this week has none."""
    lines = list(dict.fromkeys(settings.line for day in week.days for settings in day.lines))
    by_day = rows_by_day(week.store, lines, [day.day for day in week.days])
    by_id: dict[str, dict[int, CheckRow]] = {}
    for day, rows in by_day.items():
        for row in rows:
            if not row.is_last_night:
                by_id.setdefault(row.id, {})[day.weekday()] = row
    for name, own in by_id.items():
        is_typed = any(key.startswith(f"check-{name}-") for key in data or ())
        if is_typed or not all(row.is_settled and row.results[-1].day < week.first for row in own.values()):
            yield _grid_row(week, data, own)


def _grid_row(week: Week, data: QueryDict | None, own: Mapping[int, CheckRow]) -> GridRow:
    first = next((row for row in own.values() if not row.is_settled), own[min(own)])
    settings = first.period.settings
    column = "reading" if settings.reading_unit else "result"
    parts = [_part(first, own.get(day.day.weekday()), day, column, data) for day in week.days]
    note = first.about + (' · "off" if not worked' if first.period.shift else "")
    if settings.frequency == WEEK:
        note = note.replace(first.when, "Once this week")
    return CheckGridRow(first.label, {column: ""}, parts, note=note, reading_unit=settings.reading_unit)


def _part(
    first: CheckRow, row: CheckRow | None, day: WeekDay, column: str, data: QueryDict | None
) -> DayPart:
    given = {
        "check": first.schedule.name,
        "line": first.schedule.line,
        "shift": str(first.period.shift or ""),
    }
    part = CheckPart(CheckResult, {}, data, f"check-{first.id}", day, [column], given)
    part.results = [one for one in (row.results if row else ()) if one.day == day.day]
    part.is_locked, part.is_in_force = bool(part.results), row is not None
    part.percentages = first.percentages
    return part


def _in_brief(one: JudgedResult) -> str:
    said = CHECK_OUTCOMES.get(one.outcome, "Does not count")
    reading = one.result.reading
    return said if not reading else reading.text if one.outcome == PASS else f"{reading} ({said.lower()})"
