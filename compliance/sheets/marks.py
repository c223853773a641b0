"""The pages of a sheet as they are shown, with a mark on each figure that was read."""

from collections.abc import Iterator
from typing import NamedTuple

from coatings.reading.data_sheets.findings import Printed, SheetFigure
from compliance.sheets.models import DroppedSheet

_MARGIN_POINTS = 2


class PageMark(NamedTuple):
    """A printed figure or ingredient. `key` is its column, or its CAS number or name."""

    sheet: DroppedSheet
    anchor: str
    key: str
    label: str
    printed: Printed

    @property
    def rectangle(self) -> dict[str, str]:
        """The attributes of the mark's SVG rectangle."""
        box, margin = self.printed.box, _MARGIN_POINTS
        sizes = {"x": box.left - margin, "y": box.top - margin, "height": box.height + 2 * margin}
        sizes["width"] = box.right - box.left + 2 * margin
        return {name: f"{size:.1f}" for name, size in sizes.items()}

    @property
    def is_figure(self) -> bool:
        return isinstance(self.printed, SheetFigure)


class MarkedPage(NamedTuple):
    number: int
    width: int
    height: int
    marks: list[PageMark]


def marks_of(sheet: DroppedSheet) -> Iterator[PageMark]:
    for at, figure in enumerate(sheet.findings.figures):
        yield PageMark(sheet, f"figure-{sheet.pk}-{at}", figure.column, figure.label, figure)
    for at, row in enumerate(sheet.findings.ingredients):
        yield PageMark(sheet, f"row-{sheet.pk}-{at}", row.cas or row.name, row.name, row)


def pages_of(sheet: DroppedSheet) -> list[MarkedPage]:
    marks = list(marks_of(sheet))
    return [
        MarkedPage(number, round(width), round(height), [one for one in marks if one.printed.page == number])
        for number, (width, height) in enumerate(sheet.findings.page_sizes, 1)
    ]
