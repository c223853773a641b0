"""What was read from a data sheet, and where each thing is printed."""

from datetime import date
from decimal import Decimal

import msgspec

from coatings.reading.data_sheets.page_text import Box


class Printed(msgspec.Struct, kw_only=True):
    """A number, range or bound. `low` equals `high` for one number, and a bound lacks one of them."""

    low: Decimal | None
    high: Decimal | None
    page: int
    box: Box

    @property
    def text(self) -> str:
        """Return it as a form or a file takes it: 9.1, 10-20, <50 or >60."""
        if self.low is None:
            return "" if self.high is None else f"<{self.high:f}"
        if self.high is None:
            return f">{self.low:f}"
        return f"{self.low:f}" if self.low == self.high else f"{self.low:f}-{self.high:f}"


class SheetFigure(Printed, kw_only=True):
    """One figure that a data sheet prints, such as its density.

    `column` is one of a material's, or `voc_unclear_` and a unit. `label` is the sheet's own wording.
    """

    column: str
    label: str
    is_for_mixed_product: bool = False


class SheetIngredient(Printed, kw_only=True):
    """A row of the composition table. It has neither `low` nor `high` if its share could not be read."""

    cas: str | None
    name: str


class DataSheet(msgspec.Struct):
    """Everything that was read from one data sheet.

    `page_sizes` has each page's width and height in points, and is empty if the PDF cannot be opened.
    """

    file: str
    product: str | None = None
    manufacturer: str | None = None
    revised: date | None = None
    figures: list[SheetFigure] = []
    ingredients: list[SheetIngredient] = []
    ingredients_complete: bool = False
    notes: list[str] = []
    product_code: str | None = None
    is_scan: bool = False
    page_sizes: list[tuple[float, float]] = []
