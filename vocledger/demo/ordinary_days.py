"""An ordinary working day of each line. The same date always gives the same records."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from functools import cache
from random import Random
from typing import Any

from coatings.core.figures import Figure
from coatings.core.record import Record
from coatings.records.monitoring import DayReadings
from coatings.records.supply import Share
from coatings.records.usage import Idle, Recovery, Usage
from vocledger.demo import plant as names
from vocledger.demo.calendar import holiday, is_working_day
from vocledger.demo.steps import row
from vocledger.demo.totals import WASHER, washer_entry

_FRIDAY = 4
_DRUM_GAL, _RUBBER_GAL = 55, (48, 66)
_figure = cache(Figure)


@dataclass
class DemoDay:
    """One line's day. `unusual` has what the story makes of it, such as a cold afternoon."""

    day: date
    line: str
    unusual: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._random = Random(f"{self.line} {self.day}")

    def between(self, low: float, high: float, name: str = "") -> float:
        return self.unusual.get(name, low + (high - low) * self._random.random())

    def use(self, material: str, quantity: float, unit: str = "gal", **more: Any) -> Usage:
        text = f"{quantity:.0f}" if unit != "gal" else f"{quantity:.{2 if quantity < 10 else 1}f}"
        return Usage(self.day, self.line, material, _figure(text), unit, **more)

    def readings(self, sensor: str, first_hour: int, last_hour: int, degrees_f: float) -> DayReadings:
        """Make up a sensor's readings, two an hour.

        The story can take a three-hour block away, or cool it.
        """
        hours = [h for h in range(first_hour, last_hour) if h // 3 * 3 != self.unusual.get("blank_from")]
        moments = [(hour, minute) for hour in hours for minute in (0, 30)]
        drops = (85 if hour // 3 * 3 == self.unusual.get("cold_from") else 0 for hour, _minute in moments)
        values = tuple(_figure(f"{degrees_f - drop + self.between(-7, 7):.0f}") for drop in drops)
        times = tuple(f"{hour:02}:{minute:02}" for hour, minute in moments)
        return DayReadings(self.day, self.line, sensor, "F", times, values)


def batch_of(day: date) -> str:
    """Return the batch of the water-based adhesive that is in use on the day. A new one comes each week."""
    year, week, _weekday = day.isocalendar()
    return f"AT-{year % 100}{week:02}"


def records_of(run: DemoDay) -> list[Record]:
    """Return the records of one line's day. Those of the shared supply include both its booths'."""
    if run.line == WASHER:
        return washer_entry(run.day)
    if run.day.weekday() > _FRIDAY:
        return []
    if name := holiday(run.day):
        return [Idle(run.day, line, name) for line in lines_of(run.line)]
    records = list(_ROUTINES[run.line](run))
    if run.day.weekday() == _FRIDAY and run.line in (names.PANEL, names.GASKET, names.TAPE):
        records.append(run.use(names.WASH, run.between(1.5, 3)))
    return records


def lines_of(supply: str) -> tuple[str, ...]:
    return (names.BOOTH_A, names.BOOTH_B) if supply == names.KITCHEN else (supply,)


def _panel(run: DemoDay) -> Iterator[Record]:
    water_based = run.between(34, 48)
    solvent_based = water_based * run.between(0.065, 0.1, "solvent_share")
    yield run.use(names.AQUA, water_based, batch=batch_of(run.day))
    yield run.use(names.GRIP, solvent_based)
    yield run.use(names.TOLUENE, solvent_based * run.between(0.11, 0.14), added_to=names.GRIP)
    if run.day.weekday() in (1, 3):
        yield run.use(names.WOOD, run.between(8, 15) / 5, "pail", category="wood")


def _gasket(run: DemoDay) -> Iterator[Record]:
    gallons = run.between(*_RUBBER_GAL)
    yield run.use(names.RUBBER, gallons)
    yield run.use(names.MEK, _mek_gal(run, gallons), "gal", added_to=names.RUBBER, **_drum_readings(run.day))
    yield run.readings("firebox", 6, 18, run.between(1452, 1474))


def _mek_gal(run: DemoDay, adhesive_gal: float) -> float:
    return adhesive_gal * run.between(0.06, 0.1)


def _drum_readings(day: date) -> dict[str, Any]:
    """Return the day's readings of the drum of thinner, which is filled up at the start of each week."""
    monday = day - timedelta(day.weekday())
    before = sum(_mek_used(monday + timedelta(days)) for days in range(day.weekday()))
    added = 0 if before else sum(_mek_used(monday - timedelta(days)) for days in range(1, 8))
    readings = {"opening": _DRUM_GAL - before - added, "closing": _DRUM_GAL - before - _mek_used(day)}
    return {name: _figure(str(gal)) for name, gal in (readings | {"added": added}).items() if gal}


@cache
def _mek_used(day: date) -> Decimal:
    run = DemoDay(day, names.GASKET)
    return Decimal(f"{_mek_gal(run, run.between(*_RUBBER_GAL)):.2f}" if is_working_day(day) else 0)


def _foil(run: DemoDay) -> Iterator[Record]:
    if run.between(0, 1, "orders") < 0.06:
        yield Idle(run.day, run.line, "No orders")
        return
    yield run.use(names.FOIL_BOND, run.between(190, 270), "lb")
    inlet = run.between(622, 638)
    if "paper_chart" not in run.unusual:
        yield run.readings("inlet", 6, 15, inlet)
        yield run.readings("outlet", 6, 15, inlet + run.between(138, 156))


def _tape(run: DemoDay) -> Iterator[Record]:
    gallons = run.between(70, 95)
    yield run.use(names.PSA, 40, shift="Day")
    yield run.use(names.PSA, gallons - 40, shift="Evening")
    yield run.use(names.HEPTANE, gallons * run.between(0.04, 0.06), added_to=names.PSA)
    recovered = f"{gallons * 4.67 * run.between(0.7, 0.82, 'recovered') / 5.9:.1f}"
    yield row(Recovery, date=run.day, line=run.line, recovered=recovered, unit="gal", density_lb_gal=5.9)


def _kitchen(run: DemoDay) -> Iterator[Record]:
    pails = round(run.between(3, 7))
    yield run.use(names.SEAT_MIX, pails, "pail")
    yield run.use(names.VINYL, run.between(4, 10))
    if "day_shares" in run.unusual:
        for line, area, weight in ((names.BOOTH_A, 1100, "0.012"), (names.BOOTH_B, 900, "0.010")):
            coated = f"{round(pails * area * run.between(0.85, 1.15), -1):.0f}"
            yield Share(run.day, run.line, line, _figure(coated), _figure(weight))


_ROUTINES: dict[str, Callable[[DemoDay], Iterator[Record]]] = {
    names.PANEL: _panel,
    names.GASKET: _gasket,
    names.FOIL: _foil,
    names.TAPE: _tape,
    names.KITCHEN: _kitchen,
}
SUPPLIES = (*_ROUTINES, WASHER)
