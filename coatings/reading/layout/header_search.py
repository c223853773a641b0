"""Find a header among a sheet's rows. It may be up to three rows deep, with groups above and units below."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import NamedTuple

from coatings.reading.cells import Row, cell_at, filled
from coatings.reading.layout.column_matcher import best_plan
from coatings.reading.layout.context import day_in
from coatings.reading.layout.header_meanings import is_header_word, without_format
from coatings.reading.layout.known_names import Known
from coatings.reading.layout.series import is_never_use, sensor_in
from coatings.reading.layout.table_plan import HeaderCell, TablePlan, is_amount
from coatings.reading.layout.word_lists import listed, words_in
from coatings.reading.layout_schema import FileLayout, TableLayout, signature
from coatings.reading.size_limits import LAST_HEADER_ROW, MOST_COLUMNS
from coatings.reading.values.converter import tidy
from coatings.reading.values.dates import looks_like_date, offset
from coatings.reading.values.measures import read_heading
from coatings.reading.values.words import says_nothing

_SAMPLE_ROWS = 2000
_SAMPLES = 12
_MOST_TRIES = 12
_MOST_TITLES = 8
_TELLING_WORDS = frozenset(("date", "day", "time", "line", "product", "material", "quantity", "temperature"))


class FoundHeader(NamedTuple):
    """A header with its plan. It is in the rows from index `first` to just before `stop`."""

    plan: TablePlan
    first: int
    stop: int


@dataclass
class HeaderFinder:
    """Finds the headers of one sheet. `has_day` is whether its tab or its layout gives the day."""

    known: Known
    choices: FileLayout
    is_about_recovery: bool
    has_day: bool

    def first_header(self, rows: Sequence[Row]) -> FoundHeader | None:
        """The first complete header, or else the best incomplete one. None if every row is blank."""
        tries: list[FoundHeader] = []
        for index, row in enumerate(rows[:LAST_HEADER_ROW]):
            if tries and tries[-1].plan.is_complete and index + _is_exact(tries[-1].plan) > tries[-1].stop:
                break
            is_new = len(tries) < _MOST_TRIES and all(row != rows[tried.first] for tried in tries)
            if is_new and (self.may_be_header(row) or self._may_be_in_other_words(row)):
                tries.append(self.header_at(rows, index))
        if not tries:
            widths = [len(set(filled(row))) for row in rows[:LAST_HEADER_ROW]]
            if not any(widths):
                return None
            tries.append(self.header_at(rows, widths.index(max(widths))))
        return max(tries, key=_merit)

    def header_in(self, rows: Sequence[Row], first: int, last: int) -> FoundHeader:
        """The header in the rows that a layout names. If it is usually found there, it is read as usual."""
        usual = (self.header_at(rows, index) for index in range(first, min(last, first + 3) + 1))
        if found := next((one for one in usual if (one.first, one.stop) == (first, last + 1)), None):
            return found
        lower = _stacked(rows[last - 1], rows[last]) if last > first + 1 else rows[last]
        return self._plan(rows, first, last + 1, rows[first] if last > first else (), lower)

    def _may_be_in_other_words(self, row: Row) -> bool:
        """Whether the row could be a header made of a form's questions or a recorder's tags."""
        cells = filled(row[:50])
        if len(cells) < 2 or any(map(_is_value, cells)) or self._is_title(row):
            return False
        telling = sum(bool(read_heading(cell).words & _TELLING_WORDS) for cell in cells)
        return telling > 1 or any(sensor_in(cell, self.known) for cell in cells)

    def may_be_header(self, row: Row) -> bool:
        cells = filled(row[:MOST_COLUMNS])
        if len(cells) < 2:
            return False
        if self.choices.layouts and signature(_texts(row)) in self.choices.layouts:
            return True
        words = sum(is_header_word(cell) and not self.known.is_name(cell) for cell in cells)
        if not words or self._is_title(row):
            return False
        return words > sum(map(self._is_data, cells)) or has_days(row)

    def _is_title(self, row: Row) -> bool:
        """Whether the row is a label with its value, or only a line's name."""
        first, *rest = filled(row)
        if not rest:
            return bool(self.known.lines.find(first)[0])
        is_label = first.endswith(":") and not rest[0].endswith(":") and not all(map(is_header_word, rest))
        return is_label or (first.lower() == "line" and len(rest) == 1 and self._may_be_line(rest[0]))

    def _may_be_line(self, cell: str) -> bool:
        return self.known.is_name(cell) or not is_header_word(cell)

    def _is_data(self, cell: str) -> bool:
        return _is_value(cell) and not self.known.is_name(cell)

    def header_at(self, rows: Sequence[Row], index: int) -> FoundHeader:
        row, below = rows[index], rows[index + 1] if index + 1 < len(rows) else ()
        is_remembered = bool(self.choices.layouts) and signature(_texts(row)) in self.choices.layouts
        logger = None if is_remembered else _loggers_units(rows, index)
        above = rows[index - 1] if index else ()
        has_groups = _is_only_words(above) and filled(above[1:]) and not self._is_title(above)
        if logger and _names_times(labels := next(iter(rows[logger[1] : logger[1] + 1]), ())):
            names = [cell_at(labels, at) or name for at, name in enumerate(row)]
            return self._plan(rows, index, logger[1] + 1, names, logger[0])
        if _is_units_row(below) and not (logger and logger[1] > index + 2):
            found = self._plan(rows, index, index + 2, row, below)
            return self._or_three_rows(found, rows, index - 1) if has_groups else found
        if logger:
            return self._plan(rows, index, logger[1], row, logger[0])
        options = [self._plan(rows, index, index + 1, (), row)]
        if _is_only_words(below) and not _is_exact(options[0].plan):
            options.append(self._plan(rows, index, index + 2, row, below))
        if has_groups:
            options.append(self._plan(rows, index - 1, index + 1, above, row))
        best = max(options, key=_merit)
        is_deeper = index + 2 < len(rows) and _is_only_words(below) and _is_only_words(rows[index + 2])
        return self._or_three_rows(best, rows, index) if is_deeper and best.plan.missing else best

    def _or_three_rows(self, found: FoundHeader, rows: Sequence[Row], first: int) -> FoundHeader:
        """Try the three rows from `first` as one header.

        Return it if it fits better than `found`, or else `found`.
        """
        deeper = self._plan(rows, first, first + 3, rows[first], _stacked(rows[first + 1], rows[first + 2]))
        is_of_figures = deeper.plan.kind.KIND in ("usage", "recovery", "temperatures", "materials")
        return max(found, deeper, key=_merit) if is_of_figures and deeper.plan.is_complete else found

    def _plan(self, rows: Sequence[Row], first: int, stop: int, upper: Row, lower: Row) -> FoundHeader:
        below = _without_repeats(self._rows_below(rows, stop), upper)
        header = _header(_texts(upper), _texts(lower), below)
        layout = self.choices.layouts.get(signature([cell.text for cell in header]), TableLayout())
        has_day = self.has_day or bool(day_in(_titles_above(rows, first)))
        plan = best_plan(header, self.known, layout, self.is_about_recovery, has_day)
        plan.score += 100 * bool(layout.kind)
        return FoundHeader(plan, first, stop)

    def _rows_below(self, rows: Sequence[Row], start: int) -> list[Row]:
        """Rows to sample, down to a header that follows a gap or a title."""
        below = list(rows[start : start + _SAMPLE_ROWS])
        below[:100] = [() if len(row) > 1 and row[0].endswith(":") else row for row in below[:100]]  # Labels
        for index, row in enumerate(below[:100]):
            if index and len(filled(below[index - 1])) < 2 and self.may_be_header(row):
                return below[:index]
        return below


