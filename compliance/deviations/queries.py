"""The deviations of some days: those that stand, their explanations, and those that corrections cleared."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

import msgspec
from django.utils import timezone

from coatings.core.json_codec import decode
from coatings.core.names import name_key
from coatings.core.record import Record
from coatings.core.schedule import days_from
from coatings.records.caps import Cap
from coatings.records.monitoring import Calibration, Malfunction
from coatings.records.reporting import DEVIATION_KINDS, Explanation
from coatings.records.verdict_changes import VerdictChange
from compliance.deviations.caps import exceeded_before, exceeded_in
from compliance.deviations.kinds import Deviation, kinds_of, measure
from compliance.deviations.report_basis import Basis, Lines
from compliance.deviations.settled import SO_FAR_KINDS, is_open, not_settled
from compliance.repository import load
from compliance.rules.results import Day
from compliance.rules.totals.plant_months import PlantMonths
from vocledger.ledger.models import RecordQuerySet, StoredRecord

# What an explanation names: a line's name key, a day, a kind of deviation, and a cap's name key.
Key = tuple[str, date, str, str]
_ORDER = {kind: place for place, kind in enumerate(DEVIATION_KINDS)}


@dataclass
class FoundDeviations:
    """The deviations that still stand in some days, and those that corrections cleared.

    Both lists are by date, line and kind. `idle` has each idle day with its line's name key.
    """

    standing: list[Deviation] = field(default_factory=list)
    cleared: list[Deviation] = field(default_factory=list)
    idle: set[tuple[str, date]] = field(default_factory=set)


class _Verdict(msgspec.Struct, gc=False):
    status: str
    flags: tuple[str, ...] = ()


class _Outline(msgspec.Struct, gc=False):
    """A `Day` without its figures, which take most of the time to read."""

    verdicts: list[_Verdict]


class _Moment(NamedTuple):
    entry: int
    day: date


def find(
    basis: Basis, first: date, last: date, lines: Lines = None, months: PlantMonths | None = None
) -> FoundDeviations:
    """The deviations dated in these days. The line "" is the whole plant. For `months` see `cap_periods`."""
    found = find_days(basis, first, last, lines)
    caps = find_caps(basis, first, last, lines, months)
    found.standing = sorted([*found.standing, *caps.standing], key=_place)
    found.cleared = sorted([*found.cleared, *caps.cleared], key=_place)
    return found


def find_days(basis: Basis, first: date, last: date, lines: Lines = None) -> FoundDeviations:
    """Return the deviations dated in these days, leaving out those of caps."""
    found, standing = FoundDeviations(), dict[Key, Deviation]()
    records = _monitoring_records(basis, first, last, lines)
    for line, when, is_idle, day, workings in basis.sightings(first, last, lines):
        if is_idle:
            found.idle.add((line, when))
        if day:
            for kind in kinds_of(day.verdicts, not basis.open_days.is_open(when)):
                standing[line, when, kind, ""] = measure(day, kind, workings, records)
    opened, cleared = _history(basis, first, last, lines)
    for key in opened.keys() & standing.keys():
        standing[key].opened_on = opened[key].day
    cleared = {key: deviation for key, deviation in cleared.items() if key not in standing}
    _explain(basis, (first, last), lines, standing | cleared, opened)
    for one in standing.values():
        one.is_so_far = one.kind in SO_FAR_KINDS and not one.explanation and is_open(basis.open_days, one)
    found.standing, found.cleared = (sorted(part.values(), key=_place) for part in (standing, cleared))
    return found


def find_caps(
    basis: Basis, first: date, last: date, lines: Lines = None, months: PlantMonths | None = None
) -> FoundDeviations:
    """Return only the deviations of exceeded caps that are dated in these days."""
    standing = _by_key(exceeded_in(basis, first, last, lines, months))
    noted = _by_key(exceeded_before(basis, first, last, lines)) if has_had_caps(basis) else {}
    cleared = {key: deviation for key, deviation in noted.items() if key not in standing}
    if standing or cleared:
        _explain(basis, (first, last), lines, standing | cleared, {})
    return FoundDeviations(sorted(standing.values(), key=_place), sorted(cleared.values(), key=_place))


def has_had_caps(basis: Basis) -> bool:
    """Return whether the plant ever had a cap. Voided ones count, as their deviations show as cleared."""
    return StoredRecord.objects.filter(plant=basis.plant, kind=Cap.KIND).exists()


def _by_key(deviations: Iterable[Deviation]) -> dict[Key, Deviation]:
    return {(name_key(one.line), one.date, one.kind, name_key(one.cap)): one for one in deviations}


def _place(deviation: Deviation) -> tuple[date, str, int, str]:
    return deviation.date, deviation.line, _ORDER[deviation.kind], deviation.cap


def _about(records: RecordQuerySet, first: date, last: date, lines: Lines) -> RecordQuerySet:
    records = records.filter(day__lte=last, last_day__gte=first)
    return records if lines is None else records.filter(subject__in=list(lines))


def _monitoring_records(basis: Basis, first: date, last: date, lines: Lines) -> dict[int, Record]:
    outages = load(_about(basis.store.live(Malfunction), first, last, lines))
    return {one.origin.number: one for one in (*outages, *basis.store.every(Calibration))}


def _history(
    basis: Basis, first: date, last: date, lines: Lines
) -> tuple[dict[Key, _Moment], dict[Key, Deviation]]:
    """Return when a change last opened each deviation, and each cleared one as it was before."""
    opened, cleared = {}, []
    for line, change, moment in _changes(basis, first, last, lines):
        old, new = (decode(_Outline, text).verdicts if text else [] for text in (change.old, change.new))
        before, after = kinds_of(old), kinds_of(new)
        for kind in after:
            if kind not in before:
                entry = max(change.causes or [moment.entry])
                opened[line, change.date, kind, ""] = moment._replace(entry=entry)
        for kind in kinds_of(old, change.date < moment.day):
            if kind not in after:
                deviation = measure(decode(Day, change.old), kind, None, {})
                deviation.cleared_by = change.causes or (moment.entry,)
                cleared.append(deviation)
    return opened, _by_key(not_settled(basis, cleared))


def _changes(
    basis: Basis, first: date, last: date, lines: Lines
) -> Iterator[tuple[str, VerdictChange, _Moment]]:
    changes = StoredRecord.objects.filter(
        plant=basis.plant, kind=VerdictChange.KIND, day__gte=first, number__lte=basis.head.records
    )
    rows = _about(changes, first, last, lines).order_by("day", "number")
    zone = basis.plant.zone
    for line, content, entry, at in rows.values_list(
        "subject", "content", "entry__number", "entry__at"
    ).iterator(2000):
        yield line, decode(VerdictChange, content), _Moment(entry, timezone.localdate(at, zone))


def _explain(
    basis: Basis,
    span: tuple[date, date],
    lines: Lines,
    deviations: dict[Key, Deviation],
    opened: dict[Key, _Moment],
) -> None:
    """Attach the recorded cause and corrective action to each deviation that has an explanation.

    An explanation covers no day that came after it was entered, and no deviation that opened after that.

    Of two that cover a day, the later holds.
    """
    rows = _about(basis.store.live(Explanation), *span, lines)
    for number, content, entry, at in sorted(
        rows.values_list("number", "content", "entry__number", "entry__at")
    ):
        explanation = decode(Explanation, content)
        through = min(explanation.last_day, span[1], timezone.localdate(at, basis.plant.zone))
        for day in days_from(max(explanation.date, span[0]), through):
            key = name_key(explanation.line), day, explanation.deviation_kind, name_key(explanation.cap)
            if (deviation := deviations.get(key)) and (key not in opened or opened[key].entry <= entry):
                deviation.cause, deviation.corrective_action = (
                    explanation.cause,
                    explanation.corrective_action,
                )
                deviation.explanation = number
