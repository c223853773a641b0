"""Finds a sheet's density, VOC, solids and volatiles: a label, and the figures beside or under it."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from coatings.reading.data_sheets import labels
from coatings.reading.data_sheets.amounts import PrintedAmount, amounts_in, blanked, units_in
from coatings.reading.data_sheets.findings import SheetFigure
from coatings.reading.data_sheets.page_text import Box, TextLine

_MOST_LINES_UNDER = 4
_MOST_NOTES = 6
# A sheet that gives this many different values for one thing is about several products.
_SEVERAL = 3


class _LabelledAmount(NamedTuple):
    """An amount with the words that belong to it alone."""

    amount: PrintedAmount
    line: TextLine
    beside: str


def read_figures(lines: Sequence[TextLine], notes: list[str]) -> list[SheetFigure]:
    """Return the figures, and add a note for each that is printed and cannot be used."""
    found: list[SheetFigure] = []
    unread: list[str] = []
    used: set[tuple[TextLine, int]] = set()
    for index in range(len(lines)):
        for subject, label, values in _labelled(lines, index):
            values = [value for value in values if (value.line, value.amount.start) not in used]
            used |= {(value.line, value.amount.start) for value in values}
            for value, unit in zip(values, _units(label, values), strict=True):
                found += filter(None, [_figure(subject, label, value, unit, unread)])
    notes += unread[:_MOST_NOTES]
    if len(unread) > _MOST_NOTES:
        notes.append(
            f"{len(unread) - _MOST_NOTES} more figures are unclear. The sheet may cover several products."
        )
    return _without_repeats(found, notes)


def _labelled(lines: Sequence[TextLine], index: int) -> Iterator[tuple[str, str, list[_LabelledAmount]]]:
    """Give the subject, the wording and the values of each label in this line."""
    line = lines[index]
    text, done = blanked(labels.CONDITIONS, line.text), 0
    for match in labels.SUBJECT.finditer(text):
        start = _label_start(text, match.start(), done)
        subject = match.lastgroup or ""
        if start is None or not _is_label(subject, text, start, match):
            continue
        first = next((one for one in amounts_in(text) if one.start >= match.end()), None)
        if first and _leads_to(text[match.end() : first.start], line.text[match.end() : first.start]):
            stop, values = first.start, _values_from(line, text, first.start)
        else:
            stop, values = (text + "\t").index("\t", match.end()), []
        label, box = line.text[start:stop], line.box_of(start, (text + "\t").index("\t", match.end()))
        if not values and not _is_heading(text[match.end() : stop]):
            continue
        above, below = _wrapped(lines, index, box)
        if values and below and _is_next_row(label, below, lines[index + 1]):
            below = ""
        label = " ".join(f"{above} {label} {below}".split())
        if values or not _is_answered(text[stop:]):
            values += _values_under(lines, index, box, values)
        done = max([stop, *(value.amount.stop for value in values if value.line is line)])
        yield subject, label, values


def _label_start(text: str, at: int, done: int) -> int | None:
    """Return where the label that holds this place begins, or None if it is part of the one before."""
    if at < done:
        return None
    earlier = [amount.stop for amount in amounts_in(text) if amount.stop <= at]
    return max([text.rfind("\t", 0, at) + 1, text.rfind(": ", 0, at) + 1, done, *earlier])


def _is_label(subject: str, text: str, start: int, match: re.Match[str]) -> bool:
    """Tell a label from the same word in a sentence, or in another figure's unit."""
    before = text[start : match.start()]
    if subject in ("pounds", "water", "exempt"):
        is_unit = subject == "pounds" and re.search(r"\d\W*$", text[: match.start()])
        return not is_unit and not labels.other_words(before) and not labels.SUBJECT.search(before)
    return len(labels.other_words(before)) <= (3 if subject == "voc" else 1) and len(before.split()) <= 6


def _leads_to(between: str, as_printed: str) -> bool:
    """Return whether an amount belongs to a label, judged by the text between them."""
    if between.count("(") > between.count(")") and "\t" not in between and ":" not in between:
        return not labels.other_words(between.replace("(", " "))
    own, *rest = re.split(r"[:\t]", between, maxsplit=1)
    after = rest[0] if rest else ""
    if labels.NOT_STATED.search(re.sub(r"\(.*?\)", "", between)) or len(as_printed) > 120:
        return False
    is_another = any(one.lastgroup in ("density", "gravity") for one in labels.SUBJECT.finditer(after))
    return (
        len(labels.other_words(own)) <= (3 if rest else 1)
        and not labels.other_words(after)
        and not is_another
    )


def _is_heading(rest: str) -> bool:
    return len(labels.other_words(rest)) <= 1 and not labels.NOT_STATED.search(rest)


