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


def doubtful_sheets(book: Any) -> dict[int, int]:
    """Find the sheets whose formulas may never have been calculated.

    Where each sheet starts, by its index, unless the workbook names the program that calculated it.

    `book` is xlrd's, opened on demand, so that it still holds the file's records.
    """
    if book.biff_version < 80:  # Files before Excel 97's never say what calculated them.
        return {}
    starts = []
    for code, body in _records(book.mem, book.base):
        if code == _RECALC_ID and any(body[4:8]):
            return {}
        if code == _BOUND_SHEET and body[5] == _WORKSHEET:
            starts.append(book.base + int.from_bytes(body[:4], "little"))
    return dict(enumerate(starts))


def uncalculated_cells(book: Any, start: int) -> set[tuple[int, int]]:
    """Return each formula's (row, column), from 0, unless some formula on the sheet has a real result."""
    found = set()
    for code, body in _records(book.mem, start):
        if code == _FORMULA:
            row, column, _style, result = struct.unpack_from("<HHH8s", body)
            if result not in (_ZERO, _EMPTY_TEXT):
                return set()
            found.add((row, column))
    return found


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Yield each record's code and body, to the end of the part that starts at `at`, with its charts."""
    depth = 0
    while at + 4 <= len(stream):
        code, size = struct.unpack_from("<HH", stream, at)
        depth += (code == _BOF) - (code == _EOF)
        if depth <= 0:
            return
        yield code, stream[at + 4 : at + 4 + size]
        at += 4 + size
