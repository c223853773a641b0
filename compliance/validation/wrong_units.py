"""Warnings about figures that are possible, but look as if they were typed in another unit."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import log
from statistics import median

from coatings.core import degrees
from coatings.core.figures import Figure, Range, fixed
from coatings.core.problems import Problem
from coatings.core.record import Record
from coatings.core.units import DSCF_H_PER_UNIT, celsius, gallons
from coatings.records.caps import Cap
from coatings.records.containers import Container, container_key
from coatings.records.lines import LineSettings
from coatings.records.materials import Material, Mix
from coatings.records.performance_tests import PerformanceTest, RunStream
from coatings.records.supply import Share
from coatings.records.usage import Recovery, Usage
from compliance.rules.book import Book
from compliance.validation.unusual_rows import amount_of, described, material_of

# A column whose figure is rarely over this, and the smaller unit that it was then probably typed in.
_USUAL_HIGHEST: dict[type[Record], list[tuple[str, Fraction, str]]] = {
    Material: [("sample_l", Fraction(20), "If it is in mL, divide it by 1,000.")],
    RunStream: [
        ("sample_dscm", Fraction("0.1"), "If it is in litres, divide it by 1,000; if in dscf, by 35.3."),
        ("minutes", Fraction(600), "If it is in seconds, divide it by 60."),
    ],
    Share: [("dry_weight_lb_ft2", Fraction(1), "If it is in g/m², divide it by 4,882.")],
}
_PERCENTAGES: dict[type[Record], tuple[str, ...]] = {
    LineSettings: ("required_control_pct", "transfer_pct", "min_rise_pct"),
    PerformanceTest: ("capture_pct", "destruction_pct"),
    Cap: ("warn_at_pct",),
}
# Permits ask for far more than this, so a figure under it may have lost a digit.
_USUAL_LOWEST_PCT = dict.fromkeys(("required_control_pct", "min_rise_pct"), 20)
_VOC_COLUMNS = (
    "voc_wt_pct", "voc_lb_gal", "voc_g_l", "voc_less_water_lb_gal", "voc_less_water_g_l", "volatile_wt_pct",
)  # fmt: skip
_HIGHEST_VOC_LB_GAL = 8
_TRACE_OF_THINNER = Fraction(1, 100)
_USUAL_DROP_C = 28
_USUAL_HIGHEST_SOLIDS_LIMIT = 20
# Streams of one run do not differ this much in flow. The flow units differ by 35 and 60 times.
_TIMES_OTHER_FLOW = 15
# A gallon is 3.8 L, which is the least by which two units that people mix up differ.
_TIMES_USUAL_QUANTITY = 2.5
_LEAST_ROWS_FOR_USUAL = 4
_ROUGH_LB_GAL = Fraction(8)
# Wide, since a size by weight is turned into gallons only roughly.
_GALLONS_HELD = {
    container_key("pail"): (1, 10),
    container_key("drum"): (10, 100),
    container_key("tote"): (100, 700),
}


def warnings(book: Book, new: Sequence[Record]) -> Iterator[Problem]:
    for record in new:
        found = (*_too_high(record), *_fractions(record), *_of_its_kind(book, record))
        yield from (Problem(message, record.origin, column) for column, message in found)
    for line in book.names(Usage).values():
        yield from _unusual_units(book.of(Usage, line))
    for line in book.names(Recovery).values():
        yield from _unusual_units(book.of(Recovery, line))


def _too_high(record: Record) -> Iterator[tuple[str, str]]:
    for column, highest, cure in _USUAL_HIGHEST.get(type(record), ()):
        if (figure := getattr(record, column)) and figure.value > highest:
            yield column, f"{figure} is far more than is usual for {column}. {cure}"


def _fractions(record: Record) -> Iterator[tuple[str, str]]:
    for column in _PERCENTAGES.get(type(record), ()):
        if (figure := getattr(record, column)) and 0 < figure.value <= 1:
            yield column, _as_a_fraction(figure)
        elif figure and 0 < figure.value < _USUAL_LOWEST_PCT.get(column, 0):
            yield column, f"{figure} % is far less than permits usually ask for. Check it against the permit."


def _as_a_fraction(figure: Figure | Range) -> str:
    return f"This is read as {figure} %. If it is a fraction, multiply it by 100."


def _of_its_kind(book: Book, record: Record) -> Iterator[tuple[str, str]]:
    if isinstance(record, LineSettings):
        yield from _of_line(record)
    elif isinstance(record, Material):
        yield from _of_material(record)
    elif isinstance(record, Mix):
        yield from _of_mix(book, record)
    elif isinstance(record, Container):
        yield from _of_container(record)
    elif isinstance(record, RunStream):
        yield from _of_stream(record, book.on(RunStream, record.line, record.date))


def _of_line(line: LineSettings) -> Iterator[tuple[str, str]]:
    if line.incinerates and line.max_drop_c.value > _USUAL_DROP_C:
        in_c = fixed(celsius(line.max_drop_c.value + 32, "F"), 1)
        drop, usual = (
            degrees.written(Fraction(one), 1, is_difference=True)
            for one in (line.max_drop_c.value, _USUAL_DROP_C)
        )
        cure = f"If the permit says {line.max_drop_c} °F, that is {in_c} °C."
        if degrees.current_unit() == degrees.FAHRENHEIT:
            cure = "Check the figure and its unit against the permit."
        yield "max_drop_c", f"A drop of {drop} is more than the usual {usual}. {cure}"
    if line.limit and line.limit.value > _USUAL_HIGHEST_SOLIDS_LIMIT:
        yield "limit_lb_gal", f"A limit of {line.limit} lb/gal is very high. Check that it is not in g/L."


def _of_material(material: Material) -> Iterator[tuple[str, str]]:
    """Yield (column, warning) for a material's VOC or water that seems to be in another unit.

    Where a sheet states its VOC in two ways, the two are already checked against each other.
    """
    stated = [name for name in _VOC_COLUMNS if getattr(material, name)]
    for column in (*(stated if len(stated) == 1 else ()), "water_vol_pct", "water_wt_pct"):
        figure: Range | None = getattr(material, column)
        if figure is None or not figure.low or figure.high is None:
            continue
        if column.endswith("_pct") and (figure.high < 1 or (figure.high == 1 and material.kind == "diluent")):
            yield column, _as_a_fraction(figure)
        elif column.endswith("_g_l") and figure.high <= _HIGHEST_VOC_LB_GAL:
            yield (
                column,
                f"{figure} g/L is almost no VOC. If the sheet says {figure} lb/gal, give it as that.",
            )


def _of_mix(book: Book, mix: Mix) -> Iterator[tuple[str, str]]:
    for name, share in mix.recipe.shares.items():
        if share <= _TRACE_OF_THINNER and any(one.kind != "coating" for one in book.of(Material, name)):
            message = (
                f'"{name}" is read as {fixed(100 * share, 2)} % of the mix, which is little for a thinner.'
            )
            yield "recipe", f"{message} Check whether it is in parts, or a percentage."


def _of_container(container: Container) -> Iterator[tuple[str, str]]:
    usual = _GALLONS_HELD.get(container_key(container.container))
    if usual and not usual[0] <= gallons(container.holds.value, container.unit, _ROUGH_LB_GAL) <= usual[1]:
        size = f'{container.holds} {container.unit} is an unusual size for "{container.container}"'
        yield "holds", f"{size}: most hold {usual[0]} to {usual[1]} gal. Check the figure and its unit."
    elif usual and container.unit != "gal" and usual[0] <= container.holds.value < usual[1]:
        size = f'{container.holds} {container.unit} is small for "{container.container}"'
        yield "unit", f"{size}. If it holds {container.holds} gal, change the unit."


def _of_stream(stream: RunStream, streams: Sequence[RunStream]) -> Iterator[tuple[str, str]]:
    inlets = [one for one in streams if one.run == stream.run and one.stream == "inlet"]
    is_only_outlet = [one for one in streams if one.run == stream.run and one.stream == "outlet"] == [stream]
    if inlets and (is_only_outlet or stream.flow_unit != inlets[0].flow_unit):
        least, most = sorted(one.flow.value * DSCF_H_PER_UNIT[one.flow_unit] for one in (stream, inlets[0]))
        if least and most > _TIMES_OTHER_FLOW * least:
            message = (
                f"In run {stream.run} this flow is in {stream.flow_unit} and the inlet's in"
                f" {inlets[0].flow_unit}, and one is {fixed(most / least, 0)} times the other."
                " Check both units."
            )
            yield "flow_unit", message
        elif is_only_outlet and 2 * _whole_flow(stream) < sum(map(_whole_flow, inlets)):
            message = f"In run {stream.run} less than half of the gas that enters the oxidizer leaves it."
            yield "flow", f"{message} Check the flows, as this raises the destruction."


def _whole_flow(stream: RunStream) -> Fraction:
    return stream.flow.value * DSCF_H_PER_UNIT[stream.flow_unit] * stream.stacks.value


def _unusual_units(rows: Sequence[Usage | Recovery]) -> Iterator[Problem]:
    """Warn of a number of the usual size that is given in an unusual unit."""
    of_material: dict[str, list[Usage | Recovery]] = defaultdict(list)
    for row in rows if len({row.unit for row in rows}) > 1 else ():
        of_material[material_of(row)].append(row)
    for alike in of_material.values():
        unit, count = Counter(row.unit for row in alike).most_common(1)[0]
        stored = {row.unit for row in alike if row.origin.number}
        if count == len(alike) or (count < _LEAST_ROWS_FOR_USUAL and unit not in stored):
            continue
        usual = median(amount_of(row).rough for row in alike if row.unit == unit)
        for row in alike if usual else ():
            is_first_in_unit = unit in stored and row.unit not in stored
            is_comparable = is_first_in_unit or count >= _LEAST_ROWS_FOR_USUAL
            is_new = row.unit != unit and not row.origin.number
            if is_new and is_comparable and _is_doubtful(row, unit, usual, is_first_in_unit):
                message = (
                    f'{described(row)} on {row.date}: on "{row.line}" it is usually about'
                    f" {usual:,.4g} {unit}. Check the unit."
                )
                yield Problem(message, row.origin, "unit")


def _is_doubtful(row: Usage | Recovery, unit: str, usual: float, is_first_in_unit: bool) -> bool:
    """Return whether the bare number fits the usual amount, and the converted amount does not.

    In a unit that is new to the material it is enough that the bare number fits better, or that the
    converted amount is small.
    """
    if isinstance(row, Usage) and row.typed_unit:
        return False  # Its unit is that of the container's size, and was not typed.
    bare = amount_of(row).rough / usual
    factor = gallons(Fraction(1), row.unit, _ROUGH_LB_GAL) / gallons(Fraction(1), unit, _ROUGH_LB_GAL)
    converted = bare * float(factor)
    if is_first_in_unit and bare:
        return abs(log(bare)) < abs(log(converted)) or converted < 1 / _TIMES_USUAL_QUANTITY
    return _is_near_one(bare) and not _is_near_one(converted)


def _is_near_one(ratio: float) -> bool:
    return 1 / _TIMES_USUAL_QUANTITY <= ratio <= _TIMES_USUAL_QUANTITY