def _is_answered(rest: str) -> bool:
    """Return whether the cell after a label says that there is no figure."""
    return bool(labels.NOT_STATED.match(rest.lstrip("\t: ")))


def _values_from(line: TextLine, text: str, start: int, lead: str = "") -> list[_LabelledAmount]:
    """Return the amounts from `start` on, until words come that begin something else.

    Words after an amount are its own, unless they lead up to the next one, as in "Actual: 3.1".
    """
    amounts = [amount for amount in amounts_in(text) if amount.start >= start]
    values: list[_LabelledAmount] = []
    waiting: list[PrintedAmount] = []
    for amount, following in zip(amounts, [*amounts[1:], None], strict=True):
        span = slice(amount.stop, following.start if following else None)
        after, printed = text[span], line.text[span]
        own, is_last = _own_words(after, following is not None)
        waiting.append(amount)
        # "3.09 lb/gal 370 g/l less water" is one figure in two units.
        is_twin = following and following.unit not in ("", *(one.unit for one in waiting))
        if is_twin and not is_last and not re.search(r"[a-z]", after, re.I):
            continue
        values += [
            _LabelledAmount(one, line, f"{lead} {line.text[one.start : one.stop]} {printed[:own]}")
            for one in waiting
        ]
        if is_last or (following and not following.unit and amount.unit):
            break
        waiting, lead = [], printed[own:]
    return values


def _own_words(after: str, has_next: bool) -> tuple[int, bool]:
    """Return how much of the text after an amount is about it, and whether its label's values end there."""
    cells, length = after.split("\t"), 0
    for number, cell in enumerate(cells):
        is_label = ":" in re.sub(r"\(.*?\)|\[.*?(?:\]|$)", "", cell)
        subject = labels.SUBJECT.search(cell) if is_label or (has_next and number) else None
        if subject or (number and labels.other_words(cell)):
            bracket = re.match(r" *\(.*?\)", cell)
            return length or (bracket.end() if bracket else 0), True
        if is_label and has_next:
            return length, bool(labels.other_words(cell))
        length += len(cell) + 1
    return len(after), bool(labels.other_words(after))


def _wrapped(lines: Sequence[TextLine], index: int, box: Box) -> tuple[str, str]:
    """Return the parts of a label that are on the lines above and below it."""
    above = _cell_at(lines, index, -1, box)
    below = _cell_at(lines, index, 1, box)
    is_rest = re.match(r"[(a-z&]|(?i:exempt|solvent|water|less|compound|content|limit)", below)
    is_own = is_rest and not re.search(r"\d|:", blanked(labels.CONDITIONS, below)) and len(below.split()) < 8
    is_other = labels.other_words(below.lower().replace("limit", "")) or (
        is_own and len(lines[index + 1].cells) > 1 and labels.SUBJECT.match(below)
    )
    return above if re.search(r"(?i)(vapou?r|bulk)$", above) else "", below if is_own and not is_other else ""


def _is_next_row(label: str, below: str, line: TextLine) -> bool:
    """Tell a row such as "Water  0.1 %" from the end of the wrapped label above it."""
    return len(line.cells) > 1 and bool(labels.OWN_ROW.match(below)) and not labels.UNFINISHED.search(label)


def _cell_at(lines: Sequence[TextLine], index: int, step: int, box: Box) -> str:
    if not 0 <= index + step < len(lines) or not _is_near(lines[index], lines[index + step]):
        return ""
    cells = lines[index + step].cells
    return next((cell.text for cell in cells if abs(cell.box.left - box.left) < 2 * box.height), "")


def _is_near(one: TextLine, other: TextLine, heights: float = 2.2) -> bool:
    return one.page == other.page and abs(one.box.middle - other.box.middle) < heights * one.box.height


def _values_under(
    lines: Sequence[TextLine], index: int, box: Box, beside: Sequence[_LabelledAmount]
) -> list[_LabelledAmount]:
    """Return the values on the next lines: under a heading, or going on from the values beside a label."""
    values: list[_LabelledAmount] = []
    if beside:
        box = box._replace(right=lines[index].box_of(beside[0].amount.start, beside[-1].amount.stop).right)
    elif len(lines[index].cells) == 1:
        box = box._replace(right=float("inf"))
    for above, line in zip(lines[index:], lines[index + 1 : index + 1 + _MOST_LINES_UNDER], strict=False):
        words = [at for at, word in zip(line.starts, line.words, strict=True) if word.box.overlap(box) > 0]
        if not words or not _is_near(above, line, 2.6):
            break
        text = blanked(labels.CONDITIONS, line.text)
        start = text.rfind("\t", 0, words[0]) + 1
        first = next((one for one in amounts_in(text) if one.start >= start), None)
        lead = text[start : first.start if first else None]
        if labels.other_words(lead) or _is_own_label(lead, is_heading=not beside):
            break
        if first is None:
            continue
        if line.box_of(first.start, first.stop).overlap(box) <= 0 or ((beside or values) and not first.unit):
            break
        values += _values_from(line, text, first.start, line.text[start : first.start])
        if len(lines[index].cells) > 1 and not beside:
            return [value for value in values if "\t" not in text[first.start : value.amount.start]]
    return values


