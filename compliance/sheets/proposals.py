"""From what one or two sheets print to the first texts of a material's form."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from coatings.core.chemicals import latest_edition
from coatings.core.record import columns_of
from coatings.records.materials import Material
from compliance.sheets.marks import PageMark, marks_of
from compliance.sheets.models import DroppedSheet

WATER_CAS = "7732-18-5"
UNCLEAR = "voc_unclear_"
_THINNER = re.compile(r"\b(?:thinner|reducer|diluent)\b", re.I)
_VOC_STEMS = ("voc_wt_pct", "voc_lb_gal", "voc_g_l", "voc_less_water")


class Proposal:
    """What the sheets of one product state. `places` has the mark behind each figure, by column."""

    def __init__(self, sheets: Sequence[DroppedSheet]) -> None:
        self.sheets = sorted(sheets, key=lambda sheet: (not sheet.findings.ingredients, sheet.pk))
        # The sheet whose ingredients are proposed.
        self.safety_sheet = self.sheets[0]
        self.rows = [mark for mark in marks_of(self.safety_sheet) if not mark.is_figure]
        self._stated: dict[str, list[PageMark]] = defaultdict(list)
        for mark in (mark for sheet in self.sheets for mark in marks_of(sheet) if mark.is_figure):
            self._stated[mark.key].append(mark)
        self.places = {
            column: max(marks, key=lambda mark: (not _is_mixed(mark), _caution(mark)))
            for column, marks in self._stated.items()
        }
        self.set_aside = self._set_aside_unclear()
        if water := next((row for row in self.rows if row.key == WATER_CAS and row.printed.text), None):
            self.places.setdefault("water_wt_pct", water)

    def _set_aside_unclear(self) -> list[PageMark]:
        """Take out and return the unclear VOC figures that the form will not ask about.

        The form asks about one unclear VOC figure, and only if no sheet has a clear one.
        """
        unclear = [self.places.pop(column) for column in list(self.places) if column.startswith(UNCLEAR)]
        own = [mark for mark in unclear if not _is_mixed(mark)]
        if own and not any(column.startswith(_VOC_STEMS) for column in self.places):
            asked = min(own, key=lambda mark: mark.key.endswith("_pct"))
            self.places[asked.key] = asked
            unclear.remove(asked)
        return unclear

    @property
    def product(self) -> str:
        return self._first("product")

    @property
    def revised(self) -> date | None:
        return max(filter(None, (sheet.findings.revised for sheet in self.sheets)), default=None)

    @property
    def is_list_whole(self) -> bool:
        return self.safety_sheet.findings.ingredients_complete

    @property
    def lacks_voc(self) -> bool:
        """Whether this is a coating for which nothing was read that gives its VOC."""
        has_voc = any(column.startswith(("voc_", "volatile_", "solids_wt")) for column in self.places)
        return not has_voc and self.texts()["kind"] == "coating"

    @property
    def has_scanned_figures(self) -> bool:
        return any(mark.sheet.findings.is_scan for mark in (*self.places.values(), *self.rows))

    @property
    def main_sheet(self) -> DroppedSheet:
        """The sheet to attach to the material's record: the technical one, if it gives any figure."""
        used = {mark.sheet.pk for mark in self.places.values()}
        return next((sheet for sheet in reversed(self.sheets) if sheet.pk in used), self.safety_sheet)

    def texts(self) -> dict[str, str]:
        is_thinner = _THINNER.search(self.product) or latest_edition().by_name(self.product)
        return {
            "material": self.product,
            "kind": "diluent" if is_thinner else "coating",
            "manufacturer": self._first("manufacturer"),
            "product_code": self._first("product_code"),
            **{column: mark.printed.text for column, mark in self.places.items()},
        }

    def ingredient_texts(self) -> list[dict[str, str]]:
        return [
            {"ingredient": row.name, "cas": row.cas or "", "wt_pct": row.text}
            for row in self.safety_sheet.findings.ingredients
        ]

    def notes(self) -> Iterator[str]:
        """What the person should know before they check the form."""
        for sheet in self.sheets:
            whose = f"{sheet.name}: " if len(self.sheets) > 1 else ""
            yield from (whose + note for note in sheet.findings.notes if not self._is_answered(sheet, note))
        for column, marks in self._stated.items():
            if column in self.places and len({(m.printed.low, m.printed.high) for m in marks}) > 1:
                label = "VOC" if column.startswith(UNCLEAR) else columns_of(Material)[column].label
                both = " and ".join(f"{mark.printed.text} ({_place(mark)})" for mark in marks)
                yield (
                    f"{label} is printed as {both}. The form has {self.places[column].printed.text}."
                    " Check which is for this product as supplied, or ask the supplier."
                )
        for mark in self.set_aside:
            why = "it is for the mixed product" if _is_mixed(mark) else "its basis is not stated"
            yield f"“{mark.label}” ({_place(mark)}) is not in the form: {why}."

    def _is_answered(self, sheet: DroppedSheet, note: str) -> bool:
        """Return whether a note only says that a technical sheet lacks the list that its safety sheet has."""
        return sheet is not self.safety_sheet and bool(self.rows) and "of ingredients" in note

    def _first(self, name: str) -> str:
        return next(filter(None, (getattr(sheet.findings, name) for sheet in self.sheets)), "")


def _place(mark: PageMark) -> str:
    return f"{mark.sheet.name}, page {mark.printed.page}"


def _is_mixed(mark: PageMark) -> bool:
    return getattr(mark.printed, "is_for_mixed_product", False)


def _caution(mark: PageMark) -> Decimal:
    """Order two figures of one column so that the greater gives more VOC."""
    if mark.key.startswith(("solids", "exempt")):
        return -(mark.printed.low or Decimal(0))
    return Decimal("Infinity") if mark.printed.high is None else mark.printed.high
