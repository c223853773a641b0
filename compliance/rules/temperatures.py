"""Whether an incinerator ran as it did in its test, and for which hours it earns credit. 2.127.4(a)"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from fractions import Fraction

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
    """Minutes of a malfunction earn no credit whatever their temperature, so they are in no block."""
    line = settings.line
    own_hours, outages = book.on(DayHours, line, day), book.on(Malfunction, line, day)
    packs, charts = book.on(DayReadings, line, day), book.on(PaperChart, line, day)
    decisions = book.on(Decision, line, day)
    hours = own_hours[0].hours if own_hours else settings.hours
    operating = minutes.of_hours(hours)
    working = operating & ~minutes.union(minutes.of_outage(outage, day) for outage in outages)
    lowest = floors(settings, test)
    blocks = _blocks(settings.control, packs, working, lowest)
    if charts:
        blocks = _with_chart(blocks, charts[0], settings.control, lowest)
    decided = minutes.union(minutes.of_hours(decision.hours) for decision in decisions)
    for block in blocks:
        block.is_decided = block.is_low and bool(_minutes_of(block) & working & decided)
    withdrawn = minutes.union(minutes.of_hours(one.hours) for one in decisions if one.decision == "withdrawn")
    if settings.withdraw_if_missing:
        withdrawn |= minutes.union(_minutes_of(block) for block in blocks if block.missing_minutes)
    return Monitoring(
        hours=str(hours or "00:00-24:00"),
        operating_minutes=operating.bit_count(),
        outage_minutes=(operating & ~working).bit_count(),
        credited_minutes=(working & ~withdrawn).bit_count(),
        blocks=blocks,
        records=[record.origin.number for record in (*own_hours, *packs, *charts, *decisions, *outages)],
        lowest_temp_c=lowest[0],
        lowest_rise_c=lowest[1],
    )


def block_means_c(packs: Iterable[DayReadings], counted: int) -> dict[int, Fraction]:
    """The mean of the readings taken in the counted minutes, by the first minute of each block."""
    totals: dict[int, Fraction] = defaultdict(Fraction)
    counts: Counter[int] = Counter()
    for pack in packs:
        values: dict[int, list[tuple[Fraction, Fraction]]] = defaultdict(list)
        for time, temperature in zip(pack.times, pack.temperatures, strict=True):
            minute = int(time[:2]) * 60 + int(time[3:5])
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
    """A chart covers the blocks that have no readings. It never excuses readings that are low."""
    mean = celsius(chart.lowest_mean.value, chart.unit)
    rise = None
    if chart.lowest_rise:
        rise = celsius(chart.lowest_rise.value, chart.unit) - celsius(ZERO, chart.unit)
    if rise is not None or control == "thermal":
        kept = (block for block in blocks if block.mean_c is not None)
        blocks = [
            TemperatureBlock(block.start_minute, block.mean_c, block.rise_c, block.is_low) for block in kept
        ]
    return [*blocks, TemperatureBlock(None, mean, rise, _is_low(mean, rise, lowest))]


def _is_low(mean: Fraction | None, rise: Fraction | None, lowest: Floors) -> bool:
    pairs = zip((mean, rise), lowest, strict=True)
    return any(value is not None and floor is not None and value < floor for value, floor in pairs)


def _minutes_of(block: TemperatureBlock) -> int:
    if block.start_minute is None:
        return minutes.ALL_DAY
    return minutes.between(block.start_minute, block.start_minute + BLOCK_MINUTES)
