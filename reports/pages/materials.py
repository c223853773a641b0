"""The list of materials, and one material: its compositions, its mixes and where it was used."""

from collections.abc import Sequence
from datetime import date
from typing import Any, NamedTuple

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from coatings.core.names import name_key
from coatings.core.record import columns_of
from coatings.records.lines import LineSettings
from coatings.records.materials import Material, Mix
from coatings.records.usage import Usage
from compliance.repository import typed
from compliance.rules.book import Book
from compliance.rules.material_versions import Versions, sample_is_too_small
from compliance.rules.workings import Composition
from compliance.web.status_labels import Mark
from reports.pages.derivations import Derived, derived
from reports.pages.query_params import NotAnswered, asked_text, page_of, reading_page
from reports.pages.record_lookup import RecordLookup
from reports.pages.scope import Scope

_MATERIALS_A_PAGE, _USES_A_PAGE = 50, 15
_IN_THE_HEADING = ("material", "kind", "source", "effective", "batch", "also_cleanup")
_GOVERNS = Mark("compliant", "check", "Governs")


class _Listed(NamedTuple):
    """`record` is the one that governs, or the latest where none does and `composition` is None."""

    name: str
    record: Material
    composition: Composition | None
    compositions: int


class _Version(NamedTuple):
    record: Material
    mark: Mark
    why: str
    stated: list[tuple[str, str]]
    derived: Derived
    attachment: str


@reading_page
def index(request: HttpRequest, sight: Scope) -> HttpResponse:
    book, wanted = sight.book(Material, Mix), asked_text(request, "q")
    keys = [key for key in sorted(book.names(Material)) if _matches(book.of(Material, key), wanted)]
    page = page_of(request, keys, _MATERIALS_A_PAGE)
    rows = [_listed(book, key) for key in page.object_list]
    shelf = RecordLookup(sight.records.filter(number__in=[row.record.origin.number for row in rows]))
    mixes = (_in_order(book.of(Mix, key)) for key in sorted(book.names(Mix)) if name_key(wanted) in key)
    context = {
        "page": page,
        "wanted": wanted,
        "rows": [(row, shelf.attachment(row.record.origin.number)) for row in rows],
        "mixes": [
            next((one for one in dated if (one.day or sight.last) <= sight.last), dated[0]) for dated in mixes
        ],
    }
    return render(request, "reports/pages/materials.html", context)


@reading_page
def show(request: HttpRequest, sight: Scope) -> HttpResponse:
    if not (name := asked_text(request, "name")):
        return redirect("materials", sight.plant.pk)
    book, mixes = sight.book(Material, about=name), sight.book(Mix)
    if recipes := _in_order(mixes.of(Mix, name)):
        return render(request, "reports/pages/mix.html", {"name": recipes[0].mix, "recipes": recipes})
    if not book.of(Material, name):
        raise NotAnswered(
            "No such material", f'There is none named "{name}" here. Choose one under Materials.'
        )
    context = {
        "listed": _listed(book, name),
        "also_cleanup": book.material(name).also_cleanup,
        "versions": _versions(sight, book, name),
        "mixes": [mix for mix in mixes.every(Mix) if name_key(name) in map(name_key, mix.recipe.shares)],
        **_uses(request, sight, name),
    }
    return render(request, "reports/pages/material.html", context)


def _matches(records: Sequence[Material], wanted: str) -> bool:
    texts = (
        text for one in records for text in (one.material, one.manufacturer, one.product_code, one.batch)
    )
    return any(name_key(wanted) in name_key(text) for text in texts)


def _in_order(mixes: Sequence[Mix]) -> list[Mix]:
    return sorted(mixes, key=lambda mix: mix.effective or date.min, reverse=True)


def _listed(book: Book, name: str) -> _Listed:
    records, versions = book.of(Material, name), book.material(name)
    composition = versions.governing(book.today)
    governing = (one for one in records if composition and one.origin.number == composition.record)
    return _Listed(versions.name, next(governing, records[-1]), composition, len(records))


def _versions(sight: Scope, book: Book, name: str) -> list[_Version]:
    """The one that governs now first, then the newest."""
    records, versions = book.of(Material, name), book.material(name)
    shelf = RecordLookup(sight.records.filter(number__in=[one.origin.number for one in records]))
    newest = sorted(records, key=lambda one: (one.effective or date.min, one.origin.number), reverse=True)
    found = [
        _Version(
            one,
            *_role(one, versions, book.today),
            _stated(one),
            derived(one),
            shelf.attachment(one.origin.number),
        )
        for one in newest
    ]
    return sorted(found, key=lambda version: version.mark != _GOVERNS)


def _stated(material: Material) -> list[tuple[str, str]]:
    columns, texts = columns_of(Material), material.texts()
    return [
        (columns[name].label, text) for name, text in texts.items() if text and name not in _IN_THE_HEADING
    ]


def _role(material: Material, versions: Versions, today: date) -> tuple[Mark, str]:
    """Asks the rules what governs today, and what governed on the record's own date."""
    if sample_is_too_small(material):
        return Mark(
            "undetermined", "circle-x", "Sample too small"
        ), "A sample under one litre governs nothing."
    now, then = (versions.governing(day, material.batch) for day in (today, material.effective or date.min))
    if now and now.record == material.origin.number:
        if material.batch:
            return Mark("open", "tag", "Governs its batch"), "It applies to usage that names this batch."
        return _GOVERNS, "It applies to usage that names no batch with figures of its own."
    if then and then.record == material.origin.number:
        if material.effective and material.effective > today:
            return Mark("open", "calendar", "Not yet in force"), ""
        return Mark("idle", "history", "Earlier"), "It still governs the days on which it was in force."
    if material.is_method24:
        return Mark("idle", "minus", "Does not govern"), "Of several results, the highest in VOC governs."
    return Mark("idle", "minus", "Replaced"), "A Method 24 result governs in its place, by 2.127.5(a)(1)."


def _uses(request: HttpRequest, sight: Scope, name: str) -> dict[str, Any]:
    rows = sight.live(Usage).filter(topic=name_key(name), day__range=(sight.first, sight.last))
    page = page_of(request, rows.order_by("-day", "-pk"), _USES_A_PAGE)
    subjects = {stored.subject for stored in page.object_list}
    lines = set(sight.live(LineSettings).filter(subject__in=subjects).values_list("subject", flat=True))
    return {"page": page, "uses": [(typed(stored), stored.subject in lines) for stored in page.object_list]}
