"""Refuses weights, and recovered solvent, of a material that has no density."""

from collections.abc import Iterator
from contextlib import suppress

from coatings.core.names import name_key
from coatings.core.problems import Problem, Refused
from coatings.core.units import LB_PER_UNIT
from coatings.records.materials import Material
from coatings.records.usage import Recovery, Usage
from compliance.rules.book import Book


def problems(book: Book) -> Iterator[Problem]:
    lacking = {name_key(one.material) for one in book.every(Material) if not one.has_density}
    rows: list[Usage | Recovery] = [*book.every(Usage), *book.every(Recovery)] if lacking else []
    for row in rows:
        if name_key(row.material) in lacking and _needs_density(row):
            with suppress(Refused):  # The check of materials reports a composition that cannot be.
                one = book.material(row.material).governing(row.date, getattr(row, "batch", ""))
                if one and one.density_lb_gal is None:
                    cure = "log it by volume" if isinstance(row, Usage) else "give its density and voc_wt_pct"
                    message = (
                        f'"{row.material}" has no density on {row.date}, so its weight and its volume cannot'
                        f" be told from each other. Add density_lb_gal to the material, or {cure}."
                    )
                    yield Problem(message, row.origin, "unit")


def _needs_density(row: Usage | Recovery) -> bool:
    is_weight = row.unit in LB_PER_UNIT
    if isinstance(row, Usage):
        return is_weight and bool(row.quantity.value)
    return bool(row.recovered.value) and not (row.voc_wt_pct and (is_weight or row.density_lb_gal))
