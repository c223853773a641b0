"""Temperatures in the unit that a plant chose. They are calculated, stored and compared in °C.

As with Django's time zone, a plant's unit is made current for a request, a job or a report. Elsewhere it is
°C. Take a figure and its symbol both from here, so that they always agree.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction

from coatings.core.figures import readable

CELSIUS, FAHRENHEIT = "C", "F"
_F_PER_C, _ZERO_IN_F = Fraction(9, 5), 32
_unit = ContextVar("temperature_unit", default=CELSIUS)


def current_unit() -> str:
    return _unit.get()


def activate(unit: str = CELSIUS) -> None:
    _unit.set(unit)


@contextmanager
def using(unit: str) -> Iterator[None]:
    token = _unit.set(unit)
    try:
        yield
    finally:
        _unit.reset(token)


def symbol() -> str:
    return f"°{current_unit()}"


def from_celsius(value: Fraction, *, is_difference: bool = False, unit: str = "") -> Fraction:
    """Return a temperature, or a difference between two, in `unit` or else in the current unit."""
    if (unit or current_unit()) == CELSIUS:
        return value
    return value * _F_PER_C + (0 if is_difference else _ZERO_IN_F)


def to_celsius(value: Fraction, unit: str, *, is_difference: bool = False) -> Fraction:
    return value if unit == CELSIUS else (value - (0 if is_difference else _ZERO_IN_F)) / _F_PER_C


def written(value_c: Fraction, places: int = 0, *, is_difference: bool = False) -> str:
    """Write a figure in °C in the current unit, with its symbol and at most so many decimals."""
    text = readable(from_celsius(value_c, is_difference=is_difference), places)
    return f"{text.rstrip('0').rstrip('.') if places else text} {symbol()}"
