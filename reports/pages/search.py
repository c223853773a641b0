"""The search box: finds a line, a material, a batch, a date or a note among what the account may see."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, timedelta
from typing import NamedTuple

from django.http import HttpRequest, HttpResponseBase
from django_tables2 import Column

from coatings.core.json_codec import encode
from coatings.core.names import name_key
from coatings.core.record import columns_of
from coatings.records.kinds import STORED_KINDS
from coatings.records.lines import LineSettings
from coatings.records.materials import Material, Mix
from compliance.repository import typed
from compliance.web.links import day_url, line_url, material_url
from reports.pages.query_params import reading_page
from reports.pages.scope import Scope
from vocledger.ledger import chain
from vocledger.ledger.models import RecordQuerySet, StoredRecord
from vocledger.lists import ListTable, render_lists, search_text

_TEXT_COLUMNS = ("batch", "note", "idle_reason", "cause", "corrective_action")
_DATE_FORMATS = ("%Y-%m-%d", "%m/%d/%Y", "%m/%d/%y", "%B %d %Y", "%b %d %Y")
# No index serves a search for text. A larger plant's is held to a year, until the reader asks for more.
MOST_RECORDS_SEARCHED_UNASKED = 200_000


class FoundPage(NamedTuple):
    name: str
    kind: str
    url: str


class FoundRecord(NamedTuple):
    number: int
    kind: str
    day: date | None
    subject: str
    text: str


class FoundPageTable(ListTable):
    title, page_size, can_export = "Lines, materials and days", 25, False

    name = Column("Name", linkify=lambda record: record.url, attrs={"td": {"class": "text-break"}})
    kind = Column("What it is")


class FoundRecordTable(ListTable):
    title, page_size, anchor = "Batches and notes", 25, "records"

    number = Column("Record")
    kind = Column("Kind")
    day = Column("Day")
    subject = Column("Line or material")
    text = Column("Batch or note", orderable=False)


@reading_page
def show(request: HttpRequest, sight: Scope) -> HttpResponseBase:
    wanted = search_text(request)
    if not wanted:
        return render_lists(request, "reports/pages/search.html", {})
    is_large = chain.head(sight.plant).records > MOST_RECORDS_SEARCHED_UNASKED
    since = sight.last - timedelta(365) if is_large and request.GET.get("years") != "all" else None
    context = {
        "wanted": wanted,
        "since": since,
        "pages": FoundPageTable(request, list(_pages(sight, wanted)), prefix="names-"),
        "records": FoundRecordTable(
            request, _records(sight, wanted, since), lambda some: list(map(_found, some))
        ),
    }
    return render_lists(request, "reports/pages/search.html", context)


def _pages(sight: Scope, wanted: str) -> Iterator[FoundPage]:
    book, plant, key = sight.book(LineSettings, Material, Mix), sight.plant.pk, name_key(wanted)
    day = _date_in(wanted)
    for line in book.lines():
        if day and sight.covers(day) and book.settings(line, day):
            yield FoundPage(f"{line} on {day}", "Day", day_url(plant, line, day))
        if key in name_key(line):
            yield FoundPage(line, "Line", line_url(plant, line))
    for material, name in sorted(book.names(Material).items()):
        sheets = book.of(Material, material)
        words = (
            text for one in sheets for text in (one.material, one.manufacturer, one.product_code, one.batch)
        )
        if any(key in name_key(text) for text in words):
            yield FoundPage(name, "Material", material_url(plant, name))
    for mix, name in sorted(book.names(Mix).items()):
        if key in mix:
            yield FoundPage(name, "Mix", material_url(plant, name))


def _date_in(text: str) -> date | None:
    for pattern in _DATE_FORMATS:
        with suppress(ValueError):
            return datetime.strptime(text.replace(",", ""), pattern).date()
    return None


def _records(sight: Scope, wanted: str, since: date | None) -> RecordQuerySet:
    """Return the records in force that have the text in one of `_TEXT_COLUMNS` of their stored JSON."""
    records = sight.live(*(kind for kind in STORED_KINDS.values() if columns_of(kind).keys() & _TEXT_COLUMNS))
    if since:
        records = records.filter(day__gte=since)
    stored_text = encode(wanted)[1:-1]
    # LIKE discards most rows cheaply. It is given only ASCII, as SQLite ignores the case of nothing else.
    plain = max(re.split(r"[^ -~]", stored_text), key=len)
    in_a_column = '"(' + "|".join(_TEXT_COLUMNS) + r')":"([^"\\]|\\.)*' + re.escape(stored_text)
    return (
        records.filter(content__icontains=plain)
        .filter(content__iregex=in_a_column)
        .order_by("-day", "-number")
    )


def _found(stored: StoredRecord) -> FoundRecord:
    record = typed(stored)
    texts, columns = record.texts(), columns_of(type(record))
    text = "; ".join(f"{columns[name].label}: {texts[name]}" for name in _TEXT_COLUMNS if texts.get(name))
    subject = ", ".join(filter(None, (record.subject, texts.get("material") if stored.topic else "")))
    return FoundRecord(stored.number, record.NOUN.capitalize(), stored.day, subject, text)
