"""Each day's verdict with what has been typed so far, from the rules that will give the stored one."""

from datetime import date
from typing import NamedTuple

from coatings.core.problems import Refused
from compliance.entry.week.editor import WeekEditor
from compliance.entry.week.rows import DayPart
from compliance.results.open_days import OpenDays
from compliance.rules.days import line_days
from compliance.rules.results import IDLE, MISSING, Day
from compliance.services.changes import Change, plan_change
from compliance.services.plan import WritePlan
from compliance.services.preview import books_around
from compliance.web.status_labels import Mark, day_mark


class LineVerdict(NamedTuple):
    mark: Mark
    result: Day


class DayVerdicts(NamedTuple):
    """One column's verdicts: one for a line, or one for each line of a supply.

    `is_withheld` is for a day that cannot be judged until something that was typed is put right.
    """

    day: date
    verdicts: list[LineVerdict]
    is_typed: bool
    is_withheld: bool


class LiveWeek(NamedTuple):
    days: list[DayVerdicts]
    lacks: list[str]
    warnings: list[str]

    @property
    def flags(self) -> list[tuple[str, list[date]]]:
        """Each flag of the week, with the days that have it."""
        found: dict[str, list[date]] = {}
        for one in self.days:
            for flag in dict.fromkeys(flag for _mark, result in one.verdicts for flag in result.flags):
                found.setdefault(flag, []).append(one.day)
        return list(found.items())


def live_week(editor: WeekEditor) -> LiveWeek:
    """Judge the week as it would be stored.

    A day with a problem gets no verdict. Nor does any day that is averaged with others, as it may count that.
    """
    plan, lacks, faulty = _plan_sound_days(editor)
    week, open_days = editor.week, OpenDays(editor.store)
    found: dict[date, list[LineVerdict]] = {day.day: [] for day in week.days}
    withheld, last = set(faulty), min(week.last, editor.store.today)
    for line in dict.fromkeys(settings.line for day in week.days for settings in day.lines):
        _before, book = books_around(plan, line, week.first, last)
        for result, workings in line_days(book, line, week.first, last):
            if faulty and workings.period:
                withheld.add(result.date)
            if result.status == IDLE or (result.status != MISSING and (result.has_records or result.flags)):
                mark = day_mark(open_days, line, result.date, result.status, result.flags)
                found[result.date].append(LineVerdict(mark, result))
    typed = {part.day.day for part in editor.new_parts}
    days = [
        DayVerdicts(day, [] if day in withheld else own, day in typed, day in withheld)
        for day, own in found.items()
    ]
    return LiveWeek(days, lacks, [warning.message for warning in plan.warnings])


def _plan_sound_days(editor: WeekEditor) -> tuple[WritePlan, list[str], set[date]]:
    """Return the plan for the days with no problem, the problems in words, and the days with one."""
    parts = editor.new_parts
    lacks: list[str] = []
    faulty: set[date] = set()
    while parts:
        try:
            return plan_change(editor.access.plant, Change(add=editor.records_of(parts))), lacks, faulty
        except Refused as refusal:
            lacks += (editor.placed(problem) or problem.message for problem in refusal.problems)
            at_fault = [editor.part_of(problem) for problem in refusal.problems]
            placed = [part for part in at_fault if isinstance(part, DayPart)]
            faulty.update(part.day.day for part in (placed if placed and placed == at_fault else parts))
            parts = [part for part in parts if part.day.day not in faulty]
    return WritePlan(editor.store), lacks, faulty
