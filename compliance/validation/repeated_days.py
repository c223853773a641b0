"""Warns of a day whose usage is that of another day, unless chance would explain it."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from datetime import date
from itertools import pairwise
from math import fsum

from coatings.core.names import name_key
from coatings.core.problems import Problem
from coatings.records.usage import Usage
from compliance.rules.book import Book
from compliance.validation.measurements import out_of_note_of_part


def repeated_days(book: Book, line: str) -> Iterator[Problem]:
    """Warn of each new day that repeats another.

    A single measured figure comes again by chance. Such a day is asked about only if it repeats the day
    before, or the day next to it is a repeat too, as in a copied block.
    """
    first_with: dict[Hashable, date] = {}
    repeats: dict[date, date] = {}
    usage = book.by_day(Usage, line)
    # Only days with the same sum of quantities can repeat one another, and few have.
    sums = {day: fsum([row.quantity.rough for row in rows]) for day, rows in usage.items()}
    times = Counter(sums.values())
    alike = (day for day in usage.items() if times[sums[day[0]]] > 1)
    for day, rows in sorted(alike, key=lambda day: (not day[1][-1].origin.number, day[0])):
        if not _is_one_round_use(rows) and _measured_figures(rows):
            used = sorted([(name_key(row.material), row.quantity.text, row.unit) for row in rows])
            first = first_with.setdefault(tuple(used), day)
            if first != day and not rows[-1].origin.number and any(row.quantity.value for row in rows):
                repeats[day] = first
    in_a_run = {
        day
        for pair in pairwise(sorted(usage) if repeats else ())
        if sums[pair[0]] == sums[pair[1]] or all(one in repeats for one in pair)
        for day in pair
    }
    for day, first in repeats.items():
        if day in in_a_run or _measured_figures(usage[day]) > 1:
            message = f'The usage of "{line}" on {day} repeats that of {first} exactly. Was it copied?'
            yield Problem(message, usage[day][-1].origin)


def _measured_figures(rows: Sequence[Usage]) -> int:
    """Count the quantities that were typed and would seldom repeat. A mix's parts are one."""
    mixes = {(row.mix, row.note): out_of_note_of_part(row) for row in rows if row.mix}
    uses = (*mixes.values(), *(row for row in rows if not row.mix))
    return sum(not _is_counted_or_read(use) for use in uses)


def _is_counted_or_read(row: Usage) -> bool:
    """Return whether the row may well repeat: it is of whole containers, or its readings are checked."""
    return bool(row.opening or (row.typed_quantity and row.typed_quantity.value.denominator == 1))


def _is_one_round_use(rows: Sequence[Usage]) -> bool:
    """Return whether the rows are one whole-number use of a material or a mix.

    A drum a day is no sign of copying.
    """
    is_one_mix = bool(rows[0].mix) and len({(row.mix, row.note, row.unit) for row in rows}) == 1
    return (len(rows) == 1 or is_one_mix) and sum(row.quantity.value for row in rows).denominator == 1
