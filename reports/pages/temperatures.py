"""An incinerator's temperatures against its test's. Only a few days' raw readings are ever loaded."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from coatings.core import degrees
from coatings.core.schedule import MINUTES_A_DAY
from coatings.core.units import celsius
from coatings.records.lines import LineSettings
from coatings.records.monitoring import SENSORS, DayReadings
from compliance.repository import load
from compliance.rules.temperatures import BLOCK_MINUTES
from compliance.rules.workings import Monitoring, Performance, TemperatureBlock
from reports.output.charts import Band, Point, Series, chart
from reports.pages.query_params import DateRange, asked_span, asked_text, reading_page, settings_of
from reports.pages.scope import Scope
from reports.pages.temperature_blocks import BlockText, hours_of, shown_blocks
from reports.templatetags.pages import against

_USUAL_DAYS, _MOST_DAYS, _MOST_RAW_DAYS = 14, 366, 3
_MOST_DAYS_DOTTED = 45
_BLOCK = timedelta(minutes=BLOCK_MINUTES)
_OTHER_DEVIATIONS = {
    "malfunction": "Malfunction",
    "calibration_failed": "Failed calibration",
    "credit_withdrawn": "Credit withdrawn",
}
_PRESETS = {"3 days": _MOST_RAW_DAYS, "2 weeks": _USUAL_DAYS, "3 months": 91}


class _Day(NamedTuple):
    date: date
    monitoring: Monitoring
    test: Performance | None
    flags: str

    @property
    def other_deviations(self) -> list[str]:
        """Return, in words, the day's monitoring deviations that no block shows."""
        return [words for flag, words in _OTHER_DEVIATIONS.items() if flag in self.flags.split(";")]

    def cells(self, starts: Sequence[int | None]) -> list[BlockText | None]:
        shown = {one.block.start_minute: one for one in shown_blocks(self.monitoring)}
        return [shown.get(start) for start in starts]

    @property
    def awaits_decision(self) -> bool:
        return any(block.is_low and not block.is_decided for block in self.monitoring.blocks)

    def start_of(self, block: TemperatureBlock) -> datetime:
        """Return when a block begins on the chart.

        A paper chart's figure has no hour, and is drawn at noon.
        """
        minute = (MINUTES_A_DAY - BLOCK_MINUTES) // 2 if block.start_minute is None else block.start_minute
        return _midnight(self.date) + timedelta(minutes=minute)


class _Measure(NamedTuple):
    title: str
    of_block: Callable[[TemperatureBlock], Fraction | None]
    floor: Callable[[Monitoring], Fraction | None]
    tested: Callable[[Performance], Fraction | None]
    is_difference: bool = False

    def shown(self, value_c: Fraction | None) -> Fraction | None:
        return None if value_c is None else degrees.from_celsius(value_c, is_difference=self.is_difference)


_MEAN = _Measure("Temperature", lambda one: one.mean_c, lambda one: one.lowest_temp_c, lambda one: one.temp_c)
_RISE = _Measure(
    "Rise across the catalyst",
    lambda one: one.rise_c,
    lambda one: one.lowest_rise_c,
    lambda one: one.rise_c,
    is_difference=True,
)


@reading_page
def show(request: HttpRequest, sight: Scope) -> HttpResponse:
    if not (name := asked_text(request, "line")):
        return redirect("lines", sight.plant.pk)
    versions = settings_of(sight.book(LineSettings, about=name), name)
    line, span = versions[0].line, asked_span(request, sight, _USUAL_DAYS, _MOST_DAYS, sight.last)
    days, stale = _days(sight, line, span)
    traces = _traces(sight, line, span) if span.days <= _MOST_RAW_DAYS else []
    charts = {_MEAN.title: _chart(_MEAN, days, span, traces), _RISE.title: _chart(_RISE, days, span, [])}
    context = {
        "line": line,
        "span": span,
        "presets": {name: str(span.last - timedelta(count - 1)) for name, count in _PRESETS.items()},
        "charts": {title: drawn for title, drawn in charts.items() if drawn},
        **_table(days),
        "incinerates": any(one.incinerates for one in versions),
        "most_raw_days": _MOST_RAW_DAYS,
        "is_waiting": stale,
    }
    return render(request, "reports/pages/temperatures.html", context)