def _is_own_label(lead: str, is_heading: bool) -> bool:
    """Return whether the words before an amount name a figure of their own.

    Under a VOC heading, "volatile weight" is VOC. Any other subject begins a figure of its own.
    """
    if not is_heading and labels.OWN_ROW.match(lead):
        return True
    subjects = {match.lastgroup for match in labels.SUBJECT.finditer(lead)} - {"pounds"}
    return bool(subjects) and not (is_heading and re.fullmatch(r"(?i)\W*volatile weight\W*", lead))


def _units(label: str, values: Sequence[_LabelledAmount]) -> list[str]:
    """Return the unit of each value.

    A value with no unit takes the label's: its only one, or each in turn if there are as many.
    """
    named = list(dict.fromkeys(units_in(blanked(labels.CONDITIONS, label))))
    if len(named) == len(values) > 1:
        return [value.amount.unit or unit for value, unit in zip(values, named, strict=True)]
    only = named[0] if len(named) == 1 else ""
    return [
        value.amount.unit or (only if value is values[0] or _is_next_column(values[0], value) else "other")
        for value in values
    ]


def _is_next_column(first: _LabelledAmount, value: _LabelledAmount) -> bool:
    """Return whether a value fills a further cell of the first one's row, as Part B does beside Part A."""
    before, after = value.line.text[: value.amount.start], value.line.text[value.amount.stop :]
    return value.line is first.line and before.endswith("\t") and after[:1] in ("", "\t")


def _figure(
    subject: str, label: str, value: _LabelledAmount, unit: str, notes: list[str]
) -> SheetFigure | None:
    amount, line = value.amount, value.line
    column = labels.column_for(subject, unit, label, value.beside)
    if column is None:
        return None
    wording = " ".join(blanked(re.compile(r"(?:\. ?){3,}"), f"{label} {value.beside}").split())
    is_mixed = bool(labels.MIXED.search(wording))
    if not column and subject == "density" and (size := amount.high or amount.low):
        column = labels.density_column_by_size(size)
        notes.append(f'Page {line.page}: "{wording}" has no unit. Its size suggests one: check it.')
    if not column or (is_mixed and subject != "voc"):
        why = "is for the mixed product" if column else "does not say in what unit, or on what basis"
        notes.append(f'Page {line.page}: "{wording}" {why}, so it was not read.')
        return None
    low, high = amount.low, amount.high
    if column == "density_kg_l" and unit == "g_l":
        low, high = low and low.scaleb(-3), high and high.scaleb(-3)
    if not all(labels.is_possible(column, end) for end in (low, high) if end is not None):
        notes.append(f'Page {line.page}: "{wording}" is not a possible figure, so it was not read.')
        return None
    box = line.box_of(amount.start, amount.stop)
    return SheetFigure(
        column=column,
        low=low,
        high=high,
        page=line.page,
        box=box,
        label=wording,
        is_for_mixed_product=is_mixed,
    )


def _are_side_by_side(figures: Sequence[SheetFigure]) -> bool:
    """Return whether the figures share one row, as those of two parts or two products do."""
    first, last = figures[0], figures[-1]
    is_level = abs(first.box.middle - last.box.middle) < first.box.height / 2
    return first is not last and first.page == last.page and is_level


def _without_repeats(figures: list[SheetFigure], notes: list[str]) -> list[SheetFigure]:
    """Keep one figure for each column, but every different VOC figure whose basis is not clear."""
    kept: list[SheetFigure] = []
    for column in dict.fromkeys(figure.column for figure in figures):
        different = {(one.low, one.high): one for one in reversed(figures) if one.column == column}
        own = sorted(different.values(), key=figures.index)
        listed = ", ".join(f"{one.text} (page {one.page})" for one in own[:_SEVERAL])
        is_several = len(own) == _SEVERAL or _are_side_by_side(own)
        if len(own) > _SEVERAL or (is_several and "unclear" not in column):
            notes.append(f'"{own[0].label}" has many values: {listed}. Type the one for your product.')
        elif "unclear" in column:
            kept += own
        else:
            kept.append(own[0])
            if len(own) > 1:
                notes.append(f'"{own[0].label}" is given twice: {listed}. Check which is right.')
    return kept
