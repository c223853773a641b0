"""The pounds of each pollutant in some portions: used, shipped as waste, and emitted."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby

import msgspec

from coatings.core.chemicals import HAP, VOC
from coatings.records.totals import Waste
from compliance.rules.ingredients import HapShare
from compliance.rules.results import ONE, ZERO
from compliance.rules.totals.portions import Portion


class PollutantPounds(msgspec.Struct, array_like=True, frozen=True, gc=False):
    used_lb: Fraction = ZERO
    emitted_lb: Fraction = ZERO
    waste_lb: Fraction = ZERO
    waste_exceeds_use: bool = False

    def __add__(self, other: "PollutantPounds") -> "PollutantPounds":
        return PollutantPounds(
            self.used_lb + other.used_lb,
            self.emitted_lb + other.emitted_lb,
            self.waste_lb + other.waste_lb,
            self.waste_exceeds_use or other.waste_exceeds_use,
        )


NO_POUNDS = PollutantPounds()


@dataclass
class Stream:
    """One pollutant in one portion. `share` is the part of it that was emitted, before waste."""

    pollutant: str
    portion: Portion
    used_lb: Fraction
    share: Fraction
    hap: HapShare | None = None
    waste_lb: Fraction = ZERO

    @property
    def emitted_lb(self) -> Fraction:
        """Return the pounds emitted: the pounds used, less waste, times the share let out."""
        return (self.used_lb - self.waste_lb) * self.share


def streams_of(portions: Iterable[Portion]) -> Iterator[Stream]:
    """Yield a stream for the VOC and for each HAP in each portion.

    A HAP that earns no credit passes the control device whole.
    """
    for portion in portions:
        if portion.voc_lb:
            yield Stream(VOC, portion, portion.voc_lb, portion.emitted_share)
        if portion.composition and portion.haps and portion.pounds:
            for hap in portion.haps.haps:
                passed = portion.emitted_share if hap.earns_credit else ONE
                yield Stream(hap.pollutant, portion, portion.pounds * hap.share, passed * hap.emittable, hap)


def shipped_lb(shipments: Iterable[Waste]) -> dict[str, Fraction]:
    """The pounds of each pollutant in the shipments that have an approval."""
    shipped: dict[str, Fraction] = defaultdict(Fraction)
    for shipment in shipments:
        for pollutant, pounds in shipment.credited_lb.items():
            shipped[pollutant] += pounds
    return shipped


def take_off_waste(streams: Sequence[Stream], shipped: Mapping[str, Fraction]) -> None:
    """Divide the pounds shipped as waste among the streams.

    Waste comes first off the uses of which least was emitted, so that nothing is credited twice.

    It comes evenly off uses with the same share. Waste that holds more than was used earns no credit.
    """
    for pollutant, left_lb in shipped.items():
        own = [one for one in streams if one.pollutant == pollutant and one.used_lb]
        if left_lb > sum(one.used_lb for one in own):
            continue
        for _share, group in groupby(sorted(own, key=lambda one: one.share), lambda one: one.share):
            alike = list(group)
            used_lb = sum((one.used_lb for one in alike), ZERO)
            taken_lb = min(left_lb, used_lb)
            for one in alike:
                one.waste_lb = one.used_lb * taken_lb / used_lb
            left_lb -= taken_lb


def pollutant_pounds(
    streams: Sequence[Stream], shipped: Mapping[str, Fraction]
) -> dict[str, PollutantPounds]:
    """Total the streams by pollutant: `VOC`, each single HAP, and `HAP`.

    `HAP` is the sum of the single ones, but never more than a material weighs.
    """
    used: dict[str, Fraction] = defaultdict(Fraction)
    emitted: dict[str, Fraction] = defaultdict(Fraction)
    for one in streams:
        emitted_lb = one.emitted_lb
        used[one.pollutant] += one.used_lb
        emitted[one.pollutant] += emitted_lb
        if one.pollutant != VOC and (haps := one.portion.haps):
            used[HAP] += one.used_lb * haps.used_scale
            emitted[HAP] += emitted_lb * haps.emitted_scale
    waste = {**shipped, HAP: sum((lb for name, lb in shipped.items() if name != VOC), ZERO)}
    too_much = {name for name, lb in shipped.items() if lb > used[name]}
    too_much |= {HAP} if too_much - {VOC} else set()
    return {
        name: PollutantPounds(used[name], emitted[name], waste.get(name, ZERO), name in too_much)
        for name in sorted({*used, *waste})
        if used[name] or waste.get(name)
    }
