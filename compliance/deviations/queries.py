"""The deviations of some days: those that stand, their explanations, and those that corrections cleared."""

from collections.abc import Collection, Iterable, Iterator
from datetime import date
from typing import NamedTuple

import msgspec
from django.utils import timezone

from coatings.core.json_codec import decode
from coatings.core.names import name_key
from coatings.core.record import Record
from coatings.records.caps import Cap
from coatings.records.monitoring import Calibration, Malfunction
from coatings.records.reporting import DEVIATION_KINDS
from coatings.records.verdict_changes import VerdictChange
from compliance.deviations.caps import exceeded_before, exceeded_in
from compliance.deviations.duties import found_by, sources_in_use, stood_before
from compliance.deviations.explanations import Key, explain, key_of
from compliance.deviations.kinds import Deviation, FoundDeviations, kinds_of, measure
from compliance.deviations.report_basis import Basis, Lines
from compliance.deviations.settled import SO_FAR_KINDS, is_open, not_settled
from compliance.repository import load
from compliance.rules.results import Day
from compliance.rules.totals.plant_months import PlantMonths
from vocledger.ledger.models import RecordQuerySet, StoredRecord

_ORDER = {kind: place for place, kind in enumerate(DEVIATION_KINDS)}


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
    for more in (find_caps(basis, first, last, lines, months), find_duties(basis, first, last, lines)):
        found.standing = sorted([*found.standing, *more.standing], key=_place)
        found.cleared = sorted([*found.cleared, *more.cleared], key=_place)
    return found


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
    found.standing, found.cleared = (sorted(part.values(), key=_place) for part in (standing, cleared))
    return found


def find_caps(
    basis: Basis, first: date, last: date, lines: Lines = None, months: PlantMonths | None = None
) -> FoundDeviations:
    """Return only the deviations of exceeded caps that are dated in these days."""
    standing = _by_key(exceeded_in(basis, first, last, lines, months))
    noted = _by_key(exceeded_before(basis, first, last, lines)) if has_had_caps(basis) else {}
    cleared = {key: deviation for key, deviation in noted.items() if key not in standing}
    explain(basis, (first, last), lines, (standing | cleared).values())
    return FoundDeviations(sorted(standing.values(), key=_place), sorted(cleared.values(), key=_place))


def find_duties(basis: Basis, first: date, last: date, lines: Lines = None) -> FoundDeviations:
    """Return only the deviations of the permit's other duties that are dated in these days."""
    sources = sources_in_use(basis.plant)
    standing = [one for source in sources for one in found_by(source, basis, first, last, lines)]
    kinds = [kind for source in sources for kind in source.kinds]
    return with_history(basis, standing, kinds, (first, last), lines)


def with_history(
    basis: Basis, standing: list[Deviation], kinds: Collection[str], span: tuple[date, date], lines: Lines
) -> FoundDeviations:
    """Add to the standing deviations of these duty kinds the cleared ones, and the explanations of both."""
    noted = {_identity(one): one for one in stood_before(basis, kinds, *span, lines)} if kinds else {}
    kept = set(map(_identity, standing))
    cleared = [one for key, one in noted.items() if key not in kept]
    explain(basis, span, lines, [*standing, *cleared])
    return FoundDeviations(sorted(standing, key=_place), sorted(cleared, key=_place))


def _identity(one: Deviation) -> tuple[Key, int | str]:
    return key_of(one), one.first_record or name_key(one.about)


def has_had_caps(basis: Basis) -> bool:
    """Return whether the plant ever had a cap. Voided ones count, as their deviations show as cleared."""
    return StoredRecord.objects.filter(plant=basis.plant, kind=Cap.KIND).exists()


def _by_key(deviations: Iterable[Deviation]) -> dict[Key, Deviation]:
    return {key_of(one): one for one in deviations}


def _place(deviation: Deviation) -> tuple[date, str, int, str]:
    return deviation.date, deviation.line, _ORDER[deviation.kind], deviation.cap or deviation.about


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
