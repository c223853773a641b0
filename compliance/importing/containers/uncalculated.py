"""Find the formulas of an XLS that a program wrote and no spreadsheet has calculated.

An XLS must store a result with each formula, so such programs store a zero or an empty text. xlrd gives that
result, and does not tell a formula from a typed value. The records' layout is in Microsoft's MS-XLS.
"""

import struct
from collections.abc import Iterator
from typing import Any

_FORMULA, _EOF, _BOUND_SHEET, _RECALC_ID, _BOF = 0x0006, 0x000A, 0x0085, 0x01C1, 0x0809
_WORKSHEET = 0
_ZERO, _EMPTY_TEXT = bytes(8), b"\x03\0\0\0\0\0\xff\xff"


class Uncalculated:
    """`book` is xlrd's, opened on demand, so that it still holds the file's records."""

    def __init__(self, book: Any) -> None:
        self._stream = book.mem
        self._starts: list[int] = []
        self._is_calculated = (
            book.biff_version < 80
        )  # Files before Excel 97's never say what calculated them.
        for code, body in () if self._is_calculated else self._records(book.base):
            if code == _BOUND_SHEET and body[5] == _WORKSHEET:
                self._starts.append(book.base + int.from_bytes(body[:4], "little"))
            elif code == _RECALC_ID and any(body[4:8]):
                self._is_calculated = True

    def cells(self, sheet: int) -> set[tuple[int, int]]:
        """Rows and columns, from 0. One formula with a real result vouches for the sheet's others."""
        found = set()
        for code, body in () if self._is_calculated else self._records(self._starts[sheet]):
            if code == _FORMULA:
                row, column, _style, result = struct.unpack_from("<HHH8s", body)
                if result not in (_ZERO, _EMPTY_TEXT):
                    return set()
                found.add((row, column))
        return found

    def _records(self, at: int) -> Iterator[tuple[int, bytes]]:
        """To the end of the part that starts here. A chart is a part within its sheet's."""
        depth = 0
        while at + 4 <= len(self._stream):
            code, size = struct.unpack_from("<HH", self._stream, at)
            depth += (code == _BOF) - (code == _EOF)
            if depth <= 0:
                return
            yield code, self._stream[at + 4 : at + 4 + size]
            at += 4 + size