def has_days(row: Row) -> bool:
    """Return whether the row could be the header of a table that has one column for each day."""
    cells = filled(row[:MOST_COLUMNS])
    has_dates = sum(map(looks_like_date, cells[-4:])) >= 2
    return (has_dates or "|1|2|3|4|5|6|7" in "|".join(cells)) and is_header_word(cells[0])


def names_other_units(row: Row, header_row: Row) -> bool:
    """Whether it is a row of words with units, and they are not those in this row of a header."""
    if not _is_only_words(row):
        return False
    units, before = ([read_heading(cell).unit for cell in filled(one)] for one in (row, header_row))
    return any(units) and any(before) and units != before


def _titles_above(rows: Sequence[Row], first: int) -> list[Row]:
    """The rows above a header, up to the last one that has a figure without a label."""
    titles: list[Row] = []
    for row in reversed(rows[max(first - _MOST_TITLES, 0) : first]):
        cells = filled(row)
        has_figure = any(is_amount(cell) and not looks_like_date(cell) for cell in cells[1:])
        if has_figure and not cells[0].endswith(":"):
            break
        titles.append(row)
    return titles


def _loggers_units(rows: Sequence[Row], index: int) -> tuple[Row, int] | None:
    """A logger's row of units under its channels' names, and the index at which the header stops.

    It may hold units that are never read, like Volts. It may follow rows of tag numbers if it is labelled
    "Unit", and be followed by a row that says Avg, Min or Max.
    """
    for at, row in enumerate(rows[index + 1 : index + 4], index + 1):
        cells = filled(row[:MOST_COLUMNS])
        if not _is_only_words(row):
            return None
        is_labelled = cells[0].lower().strip(":") in ("unit", "units")
        are_units = all(_is_unit(cell) or words_in(cell) <= listed("other_units") for cell in cells)
        has_degrees = any(read_heading(cell).unit in ("C", "F") for cell in cells)
        if has_degrees and (is_labelled or (are_units and at == index + 1)):
            units = ["" if words_in(cell) <= {"ts", "unit", "units"} else cell for cell in row]
            below = rows[at + 1] if at + 1 < len(rows) else ()
            how = words_in(" ".join(below[:MOST_COLUMNS])) - {"kind"}
            if not how or not how <= listed("processing"):
                return units, at + 1
            extremes = [word if word.lower() in ("min", "max") else "" for word in below]
            return [f"{unit} {cell_at(extremes, place)}" for place, unit in enumerate(units)], at + 2
    return None


