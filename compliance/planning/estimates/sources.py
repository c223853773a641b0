"""The sources' tables and figures, read from data files that name where each comes from."""

import tomllib
from datetime import date
from fractions import Fraction
from pathlib import Path

import msgspec

from coatings.core.figures import Range
from compliance.planning.estimates.terms import Term, amount, percent


class SourceTable(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """A published table. Each row is a label and its cells, under the key by which a scenario names it."""

    title: str
    headings: list[str]
    rows: dict[str, list[str]]
    note: str = ""

    @property
    def choices(self) -> dict[str, str]:
        return {key: row[0] for key, row in self.rows.items()}

    def label(self, key: str) -> str:
        return self.rows[key][0]

    def cell(self, key: str, column: int = 1) -> str:
        return self.rows[key][column]

    def low(self, key: str, column: int = 1) -> Fraction:
        return Range(self.cell(key, column)).low

    def high(self, key: str, column: int = 1) -> Fraction:
        cell = Range(self.cell(key, column))
        return cell.low if cell.high is None else cell.high

    def cautious(self, key: str, column: int = 1, *, end: str = "high", is_share: bool = True) -> Term:
        """Return a cell's figure.

        For a range, take the cautious end, and name the whole range in its words.
        """
        low, high = self.low(key, column), self.high(key, column)
        words = f"{self.title.partition(':')[0]}: {self.label(key)}"
        if low != high:
            words += f", {self.cell(key, column).replace('-', ' to ')}, at its cautious ({end}) end"
        return (percent if is_share else amount)(words, high if end == "high" else low)


class PublishedSource(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    citation: str
    recorded: date
    tables: dict[str, SourceTable] = {}


def load(name: str) -> PublishedSource:
    text = (Path(__file__).parent / "data" / f"{name}.toml").read_text(encoding="utf-8")
    return msgspec.convert(tomllib.loads(text), PublishedSource)
