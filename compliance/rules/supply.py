"""Divides a shared supply among its lines, by area coated × dry weight. 2.127.3(c)(1)"""

from datetime import date
from fractions import Fraction

from coatings.core.names import name_key
from coatings.core.record import last_begun
from coatings.records.supply import FixedShares, Share
from compliance.rules.book import Book
from compliance.rules.results import ZERO
from compliance.rules.workings import Split


def split_on(book: Book, system: str, day: date) -> Split | None:
    """Return how a supply is divided on a day: by the day's own shares, or else the approved fixed ones.

    Returns None where they do not divide the whole supply.
    """
    if shares := book.on(Share, system, day):
        weights: dict[str, Fraction] = {}
        for share in shares:
            dry_lb = share.area_ft2.value * share.dry_weight_lb_ft2.value
            weights[share.line] = weights.get(share.line, ZERO) + dry_lb
        numbers = [share.origin.number for share in shares]
        return Split(system, weights, numbers, is_fixed=False) if any(weights.values()) else None
    return _fixed_split(book, system, day)


def share_of(split: Split, line: str) -> Fraction | None:
    """Return the line's fraction of the supply, or None if it is not among the shares."""
    own = [weight for name, weight in split.weights.items() if name_key(name) == name_key(line)]
    return sum(own, ZERO) / sum(split.weights.values()) if own else None


def _fixed_split(book: Book, system: str, day: date) -> Split | None:
    fixed = last_begun(book.of(FixedShares, system), day)
    if fixed is None or (fixed.end and fixed.end < day):
        return None
    served = {name_key(settings.line) for settings in book.served_by(system, day)}
    weights = {line: figure.value for line, figure in fixed.shares_pct.by_line.items()}
    if not served.issuperset(map(name_key, weights)):
        return None
    return Split(system, weights, [fixed.origin.number], is_fixed=True)
