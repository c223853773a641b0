"""Compares a day's figures with its limit, and gives the verdict. Every comparison is exact."""

from fractions import Fraction

from coatings.core.figures import Figure, fixed
from coatings.records.lines import LineSettings
from compliance.rules import equations
from compliance.rules.results import COMPLIANT, EXCEEDANCE, UNDETERMINED, ZERO, Verdict, in_order
from compliance.rules.workings import LimitGroup, Reduction, Sums


def rounding_places(limit: Figure) -> int:
    """The decimals that the limit is written with, and at least one: spreadsheets turn 1.0 into 1."""
    return max(limit.decimals, 1)


def rounds_to(value: Fraction, limit: Figure) -> bool:
    return Fraction(fixed(value, rounding_places(limit))) == limit.value


def volume_gal(sums: Sums, exempt_as_water: bool) -> Fraction:
    return sums.less_exempt_gal if exempt_as_water else sums.less_water_gal


def basis_gal(settings: LineSettings, sums: Sums, exempt_as_water: bool) -> Fraction:
    """The gallons that the limit is written per: less water, or solids applied."""
    if settings.basis == "solids":
        return (sums.solids_gal or ZERO) * settings.transfer_pct.value / 100
    return volume_gal(sums, exempt_as_water)


def decide(
    settings: LineSettings, limit: Figure, content: Fraction, reduction: Reduction
) -> tuple[str, bool]:
    """The status for this VOC content, and whether it is within rounding.

    A day passes on the R that is assured, fails if even the best R leaves it over, and is else undetermined.
    """
    required = settings.required_control_pct.value / 100 if settings.option == "overall_control" else None
    at_most = equations.emitted_lb_gal(content, reduction.assured)
    if at_most <= limit.value or (required and reduction.assured >= required):
        return COMPLIANT, False
    if settings.rounding and rounds_to(at_most, limit):
        return COMPLIANT, True
    at_least = equations.emitted_lb_gal(content, reduction.best)
    is_close = rounds_to(at_least, limit)
    if (
        at_least <= limit.value
        or (is_close and settings.rounding)
        or (required and reduction.best >= required)
    ):
        return UNDETERMINED, False
    return EXCEEDANCE, is_close


def judge(
    settings: LineSettings, group: LimitGroup, reduction: Reduction, day_flags: tuple[str, ...]
) -> Verdict:
    """Return a day's verdict under one limit. `day_flags` are the flags of the period and of monitoring."""
    sums = group.period or group.own
    flags = [*group.flags, *reduction.flags, *day_flags]
    verdict = Verdict(UNDETERMINED, group.limit, (), sums.voc_lb, volume_gal(sums, settings.exempt_as_water))
    verdict.r = reduction.r
    if "recovery_exceeds_use" not in flags:
        verdict.emitted_lb = equations.emitted_lb_gal(group.own.voc_lb, reduction.assured)
    if "unassigned_diluent" not in flags:
        pools = [pool.sums for pool in group.pools] if settings.option == "each_coating" else [sums]
        if pools and all(basis_gal(settings, pool, settings.exempt_as_water) for pool in pools):
            flags += _fill_in(verdict, settings, group, pools, reduction, "period_incomplete" not in flags)
        else:
            flags.append("no_coating")
    verdict.flags = in_order(flags)
    return verdict


def _fill_in(
    verdict: Verdict,
    settings: LineSettings,
    group: LimitGroup,
    pools: list[Sums],
    reduction: Reduction,
    is_whole: bool,
) -> list[str]:
    """Add the worst pool's G and N and, if the period is whole, the status. Returns further flags."""
    content, verdict.g_cw = max(_contents(settings, pool, settings.exempt_as_water) for pool in pools)
    if reduction.r is not None and reduction.r <= 1:
        verdict.n = equations.emitted_lb_gal(content, reduction.r)
    if not is_whole:
        return []
    verdict.status, is_close = decide(settings, group.limit, content, reduction)
    counted = reduction.best if verdict.status == EXCEEDANCE else reduction.assured
    verdict.judged = equations.emitted_lb_gal(content, counted)
    if verdict.status == EXCEEDANCE:
        own_parts = pools if settings.option == "each_coating" else [group.own]
        excesses = (
            _excess_lb(settings, group.limit, *pair, counted) for pair in zip(pools, own_parts, strict=True)
        )
        verdict.excess_lb = sum(excesses, ZERO)
    flags = ["within_rounding"] if is_close else []
    if verdict.status == COMPLIANT and _needs_exempt_in_volume(settings, group.limit, pools, reduction):
        flags.append("exempt_in_volume")
    return flags


def _contents(settings: LineSettings, sums: Sums, exempt_as_water: bool) -> tuple[Fraction, Fraction]:
    """VOC per gallon of the limit's basis, and G_c-w. They differ only on the solids basis."""
    g_cw = equations.average_content_lb_gal(sums.voc_lb, volume_gal(sums, exempt_as_water))
    if settings.basis != "solids":
        return g_cw, g_cw
    return equations.average_content_lb_gal(sums.voc_lb, basis_gal(settings, sums, exempt_as_water)), g_cw


def _excess_lb(settings: LineSettings, limit: Figure, judged: Sums, own: Sums, r: Fraction) -> Fraction:
    content, _g_cw = _contents(settings, judged, settings.exempt_as_water)
    over_lb_gal = max(equations.emitted_lb_gal(content, r) - limit.value, ZERO)
    return over_lb_gal * basis_gal(settings, own, settings.exempt_as_water)


def _needs_exempt_in_volume(
    settings: LineSettings, limit: Figure, pools: list[Sums], reduction: Reduction
) -> bool:
    if settings.exempt_as_water or settings.basis == "solids":
        return False
    return any(
        decide(settings, limit, _contents(settings, pool, True)[0], reduction)[0] != COMPLIANT
        if pool.less_exempt_gal
        else pool.voc_lb > 0
        for pool in pools
        if pool.less_exempt_gal is not pool.less_water_gal and pool.less_exempt_gal != pool.less_water_gal
    )
