"""A day's usage rows: in gallons, sorted under their limits, and summed."""

from collections.abc import Iterable, Sequence
from datetime import date
from fractions import Fraction

from coatings.core import units
from coatings.core.figures import Figure
from coatings.core.names import name_key
from coatings.records.lines import LineSettings
from coatings.records.usage import Usage
from compliance.rules import equations
from compliance.rules.book import Book
from compliance.rules.results import ONE, ZERO
from compliance.rules.workings import LimitGroup, Pool, Sums, Use


def as_use(book: Book, row: Usage, day: date, exempt_as_water: bool, share: Fraction | None = None) -> Use:
    material = book.material(row.material)
    composition = material.governing(day, row.batch, exempt_as_water)
    if composition and row.unit in units.LB_PER_UNIT and not composition.density_lb_gal:
        composition = None  # A weight has no volume without a density.
    gallons = None
    if composition:
        quantity = row.quantity.value if share is None else row.quantity.value * share
        gallons = (
            quantity
            if row.unit == "gal"
            else units.gallons(quantity, row.unit, composition.density_lb_gal or ONE)
        )
    return Use(
        row.origin.number, material.name, row.role(material.kind), row.quantity, row.unit, gallons,
        composition, share, row.batch, row.category, row.added_to, row.mix,
    )  # fmt: skip


def is_used(use: Use) -> bool:
    """Whether any of the row was used on the line, for whatever purpose."""
    return not use.quantity.is_zero and use.share != 0


def counts(use: Use) -> bool:
    """Whether the row is coating or diluent that was really used."""
    return use.kind != "cleanup" and is_used(use)


def voc_lb(uses: Iterable[Use]) -> Fraction:
    """Return the pounds of VOC in the rows whose composition is known."""
    return equations.voc_used_lb(
        [
            (use.gallons, use.composition.voc_lb_gal)
            for use in uses
            if use.composition and use.gallons is not None
        ]
    )


def sum_uses(uses: Sequence[Use]) -> Sums:
    """Add up the uses' VOC and volumes. Diluent adds to the VOC, and not to the volume."""
    voc, coatings, not_water = [], [], []
    has_exempt, has_solids = False, True
    for use in uses:
        gallons, one = use.gallons, use.composition
        if one is not None and gallons is not None:
            voc.append((gallons, one.voc_lb_gal))
            if use.kind == "coating":
                coatings.append((gallons, one))
                not_water.append((gallons, one.not_water))
                has_exempt, has_solids = has_exempt or bool(one.exempt), has_solids and bool(one.solids)
    less_water = less_exempt = equations.coating_less_water_gal(not_water)
    if has_exempt:
        less_exempt = equations.coating_less_water_gal(
            [(gal, one.not_water_or_exempt) for gal, one in coatings]
        )
    solids = None
    if has_solids:
        solids = equations.coating_solids_gal([(gal, one.solids or ZERO) for gal, one in coatings])
    return Sums(equations.voc_used_lb(voc), less_water, less_exempt, solids)


def add_sums(parts: Sequence[Sums]) -> Sums:
    solids = [part.solids_gal for part in parts if part.solids_gal is not None]
    return Sums(
        sum((part.voc_lb for part in parts), ZERO),
        sum((part.less_water_gal for part in parts), ZERO),
        sum((part.less_exempt_gal for part in parts), ZERO),
        sum(solids, ZERO) if len(solids) == len(parts) else None,
    )


def group_by_limit(settings: LineSettings, uses: list[Use]) -> tuple[list[LimitGroup], list[Use]]:
    """The rows under each limit, lowest first, and the diluent that belongs to no one of them."""
    own = settings.limit
    if own is None:
        return [], []
    if settings.other_categories is None:
        return [_group(settings, own, uses, [])], []
    placed = [(_limit_of(settings, own, use), use) for use in uses if use.kind == "coating" or use.category]
    rows: dict[Figure, list[Use]] = {}
    for limit, use in placed:
        rows.setdefault(limit, []).append(use)
    unassigned: list[Use] = []
    for use in uses:
        if use.kind == "diluent" and not use.category:
            followed = {limit for limit, other in placed if _went_into(use, other)}
            limits = followed or set(rows) or {own}
            (rows.setdefault(limits.pop(), []) if len(limits) == 1 else unassigned).append(use)
    ordered = sorted(rows, key=lambda limit: limit.value)
    return [_group(settings, limit, rows[limit], unassigned) for limit in ordered], unassigned


def _limit_of(settings: LineSettings, own: Figure, use: Use) -> Figure:
    """Return the limit that applies to this use.

    Equal limits are one limit, written as the line first writes it: its decimals decide rounding.
    """
    limit = settings.limit_for(use.category) or own
    others = settings.other_limits.values()
    return next(written for written in (own, *others) if written == limit)


def _went_into(diluent: Use, other: Use) -> bool:
    if other.kind != "coating":
        return False
    if diluent.mix:
        return name_key(diluent.mix) == name_key(other.mix)
    return bool(diluent.added_to) and name_key(diluent.added_to) in map(name_key, (other.material, other.mix))


def _group(settings: LineSettings, limit: Figure, uses: list[Use], unassigned: list[Use]) -> LimitGroup:
    group = LimitGroup(limit, uses, sum_uses(uses))
    flags = ["unassigned_diluent"] if unassigned else []
    if not _are_usable(settings, [*uses, *unassigned]):
        flags = ["no_composition"]
    elif settings.option == "each_coating":
        group.pools, is_whole = _pools(uses)
        flags += [] if is_whole else ["unassigned_diluent"]
    if "no_composition" not in flags and any(use.composition and use.composition.method24 for use in uses):
        flags.append("method24")
    group.flags = tuple(flags)
    return group


def _are_usable(settings: LineSettings, uses: list[Use]) -> bool:
    if settings.basis == "solids" or settings.exempt_as_water:
        return all(_is_usable(settings, use) for use in uses)
    return not [use for use in uses if use.composition is None]


def _is_usable(settings: LineSettings, use: Use) -> bool:
    composition = use.composition
    if composition is None or use.kind != "coating":
        return composition is not None
    if settings.basis == "solids" and not composition.solids:
        return False
    return not settings.exempt_as_water or (
        composition.exempt is not None and composition.at(ONE).not_water_or_exempt > 0
    )


def _pools(uses: list[Use]) -> tuple[list[Pool], bool]:
    """Group each coating or mix with its diluent. Also returns whether all the diluent could be placed."""
    coatings = [(name_key(use.mix or use.material), use) for use in uses if use.kind == "coating"]
    rows: dict[str, list[Use]] = {}
    for key, use in coatings:
        rows.setdefault(key, []).append(use)
    is_whole = True
    for use in uses:
        if use.kind == "diluent" and rows:
            keys = {key for key, other in coatings if _went_into(use, other)} or set(rows)
            is_whole &= len(keys) == 1
            if len(keys) == 1:
                rows[keys.pop()].append(use)
    return [Pool(pool[0].mix or pool[0].material, sum_uses(pool)) for pool in rows.values()], is_whole
