"""What a plant has set up that a condition can be linked to, and which limits and caps have no condition."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from coatings.core.columns import FIRST_DAY, LAST_DAY
from coatings.core.names import name_key
from coatings.records import permit
from coatings.records.caps import Cap
from coatings.records.checks import RecurringCheck
from coatings.records.lines import LineSettings
from coatings.records.permit import EVIDENCE_SORTS, REPORT_NAMES, Evidence
from coatings.records.tasks import ONCE, Task
from compliance.rules.book import Book
from compliance.rules.conditions import is_link_to, linked_to

OXIDIZERS = ("thermal", "catalytic")


class EvidenceSource(NamedTuple):
    """Something that a link can name."""

    sort: str
    name: str = ""
    line: str = ""

    @classmethod
    def of(cls, link: Evidence) -> "EvidenceSource":
        return cls(link.evidence, link.evidence_name, link.line)

    @property
    def key(self) -> str:
        return f"{self.sort}|{name_key(self.name)}|{name_key(self.line)}"

    @property
    def label(self) -> str:
        """The source in words, like "VOC limit, Laminator" or "Cap: Single HAP"."""
        if self.sort == permit.REPORT:
            return REPORT_NAMES.get(name_key(self.name), self.name)
        name = self.name or ("VOC in twelve months" if self.sort == permit.CAP else "")
        line = self.line or ("every line" if self.sort in permit.LINE_SORTS else "")
        return EVIDENCE_SORTS[self.sort] + (f": {name}" if name else "") + (f", {line}" if line else "")


def sources(book: Book) -> list[EvidenceSource]:
    """Return every limit, control device, cap, check, report and task that the plant has or had."""
    return list({one.key: one for one, _since in _sources(book)}.values())


def first_days(book: Book) -> dict[str, date]:
    """Return the day from which the plant has each source, by its key."""
    return {one.key: since for one, since in sorted(_sources(book), key=lambda pair: pair[1], reverse=True)}


def _sources(book: Book) -> Iterator[tuple[EvidenceSource, date]]:
    """Yield the source of each record that sets one up, with the day from which that record holds."""
    settings = sorted(book.every(LineSettings), key=lambda one: name_key(one.line))
    for sort, having in (
        (permit.LIMIT, [one for one in settings if not one.is_totals_only]),
        (permit.RECORDS, settings),
        (permit.TEMPERATURE, [one for one in settings if one.control != "none"]),
        (permit.TEST, [one for one in settings if one.control in OXIDIZERS]),
    ):
        yield from ((EvidenceSource(sort, line=one.line), one.day or FIRST_DAY) for one in having)
    yield from ((EvidenceSource(permit.CAP, one.name, one.line), one.day) for one in book.every(Cap))
    for check in book.every(RecurringCheck):
        yield EvidenceSource(permit.CHECK, check.check, check.line), check.day
    yield from ((EvidenceSource(permit.REPORT, name), FIRST_DAY) for name in REPORT_NAMES)
    for task in book.every(Task):
        yield EvidenceSource(permit.TASK, task.task), FIRST_DAY if task.repeats == ONCE else task.first_due


def named_by(link: Evidence, known: list[EvidenceSource]) -> list[EvidenceSource]:
    """Return the sources that a link names: one, one for each line, or none if it names nothing known."""
    return [one for one in known if is_link_to(link, *one)]


def without_condition(book: Book, day: date) -> list[EvidenceSource]:
    """Return the lines' limits and the caps that are in force on the day, and belong to no condition."""
    settings = filter(None, (book.settings(line, day) for line in book.lines()))
    found = [EvidenceSource(permit.LIMIT, line=one.line) for one in settings if not one.is_totals_only]
    caps = {one.key: one for one in sorted(book.every(Cap), key=lambda cap: cap.day) if one.day <= day}
    found += (
        EvidenceSource(permit.CAP, one.name, one.line)
        for one in caps.values()
        if day <= (one.end or LAST_DAY)
    )
    return [one for one in found if not linked_to(book, one.sort, day, one.name, one.line)]
