"""A plant's records, arranged so that the calculation can look them up."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from datetime import date
from typing import Any

from coatings.core.names import name_key
from coatings.core.record import R, Record
from coatings.core.schedule import days_from
from coatings.records.lines import LineSettings
from coatings.records.materials import Material
from compliance.rules.composition import Composition
from compliance.rules.material_versions import Versions, Wetnesses


class Book:
    """Valid records, by kind and by the name of their line, system or material.

    `today` is the plant's. A book that holds only some of a line's days is told in `starts` (by name key)
    when the line began, None being never.
    """

    def __init__(
        self, records: Iterable[Record], today: date, starts: Mapping[str, date | None] | None = None
    ) -> None:
        self.today = today
        self.starts = starts or {}
        self._records: dict[type[Record], dict[str, list[Any]]] = defaultdict(lambda: defaultdict(list))
        self._days: dict[tuple[type[Record], str], dict[date, list[Any]]] = {}
        self._versions: dict[str, Versions] = {}
        self._wetnesses: Wetnesses | None = None
        for record in records:
            self._records[type(record)][name_key(record.subject)].append(record)
        for settings in self._records[LineSettings].values():
            settings.sort(key=lambda one: one.effective or date.min)

    def records(self) -> list[Record]:
        return [record for kind in self._records for record in self.every(kind)]

    def every(self, kind: type[R]) -> list[R]:
        return [record for records in self._records.get(kind, {}).values() for record in records]

    def names(self, kind: type[Record]) -> dict[str, str]:
        """Map each name key to the name as written, for the records of this kind."""
        return {key: records[0].subject for key, records in self._records.get(kind, {}).items()}

    def of(self, kind: type[R], name: str) -> Sequence[R]:
        return self._records.get(kind, {}).get(name_key(name), ())

    def by_day(self, kind: type[R], name: str) -> Mapping[date, Sequence[R]]:
        """Return the records of this kind and name, by day.

        A record that spans several days is listed under each, up to today.
        """
        key = kind, name_key(name)
        if key not in self._days:
            self._days[key] = self._index(self.of(kind, name), kind.last_day is not Record.last_day)
        return self._days[key]

    def on(self, kind: type[R], name: str, day: date) -> Sequence[R]:
        return self.by_day(kind, name).get(day, ())

    def lines(self) -> list[str]:
        return sorted(self.names(LineSettings).values())

    def systems(self) -> dict[str, str]:
        return {name_key(one.system): one.system for one in self.every(LineSettings) if one.system}

    def settings(self, line: str, day: date) -> LineSettings | None:
        """The settings in force; None before the first of them and after the line's end."""
        for settings in reversed(self.of(LineSettings, line)):
            if settings.effective is None or settings.effective <= day:
                return settings if settings.end is None or day <= settings.end else None
        return None

    def served_by(self, system: str, day: date) -> list[LineSettings]:
        in_force = (self.settings(line, day) for line in self.lines())
        return [
            settings for settings in in_force if settings and name_key(settings.system) == name_key(system)
        ]

    def material(self, name: str) -> Versions:
        if name not in self._versions:
            self._versions[name] = Versions(self.of(Material, name), self._wetnesses)
        return self._versions[name]

    def composition(self, material: str, day: date, batch: str = "") -> Composition | None:
        """Return the composition that governs on this day, or None if there is none or no such material."""
        return self.material(material).governing(day, batch) if self.of(Material, material) else None

    def with_water(self, wetnesses: Wetnesses) -> "Book":
        """Return a copy of the book that assumes these water contents where the water is unknown.

        A coating that is not given is taken to have none.
        """
        book = copy(self)
        book._versions, book._wetnesses = {}, wetnesses
        return book

    def _index(self, records: Sequence[Record], spans: bool) -> dict[date, list[Any]]:
        days: dict[Any, list[Any]] = {}
        for record in records:
            first = record.day
            if spans and first and record.last_day:
                for day in days_from(first, min(record.last_day, self.today)):
                    days.setdefault(day, []).append(record)
            else:
                days.setdefault(first, []).append(record)
        return days
