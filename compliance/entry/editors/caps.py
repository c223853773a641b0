"""A cap, entered as the permit words it and read back as a sentence."""

from typing import Any, NamedTuple

from django import forms
from msgspec.structs import replace

from coatings.core.chemicals import latest_edition
from coatings.core.names import name_key
from coatings.core.problems import Problem, Refused
from coatings.core.record import last_begun
from coatings.records.caps import MEASURES, TONS, Cap
from compliance.entry.editors.generic import RecordEditor
from compliance.entry.record_forms import FieldGroup, Texts
from compliance.entry.widgets import name_boxes
from compliance.repository import typed
from compliance.services.changes import Change


class StartingPoint(NamedTuple):
    label: str
    texts: Texts


STARTING_POINTS = {
    "each-hap": StartingPoint(
        "10 tons of any single HAP", {"name": "Single HAP", "measure": "each_hap", "cap": "10"}
    ),
    "all-hap": StartingPoint("25 tons of all HAP", {"name": "All HAP", "measure": "hap", "cap": "25"}),
    "voc-100": StartingPoint("100 tons of VOC", {"name": "VOC", "cap": "100"}),
    "voc-25": StartingPoint("25 tons of VOC", {"name": "VOC", "cap": "25"}),
    "gallons": StartingPoint(
        "Gallons a month",
        {
            "name": "Gallons a month",
            "measure": "material",
            "counted": "used",
            "period": "month",
            "cap_unit": "gal",
        },
    ),
    "pounds": StartingPoint("Pounds of VOC a day", {"name": "VOC a day", "period": "day", "cap_unit": "lb"}),
}
_SECTIONS = (
    FieldGroup("What the permit says", ("cap", "cap_unit", "measure", "counted", "period", "line")),
    FieldGroup("What you call it", ("name", "permit_condition", "effective")),
    FieldGroup("Several lines, or only some materials", ("lines", "materials"), is_folded=True),
    FieldGroup("The warning, and withdrawing it", (), is_folded=True),
)


class CapEditor(RecordEditor):
    template = "compliance/entry/cap_form.html"
    live_template = "compliance/entry/live/cap.html"
    field_groups = _SECTIONS
    after_adding = "totals"
    starting_points = STARTING_POINTS

    def initial(self) -> Texts:
        texts = dict(super().initial())
        if texts.get("cap_tons"):
            texts |= {"cap": texts["cap_tons"], "cap_unit": TONS}
        return texts

    def obvious(self) -> dict[str, str]:
        start = STARTING_POINTS.get(self.request.GET.get("start", ""))
        return {"cap_unit": TONS, **(start.texts if start else {})}

    def fixed(self) -> Texts:
        return {"cap_tons": ""}

    @property
    def latest(self) -> Cap | None:
        if self.stored or not self.given.keys() & {"name", "line"}:
            return None
        return self._latest_with_key(
            (name_key(self.given.get("name", "")), name_key(self.given.get("line", "")))
        )

    def set_up(self) -> None:
        main, fields = self.main, self.main.fields
        self.signing.fields["attachment"].label = "The permit's page"
        haps = sorted({one.pollutant for one in latest_edition().names.values() if one.pollutant})
        fields["measure"].widget = forms.Select(
            choices=[*MEASURES.items(), ("One HAP", [(hap, hap) for hap in haps])]
        )
        fields["lines"].widget = name_boxes(self.known["line"], main.text("lines"))
        fields["materials"].widget = name_boxes(self.known["material"], main.text("materials"))
        main.relabel("cap", "No more than")
        main.relabel("cap_unit", "Unit", "A ton is 2,000 lb.")
        main.relabel("measure", "Of")
        main.relabel("counted", "Emitted or used")
        main.relabel("period", "In")
        main.relabel("lines", "Several lines together", "Leave “For” at the whole plant.")
        main.relabel("materials", "Only these materials", "Only for a cap on what is used.")
        main.relabel("name", "Name", "It tells this cap from the others.")
        if self.latest:
            main.attribute("name", "readonly")
        else:
            main.relabel("line", "For")
            main.offer(
                "line", [("", "The whole plant"), *((one, one) for one in self.known["line"].values())]
            )

    def build(self) -> Change:
        cap = self._cap()
        old = typed(self.stored) if self.stored else None
        if isinstance(old, Cap) and old.cap_tons and not old.cap and cap.unit == TONS:
            cap = replace(cap, cap_tons=cap.cap, cap=None, cap_unit=old.cap_unit)
        if isinstance(old, Cap) and old.texts() == cap.texts():
            cap = old
        return Change(correct={self.stored.number: cap}) if self.stored else Change(add=[cap])

    def check_unchanged(self) -> None:
        """Refuse a different cap under a name that is in use.

        It would replace the first, which would then be watched no more.
        """
        cap = self._cap()
        other = self._latest_with_key(cap.key)
        is_own = self.latest or (self.stored and cap.key == getattr(typed(self.stored), "key", None))
        if other and not is_own and _sort_of(other) != _sort_of(cap):
            message = f"Another cap has this name: “{other.sentence()}” Give this one a name of its own."
            raise Refused([Problem(message, self.origin_of(self.main), "name")])

    def live(self) -> dict[str, Any]:
        if not self.main.text("cap"):
            return {}
        try:
            cap = self._cap()
        except Refused as refusal:
            return {"lacks": [self.main.in_labels(problem.message) for problem in refusal.problems]}
        other = None if self.stored else self._latest_with_key(cap.key)
        is_taken = bool(other and not self.latest and _sort_of(other) != _sort_of(cap))
        return {"cap": cap, "replaced": other, "is_name_taken": is_taken}

    @property
    def title(self) -> str:
        if self.latest:
            return f"Change the cap {self.latest.name} from a date"
        return "Correct a cap" if self.stored else "New cap"

    def _cap(self) -> Cap:
        (cap,) = self.read([self.main])
        assert isinstance(cap, Cap)
        return cap

    def _latest_with_key(self, key: tuple[str, str]) -> Cap | None:
        return last_begun(cap for cap in self.store.standing.every(Cap) if cap.key == key)


def _sort_of(cap: Cap) -> tuple[object, ...]:
    return cap.measure, cap.is_on_use, cap.period, cap.is_ratio, cap.lines, cap.materials
