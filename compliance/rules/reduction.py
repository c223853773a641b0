"""The overall reduction R that an incinerator or solvent recovery earns."""

from collections.abc import Sequence
from datetime import date
from fractions import Fraction

from coatings.core.figures import sum_of_products
from coatings.core.units import GAL_PER_UNIT, LB_PER_UNIT
from coatings.records.usage import Recovery
from compliance.rules import equations
from compliance.rules.book import Book
from compliance.rules.results import ONE, ZERO
from compliance.rules.workings import Monitoring, Performance, Recovered, Reduction

NO_CONTROL = Reduction(ZERO, ZERO, ZERO)


def of_incinerator(test: Performance | None, monitoring: Monitoring) -> Reduction:
    """Return an incinerator's R for a day: the test's R, for the share of the hours that earn credit.

    A block of low temperature that is not decided puts all of it in doubt.
    """
    if test is None or test.r is None:
        return Reduction(None, flags=("no_valid_test",))
    r = test.r * monitoring.credited_share
    in_doubt = any(block.is_low and not block.is_decided for block in monitoring.blocks)
    return Reduction(r, assured=ZERO if in_doubt else r, best=r)


def of_incinerator_period(own: Reduction, days: Sequence[tuple[Fraction, Reduction]]) -> Reduction:
    """Return an incinerator's R for an averaging period: the days' R, weighted by their VOC.

    A day whose own credit is in doubt does not pass on the others'.
    """
    voc_lb = sum((voc for voc, _reduction in days), ZERO)
    if own.r is None or not voc_lb:
        return own
    r = sum_of_products((voc, day.r or ZERO) for voc, day in days) / voc_lb
    assured = sum_of_products((voc, day.assured) for voc, day in days) / voc_lb
    best = sum_of_products((voc, day.best) for voc, day in days) / voc_lb
    if own.assured != own.best:
        return Reduction(r, ZERO, best)
    return Reduction(r, assured, best, () if assured == best else ("period_credit_in_doubt",))


def of_recovery(recovered: Sequence[Recovered], voc_lb: Fraction) -> Reduction:
    """Return the R of solvent recovery: the VOC recovered, divided by the VOC used.

    An R over 1 proves nothing, as it comes of stripping a carbon bed late.
    """
    pounds = [one.voc_lb for one in recovered if one.voc_lb is not None]
    if not pounds or len(pounds) < len(recovered):
        return Reduction(None, flags=("recovery_missing",), voc_lb=voc_lb)
    recovered_lb = sum(pounds, ZERO)
    if not voc_lb:
        return Reduction(None, recovered_lb=recovered_lb, voc_lb=voc_lb)
    r = equations.recovery_reduction(recovered_lb, voc_lb)
    if r > 1:
        return Reduction(r, ZERO, ONE, ("recovery_exceeds_use",), recovered_lb, voc_lb)
    return Reduction(r, r, r, (), recovered_lb, voc_lb)


def weigh_recovery(book: Book, record: Recovery, day: date) -> Recovered:
    """Work out the pounds of VOC in a recovery record.

    It uses the record's own density and VOC, or else its material's. With no material, all of the liquid is
    VOC.
    """
    composition = book.material(record.material).governing(day) if record.material else None
    found = Recovered(
        record.origin.number, record.recovered, record.unit, composition.record if composition else 0
    )
    if record.density_lb_gal:
        found.density_lb_gal = record.density_lb_gal.value
    elif composition:
        found.density_lb_gal = composition.density_lb_gal
    if record.voc_wt_pct:
        found.voc_share = record.voc_wt_pct.value / 100
    elif not record.material:
        found.voc_share = ONE
    elif composition and composition.voc_by_weight is not None:
        is_known = not book.material(record.material).has_unknown_voc
        found.voc_share = min(composition.voc_by_weight, ONE) if is_known else None
    liquid_lb = _pounds(record, found.density_lb_gal)
    if not record.recovered.value:
        found.voc_lb = ZERO
    elif liquid_lb is not None and found.voc_share is not None:
        found.voc_lb = equations.recovered_lb(liquid_lb, found.voc_share)
    return found


def _pounds(record: Recovery, density_lb_gal: Fraction | None) -> Fraction | None:
    if record.unit in LB_PER_UNIT:
        return record.recovered.value * LB_PER_UNIT[record.unit]
    return record.recovered.value * GAL_PER_UNIT[record.unit] * density_lb_gal if density_lb_gal else None
