"""Arithmetic that records its own steps, so that the workings shown are the ones that were done."""

from dataclasses import dataclass
from fractions import Fraction

from coatings.core.figures import Figure, readable

_SUM, _PRODUCT, _SINGLE = range(3)


def shown(value: Fraction, *, beside: Fraction | None = None) -> str:
    """The value to six significant digits, or to the unit if it has more, with no trailing zeros."""
    places = 0
    while value and abs(value) * 10**places < 100_000:
        places += 1
    text = readable(value, places, beside=beside)
    return text.rstrip("0").rstrip(".") if "." in text else text


@dataclass(frozen=True)
class Term:
    """An exact value, with how it came about in words and in numbers."""

    value: Fraction
    words: str
    numbers: str
    binding: int = _SINGLE

    def __add__(self, other: "Term") -> "Term":
        return self._joined("+", other, self.value + other.value, _SUM)

    def __sub__(self, other: "Term") -> "Term":
        return self._joined("−", other._within(_PRODUCT), self.value - other.value, _SUM)

    def __mul__(self, other: "Term") -> "Term":
        return self._joined("×", other._within(_PRODUCT), self.value * other.value, _PRODUCT)

    def __truediv__(self, other: "Term") -> "Term":
        return self._joined("/", other._within(_SINGLE), self.value / other.value, _PRODUCT)

    def _joined(self, sign: str, right: "Term", value: Fraction, binding: int) -> "Term":
        left = self._within(binding)
        words, numbers = f"{left.words} {sign} {right.words}", f"{left.numbers} {sign} {right.numbers}"
        return Term(value, words, numbers, binding)

    def _within(self, binding: int) -> "Term":
        return self if self.binding >= binding else Term(self.value, f"({self.words})", f"({self.numbers})")


ONE = Term(Fraction(1), "1", "1")


def amount(words: str, value: Figure | Fraction | int | None) -> Term:
    """Make a formula's term from a label and a value. None counts as 0."""
    exact = value.value if isinstance(value, Figure) else Fraction(value or 0)
    return Term(exact, words, shown(exact))


def percent(words: str, value: Figure | Fraction | int | None) -> Term:
    """A share that is written as a percentage, and computed with as a fraction."""
    written = amount(words, value)
    return Term(written.value / 100, words, f"{written.numbers} %")


def constant(value: Fraction | int, unit: str) -> Term:
    return amount(f"{shown(Fraction(value))} {unit}", value)
