"""The list of materials, and one material: its compositions, its mixes and where it was used."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect

from coatings.core.names import name_key
from coatings.core.record import columns_of
from coatings.records.containers import Container
from coatings.records.lines import LineSettings
from coatings.records.materials import Material, Mix
from coatings.records.proposed_materials import ProposedIngredients, ProposedMaterial
from coatings.records.usage import Usage
from compliance.entry.supplier_request import missing_figures, request_url
from compliance.repository import typed
from compliance.rules.book import Book
from compliance.rules.composition import Composition
from compliance.rules.material_versions import Versions, sample_is_too_small
from compliance.services.material_approval import awaiting_approval, placeholder_of
from compliance.web.status_labels import Mark
from reports.pages.derivations import Derived, derived
from reports.pages.ingredient_lists import ingredient_lists
from reports.pages.query_params import NotAnswered, asked_text, reading_page
from reports.pages.record_lookup import RecordLookup
from reports.pages.scope import Scope
from reports.pages.tables import ContainerTable, MaterialTable, MaterialUseTable, MixTable, RecipeTable
from vocledger.ledger.models import StoredRecord
from vocledger.lists import render_lists

_IN_THE_HEADING = ("material", "kind", "source", "effective", "batch", "also_cleanup", "awaiting_data")
_GOVERNS = Mark("compliant", "check", "In use")


@dataclass
class _ListedMaterial:
    """One row of the list of materials. Its figures are worked out only when they are needed."""

    book: Book
    key: str
    attachment: str = ""

    @property
    def name(self) -> str:
        return self.book.material(self.key).name

    @property
    def records(self) -> Sequence[Material]:
        return self.book.of(Material, self.key)

    @cached_property
    def composition(self) -> Composition | None:
        return self.book.material(self.key).governing(self.book.today)

    @property
    def record(self) -> Material:
        """Return the material's record that applies today, or else its latest."""
        governing = self.composition.record if self.composition else None
        return next((one for one in self.records if one.origin.number == governing), self.records[-1])

    @property
    def search_words(self) -> str:
        return "|".join(
            f"{one.material}|{one.manufacturer}|{one.product_code}|{one.batch}" for one in self.records
        )

    @property
    def voc_less_water(self) -> Fraction | None:
        is_coating = self.record.kind == "coating"
        return self.composition.less_water_ends[-1] if self.composition and is_coating else None


class _ShownVersion(NamedTuple):
    record: Material
    mark: Mark
    why: str
    stated: list[tuple[str, str]]
    derived: Derived
    attachment: str


@reading_page
def index(request: HttpRequest, sight: Scope) -> HttpResponseBase:
    book, wanted = sight.book(Material, Mix), asked_text(request, "q")

    def with_files(rows: list[_ListedMaterial]) -> list[_ListedMaterial]:
        files = RecordLookup(sight.records.filter(number__in=[row.record.origin.number for row in rows]))
        return [replace(row, attachment=files.attachment(row.record.origin.number)) for row in rows]

    mixes = (_in_order(book.of(Mix, key)) for key in sorted(book.names(Mix)) if name_key(wanted) in key)
    in_force = [
        next((one for one in dated if (one.day or sight.last) <= sight.last), dated[0]) for dated in mixes
    ]
    context = {
        "table": MaterialTable(
            request, [_ListedMaterial(book, key) for key in sorted(book.names(Material))], with_files
        ),
        "mixes": MixTable(request, in_force, prefix="mixes-"),
    }
    return render_lists(request, "reports/pages/materials.html", context)


@reading_page
def show(request: HttpRequest, sight: Scope) -> HttpResponseBase:
    if not (name := asked_text(request, "name")):
        return redirect("materials", sight.plant.pk)
    book, mixes = sight.book(Material, about=name), sight.book(Mix)
    containers = ContainerTable(
        request, sight.book(Container, about=name).every(Container), prefix="containers-"
    )
    if recipes := _in_order(mixes.of(Mix, name)):
        listed = [
            (one, RecipeTable(request, list(one.recipe.shares.items()), prefix=f"recipe{at}-"))
            for at, one in enumerate(recipes, 1)
        ]
        about = {"name": recipes[0].mix, "recipes": listed, "containers": containers}
        return render_lists(request, "reports/pages/mix.html", about)
    if not book.of(Material, name):
        raise NotAnswered(
            "No such material", f'There is none named "{name}" here. Choose one under Materials.'
        )
    containing = [mix for mix in mixes.every(Mix) if name_key(name) in map(name_key, mix.recipe.shares)]
    context = {
        "listed": _ListedMaterial(book, name),
        "also_cleanup": book.material(name).also_cleanup,
        "ingredient_lists": ingredient_lists(request, sight, name),
        "needs": _needs(sight, book, name),
        "versions": _versions(sight, book, name),
        "mixes": MixTable(request, containing, prefix="mixes-"),
        "containers": containers,
        "uses": _uses(request, sight, name),
    }
    return render_lists(request, "reports/pages/material.html", context)


