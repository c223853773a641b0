"""The list of one kind's records: filters in the address, sorting, paging, and an export of all it holds."""

from datetime import date
from typing import Any

from django import forms
from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponseBase, QueryDict
from django.views.decorators.http import require_safe

from coatings.core.names import name_key
from coatings.core.record import Record
from coatings.records.kinds import STORED_KINDS
from coatings.records.lines import LineSettings
from coatings.records.materials import Material, Mix
from compliance.access.visibility import records_for
from compliance.entry import kind_catalog, tables
from compliance.entry.detail_views import with_state
from compliance.repository import load
from compliance.rules.book import Book
from compliance.services.imports.moved_history import history_uploads
from compliance.validation.names import known_names
from vocledger.accounts.access import for_readers
from vocledger.accounts.models import Membership
from vocledger.ledger.models import RecordQuerySet
from vocledger.lists import render_lists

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
        """Return the line and material names to filter by.

        They come only from visible records, as even a name may be more than an inspector may see.
        """
        named = visible.filter(kind__in=[LineSettings.KIND, Material.KIND, Mix.KIND]).live()
        book = Book(load(named), date.max)
        materials = book.names(Mix if self.kind is Mix else Material)
        return {"line": known_names(book)["supply"], "material": materials}

    def applied_to(self, records: RecordQuerySet) -> RecordQuerySet:
        """Filter the records.

        If a filter cannot be read none is returned, as a wider list would pass for the one that was asked
        for.
        """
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
    table = tables.RecordTable(request, stored_kind, records, filters.cleaned_data)
    table.history_uploads = history_uploads(access.plant)
    table.can_export = filters.is_valid()
    context: dict[str, Any] = {
        "kind": kind,
        "title": stored_kind.TITLE,
        "about": kind_catalog.about(stored_kind),
        "may_add": kind_catalog.may_add(access, stored_kind),
        "filters": filters,
        "table": table,
        "is_empty": lambda: table.is_empty and not filters.has_changed(),
    }
    return render_lists(request, "compliance/entry/list.html", context)
