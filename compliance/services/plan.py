"""A change, worked out and validated against the store, and not yet stored."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cached_property, partial
from itertools import chain
from typing import Any

from msgspec.structs import replace

from coatings.core import degrees
from coatings.core.columns import LAST_DAY
from coatings.core.names import name_key
from coatings.core.problems import Problem, Refused
from coatings.core.record import NOWHERE, Origin, Record
from coatings.records.checks import CheckResult
from coatings.records.kinds import STORED_KINDS, VERDICT_KINDS
from coatings.records.lines import LineSettings
from coatings.records.monitoring import DayReadings
from coatings.records.supply import Share
from coatings.records.totals import StatedTotal
from coatings.records.usage import Recovery, Usage
from compliance.repository import DAILY_KINDS, Store, draft_of, load, supplies, typed
from compliance.results.affected_days import holders, touched
from compliance.rules.book import Book
from compliance.rules.monthly import month_end
from compliance.services import answer_writes, check_writes
from compliance.validation.dates import superseded_at_once
from compliance.validation.repeats import typed_again
from compliance.validation.review import material_problems, problems_in
from compliance.validation.revisions import large_revisions
from compliance.validation.totals import stated_problems
from compliance.validation.unusual_days import unusual_days
from compliance.validation.unusual_rows import UnusualRow, unusual_rows
from compliance.validation.warnings import warnings_in
from vocledger.ledger.chain import storable
from vocledger.ledger.hashes import Draft
from vocledger.ledger.models import StoredRecord, Touch

# How far back a line's usual quantities are taken from.
_HISTORY = timedelta(90)
# Of a long import, only the last so many records are compared with that history one by one.
_MOST_COMPARED = 200
# The origin of the parts that a changed recipe gives. Nobody typed them, so they draw no warnings.
SPLIT_AGAIN = Origin("a logged mix")


@dataclass
class WritePlan:
    """The records that a write will add, correct, void and restore, before any is stored.

    `restored` are superseded records that come back.

    `sources` and `attachments` give a file's SHA-256, by imported source, and by a record's kind or origin.
    """

    store: Store
    added: list[Record] = field(default_factory=list)
    corrected: list[tuple[StoredRecord, Record]] = field(default_factory=list)
    voided: list[StoredRecord] = field(default_factory=list)
    restored: list[StoredRecord] = field(default_factory=list)
    sources: dict[str, str] = field(default_factory=dict)
    attachments: dict[type[Record] | Origin, str] = field(default_factory=dict)
    skipped: int = 0
    # For the ledger entry, beside the counts of records.
    detail: dict[str, Any] = field(default_factory=dict)
    # Whether the ledger is to have an entry even if no record changes.
    is_wanted: bool = False
    # Filled in by `validate`:
    touches: list[Touch] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    unusual: list[UnusualRow] = field(default_factory=list)
    # By name key, the lines whose first day moves: from when, and to when. None is "has not begun".
    moved_starts: dict[str, tuple[date | None, date | None]] = field(default_factory=dict)

    @property
    def is_empty(self) -> bool:
        return not (self.added or self.corrected or self.voided or self.restored or self.is_wanted)

    def new(self) -> list[Record]:
        restored = (replace(typed(stored), origin=NOWHERE) for stored in self.restored)
        return [*(record for _old, record in self.corrected), *self.added, *restored]

    def old(self) -> list[StoredRecord]:
        return [*(old for old, _record in self.corrected), *self.voided]

    def changed(self, *kinds: type[Record]) -> list[Record]:
        """Return the new records and those that they supersede: all, or only those of these kinds."""
        names = {kind.KIND for kind in kinds or STORED_KINDS.values()}
        new = (record for record in self.new() if record.KIND in names)
        return [*new, *(typed(old) for old in self.old() if old.kind in names)]

    def newly_dated(self) -> list[Record]:
        """The records that are added, or that a correction gives other dates or another line."""
        moved = (
            new
            for old, new in self.corrected
            if (old.subject, old.day, old.last_day) != (name_key(new.subject), new.day, new.last_day)
        )
        return [*moved, *self.added]

    @cached_property
    def standing(self) -> Book:
        """The standing records, with the change. Read it only when the plan has all of those."""
        return self.applied_to(self.store.standing.records(), [one for one in self.new() if one.STANDING])

    def records_for(self, line: str) -> tuple[set[str], list[Record]]:
        """The name keys of the line and its supplies, and the new records that its days may need."""
        subjects = supplies(self.store.standing, line) | supplies(self.standing, line)
        groups = (self._new_by_subject.get(subject, ()) for subject in (None, *sorted(subjects)))
        return subjects, list(chain.from_iterable(groups))

    @cached_property
    def _new_by_subject(self) -> dict[str | None, list[Record]]:
        """Group the new records by their subject's name key, with the standing ones under None.

        Read it only when the plan is complete.
        """
        groups = defaultdict(list)
        for record in self.new():
            groups[None if record.STANDING else name_key(record.subject)].append(record)
        return groups

    def reach(self) -> list[Touch]:
        """The days touched, and those that a line gains or loses because its first day moves."""
        spans = list(self.touches)
        for line, starts in self.moved_starts.items():
            first, last = sorted(start or LAST_DAY for start in starts)
            books = self.store.standing, self.standing
            spans.append(Touch(line, *holders(books, line, (first, last - timedelta(1)))))
        return spans

    def applied_to(self, stored: Sequence[Record], new: Sequence[Record]) -> Book:
        gone = {old.number for old in self.old()}
        return Book(
            [*(record for record in stored if record.origin.number not in gone), *new], self.store.today
        )

    def validate(
        self, earlier: Sequence[Problem] = (), unread_kinds: frozenset[type[Record]] = frozenset()
    ) -> None:
        """Find the days touched and the warnings. Raises Refused, with the `earlier` problems too."""
        new, standing = self.new(), self.store.standing.records()
        after = self.standing
        if not any(material_problems(new)):
            self.touches = touched(self.store, after, [*new, *map(typed, self.old())])
        book = self.applied_to([*standing, *self._surroundings(after, new)], new)
        problems = [*earlier, *problems_in(book, new, self.store.plant.zone, unread_kinds)]
        problems += check_writes.ahead_of_time(self.store, after, new)
        problems += check_writes.left_without_check(self.store, after, self.old())
        given = [*self.added, *(record for _old, record in self.corrected)]
        if problems := problems or list(answer_writes.contradicted(self.store, after, given)):
            raise Refused(problems)
        dated = self.newly_dated()
        self.warnings += (*typed_again(book, dated), *superseded_at_once(book, dated))
        with degrees.using(self.store.plant.temperature_unit):
            self.warnings += (*warnings_in(book, new), *large_revisions(self.store.standing, after, new))
        latest = [record for record in new[-_MOST_COMPARED:] if record.origin != SPLIT_AGAIN]
        self.unusual = [*unusual_rows(book, latest), *unusual_days(book, latest)]
        self.warnings = [warning for warning in self.warnings if warning.origin != SPLIT_AGAIN]
        self._find_moved_starts()
        self._check_stated_totals(book, new)

    def drafts(self, upload: int | None = None) -> Iterator[Draft]:
        """Yield the plan's records in the form that the ledger stores.

        A void has the `upload` that voided it, if one did: by this an import tells it from a person's.
        """
        names = {source: storable(source) for source in self.sources}
        for old, record in self.corrected:
            provenance = old.upload, old.source_file, old.source, old.row
            if (source := record.origin.source) in names:
                provenance = upload, self.sources[source], names[source], record.origin.row
            yield draft_of(
                record, old.number, *provenance, self.attachments.get(type(record), old.attachment)
            )
        for old in self.voided:
            yield _copy(old)._replace(supersedes=old.number, is_void=True, upload=upload or old.upload)
        for record in self.added:
            if (source := record.origin.source) in names:
                yield draft_of(record, None, upload, self.sources[source], names[source], record.origin.row)
            else:
                attachment = self.attachments.get(record.origin) or self.attachments.get(type(record), "")
                yield draft_of(record, attachment=attachment)
        for old in self.restored:
            yield _copy(old)._replace(supersedes=None)

    def _find_moved_starts(self) -> None:
        for line in dict.fromkeys(touch.line for touch in self.touches):
            old = self.store.first_day(line)
            if old is None or any(touch.line == line and touch.first <= old for touch in self.touches):
                new = self.store.first_day_if(line, partial(self.applied_to, new=self.records_for(line)[1]))
                if new != old:
                    self.moved_starts[line] = old, new

    def _check_stated_totals(self, book: Book, new: Sequence[Record]) -> None:
        """Check that no stated total counts what the records count too. Raises Refused.

        This is checked last, as it depends on when the lines begin.
        """
        if not (self.moved_starts or book.names(StatedTotal)):
            return
        stated = load(self.store.live(StatedTotal))
        if not (stated or book.names(StatedTotal)):
            return
        stored = {record.origin.number: record for record in (*book.records(), *stated)}
        for line, (old, moved) in self.moved_starts.items():
            if old and moved and moved < old:
                first_month = self.store.daily(supplies(self.standing, line), old, month_end(old), [Usage])
                stored |= {record.origin.number: record for record in first_month}
        whole = self.applied_to([record for number, record in stored.items() if number], new)
        whole.starts = {
            line: self.moved_starts[line][1] if line in self.moved_starts else self.store.first_day(line)
            for line in self.standing.names(LineSettings)
        }
        if problems := list(stated_problems(whole)):
            raise Refused(problems)

    def _surroundings(self, after: Book, new: Sequence[Record]) -> list[Record]:
        """The stored daily records that the change must fit."""
        # No result of a check has to fit another, and a plant has tens of thousands.
        given = {type(record) for record in new} - {CheckResult}
        kinds = [kind for kind in DAILY_KINDS if kind is not DayReadings]
        history = _HISTORY if given & {Usage, Recovery, Share} else timedelta()
        found = load(
            self.store.live(*(kind for kind in given if not kind.STANDING and kind not in VERDICT_KINDS))
        )
        if StatedTotal in given:
            found += load(self.store.live(StatedTotal))
        for line in {touch.line for touch in self.touches}:
            own = [touch for touch in self.touches if touch.line == line]
            subjects = supplies(self.store.standing, line) | supplies(after, line)
            found += self.store.daily(subjects, own[0].first - history, own[-1].last, kinds)
            if DayReadings in given or not after.of(LineSettings, line):
                found += self.store.daily(subjects, own[0].first, own[-1].last, [DayReadings])
        return list({record.origin.number: record for record in found}.values())


def _copy(stored: StoredRecord) -> Draft:
    return Draft(*(getattr(stored, name) for name in Draft._fields))
