"""A quantity's sign or multiplier does not hide that its cell is merged or marked."""

import pytest

from coatings.reading.layout_schema import MULTIPLIER, FileLayout, TableLayout, signature
from coatings.reading.reader import InputFile, read_files

HEADER = ["date", "line", "material", "quantity", "unit", "Size"]
NEGATIVE = TableLayout("usage", {5: "-"}, use_is="negative")
MULTIPLIED = TableLayout("usage", {5: MULTIPLIER})


def read(layout, *cells):
    rows = [f"<td>2025-03-13<td>Laminator<td>Aqua 40{quantity}<td>gal{size}" for quantity, size in cells]
    page = f"<table><tr><td>{'<td>'.join(HEADER)}<tr>{'<tr>'.join(rows)}</table>"
    choices = FileLayout(layouts={signature(HEADER): layout})
    return read_files([InputFile("log.xls", page.encode())], choices=choices)


@pytest.mark.parametrize(
    ("layout", "cells", "said"),
    [
        (NEGATIVE, [("<td>-10<sup>2</sup>", "<td>5")], "raised or lowered mark"),
        (NEGATIVE, [("<td><s>-9</s> -10", "<td>5")], "struck out"),
        (MULTIPLIED, [("<td><s>9</s> 10", "<td>5")], "struck out"),
        (MULTIPLIED, [("<td>10", "<td>5<sup>2</sup>")], '"52" has a mark'),
        (MULTIPLIED, [("<td rowspan=2>10", "<td>5"), ("", "<td>5")], "merged with the one above"),
    ],
)
def test_a_merged_or_marked_figure_is_refused(layout, cells, said):
    (problem,) = read(layout, *cells).problems
    assert said in problem.message


def test_rows_may_share_a_merged_multiplier():
    found = read(MULTIPLIED, ("<td>10", "<td rowspan=2>5"), ("<td>3", ""))
    assert not found.problems
    assert [use.quantity.value for use in found.records[0]] == [50, 15]
