"""Passed caps as deviations.

`cap_periods` judges the caps. `cap_deviations` needs only its answers, and knows nothing of sorts of cap.
"""

from collections.abc import Iterable, Iterator
from datetime import date

from coatings.core.json_codec import decode
from coatings.core.names import name_key
from coatings.records.caps import Cap
from coatings.records.reporting import CAP_EXCEEDED
from compliance.deviations.kinds import Deviation
from compliance.deviations.report_basis import Basis, Lines
from compliance.deviations.totals import months_of
from compliance.rules.caps import CapPeriod, judge_caps
from compliance.rules.monthly import month_end
from compliance.rules.totals.plant_months import PlantMonths
from vocledger.ledger.models import Entry

# In a ledger entry's detail: the caps' deviations that stood before it, as JSON. The name never changes.
PASSED_CAPS = "passed_caps"


def cap_periods(
    basis: Basis, first: date, last: date, lines: Lines = None, months: PlantMonths | None = None
) -> list[CapPeriod]:
    """Judge each cap's periods that end in these days, and those that are running on the last.

    The line "" among `lines` asks for the caps of the whole plant or of several lines. Pass `months`, from
    `months_of`, if they are at hand.
    """
    caps = [cap for cap in basis.store.standing.every(Cap) if lines is None or name_key(cap.line) in lines]
    if not caps or first > min(last, basis.today):
        return []
    if months is None:
        capped = {line for cap in caps for line in cap.line_names}
        wanted = capped if all(cap.line_names for cap in caps) else None
        months = months_of(basis, first, last, lines=wanted, is_summed=True)
    return list(judge_caps(caps, months, first, last))


def exceeded_in(
    basis: Basis, first: date, last: date, lines: Lines = None, months: PlantMonths | None = None
) -> Iterator[Deviation]:
    """Return the deviations for exceeded caps that are dated in these days."""
    # No part of a month can date one, so the stored whole month serves.
    periods = cap_periods(basis, first, last if months else month_end(min(last, basis.today)), lines, months)
    return (one for one in cap_deviations(periods, basis.today) if first <= one.date <= last)


def exceeded_before(basis: Basis, first: date, last: date, lines: Lines = None) -> Iterator[Deviation]:
    """Yield the cap deviations saved in ledger entries, oldest first, with `cleared_by` set to the entry.

    An entry saves those that it might clear. So one that no longer exists was cleared by the last to save it.
    """
    entries = Entry.objects.filter(
        plant=basis.plant, number__lte=basis.head.number, detail_json__contains=f'"{PASSED_CAPS}"'
    )
    for entry in entries.defer("touches_json").order_by("number"):
        for text in entry.detail.get(PASSED_CAPS, ()):
            one = decode(Deviation, text)
            if first <= one.date <= last and (lines is None or name_key(one.line) in lines):
                one.cleared_by = (entry.number,)
                yield one


def cap_deviations(periods: Iterable[CapPeriod], today: date) -> Iterator[Deviation]:
    """A deviation for each period that passed its cap, once the deviation's date is over."""
    for period in periods:
        if period.passed_on and period.passed_on < today:
            yield Deviation(
                date=period.passed_on,
                line=period.line,
                kind=CAP_EXCEEDED,
                value=period.passed_value,
                limit=period.limit,
                unit=period.unit,
                details=(period.description,),
                cap=period.cap,
                period_number=period.number,
            )