def _needs(sight: Scope, book: Book, name: str) -> dict[str, Any]:
    """What the material still lacks: its figures, a manager's approval, or something from its supplier."""
    placeholder, texts = placeholder_of(book, name), _ListedMaterial(book, name).record.texts()
    number = placeholder.origin.number if placeholder else 0
    is_lacking = any(missing_figures(texts, sight.book(LineSettings)))
    return {
        "placeholder": placeholder,
        "photo": sight.records.filter(number=number).values_list("attachment", flat=True).first(),
        "proposals": awaiting_approval(sight.book(ProposedMaterial, ProposedIngredients, about=name)),
        "request_url": request_url(sight.plant.pk, texts) if is_lacking else "",
    }


def _in_order(mixes: Sequence[Mix]) -> list[Mix]:
    return sorted(mixes, key=lambda mix: mix.effective or date.min, reverse=True)


def _versions(sight: Scope, book: Book, name: str) -> list[_ShownVersion]:
    """Return the material's data sheets and results: the one that applies now, then the newest."""
    records, versions = book.of(Material, name), book.material(name)
    lookup = RecordLookup(sight.records.filter(number__in=[one.origin.number for one in records]))
    newest = sorted(records, key=lambda one: (one.effective or date.min, one.origin.number), reverse=True)
    found = [
        _ShownVersion(
            one,
            *_role(one, versions, book.today),
            _stated(one),
            derived(one),
            lookup.attachment(one.origin.number),
        )
        for one in newest
        if not one.awaiting_data
    ]
    return sorted(found, key=lambda version: version.mark != _GOVERNS)


def _stated(material: Material) -> list[tuple[str, str]]:
    columns, texts = columns_of(Material), material.texts()
    return [
        (columns[name].label, text)
        for name, text in texts.items()
        if getattr(material, name) and name not in _IN_THE_HEADING
    ]


def _role(material: Material, versions: Versions, today: date) -> tuple[Mark, str]:
    """Return a mark and a sentence that say when this record applies: today, earlier, later or never."""
    if sample_is_too_small(material):
        return Mark(
            "undetermined", "circle-x", "Sample too small"
        ), "A sample under one litre is not used for any day."
    now, then = (versions.governing(day, material.batch) for day in (today, material.effective or date.min))
    if now and now.record == material.origin.number:
        if material.batch:
            return Mark("open", "tag", "In use for its batch"), "It applies to usage that names this batch."
        return _GOVERNS, "It applies to usage that names no batch with figures of its own."
    if then and then.record == material.origin.number:
        if material.effective and material.effective > today:
            return Mark("open", "calendar", "Not yet in force"), ""
        return Mark("idle", "history", "Earlier"), "It still applies to the days on which it was in force."
    if material.is_method24:
        return Mark("idle", "minus", "Not used"), "Of several results, the one with the most VOC is used."
    return Mark("idle", "minus", "Replaced"), "A Method 24 result is used in its place, by 2.127.5(a)(1)."


def _uses(request: HttpRequest, sight: Scope, name: str) -> MaterialUseTable:
    def with_lines(some: list[StoredRecord]) -> list[dict[str, Any]]:
        lines = sight.live(LineSettings).filter(subject__in={stored.subject for stored in some})
        keys = set(lines.values_list("subject", flat=True))
        return [{"use": typed(stored), "is_of_a_line": stored.subject in keys} for stored in some]

    rows = sight.live(Usage).filter(topic=name_key(name), day__range=(sight.first, sight.last))
    return MaterialUseTable(request, rows.order_by("-day", "-pk"), with_lines)
