"""Judging a permit's caps: each period's total, held against the cap in force on its last day."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from coatings.core.figures import Figure
from coatings.core.names import name_key
from coatings.core.units import LB_PER_TON
from coatings.records.caps import Cap
from compliance.rules.monthly import Months, Pounds, month_end, month_of, unsplit_lb
from compliance.rules.results import ZERO


class CapPeriod(NamedTuple):
    """One period of one cap, judged. Deviations are made from these alone, whatever sort the cap is."""

    cap: str  # The cap's name, or "" if it has none.
    line: str  # The cap's line, or "" if it is not a cap on one line.
    number: int  # Periods that follow each other have numbers that do.
    last: datetime.date
    value: Fraction
    limit: Figure
    unit: str
    description: str  # What the cap limits, as a sentence.
    # None unless the cap is passed. Otherwise the deviation's date, which may be yet to come.
    passed_on: datetime.date | None


def judge_caps(
    caps: Iterable[Cap],
    months: Months,
    starts: Mapping[str, datetime.date],
    first: datetime.date,
    last: datetime.date,
) -> Iterator[CapPeriod]:
    """The twelve-month periods that end from `first` to `last`, a cap at a time.

    `months` must reach eleven months before `first`. `starts` has each line's first day, by name key.
    """
    by_line: dict[str, list[Cap]] = defaultdict(list)
    for cap in sorted(caps, key=lambda cap: cap.day):
        by_line[name_key(cap.line)].append(cap)
    for line, versions in sorted(by_line.items()):
        if begun := [start for key, start in starts.items() if line in ("", key)]:
            emitted = {month: _emitted_lb(lines, line) for month, lines in months.items()}
            yield from _periods(versions, emitted, max(min(begun), first), last)


def _periods(
    versions: Sequence[Cap],
    emitted: Mapping[datetime.date, Fraction],
    first: datetime.date,
    last: datetime.date,
) -> Iterator[CapPeriod]:
    end = month_end(first)
    while end <= last:
        if cap := next((one for one in reversed(versions) if one.day <= end), None):
            tons = sum((emitted.get(month_of(end, -back), ZERO) for back in range(12)), ZERO) / LB_PER_TON
            yield CapPeriod(
                cap="",
                line=cap.line,
                number=12 * end.year + end.month,
                last=end,
                value=tons,
                limit=cap.limit,
                unit="tons",
                description="VOC emitted in twelve months.",
                passed_on=end if tons > cap.limit.value else None,
            )
        end = month_end(month_of(end, 1))


def _emitted_lb(lines: Mapping[str, Pounds], line: str) -> Fraction:
    """One line's pounds in a month. The whole plant's ("") include shared supply that was not split."""
    if line:
        return sum((pounds.emitted_lb for name, pounds in lines.items() if name_key(name) == line), ZERO)
    return sum((pounds.emitted_lb for pounds in lines.values()), unsplit_lb(lines))
