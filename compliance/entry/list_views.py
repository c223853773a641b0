"""The list of one kind's records: filters in the address, sorting, paging, and an export of all it holds."""

import csv
import io
from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any

from django import forms
from django.core.paginator import InvalidPage
from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponseBase, QueryDict, StreamingHttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe
from django_tables2 import LazyPaginator

from coatings.core.figures import Figure
from coatings.core.names import name_key
from coatings.core.record import Record, columns_of
from coatings.reading.formula_escape import guard
from coatings.records.kinds import FILE_KINDS, STORED_KINDS
from coatings.records.lines import LineSettings
from coatings.records.materials import Material, Mix
from coatings.records.monitoring import DayReadings
from compliance.access.visibility import records_for
from compliance.entry import kind_catalog, tables
from compliance.entry.detail_views import with_state
from compliance.repository import load, typed
from compliance.rules.book import Book
from compliance.services.imports.moved_history import history_uploads
from compliance.validation.names import known_names
from vocledger.accounts.access import for_readers
from vocledger.accounts.models import Membership
from vocledger.administration import activity
from vocledger.ledger.models import RecordQuerySet, StoredRecord

_PER_PAGE = 50
_MOST_DIGITS = 6
_CHUNK = 2**16
# The filter that each indexed column of names answers to.
_FILTERS = {"line": "line", "system": "line", "material": "material", "mix": "material"}


class _Filters(forms.Form):
    def __init__(self, query: QueryDict, kind: type[Record], visible: RecordQuerySet) -> None:
        super().__init__(query)
        self.kind, self.indexed = kind, tables.indexed(kind)
        if "day" in self.indexed.values():
            self.fields["from"] = forms.DateField(required=False)
            self.fields["to"] = forms.DateField(required=False)
        for name, names in self._names(visible).items():
            if name in map(_FILTERS.get, self.indexed):
                asked = query.get(name, "")
                offered = names | ({name_key(asked): asked} if asked else {})
                choices = [("", "All"), *((one, one) for _key, one in sorted(offered.items()))]
                self.fields[name] = forms.CharField(required=False, widget=forms.Select(choices=choices))
        self.fields["superseded"] = forms.BooleanField(label="Corrected and voided too", required=False)

    def _names(self, visible: RecordQuerySet) -> dict[str, dict[str, str]]:
        """Only from records in sight: a name, too, is more than an inspector's days may show."""
        named = visible.filter(kind__in=[LineSettings.KIND, Material.KIND, Mix.KIND]).live()
        book = Book(load(named), date.max)
        materials = book.names(Mix if self.kind is Mix else Material)
        return {"line": known_names(book)["supply"], "material": materials}

    def applied_to(self, records: RecordQuerySet) -> RecordQuerySet:
        """Nothing, if a filter cannot be read: a wider list would pass for the one that was asked for."""
        if not self.is_valid():
            return records.none()
        asked = self.cleaned_data
        if first := asked.get("from"):
            spans = self.kind.last_day is not Record.last_day
            records = records.filter(Q(last_day__gte=first) if spans else Q(day__gte=first))
        if last := asked.get("to"):
            records = records.filter(
                Q(day__lte=last) | Q(day=None) if self.kind.STANDING else Q(day__lte=last)
            )
        for name in ("line", "material"):
            if asked.get(name):
                fields = [field for column, field in self.indexed.items() if _FILTERS.get(column) == name]
                records = records.filter(Q(**dict.fromkeys(fields, name_key(asked[name])), _connector=Q.OR))
        return records.filter(is_void=False) if asked["superseded"] else records.live()


@for_readers
@require_safe
def listing(request: HttpRequest, access: Membership, kind: str) -> HttpResponseBase:
    if kind not in STORED_KINDS:
        raise Http404
    stored_kind, visible = STORED_KINDS[kind], records_for(access)
    filters = _Filters(request.GET, stored_kind, visible)
    records = with_state(filters.applied_to(visible.filter(kind=kind)))
    table = tables.table_of(stored_kind, records, request.GET.get("sort", ""))
    table.history_uploads = history_uploads(access.plant)
    if request.GET.get("format") == "csv" and filters.is_valid():
        return _export(access, filters, table.data.data)
    _turn_to(table, request.GET.get("page", ""))
    tables.hide_unused_columns(stored_kind, table)
    context: dict[str, Any] = {
        "kind": kind,
        "title": stored_kind.TITLE,
        "about": kind_catalog.about(stored_kind),
        "may_add": kind_catalog.may_add(access, stored_kind),
        "filters": filters,
        "table": table,
        "is_empty": not len(table.paginated_rows) and not filters.has_changed(),
    }
    return render(request, "compliance/entry/list.html", context)


def _turn_to(table: Any, page: str) -> None:
    """A page that does not exist gives the first. The rows are never counted."""
    try:
        table.paginate(LazyPaginator, _PER_PAGE, page if len(page) <= _MOST_DIGITS else 1)
    except InvalidPage:
        table.paginate(LazyPaginator, _PER_PAGE)


def _export(access: Membership, filters: _Filters, records: RecordQuerySet) -> StreamingHttpResponse:
    kind, asked = filters.kind, filters.cleaned_data
    terms = "".join(f", {name} {value}" for name, value in asked.items() if value and name != "superseded")
    activity.log(access, f"Exported the records of {kind.TITLE.lower()}{terms}, as CSV")
    rows = _rows(kind, records.iterator(50 if kind is DayReadings else 2000), asked["superseded"])
    response = StreamingHttpResponse(_as_csv(rows), content_type="text/csv; charset=utf-8")
    response["Content-Disposition"] = f'attachment; filename="{kind.KIND}.csv"'
    return response


def _rows(kind: type[Record], records: Iterable[StoredRecord], with_states: bool) -> Iterator[list[str]]:
    """In the columns of the kind's file. Beside superseded records, each says which it is."""
    columns = columns_of(FILE_KINDS.get(kind.KIND, kind))
    yield [*columns, *(("record", "state") if with_states else ())]
    for stored in records:
        record = typed(stored)
        state = [str(stored.number), kind_catalog.state_of(stored)] if with_states else []
        for row in record.readings() if isinstance(record, DayReadings) else [record]:
            cells = row.texts().items()
            yield [*(text if columns[name].type is Figure else guard(text) for name, text in cells), *state]


def _as_csv(rows: Iterable[list[str]]) -> Iterator[str]:
    """With a byte-order mark, without which Excel misreads accents."""
    buffer = io.StringIO("\ufeff")
    buffer.seek(1)
    writer = csv.writer(buffer)
    for row in rows:
        writer.writerow(row)
        if buffer.tell() > _CHUNK:
            yield buffer.getvalue()
            buffer.seek(0)
            buffer.truncate()
    yield buffer.getvalue()
