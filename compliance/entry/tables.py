"""The table of one kind's records."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date, datetime
from typing import Any

import django_tables2 as tables
from django.http import HttpRequest
from django.template.defaultfilters import date as format_date
from django.template.defaultfilters import truncatechars
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html

from coatings.core.columns import Column, as_text
from coatings.core.figures import Figure, Range
from coatings.core.record import Record, columns_of
from coatings.records.display import shown, with_rounded_part
from coatings.records.kinds import FILE_KINDS
from coatings.records.monitoring import DayReadings
from compliance.entry import kind_catalog
from compliance.entry.detail_views import days_late, with_clock_notes
from compliance.repository import typed
from vocledger.ledger.models import RecordQuerySet, StoredRecord
from vocledger.lists import FIGURES, ListTable

_LONGEST_CELL = 48


def indexed(kind: type[Record]) -> dict[str, str]:
    """Map each column that can be filtered and sorted to the database field that repeats it."""
    columns = columns_of(kind)
    names = [name for name, column in columns.items() if column.names == "system"]
    names += (name for name in ("line", "material", "mix") if name in columns)
    dates = [name for name, column in columns.items() if column.type in (date, datetime)]
    has_topic = kind.topic is not Record.topic
    found = dict(zip(names, ("subject", "topic") if has_topic else ("subject",), strict=False))
    return found | dict.fromkeys(dates[:1], "day")


def _record_of(stored: StoredRecord) -> Record:
    if "record" not in vars(stored):
        vars(stored)["record"] = with_rounded_part(typed(stored))
    record: Record = vars(stored)["record"]
    return record


class _ValueColumn(tables.Column):  # type: ignore[misc]
    def __init__(self, column: Column, field: str | None) -> None:
        order = {"day": ("day", "number"), None: None}.get(field, (field, "day"))
        attrs = FIGURES if column.type in (Figure, Range) else {}
        super().__init__(
            column.heading, accessor="pk", empty_values=(), orderable=bool(field), order_by=order, attrs=attrs
        )
        self.column = column

    def render(self, record: StoredRecord) -> str:
        text = as_text(getattr(_record_of(record), self.column.name))
        return truncatechars(shown(self.column, text), _LONGEST_CELL)


class _Readings(tables.Column):  # type: ignore[misc]
    def render(self, record: StoredRecord) -> str:
        day = _record_of(record)
        assert isinstance(day, DayReadings)
        return f"{len(day.times):,}, from {day.times[0]} to {day.times[-1]}"


class RecordTable(ListTable):
    """The records of one kind. `filters` are those that were applied to them."""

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

    def __init__(
        self, request: HttpRequest, kind: type[Record], records: RecordQuerySet, filters: Mapping[str, Any]
    ) -> None:
        self.kind, self.title, self._filters = kind, kind.TITLE, filters
        fields = indexed(kind)
        columns = [
            (name, _ValueColumn(column, fields.get(name))) for name, column in columns_of(kind).items()
        ]
        if kind is DayReadings:
            columns.append(("readings", _Readings(accessor="pk", orderable=False)))
        sorts = [name for name, field in fields.items() if field == "subject" and kind.STANDING]
        sorts += [f"-{name}" for name, field in fields.items() if field == "day"]
        records = records.order_by("-day", "-number")
        super().__init__(
            request, records, with_clock_notes, usual_sort=next(iter(sorts), ""), extra_columns=columns
        )

    def before_render(self, request: HttpRequest) -> None:
        """Hide the columns that no row of the page uses: a data sheet has two dozen, and most are blank."""
        records = list(map(_record_of, self.shown))
        for name, column in columns_of(self.kind).items():
            if not column.required and all(getattr(record, name) == column.default for record in records):
                self.columns.hide(name)

    def export_rows(self) -> Iterator[Sequence[object]]:
        """Yield the rows to export, in the columns of the kind's file.

        If superseded records are listed, each record's number and state are added.
        """
        columns = columns_of(FILE_KINDS.get(self.kind.KIND, self.kind))
        figures = {name for name, column in columns.items() if column.type is Figure}
        with_states = self._filters["superseded"]
        yield [*columns, *(("record", "state") if with_states else ())]
        for stored in self.data.data.iterator(50 if self.kind is DayReadings else 2000):
            record = with_rounded_part(typed(stored))
            state = [stored.number, kind_catalog.state_of(stored)] if with_states else []
            for row in record.readings() if isinstance(record, DayReadings) else [record]:
                cells = row.texts().items()
                yield [
                    *(getattr(row, name) if name in figures else text for name, text in cells),
                    *state,
                ]

    def export_words(self) -> str:
        asked = {**self._filters, "superseded": None}
        terms = (f", {name} {value}" for name, value in asked.items() if value)
        return f"the records of {self.title.lower()}{''.join(terms)}"

    def file_name(self) -> str:
        return self.kind.KIND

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
