"""The Material form's questions for a sheet that does not say enough, and what each answer gives."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from django import forms
from django.http import QueryDict

from coatings.core.columns import Column
from coatings.core.figures import Range
from coatings.core.problems import Refused
from coatings.core.record_parser import parse_record
from coatings.core.typed_numbers import plain_number
from coatings.records.materials import Material
from compliance.entry.record_forms import Texts
from compliance.rules.composition import Composition
from compliance.rules.derivation import derive

WATER_COLUMNS = ("water_wt_pct", "water_vol_pct")
UNCLEAR_UNITS = {"lb_gal": "lb/gal", "g_l": "g/L", "pct": "%"}
_FIGURE = Column("VOC", type=Range)
_WATER = {
    "none": "Yes: it has no water",
    "stated": "No, and the sheet gives the water, or both actual and less-water VOC",
    "unknown": "It has water or may have, and the sheet does not say how much",
}
_BASES = {"packaged": "As packaged", "less_water": "Less water"}
_WATER_IN_BRIEF = {"none": "no water", "unknown": "water not known"}
_VOC_COLUMNS = {
    ("packaged", "lb_gal"): "voc_lb_gal",
    ("packaged", "g_l"): "voc_g_l",
    ("packaged", "pct"): "voc_wt_pct",
    ("less_water", "lb_gal"): "voc_less_water_lb_gal",
    ("less_water", "g_l"): "voc_less_water_g_l",
}


class AnswerOutcome(NamedTuple):
    """The composition that one set of answers gives."""

    answers: str
    composition: Composition
    is_chosen: bool


class SheetQuestions(forms.Form):
    """The questions about water and the VOC's basis, for a data sheet that leaves them unclear.

    The answers fill in a material's columns. They are not stored themselves.
    """

    water = forms.Field(
        label="Is it solvent-based, with no water?",
        help_text="If you are not sure, choose the last: a day is then judged for every possible amount.",
        widget=forms.RadioSelect(choices=_WATER.items()),
        required=False,
    )
    voc_unclear = forms.Field(
        label="The VOC figure", widget=forms.TextInput({"autocomplete": "off"}), required=False
    )
    voc_unclear_unit = forms.Field(
        label="Its unit", widget=forms.Select(choices=UNCLEAR_UNITS.items()), required=False
    )
    voc_basis = forms.Field(
        label="Is this figure less water, or as packaged?",
        help_text='"Regulatory" or "coating" VOC is less water. "Actual" or "material" VOC is as packaged.',
        widget=forms.RadioSelect(choices=_BASES.items()),
        required=False,
    )

    def __init__(self, data: QueryDict | None, given: Texts) -> None:
        """Start with the answers that the material's figures already imply.

        `given` are the form's first texts by column, which may have a `voc_unclear_` figure.
        """
        initial = {"voc_unclear_unit": "lb_gal"}
        if given.get("water_unknown") == "yes":
            initial["water"] = "unknown"
        elif any(map(given.get, WATER_COLUMNS)):
            initial["water"] = "stated"
        for unit in reversed(UNCLEAR_UNITS):
            if figure := given.get(f"voc_unclear_{unit}"):
                initial |= {"voc_unclear": figure, "voc_unclear_unit": unit}
        super().__init__(data, initial=initial)

    def answer(self, name: str) -> str:
        text = str(self[name].value() or "").strip()
        if name != "voc_unclear":
            return text
        return plain_number(_FIGURE, text, is_percentage=self.answer("voc_unclear_unit").endswith("pct"))

    def filled_in(self, texts: Texts) -> dict[str, str]:
        """Return the values of the material's columns that the answers give."""
        return self._columns(texts, self.answer("water"), self.answer("voc_basis"))

    def faults(self, texts: Texts) -> Iterator[tuple[str, str]]:
        """Yield (field, message) for each answer that is missing or does not fit the figures typed."""
        has_water = any(texts[name] for name in WATER_COLUMNS)
        if self.answer("water") == "unknown" and has_water:
            yield "water", "A figure for water is typed below. Remove it, or change this answer."
        if self.answer("water") == "none" and any(texts[name].strip("0.% ") for name in WATER_COLUMNS):
            yield "water", "The figure below says that it has water. Remove it, or change this answer."
        if not self.answer("voc_unclear"):
            return
        column = self._voc_column(self.answer("voc_basis"))
        if self.answer("voc_basis") not in _BASES:
            yield "voc_basis", "Choose one. If the sheet does not say, ask the supplier."
        elif not column:
            yield "voc_basis", "A percentage less water cannot be used. Ask the supplier for lb/gal or g/L."
        elif texts[column] not in ("", self.answer("voc_unclear")):
            yield "voc_unclear", "Another figure of this sort is typed above. Remove one of the two."

    def outcomes(self, texts: Texts) -> list[AnswerOutcome]:
        """Return the composition that each possible answer gives, or [] if there is nothing to ask."""
        has_water = any(texts[name] for name in WATER_COLUMNS) or texts["kind"] != "coating"
        waters = [""] if has_water else list(_WATER_IN_BRIEF)
        bases = list(_BASES) if self.answer("voc_unclear") else [""]
        if _composition({**texts, "water_unknown": ""}) and bases == [""]:
            return []
        found = []
        for basis, water in product(bases, waters):
            if basis and not self._voc_column(basis):
                continue
            if composition := _composition({**texts, **self._columns(texts, water, basis)}):
                words = ", ".join(filter(None, (_BASES.get(basis), _WATER_IN_BRIEF.get(water))))
                is_chosen = basis in ("", self.answer("voc_basis")) and water in ("", self.answer("water"))
                found.append(AnswerOutcome(words.capitalize(), composition, is_chosen))
        return found

    def _columns(self, texts: Texts, water: str, basis: str) -> dict[str, str]:
        columns = {"water_unknown": ""}
        if texts["kind"] == "coating" and not any(texts[name] for name in WATER_COLUMNS):
            columns |= {"none": {"water_wt_pct": "0"}, "unknown": {"water_unknown": "yes"}}.get(water, {})
        if self.answer("voc_unclear") and (column := self._voc_column(basis)):
            columns[column] = self.answer("voc_unclear")
        return columns

    def _voc_column(self, basis: str) -> str:
        return _VOC_COLUMNS.get((basis, self.answer("voc_unclear_unit")), "")


def _composition(texts: Texts) -> Composition | None:
    try:
        return derive(parse_record(Material, texts)).composition
    except Refused:
        return None
