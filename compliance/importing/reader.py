"""Files to typed records: the one reader behind `check`, `import` and the browser."""

import csv
import io
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from coatings.parsing import Table, parse_table
from coatings.problems import Problem, Refused
from coatings.records import Origin, Record, columns_of
from compliance.importing.guarding import unguard
from compliance.kinds import FILE_KINDS


@dataclass(frozen=True)
class InputFile:
    name: str
    content: bytes


@dataclass(frozen=True)
class KnownNames:
    """Names that are already stored. `aliases` gives a material's name by another name for it."""

    lines: Sequence[str] = ()
    systems: Sequence[str] = ()
    materials: Sequence[str] = ()
    aliases: Mapping[str, str] = field(default_factory=dict)


@dataclass
class FilesRead:
    records: list[list[Record]] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    refused_kinds: set[type[Record]] = field(default_factory=set)


def load_file(path: str | Path) -> InputFile:
    try:
        return InputFile(Path(path).name, Path(path).read_bytes())
    except OSError as error:
        raise Refused([Problem(f"The file cannot be read: {error.strerror}.", Origin(str(path)))]) from None


def read_files(
    files: Sequence[InputFile],
    known: KnownNames | None = None,
    *,
    choices: object = None,
    progress: Callable[[int, int], None] | None = None,
) -> FilesRead:
    read = FilesRead()
    for file in files:
        header, *rows = list(csv.reader(io.StringIO(file.content.decode("utf-8-sig"), newline=""))) or [[]]
        kinds = [kind for kind in FILE_KINDS.values() if _fits(kind, header)]
        if not kinds:
            read.problems.append(Problem("The header fits no kind of file.", Origin(file.name, 1)))
            read.records.append([])
            continue
        kind = max(kinds, key=lambda kind: len(columns_of(kind).keys() & header))
        cells = {
            name: [unguard(row[at]) if at < len(row) else "" for row in rows]
            for at, name in enumerate(header)
        }
        before = len(read.problems)
        read.records.append(
            parse_table(Table(kind, file.name, range(2, len(rows) + 2), cells), read.problems)
        )
        if len(read.problems) > before:
            read.refused_kinds.add(kind)
    return read


def _fits(kind: type[Record], header: list[str]) -> bool:
    required = {name for name, column in columns_of(kind).items() if column.required}
    return required <= set(header) and (not kind.ONE_OF or any(name in header for name in kind.ONE_OF))
