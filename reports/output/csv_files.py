"""Writes CSV files in which no text from users can run as a formula."""

import csv
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache
from typing import TextIO

from vocledger.formula_escape import guard

_guarded = lru_cache(maxsize=4096)(guard)


def write_csv(
    stream: TextIO, columns: Sequence[str], rows: Iterable[Sequence[str]], figures: Collection[str] = ()
) -> None:
    """Write rows as CSV, escaping text that a spreadsheet would run as a formula.

    The columns named in `figures` hold numbers of our own, whose minus sign needs no guard.
    """
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(columns)
    if not figures:
        writer.writerows(map(_guarded, row) for row in rows)
        return
    texts = [index for index, column in enumerate(columns) if column not in figures]
    for row in rows:
        cells = list(row)
        for index in texts:
            cells[index] = _guarded(cells[index])
        writer.writerow(cells)
