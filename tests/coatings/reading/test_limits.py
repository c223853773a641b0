import tracemalloc

import pytest

from coatings.core.problems import MOST_PROBLEMS, Refused
from coatings.reading import size_limits
from coatings.reading.reader import load_file
from tests.coatings.reading.forms import HEADER, edited, ods_of, read, refusal, rows, xlsx

SHEET = "xl/worksheets/sheet1.xml"
LOG = [["date", "line", "material", "quantity", "unit"], ["2025-03-13", "Laminator", "Aqua 40", 5, "gal"]]
ONE = ["2025-03-13|Laminator|Aqua 40|5|gal"]


def test_a_file_that_is_too_large_is_not_loaded(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(size_limits.LARGEST_FILE + 1)
    with pytest.raises(Refused, match="100 MB"):
        load_file(tmp_path / "big.csv")


def _claims_to_be_huge():
    content = bytearray(xlsx(LOG))
    size = content.index(b"PK\x01\x02") + 24
    content[size : size + 4] = (size_limits.LARGEST_UNPACKED + 1).to_bytes(4, "little")
    return bytes(content)


def _repeated(rows, columns):
    cell = (
        f'<table:table-cell table:number-columns-repeated="{columns}"><text:p>x</text:p></table:table-cell>'
    )
    row = f'<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>'
    return ods_of(f"<table:table>{row}</table:table>")


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: HEADER + "\n" * size_limits.MOST_ROWS, "2,000,000 rows"),
        (lambda: HEADER + "," * 200_000, "row 2: A row is longer"),
        (_claims_to_be_huge, "300 MB"),
        (lambda: _repeated(1_000_000, 1000), "10,000,000 cells"),
        (lambda: _repeated(3_000_000, 1), "2,000,000 rows"),
        (lambda: edited(xlsx(LOG), SHEET, "<v>5", "<v>" + "5" * 40_000), "32,767 characters"),
        (lambda: edited(xlsx(LOG), SHEET, "<v>5", "<a>" * 200_000), "damaged"),
        (
            lambda: edited(xlsx(LOG), SHEET, "</sheetData>", '</sheetData><mergeCell ref="A2:A99999999"/>'),
            "cells",
        ),
    ],
)
def test_past_a_limit_the_refusal_takes_little_memory(make, words):
    content = make()
    tracemalloc.start()
    try:
        assert words in refusal(content)
        assert tracemalloc.get_traced_memory()[1] < 30 * size_limits.MEGABYTE
    finally:
        tracemalloc.stop()


def test_a_stray_cell_in_the_far_corner_costs_nothing():
    assert rows(xlsx(LOG, lambda book: book.active.cell(1_048_576, 16_384, "x"))) == ONE


def test_reading_stops_when_there_are_problems_enough():
    result = read(HEADER + "2025-03-13,Laminator,Aqua 40,many,gal\n" * 5000)
    assert MOST_PROBLEMS < len(result.problems) < 3 * MOST_PROBLEMS
