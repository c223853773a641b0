"""A line's month opened into its materials and records, with the arithmetic."""

from collections.abc import Sequence
from datetime import date
from fractions import Fraction
from typing import Any, NamedTuple

from django.http import HttpRequest

from coatings.core.chemicals import HAP, VOC
from coatings.core.names import name_key
from coatings.records.totals import Month, Waste
from compliance.deviations.report_basis import Basis
from compliance.deviations.totals import month_workings, months_of
from compliance.rules.monthly import month_end, month_of
from compliance.rules.results import ONE, ZERO
from compliance.rules.totals.emissions import MONTH_FLAGS, parts_of
from compliance.rules.totals.line_month import MonthWorkings
from compliance.rules.totals.plant_months import PLANT
from compliance.rules.totals.pollutants import NO_POUNDS, Stream
from reports.pages.query_params import NotAnswered, asked_text
from reports.pages.scope import Scope
from reports.pages.totals.breakdown import month_url
from reports.pages.totals.views import asked_line, asked_pollutant, totals_page


class CountedUse(NamedTuple):
    """One pollutant in some like uses. The scales bring a list's HAP back to what the material weighs."""

    stream: Stream
    content: Fraction
    source: int
    used_scale: Fraction
    emitted_scale: Fraction

    @property
    def used_lb(self) -> Fraction:
        return self.stream.used_lb * self.used_scale

    @property
    def emitted_lb(self) -> Fraction:
        return self.stream.emitted_lb * self.emitted_scale


@totals_page("month")
def month_total(request: HttpRequest, sight: Scope, basis: Basis) -> dict[str, Any]:
    """Show one line's month, with the uses and arithmetic behind its total.

    With no line, it shows what belongs to none: the plant's stated totals and unsplit shared supply.
    """
    line, month, pollutant = (
        asked_line(request, basis),
        _asked_month(request, sight),
        asked_pollutant(request) or VOC,
    )
    key, last = name_key(line), min(month_end(month), sight.last)
    months = months_of(basis, month, last, sight.first, lines=[key] if line else None)
    if month > last or last < sight.first or months.reaches_before(month, sight.first, [key] if line else ()):
        raise NotAnswered(
            "That month cannot be shown", "It is yet to come, or holds days outside your dates."
        )
    parts = parts_of(months, month, key)
    if not line:
        parts = parts._replace(
            computed=months.unsplit(month),
            stated=[one for name, one in months.stated.get(month, {}).items() if name == PLANT],
        )
    totals = parts.pollutants()
    pounds = totals.get(pollutant, NO_POUNDS)
    names = dict.fromkeys((VOC, HAP, *sorted({*totals, pollutant})))
    context = {
        "line": line,
        "month": month,
        "last": last,
        "pollutant": pollutant,
        "pounds": pounds,
        "tabs": [(name, month_url(sight.plant.pk, line, month, name)) for name in names],
        "notes": [MONTH_FLAGS[flag] for flag in parts.flags(pollutant, pounds)],
        "stated": [row for one in parts.stated for name, row in one.rows.items() if _counts(name, pollutant)],
    }
    if not line:
        unsplit = {name: one for own in months.lines(month).values() for name, one in own.unsplit.items()}
        days = (
            (name[:10], one.pollutants.get(pollutant, NO_POUNDS).used_lb) for name, one in unsplit.items()
        )
        return context | {"unsplit": sorted(days)}
    return context | _workings(month_workings(basis, line, month, last), pollutant)


def _asked_month(request: HttpRequest, sight: Scope) -> date:
    try:
        return Month(text).first if (text := asked_text(request, "month")) else month_of(sight.last)
    except ValueError as fault:
        raise NotAnswered("That is not a month", str(fault), 400) from None


def _counts(name: str, pollutant: str) -> bool:
    return name == pollutant or (pollutant == HAP and name != VOC)


def _workings(worked: MonthWorkings, pollutant: str) -> dict[str, Any]:
    uses = [_counted(one, pollutant) for one in worked.streams if _counts(one.pollutant, pollutant)]
    return {
        "worked": worked,
        "portions": sorted(worked.portions, key=lambda one: (one.material, one.emitted_share)),
        "uses": sorted(uses, key=lambda one: (one.stream.portion.material, one.stream.portion.emitted_share)),
        "used_lb": sum((one.used_lb for one in uses), ZERO),
        "emitted_lb": sum((one.emitted_lb for one in uses), ZERO),
        "recovery_share": max(1 - worked.recovered_lb / worked.recovery_voc_lb, ZERO)
        if worked.recovery_voc_lb
        else None,
        "is_scaled": any(one.used_scale != 1 for one in uses),
        "shipments": [(one, _credits(one, pollutant)) for one in worked.waste],
    }


def _counted(stream: Stream, pollutant: str) -> CountedUse:
    portion, haps = stream.portion, stream.portion.haps
    if stream.pollutant == VOC or haps is None or not portion.pounds:
        assert portion.composition
        return CountedUse(stream, portion.composition.voc_lb_gal, portion.composition.record, ONE, ONE)
    share = stream.used_lb / portion.pounds
    row = next(
        one for one in haps.rows if one.hap and (one.hap.pollutant, one.share) == (stream.pollutant, share)
    )
    scales = (haps.used_scale, haps.emitted_scale) if pollutant == HAP else (ONE, ONE)
    return CountedUse(stream, share, row.origin.number, *scales)


def _credits(shipment: Waste, pollutant: str) -> Sequence[tuple[str, Fraction, Fraction]]:
    """Return the name, share and pounds of each pollutant for which a shipment earns credit."""
    credited = shipment.credited_lb.items()
    return [(name, lb / shipment.pounds, lb) for name, lb in credited if lb and _counts(name, pollutant)]
