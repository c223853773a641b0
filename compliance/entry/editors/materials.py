"""The form for a material's figures, from a data sheet or a laboratory's report."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from coatings.core.problems import Problem, Refused
from coatings.core.record import Record
from coatings.core.record_parser import parse_record
from coatings.records.materials import Material
from compliance.entry.editors.generic import RecordEditor
from compliance.entry.editors.sheet_questions import UNCLEAR_UNITS, WATER_COLUMNS, SheetQuestions
from compliance.entry.record_forms import FieldGroup, RecordForm, Texts
from compliance.entry.supplier_request import missing_figures, request_url
from compliance.repository import Store, typed
from compliance.rules.derivation import WATER_LACKING, Derivation, derive, disagreements, range_notes
from compliance.rules.material_versions import sample_is_too_small
from compliance.services.changes import Change
from compliance.services.commit import Receipt
from compliance.services.material_approval import entering, placeholder_file, placeholder_of
from compliance.services.proposals import is_approval_required
from compliance.validation import zero_water
from compliance.web.links import material_url

_DENSITY = ("density_lb_gal", "density_kg_l", "specific_gravity")
_VOC = ("voc_wt_pct", "voc_lb_gal", "voc_g_l", "voc_less_water_lb_gal", "voc_less_water_g_l")
_WATER_LACKING = (
    "The figures do not tell the water, and a wrong 0 could pass a day that fails. Choose the first or the"
    " last answer, or type the water below."
)
_WATER_UNANSWERED = "The water in this coating is not stated. Answer the question on water."
_SHEET = (
    FieldGroup("Product", ("material", "kind", "manufacturer", "product_code", "also_cleanup")),
    FieldGroup(
        "Density", _DENSITY, "Type only what the sheet states, as it states it: 9.1, 10-20, <50, 68 ± 2."
    ),
    FieldGroup(
        "VOC",
        _VOC,
        "One of these figures is enough. A thinner with none is all VOC: type 0 for water or acetone.",
    ),
    FieldGroup("Water", WATER_COLUMNS),
    FieldGroup(
        "Volatiles and solids", ("volatile_wt_pct", "solids_wt_pct", "solids_vol_pct"), is_folded=True
    ),
    FieldGroup(
        "Exempt solvents, such as acetone",
        ("exempt_wt_pct", "exempt_vol_pct", "exempt_density_lb_gal"),
        is_folded=True,
    ),
    FieldGroup("When these figures apply", ()),
)
_LABORATORY = (
    FieldGroup(
        "Sample",
        ("material", "effective", "batch", "sample_l"),
        "A sample that was already thinned is a material of its own, or its thinner would count twice.",
    ),
    FieldGroup(
        "Results",
        (*_DENSITY[:2], "volatile_wt_pct", "water_wt_pct", "exempt_wt_pct", "exempt_density_lb_gal"),
        "Give the density in either unit. Water is 0 if none was found.",
    ),
    FieldGroup("Other figures in the report", (), is_folded=True),
)


class MaterialEditor(RecordEditor):
    template = "compliance/entry/material_form.html"
    live_template = "compliance/entry/live/composition.html"

    @property
    def is_method24(self) -> bool:
        source = typed(self.stored).texts()["source"] if self.stored else self.given.get("source")
        return source == "method24"

    def versions(self, name: str) -> Sequence[Material]:
        return () if self.stored else self.store.standing.of(Material, name)

    def fixed(self) -> Texts:
        source = "method24" if self.is_method24 else "formulation"
        return {"source": source, "water_unknown": "", "awaiting_data": ""}

    @cached_property
    def placeholder(self) -> Material | None:
        """The record of a material that is awaiting data, whose place these figures will take."""
        return placeholder_of(self.store.standing, self.given.get("material", ""))

    @property
    def placeholder_file(self) -> str:
        return placeholder_file(self.store, self.given.get("material", ""))

    @cached_property
    def questions(self) -> SheetQuestions:
        asked = {name: text for name, text in self.request.GET.dict().items() if "voc_unclear_" in name}
        return SheetQuestions(self.data, {**asked, **self.initial()})

    @property
    def needs_approval(self) -> bool:
        return not self.access.can_manage and is_approval_required(self.store.standing)

    @property
    def is_refused(self) -> bool:
        return super().is_refused or bool(self.questions.errors)

    def read(self, parts: Iterable[RecordForm]) -> list[Record]:
        faults = list(self.questions.faults(self._typed))
        for name, message in faults:
            self.questions.add_error(name, message)
        if faults:
            raise Refused([])
        return super().read(parts)

    def refuse(self, problems: Iterable[Problem]) -> None:
        """Show the problems, putting a missing water figure at the form's own question about water."""
        others = []
        for problem in problems:
            if problem.message == WATER_LACKING and not self.is_method24:
                self.questions.add_error("water", _WATER_LACKING)
            else:
                others.append(problem)
        super().refuse(others)

    def submit(self) -> Receipt | None:
        receipt = super().submit()
        if self.effects:
            self.effects.warnings = [
                Problem(self.main.in_labels(one.message), one.origin, one.column)
                for one in self.effects.warnings
            ]
        return receipt

    def build(self) -> Change:
        change = super().build()
        as_seen = Store(self.access.plant, self.seen).standing  # So that a form sent twice asks for the same.
        return entering(as_seen, change.add[0]) if change.add else change

    def initial(self) -> Texts:
        """Return the form's starting texts.

        A new sheet starts with no figures, so that none is carried over unread.
        """
        if not (versions := self.versions(self.given.get("material", ""))):
            return super().initial()
        texts = {name: versions[-1].texts()[name] for name in ("kind", "manufacturer", "product_code")}
        is_first = self.is_method24 or self.placeholder
        return texts | {"effective": "" if is_first else str(self.store.today)} | self.given

    def set_up(self) -> None:
        self._typed = self.main.texts()
        self.main.fixed |= self.questions.filled_in(self._typed)
        label = "The laboratory's report" if self.is_method24 else "The data sheet"
        self.signing.fields["attachment"].label = label
        if self.is_method24 or not self.access.can_manage:
            self.main.hide("also_cleanup")
        if self.is_method24:
            self.main.relabel("effective", "Date sampled")
            self.main.relabel("batch", "Batch", "With a batch, the result applies to that batch only.")
            self.main.attribute("material", "list", "known-materials")
            if versions := self.versions(self.main.text("material")):
                self.main.fixed["kind"] = versions[0].kind
                self.main.hide("kind")
        elif not self.main.text("sample_l"):
            self.main.hide("sample_l")

    def sections(self) -> Sequence[FieldGroup]:
        return _LABORATORY if self.is_method24 else _SHEET

    def live(self) -> dict[str, Any]:
        """Return the context for the composition that is shown as one types.

        The figures alone decide the composition, so it is shown before the name and date are typed.
        """
        unnamed = {"material": "-", "batch": "-", "effective": "", "also_cleanup": ""}
        texts = self.main.texts() | unnamed
        if not (any(texts[name] for name in Material.ONE_OF) or self.questions.answer("voc_unclear")):
            return {}
        if self.is_method24:
            return self._derived(texts)
        faults = [
            f"{self.questions[name].label} {message}" if name == "voc_basis" else message
            for name, message in self.questions.faults(self._typed)
        ]
        asked = {
            "outcomes": self.questions.outcomes(self._typed | unnamed),
            "request_url": self._request_url(),
        }
        return asked | ({"lacks": faults} if faults else self._derived(texts))

    def _request_url(self) -> str:
        """Return the address of the request to the supplier, or "" if no figure is lacking."""
        texts, answer = self.main.texts(), self.questions.answer
        if answer("voc_unclear") and not answer("voc_basis"):
            texts["voc_unclear"] = (
                f"{answer('voc_unclear')} {UNCLEAR_UNITS.get(answer('voc_unclear_unit'), '')}"
            )
        return (
            request_url(self.access.plant_id, texts)
            if any(missing_figures(texts, self.store.standing))
            else ""
        )

    def _derived(self, texts: Texts) -> dict[str, Any]:
        try:
            material = parse_record(Material, texts)
            derivation = derive(material)
        except Refused as refusal:
            own = {} if self.is_method24 else {WATER_LACKING: _WATER_UNANSWERED}
            return {
                "lacks": [
                    own.get(one.message) or self.main.in_labels(one.message) for one in refusal.problems
                ]
            }
        return {
            "derived": derivation.composition,
            "steps": derivation.steps,
            "most_water": derivation.steps.get("most water"),
            "is_coating": material.kind == "coating",
            "less_water": derivation.composition.voc_less_water_lb_gal(),
            "less_exempt": derivation.composition.voc_less_water_lb_gal(exempt_as_water=True),
            "notes": self._notes(material, derivation),
        }

    def _notes(self, material: Material, derivation: Derivation) -> list[str]:
        doubts = (zero_water.doubt(material, derivation), *disagreements(material, derivation))
        notes = [problem.message for problem in doubts if problem]
        notes += range_notes(material, derivation)
        if sample_is_too_small(material):
            notes.append("A sample of under one litre is kept, but not used for any day.")
        return [self.main.in_labels(note) for note in notes]

    @property
    def title(self) -> str:
        what = "Method 24 result" if self.is_method24 else "data sheet"
        if self.stored:
            return f"Correct the {what} of {typed(self.stored).subject}"
        if self.placeholder and not self.is_method24:
            return f"The figures of {self.placeholder.material}"
        if versions := self.versions(self.given.get("material", "")):
            return f"New {what} for {versions[0].material}"
        return f"New {what}" if self.is_method24 else "New material"

    def leads_to(self, receipt: Receipt) -> str:
        return material_url(self.access.plant_id, self.main.text("material"))
