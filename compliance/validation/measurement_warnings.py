"""Warnings about one line's readings and counts of containers."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from statistics import median

from coatings.core.figures import Figure
from coatings.core.names import name_key
from coatings.core.problems import Problem
from coatings.records.containers import with_unit
from coatings.records.usage import Usage
from compliance.validation.measurements import in_reading_order, out_of_note_of_part

_LEAST_ROWS_FOR_USUAL = 2
# A count is of the usual size within this factor, and a container is clearly larger than its unit beyond it.
_NEAR = 3


def gaps_between_readings(rows: Sequence[Usage]) -> Iterator[Problem]:
    """Warn of an opening that is not the last closing, or is its number in another unit.

    A forgotten refill would understate the use.
    """
    series: dict[tuple[str, str], list[Usage]] = defaultdict(list)
    for row in _as_typed(rows):
        if row.opening:
            series[name_key(row.material), row.unit].append(row)
    for found in series.values():
        for before, row in pairwise(in_reading_order(found)):
            new = row if not row.origin.number else before
            if row.opening and before.closing != row.opening and not new.origin.number:
                message = (
                    f'"{row.material}" opens at {with_unit(row.opening, row.unit)} on {row.date}, but closed'
                    f" at {before.closing} on {before.date}. Was a refill or a use left out?"
                )
                yield Problem(message, new.origin, "opening" if new is row else "closing")
    yield from _openings_in_another_unit(series)


def _openings_in_another_unit(series: Mapping[tuple[str, str], Sequence[Usage]]) -> Iterator[Problem]:
    closed: dict[tuple[str, Figure | None], list[Usage]] = defaultdict(list)
    for (material, _unit), found in series.items():
        for row in found:
            closed[material, row.closing].append(row)
    for (material, unit), found in series.items():
        for row in (one for one in found if not one.origin.number and one.opening and one.opening.value):
            before = [one for one in closed[material, row.opening] if one is not row and one.date <= row.date]
            last = max(before, key=lambda one: (one.date, one.unit == unit), default=None)
            if not (last and last.closing and row.opening):
                continue
            if last.unit != unit and not any(last.date < one.date < row.date for one in found):
                message = (
                    f'"{row.material}" opens at {with_unit(row.opening, unit)} on {row.date}, but closed at'
                    f" {with_unit(last.closing, last.unit)} on {last.date}. Check the unit."
                )
                yield Problem(message, row.origin, "unit")


def counts_in_another_unit(rows: Sequence[Usage]) -> Iterator[Problem]:
    """Warn of a number that looks like the usual count of containers, but has the unit of their size."""
    counted: dict[str, list[Usage]] = defaultdict(list)
    for row in rows:
        if row.typed_unit:
            counted[name_key(row.material)].append(row)
    for row in rows if counted else ():
        alike = () if row.typed_unit or row.origin.number else counted.get(name_key(row.material), ())
        if len(alike) < _LEAST_ROWS_FOR_USUAL:
            continue
        ((container, _times),) = Counter(one.typed_unit for one in alike).most_common(1)
        alike = [one for one in alike if one.typed_unit == container]
        count = median(one.as_typed().quantity.rough for one in alike)
        is_large = median(one.quantity.rough for one in alike) > _NEAR * count
        if is_large and count / _NEAR < row.quantity.rough < count * _NEAR:
            message = (
                f'{row.quantity} {row.unit} of "{row.material}" on {row.date}: on "{row.line}" it is usually'
                f" counted by the {container}, about {count:,.4g} at a time. Check the unit."
            )
            yield Problem(message, row.origin, "unit")


def _as_typed(rows: Sequence[Usage]) -> Iterator[Usage]:
    """Yield the rows that have readings as they were typed, and each such use of a mix once."""
    seen = set()
    for row in rows:
        if row.opening:
            yield row.as_typed()
        elif row.mix and " closing" in row.note and (use := (row.date, row.mix, row.note)) not in seen:
            seen.add(use)
            yield out_of_note_of_part(row).as_typed()
