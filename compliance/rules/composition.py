"""What a gallon of a material holds, and its VOC less water. `derivation` finds it from a data sheet."""

from fractions import Fraction
from functools import cached_property

import msgspec

from compliance.rules.results import ONE, ZERO


class Composition(msgspec.Struct, array_like=True, frozen=True, dict=True):
    """What a gallon of a material is made of: its density, VOC, water, exempt solvents and solids.

    The first three are the rule's D_c, D_c·W_o and B_w. The last two are shares by volume, if they are known.
    Where the water is not known, these are the figures with none, whose pounds are the highest. `wettest` is
    then the most water that the sheet allows, and the VOC in lb/gal with that much.
    """

    record: int
    density_lb_gal: Fraction | None  # A sheet with only lb/gal figures serves for use by volume.
    voc_lb_gal: Fraction
    water: Fraction
    exempt: Fraction | None
    solids: Fraction | None
    method24: bool
    wettest: tuple[Fraction, Fraction] | None = None

    def at(self, wetness: Fraction) -> "Composition":
        """The composition with this share, from 0 to 1, of the most water that it may have."""
        if self.wettest is None:
            return self
        water, voc_lb_gal = self.wettest
        voc_lb_gal = self.voc_lb_gal + wetness * (voc_lb_gal - self.voc_lb_gal)
        return msgspec.structs.replace(self, water=wetness * water, voc_lb_gal=voc_lb_gal, wettest=None)

    @property
    def less_water_ends(self) -> list[Fraction]:
        """The lowest and the highest VOC less water. They differ only where the water is not known."""
        return sorted(self.at(wetness).voc_less_water_lb_gal() for wetness in (ZERO, ONE))

    @property
    def voc_by_weight(self) -> Fraction | None:
        return self.voc_lb_gal / self.density_lb_gal if self.density_lb_gal else None

    @cached_property
    def not_water(self) -> Fraction:
        return 1 - self.water

    @cached_property
    def not_water_or_exempt(self) -> Fraction:
        return max(self.not_water - (self.exempt or 0), ZERO)

    def voc_less_water_lb_gal(self, exempt_as_water: bool = False) -> Fraction:
        volume = self.not_water_or_exempt if exempt_as_water else self.not_water
        return self.voc_lb_gal / (volume or self.not_water)
