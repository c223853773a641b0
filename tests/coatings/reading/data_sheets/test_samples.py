"""The demo's data sheets say that they are made up, and are read whole."""

import pypdfium2

from coatings.reading.data_sheets.child import read_pdf
from coatings.reading.data_sheets.samples import demo_sheets


def test_each_is_marked_as_made_up_and_can_be_read():
    sheets = demo_sheets("2025-03-04").values()
    assert all(
        "is made up" in pypdfium2.PdfDocument(one)[0].get_textpage().get_text_range() for one in sheets
    )
    read = [(one.product, len(one.figures), len(one.ingredients)) for one in map(read_pdf, sheets)]
    assert read == [("EdgeSeal 40", 1, 1), ("EdgeSeal 40", 4, 0), ("GripFast 88", 2, 3), ("Reducer 9", 3, 2)]
