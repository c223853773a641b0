"""One day of a line or a shared supply: what is stored for it, and what is usually entered."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import ClassVar

from coatings.core.names import name_key
from coatings.core.record import R, Record
from coatings.core.units import QUANTITY_UNITS
from coatings.records.containers import Container, in_force
from coatings.records.lines import LineSettings
from coatings.records.materials import Material, Mix
from coatings.records.monitoring import PaperChart
from coatings.records.supply import FixedShares, Share
from coatings.records.usage import DayHours, Idle, Recovery, Usage
from compliance.entry.record_forms import Texts
from compliance.repository import Store, load, typed
from compliance.services.logged_mixes import as_logged, use_of
from compliance.validation.measurements import in_reading_order
from vocledger.ledger.models import RecordQuerySet, StoredRecord

_OF_ONE_DAY = (Usage, Recovery, DayHours, PaperChart, Share)
# What is usual is told from so many of the latest rows and, of those, so many days.
_RECENT_ROWS = 200
_RECENT_DAYS = 30
# Of those rows' materials so many are listed, or all those of the last day if they are more.
_MOST_USUAL = 24
# A line with no past lists all of the plant's materials, if there are no more than this.
_MOST_LISTED = 12
_ORDER = ("coating", "mix", "diluent", "cleanup")


@dataclass
class LogDay:
    store: Store
    name: str
    day: date
    # Whether its page is kept on a device, to be shown on later days. It then states nothing of this one.
    is_blank: ClassVar[bool] = False

    @cached_property
    def is_supply(self) -> bool:
        return name_key(self.name) in self.store.standing.systems()

    @cached_property
    def own(self) -> LineSettings | None:
        return self.store.standing.settings(self.name, self.day)

    @cached_property
    def lines(self) -> list[LineSettings]:
        """Return the settings of the lines that this log feeds.

        Empty on a day when the line does not exist.
        """
        if self.is_supply:
            return self.store.standing.served_by(self.name, self.day)
        return [self.own] if self.own else []

    @property
    def has_fixed_shares(self) -> bool:
        return any(
            fixed.effective <= self.day <= (fixed.end or date.max)
            for fixed in self.store.standing.of(FixedShares, self.name)
        )

    def versions(self) -> list[RecordQuerySet]:
        """Return two queries that together give the day's records, superseded ones included.

        Joined by OR, the two would make SQLite read the whole table.
        """
        records = StoredRecord.objects.filter(plant=self.store.plant, subject=name_key(self.name))
        return [
            records.filter(kind__in=[kind.KIND for kind in _OF_ONE_DAY], day=self.day),
            records.filter(kind=Idle.KIND, day__lte=self.day, last_day__gte=self.day),
        ]

    def authors_since(self, seen: int) -> list[str]:
        """Who has added, corrected or voided a record of the day since the plant had that many records."""
        rows = (row for some in self.versions() for row in some.values_list("number", "entry__actor"))
        return sorted({actor for number, actor in rows if number > seen})

    @cached_property
    def stored(self) -> list[tuple[StoredRecord, Record]]:
        live = (
            one for some in self.versions() for one in some.live(self.store.as_of).select_related("entry")
        )
        return [(one, typed(one)) for one in sorted(live, key=lambda one: one.number)]

    @cached_property
    def listed(self) -> list[tuple[StoredRecord, Record, list[Usage]]]:
        """The day's stored records. A logged mix is listed once, as it was typed, with its parts."""
        found: list[tuple[StoredRecord, Record, list[Usage]]] = []
        done: set[int] = set()
        for stored, record in self.stored:
            if stored.number in done:
                continue
            use = use_of(self.store, stored)
            if use and use.whole and len({(one.subject, one.day) for one in use.stored}) == 1:
                done.update(one.number for one in use.stored)
                found.append((stored, use.whole, use.parts))
            else:
                found.append((stored, record, []))
        return found

    @property
    def uses(self) -> list[tuple[Usage, str]]:
        """The day's stored uses, each with who entered it."""
        return [(row, stored.entry.actor) for stored, row, _parts in self.listed if isinstance(row, Usage)]

    def has(self, kind: type[R]) -> list[R]:
        return [record for _stored, record in self.stored if isinstance(record, kind)]

    def shows_use(self, record: Record) -> bool:
        """Return whether the record is of a coating or a thinner that was used."""
        if not (isinstance(record, Usage) and record.quantity.value):
            return False
        return record.role(self.kind_of(record.material)) != "cleanup"

    def share_rows(self, lines: Collection[str]) -> list[Texts]:
        """Return a starting row for each of a supply's lines, with its last dry weight."""
        recent = reversed(self.recent(Share, 5 * len(lines)))
        weights = {name_key(share.line): share.dry_weight_lb_ft2.text for share in recent}
        return [{"line": line, "dry_weight_lb_ft2": weights.get(name_key(line), "")} for line in lines]

    def recent(self, kind: type[R], most: int = 1) -> list[R]:
        """Return the line's latest records of this kind, newest first."""
        latest = self.store.live(kind).filter(subject=name_key(self.name)).order_by("-day")[:most]
        found = [record for record in load(latest) if isinstance(record, kind)]
        return sorted(found, key=lambda record: (record.day, record.origin.number), reverse=True)

    @cached_property
    def recent_usage(self) -> list[Usage]:
        rows = self.recent(Usage, _RECENT_ROWS)
        days = sorted({row.date for row in rows})[-_RECENT_DAYS:]
        return [row for row in rows if row.date in days]

    def usual_rows(self) -> list[Texts]:
        """The rows to list, in the same order every day, with the last unit and never the last batch.

        A solvent that was lately put to its other use has a second row, marked for that use. A row that was
        last measured by readings opens at the last closing.
        """
        rows: dict[tuple[str, str, str], Texts] = {}
        listed = self._most_used()
        for row in self.recent_usage:
            name = row.mix or row.material
            if name_key(name) not in listed:
                continue
            category = row.category if any(line.limit_for(row.category) for line in self.lines) else ""
            added_to = "" if row.mix or not self.needs_added_to else row.added_to
            texts = {"material": name, "unit": row.unit, "category": category, "added_to": added_to}
            if self.kind_of(name):
                rows.setdefault((name_key(name), category, ""), texts)
            if row.used_as and row.used_as == self.other_use_of(name):
                rows.setdefault((name_key(name), category, row.used_as), {**texts, "used_as": row.used_as})
        found = [{**row, **self._as_last_measured(row)} for row in rows.values()] or self._every_material()
        return sorted(found, key=lambda row: (_ORDER.index(self.kind_of(row["material"])), *_sorted_by(row)))

    def _as_last_measured(self, texts: Texts) -> Texts:
        """Return the container or the opening reading with which a usual row starts, if it has one."""
        name, role = texts["material"], texts.get("used_as", "")
        alike = [row for row in self._as_typed(name) if row.used_as == role]
        last = next((row for row in alike if row.date <= self.day), alike[-1] if alike else None)
        if last is None or last.unit not in self.units_of(name):
            return {}
        if last.closing and (reading := self.last_reading(name, last.unit)):
            return {"unit": last.unit, **dict.fromkeys(("opening", "last_closing"), str(reading.closing))}
        return {"unit": last.unit}

    def last_reading(self, material: str, unit: str) -> Usage | None:
        """Return the row with the material's last closing in this unit, up to and including this day."""
        rows = (row for row in reversed(self._as_typed(material)) if row.closing and row.unit == unit)
        return next(reversed([*in_reading_order(row for row in rows if row.date <= self.day)]), None)

    def _as_typed(self, material: str) -> list[Usage]:
        """Return the recent uses of a material or mix as they were typed, newest first."""
        return [row.as_typed() for row in as_logged(self.past_of(material))]

    def units_of(self, material: str) -> list[str]:
        """Return the names of the material's containers on this day, and then the real units."""
        containers = in_force(self.store.standing.of(Container, material), self.day).values()
        return [*sorted(one.container for one in containers), *QUANTITY_UNITS]

    @cached_property
    def shifts(self) -> list[str]:
        """The shifts that the line has lately recorded, in order."""
        return sorted({name_key(row.shift): row.shift for row in self.recent_usage if row.shift}.values())

    def _most_used(self) -> set[str]:
        """The name keys of all that was used on the last day of use, and of what was used on most days."""
        uses = dict.fromkeys((row.date, name_key(row.mix or row.material)) for row in self.recent_usage)
        listed = {name for day, name in uses if day == self.recent_usage[0].date}
        for name, _days in Counter(name for _day, name in uses).most_common():
            if len(listed) < _MOST_USUAL:
                listed.add(name)
        return listed

    def kind_of(self, name: str) -> str:
        """Return the named material's kind, "mix" for a mix, or "" for an unknown name."""
        book = self.store.standing
        return next((one.kind for one in book.of(Material, name)), "mix" if book.of(Mix, name) else "")

    @cached_property
    def coatings(self) -> list[str]:
        """The names of all that a thinner may be added to, in order."""
        book = self.store.standing
        names = book.names(Material) | book.names(Mix)
        return [name for _key, name in sorted(names.items()) if self.kind_of(name) in ("coating", "mix")]

    def other_use_of(self, name: str) -> str:
        """What a solvent may be `used_as` besides its own kind. Blank if it has no other use."""
        kind, versions = self.kind_of(name), self.store.standing.of(Material, name)
        if kind == "cleanup":
            return "diluent"
        return "cleanup" if kind == "diluent" and any(one.also_cleanup for one in versions) else ""

    def past_of(self, material: str) -> list[Usage]:
        return [row for row in self.recent_usage if name_key(row.mix or row.material) == name_key(material)]

    @property
    def has_several_limits(self) -> bool:
        return any(line.other_categories for line in self.lines)

    @property
    def needs_added_to(self) -> bool:
        """Whether the verdict depends on which coating a thinner went into."""
        return self.has_several_limits or any(line.option == "each_coating" for line in self.lines)

    def _every_material(self) -> list[Texts]:
        book = self.store.standing
        names = [*book.names(Material).values(), *book.names(Mix).values()]
        if len(names) > _MOST_LISTED or (self.own and self.own.system):
            return []
        return [{"material": name, "unit": "gal"} for name in names]


def _sorted_by(row: Texts) -> tuple[str, str, str]:
    return name_key(row["material"]), row.get("category", ""), row.get("used_as", "")
