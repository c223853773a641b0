"""Split a sheet into blocks of rows, each with the header and the titles that hold for it."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from coatings.reading.cells import Chunk, Row, Sheet, cell_at, filled
from coatings.reading.layout.context import Context, is_day_heading, tab_context, under_titles, unit_in_notes
from coatings.reading.layout.header_search import FoundHeader, HeaderFinder, has_days, names_other_units
from coatings.reading.layout.known_names import Known
from coatings.reading.layout.row_rules import follow_title_rules, title_of
from coatings.reading.layout.rows import (
    BLANK,
    MOST_SUMMED,
    NOTE,
    REASONS,
    TOTAL,
    RowSorter,
    announces_summary,
)
from coatings.reading.layout.table_plan import TablePlan
from coatings.reading.layout.word_lists import purpose_of
from coatings.reading.layout_schema import BY_POSITION, READ, FileLayout, SheetLayout
from coatings.reading.size_limits import MOST_TABLES, Unreadable, too_much
from coatings.reading.values.dates import MONTHS

ABOVE_HEADER = "above the header"
REPEATED = "the header again"

_RECOVERY = re.compile(r"(?i)(?!.*(?:\bus(?:e|ed|age)\b|\bline|coat|adhesive)).*(?:recover|reclaim)")
_HARMLESS_TITLE = re.compile(
    rf"(?i)\b(?:page|week|shift|signed|notes?|printed|continued|{'|'.join(MONTHS)})\b|^[\W\d]*$"
)
_MOST_TITLES = 60
_MOST_PLANS = 200


@dataclass(eq=False)
class TableSection:
    """A header, with the plan for the rows under it. `header_row` is the number of its last row."""

    plan: TablePlan
    header_row: int
    header: list[list[str]]
    width: int
    sorter: RowSorter
    first_row: int


class RowBlock(NamedTuple):
    """Rows that share a header and titles. A section's first block is empty, so that it is always seen."""

    section: TableSection
    context: Context
    numbers: Sequence[int]
    rows: Sequence[Row]

    def only(self, indexes: Sequence[int]) -> "RowBlock":
        """Return the block with only the rows at these indexes."""
        numbers, rows = [self.numbers[at] for at in indexes], [self.rows[at] for at in indexes]
        return self._replace(numbers=numbers, rows=rows)


