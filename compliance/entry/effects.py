"""What a person should see before a change is saved: its warnings, and the earlier days that it alters."""

import hashlib
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from compliance.services.plan import WritePlan
from compliance.services.preview import DayChange, day_changes

_MOST_DAYS_LISTED = 400


@dataclass
class Effects:
    days: list[DayChange]
    warnings: list[str]
    # Of the change and its effects. A confirmation holds only while both are what its giver saw.
    fingerprint: str

    @classmethod
    def of(
        cls, plan: WritePlan, is_expected: Callable[[DayChange], bool], cautions: Sequence[str]
    ) -> "Effects":
        days = [
            change
            for change in day_changes(plan)
            if change.date < plan.store.today and not _is_running(change) and not is_expected(change)
        ]
        warnings = list(dict.fromkeys([*cautions, *(warning.message for warning in plan.warnings)]))
        records = [record.texts() for record in plan.new()], [old.number for old in plan.old()]
        digest = hashlib.sha256(repr((records, warnings)).encode())
        for change in days:
            digest.update(repr(change).encode())
        return cls(days, warnings, digest.hexdigest())

    def __bool__(self) -> bool:
        return bool(self.days or self.warnings)

    @cached_property
    def turns(self) -> list[tuple[str, str, int]]:
        """How many days go from one status to another. A status is "" where the line has no such day."""
        counts = Counter(
            (day.old.status if day.old else "", day.new.status if day.new else "")
            for day in self.days
            if day.changes_status
        )
        return [(old, new, count) for (old, new), count in counts.most_common()]

    @property
    def figures_only(self) -> int:
        return len(self.days) - sum(count for _old, _new, count in self.turns)

    @cached_property
    def listed(self) -> list[DayChange]:
        """Those whose status changes come first."""
        ordered = sorted(self.days, key=lambda day: (not day.changes_status, day.date, day.line))
        return ordered[:_MOST_DAYS_LISTED]


def _is_running(change: DayChange) -> bool:
    """Each day of a month that is not over moves the figures of the others, which have no verdict yet."""
    return all(day and "period_running" in day.flags for day in (change.old, change.new))
