"""A waste shipment, with its manifest and analysis, and the credit that it would earn."""

from typing import Any

from coatings.core.problems import Refused
from coatings.records.totals import Waste
from compliance.entry.editors.generic import RecordEditor
from compliance.entry.record_forms import FieldGroup

_SECTIONS = (
    FieldGroup("The shipment", ("date", "line", "shipped", "unit", "density_lb_gal", "manifest")),
    FieldGroup(
        "What it held",
        (),
        "As the analysis states it. It earns credit only for what is stated here, and only with an approval.",
    ),
)


class WasteEditor(RecordEditor):
    template = "compliance/entry/waste_form.html"
    live_template = "compliance/entry/live/waste.html"
    field_groups = _SECTIONS

    def set_up(self) -> None:
        self.main.relabel("shipped", "Quantity shipped")
        files = self.signing.fields["attachment"]
        files.label = "The manifest and the analysis"
        files.help_text += " Choose both files at once."
        files.widget.attrs["multiple"] = True

    def live(self) -> dict[str, Any]:
        if not (self.main.text("shipped") and self.main.text("unit")):
            return {}
        try:
            (waste,) = self.read([self.main])
        except Refused as refusal:
            return {
                "lacks": [
                    f"{self.main.columns[one.column].label}: {self.main.wording(one.column, one.message)}"
                    for one in refusal.problems
                ]
            }
        assert isinstance(waste, Waste)
        credits = [(name, lb / waste.pounds, lb) for name, lb in waste.credited_lb.items() if lb]
        return {"waste": waste, "credits": credits}
