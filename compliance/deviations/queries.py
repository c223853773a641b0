"""The deviations of some days: those that stand, their explanations, and those that corrections cleared."""

from collections.abc import Collection
from datetime import date

from coatings.core.names import name_key
from coatings.records.caps import Cap
from coatings.records.reporting import CHECK_MISSED, LATE_NOTICE
from compliance.deviations.caps import exceeded_before, exceeded_in
from compliance.deviations.days import find_days
from compliance.deviations.duties import found_by, sources_in_use, stood_before
from compliance.deviations.explanations import Key, by_key, explain, key_of
from compliance.deviations.history_marks import marked_imports
from compliance.deviations.kinds import Deviation, FoundDeviations, place_of
from compliance.deviations.report_basis import Basis, Lines
from compliance.rules.totals.plant_months import PlantMonths
from vocledger.ledger.models import StoredRecord


def find(
    basis: Basis, first: date, last: date, lines: Lines = None, months: PlantMonths | None = None
) -> FoundDeviations:
    """The deviations dated in these days. The line "" is the whole plant. For `months` see `cap_periods`."""
    found = find_days(basis, first, last, lines)
    for more in (find_caps(basis, first, last, lines, months), find_duties(basis, first, last, lines)):
        found.standing = sorted([*found.standing, *more.standing], key=place_of)
        found.cleared = sorted([*found.cleared, *more.cleared], key=place_of)
    return found


def find_caps(
    basis: Basis, first: date, last: date, lines: Lines = None, months: PlantMonths | None = None
) -> FoundDeviations:
    """Return only the deviations of exceeded caps that are dated in these days."""
    standing = by_key(exceeded_in(basis, first, last, lines, months))
    noted = by_key(exceeded_before(basis, first, last, lines)) if has_had_caps(basis) else {}
    cleared = {key: deviation for key, deviation in noted.items() if key not in standing}
    explain(basis, (first, last), lines, (standing | cleared).values())
    return FoundDeviations(sorted(standing.values(), key=place_of), sorted(cleared.values(), key=place_of))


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
    cleared = _without_moved_history(basis, cleared)
    return FoundDeviations(sorted(standing, key=place_of), sorted(cleared, key=place_of))


def _without_moved_history(basis: Basis, cleared: list[Deviation]) -> list[Deviation]:
    """Leave out the missed checks and late notices that only waited for an import of history.

    One that the plant explained was taken to be real, and stays.
    """
    moved = marked_imports(basis.plant, basis.head.number) if cleared else set()
    return [
        one
        for one in cleared
        if one.explanation or one.kind not in (CHECK_MISSED, LATE_NOTICE) or moved.isdisjoint(one.cleared_by)
    ]


def _identity(one: Deviation) -> tuple[Key, int | str]:
    return key_of(one), one.first_record or name_key(one.about)


def has_had_caps(basis: Basis) -> bool:
    """Return whether the plant ever had a cap. Voided ones count, as their deviations show as cleared."""
    return StoredRecord.objects.filter(plant=basis.plant, kind=Cap.KIND).exists()
