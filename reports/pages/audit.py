"""The audit trail, and one entry of it."""

from functools import partial
from typing import Any, NamedTuple

from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render

from coatings.core.columns import FIRST_DAY, LAST_DAY
from coatings.records.lines import LineSettings
from coatings.records.verdict_changes import VerdictChange
from compliance.access.visibility import within
from compliance.entry.detail_views import described
from reports.pages import audit_filters, record_text
from reports.pages.query_params import NotAnswered, reading_page
from reports.pages.record_lookup import LoadedRecord, kept, without_readings
from reports.pages.scope import Scope
from reports.pages.tables import AuditTable, EntryRecordTable
from vocledger.ledger import chain
from vocledger.ledger.models import Attachment, Entry, StoredRecord, Touch
from vocledger.lists import render_lists

_MOST_TOUCHES = 100


class _Shown(NamedTuple):
    """One record as an entry's page shows it. `turn` has a changed verdict's old and new state."""

    kept: LoadedRecord
    noun: str
    values: list[tuple[str, str]]
    turn: list[record_text.PastVerdict]


@reading_page
def index(request: HttpRequest, sight: Scope) -> HttpResponseBase:
    filters = audit_filters.Filters(request.GET.dict())
    context = {
        "filters": filters,
        "table": AuditTable(request, filters.apply(sight), partial(record_text.tell, sight)),
        "head": chain.head(sight.plant),
        "is_limited": sight.is_limited,
    }
    return render_lists(
        request, "reports/pages/audit_trail.html", context, status=200 if filters.is_valid() else 400
    )


@reading_page
def show(request: HttpRequest, sight: Scope, number: int) -> HttpResponse:
    entries = audit_filters.entries_for(sight)
    if not (entry := entries.filter(number=number).first()):
        raise NotAnswered("No such entry", f"The audit trail has no entry {number} that you can see.")
    span = entry.record_numbers
    records = sight.records.filter(number__gte=span.start, number__lt=span.stop).order_by("number")
    table = EntryRecordTable(
        request, without_readings(records.with_successor()), lambda some: [_shown(kept(one)) for one in some]
    )
    numbers, touches = entries.values_list("number", flat=True), _touches(sight, entry)
    context = {
        "entry": entry,
        "action": record_text.action_words(entry),
        "details": [] if sight.is_limited else _details(entry.detail | entry.clock_notes),
        "files": _files(sight, entry, table.page.object_list),
        "touches": touches[:_MOST_TOUCHES],
        "more_touches": len(touches[_MOST_TOUCHES:]),
        "table": table,
        "previous": numbers.filter(number__lt=entry.number).order_by("-number").first(),
        "next": numbers.filter(number__gt=entry.number).order_by("number").first(),
        "is_limited": sight.is_limited,
        "all_time": (FIRST_DAY, LAST_DAY),
    }
    return render(request, "reports/pages/audit_entry.html", context)


def _files(sight: Scope, entry: Entry, shown: list[StoredRecord]) -> list[Attachment]:
    """Return the entry's files that the account may see.

    With a date range these are only the attachments of the records shown, as an imported file may hold other
    dates.
    """
    hashes = {file["sha256"] for file in entry.detail.get("files", ())}
    if sight.is_limited:
        hashes &= {stored.attachment for stored in shown}
    return list(Attachment.objects.filter(plant=sight.plant, sha256__in=hashes).defer("compressed"))


# The files have their own list, and the rest is how imports find their rows.
_NOT_LISTED = (
    "files",
    "rows",
    "earlier_rows",
    "columns",
    "as_in_file",
    "restored_records",
    "layout",
    "split_again",
    "passed_caps",
    "deviations_before",
)


def _details(detail: dict[str, Any]) -> list[tuple[str, str]]:
    return [
        (key.replace("_", " ").capitalize(), _text(value))
        for key, value in detail.items()
        if key not in _NOT_LISTED
    ]


def _text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else str(value)


def _shown(one: LoadedRecord) -> _Shown:
    record, noun = one.record, record_text.noun(one)
    if record is None:
        return _Shown(one, noun, [("Date", str(one.stored.day)), ("Sensor", one.stored.topic)], [])
    if isinstance(record, VerdictChange):
        verdicts = [record_text.past_verdict(record.old), record_text.past_verdict(record.new)]
        return _Shown(one, noun, described(record)[:2], verdicts)
    return _Shown(one, noun, described(record), [])


def _touches(sight: Scope, entry: Entry) -> list[Touch]:
    """Return the spans of days that the entry affected, by line name, cut to the account's range."""
    names = sight.book(LineSettings).names(LineSettings)
    cut = (
        Touch(names.get(one.line, one.line), *within(sight.access, one.first, one.last))
        for one in entry.touches
    )
    return [touch for touch in cut if touch.first <= touch.last]
