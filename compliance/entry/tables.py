"""The table of one kind's records."""

from collections.abc import Collection
from datetime import date, datetime
from typing import Any

import django_tables2 as tables
from django.template.defaultfilters import date as format_date
from django.template.defaultfilters import truncatechars
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html

from coatings.core.columns import Column, as_text
from coatings.core.figures import Figure, Range
from coatings.core.record import Record, columns_of
from coatings.records.monitoring import DayReadings
from compliance.entry import kind_catalog
from compliance.entry.detail_views import days_late
from compliance.repository import typed
from vocledger.ledger.models import RecordQuerySet, StoredRecord

_LONGEST_CELL = 48
_FIGURES = {"th": {"class": "text-end"}, "td": {"class": "num"}}


def indexed(kind: type[Record]) -> dict[str, str]:
    """The columns that the store repeats for look-up, with its name for each: these filter and sort."""
    columns = columns_of(kind)
    names = [name for name, column in columns.items() if column.names == "system"]
    names += (name for name in ("line", "material", "mix") if name in columns)
    dates = [name for name, column in columns.items() if column.type in (date, datetime)]
    has_topic = kind.topic is not Record.topic
    found = dict(zip(names, ("subject", "topic") if has_topic else ("subject",), strict=False))
    return found | dict.fromkeys(dates[:1], "day")


def _record_of(stored: StoredRecord) -> Record:
    if "record" not in vars(stored):
        vars(stored)["record"] = typed(stored)
    record: Record = vars(stored)["record"]
    return record


class _Value(tables.Column):  # type: ignore[misc]
    def __init__(self, column: Column, field: str | None) -> None:
        order = {"day": ("day", "number"), None: None}.get(field, (field, "day"))
        attrs = _FIGURES if column.type in (Figure, Range) else {}
        super().__init__(
            column.label, accessor="pk", empty_values=(), orderable=bool(field), order_by=order, attrs=attrs
        )
        self.column = column

    def render(self, record: StoredRecord) -> str:
        text = as_text(getattr(_record_of(record), self.column.name))
        return truncatechars(kind_catalog.shown(self.column, text), _LONGEST_CELL)


class _Readings(tables.Column):  # type: ignore[misc]
    def render(self, record: StoredRecord) -> str:
        day = _record_of(record)
        assert isinstance(day, DayReadings)
        return f"{len(day.times):,}, from {day.times[0]} to {day.times[-1]}"


class _Records(tables.Table):  # type: ignore[misc]
    number = tables.Column("Record", orderable=False)
    entered = tables.Column("Entered", accessor="entry", orderable=False)

    history_uploads: Collection[int] = ()

    class Meta:
        attrs = {"class": "table records"}
        sequence = ("number", "...", "entered")
        row_attrs = {
            "class": lambda record: (
                "" if kind_catalog.state_of(record) == kind_catalog.IN_FORCE else "superseded"
            )
        }

    def render_number(self, record: StoredRecord) -> str:
        url, state = reverse("record", args=[record.plant_id, record.number]), kind_catalog.state_of(record)
        note = state if state != kind_catalog.IN_FORCE else "correction" if record.supersedes else ""
        late = f"entered {days:,} days later" if (days := days_late(record)) else ""
        if late and record.upload in self.history_uploads:
            late = "moved from an earlier system"
        return format_html('<a href="{}">{}</a>{}', url, record.number, _tag(note or late))

    def render_entered(self, record: StoredRecord) -> str:
        when = format_date(timezone.localtime(record.entry.at), "Y-m-d H:i")
        attached = _tag("file attached" if record.attachment else "")
        return format_html("{} by {}{}", when, record.entry.actor, attached)


def _tag(text: str) -> str:
    return format_html(' <span class="tag">{}</span>', text) if text else ""


def table_of(kind: type[Record], records: RecordQuerySet, sort: str) -> Any:
    """Sorted by the column `sort` (`-` before it reverses), if that is one which can be sorted by."""
    fields = indexed(kind)
    columns = [(name, _Value(column, fields.get(name))) for name, column in columns_of(kind).items()]
    if kind is DayReadings:
        columns.append(("readings", _Readings(accessor="pk", orderable=False)))
    newest_first = [f"-{name}" for name, field in fields.items() if field == "day"]
    by_name = [name for name, field in fields.items() if field == "subject" and kind.STANDING]
    asked = [sort] if sort.removeprefix("-") in fields else []
    records = records.order_by("-day", "-number")
    return _Records(records, extra_columns=columns, order_by=asked or by_name or newest_first or None)


def hide_unused_columns(kind: type[Record], table: Any) -> None:
    """A data sheet has two dozen columns, of which a plant fills in five."""
    records = [_record_of(row.record) for row in table.paginated_rows]
    for name, column in columns_of(kind).items():
        if not column.required and all(getattr(record, name) == column.default for record in records):
            table.columns.hide(name)
