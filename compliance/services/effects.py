"""What a write does, for a page to show before it is stored and for a script to be warned of."""

import hashlib
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from django.db.models import Q

from coatings.core.json_codec import encode, encode_record
from coatings.core.problems import Problem
from coatings.records.kinds import STORED_KINDS
from coatings.records.verdict_changes import VerdictChange
from compliance.repository import DAILY_KINDS, supplies
from compliance.results.open_days import OpenDays
from compliance.services import findings
from compliance.services.certified import reaches_certified
from compliance.services.plan import WritePlan
from compliance.services.preview import DayChange, LineComparison, comparisons
from compliance.services.total_changes import TotalChange, total_changes
from vocledger.ledger.models import StoredRecord

_MOST_LISTED = 400


class RecordCount(NamedTuple):
    """How many records of one kind are "added", "corrected", "voided" or "restored"."""

    verb: str
    title: str
    number: int


@dataclass
class Effects:
    """Everything that a write would change: records, days and totals, with its warnings.

    `unmeant` are those of the `days` that the author did not plainly mean to change.

    A page that has shown all this sends `confirmation` back with the write.
    """

    records: list[RecordCount]
    days: list[DayChange]
    unmeant: list[DayChange]
    totals: list[TotalChange]
    warnings: list[Problem]
    confirmation: str
    # Whether the author has confirmed other effects of this write, which no longer hold.
    is_shown_again: bool = False
    # The dates that are not over yet, on which an exceedance is only "over so far".
    open_dates: frozenset[date] = frozenset()

    @property
    def is_all_open(self) -> bool:
        return all(day.date in self.open_dates for day in self.days if day.changes_status)

    @property
    def findings(self) -> list[Problem]:
        """The warnings, with a summary of the days that change without the author meaning it."""
        return [*self.warnings, *findings.summaries(self.unmeant)]

    @property
    def messages(self) -> list[str]:
        return list(dict.fromkeys(warning.message for warning in self.warnings))

    @cached_property
    def turns(self) -> list[tuple[str, str, int]]:
        """Count the days that go from each status to each other one, commonest first."""
        counts = Counter(day.statuses for day in self.days if day.changes_status)
        return [(old, new, count) for (old, new), count in counts.most_common()]

    @property
    def figures_only(self) -> int:
        return len(self.days) - sum(count for _old, _new, count in self.turns)

    @cached_property
    def listed(self) -> list[DayChange]:
        """The changed days that a page has room to list, those whose status changes first."""
        return sorted(self.days, key=lambda day: (not day.changes_status, day.date, day.line))[:_MOST_LISTED]


class Unconfirmed(Exception):
    """Raised when a write needs confirming. Nothing was stored: the page must show these effects, and ask."""

    def __init__(self, effects: Effects) -> None:
        super().__init__("This write must be confirmed first.")
        self.effects = effects


def effects_of(plan: WritePlan) -> Effects:
    """Calculate all that the plan would change."""
    return _effects(plan, comparisons(plan))


def findings_of(plan: WritePlan) -> list[Problem]:
    """Return the plan's warnings and unintended changes, without calculating all its effects."""
    return _findings(plan, comparisons(plan))


def require_confirmation(plan: WritePlan, confirmed: str) -> None:
    """Raise Unconfirmed if the write has effects that its author has not confirmed.

    Nothing is calculated again if the plan is the one shown, and no record that bears on it has come in.
    """
    as_of, plan_digest, effects_digest = (*confirmed.split("."), "", "")[:3]
    is_same_plan = bool(confirmed) and plan_digest == _plan_digest(plan)
    if is_same_plan and as_of.isdecimal() and len(as_of) < 19 and not _has_moved(plan, int(as_of)):
        return
    lines = list(comparisons(plan))
    if not confirmed and not _findings(plan, lines):
        return
    effects = _effects(plan, lines)
    if not (is_same_plan and effects.confirmation.endswith(f".{effects_digest}")):
        effects.is_shown_again = bool(confirmed)
        raise Unconfirmed(effects)


def _findings(plan: WritePlan, lines: Iterable[LineComparison]) -> list[Problem]:
    needs_all = reaches_certified(plan)
    days = [day for line in lines if needs_all or not line.only_fills_empty_days() for day in line.changes]
    unmeant = findings.unmeant_days(plan, days)
    return [*findings.cautions(plan, days), *plan.warnings, *findings.summaries(unmeant)]


def _effects(plan: WritePlan, lines: Iterable[LineComparison]) -> Effects:
    days = [day for line in lines for day in line.changes]
    totals = total_changes(plan, days)
    warnings = [*findings.cautions(plan, days), *plan.warnings]
    unmeant = findings.unmeant_days(plan, days)
    shown = [change for change in days if not findings.is_running(change)]
    # By how much a total changes, not from what: others may go on recording in the same month.
    added_lb = [(total.month, total.line, total.pollutant, total.new_lb - total.old_lb) for total in totals]
    digest = _digest(map(encode, (*shown, *added_lb, *(warning.message for warning in warnings))))
    confirmation = f"{plan.store.as_of}.{_plan_digest(plan)}.{digest}"
    open_dates = frozenset(filter(OpenDays(plan.store).is_open, {change.date for change in shown}))
    return Effects(
        _record_counts(plan), shown, unmeant, totals, warnings, confirmation, open_dates=open_dates
    )


def _record_counts(plan: WritePlan) -> list[RecordCount]:
    kinds = {
        "added": (record.KIND for record in plan.added),
        "corrected": (old.kind for old, _record in plan.corrected),
        "voided": (old.kind for old in plan.voided),
        "restored": (old.kind for old in plan.restored),
    }
    return [
        RecordCount(verb, STORED_KINDS[kind].TITLE, number)
        for verb, found in kinds.items()
        for kind, number in Counter(found).items()
    ]


def _has_moved(plan: WritePlan, as_of: int) -> bool:
    """Whether a record has been stored since, other than a job's note or a day's record of another line."""
    store = plan.store
    books = store.standing, plan.standing
    subjects = {name for touch in plan.touches for book in books for name in supplies(book, touch.line)}
    elsewhere = Q(kind__in=[kind.KIND for kind in DAILY_KINDS]) & ~Q(subject__in=subjects)
    since = StoredRecord.objects.filter(plant=store.plant, number__gt=as_of).until(store.as_of)
    return as_of > (store.as_of or 0) or since.exclude(kind=VerdictChange.KIND).exclude(elsewhere).exists()


def _plan_digest(plan: WritePlan) -> str:
    new = (f"{record.KIND} {encode_record(record)}" for record in plan.new())
    old = (str(stored.number) for stored in plan.old())
    warnings = (warning.message for warning in plan.warnings)
    return _digest(chain([f"{plan.store.today} {plan.touches}"], new, old, warnings))


def _digest(parts: Iterable[str]) -> str:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(f"{part}\n".encode(errors="replace"))
    return digest.hexdigest()[:32]
