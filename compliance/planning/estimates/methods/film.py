"""The volume of a film of coating."""

from fractions import Fraction

from compliance.planning.estimates.terms import Term, constant

_MIL_PER_FT = constant(12_000, "mil/ft")
_GAL_PER_FT3 = constant(Fraction(1728, 231), "gal/ft³")


def film_gallons(area_ft2: Term, thickness_mil: Term) -> Term:
    return area_ft2 * thickness_mil / _MIL_PER_FT * _GAL_PER_FT3
