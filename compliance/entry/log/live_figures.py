"""The day's figures with what has been typed so far, from the rules that will give its verdict."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from coatings.core.problems import Problem, Refused
from coatings.records.usage import Usage
from compliance.entry.log.forms import UsageEditor
from compliance.planning.estimates import planner
from compliance.planning.estimates.planned_days import plan_day
from compliance.results.open_days import OpenDays
from compliance.rules.results import MISSING
from compliance.services.changes import Change, plan_change
from compliance.services.idle_days import replacing_idle
from compliance.services.plan import WritePlan
from compliance.services.preview import books_around
from compliance.web.status_labels import Mark, mark_of

_MOST_THINNERS = 3


class ThinnerAllowance(NamedTuple):
    """How much more of one thinner may be added. `most` is None where the limit sets no bound."""

    what: str
    most: Fraction | None
    unit: str


class LiveVerdict(NamedTuple):
    part: planner.JudgedGroup
    rooms: list[ThinnerAllowance]


class Outlook(NamedTuple):
    """How a line's day would be judged with what has been typed.

    `recovery_lb` is how much more a recovery line that does not pass yet must recover.
    """

    plan: planner.PlannedDay
    judged: list[LiveVerdict]
    recovery_lb: Fraction | None
    is_so_far: bool = False

    @property
    def mark(self) -> Mark:
        return mark_of(self.plan.day.status, self.plan.day.flags, self.is_so_far)


@dataclass
class Live:
    outlooks: list[Outlook] = field(default_factory=list)
    lacks: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    is_typed: bool = False


def figures(editor: UsageEditor) -> Live:
    """Work out the day's figures from what has been typed so far.

    No figures at all while a row cannot be read: those of the other rows would pass for the day's.
    """
    try:
        records = editor.read(editor.parts())
        change = replacing_idle(editor.store, Change(add=records))
        plan = plan_change(editor.access.plant, change) if records else WritePlan(editor.store)
    except Refused as refusal:
        return Live(lacks=[_placed(editor, problem) for problem in refusal.problems])
    thinners = _thinners(editor)
    found = (_outlook(plan, settings.line, editor, thinners) for settings in editor.sheet.lines)
    warnings = ["This day is recorded as idle. Saving offers to replace that."] if plan.old() else []
    warnings += (warning.message for warning in plan.warnings)
    return Live(list(filter(None, found)), [], warnings, bool(records))


def _placed(editor: UsageEditor, problem: Problem) -> str:
    part = editor.part_of(problem)
    if part is None or problem.column not in part.fields:
        return problem.message
    material = part.text("material") if part.kind is Usage else ""
    place = part.columns[problem.column].label + (f" of {material}" if material else "")
    return f"{place}: {part.wording(problem.column, problem.message)}"


def _outlook(plan: WritePlan, line: str, editor: UsageEditor, thinners: list[str]) -> Outlook | None:
    day = editor.sheet.day
    _before, book = books_around(plan, line, day, day)
    planned = plan_day(book, line, day)
    if planned is None or planned.day.status == MISSING or not (planned.day.has_records or planned.day.flags):
        return None
    judged = [LiveVerdict(part, _rooms(planned, part, thinners)) for part in planned.parts]
    is_short = not all(part.passes for part in planned.parts)
    is_so_far = is_short and OpenDays(plan.store).may_change(line, day)
    return Outlook(planned, judged, planned.least_recovery() if is_short else None, is_so_far)


def _rooms(
    plan: planner.PlannedDay, part: planner.JudgedGroup, thinners: list[str]
) -> list[ThinnerAllowance]:
    rooms = [
        ThinnerAllowance(name, room.most, "gal")
        for name in thinners
        if (room := plan.most_thinner_gal(part, name))
    ]
    if not rooms and (room := plan.most_voc_lb(part)):
        return [ThinnerAllowance("VOC in any thinner", room.most, "lb")]
    return rooms


def _thinners(editor: UsageEditor) -> list[str]:
    """Return the names of the thinners on the form, those with a quantity first."""
    rows = sorted([*editor.usual, *editor.others], key=lambda row: row.is_blank)
    names = dict.fromkeys(row.text("material") for row in rows)
    return [name for name in names if editor.sheet.kind_of(name) == "diluent"][:_MOST_THINNERS]
