"""Rows as CSV in which users' text stays text."""

import csv
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import TextIO

from compliance.importing.guarding import guard

_guarded = lru_cache(maxsize=4096)(guard)


def write_csv(stream: TextIO, columns: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(map(_guarded, row) for row in rows)
