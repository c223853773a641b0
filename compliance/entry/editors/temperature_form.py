"""A record's form whose temperatures are typed in either unit. They are stored exactly, in °C."""

from collections.abc import Collection
from fractions import Fraction

from django.http import QueryDict

from coatings.core import degrees
from coatings.core.columns import Column, as_text
from coatings.core.figures import Figure
from coatings.core.record import Record
from coatings.core.units import TEMPERATURE_UNITS
from compliance.entry.record_forms import RecordForm, Texts
from compliance.entry.widgets import Known, field_for

_UNIT = Column("Unit of the temperatures", units=TEMPERATURE_UNITS, name="temp_unit", required=True)


class TemperatureForm(RecordForm):
    """The unit is sent with the form, so it is read rightly even if the plant has changed its own since."""

    def __init__(
        self, kind: type[Record], known: Known, data: QueryDict | None, initial: Texts, fixed: Texts
    ) -> None:
        super().__init__(kind, known, data, initial=initial, fixed=fixed)
        self._stored = dict(self.initial)
        self._is_difference = {
            name: column.celsius == "difference"
            for name, column in self.columns.items()
            if column.celsius and name in self.fields
        }
        if self._is_difference:
            self.initial.update(self._opening_texts())
            self.columns = {**self.columns, _UNIT.name: _UNIT}
            self.fields[_UNIT.name] = field_for(_UNIT, known, self.initial[_UNIT.name])
        for name in self._is_difference:
            self.fields[name].label = self.columns[name].label.removesuffix(", °C")

    @property
    def lacks_unit(self) -> bool:
        """Return whether temperatures were typed with no unit chosen.

        A form that was sent without the unit's field at all is in °C, as the columns' names say.
        """
        if not self._is_difference or _UNIT.name not in self.data:
            return False
        return self.text(_UNIT.name) not in TEMPERATURE_UNITS and any(map(self.text, self._is_difference))

    def has_news(self, names: Collection[str]) -> bool:
        """Compare temperatures with their defaults in °C, whatever unit they are shown in."""
        in_c, own = self.texts(), [name for name in names if name in self._is_difference]
        others = [name for name in names if name not in own and name != _UNIT.name]
        return super().has_news(others) or any(
            name in self.errors or in_c[name] not in ("", as_text(self.columns[name].default)) for name in own
        )

    def texts(self) -> dict[str, str]:
        texts = super().texts()
        if texts.pop(_UNIT.name, "") == degrees.FAHRENHEIT:
            stored = self._numbers(self._stored)
            for name, value in self._numbers(texts).items():
                in_c = degrees.to_celsius(value, degrees.FAHRENHEIT, is_difference=self._is_difference[name])
                texts[name] = self._stored[name] if in_c == stored.get(name) else Figure.of(in_c).text
        return texts

    def _opening_texts(self) -> Texts:
        """Return the stored temperatures in the plant's unit, with that unit.

        Those that are stored as fractions of a degree, like 815 5/9, were typed in °F and come back so.
        """
        numbers = self._numbers(self._stored)
        if degrees.current_unit() == degrees.CELSIUS and not any("/" in self._stored[one] for one in numbers):
            return {_UNIT.name: degrees.CELSIUS}
        texts = {_UNIT.name: degrees.FAHRENHEIT}
        for name, value in numbers.items():
            in_f = degrees.from_celsius(value, is_difference=self._is_difference[name], unit="F")
            texts[name] = Figure.of(in_f).text
        return texts

    def _numbers(self, texts: Texts) -> dict[str, Fraction]:
        """Return the temperatures that can be read. Validation reports the others."""
        numbers = {}
        for name in self._is_difference:
            try:
                numbers[name] = Figure(texts.get(name, "")).value
            except ValueError:
                continue
        return numbers
