"""What is particular to temperature recorders: values that are no readings, and several thermocouples."""

import re
from collections import Counter
from collections.abc import Hashable

from coatings.core.names import name_key
from coatings.core.problems import Problem
from coatings.core.record import Record
from coatings.core.units import celsius
from coatings.reading.cells import ErrorCell, cell_at, column_at
from coatings.reading.layout.sections import RowBlock
from coatings.reading.layout.table_plan import TablePlan, rough_size
from coatings.reading.layout.word_lists import listed, words_in
from coatings.reading.values.words import says_nothing
from coatings.records.monitoring import Reading

NO_READINGS = "a fault mark or an impossible temperature"

# No oxidizer runs this hot. A burnt-out type K thermocouple reads the top of its range, 1,372 °C, or more.
_HOTTEST = {"C": 1300, "F": 2372}
_COLDEST = {"C": -60, "F": -76}
_IN_SOME_UNIT = range(-100, 4000)
_ORDINARY = re.compile(r"[12]?\d{1,3}(?:\.\d+)?")


def without_fault_marks(block: RowBlock, skipped: list[int]) -> RowBlock:
    """Blank the cells that hold a mark like NAN or 99999. Their rows' numbers are added to `skipped`."""
    plan = block.section.plan
    for place in plan.places("temperature"):
        cells, is_own = column_at(block.rows, place), plan.header[place].text == "temperature"
        is_channel = plan.columns[place].gives_own_record
        faults = {cell for cell in set(cells) if _is_fault(cell, is_own, is_channel)}
        if not faults:
            continue
        skipped += (number for number, cell in zip(block.numbers, cells, strict=True) if cell in faults)
        if is_channel:
            rows = [
                [*r[:place], "", *r[place + 1 :]] if cell_at(r, place) in faults else r for r in block.rows
            ]
            block = block._replace(rows=rows)
        else:
            block = block.only([at for at, cell in enumerate(cells) if cell not in faults])
    return block


def _is_fault(cell: str, has_own_header: bool, is_channel: bool) -> bool:
    text = cell.strip()
    if _ORDINARY.fullmatch(text):
        return False
    if not text or says_nothing(text):
        return not (has_own_header or is_channel)
    if isinstance(cell, ErrorCell) or not any(map(str.isdigit, text)):
        return not has_own_header or bool(words_in(text) & listed("fault_marks"))
    if (size := rough_size(text)) is None:
        return bool(words_in(text) & listed("fault_marks"))
    may_have_three_decimals = text[-4:-3] == "," and set(text) - set("-+9,")
    return int(size / 1000 if may_have_three_decimals else size) not in _IN_SOME_UNIT


def possible_readings(records: list[Record], skipped: list[int], problems: list[Problem]) -> list[Record]:
    """Keep the readings that an oxidizer could have had. If most are too hot for °C, refuse the unit."""
    readings: list[Reading] = records  # type: ignore[assignment]
    figures = {reading.temperature.text: reading.temperature.value for reading in readings}
    odd = {
        unit: {text for text, value in figures.items() if not _COLDEST[unit] <= value < _HOTTEST[unit]}
        for unit in {reading.unit for reading in readings}
    }
    if not any(odd.values()):
        return records
    wrong = [reading for reading in readings if reading.temperature.text in odd[reading.unit]]
    like_fahrenheit = [one for one in wrong if one.unit == "C" and 0 < one.temperature.value < _HOTTEST["F"]]
    if 2 * len(like_fahrenheit) > len(readings):
        message = (
            f"No oxidizer runs at {like_fahrenheit[0].temperature} °C. Check the unit: these look like °F."
        )
        problems.append(Problem(message, like_fahrenheit[0].origin, "temperature"))
    skipped += (reading.origin.row for reading in wrong)
    return [reading for reading in readings if reading.temperature.text not in odd[reading.unit]]


def has_several_for_one_place(plan: TablePlan) -> bool:
    marks = [mark for column in plan.columns.values() for mark in (column.fixed, *column.values.values())]
    places = Counter((m["sensor"], m.get("line")) for m in marks if isinstance(m, dict) and "sensor" in m)
    return max(places.values(), default=0) > 1


def lowest_readings(readings: list[Reading], *, by_row: bool) -> list[Record]:
    """Of several thermocouples' readings at one place and time, the lowest."""
    lowest: dict[Hashable, Reading] = {}
    for one in readings:
        key = one.time, name_key(one.line), one.sensor, one.origin.row * by_row
        other = lowest.setdefault(key, one)
        if celsius(one.temperature.value, one.unit) < celsius(other.temperature.value, other.unit):
            lowest[key] = one
    return list(lowest.values())
