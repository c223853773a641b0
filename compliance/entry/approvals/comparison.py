"""Compares a material's proposed figures with each line's limit and each cap."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from coatings.core.figures import Figure
from coatings.core.names import name_key
from coatings.core.units import LB_PER_TON
from coatings.records.caps import COATING_LESS_WATER, EACH_HAP, GAL, MATERIAL, PER_GAL_SOLIDS, TONS, Cap
from coatings.records.lines import LineSettings
from coatings.records.materials import Material
from compliance.rules import uses
from compliance.rules.book import Book
from compliance.rules.caps import CapPeriod, in_force, versions_of
from compliance.rules.composition import Composition
from compliance.rules.derivation import derive
from compliance.rules.ingredients import IngredientList, IngredientLists
from compliance.rules.results import ONE, ZERO
from compliance.rules.verdict import basis_gal
from compliance.rules.workings import Use


class AgainstLimit(NamedTuple):
    """A coating's VOC content beside one limit of one line.

    `contents` are the coating's lowest and highest VOC on the line's basis. Empty if it lacks a figure.
    """

    settings: LineSettings
    limit: Figure
    contents: list[Fraction]

    @property
    def is_under(self) -> bool:
        return self.contents[-1] <= self.limit.value

    @property
    def control_needed(self) -> Fraction:
        return 1 - self.limit.value / self.contents[-1]


class AgainstCap(NamedTuple):
    """What a material would add to one cap.

    `per_gallon` is what a gallon adds before control, in `unit`. For a ratio it is the material's own.
    """

    cap: Cap
    period: CapPeriod | None
    is_counted: bool
    per_gallon: Fraction | None

    @property
    def unit(self) -> str:
        return "lb" if self.cap.unit == TONS else self.cap.unit

    @property
    def room_gal(self) -> Fraction | None:
        """The gallons that would use up what is left of the cap."""
        if self.cap.is_ratio or not self.per_gallon:
            return None
        left = max(self.cap.limit.value - ((self.period.value if self.period else None) or ZERO), ZERO)
        return left * (LB_PER_TON if self.cap.unit == TONS else 1) / self.per_gallon


def against_limits(material: Material, book: Book) -> Iterator[AgainstLimit]:
    """Compare the coating by itself, with no thinner and no control, with each limit of each line."""
    composition = derive(material).composition
    for line in book.lines() if material.kind == "coating" else ():
        if (settings := book.settings(line, book.today)) and settings.limit:
            contents = _contents(settings, composition)
            for limit in dict.fromkeys((settings.limit, *settings.other_limits.values())):
                yield AgainstLimit(settings, limit, contents)


def _contents(settings: LineSettings, composition: Composition) -> list[Fraction]:
    ends = [
        uses.sum_uses([Use(0, "", "coating", Figure("1"), "gal", ONE, composition.at(wetness))])
        for wetness in (ZERO, ONE)
    ]
    gallons = [basis_gal(settings, sums, settings.exempt_as_water) for sums in ends]
    if not all(gallons) or (settings.exempt_as_water and composition.exempt is None):
        return []
    return sorted({sums.voc_lb / gal for sums, gal in zip(ends, gallons, strict=True)})


def against_caps(material: Material, book: Book, periods: list[CapPeriod]) -> Iterator[AgainstCap]:
    """Yield what the material would add to each cap in force. `periods` are those that hold today."""
    composition = derive(material).composition
    haps = IngredientLists(book).in_force(
        material.material, max(material.effective or book.today, book.today)
    )
    for versions in versions_of(book.every(Cap)):
        if cap := in_force(versions, book.today):
            period = next((one for one in reversed(periods) if one.record.key == cap.key), None)
            is_counted = not cap.materials or name_key(material.material) in cap.materials.names
            is_counted &= cap.measure != COATING_LESS_WATER or material.kind == "coating"
            yield AgainstCap(cap, period, is_counted, _per_gallon(cap, material, composition, haps))


def _per_gallon(
    cap: Cap, material: Material, composition: Composition, haps: IngredientList | None
) -> Fraction | None:
    """Return what a gallon of the material adds to the cap, or None if a needed figure is unknown."""
    if cap.measure == COATING_LESS_WATER:
        return composition.not_water
    if cap.measure == MATERIAL:
        return ONE if cap.unit == GAL else composition.density_lb_gal
    pounds = _hap_lb(cap, composition, haps) if cap.is_on_hap else composition.voc_lb_gal
    if pounds is None or not cap.is_ratio:
        return pounds
    solids = composition.solids
    if cap.unit != PER_GAL_SOLIDS:
        by_weight = material.solids_wt_pct.low / 100 if material.solids_wt_pct else ZERO
        solids = by_weight * (composition.density_lb_gal or ZERO)
    return pounds / solids if solids else None


def _hap_lb(cap: Cap, composition: Composition, haps: IngredientList | None) -> Fraction | None:
    if haps is None or composition.density_lb_gal is None:
        return None
    shares: dict[str, Fraction] = {}
    for hap in haps.haps:
        shares[hap.pollutant] = shares.get(hap.pollutant, ZERO) + hap.share
    if cap.measure == EACH_HAP:
        share = max(shares.values(), default=ZERO)
    else:
        share = haps.hap_share if cap.measure == "hap" else shares.get(cap.pollutant, ZERO)
    return share * composition.density_lb_gal
