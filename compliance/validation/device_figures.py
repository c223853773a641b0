"""Warnings about a control device's figures: temperatures, operating hours and recovered solvent."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from statistics import median

from coatings.core import degrees
from coatings.core.figures import fixed
from coatings.core.names import name_key
from coatings.core.problems import Problem
from coatings.core.record import Record
from coatings.core.schedule import Hours
from coatings.core.units import celsius
from coatings.records.lines import LineSettings
from coatings.records.monitoring import DayReadings, Decision, Malfunction, PaperChart
from coatings.records.performance_tests import PerformanceTest
from coatings.records.usage import DayHours, Recovery
from compliance.rules import minutes
from compliance.rules.book import Book

# The range in which an oxidizer's firebox, or its catalyst's inlet, is run. Wide, since it only asks.
_PLAUSIBLE_C = {"thermal": (550, 1100), "catalytic": (180, 500)}
# A temperature in °F is over 1.8 times the number in °C, so even a cold day in °F is over this.
_TIMES_TESTED = Fraction("1.4")
# Nor is an oxidizer run this much hotter than its test.
_MOST_OVER_TESTED_C = 200
_LEAST_USUAL_MINUTES = 60
# An afternoon's end that is typed on a 12-hour clock gives a day of more than this.
_MOST_USUAL_MINUTES = 18 * 60
_TIMES_TESTED_RISE = 2
_READINGS_SAMPLED = 12
_DENSITY_TOLERANCE = Fraction("0.01")
# Litres typed as gallons are 3.8 times too much.
_TIMES_USUAL_RECOVERY = 3
_LEAST_ROWS_FOR_USUAL = 4


def warnings(book: Book, new: Sequence[Record]) -> Iterator[Problem]:
    warned: set[tuple[str, str]] = set()
    for record in new:
        if isinstance(record, PerformanceTest):
            yield from _test_temperature(book, record)
        elif isinstance(record, LineSettings | DayHours):
            yield from _unlikely_hours(book, record)
        elif isinstance(record, Malfunction | Decision):
            yield from _outside_hours(book, record)
        elif isinstance(record, DayReadings | PaperChart) and (record.line, record.topic) not in warned:
            for problem in _hotter_than_tested(book, record):
                warned.add((record.line, record.topic))
                yield problem
        if isinstance(record, PaperChart):
            yield from _more_rise_than_tested(book, record)
    for line in book.names(Recovery).values():
        rows = sorted(book.of(Recovery, line), key=lambda row: not row.origin.number)
        yield from _not_the_solvents_own(book, rows)
        yield from _outsized_recovery(rows)


def _unlikely_hours(book: Book, record: LineSettings | DayHours) -> Iterator[Problem]:
    """Warn of an oxidizer line's hours that are very short, very long, or outside its usual ones.

    Temperatures are checked only within these hours, so a slip in them would hide a cold spell.
    """
    line = record if isinstance(record, LineSettings) else book.settings(record.line, record.date)
    if not (line and line.incinerates):
        return
    given = minutes.of_hours(record.hours)
    cure = "Temperatures are checked only within these hours. Check both times, on a 24-hour clock."
    if given.bit_count() < _LEAST_USUAL_MINUTES:
        yield Problem(f"{record.hours} is less than an hour. {cure}", record.origin, "hours")
    elif not given & minutes.of_hours(line.hours):
        yield Problem(f"{record.hours} is outside the usual {line.hours}. {cure}", record.origin, "hours")
    elif _runs_long_past_midnight(record.hours) and not any(
        _runs_long_past_midnight(one.hours) for one in book.of(LineSettings, record.line) if one is not record
    ):
        message = f"{record.hours} is {given.bit_count() / 60:.3g} hours, so a bypass would count for less."
        yield Problem(f"{message} Check both times, on a 24-hour clock.", record.origin, "hours")


def _runs_long_past_midnight(hours: Hours | None) -> bool:
    """Return whether the hours are long and wrap, as do 08:00-05:00 and 06:00-06:00."""
    worked = minutes.of_hours(hours)
    is_one_wrapped_span = hours is not None and len(hours.spans) > 1 and ";" not in hours.text
    wraps = is_one_wrapped_span or len(list(minutes.spans(worked))) > 1
    return wraps and worked.bit_count() > _MOST_USUAL_MINUTES


def _outside_hours(book: Book, record: Malfunction | Decision) -> Iterator[Problem]:
    """Warn of a malfunction or a decision that misses the operating hours, but not twelve hours later."""
    if isinstance(record, Decision):
        day, lasted, column = record.date, minutes.of_hours(record.hours), "hours"
    elif record.end and record.end.date() == record.day:
        day, lasted, column = record.day, minutes.of_outage(record, record.day), "start"
    else:
        return
    line, own = book.settings(record.line, day), book.on(DayHours, record.line, day)
    hours = own[0].hours if own else line.hours if line else None
    worked = minutes.of_hours(hours)
    if not lasted & worked and (lasted << 12 * 60) & worked:
        message = f"{minutes.as_hours(lasted)} is outside the operating hours, {hours}."
        yield Problem(f"{message} Check both times, on a 24-hour clock.", record.origin, column)


def _test_temperature(book: Book, test: PerformanceTest) -> Iterator[Problem]:
    """Warn of a test's temperature that is implausible for the line's oxidizer.

    A test may be dated before its line's first settings, so any of the line's settings count.
    """
    versions = [book.settings(test.line, test.date), *reversed(book.of(LineSettings, test.line))]
    control = next((one.control for one in versions if one and one.incinerates), None)
    if test.test_temp_c is None or control is None:
        return
    typed, (lowest, highest) = test.test_temp_c.value, _PLAUSIBLE_C[control]
    if not lowest <= typed <= highest:
        least, most = (degrees.written(Fraction(one)) for one in (lowest, highest))
        message = f"The test's temperature is {degrees.written(typed)}."
        message += f" A {control} oxidizer runs at {least} to {most}."
        cure = f"If the report says {fixed(typed, 0)} °F, that is {fixed(celsius(typed, 'F'), 1)} °C."
        if degrees.current_unit() == degrees.FAHRENHEIT:
            cure = f"It was given as {fixed(typed, 0)} °C. If the report has that in °F, change the unit."
        yield Problem(
            f"{message} {cure if typed > highest else 'Check its unit.'}", test.origin, "test_temp_c"
        )


def _hotter_than_tested(book: Book, record: DayReadings | PaperChart) -> Iterator[Problem]:
    """Warn of readings far hotter than the test. °F taken for °C would hide every cold spell."""
    settings = book.settings(record.line, record.date)
    if not (settings and settings.incinerates):
        return
    if isinstance(record, PaperChart):
        typical = record.lowest_mean.value
    else:
        step = max(1, len(record.temperatures) // _READINGS_SAMPLED)
        typical = sorted(one.value for one in record.temperatures[::step])[-2:][0]
    tested = [
        test.test_temp_c.value
        + (test.test_rise_c.value if test.test_rise_c and record.topic == "outlet" else 0)
        for test in book.of(PerformanceTest, record.line)
        if test.test_temp_c
    ]
    highest = [min(_TIMES_TESTED * one, one + _MOST_OVER_TESTED_C) for one in tested]
    if celsius(typical, record.unit) > max(highest, default=_PLAUSIBLE_C["thermal"][1]):
        beside = f"its test, at {degrees.written(max(tested))}" if tested else "an oxidizer runs"
        reading = f"{fixed(typical, 0)} °{record.unit}"
        message = f'"{record.line}" reads {reading} on {record.date}, far hotter than {beside}.'
        cure = (
            "If the temperatures are in °F, change their unit: as °C they would hide a cold spell."
            if record.unit == degrees.CELSIUS
            else "Check them, and the test's unit: a test in °C that was given as °F would hide a cold spell."
        )
        yield Problem(f"{message} {cure}", record.origin, "unit")


def _more_rise_than_tested(book: Book, chart: PaperChart) -> Iterator[Problem]:
    tested = [test.test_rise_c.value for test in book.of(PerformanceTest, chart.line) if test.test_rise_c]
    if not (tested and chart.lowest_rise):
        return
    rise_c = celsius(chart.lowest_rise.value, chart.unit) - celsius(Fraction(0), chart.unit)
    if rise_c > _TIMES_TESTED_RISE * max(tested):
        test = degrees.written(max(tested), is_difference=True)
        message = f"A rise of {chart.lowest_rise} °{chart.unit} is far more than the test's {test}."
        yield Problem(f"{message} Give the outlet less the inlet.", chart.origin, "lowest_rise")


def _not_the_solvents_own(book: Book, rows: Sequence[Recovery]) -> Iterator[Problem]:
    """Warn of a recovery record whose density or VOC differs from its material's.

    They may be left over from another solvent. A line that always gives the same ones is asked once.
    """
    seen = set()
    for row in rows:
        key = name_key(row.material), row.density_lb_gal, row.voc_wt_pct
        is_first = key not in seen and not row.origin.number
        seen.add(key)
        own = book.material(row.material).governing(row.date) if is_first and row.material else None
        if own is None or own.density_lb_gal is None or own.voc_by_weight is None or not row.recovered.value:
            continue
        cure = "If that is left over from another solvent, leave it blank."
        if row.density_lb_gal and abs(row.density_lb_gal.value / own.density_lb_gal - 1) > _DENSITY_TOLERANCE:
            message = (
                f'"{row.material}" weighs {fixed(own.density_lb_gal, 2)} lb/gal, but {row.density_lb_gal}'
            )
            yield Problem(f"{message} is given for what was recovered. {cure}", row.origin, "density_lb_gal")
        if row.voc_wt_pct and row.voc_wt_pct.value > 100 * own.voc_by_weight + 1:
            message = f'"{row.material}" is {fixed(100 * own.voc_by_weight, 0)} % VOC, but {row.voc_wt_pct} %'
            yield Problem(f"{message} is given for what was recovered. {cure}", row.origin, "voc_wt_pct")


def _outsized_recovery(rows: Sequence[Recovery]) -> Iterator[Problem]:
    for unit in sorted({row.unit for row in rows}):
        alike = [
            (row, float(row.recovered.value)) for row in rows if row.unit == unit and row.recovered.value
        ]
        usual = median(size for _row, size in alike) if len(alike) >= _LEAST_ROWS_FOR_USUAL else None
        for row, size in alike:
            if usual and size > _TIMES_USUAL_RECOVERY * usual and not row.origin.number:
                message = (
                    f"{row.recovered} {unit} recovered on {row.date} is {size / usual:,.0f} times the usual"
                    f' quantity on "{row.line}". Check that it is in {unit}.'
                )
                yield Problem(message, row.origin, "recovered")
