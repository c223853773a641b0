"""The material's form, filled in from dropped sheets. Nothing is stored until a person sends it."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html

from coatings.core.problems import Problem, Refused
from coatings.core.record import columns_of, last_begun
from coatings.core.record_parser import parse_record
from coatings.records.ingredients import Ingredient
from coatings.records.materials import Material
from compliance.entry.editors.ingredient_rows import IngredientRows
from compliance.entry.editors.materials import MaterialEditor
from compliance.entry.record_forms import RecordForm, Texts
from compliance.entry.supplier_request import request_url
from compliance.repository import Store
from compliance.rules.ingredients import lists_of
from compliance.services.changes import Change, plan_change
from compliance.services.commit import Conflict, Receipt
from compliance.services.effects import effects_of
from compliance.sheets.checks import checks
from compliance.sheets.forms import ReadingQuestions
from compliance.sheets.marks import PageMark
from compliance.sheets.models import sheets_of, waiting_sheets
from compliance.sheets.product_match import known_material
from compliance.sheets.proposals import UNCLEAR, Proposal
from vocledger.accounts.models import Membership
from vocledger.ledger.chain import File

_OF_THE_PRODUCT = ("material", "kind", "manufacturer", "product_code")
_NOT_COMPARED = ("material", "effective", "also_cleanup")
Difference = tuple[str, str | None, str]


class ProposalEditor(MaterialEditor):
    template = "compliance/sheets/proposal.html"
    live_template = "compliance/sheets/live.html"

    def __init__(self, request: HttpRequest, access: Membership, proposal: Proposal) -> None:
        self.proposal = proposal
        self.confirmed_sheets = list(sheets_of(access.plant).exclude(material=""))
        super().__init__(request, access, Material)

    @property
    def is_method24(self) -> bool:
        return False

    @cached_property
    def known_name(self) -> str:
        """The plant's material that the sheets are for, or "". The address overrules what is recognised."""
        if "material" not in self.request.GET:
            return known_material(self.proposal.sheets, self.store, self.confirmed_sheets)
        return next((one.material for one in self.versions(self.request.GET["material"])), "")

    def initial(self) -> Texts:
        self.given = {"material": self.known_name} if self.known_name else {}
        read = {name: text for name, text in self.proposal.texts().items() if text}
        known = {name: text for name, text in super().initial().items() if text and self.known_name}
        return read | known

    def set_up(self) -> None:
        super().set_up()
        self.reading = ReadingQuestions(self.data, self.proposal)
        self.ingredients = IngredientRows(self.known, self.data, self.proposal.ingredient_texts())
        for column, mark in self.proposal.places.items():
            form, name = (
                (self.questions, "voc_unclear") if column.startswith(UNCLEAR) else (self.main, column)
            )
            form[name].help_text = _link_to(mark)
            form.fields[name].widget.attrs["data-mark"] = mark.anchor
        for row, mark in zip(self.ingredients.rows, self.proposal.rows, strict=False):
            for name in ("ingredient", "cas", "wt_pct"):
                row.attribute(name, "data-mark", mark.anchor)
        if self.previous:
            dated = f" The sheet is dated {self.proposal.revised}." if self.proposal.revised else ""
            self.main.relabel("effective", "In force from", f"The first day this version was used.{dated}")

    def parts(self) -> Sequence[RecordForm]:
        rows = self.ingredients.forms_for(self.main.text("material"), self.main.text("effective"))
        return [self.main, *rows]

    @property
    def is_refused(self) -> bool:
        return super().is_refused or bool(self.reading.errors)

    @property
    def is_saving_name_only(self) -> bool:
        """Whether the material is to be added as awaiting data, while its sheet goes on waiting."""
        return bool(self.sent("awaiting") or (self.sent("confirmed") and self.sent("awaiting_shown")))

    def _name_only(self) -> Change:
        texts = {name: self.main.text(name) for name in _OF_THE_PRODUCT} | {"awaiting_data": "yes"}
        origin = self.origin_of(self.main)
        if Store(self.access.plant, self.seen).standing.of(Material, texts["material"]):
            message = "The plant has a material of this name. Choose it under “This sheet is for”."
            raise Refused([Problem(message, origin, "material")])
        if any(text for name, text in self.main.texts().items() if name.startswith("voc_")):
            raise Refused("A VOC figure is typed below. Press Confirm to save it, or remove it first.")
        return Change(add=[parse_record(Material, texts, origin)])

    def build(self) -> Change:
        """Return the change, or raise the faults of the figures, ingredients and questions together."""
        if self.is_saving_name_only:
            return self._name_only()
        problems: list[Problem] = []
        with_list = self.parts()[1:] if self.reading.stores_list else []
        try:
            rows = self.read(with_list) if with_list else []
        except Refused as refusal:
            rows = []
            problems += (one for one in refusal.problems if one.column not in ("material", "effective"))
        try:
            change = super().build()
        except Refused as refusal:
            raise Refused([*refusal.problems, *problems]) from None
        if with_list and not (rows or problems):
            self.reading.add_error("ingredient_list", "The list is empty. Fill it in, or leave it out.")
        if problems or self.reading.errors:
            raise Refused(problems)
        return replace(change, add=[*change.add, *rows], other_attachments=self._other_file())

    def _other_file(self) -> dict[Any, File]:
        other = [sheet for sheet in self.proposal.sheets if sheet is not self.proposal.main_sheet]
        return {Ingredient: other[0].file()} if other else {}

    def _take_file(self) -> File | None:
        return self.proposal.main_sheet.file()

    def _was_confirmed(self) -> bool:
        numbers = [sheet.pk for sheet in self.proposal.sheets]
        return waiting_sheets(self.access.plant).filter(pk__in=numbers).count() < len(numbers)

    def check_unchanged(self) -> None:
        if self._was_confirmed():
            raise Conflict(
                "Somebody has confirmed or discarded this sheet since you opened it. Nothing of yours was"
                " stored. Look at the material's page, and correct it there if need be."
            )
        listed = self.store.standing.of(Ingredient, self.main.text("material"))
        dates = {one.texts()["effective"] for one in listed}
        stores_list = self.reading.stores_list and not self.is_saving_name_only
        if stores_list and self.main.text("effective") in dates:  # The two lists would merge.
            message = "It has a list of ingredients from this date. Give another, or leave this list out."
            raise Refused([Problem(message, self.origin_of(self.main), "effective")])

    def submit(self) -> Receipt | None:
        receipt = super().submit()
        if receipt and not self.is_saving_name_only:
            confirmed = waiting_sheets(self.access.plant).filter(pk__in=[s.pk for s in self.proposal.sheets])
            attached = self.proposal.main_sheet.sha256
            confirmed.update(material=self.main.text("material"), attachment=attached, content=b"")
        elif self.sent("more") == "days":
            try:
                self.effects = effects_of(plan_change(self.access.plant, self._change(self._take_file())))
            except Refused as refusal:
                self.refuse(refusal.problems)
        return receipt

    @property
    def saved_message(self) -> str:
        name = self.main.text("material")
        if self.is_saving_name_only:
            return f"{name} is saved as awaiting data, and its use can be logged. Its sheet is kept to check."
        held = " Its figures count once a manager approves them." if self.needs_approval else ""
        return f"{name} is saved, with its data sheet.{held}"

    @property
    def supplier_request_url(self) -> str:
        return request_url(self.access.plant_id, self.main.texts())

    def leads_to(self, receipt: Receipt) -> str:
        if self.is_saving_name_only:
            return self.supplier_request_url
        if waiting_sheets(self.access.plant).exists():
            return reverse("data-sheets", args=[self.access.plant_id])
        return super().leads_to(receipt)

    @property
    def title(self) -> str:
        if self.known_name:
            return super().title
        return f"Check {self.proposal.product or self.proposal.sheets[0].name}"

    @property
    def previous(self) -> Material | None:
        """The latest data sheet of the material that the form names."""
        versions = self.versions(self.main.text("material"))
        return last_begun(one for one in versions if not (one.is_method24 or one.batch or one.awaiting_data))

    def notes(self) -> Iterator[str]:
        yield from self.proposal.notes()
        revised = self.proposal.revised
        earlier = (one.findings.revised for one in self.confirmed_sheets if one.material == self.known_name)
        if revised and (latest := max(filter(None, earlier), default=revised)) > revised:
            yield f"This sheet is dated {revised}, and this material already has a newer one, of {latest}."

    def live(self) -> dict[str, Any]:
        live = super().live()
        rows = [one.record for one in self.ingredients.readings() if one.record]
        with suppress(Refused):
            material = parse_record(Material, self.main.texts() | {"material": "-", "effective": ""})
            live["checks"] = checks(material, live.get("derived"), rows)
        if (previous := self.previous) and "lacks" not in live:  # An open question would show as a blank.
            live["previous"] = previous
            live["differences"] = [*self._figure_differences(previous), *self._list_differences(rows)]
        return live | {"ingredients": self.ingredients}

    def _figure_differences(self, previous: Material) -> Iterator[Difference]:
        old, new = previous.texts(), self.main.texts()
        for name, column in columns_of(Material).items():
            with suppress(ValueError):
                if name in _NOT_COMPARED or column.read(new[name]) == getattr(previous, name):
                    continue
            yield column.label, old[name], new[name]

    def _list_differences(self, rows: Sequence[Ingredient]) -> Iterator[Difference]:
        lists = lists_of(self.store.standing.of(Ingredient, self.main.text("material")))
        if not (rows and lists):
            return
        old, new = ({one.cas or one.label: one for one in some} for some in (lists[-1].rows, rows))
        for key, row in (old | new).items():
            before, after = (some[key].wt_pct if key in some else None for some in (old, new))
            if before != after:
                yield f"{row.label}, %", str(before or "not listed"), str(after or "not listed")


def _link_to(mark: PageMark) -> str:
    words = f"Page {mark.printed.page}: {mark.label.strip(' :')[:60]}"
    return format_html('<a href="#{}" tabindex="-1" data-shows-mark>{}</a>', mark.anchor, words)
