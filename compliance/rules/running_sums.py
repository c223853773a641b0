"""The sums of an averaging period, kept up as the period moves from day to day."""

from collections.abc import Sequence

from compliance.rules.results import ZERO
from compliance.rules.workings import Sums


class RunningSums:
    """The sums of a moving averaging period.

    Adds the days that came into the period and subtracts those that left it. Fractions make that exact.
    """

    def __init__(self) -> None:
        self._parts: dict[int, Sums] = {}
        self._voc_lb = self._less_water_gal = self._less_exempt_gal = self._solids_gal = ZERO

    def of(self, parts: Sequence[Sums]) -> Sums:
        """The total of these days' sums. A day is known by its object, which must not change."""
        now = {id(part): part for part in parts}
        if now.keys().isdisjoint(self._parts):
            self._parts = {}
            self._voc_lb = self._less_water_gal = self._less_exempt_gal = self._solids_gal = ZERO
        for sign, some, others in ((-1, self._parts, now), (1, now, self._parts)):
            for key in some.keys() - others.keys():
                self._voc_lb += sign * some[key].voc_lb
                self._less_water_gal += sign * some[key].less_water_gal
                self._less_exempt_gal += sign * some[key].less_exempt_gal
                self._solids_gal += sign * (some[key].solids_gal or ZERO)
        self._parts = now
        solids = None if any(part.solids_gal is None for part in parts) else self._solids_gal
        return Sums(self._voc_lb, self._less_water_gal, self._less_exempt_gal, solids)
