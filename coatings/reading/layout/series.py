"""Tables with a column for each material, line, day or sensor."""

import re

from coatings.core.units import QUANTITY_UNITS, TEMPERATURE_UNITS
from coatings.reading.layout.known_names import Known
from coatings.reading.layout.table_plan import HeaderCell, SeriesColumn, ValueSource
from coatings.reading.values.dates import looks_like_date, spell
from coatings.reading.values.measures import HeaderWords, read_heading, word_set

_OF_USE = word_set("used use usage quantity amount added consumed consumption applied")
_PLAIN = _OF_USE | word_set("volume weight daily day net")
# A quantity with one of these words is not a use of anything.
_NEVER_USE = word_set(
    "voc hap haps emissions emission emitted limit cost price dollars usd produced production inventory "
    "stock hand balance purchased purchases purchase received ordered waste scrap disposed recovered "
    "reclaimed density cumulative ytd mtd running remaining planned target budget average tare gross "
    "container size equivalent converted calculated beginning ending opening closing parts pieces pcs "
    "hours minutes rate"
)
# Nor is one with only these.
_NOT_A_MATERIAL = _PLAIN | word_set(
    "total totals sum subtotal grand all water solids start end less adhesive adhesives coating coatings "
    "material shift job order work wo po number operator employee week month year row unit yards feet "
    "speed run temperature humidity rolls panels count line left drum drums"
)
_THINNERS = word_set(
    "thinner solvent diluent reducer toluene xylene mek acetone heptane hexane naphtha acetate"
)
_BATCH = word_set("lot batch")
_GENERIC_MATERIALS = word_set("adhesive adhesives coating coatings material")
_SENSORS = {
    "inlet": word_set("inlet before pre upstream"),
    "outlet": word_set("outlet after post downstream"),
    "firebox": word_set("firebox fire box combustion chamber comb"),
}
_ABOUT_A_SENSOR = word_set(
    "temperature catalyst cat bed oxidizer oxidiser incinerator thermal catalytic rto rco zone sensor tc t "
    "thermocouple average actual measured reading pv value gas ch channel"
)
_SERIAL_NUMBER = re.compile(r"\([^()]*S/N[^()]*\)")
_TAG = re.compile(r"(?:ch|tc|te|tt|t)?\d+")


def known_series(cell: HeaderCell, kind: str, known: Known) -> SeriesColumn | None:
    """The series that the header names, by a sensor or by known names."""
    for text in cell.readings:
        found = _sensor(cell, text, known) if kind == "temperatures" else _use(cell, text, known)
        if found:
            return found
    return None


def day_series(header: list[HeaderCell]) -> list[SeriesColumn]:
    """A column for each date, or for each day of a month."""
    dates = [cell for cell in header if looks_like_date(cell.readings[-1])]
    days = [cell for cell in header if spell(cell.readings[-1].lower())]
    found = days if len(dates) >= 2 or len(days) >= 7 else []
    return [_series(cell, "quantity", "", date=cell.readings[-1]) for cell in found]


def batch_of(cell: HeaderCell, known: Known) -> str:
    """The material whose batch the column gives, as with "Aqua 40 lot"."""
    material, rest = known.materials.find(cell.text)
    words = read_heading(rest).words - {"number"}
    return material if words and words <= _BATCH else ""


def chosen_series(cell: HeaderCell, target: str, known: Known) -> SeriesColumn:
    """For a target like `material=` or `sensor=firebox`."""
    column, _, value = target.partition("=")
    unit = read_heading(cell.text).unit
    if column == "sensor":
        return _series(cell, "temperature", unit if unit in TEMPERATURE_UNITS else "", sensor=value)
    if column == "date":
        return _series(cell, "quantity", "", date=cell.readings[-1])
    if found := known_series(cell, "usage", known):
        return found
    name, unit = _name_and_unit(cell.readings[-1])
    return _series(cell, "quantity", unit, **{column: value or name or cell.title})


def may_be_use(cell: HeaderCell, known: Known, *, needs_unit: bool) -> bool:
    """Whether a column that names nothing known may still hold what was used, and so must not be dropped."""
    heading = read_heading(cell.text)
    if not cell.samples or not cell.text or not (cell.holds_figures or _has_quantity_unit(heading)):
        return False
    if heading.words & _NEVER_USE:
        return False
    if heading.words <= _NOT_A_MATERIAL:
        is_sum = bool(heading.words & {"total", "totals", "sum", "subtotal", "all", "less"})
        return bool(heading.words & _GENERIC_MATERIALS) and not is_sum and cell.holds_figures
    if _has_quantity_unit(heading) or heading.words & _OF_USE or heading.words & _THINNERS:
        return True
    if known.materials.find(cell.text)[0]:
        return not heading.words & _BATCH and not heading.units
    return not heading.units and (not needs_unit or known.materials.has_one_like(cell.text))


def is_never_use(group: str) -> bool:
    words = read_heading(group).words
    return len(words) <= 3 and bool(words & _NEVER_USE) and not words & _OF_USE


def _has_quantity_unit(heading: HeaderWords) -> bool:
    return heading.unit in (*QUANTITY_UNITS, "oz")


def _use(cell: HeaderCell, text: str, known: Known) -> SeriesColumn | None:
    material, rest = known.materials.find(text)
    line, rest = known.lines.find(rest)
    heading = read_heading(rest)
    if not (material or line) or not heading.words <= _PLAIN | ({"line"} if line else set()):
        return None
    if heading.units and not _has_quantity_unit(heading):
        return None
    return _series(cell, "quantity", heading.unit, material=material, line=line)


def _sensor(cell: HeaderCell, text: str, known: Known) -> SeriesColumn | None:
    line, rest = known.lines.find(text)
    rest = re.sub(r"(?i)\b(catalyst|cat|bed)[ _](in|out)\b", r"\1 \2let", _SERIAL_NUMBER.sub("", rest))
    heading = read_heading(rest)
    words = frozenset(word for word in heading.words if not _TAG.fullmatch(word)) - _ABOUT_A_SENSOR
    if heading.unit not in ("", *TEMPERATURE_UNITS):
        return None
    for sensor, its_words in _SENSORS.items():
        if words and words <= its_words:
            return _series(cell, "temperature", heading.unit, sensor=sensor, line=line)
    return None


def _name_and_unit(text: str) -> tuple[str, str]:
    found = re.fullmatch(r"(.+?)[\s,-]*(?:[(\[]([^()\[\]]*)[)\]]|\s(\S+))", text.strip(), re.DOTALL)
    heading = read_heading(found[2] or found[3] or "") if found else None
    if found and heading and _has_quantity_unit(heading) and heading.words <= _PLAIN:
        return found[1], heading.unit
    return text, ""


def _series(cell: HeaderCell, figure: str, unit: str, **fixed: str) -> SeriesColumn:
    return SeriesColumn(
        ValueSource(figure, cell.title, cell.index, unit=unit),
        tuple(ValueSource(column, cell.title, text=text) for column, text in fixed.items() if text),
    )
