"""Tables with a column for each material, line, day or sensor."""

import re

from coatings.core.units import QUANTITY_UNITS, TEMPERATURE_UNITS
from coatings.reading.layout.known_names import Known
from coatings.reading.layout.table_plan import HeaderCell
from coatings.reading.layout.word_lists import listed, purpose_of, purpose_words, purposes_in
from coatings.reading.layout_schema import ColumnLayout
from coatings.reading.values.dates import looks_like_date, spell
from coatings.reading.values.measures import HeaderWords, read_heading, word_set

_BATCH = word_set("lot batch")
_GENERIC_MATERIALS = word_set("adhesive adhesives coating coatings material")
_SERIAL_NUMBER = re.compile(r"(?i)(?:\w+ )?S/N:? ?[\w-]*")
_SHORT_MEAN = re.compile(
    r"(?i)\b(?:\d\d?[- ]?min(?:ute)?|1[- ]?(?:hr|hour)|hourly)\.? (?:avg|average|mean)\b"
)
_TAG = re.compile(r"(?:ch|tc|te|tt|ti|tic|tit|t|ai|rto|plc)?\d+[ab]?")


def known_series(cell: HeaderCell, kind: str, known: Known) -> ColumnLayout | None:
    """The layout of a column whose header names a sensor, or a known material or line."""
    for text in cell.readings:
        found = sensor_in(text, known) if kind == "temperatures" else _use(cell, text, known)
        if found:
            return found
        if kind == "temperatures" and read_heading(cell.group).words & listed("other_channel"):
            break  # Under "Setpoint", the header "Chamber" is no reading.
    return None


def day_series(header: list[HeaderCell]) -> dict[int, ColumnLayout]:
    """Return the layouts of a table's columns, if it has one for each date or each day of a month."""
    dates = [cell for cell in header if looks_like_date(cell.readings[-1])]
    days = [cell for cell in header if spell(cell.readings[-1].lower())]
    found = days if len(dates) >= 2 or len(days) >= 7 else []
    return {cell.index: _series("quantity", "", date=cell.readings[-1]) for cell in found}


def batch_of(cell: HeaderCell, known: Known) -> str:
    """The material whose batch the column gives, as with "Aqua 40 lot"."""
    material, rest = known.materials.find(cell.text)
    words = read_heading(rest).words - {"number"}
    return material if words and words <= _BATCH else ""


def chosen_series(cell: HeaderCell, target: str, known: Known) -> ColumnLayout:
    """The layout for a short form like `material=`, `material=Toluene` or `sensor=firebox`."""
    column, _, value = target.partition("=")
    if column == "sensor":
        return _series("temperature", cell.unit if cell.unit in TEMPERATURE_UNITS else "", sensor=value)
    if column == "date":
        return _series("quantity", "", date=cell.readings[-1])
    if not value and (found := known_series(cell, "usage", known)):
        return found
    name, unit = _name_and_unit(cell.readings[-1])
    unit = unit or (cell.unit if value and cell.unit in QUANTITY_UNITS else "")
    return _series("quantity", unit, **{column: value or name or cell.title})


def purpose_series(cell: HeaderCell) -> ColumnLayout | None:
    """The layout of a column like "Gallons for cleanup", which is a quantity of the row's own material."""
    purposes = purposes_in(cell.words)
    is_plain = cell.words <= purpose_words() | listed("around_a_purpose", "of_use", "of_amount")
    is_quantity = (cell.holds_figures or not cell.samples) and cell.unit in ("", *QUANTITY_UNITS)
    if len(purposes) != 1 or not is_plain or not is_quantity:
        return None
    return _series("quantity", cell.unit, used_as=purposes[0])


def is_less_water(words: frozenset[str]) -> bool:
    return bool(words & listed("less")) and "water" in words


