"""Finds the standing records needed to recompute a day's verdict that its workings do not name."""

from collections.abc import Collection, Iterator
from datetime import date

from coatings.core.names import name_key
from coatings.core.record import Record
from coatings.records.containers import Container, in_force
from coatings.records.lines import LineSettings
from coatings.records.materials import Material, Mix
from coatings.records.monitoring import Calibration
from compliance.repository import supplies, with_periods
from compliance.rules.book import Book
from compliance.rules.ingredients import IngredientLists


def supporting(
    standing: Book, first: date, last: date, relied_on: Collection[int], materials: Collection[str]
) -> set[int]:
    """Return the numbers of the further standing records that are needed to recompute these days.

    `relied_on` are the standing records that the days' workings name, and `materials` those that they log.
    """
    found: list[Record] = []
    lists = IngredientLists(standing)
    widest = first, last
    for line in standing.lines():
        since, until = shared_span(standing, line, first, last)
        widest = min(widest[0], since), max(widest[1], until)
        found += _settings_in_force(standing, line, since, until)
        found += (one for one in standing.of(Calibration, line) if since <= one.date < first)
    for material in standing.names(Material):
        versions = sorted(standing.of(Material, material), key=_since)
        known = [one for one in versions if one.origin.number in relied_on or first <= _since(one) <= last]
        # One that had no composition in force must still be known by name.
        known = known or (versions[:1] if material in materials else [])
        if known and not any(one.also_cleanup for one in known):
            known += [one for one in versions if one.also_cleanup][:1]
        found += (*known, *_formulations_sampled(known, versions))
        if known and (ingredients := lists.in_force(material, first)):
            found += ingredients.rows
        found += _containers(standing, material, *widest) if known else ()
    for mix in standing.names(Mix):
        found += _containers(standing, mix, *widest)
    return {record.origin.number for record in found}


def shared_span(standing: Book, line: str, first: date, last: date) -> tuple[date, date]:
    """Widen these days to the averaging periods of the line and of the lines that share its supply."""
    systems = supplies(standing, line) - {name_key(line)}
    sharers = {one.line for one in standing.every(LineSettings) if name_key(one.system) in systems}
    spans = [with_periods(standing, name, first, last) for name in {line, *sharers}]
    return min(span[0] for span in spans), max(span[1] for span in spans)


def _settings_in_force(standing: Book, line: str, first: date, last: date) -> Iterator[LineSettings]:
    if settings := standing.settings(line, first):
        yield settings
    yield from (one for one in standing.of(LineSettings, line) if first < _since(one) <= last)


def _containers(standing: Book, material: str, first: date, last: date) -> list[Container]:
    sizes = standing.of(Container, material)
    return [*in_force(sizes, first).values(), *(one for one in sizes if first < _since(one) <= last)]


def _formulations_sampled(known: list[Material], versions: list[Material]) -> Iterator[Material]:
    """Yield the formulation that each Method 24 result with no batch was sampled from.

    Such a result holds for the days of that formulation.
    """
    formulations = [one for one in versions if not (one.is_method24 or one.batch)]
    for sample in (one for one in known if one.is_method24 and not one.batch):
        yield from [one for one in formulations if _since(one) <= _since(sample)][-1:]


def _since(record: Record) -> date:
    return record.day or date.min
