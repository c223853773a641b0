"""Applies or checks the extra figures that a log gives beside its uses, once materials are known."""

from collections.abc import Sequence

from msgspec.structs import replace

from coatings.core.figures import Figure
from coatings.core.problems import Problem, Refused
from coatings.core.record import Record
from coatings.core.units import GAL_PER_UNIT
from coatings.reading.layout_schema import CHECK_QUANTITY, CHECK_VOC
from coatings.reading.side_figures import AS_COATING, LESS_WATER, SideFigure
from coatings.records.materials import Material, Mix
from coatings.records.usage import Usage
from compliance.rules.book import Book
from compliance.validation.container_quantities import sized
from compliance.validation.stated_figures import check_quantity, check_voc


def settle(
    files: list[list[Record]], figures: Sequence[SideFigure], book: Book, problems: list[Problem]
) -> list[list[Record]]:
    """Each file's records, with gallons that were logged less water turned into gallons as used."""
    whole: dict[int, Usage] = {}
    for given in figures:
        try:
            figure = given._replace(record=sized(given.record, book))
        except Refused:
            continue  # An unknown unit is refused later.
        try:
            if figure.role == LESS_WATER:
                whole[id(given.record)] = _with_water(figure, book)
            elif figure.role == AS_COATING:
                _check_is_no_cleanup(figure.record, book)
            elif figure.role == CHECK_VOC:
                check_voc(figure, book)
            elif figure.role == CHECK_QUANTITY:
                check_quantity(figure, book)
        except ValueError as error:
            problems.append(Problem(str(error), figure.record.origin, figure.header))
    return [[whole.get(id(record), record) for record in records] for records in files] if whole else files


def _with_water(figure: SideFigure, book: Book) -> Usage:
    use = figure.record
    is_mix = bool(book.of(Mix, use.material))
    if not (is_mix or book.of(Material, use.material)) or not use.quantity.value:
        return use  # An unknown name is refused later.
    known = book.composition(use.material, use.date, use.batch)
    share = known and (known.not_water_or_exempt if "exempt" in figure.header.lower() else known.not_water)
    if not share or (known and known.wettest) or use.unit not in GAL_PER_UNIT:
        raise ValueError(
            f'This is less water, and the gallons of "{use.material}" as used cannot be worked out from it. '
            "That takes a volume, and one material whose water is known. Give the quantity as used."
        )
    if share == 1:
        return use
    note = "; ".join(filter(None, (use.note, f"Logged as {use.quantity} {use.unit} less water")))
    return replace(use, quantity=Figure.of(use.quantity.value / share), note=note)


def _check_is_no_cleanup(use: Usage, book: Book) -> None:
    if any(material.kind == "cleanup" for material in book.of(Material, use.material)):
        raise ValueError(
            f'"{use.material}" is a cleanup solvent, but this does not say cleanup. If it went into the '
            "coating, its VOC counts. Write Thinning or Cleanup in a column for the purpose."
        )
