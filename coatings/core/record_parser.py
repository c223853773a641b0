"""Plainly written text to typed records: the one step that files, forms and the API share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, repeat
from typing import Any

from coatings.core.columns import Column
from coatings.core.problems import MOST_PROBLEMS, Problem, Refused
from coatings.core.record import NOWHERE, Origin, R, Record, columns_of


@dataclass
class TextTable:
    """Rows of one kind, a column at a time. A long file may come as many tables.

    Cells are written plainly (`2025-03-04`, `1250.5`, `45-50`), and a blank is "". `headers` has a
    column's name as the file writes it, for messages.
    """

    kind: type[Record]
    source: str
    rows: Sequence[int]
    cells: Mapping[str, Sequence[str]]
    headers: Mapping[str, str] = field(default_factory=dict)


def parse_table(table: TextTable, problems: list[Problem]) -> list[Record]:
    """The records of the rows that are sound. What is wrong with the others is added to `problems`."""
    table = replace(table, cells=table.kind.fill_in(table.cells))
    refused_rows: set[int] = set()
    values = [
        _read_column(table, column, problems, refused_rows) for column in columns_of(table.kind).values()
    ]
    records: list[Record] = []
    has_checks = table.kind.faults is not Record.faults
    for index, record in enumerate(map(table.kind, *values)):
        if index in refused_rows:
            continue
        record.origin = Origin(table.source, table.rows[index])
        if has_checks and (faults := list(record.faults())):
            problems += (Problem(text, record.origin, _header(table, name)) for name, text in faults)
        else:
            records.append(record)
    return records


def parse_record(kind: type[R], texts: Mapping[str, str], origin: Origin = NOWHERE) -> R:
    """Parse one record from its columns' texts. Raises Refused, with each problem's column."""
    problems: list[Problem] = []
    cells = {name: [text] for name, text in texts.items()}
    records = parse_table(TextTable(kind, origin.source, [origin.row], cells), problems)
    if problems:
        raise Refused(problems)
    assert isinstance(records[0], kind)
    return records[0]


def _read_column(table: TextTable, column: Column, problems: list[Problem], refused_rows: set[int]) -> Any:
    """Return one column's values, and add its bad cells to the problems.

    Each different text is read once: a year of rows has few dates, names and units.
    """
    if column.name not in table.cells and not column.required:
        return repeat(column.default, len(table.rows))
    cells = table.cells.get(column.name) or [""] * len(table.rows)
    values: dict[str, Any] = {}
    errors: dict[str, str] = {}
    for text in set(cells):
        try:
            values[text] = column.read(text)
        except ValueError as error:
            errors[text] = str(error)
    if errors:
        wrong = [index for index, text in enumerate(cells) if text in errors]
        refused_rows.update(wrong)
        problems += (
            Problem(
                errors[cells[index]], Origin(table.source, table.rows[index]), _header(table, column.name)
            )
            for index in islice(wrong, MOST_PROBLEMS + 1)
        )
    return map(values.get, cells)


def _header(table: TextTable, name: str) -> str:
    written = table.headers.get(name, name)
    return name if written.casefold() == name else f"{written} ({name})"
