"""Shows the temperatures that a certification keeps, which are in °C, in the plant's unit as well."""

from fractions import Fraction

from coatings.core import degrees
from compliance.deviations.kinds import CALIBRATION_FAILED, LOW_TEMPERATURE
from reports.periodic import statements
from reports.periodic.content import PeriodicReport
from reports.periodic.statements import StatementDifference


def with_temperature_units(difference: StatementDifference, report: PeriodicReport) -> StatementDifference:
    """Return the difference with a unit on each temperature. It is for display, after the comparison."""
    fields = _temperature_fields(difference, report)
    was, now = (
        side
        and {name: _worded(text, fields[name]) if name in fields else text for name, text in side.items()}
        for side in (difference.was, difference.now)
    )
    return difference._replace(was=was, now=now)


def _temperature_fields(difference: StatementDifference, report: PeriodicReport) -> dict[str, bool | None]:
    """Return whether each temperature field is a difference between two. None is for one that may be either.

    A certification does not keep whether a catalytic oxidizer's low figure was its inlet's or its rise.
    """
    kind = difference.key[1] if difference.section == statements.DEVIATION else ""
    if kind == CALIBRATION_FAILED:
        return {"value": True, "limit": True}
    if kind == LOW_TEMPERATURE:
        own = (one for one in report.lines if one.line == difference.key[0])
        is_thermal = {settings.control for one in own for _day, settings in one.settings} == {"thermal"}
        return dict.fromkeys(("value", "limit"), False if is_thermal else None)
    return {"temp_c": False, "error_c": True, "allowed_c": True}


def _worded(kept: str, is_difference: bool | None) -> str:
    if not kept:
        return kept
    if is_difference is None or degrees.current_unit() == degrees.CELSIUS:
        return f"{kept} °C"
    places = len(kept.partition(".")[2])
    return f"about {degrees.written(Fraction(kept), places, is_difference=is_difference)} ({kept} °C)"
