"""Writing a worksheet's rows as XML, which takes a fifth of the time of XlsxWriter's calls for each cell.

XlsxWriter makes everything else in the file. This module alone uses its internals, and a test compares the
rows with those that it would write itself.
"""

from collections.abc import Sequence
from datetime import date
from fractions import Fraction
from functools import lru_cache
from typing import Any
from xml.sax.saxutils import escape

from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.xmlwriter import XMLwriter

_DAY_ZERO = date(1899, 12, 30).toordinal()
_LONGEST_TEXT = 32_767


class FormulaXml(str):
    """A formula with its final cell addresses, already escaped for XML."""

    __slots__ = ()


Value = FormulaXml | str | Fraction | int | date | None


class RowWriter:
    """Appends rows to a worksheet in constant-memory mode. Write nothing else to its cells after making this.

    No result is saved with a formula, so what a reader sees in the cell, their own spreadsheet worked out.
    """

    def __init__(self, worksheet: Any, formats: Sequence[Any]) -> None:
        self._worksheet = worksheet
        worksheet._write_single_row(1)  # Write the headings, and move on to the second row.
        self._columns = [
            (f'<c r="{xl_col_to_name(index)}', f'" s="{style._get_xf_index()}"')
            for index, style in enumerate(formats)
        ]

    def write(self, number: int, values: Sequence[Value]) -> None:
        """Append one row. `number` is the row's, as a spreadsheet shows it."""
        cells = [
            f"{start}{number}{style}{_content(value)}</c>"
            for (start, style), value in zip(self._columns, values, strict=True)
            if value is not None and (type(value) is not str or value)
        ]
        self._worksheet.fh.write(f'<row r="{number}">{"".join(cells)}</row>')
        self._worksheet.dim_rowmax = number - 1


def _content(value: FormulaXml | str | Fraction | int | date) -> str:
    if isinstance(value, str):
        return f"><f>{value}</f><v></v>" if type(value) is FormulaXml else _text(value)
    if isinstance(value, date):
        return f"><v>{value.toordinal() - _DAY_ZERO}</v>"
    numerator, denominator = value.as_integer_ratio()
    return f"><v>{numerator / denominator:.16G}</v>"


@lru_cache(maxsize=4096)
def _text(text: str) -> str:
    text = XMLwriter._escape_control_characters(text[:_LONGEST_TEXT])
    spaces = ' xml:space="preserve"' if text != text.strip() else ""
    return f' t="inlineStr"><is><t{spaces}>{escape(text)}</t></is>'