def _days(sight: Scope, line: str, span: DateRange) -> tuple[list[_Day], int]:
    """The days on which the incinerator ran, and how many are left out as they are being recomputed."""
    results = list(sight.results(*span, [line]).order_by("date").only("date", "flags", "workings_json"))
    fresh = [(one, one.workings) for one in results if not sight.freshness.is_stale(line, one.date)]
    days = [_Day(one.date, its.monitoring, its.test, one.flags) for one, its in fresh if its.monitoring]
    return days, len(results) - len(fresh)


def _table(days: Sequence[_Day]) -> dict[str, object]:
    """Return the table of blocks, newest day first, with a column for each block that any day has."""
    used = {block.start_minute for day in days for block in day.monitoring.blocks}
    starts = [start for start in (*range(0, MINUTES_A_DAY, BLOCK_MINUTES), None) if start in used]
    return {
        "hours": [hours_of(start) for start in starts],
        "days": [(day, day.cells(starts)) for day in reversed(days)],
    }


def _chart(measure: _Measure, days: Sequence[_Day], span: DateRange, traces: Sequence[Series]) -> str:
    means = [point for day in days for point in _means(measure, day)]
    if not means and not traces:
        return ""
    floors = [Point(_midnight(day.date), measure.shown(measure.floor(day.monitoring))) for day in days]
    tested = [
        Point(_midnight(day.date), measure.shown(measure.tested(day.test)) if day.test else None)
        for day in days
    ]
    series = [
        *traces,
        Series("3-hour mean (▲ low)", means, "dots" if span.days <= _MOST_DAYS_DOTTED else "trace"),
        Series("In the test", tested, "guide"),
        Series("Lowest allowed", floors, "limit"),
        Series("", [Point(_midnight(span.last + timedelta(1)), None)]),
    ]
    gaps = [band for day in days for band in _gaps(day)]
    return chart(measure.title, degrees.symbol(), series, gaps, from_zero=False)


def _means(measure: _Measure, day: _Day) -> Iterator[Point]:
    floor = measure.shown(measure.floor(day.monitoring))
    for block in sorted(day.monitoring.blocks, key=day.start_of):
        if (value := measure.shown(measure.of_block(block))) is not None:
            label = f"{day.date} {hours_of(block.start_minute)}: {against(value, floor)} {degrees.symbol()}"
            yield Point(
                day.start_of(block) + _BLOCK / 2, value, label, "", floor is not None and value < floor
            )


def _gaps(day: _Day) -> Iterator[Band]:
    for block in day.monitoring.blocks:
        if block.missing_minutes:
            start, lack = day.start_of(block), "no record" if block.mean_c is None else "a gap in the record"
            yield Band(start, start + _BLOCK, f"{day.date} {hours_of(block.start_minute)}: {lack}")


def _traces(sight: Scope, line: str, span: DateRange) -> list[Series]:
    """Each minute's lowest reading, by sensor."""
    lowest: dict[str, dict[datetime, Fraction]] = {sensor: {} for sensor in SENSORS}
    packs = load(sight.live(DayReadings, about=line).filter(day__range=span))
    for reading in (one for pack in packs if isinstance(pack, DayReadings) for one in pack.readings()):
        minute, value = reading.time.replace(second=0), celsius(reading.temperature.value, reading.unit)
        lowest[reading.sensor][minute] = min(value, lowest[reading.sensor].get(minute, value))
    return [
        Series(SENSORS[sensor], list(_broken(found)), "trace") for sensor, found in lowest.items() if found
    ]


def _broken(readings: dict[datetime, Fraction]) -> Iterator[Point]:
    """Yield the readings as points, with a gap wherever more than a block's length has none."""
    moments = sorted(readings)
    for before, moment in pairwise([moments[0], *moments]):
        if moment - before > _BLOCK:
            yield Point(before, None)
        yield Point(moment, degrees.from_celsius(readings[moment]))


def _midnight(day: date) -> datetime:
    return datetime.combine(day, time())
