"""A test's stated figures, with its temperatures typed in either unit. They are stored exactly, in °C."""

from fractions import Fraction

from django.http import QueryDict

from coatings.core.columns import Column
from coatings.core.figures import Figure
from coatings.core.units import TEMPERATURE_UNITS
from coatings.records.performance_tests import PerformanceTest
from compliance.entry.record_forms import RecordForm, Texts
from compliance.entry.widgets import Known, field_for

_UNIT = Column("Unit of the temperatures", units=TEMPERATURE_UNITS, name="temp_unit", required=True)
# What 0 °C is in °F, for a temperature and for a difference between two.
_ZERO_IN_F = {"test_temp_c": 32, "test_rise_c": 0}
_F_PER_C = Fraction(9, 5)


class StatedTestForm(RecordForm):
    def __init__(self, known: Known, data: QueryDict | None, initial: Texts) -> None:
        super().__init__(PerformanceTest, known, data, initial={**initial, **_as_typed(initial)})
        self.columns = {**self.columns, _UNIT.name: _UNIT}
        self.fields[_UNIT.name] = field_for(_UNIT, known, "")
        for name in _ZERO_IN_F:
            self.fields[name].label = self.columns[name].label.removesuffix(", °C")

    @property
    def lacks_unit(self) -> bool:
        """Return whether temperatures were typed with no unit chosen.

        A form that was sent without the unit's field at all is in °C, as the columns' names say.
        """
        is_unchosen = _UNIT.name in self.data and self.text(_UNIT.name) not in TEMPERATURE_UNITS
        return is_unchosen and any(map(self.text, _ZERO_IN_F))

    def texts(self) -> dict[str, str]:
        texts = super().texts()
        if texts.pop(_UNIT.name) == "F":
            for name, value in _numbers(texts).items():
                texts[name] = Figure.of((value - _ZERO_IN_F[name]) / _F_PER_C).text
        return texts


def _as_typed(stored: Texts) -> Texts:
    """Return the stored temperatures in the unit in which they were typed, with that unit.

    Temperatures that are stored as fractions of a degree, like 815 5/9, were given in °F.
    """
    numbers = _numbers(stored)
    if not any("/" in stored[name] for name in numbers):
        return {_UNIT.name: "C" if numbers else ""}
    in_f = {name: Figure.of(value * _F_PER_C + _ZERO_IN_F[name]).text for name, value in numbers.items()}
    return {**in_f, _UNIT.name: "F"}


def _numbers(texts: Texts) -> dict[str, Fraction]:
    """The temperatures that can be read. Validation reports the others."""
    numbers = {}
    for name in _ZERO_IN_F:
        try:
            numbers[name] = Figure(texts.get(name, "")).value
        except ValueError:
            continue
    return numbers
