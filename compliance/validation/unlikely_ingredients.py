"""Warnings about a list of ingredients whose shares do not fit its material."""

from collections.abc import Iterator
from fractions import Fraction

from coatings.core.figures import readable
from coatings.core.problems import Problem
from coatings.records.materials import Material
from compliance.rules.book import Book
from compliance.rules.ingredients import IngredientList

_WHOLE = Fraction("0.95"), Fraction("1.05")
_LEAST_VOC_IF_SOLVENT_BASED = Fraction(1, 4)
_LEAST_SHARE_OF_ITS_NAME = Fraction(1, 2)


def doubts(book: Book, listed: IngredientList) -> Iterator[Problem]:
    """Warn of shares that look like fractions, and of a solvent that holds little of what it is named for."""
    row = next(row for row in listed.rows if not row.origin.number)
    named = row.edition.by_name(row.material)
    own = sum(one.share for one in listed.haps if named and one.pollutant == named.pollutant)
    if _are_fractions(book, listed):
        total = f"{float(100 * sum(one.share for one in listed.rows)):.2g}"
        message = f'The shares of "{row.material}" add up to about {total} %.'
        yield Problem(f"{message} If they are fractions, multiply by 100.", row.origin, "wt_pct")
    elif named and named.pollutant and own < _LEAST_SHARE_OF_ITS_NAME:
        message = (
            f'"{row.material}" is named for a HAP, and has only {readable(Fraction(100 * own), 1)} % of it.'
        )
        yield Problem(f"{message} Check the shares.", row.origin, "wt_pct")


def _are_fractions(book: Book, listed: IngredientList) -> bool:
    """Return whether the shares, times 100, make up the whole, or much of a solvent-based material's VOC."""
    scaled = [100 * row.share for row in listed.rows]
    if max(scaled) >= 1 or sum(scaled) > _WHOLE[1]:
        return False
    if len(scaled) > 1 and sum(scaled) >= _WHOLE[0]:
        return True
    row = listed.rows[0]
    is_known = book.of(Material, row.material)
    found = book.material(row.material).governing(row.effective or book.today) if is_known else None
    voc = found.voc_by_weight if found else None
    return voc is not None and voc >= _LEAST_VOC_IF_SOLVENT_BASED and sum(scaled) >= voc / 2
