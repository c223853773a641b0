"""From files that have been read to one set of records, with no store."""

from collections import Counter
from collections.abc import Hashable, Sequence
from datetime import date, tzinfo
from typing import NamedTuple

from coatings.core.names import name_key
from coatings.core.problems import Problem, Refused
from coatings.core.record import Record
from coatings.core.units import QUANTITY_UNITS
from coatings.reading.reader import FilesRead, InputFile
from coatings.records.containers import Container
from coatings.records.monitoring import DayReadings
from coatings.records.usage import Usage
from compliance.rules.book import Book
from compliance.validation import reading_days
from compliance.validation.prepare import prepare
from compliance.validation.readings import not_among
from compliance.validation.review import problems_in
from compliance.validation.side_figures import settle
from compliance.validation.totals import stated_problems
from compliance.validation.warnings import warnings_in


class Gathered(NamedTuple):
    records: list[Record]
    problems: list[Problem]
    warnings: list[Problem]


def distinct_files(files: Sequence[InputFile]) -> list[InputFile]:
    """Drop repeated files, and number the different files that have one name."""
    names: Counter[str] = Counter()
    distinct = []
    for file in {file.content: file for file in reversed(files)}.values():
        names[file.name] += 1
        distinct.append(
            file if names[file.name] == 1 else InputFile(f"({names[file.name]}) {file.name}", file.content)
        )
    return distinct[::-1]


def check(read: FilesRead, today: date, zone: tzinfo) -> tuple[Book, list[Problem]]:
    """Validate files with no store, and return their book and the warnings. Raises Refused."""
    gathered = gather(read, Book((), today), zone)
    book = Book(gathered.records, today)
    problems = [*gathered.problems, *problems_in(book, gathered.records, zone, read.refused_kinds)]
    if problems := problems or list(stated_problems(book)):
        raise Refused(problems)
    return book, [*gathered.warnings, *warnings_in(book, gathered.records)]


def gather(read: FilesRead, stored: Book, zone: tzinfo) -> Gathered:
    """Combine the files' records into the form in which they are stored.

    Rows that two files share count once, as in two imports.
    """
    defined = [record for records in read.records for record in records if record.STANDING]
    replaced = {(type(record), record.identity()) for record in defined if record.IDENTITY}
    kept = [record for record in stored.records() if (type(record), record.identity()) not in replaced]
    standing = Book([*kept, *defined], stored.today)
    gathered = Gathered([], list(read.problems), list(read.warnings))
    for records in settle(read.records, read.side_figures, standing, gathered.problems):
        prepared = prepare(_without_unsized(records, read), standing, zone, gathered.problems)
        gathered.records.extend(_not_given_yet(prepared, gathered))
    is_order_guessed = "date_order" in read.open_questions
    for doubt, is_strong in reading_days.doubts(gathered.records, standing, is_order_guessed):
        (gathered.problems if is_strong else gathered.warnings).append(doubt)
    return gathered


def _without_unsized(records: list[Record], read: FilesRead) -> list[Record]:
    """Hold back the rows in containers if a container was refused, as that is the problem to report."""
    if not (read.problems and Container in read.refused_kinds):
        return records
    return [one for one in records if not isinstance(one, Usage) or one.unit in QUANTITY_UNITS]


def _not_given_yet(records: list[Record], gathered: Gathered) -> list[Record]:
    """Return a file's records without those that earlier files of the import gave.

    Within a file, two equal usage rows are two uses, and two equal settings are one.
    """
    kinds = set(map(type, records)) & set(map(type, gathered.records))
    places = {_place(record) for record in records if type(record) in kinds} if kinds else set()
    near = [record for record in gathered.records if type(record) in kinds and _place(record) in places]
    earlier = Counter((type(record), record.meaning()) for record in near)
    packs = Book(near, date.max)
    stated: set[Hashable] = set()
    fresh: list[Record] = []
    shared = []
    for record in records:
        if type(record) is DayReadings:
            fresh += filter(None, [not_among(record, packs.on(DayReadings, record.line, record.date))])
        elif record.IDENTITY is not None:
            key = type(record), record.meaning()
            fresh += [] if key in stated or key in earlier else [record]
            stated.add(key)
        elif earlier and earlier[key := (type(record), record.meaning())] > 0:
            earlier[key] -= 1
            shared.append(record)
        else:
            fresh.append(record)
    if shared:
        message = f"This row is in another of the files too ({len(shared):,} in all), and is counted once."
        gathered.warnings.append(Problem(message, shared[0].origin))
    return fresh


def _place(record: Record) -> tuple[str, date | None]:
    return name_key(record.subject), record.day
