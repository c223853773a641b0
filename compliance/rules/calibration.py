"""The accuracy of a temperature sensor. 2.127.4(a)(2)"""

from collections.abc import Sequence
from datetime import date
from fractions import Fraction

from coatings.core.units import celsius
from coatings.records.monitoring import Calibration

_SHARE_OF_READING = Fraction("0.0075")
_LEAST_ALLOWANCE_C = Fraction("2.5")


def error_c(calibration: Calibration) -> Fraction:
    unit = calibration.unit
    return abs(celsius(calibration.reading.value, unit) - celsius(calibration.reference.value, unit))


def allowed_error_c(calibration: Calibration) -> Fraction:
    """Return the sensor's allowed error: the greater of 0.75 % of the reading in °C, and 2.5 °C."""
    return max(_SHARE_OF_READING * celsius(calibration.reading.value, calibration.unit), _LEAST_ALLOWANCE_C)


def passes(calibration: Calibration) -> bool:
    return error_c(calibration) <= allowed_error_c(calibration)


def failures(calibrations: Sequence[Calibration]) -> list[tuple[Calibration, date]]:
    """Each failed calibration, with the day on which its sensor next passed: `date.max` if it has not."""
    passed = [one for one in calibrations if passes(one)]
    return [
        (failed, min((one.date for one in passed if _follows(one, failed)), default=date.max))
        for failed in calibrations
        if not passes(failed)
    ]


def _follows(passed: Calibration, failed: Calibration) -> bool:
    return passed.sensor == failed.sensor and passed.date >= failed.date
