"""Converts records as they were entered into the form in which they are stored."""

from collections.abc import Iterable, Iterator
from datetime import date, tzinfo
from fractions import Fraction

from msgspec.structs import replace

from coatings.core.figures import Figure
from coatings.core.problems import Problem, Refused
from coatings.core.record import Record, last_begun
from coatings.core.units import GAL_PER_UNIT, QUANTITY_UNITS
from coatings.records.checks import CheckResult
from coatings.records.found_deviations import PlantDeviation
from coatings.records.materials import Material, Mix
from coatings.records.monitoring import Malfunction, Reading
from coatings.records.usage import Usage
from compliance.rules.book import Book
from compliance.validation import checks, readings
from compliance.validation.container_quantities import sized
from compliance.validation.measurements import into_note


def prepare(records: Iterable[Record], standing: Book, zone: tzinfo, problems: list[Problem]) -> list[Record]:
    """Return the records as they are stored.

    Times are local, temperatures are packed by day, containers have their size, and mixes are in parts.
    """
    kept: list[Record] = []
    loose: list[Reading] = []
    has_mixes = bool(standing.names(Mix))
    for record in records:
        try:
            if type(record) is Usage:
                row = record if record.unit in QUANTITY_UNITS else sized(record, standing)
                row = _with_measurement_in_place(row, standing) if row.opening or row.typed_unit else row
                if has_mixes and standing.of(Mix, row.material):
                    kept += list(_parts(row, standing))
                else:
                    kept.append(_with_role(row, standing) if row.added_to or row.used_as else row)
            elif isinstance(record, Reading):
                loose.append(record)
            elif isinstance(record, CheckResult):
                kept.append(checks.with_its_unit(record, standing))
            elif isinstance(record, Malfunction | PlantDeviation):
                kept.append(_in_local_time(record, zone))
            else:
                kept.append(record)
        except Refused as refusal:
            problems += refusal.problems
    return [*kept, *readings.pack(loose, zone, problems)] if loose else kept


def _in_local_time(outage: Malfunction | PlantDeviation, zone: tzinfo) -> Record:
    end = readings.local(outage.end, zone) if outage.end else None
    placed = replace(outage, start=readings.local(outage.start, zone), end=end)
    if end and end <= placed.start:
        message = (
            "On the plant's clocks, which went back, the end is not after the start. Give the whole hour."
        )
        raise Refused([Problem(message, outage.origin, "end")])
    return placed


def recipe_on(book: Book, name: str, day: date) -> Mix | None:
    """The mix's recipe that is in force on the day."""
    return last_begun(book.of(Mix, name), day)


def _parts(row: Usage, book: Book) -> Iterator[Usage]:
    mix = recipe_on(book, row.material, row.date)
    if mix is None:
        message = (
            f'The mix "{row.material}" has no recipe in force on {row.date}. Add one, or check the date.'
        )
        raise Refused([Problem(message, row.origin, "material")])
    note = "; ".join(filter(None, (f"From {row.quantity} {row.unit} of {mix.mix}", row.note)))
    has_coating = any(_kind_of(material, book) == "coating" for material in mix.recipe.shares)
    for material, share in _shares_in_unit(mix, row, book).items():
        try:
            quantity = Figure.of(row.quantity.value * share)
        except ValueError:
            message = (
                f'The parts of "{mix.mix}" have too many digits to be kept exactly. Log it by'
                f" {mix.measured_by}, log its parts, or round the quantity, the recipe or the densities."
            )
            raise Refused([Problem(message, row.origin, "quantity")]) from None
        part = replace(row, material=material, quantity=quantity, mix=mix.mix, note=note)
        yield _as_thinner(part, book) if has_coating else part


def _with_measurement_in_place(row: Usage, book: Book) -> Usage:
    """Move the measurement to the note where it will not give the stored quantity, as for a mix's parts."""
    return into_note(row) if book.of(Mix, row.material) or any(row.faults()) else row


def _with_role(row: Usage, book: Book) -> Usage:
    """Keep `used_as` only where it differs from the material's kind, so that equal uses are equal rows."""
    row = _as_thinner(row, book) if row.added_to else row
    is_usual = row.used_as == _kind_of(row.material, book) and not (row.added_to and row.used_as == "cleanup")
    return replace(row, used_as="") if is_usual else row


def _as_thinner(row: Usage, book: Book) -> Usage:
    """Mark a cleanup solvent that was added to a coating as thinner, so that it counts in the verdict."""
    is_cleanup = _kind_of(row.material, book) == "cleanup"
    return replace(row, used_as="diluent") if is_cleanup and not row.used_as else row


def _kind_of(material: str, book: Book) -> str:
    return next((version.kind for version in book.of(Material, material)), "")


def _shares_in_unit(mix: Mix, row: Usage, book: Book) -> dict[str, Fraction]:
    """Return each material's share of the mix, by volume or by weight as the row is logged.

    A recipe by volume that is logged by weight, or the other way round, goes through the densities.
    """
    shares, by_volume = mix.recipe.shares, mix.measured_by == "volume"
    if by_volume == (row.unit in GAL_PER_UNIT):
        return shares
    amounts = {}
    for material, share in shares.items():
        composition = book.composition(material, row.date, row.batch)
        if composition is None or composition.density_lb_gal is None:
            message = f'"{material}" has no density in force on {row.date}. Add its composition.'
            raise Refused([Problem(message, row.origin, "unit")])
        amounts[material] = (
            share * composition.density_lb_gal if by_volume else share / composition.density_lb_gal
        )
    return {material: amount / sum(amounts.values()) for material, amount in amounts.items()}
