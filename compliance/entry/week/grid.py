"""The rows of a line's week. The printed sheet and the grid both show these, so they have one shape."""

import json
from collections.abc import Iterator, Mapping
from datetime import date
from functools import partial

from django.http import QueryDict

from coatings.core.limits import CATEGORY_NAMES
from coatings.core.names import name_key
from coatings.core.record import Record
from coatings.core.units import QUANTITY_UNITS
from coatings.records.containers import Container, plural_unit
from coatings.records.display import with_rounded_part
from coatings.records.monitoring import PaperChart
from coatings.records.supply import Share
from coatings.records.usage import SOLVENT_ROLES, Idle, Recovery, Usage
from compliance.entry.log.rows import UseRow, UsualRow
from compliance.entry.record_forms import RecordForm, RecordRows, Texts
from compliance.entry.week.check_rows import check_rows
from compliance.entry.week.days import Week, WeekDay
from compliance.entry.week.rows import DayPart, GridRow
from compliance.entry.widgets import Known

_SPARE = {"unit": "gal"}
_QUANTITY = {"quantity": ""}
_READINGS = {"opening": "Opening", "added": "Added", "closing": "Closing"}
_OF_THE_ROW = ("material", "unit", "category", "added_to", "used_as", "batch")
_DETAILS = ("category", "added_to", "used_as", "batch")


