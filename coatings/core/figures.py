"""Exact numbers that remember how they were written."""

import re
from collections.abc import Hashable, Iterable
from fractions import Fraction
from functools import lru_cache
from typing import Any

LONGEST_NUMBER = 100
# Any number that can be typed has a smaller denominator than this, and so is never shortened.
_LONG_DENOMINATOR = 10**LONGEST_NUMBER
_KEPT_DECIMALS = 40

_DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)"
_NUMBER = re.compile(rf"(-?)(?:({_DECIMAL})|(?:([0-9]+) )?([0-9]+)/(0*[1-9][0-9]*))")
_BETWEEN = re.compile(rf"({_DECIMAL}) *- *({_DECIMAL})")
_BOUND = re.compile(rf"(<=?|>=?|≤|≥) *({_DECIMAL})")
_TOLERANCE = re.compile(rf"({_DECIMAL}) *(?:±|\+/-) *({_DECIMAL})")


class Written:
    """A value that is stored as its text and compared by its meaning.

    A subclass reads the text in `__init__`, and raises ValueError with the cause and the cure.
    """

    __slots__ = ("_meaning", "text")

    def __init__(self, text: str, meaning: Hashable = None) -> None:
        self.text = text
        self._meaning = meaning

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self._meaning == other._meaning

    def __hash__(self) -> int:
        return hash(self._meaning)

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.text!r})"


@lru_cache(maxsize=100_000)
def shared(kind: Any, text: str) -> Any:
    """Return `kind(text)`, cached. Figures are immutable, so one object serves every row with that text."""
    return kind(text)


class Figure(Written):
    """One number, such as `12.50` or `1 1/3`. `rough` is for warnings, and never for a result."""

    __slots__ = ("is_zero", "rough", "value")

    def __init__(self, text: str) -> None:
        self.value = _number(text)
        numerator, denominator = ratio = self.value.as_integer_ratio()
        self.is_zero, self.rough = not numerator, numerator / denominator
        super().__init__(text, ratio)

    @classmethod
    def of(cls, value: Fraction) -> "Figure":
        """Write a value exactly: as a decimal if one ends, or else as a fraction."""
        for places in range(13):
            if 10**places % value.denominator == 0:
                return cls(fixed(value, places))
        whole, rest = divmod(value, 1)
        return cls(f"{whole} {rest}" if whole > 0 else str(value))

    @property
    def decimals(self) -> int:
        return len(self.text.partition(".")[2])


class Range(Written):
    """A data sheet's figure: `12`, `10-20`, `<50` or `68 ± 2`. With `>30`, `high` is None."""

    __slots__ = ("high", "low")

    def __init__(self, text: str) -> None:
        self.low, self.high = _ends(text)
        if self.high is not None and self.low > self.high:
            raise ValueError(f'"{text}" runs from high to low. Write the lower figure first.')
        super().__init__(text, (self.low, self.high))


def _number(text: str) -> Fraction:
    if len(text) > LONGEST_NUMBER:
        raise ValueError(f"The number is longer than {LONGEST_NUMBER} characters. Round it.")
    found = _NUMBER.fullmatch(text)
    if not found:
        cure = "Write decimals with a point, like 12.5" if "," in text else "Write it like 12.5"
        raise ValueError(f'"{text}" is not a number. {cure}.')
    sign, decimal, whole, numerator, denominator = found.groups()
    if decimal:
        before, _, after = decimal.partition(".")
        return Fraction(int(sign + before + after), 10 ** len(after))
    size = int(whole or 0) + Fraction(int(numerator), int(denominator))
    return -size if sign else size


def _ends(text: str) -> tuple[Fraction, Fraction | None]:
    if found := _BETWEEN.fullmatch(text):
        return _number(found[1]), _number(found[2])
    if found := _BOUND.fullmatch(text):
        bound = _number(found[2])
        return (Fraction(0), bound) if found[1][0] in "<≤" else (bound, None)
    if found := _TOLERANCE.fullmatch(text):
        middle, tolerance = _number(found[1]), _number(found[2])
        return max(middle - tolerance, Fraction(0)), middle + tolerance
    return _number(text), _number(text)


def shortened(value: Fraction) -> Fraction:
    """Shorten a very long fraction for storing, without changing how it rounds or compares.

    The value itself or, if its denominator has over 100 digits, its first 40 decimals followed by a 5.

    The 5 keeps it on the same side as the true value of every number with up to 40 decimals. So it rounds as
    the true value does, and compares with a limit as the true value does.
    """
    numerator, denominator = value.as_integer_ratio()
    if denominator < _LONG_DENOMINATOR:
        return value
    scale = 10**_KEPT_DECIMALS
    return Fraction(2 * (numerator * scale // denominator) + 1, 2 * scale)


def fixed(value: Fraction, places: int) -> str:
    """The value with so many decimals, rounded half up, without passing through a float."""
    numerator, denominator = value.as_integer_ratio()
    scaled = (2 * abs(numerator) * 10**places + denominator) // (2 * denominator)
    sign = "-" if numerator < 0 and scaled else ""
    digits = str(scaled).zfill(places + 1)
    return f"{sign}{digits[:-places]}.{digits[-places:]}" if places else sign + digits


def readable(value: Fraction, places: int = 2, *, beside: Fraction | None = None) -> str:
    """The value for a page, with thousands separators.

    With `beside`, a limit, decimals are added until the figure shown lies on the same side of the
    limit as the true one, so that an exceedance never looks equal to its limit.
    """
    value = shortened(value)
    if beside is not None and value != beside:
        while (Fraction(fixed(value, places)) - beside) * (value - beside) <= 0:
            places += 1
    whole, point, decimals = fixed(value, places).partition(".")
    return re.sub(r"(?<=\d)(?=(\d{3})+$)", ",", whole) + point + decimals


def sum_of_products(pairs: Iterable[tuple[Fraction, Fraction]]) -> Fraction:
    """Σ a·b, exactly. Reducing the fraction seldom, not at each step, makes it several times faster."""
    numerator, denominator = 0, 1
    for first, second in pairs:
        a, b = first.as_integer_ratio()
        c, d = second.as_integer_ratio()
        numerator, denominator = numerator * b * d + a * c * denominator, denominator * b * d
        if denominator >> 2048:
            numerator, denominator = Fraction(numerator, denominator).as_integer_ratio()
    return Fraction(numerator, denominator)