def _names_times(row: Row) -> bool:
    """Return whether the row has only words like "Date" and "Time", as a recorder's last header row may."""
    words = words_in(" ".join(row[:MOST_COLUMNS]))
    return bool(words) and words <= listed("of_a_time")


def _stacked(upper: Row, lower: Row) -> list[str]:
    """Merge two header rows into one, by joining each cell's text with the text below it."""
    pairs = zip_longest(upper[:MOST_COLUMNS], lower[:MOST_COLUMNS], fillvalue="")
    return [top if below == top or says_nothing(below.strip()) else f"{top} {below}" for top, below in pairs]


def _is_exact(plan: TablePlan) -> bool:
    """Whether the header is complete and has only columns' own names, so that it needs no second row."""
    names = (plan.header[index].text.casefold() == target for index, target in plan.targets.items())
    return not plan.missing and all(names)


def _merit(found: FoundHeader) -> float:
    """A score for choosing among headers. A row of groups adds to it if it says something useful."""
    plan = found.plan
    said = sum(len(series.fixed) for series in plan.series) + sum(bool(s.unit) for s in plan.sources)
    sets_aside = (
        plan.kind.KIND == "usage" and plan.is_complete and any(cell.is_set_aside for cell in plan.header)
    )
    said += sum(column.less_water for column in plan.columns.values())
    is_under_group = any(read_heading(cell.group).words & listed("not_a_reading") for cell in plan.header)
    sets_aside |= plan.kind.KIND == "temperatures" and plan.is_complete and is_under_group
    return plan.score + said / 10 - len(plan.doubts) / 5 + 50 * sets_aside


def _is_value(cell: str) -> bool:
    """Return whether the cell is a date or a figure. "3M 77" starts with a digit, and is neither."""
    rest = cell.lstrip("<>≤≥=~-+.,/± 0123456789")
    return looks_like_date(cell) or (is_amount(cell) and not read_heading(rest).words)


def _texts(row: Row) -> list[str]:
    texts = [" ".join(tidy(cell[:300]).split()) for cell in row[:MOST_COLUMNS]]
    while texts and not texts[-1]:
        texts.pop()
    return texts


def _is_only_words(row: Row) -> bool:
    cells = filled(row[:MOST_COLUMNS])
    return bool(cells) and not any(map(_is_value, cells))


def _is_unit(text: str) -> bool:
    heading = read_heading(without_format(text))
    if len(text) > 2 and text[:1].isalpha() and offset(text.lower()):
        return True
    return says_nothing(text.strip("()[] ")) or heading.words <= {
        "weight",
        "volume",
        "unit",
        "min",
        "minutes",
    }


def _is_units_row(row: Row) -> bool:
    cells = [cell for cell in filled(row[:MOST_COLUMNS]) if not re.fullmatch("[-=_]*", cell)]
    return bool(cells) and all(map(_is_unit, cells))


def _without_repeats(rows: list[Row], upper: Row) -> list[Row]:
    """The rows without repeats of a two-row header, whose words must not be taken for values."""
    again = {index for index, row in enumerate(rows) if upper and row == upper}
    return [row for index, row in enumerate(rows) if index not in again and index - 1 not in again]


def _header(upper: list[str], lower: list[str], below: list[Row]) -> list[HeaderCell]:
    """Join two rows into one header. A group's name extends over the blank cells to its right."""
    header, group = [], ""
    widest = max(map(len, below), default=0)
    for index in range(min(max(len(upper), len(lower), widest), MOST_COLUMNS)):
        top, bottom = cell_at(upper, index), cell_at(lower, index)
        bottom = "" if bottom == top or says_nothing(bottom) else bottom
        group = top or (group if bottom else "")
        header.append(_header_cell(index, group, bottom, _samples(below, index)))
    return header


def _header_cell(index: int, group: str, own: str, samples: tuple[str, ...]) -> HeaderCell:
    """Build one header cell from its group's words and its own.

    Under "Purchased", the header "Aqua 40 (gal)" must not be read by itself.
    """
    both = f"{group} {own}".strip()
    cell = HeaderCell(index, both, (both,), samples)
    if not (group and own):
        return cell
    if _is_unit(own):
        return cell if cell.holds_figures else replace(cell, readings=(both, group, own))
    if is_never_use(group) and (cell.holds_figures or not samples):
        return replace(cell, is_set_aside=True)
    return replace(cell, readings=(both, own))


def _samples(rows: Sequence[Row], index: int) -> tuple[str, ...]:
    found: dict[str, None] = {}
    for row in rows:
        if index < len(row) and (text := row[index].strip()) and not says_nothing(text):
            found[row[index]] = None
            if len(found) == _SAMPLES:
                break
    return tuple(found)