class WeekGrid:
    def __init__(self, week: Week, known: Known, data: QueryDict | None) -> None:
        self.week, self.known, self.data, self.sheet = week, known, data, week.typical
        self.idle = self._plain_row(Idle, "idle_reason", "Did not run")
        self.initials = self._plain_row(Usage, "note", "Initials")
        usual = self.sheet.usual_rows() if data is None else []
        usual_heads = RecordRows("use", data, partial(UsualRow, self.sheet, known), usual)
        self.uses = [self._usual(head) for head in usual_heads]
        spare = partial(UseRow, self.sheet, known)
        for prefix, labels, count in (("other", _QUANTITY, 2 if usual else 5), ("reading", _READINGS, 0)):
            heads = RecordRows(prefix, data, spare, [_SPARE] * count, _SPARE)
            self.uses += (self._spare(head, labels) for head in heads)
        self.others = [*self._recovery(), *self._shares(), *self._chart()]
        self.checks = list(check_rows(week, data))
        self._unlisted = self._place_stored_uses()
        self._carry_closings()

    @property
    def rows(self) -> list[GridRow]:
        """The rows that give records, in the order shown."""
        return [self.idle, *self.uses, *self.others, *self.checks]

    @property
    def shown_rows(self) -> list[GridRow]:
        return [*self.rows, self.initials]

    @property
    def typed_days(self) -> set[date]:
        return {part.day.day for row in self.rows for part in row.parts if not part.is_blank}

    @property
    def has_stored(self) -> bool:
        return any(day.stored or day.is_idle for day in self.week.days)

    @property
    def stored_days(self) -> list[tuple[WeekDay, list[Usage]]]:
        """Each day, with its stored uses that no row shows."""
        return list(zip(self.week.days, self._unlisted, strict=True))

    @property
    def marks(self) -> str:
        """JSON for week.js: the wrong boxes, the closing that each blank opening stands for, and each use."""
        parts = [part for row in self.rows for part in row.parts]
        faulty = [part.add_prefix(name) for part in parts for name in part.faulty]
        carried = {part.add_prefix("opening"): part.carried for part in parts if part.carried}
        used = {part.add_prefix("closing"): part.used for part in parts if "closing" in part.needs}
        return json.dumps({"faulty": faulty, "carried": carried, "used": used})

    def _parts(
        self, kind: type[Record], prefix: str, labels: Mapping[str, str], given: Texts
    ) -> list[DayPart]:
        given = {"line": self.week.name, "system": self.week.name, **given}
        return [DayPart(kind, self.known, self.data, prefix, day, [*labels], given) for day in self.week.days]

    def _plain_row(self, kind: type[Record], column: str, title: str) -> GridRow:
        parts = self._parts(kind, "day", {column: ""}, {})
        for part in parts:
            part.is_locked = part.day.is_entered
        return GridRow(title, {column: ""}, parts)

    def _use_parts(self, head: RecordForm, labels: Mapping[str, str]) -> list[DayPart]:
        return self._parts(Usage, str(head.prefix), labels, {name: head.text(name) for name in _OF_THE_ROW})

    def _usual(self, head: UsualRow) -> GridRow:
        labels = _READINGS if head.is_by_readings else _QUANTITY
        if head.wants("batch") or any(key.startswith(f"{head.prefix}-batch_") for key in self.data or ()):
            labels = {**labels, "batch": "Batch"}
        asked = [name for name in ("category", "added_to") if head.shows(name) and head.wants(name)]
        head.hide(*(name for name in ("category", "added_to", "used_as") if name not in asked))
        notes = (
            SOLVENT_ROLES.get(head.text("used_as"), head.kind_label),
            CATEGORY_NAMES.get(head.text("category")),
        )
        parts = self._use_parts(head, labels)
        return GridRow(
            head.text("material"), labels, parts, head, ["unit", *asked], note=", ".join(filter(None, notes))
        )

    def _spare(self, head: UseRow, labels: Mapping[str, str]) -> GridRow:
        containers = sorted({one.container for one in self.week.store.standing.every(Container)})
        head.offer("unit", [(unit, plural_unit(unit)) for unit in (*QUANTITY_UNITS, *containers)])
        asked = [name for name in _DETAILS if head.wants(name) or head.has_news([name])]
        folded = [name for name in _DETAILS if name not in asked]
        return GridRow("", labels, self._use_parts(head, labels), head, ["material", "unit", *asked], folded)

    def _other(self, title: str, head: RecordForm, labels: Mapping[str, str], shown: list[str]) -> GridRow:
        """Build a row of another kind than usage. A day that has such a record, or is idle, takes no more."""
        given = head.texts()
        parts = self._parts(
            head.kind, str(head.prefix), labels, {**given, "line": given["line"] or self.week.name}
        )
        for part in parts:
            own = part.day.has(head.kind)
            part.stored = [one for one in own if name_key(one.texts()["line"]) == name_key(part.text("line"))]
            part.is_locked = bool(part.stored) or part.day.is_idle
        return GridRow(title, labels, parts, head, shown)

    def _head(self, kind: type[Record], prefix: str, initial: Texts) -> RecordForm:
        return RecordForm(kind, self.known, self.data, prefix=prefix, initial=initial, fixed={"line": ""})

    def _recovery(self) -> Iterator[GridRow]:
        if any(day.own and day.own.control == "recovery" for day in self.week.days):
            last = next((one.texts() for one in self.sheet.recent(Recovery)), _SPARE)
            head = self._head(Recovery, "recovery", {**last, "recovered": ""})
            head.hide("recovered")  # By this field forms.js knows a recovery's form.
            row = self._other("Solvent recovered", head, {"recovered": ""}, ["unit", "material"])
            row.note, row.folded = "0 if there was none", ["density_lb_gal", "voc_wt_pct"]
            if head.has_news(row.folded) or not head.text("material"):
                row.shown, row.folded = [*row.shown, *row.folded], []
            yield row

    def _shares(self) -> Iterator[GridRow]:
        if not self.sheet.is_supply:
            return
        lines = dict.fromkeys(settings.line for day in self.week.days for settings in day.lines)
        for head in RecordRows("share", self.data, self._share_head, self.sheet.share_rows(lines)):
            yield self._other(
                f"{head.text('line')} coated, ft²", head, {"area_ft2": ""}, ["dry_weight_lb_ft2"]
            )

    def _share_head(self, data: QueryDict | None, prefix: str, initial: Texts) -> RecordForm:
        head = RecordForm(
            Share, self.known, data, prefix=prefix, initial=initial, fixed={"system": self.week.name}
        )
        head.hide("line")
        return head

    def _chart(self) -> Iterator[GridRow]:
        """Yield the row for an oxidizer's paper chart, if the line has kept one."""
        own = self.sheet.own
        if own and own.incinerates and (last := self.sheet.recent(PaperChart)):
            labels = {
                "lowest_mean": "Mean",
                **({"lowest_rise": "Rise"} if own.control == "catalytic" else {}),
            }
            row = self._other(
                "Oxidizer's chart", self._head(PaperChart, "chart", {"unit": last[0].unit}), labels, ["unit"]
            )
            row.note = "Lowest three hours"
            yield row

    def _place_stored_uses(self) -> list[list[Usage]]:
        """Show each stored use in its row, and lock the entered days. Returns each day's uses with no row."""
        unlisted: list[list[Usage]] = []
        for index, day in enumerate(self.week.days):
            parts = [row.parts[index] for row in self.uses]
            unlisted.append([])
            for use in (with_rounded_part(row.as_typed()) for row, _author in day.uses):
                alike = [part for part in parts if name_key(part.text("material")) == name_key(use.material)]
                alike = [part for part in alike if part.text("used_as") == use.used_as]
                same = [part for part in alike if part.text("category") == use.category] or alike
                (same[0].stored if same else unlisted[-1]).append(use)
            for part in parts:
                part.is_locked = day.is_entered or bool(part.stored)
        return unlisted

    def _carry_closings(self) -> None:
        """Open each day at the last closing, typed or stored.

        Nothing is carried over a day that has no records, as that day's use would be counted in this one.
        """
        typed: dict[tuple[str, str], tuple[date, str]] = {}
        rows = [row for row in self.uses if "closing" in row.labels]
        # A day with only its checks typed still lacks its use.
        entered = (row for row in self.rows if row not in self.checks)
        typed_days = {part.day.day for row in entered for part in row.parts if not part.is_blank}
        gaps = self.week.missing_days - typed_days if rows else set()
        for part in (row.parts[index] for index in range(len(self.week.days)) for row in rows):
            day, material, unit = part.day.day, part.text("material"), part.text("unit")
            last = typed.get((name_key(material), unit))
            stored = self.week.reading_before(day, material, unit)
            if stored and (last is None or stored.date > last[0]):
                last = stored.date, str(stored.closing)
            if last and not any(last[0] < gap < day for gap in gaps):
                part.carried = last[1]
            if part.text("closing"):
                typed[name_key(material), unit] = day, part.text("closing")
