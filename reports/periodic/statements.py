"""What a periodic report states, in a form that can be kept and compared with a later edition.

Certified statements are compared as text. Rewording a table's name, a row's key or a cell would make
every certified report seem to need an amendment. A new column is safe: it is passed over.
"""

import hashlib
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import msgspec

from reports.output.document import Block, Cell, Heading, Table, row

# For each row, by its table's name and its key: each column's text.
Statements = dict[str, dict[str, str]]
DAILY_RESULT = "Daily result"

# A row's number moves when another row comes or goes, and the others only repeat its key.
_UNCOMPARED = {"No.", "Line", "Date", "Month"}
_HEADINGS = (Heading("What", share=1), Heading("As certified", share=1.5), Heading("Now", share=1.5))
_MOST_DAILY_RESULTS = 400
_ABSENT = "Not in the report"


class StatementDifference(NamedTuple):
    what: str
    was: str
    now: str


def statements_in(blocks: Iterable[Block], withheld: Iterable[str] = ()) -> Statements:
    found: Statements = {}
    left_out = {*_UNCOMPARED, *withheld}
    for table in (block for block in blocks if isinstance(block, Table)):
        for one, pairs in table.paired():
            name = f"{table.name}: {one.key}"
            while name in found:
                name += " (another)"
            if one.key:
                found[name] = {
                    _label(head): _text(cell) for head, cell in pairs if head.label not in left_out
                }
    return found


def as_json(statements: Statements) -> bytes:
    return msgspec.json.encode(statements)


def from_json(content: bytes) -> Statements:
    return msgspec.json.decode(content, type=Statements)


def digest(statements: Statements) -> str:
    return hashlib.sha256(as_json(statements)).hexdigest()


def differences(old: Statements, new: Statements) -> Iterator[StatementDifference]:
    for what in new | old:
        was, now = old.get(what), new.get(what)
        if was is None or now is None:
            yield StatementDifference(what, _in_words(was), _in_words(now))
        elif changed := [label for label in now if label in was and was[label] != now[label]]:
            yield StatementDifference(
                what, *(_in_words({label: side[label] for label in changed}) for side in (was, now))
            )


def abridged(found: Iterable[StatementDifference]) -> tuple[list[StatementDifference], int]:
    """All that differs in the report's own tables, the first daily results, and a count of the others."""
    own: list[StatementDifference] = []
    daily: list[StatementDifference] = []
    for difference in found:
        (daily if difference.what.startswith(f"{DAILY_RESULT}:") else own).append(difference)
    return own + daily[:_MOST_DAILY_RESULTS], len(daily[_MOST_DAILY_RESULTS:])


def table_of(found: Iterable[StatementDifference]) -> Table:
    return Table("Differences", _HEADINGS, [row(*difference) for difference in found])


def _label(heading: Heading) -> str:
    return f"{heading.label}, {heading.unit}" if heading.unit else heading.label


def _text(cell: Cell) -> str:
    text = f"{cell.text} ({cell.note})" if cell.text and cell.note else cell.text or cell.note
    return " ".join(text.split())


def _in_words(columns: dict[str, str] | None) -> str:
    if columns is None:
        return _ABSENT
    return "\n".join(f"{label}: {text}" for label, text in columns.items() if text) or "Nothing"
