"""A week of a line or a shared supply, from Monday, and what its days already have."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

from coatings.core.names import name_key
from coatings.core.schedule import days_from
from coatings.records.usage import Idle, Usage
from compliance.entry.log.log_day import LogDay
from compliance.repository import Store
from compliance.results.queries import stored_results
from compliance.rules.results import MISSING

_DAY, _WEEK, _YEAR = timedelta(1), timedelta(7), timedelta(366)


class WeekDay(LogDay):
    """One column of the week."""

    @property
    def takes_entries(self) -> bool:
        return bool(self.lines) and self.day <= self.store.today

    @cached_property
    def is_idle(self) -> bool:
        """Whether it is recorded that the line, or every line of the supply, did not run."""
        if not self.is_supply:
            return bool(self.has(Idle))
        return bool(self.lines) and all(
            LogDay(self.store, one.line, self.day).has(Idle) for one in self.lines
        )

    @cached_property
    def is_entered(self) -> bool:
        """Whether the day's use is in. Cleanup solvent alone does not say whether the line ran."""
        return any(map(self.shows_use, self.has(Usage))) or self.is_idle

    @property
    def authors(self) -> list[str]:
        return sorted({stored.entry.actor for stored, _record in self.stored})


@dataclass
class Week:
    store: Store
    name: str
    first: date

    @classmethod
    def holding(cls, store: Store, name: str, day: date) -> "Week":
        return cls(store, name, day - timedelta(day.weekday()))

    @property
    def last(self) -> date:
        return self.first + _WEEK - _DAY

    @property
    def before(self) -> date:
        return self.first - _WEEK

    @property
    def after(self) -> date:
        return self.first + _WEEK

    @cached_property
    def days(self) -> list[WeekDay]:
        return [WeekDay(self.store, self.name, day) for day in days_from(self.first, self.last)]

    @cached_property
    def typical(self) -> WeekDay:
        """The last day on which the line is in service. Its settings and usual materials shape the week."""
        return next((day for day in reversed(self.days) if day.lines), self.days[-1])

    def reading_before(self, day: date, material: str, unit: str) -> Usage | None:
        """Return the stored row with the material's last closing before this day."""
        earlier = LogDay(self.store, self.name, day - _DAY)
        earlier.recent_usage = self.typical.recent_usage
        return earlier.last_reading(material, unit)

    @cached_property
    def missing_days(self) -> set[date]:
        """The line's days with no records, in this week and the year before it."""
        results = stored_results(self.store.plant, self.first - _YEAR, self.last).filter(status=MISSING)
        lines = [name_key(settings.line) for settings in self.typical.lines]
        return set(results.filter(line__in=lines).values_list("date", flat=True))
