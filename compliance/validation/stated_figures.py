"""Compare the VOC, or a second quantity, that a log states beside a use with what its material gives."""

from fractions import Fraction

from coatings.core import units
from coatings.core.figures import Range, readable
from coatings.core.problems import Refused
from coatings.reading.layout.composition import read_composition
from coatings.reading.side_figures import SideFigure
from coatings.reading.values.measures import FACTORS, read_heading
from coatings.records.materials import Mix
from coatings.records.usage import Usage
from compliance.rules.book import Book
from compliance.rules.composition import Composition

# Beyond the rounding of the figure as it is written.
_VOC_TOLERANCE, _QUANTITY_TOLERANCE = Fraction(1, 100), Fraction(5, 100)
_LEAVE_OUT = "or leave this column out in the layout"


def check_voc(figure: SideFigure, book: Book) -> None:
    """Raise ValueError if the log's VOC is higher than the material's. Of a mix, the richest part counts."""
    use = figure.record
    parts = [name for mix in book.of(Mix, use.material) for name in mix.recipe.shares] or [use.material]
    known = [one for name in parts if (one := _composition(book, name, use))]
    if not known or not use.quantity.value:
        return
    least, _most, unit = _stated(figure)
    own = max(_voc_like(figure, unit, one.at(Fraction(wetness))) for one in known for wetness in (0, 1))
    if least > own * (1 + _VOC_TOLERANCE):
        raise ValueError(
            f'The log gives "{use.material}" a VOC of {figure.text}, but its composition on {use.date} '
            f"gives {readable(own)} {unit or 'lb/gal'}. If it was thinned, log the thinner. If it changed, "
            f"add its new data sheet. Otherwise correct the figure, {_LEAVE_OUT}."
        )


def check_quantity(figure: SideFigure, book: Book) -> None:
    """Raise ValueError if a second quantity, such as pounds beside gallons, differs from the first."""
    use = figure.record
    one, stated = _composition(book, use.material, use), _stated(figure)
    if not one or stated[2] not in units.QUANTITY_UNITS:
        return
    least, most, unit = stated
    if one.density_lb_gal is None and (unit in units.LB_PER_UNIT) != (use.unit in units.LB_PER_UNIT):
        return
    density = one.density_lb_gal or Fraction(1)
    own = units.gallons(use.quantity.value, use.unit, density) / units.gallons(Fraction(1), unit, density)
    if not least * (1 - _QUANTITY_TOLERANCE) <= own <= most * (1 + _QUANTITY_TOLERANCE):
        raise ValueError(
            f'{use.quantity} {use.unit} of "{use.material}" is {readable(own)} {unit}, but this column says '
            f"{figure.text}. Correct the one that is wrong, {_LEAVE_OUT}."
        )


def _composition(book: Book, material: str, use: Usage) -> Composition | None:
    try:
        return book.composition(material, use.date, use.batch)
    except Refused:
        return None  # The check of materials reports it.


def _stated(figure: SideFigure) -> tuple[Fraction, Fraction, str]:
    """The least and the most that the cell can stand for, as it was rounded, and its unit."""
    plain = figure.text.lstrip("~-")
    ends = Range(plain)
    rounding = Fraction(1, 2 * 10 ** len(plain.partition(".")[2])) if ends.low else 0
    return ends.low - rounding, (ends.high or ends.low) + rounding, read_heading(figure.unit).unit


def _voc_like(figure: SideFigure, unit: str, one: Composition) -> Fraction:
    """The material's VOC on the basis and in the unit of the stated one: less water, unless that is clear."""
    use, density = figure.record, one.density_lb_gal
    if unit in ("%", "fraction"):
        share = Fraction(1) if one.voc_by_weight is None else one.voc_by_weight
        return share * (100 if unit == "%" else 1)
    if unit in units.LB_PER_UNIT:
        gallons = units.gallons(use.quantity.value, use.unit, density or Fraction(1))
        return gallons * one.voc_lb_gal / units.LB_PER_UNIT[unit]
    header = read_composition(read_heading(figure.header))
    is_actual = header and header.column == "voc_lb_gal"
    lb_gal = one.voc_lb_gal if is_actual else one.voc_less_water_lb_gal(exempt_as_water=True)
    return lb_gal / FACTORS.get((unit, "lb/gal"), 1)