def may_be_use(cell: HeaderCell, known: Known, *, needs_unit: bool) -> bool:
    """Whether a column that names nothing known may still hold what was used, and so must not be dropped."""
    heading = read_heading(cell.text)
    if not cell.samples or not cell.text or not (cell.holds_figures or _has_quantity_unit(heading)):
        return False
    if heading.words & listed("never_use"):
        return False
    if heading.words <= listed("not_a_material", "of_use", "of_amount"):
        is_sum = bool(heading.words & {"total", "totals", "sum", "subtotal", "all", "less"})
        return bool(heading.words & _GENERIC_MATERIALS) and not is_sum and cell.holds_figures
    if (
        _has_quantity_unit(heading)
        or heading.words & listed("of_use")
        or heading.words & listed("thinner_names")
    ):
        return True
    if known.materials.find(cell.text)[0]:
        return not heading.words & _BATCH and not heading.units
    return not heading.units and (not needs_unit or known.materials.has_one_like(cell.text))


def is_never_use(group: str) -> bool:
    words = read_heading(group).words
    return len(words) <= 3 and bool(words & listed("never_use")) and not words & listed("of_use")


def _has_quantity_unit(heading: HeaderWords) -> bool:
    return heading.unit in (*QUANTITY_UNITS, "oz")


def _use(cell: HeaderCell, text: str, known: Known) -> ColumnLayout | None:
    material, rest = known.materials.find(text)
    line, rest = known.lines.find(rest)
    container, rest = known.container_in(rest) if material or line else ("", rest)
    heading = read_heading(rest)
    if not (material or line) or (heading.units and not _has_quantity_unit(heading)):
        return None
    words, less_water = heading.words - listed("of_use", "of_amount"), is_less_water(heading.words)
    words -= listed("less", "water") if less_water else ({"line"} if line else set())
    purposes = purposes_in(words) if material else []
    if len(purposes) > 1 or (words - purpose_words() - listed("around_a_purpose") if purposes else words):
        return None
    used_as = purposes[0] if purposes else purpose_of(cell.group)
    column = _series("quantity", container or heading.unit, material=material, line=line, used_as=used_as)
    column.less_water = less_water or is_less_water(read_heading(cell.group).words)
    return column


def sensor_in(text: str, known: Known) -> ColumnLayout | None:
    """The layout of a channel with this header or tag, if it is one of the rule's sensors."""
    line, rest = known.lines.find(_SERIAL_NUMBER.sub("", text))
    rest = re.sub(r"(?i)(catalyst|cat|bed)[ _]?(in|out)(?![a-z])", r"\1 \2let", rest)
    rest = _SHORT_MEAN.sub(" ", rest)
    heading = read_heading(re.sub(r"(?<=[A-Za-z]{4})(?=\d)", " ", rest))
    words = frozenset(word for word in heading.words if not _TAG.fullmatch(word)) - listed("around_a_sensor")
    if heading.unit not in ("", *TEMPERATURE_UNITS):
        return None
    for sensor in ("inlet", "outlet", "firebox"):
        if words and words <= listed(sensor):
            return _series("temperature", heading.unit, sensor=sensor, line=line)
    return None


def is_whole_oxidizer(text: str, known: Known) -> bool:
    """Whether a header names a thermal oxidizer but no place in it, as "RTO Temp (°F)" does."""
    heading = read_heading(known.lines.find(_SHORT_MEAN.sub(" ", text))[1])
    words = {word for word in heading.words if not _TAG.fullmatch(word)}
    words -= {"bed"} if "rto" in words else set()  # A regenerative oxidizer's beds hold no catalyst.
    is_plain = words <= listed("around_a_sensor", "whole_oxidizer") - listed("catalyst")
    return is_plain and bool(words & listed("whole_oxidizer")) and heading.unit in ("", *TEMPERATURE_UNITS)


def _name_and_unit(text: str) -> tuple[str, str]:
    found = re.fullmatch(r"(.+?)[\s,-]*(?:[(\[]([^()\[\]]*)[)\]]|\s(\S+))", text.strip(), re.DOTALL)
    heading = read_heading(found[2] or found[3] or "") if found else None
    if found and heading and _has_quantity_unit(heading) and heading.words <= listed("of_use", "of_amount"):
        return found[1], heading.unit
    return text, ""


def _series(figure: str, unit: str, **fixed: str) -> ColumnLayout:
    return ColumnLayout(figure, unit=unit, fixed={name: text for name, text in fixed.items() if text})
