"""The deviations that follow from lines' days: those that stand, and those that corrections cleared."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

import msgspec
from django.utils import timezone

from coatings.core.json_codec import decode
from coatings.core.record import Record
from coatings.records.monitoring import Calibration, Malfunction
from coatings.records.verdict_changes import VerdictChange
from compliance.deviations.explanations import Key, by_key, explain
from compliance.deviations.kinds import Deviation, FoundDeviations, kinds_of, measure, place_of
from compliance.deviations.report_basis import Basis, Lines
from compliance.deviations.settled import SO_FAR_KINDS, is_open, not_settled
from compliance.repository import load
from compliance.rules.results import Day
from vocledger.ledger.models import RecordQuerySet, StoredRecord


class _Verdict(msgspec.Struct, gc=False):
    status: str
    flags: tuple[str, ...] = ()


class _Outline(msgspec.Struct, gc=False):
    """A `Day` without its figures, which take most of the time to read."""

    verdicts: list[_Verdict]


class _Moment(NamedTuple):
    entry: int
    day: date


def find_days(basis: Basis, first: date, last: date, lines: Lines = None) -> FoundDeviations:
    """Return the deviations dated in these days, leaving out those of caps and duties."""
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
    entries = {key: moment.entry for key, moment in opened.items()}
    explain(basis, (first, last), lines, (standing | cleared).values(), entries)
    for one in standing.values():
        one.is_so_far = one.kind in SO_FAR_KINDS and not one.explanation and is_open(basis.open_days, one)
    found.standing, found.cleared = (sorted(part.values(), key=place_of) for part in (standing, cleared))
    return found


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
    return opened, by_key(not_settled(basis, cleared))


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
