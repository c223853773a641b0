"""Passed caps as deviations.

`cap_periods` judges the caps. `cap_deviations` needs only its answers, and knows nothing of sorts of cap.
"""

from collections.abc import Iterable, Iterator
from datetime import date

from coatings.core.names import name_key
from coatings.records.caps import Cap
from coatings.records.reporting import CAP_EXCEEDED
from compliance.deviations.kinds import Deviation
from compliance.deviations.report_basis import Basis, Lines
from compliance.rules.caps import CapPeriod, judge_caps
from compliance.rules.monthly import Months, month_end, month_of, sum_months


def cap_periods(
    basis: Basis, first: date, last: date, lines: Lines = None, months: Months | None = None
) -> list[CapPeriod]:
    """Judge each cap's periods that end in these days, the one that is running included.

    The line "" among `lines` asks for the whole plant's caps. Pass `months`, the monthly sums from eleven
    months before `first`, if they are at hand: otherwise the days are read.
    """
    caps = [
        cap
        for cap in basis.store.standing.every(Cap)
        if cap.cap_tons and not cap.name and (lines is None or name_key(cap.line) in lines)
    ]
    last = min(last, month_end(basis.today))
    if not caps or month_end(first) > last:
        return []
    if months is None:
        capped = {name_key(cap.line) for cap in caps}
        days = basis.days(month_of(first, -11), last, None if "" in capped else capped)
        months = sum_months(days, basis.today)
    return [
        period._replace(line=basis.names.get(name_key(period.line), period.line))
        for period in judge_caps(caps, months, basis.starts, first, last)
    ]


def cap_deviations(periods: Iterable[CapPeriod], today: date) -> Iterator[Deviation]:
    """A deviation for each period that passed its cap, once the deviation's date is over."""
    for period in periods:
        if period.passed_on and period.passed_on < today:
            yield Deviation(
                date=period.passed_on,
                line=period.line,
                kind=CAP_EXCEEDED,
                value=period.value,
                limit=period.limit,
                unit=period.unit,
                details=(period.description,),
                cap=period.cap,
                period_number=period.number,
            )
