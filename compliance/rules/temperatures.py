"""Whether an incinerator ran as it did in its test, and for which hours it earns credit. 2.127.4(a)"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from fractions import Fraction
from functools import cache
from itertools import pairwise

from coatings.core.figures import sum_of_products
from coatings.core.schedule import MINUTES_A_DAY
from coatings.core.units import celsius
from coatings.records.lines import LineSettings
from coatings.records.monitoring import DayReadings, Decision, Malfunction, PaperChart
from coatings.records.usage import DayHours
from compliance.rules import minutes
from compliance.rules.book import Book
from compliance.rules.results import ONE, ZERO
from compliance.rules.workings import Monitoring, Performance, TemperatureBlock

BLOCK_MINUTES = 180
SENSORS_NEEDED = {"thermal": ("firebox",), "catalytic": ("inlet", "outlet")}

Span = tuple[int, int]
Floors = tuple[Fraction | None, Fraction | None]


def floors(settings: LineSettings, test: Performance | None) -> Floors:
    """The lowest mean temperature and the lowest rise that are allowed, in °C, where the test gives them."""
    if test is None:
        return None, None
    lowest_temp = None if test.temp_c is None else test.temp_c - settings.max_drop_c.value
    if test.rise_c is None or settings.control != "catalytic":
        return lowest_temp, None
    return lowest_temp, test.rise_c * settings.min_rise_pct.value / 100


def monitor(book: Book, settings: LineSettings, test: Performance | None, day: date) -> Monitoring:
    """Check a day's temperatures against the test, and find the hours that earn credit.

    Minutes of a malfunction earn no credit whatever their temperature, so they are in no block.
    """
    line = settings.line
    own_hours, outages = book.on(DayHours, line, day), book.on(Malfunction, line, day)
    packs, charts = book.on(DayReadings, line, day), book.on(PaperChart, line, day)
    decisions = book.on(Decision, line, day)
    hours = own_hours[0].hours if own_hours else settings.hours
    operating = minutes.of_hours(hours)
    working = operating & ~minutes.union(minutes.of_outage(outage, day) for outage in outages)
    lowest = floors(settings, test)
    blocks = _blocks(settings.control, packs, working, lowest)
    is_charted = bool(charts) and _covers_the_day(charts[0], settings.control)
    gaps = [] if is_charted else _gaps(settings.control, packs, working)
    if charts:
        blocks = _with_chart(blocks, charts[0], settings.control, lowest)
    unmonitored = _mark_missing(blocks, working, _too_long(gaps, settings))
    undecided = _mark_decided(blocks, working, decisions)
    withdrawn = minutes.union(minutes.of_hours(one.hours) for one in decisions if one.decision == "withdrawn")
    if settings.withdraw_if_missing:
        withdrawn |= unmonitored
    longest_gap = minutes.between(*max(gaps, key=lambda gap: gap[1] - gap[0], default=(0, 0)))
    return Monitoring(
        hours=str(hours or "00:00-24:00"),
        operating_minutes=operating.bit_count(),
        outage_minutes=(operating & ~working).bit_count(),
        credited_minutes=(working & ~withdrawn).bit_count(),
        blocks=blocks,
        records=[record.origin.number for record in (*own_hours, *packs, *charts, *decisions, *outages)],
        lowest_temp_c=lowest[0],
        lowest_rise_c=lowest[1],
        undecided_hours=minutes.as_hours(undecided),
        longest_gap_hours=minutes.as_hours(longest_gap),
        longest_gap_minutes=longest_gap.bit_count(),
    )


def block_means_c(packs: Iterable[DayReadings], counted: int) -> dict[int, Fraction]:
    """The mean of the readings taken in the counted minutes, by the first minute of each block."""
    totals: dict[int, Fraction] = defaultdict(Fraction)
    counts: Counter[int] = Counter()
    for pack in packs:
        values: dict[int, list[tuple[Fraction, Fraction]]] = defaultdict(list)
        for time, temperature in zip(pack.times, pack.temperatures, strict=True):
            minute = _minute(time[:5])
            if counted >> minute & 1:
                values[minute - minute % BLOCK_MINUTES].append((temperature.value, ONE))
        for start, readings in values.items():
            totals[start] += celsius(sum_of_products(readings) / len(readings), pack.unit) * len(readings)
            counts[start] += len(readings)
    return {start: total / counts[start] for start, total in totals.items()}


def _blocks(
    control: str, packs: Sequence[DayReadings], working: int, lowest: Floors
) -> list[TemperatureBlock]:
    sensors = SENSORS_NEEDED[control]
    means = [block_means_c((pack for pack in packs if pack.sensor == name), working) for name in sensors]
    blocks = []
    for start in range(0, MINUTES_A_DAY, BLOCK_MINUTES):
        if counted := working & minutes.between(start, start + BLOCK_MINUTES):
            is_whole = all(start in sensor for sensor in means)
            mean = means[0].get(start)
            rise = means[1][start] - means[0][start] if is_whole and len(means) > 1 else None
            missing = 0 if is_whole else counted.bit_count()
            blocks.append(TemperatureBlock(start, mean, rise, _is_low(mean, rise, lowest), missing))
    return blocks


def _with_chart(
    blocks: list[TemperatureBlock], chart: PaperChart, control: str, lowest: Floors
) -> list[TemperatureBlock]:
    """Add a paper chart's lowest figures to the day's temperature blocks.

    A chart covers the blocks that have no readings. It never excuses readings that are low.
    """
    mean = celsius(chart.lowest_mean.value, chart.unit)
    rise = None
    if chart.lowest_rise:
        rise = celsius(chart.lowest_rise.value, chart.unit) - celsius(ZERO, chart.unit)
    if _covers_the_day(chart, control):
        kept = (block for block in blocks if block.mean_c is not None)
        blocks = [
            TemperatureBlock(block.start_minute, block.mean_c, block.rise_c, block.is_low) for block in kept
        ]
    return [*blocks, TemperatureBlock(None, mean, rise, _is_low(mean, rise, lowest))]


def _covers_the_day(chart: PaperChart, control: str) -> bool:
    return control == "thermal" or chart.lowest_rise is not None


def _gaps(control: str, packs: Sequence[DayReadings], working: int) -> list[Span]:
    """For each needed sensor, the time from one reading to the next, or to an end of the working hours."""
    gaps: list[Span] = []
    for sensor in SENSORS_NEEDED[control]:
        read = sorted({_minute(time[:5]) for pack in packs if pack.sensor == sensor for time in pack.times})
        for start, stop in minutes.spans(working):
            gaps += pairwise([start, *(minute for minute in read if start < minute < stop), stop])
    return gaps


def _too_long(gaps: Iterable[Span], settings: LineSettings) -> int:
    if settings.max_gap_minutes is None:
        return 0
    most = int(settings.max_gap_minutes.value)
    return minutes.union(minutes.between(start, stop) for start, stop in gaps if stop - start > most)


def _mark_missing(blocks: Iterable[TemperatureBlock], working: int, long_gaps: int) -> int:
    """Set each block's `missing_minutes`, and return all the missing minutes together.

    `working`, `long_gaps` and the result are sets of minutes held as bits (see `minutes`), not counts.
    """
    unmonitored = 0
    for block in blocks:
        if block.start_minute is not None:
            missing = _minutes_of(block) & (working if block.missing_minutes else long_gaps)
            block.missing_minutes = missing.bit_count()
            unmonitored |= missing
    return unmonitored


def _mark_decided(blocks: Sequence[TemperatureBlock], working: int, decisions: Iterable[Decision]) -> int:
    """A low block is decided once decisions cover all its working minutes. Returns those not covered."""
    cold = working & minutes.union(_minutes_of(block) for block in blocks if block.is_low)
    undecided = cold & ~minutes.union(minutes.of_hours(decision.hours) for decision in decisions)
    for block in blocks:
        block.is_decided = block.is_low and not _minutes_of(block) & undecided
    return undecided


@cache
def _minute(clock: str) -> int:
    return int(clock[:2]) * 60 + int(clock[3:])


def _is_low(mean: Fraction | None, rise: Fraction | None, lowest: Floors) -> bool:
    pairs = zip((mean, rise), lowest, strict=True)
    return any(value is not None and floor is not None and value < floor for value, floor in pairs)


def _minutes_of(block: TemperatureBlock) -> int:
    if block.start_minute is None:
        return minutes.ALL_DAY
    return minutes.between(block.start_minute, block.start_minute + BLOCK_MINUTES)
