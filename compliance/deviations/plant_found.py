"""The deviations that the plant found itself, with one for each day that each lasted."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from fractions import Fraction

from coatings.core.names import name_key
from coatings.core.schedule import days_from
from coatings.records.found_deviations import PlantDeviation
from coatings.records.reporting import PLANT_FOUND
from compliance.deviations.kinds import HOURS, Deviation
from compliance.deviations.report_basis import Basis
from compliance.deviations.source import DeviationSource
from compliance.repository import load
from vocledger.ledger.models import StoredRecord


def hours_between(start: datetime, end: datetime) -> Fraction:
    """Return the hours from one time to another, as the plant's clocks show them."""
    return Fraction((end - start) // timedelta(seconds=1), 3600)


def _find(basis: Basis, first: date, last: date) -> Iterator[Deviation]:
    rows = basis.store.live(PlantDeviation).filter(day__lte=last, last_day__gte=first)
    corrections = StoredRecord.objects.filter(
        plant=basis.plant, kind=PlantDeviation.KIND, supersedes__isnull=False
    )
    earlier = dict(corrections.values_list("number", "supersedes"))
    for one in load(rows):
        assert isinstance(one, PlantDeviation)
        original = one.origin.number
        while before := earlier.get(original):
            original = before
        for day in days_from(max(one.day, first), min(one.last_day, last)):
            yield _of_day(basis, one, day, original)


def _of_day(basis: Basis, one: PlantDeviation, day: date, original: int) -> Deviation:
    """Build one day's deviation. The excess pounds are all counted on the first."""
    midnight = datetime.combine(day, time.min)
    end = min(one.end or datetime.max, midnight + timedelta(1))
    until = f" to {one.end:%Y-%m-%d %H:%M}" if one.end else ", not yet ended"
    return Deviation(
        date=day,
        line=basis.names.get(name_key(one.line), one.line),
        kind=PLANT_FOUND,
        value=hours_between(max(one.start, midnight), end) if one.end or day < basis.today else None,
        unit=HOURS,
        excess_lb=one.excess_lb.value if one.excess_lb and day == one.day else None,
        details=(
            _sentence(one.what_happened),
            f"From {one.start:%Y-%m-%d %H:%M}{until}. Found on {one.found_on}.",
        ),
        cause=one.cause,
        corrective_action=one.corrective_action,
        preventive_measure=one.preventive_measure,
        explanation=one.origin.number if one.cause and one.corrective_action else 0,
        opened_on=one.found_on,
        about=about(one),
        condition=one.condition,
        record=one.origin.number,
        first_record=original,
    )


def about(one: PlantDeviation) -> str:
    return f"condition {one.condition}" if one.condition else ""


def _sentence(text: str) -> str:
    return f"{text}." if text[-1].isalnum() else text


SOURCE = DeviationSource(
    (PLANT_FOUND,),
    _find,
    (PlantDeviation,),
    (PlantDeviation,),
    looks_back=timedelta(1),
    is_only_corrected=True,
)
