"""Take returns and reversals off the uses that they undo."""

from collections import defaultdict
from collections.abc import Hashable
from fractions import Fraction

from coatings.core.figures import Figure
from coatings.core.names import name_key
from coatings.core.problems import Problem
from coatings.core.record import Record
from coatings.records.usage import Usage


def less_returns(records: list[Record], returns: list[Record], problems: list[Problem]) -> list[Record]:
    """Take each return off that day's uses of its material. A use that is wholly undone is dropped."""
    uses: dict[Hashable, list[Usage]] = defaultdict(list)
    for record in records:
        if isinstance(record, Usage):
            uses[_key(record)].append(record)
    undone: set[int] = set()
    for one in returns:
        if not isinstance(one, Usage):
            problems.append(Problem("Only a use can be returned. Leave this row out instead.", one.origin))
            continue
        found = [use for use in uses[_key(one)] if one.batch in ("", use.batch)]
        if sum(use.quantity.value for use in found) < one.quantity.value:
            problems.append(Problem(_too_much(one), one.origin, "quantity"))
            continue
        rest = one.quantity.value
        for use in sorted(found, key=lambda use: (use.quantity.value != one.quantity.value, -use.origin.row)):
            if taken := min(rest, use.quantity.value):
                rest -= taken
                _take(use, taken, one)
                undone |= set() if use.quantity.value else {id(use)}
    return [record for record in records if id(record) not in undone]


def _key(use: Usage) -> Hashable:
    return use.date, name_key(use.line), name_key(use.material), use.unit, use.category, use.used_as


def _take(use: Usage, taken: Fraction, returned: Usage) -> None:
    said = f"{use.quantity} {use.unit} less {Figure.of(taken)} {returned.unit} returned"
    use.note = "; ".join(filter(None, (use.note, said)))
    use.quantity = Figure.of(use.quantity.value - taken)


def _too_much(one: Usage) -> str:
    return (
        f'This returns {one.quantity} {one.unit} of "{one.material}", which is more than the sheet shows as '
        f"used on {one.line} on {one.date}. Give it the date and the unit of the use that it undoes."
    )