class SheetWalker:
    """Gives a sheet's blocks of rows, once.

    Afterwards `left_out` has row numbers by the reason, and `strays` those of records above the header.
    """

    def __init__(self, sheet: Sheet, known: Known, choices: FileLayout, source: str = "") -> None:
        self._choice = choices.sheets.get(source, SheetLayout())
        self.rows_above: dict[int, str] = {}
        self.left_out: dict[str, list[int]] = defaultdict(list)
        self.strays: list[int] = []
        self.blank_dates: list[int] = []
        self.first_titles: list[str] = []
        self._sheet, self._known, self._fills_dates = sheet, known, choices.fill_dates
        is_about_recovery = bool(_RECOVERY.match(known.lines.find(sheet.name)[1]))
        self._tab = self._context = tab_context(sheet.name, known)
        self._finder = HeaderFinder(
            known, choices, is_about_recovery, bool(self._tab.day or self._choice.date)
        )
        self._titles: list[Row] = []
        self._seen_titles: set[str] = set()
        self._sections: dict[tuple[str, ...], TableSection] = {}
        self._last_date, self._is_summary, self._changes = "", False, 0

    def __iter__(self) -> Iterator[RowBlock]:
        for number, chunk in enumerate(self._chunks()):
            start = 0
            if not number:
                if not (found := self._first_header(chunk)):
                    return
                start = found.stop
                yield self._begin(chunk, found)
            yield from self._blocks(Chunk(chunk.numbers, list(chunk.rows)), start)

    def changed_by_footer(self, units: Iterable[str], guessed_order: str) -> str:
        """Return the notes below the table if they contradict how it was read, or else "".

        They may state another time zone, VOC basis, unit or date order.
        """
        if not self._titles:
            return ""
        after = under_titles(self._tab, self._context, self._titles, self._known)
        is_same = (after.zone, after.less_water) == (self._context.zone, self._context.less_water)
        if guessed_order and after.date_order != self._context.date_order:
            is_same &= after.date_order == guessed_order
        if unit := unit_in_notes(self._titles):
            is_same &= unit in units
        return "" if is_same else "; ".join(map(row_text, self._titles))

    def _first_header(self, chunk: Chunk) -> FoundHeader | None:
        if not (given := self._choice.header_rows):
            return self._finder.first_header(chunk.rows)
        if given[0] > given[1] or not all(number in chunk.numbers for number in given):
            raise Unreadable("The layout puts the header in rows that this sheet does not have.", given[0])
        return self._finder.header_in(chunk.rows, *map(chunk.numbers.index, given))

    def _chunks(self) -> Iterator[Chunk]:
        """Yield the sheet's chunks of rows, never splitting a header between two.

        A header may have two rows. Where a chunk ends in either, its last two move to the next chunk.
        """
        chunks, may_be_header = iter(self._sheet.chunks()), self._finder.may_be_header
        for chunk in chunks:
            while len(chunk.rows) > 2 and may_be_header(chunk.rows[-1]) and (more := next(chunks, None)):
                yield Chunk(chunk.numbers[:-2], chunk.rows[:-2])
                chunk = Chunk([*chunk.numbers[-2:], *more.numbers], [*chunk.rows[-2:], *more.rows])
            yield chunk

    def _begin(self, chunk: Chunk, found: FoundHeader) -> RowBlock:
        self._enter(chunk, found)
        for number, row in zip(chunk.numbers, chunk.rows[: found.first], strict=False):
            is_stray = self._section.sorter.looks_like_record(row) and number not in self._choice.left_out
            if is_stray and not filled(row)[0].endswith(":") and not is_day_heading(row):
                self.strays.append(number)
            elif filled(row):
                self.left_out[ABOVE_HEADER].append(number)
                self.rows_above[number] = row_text(row)
                self._titles.append(row)
        self.first_titles = [" ".join(filled(row)) for row in self._titles]
        if self._sheet.name:
            tab = title_of([self._sheet.name], self._tab, self._known, "tab: ")
            ruled = follow_title_rules(found.plan, [tab], self._tab, Context(), Context())
            self._tab = self._context = ruled._replace(has_line_from_title=False)
        self._take_titles(is_first=True)
        return RowBlock(self._section, self._context, (), ())

    def _enter(self, chunk: Chunk, found: FoundHeader) -> None:
        header = [filled(row) for row in chunk.rows[found.first : found.stop]]
        sorter = RowSorter(found.plan, self._known)
        width = max(map(len, chunk.rows[found.first : found.stop]))
        first, last = chunk.numbers[found.first], chunk.numbers[found.stop - 1]
        self._section = TableSection(found.plan, last, header, width, sorter, first)
        self._sections[_key(chunk.rows[found.first])] = self._section
        self._last_date, self._is_summary = "", False
        if len(self._sections) > _MOST_PLANS:
            raise too_much(f"{_MOST_PLANS} different headers on one sheet")

    def _blocks(self, chunk: Chunk, start: int) -> Iterator[RowBlock]:
        suspects: dict[TableSection, list[int]] = {}
        kept: list[range] = []
        while start < len(chunk.rows):
            section, context = self._section, self._context
            if section not in suspects:
                suspects[section] = [*section.sorter.suspects(chunk.rows), len(chunk.rows)]
            index = suspects[section][bisect_left(suspects[section], start)]
            if index > start:
                span, start = range(start, index), index
                self._pass_over(chunk.rows[index - 1])
            else:
                is_record, start = self._look_at(chunk, index, kept)
                span = range(index, index + is_record)
            if span:
                self._take_titles()
            if self._section is not section or self._context != context:
                yield _block(section, context, chunk, kept)
                yield self._after_change()
                kept = []
            if span:
                kept.append(span)
        yield _block(self._section, self._context, chunk, kept)

    def _after_change(self) -> RowBlock:
        self._changes += 1
        if self._changes > MOST_TABLES:
            raise too_much(f"{MOST_TABLES:,} tables on one sheet")
        return RowBlock(self._section, self._context, (), ())

    def _pass_over(self, last_row: Row) -> None:
        self._is_summary = False
        if (index := self._section.sorter.date_index) is not None:
            self._last_date = cell_at(last_row, index)

    def _look_at(self, chunk: Chunk, index: int, kept: list[range]) -> tuple[bool, int]:
        """Whether the row is a record, and the index of the next row to look at."""
        row, sorter = chunk.rows[index], self._section.sorter
        if sorter.has_date(row):
            self._pass_over(row)
        elif stop := self._try_header(chunk, index):
            return False, stop
        reason = self._reason_to_leave_out(chunk, index, kept)
        if not reason:
            self._fill_date(chunk, index)
        elif reason != BLANK:
            self.left_out[reason].append(chunk.numbers[index])
            self._is_summary |= sorter.date_index is not None and announces_summary(row)
            if reason == NOTE and len(self._titles) < _MOST_TITLES:
                self._titles.append(row)
        return not reason, index + 1

    def _reason_to_leave_out(self, chunk: Chunk, index: int, kept: list[range]) -> str:
        """Follow the layout's rule for this row. Where it has none, guess, and add the guess as a rule."""
        row, sorter = chunk.rows[index], self._section.sorter
        if (rule := sorter.rule_for(row)) == READ:
            return ""
        if rule in REASONS:
            return REASONS[rule]
        reason = sorter.guess_reason(row)
        if reason and not (reason == TOTAL and sorter.defines_names):
            sorter.add_rule(row, reason)
            return reason
        is_left_out = reason == TOTAL and not sorter.is_named_total(row, _rows(chunk, kept[-MOST_SUMMED:]))
        if is_left_out or self._is_summary or _is_last_sum(sorter, chunk, index, kept):
            sorter.add_rule(row, BY_POSITION)
            return TOTAL
        return ""

    def _try_header(self, chunk: Chunk, index: int) -> int:
        """The index of the row after the header that starts here, or 0."""
        row = chunk.rows[index]
        seen, below = self._sections.get(_key(row)), chunk.rows[index + 1 : index + 2]
        if seen and below and len(seen.header) > 1 and names_other_units(below[0], seen.header[1]):
            found = self._finder.header_at(chunk.rows, index)
            self._enter(chunk, found)
            return found.stop
        if seen or filled(row) in self._section.header[1:]:
            self._section, self._is_summary = seen or self._section, False
            self.left_out[REPEATED].append(chunk.numbers[index])
            return index + 1
        is_record = self._section.sorter.has_values(row) and not has_days(row)
        if is_record or not self._finder.may_be_header(row):
            return 0
        found = self._finder.header_at(chunk.rows, index)
        if found.plan.is_complete or RowSorter(found.plan, self._known).date_index is not None:
            self._enter(chunk, found)
        elif self._section.sorter.date_index is None:
            return 0
        else:
            self._is_summary = True
            self.left_out[TOTAL].append(chunk.numbers[index])
            return index + 1
        return found.stop

    def _fill_date(self, chunk: Chunk, index: int) -> None:
        row, at = chunk.rows[index], self._section.sorter.date_index
        if at is None or cell_at(row, at).strip() or not self._last_date:
            return
        self.blank_dates.append(chunk.numbers[index])
        if self._fills_dates:
            assert isinstance(chunk.rows, list)
            chunk.rows[index] = [*row[:at], *[""] * (at - len(row)), self._last_date, *row[at + 1 :]]

    def _take_titles(self, *, is_first: bool = False) -> None:
        """Apply the titles that were passed. If titles name lines, an unknown one is taken for a line too."""
        if not self._titles:
            return
        titles, self._titles = self._titles[-_MOST_TITLES:], []
        texts = [" ".join(filled(row)) for row in titles]
        had_line_from_title = self._context.has_line_from_title
        context = under_titles(
            self._tab, self._context._replace(has_line_from_title=False), titles, self._known
        )
        if had_line_from_title and not context.has_line_from_title and not is_first:
            new = [text for text in texts if self._may_name_a_line(text)]
            context = context._replace(lines=tuple(new[-1:]) or context.lines, has_line_from_title=True)
        alone = [
            title_of(row, under_titles(Context(), Context(), [row], self._known), self._known)
            for row in titles
        ]
        self._context = follow_title_rules(self._section.plan, alone, context, self._context, self._tab)
        if is_first:
            self._seen_titles.update(texts)

    def _may_name_a_line(self, title: str) -> bool:
        if title in self._seen_titles or purpose_of(title) or is_day_heading([title]):
            return False
        if ":" not in title:
            return not _HARMLESS_TITLE.search(title)
        label = title.partition(":")[0] + ":"
        return any(seen.startswith(label) and self._known.lines.find(seen)[0] for seen in self._seen_titles)


def row_text(row: Row) -> str:
    """The text by which a layout knows a row that it leaves out."""
    return " | ".join(filled(row))[:100]


def _key(row: Row) -> tuple[str, ...]:
    return tuple("\t".join(cell.strip("\ufeff ").casefold() for cell in row).rstrip("\t").split("\t"))


def _is_last_sum(sorter: RowSorter, chunk: Chunk, index: int, kept: list[range]) -> bool:
    if index + 20 < len(chunk.rows) or any(map(sorter.looks_like_record, chunk.rows[index + 1 :])):
        return False
    if sorter.date_index is None or sorter.has_date(chunk.rows[index]):
        return False
    return sorter.is_unlabelled_sum(chunk.rows[index], _rows(chunk, kept))


def _rows(chunk: Chunk, spans: list[range]) -> list[Row]:
    return [chunk.rows[at] for span in spans for at in span]


def _block(section: TableSection, context: Context, chunk: Chunk, kept: list[range]) -> RowBlock:
    if len(kept) == 1:
        part = slice(kept[0].start, kept[0].stop)
        return RowBlock(section, context, chunk.numbers[part], chunk.rows[part])
    return RowBlock(section, context, *chunk).only([index for span in kept for index in span])
