"""The calendar of statuses, with a row for each line and a cell for each day."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from coatings.core.names import name_key
from compliance.web.links import day_url
from compliance.web.status_labels import Mark, shown_mark
from reports.pages.scope import Scope


class CalendarCell(NamedTuple):
    url: str
    label: str
    mark: Mark


class CalendarRow(NamedTuple):
    """One line's row. A cell is None where the line has no such day, or the account may not see it."""

    line: str
    cells: list[CalendarCell | None]


def rows_of(sight: Scope, lines: Sequence[str], days: Sequence[date]) -> list[CalendarRow]:
    results = sight.results(days[0], days[-1], lines).values_list("line", "date", "status", "flags")
    stored = {(line, day): (status, flags) for line, day, status, flags in results}
    return [
        CalendarRow(
            line, [_cell(sight, line, day, *stored.get((name_key(line), day), (None, ""))) for day in days]
        )
        for line in lines
    ]


def _cell(sight: Scope, line: str, day: date, status: str | None, flags: str) -> CalendarCell | None:
    mark = shown_mark(sight.freshness, line, day, status, flags) if sight.covers(day) else None
    return (
        CalendarCell(day_url(sight.plant.pk, line, day), f"{line}, {day}: {mark.words}", mark)
        if mark
        else None
    )
