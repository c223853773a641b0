"""A material as its data sheet states it, or as a laboratory reports it."""

from collections.abc import Sequence
from typing import Any

from coatings.core.parsing import parse_record
from coatings.core.problems import Refused
from coatings.records.materials import Material
from compliance.entry.editors.generic import RecordEditor
from compliance.entry.record_forms import FieldGroup, Texts
from compliance.repository import typed
from compliance.rules import composition
from compliance.rules.material_versions import sample_is_too_small
from compliance.services.commit import Receipt
from compliance.web.links import material_url

_DENSITY = ("density_lb_gal", "density_kg_l", "specific_gravity")
_VOC = ("voc_wt_pct", "voc_lb_gal", "voc_g_l", "voc_less_water_lb_gal", "voc_less_water_g_l")
_SHEET = (
    FieldGroup("Product", ("material", "kind", "manufacturer", "product_code", "also_cleanup")),
    FieldGroup(
        "Density", _DENSITY, "Type only what the sheet states, as it states it: 9.1, 10-20, <50, 68 ± 2."
    ),
    FieldGroup(
        "VOC", _VOC, "One form is enough. A thinner with none is all VOC: type 0 for water or acetone."
    ),
    FieldGroup(
        "Water",
        ("water_wt_pct", "water_vol_pct"),
        "0 if there is none. It can be left blank if both actual and less-water VOC are given.",
    ),
    FieldGroup(
        "Volatiles and solids", ("volatile_wt_pct", "solids_wt_pct", "solids_vol_pct"), is_folded=True
    ),
    FieldGroup(
        "Exempt solvents, such as acetone",
        ("exempt_wt_pct", "exempt_vol_pct", "exempt_density_lb_gal"),
        is_folded=True,
    ),
    FieldGroup("When it holds", ()),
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
        return {"source": "method24" if self.is_method24 else "formulation"}

    def initial(self) -> Texts:
        """A new sheet starts with no figures, so that none is carried over unread."""
        if not (versions := self.versions(self.given.get("material", ""))):
            return super().initial()
        texts = {name: versions[-1].texts()[name] for name in ("kind", "manufacturer", "product_code")}
        return texts | {"effective": "" if self.is_method24 else str(self.store.today)} | self.given

    def set_up(self) -> None:
        label = "The laboratory's report" if self.is_method24 else "The data sheet"
        self.signing.fields["attachment"].label = label
        if self.is_method24 or not self.access.can_manage:
            self.main.hide("also_cleanup")
        if self.is_method24:
            self.main.relabel("effective", "Date sampled")
            self.main.relabel("batch", "Batch", "With a batch, the result governs that batch alone.")
            self.main.attribute("material", "list", "known-materials")
            if versions := self.versions(self.main.text("material")):
                self.main.fixed["kind"] = versions[0].kind
                self.main.hide("kind")
        elif not self.main.text("sample_l"):
            self.main.hide("sample_l")

    def sections(self) -> Sequence[FieldGroup]:
        return _LABORATORY if self.is_method24 else _SHEET

    def live(self) -> dict[str, Any]:
        """The figures alone decide the composition, so it is shown before the name and date are typed."""
        texts = self.main.texts() | {"material": "-", "batch": "-", "effective": "", "also_cleanup": ""}
        if not any(texts[name] for name in Material.ONE_OF):
            return {}
        try:
            material = parse_record(Material, texts)
            derivation = composition.derive(material)
        except Refused as refusal:
            return {"lacks": [self.main.in_labels(problem.message) for problem in refusal.problems]}
        return {
            "derived": derivation.composition,
            "steps": derivation.steps,
            "is_coating": material.kind == "coating",
            "less_water": derivation.composition.voc_less_water_lb_gal(),
            "less_exempt": derivation.composition.voc_less_water_lb_gal(exempt_as_water=True),
            "notes": self._notes(material, derivation),
        }

    def _notes(self, material: Material, derivation: composition.Derivation) -> list[str]:
        notes = [problem.message for problem in composition.disagreements(material, derivation)]
        notes += composition.range_notes(material, derivation)
        if sample_is_too_small(material):
            notes.append("A sample of under one litre is kept, and governs nothing.")
        return [self.main.in_labels(note) for note in notes]

    @property
    def title(self) -> str:
        what = "Method 24 result" if self.is_method24 else "data sheet"
        if self.stored:
            return f"Correct the {what} of {typed(self.stored).subject}"
        if versions := self.versions(self.given.get("material", "")):
            return f"New {what} for {versions[0].material}"
        return f"New {what}" if self.is_method24 else "New material"

    def leads_to(self, receipt: Receipt) -> str:
        return material_url(self.access.plant_id, self.main.text("material"))
