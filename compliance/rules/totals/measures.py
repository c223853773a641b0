"""Measures the amount that a cap counts in some uses of material."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

import msgspec

from coatings.core.chemicals import HAP, VOC
from coatings.core.names import name_key
from coatings.records.caps import COATING_LESS_WATER, DAY, EACH_HAP, GAL, PER_GAL_SOLIDS, Cap
from compliance.rules.results import ZERO
from compliance.rules.totals.pollutants import PollutantPounds, pollutant_pounds, streams_of
from compliance.rules.totals.portions import Portion


class Measured(msgspec.Struct, omit_defaults=True, gc=False):
    """A cap's pounds by pollutant or, under "", its gallons or pounds of material.

    `solids` is the divisor of a ratio. `unnamed_hap_lb` is stated HAP of no known species.
    """

    amounts: dict[str, Fraction] = {}
    flags: tuple[str, ...] = ()
    solids: Fraction = ZERO
    unnamed_hap_lb: Fraction = ZERO


def measure_key(cap: Cap) -> str:
    """Return a key that is equal for caps that count the same thing, whatever their limits and lines."""
    materials = sorted(cap.materials.names) if cap.materials else []
    counted, period = "used" if cap.is_on_use else "emitted", DAY if cap.period == DAY else "month"
    return ";".join((cap.measure, counted, cap.unit, period, *materials))


def measured_caps(caps: Iterable[Cap], line: str) -> dict[str, Cap]:
    """Return one of a line's caps for each thing counted that a month's pounds of pollutants do not give."""
    own = (cap for cap in caps if not cap.line_names or name_key(line) in cap.line_names)
    return dict(sorted({measure_key(cap): cap for cap in own if not cap.counts_stated_totals}.items()))


def add_up(parts: Iterable[Measured]) -> Measured:
    total, flags = Measured(), set[str]()
    for part in parts:
        for name, amount in part.amounts.items():
            total.amounts[name] = total.amounts[name] + amount if name in total.amounts else amount
        if part.solids or part.unnamed_hap_lb:
            total.solids += part.solids
            total.unnamed_hap_lb += part.unnamed_hap_lb
        flags.update(part.flags)
    total.flags = tuple(sorted(flags))
    return total


def capped_pounds(cap: Cap, pollutants: Mapping[str, PollutantPounds]) -> dict[str, Fraction]:
    """The pounds, used or emitted, of the cap's pollutant, or of each single HAP."""
    names = pollutants.keys() - {VOC, HAP} if cap.measure == EACH_HAP else pollutants.keys() & {cap.pollutant}
    return {
        name: pollutants[name].used_lb if cap.is_on_use else pollutants[name].emitted_lb
        for name in sorted(names)
    }


def measure(cap: Cap, portions: Sequence[Portion], pollutants: Mapping[str, PollutantPounds]) -> Measured:
    """Return what the cap counts in these portions. `pollutants` are those of them all, after waste."""
    if cap.materials:
        portions = [one for one in portions if name_key(one.material) in cap.materials.names]
        pollutants = pollutant_pounds(list(streams_of(portions)), {})
    figures = [_quantity(cap, one) for one in portions] if cap.is_ratio or not cap.is_on_pollutant else []
    flags = {flag for one in portions for flag in one.flags}
    flags |= {"no_composition"} if any(one is None for one in figures) else set()
    total = sum(filter(None, figures), ZERO)
    if cap.is_on_pollutant:
        return Measured(capped_pounds(cap, pollutants), tuple(sorted(flags)), total)
    return Measured({"": total} if total else {}, tuple(sorted(flags)))


def _quantity(cap: Cap, portion: Portion) -> Fraction | None:
    """The portion's solids, for a ratio, or else its material."""
    if cap.is_ratio:
        return portion.solids_gal if cap.unit == PER_GAL_SOLIDS else portion.solids_lb
    if cap.measure == COATING_LESS_WATER:
        return portion.less_water_gal
    return portion.gallons if cap.unit == GAL else portion.pounds
