"""Warnings about a day's shares of a supply: a line left out, a share given twice, or an odd figure."""

from collections.abc import Iterator, Sequence
from statistics import median

from coatings.core.names import name_key
from coatings.core.problems import Problem
from coatings.core.record import Record
from coatings.records.supply import Share
from coatings.records.usage import Idle
from compliance.rules.book import Book

_TIMES_USUAL = 5
_LEAST_ROWS_FOR_USUAL = 3


def warnings(book: Book, new: Sequence[Record]) -> Iterator[Problem]:
    """Yield the warnings. Of a file's many days, only the first that lacks each line is named."""
    shares = [one for one in new if isinstance(one, Share)]
    lacking: dict[str, Share] = {}
    for share in shares:
        for line in _lines_left_out(book, share):
            lacking.setdefault(line, share)
        yield from _beside_stored_shares(book, share)
    for line, share in lacking.items():
        message = (
            f'"{share.system}" also feeds "{line}", which has no share on {share.date} and so is given none'
            " of that day's usage. Enter its share, or say that it was idle."
        )
        yield Problem(message, share.origin, "line")


def _lines_left_out(book: Book, share: Share) -> Iterator[str]:
    shared = {name_key(one.line) for one in book.on(Share, share.system, share.date)}
    for settings in book.served_by(share.system, share.date):
        is_off = not settings.works_on(share.date) or book.on(Idle, settings.line, share.date)
        if not is_off and name_key(settings.line) not in shared:
            yield settings.line


def _beside_stored_shares(book: Book, share: Share) -> Iterator[Problem]:
    line, stored = name_key(share.line), book.of(Share, share.system)
    # A book lists its stored records first, so a first import costs nothing here.
    stored = [one for one in stored if one.origin.number] if stored[0].origin.number else []
    own = [one for one in stored if name_key(one.line) == line]
    if any(one.date == share.date for one in own):
        message = f'"{share.line}" already has a share on {share.date}, and this adds to it.'
        yield Problem(f"{message} If it is the same work, leave it out.", share.origin, "area_ft2")
    for column, unit in (("area_ft2", "ft²"), ("dry_weight_lb_ft2", "lb/ft²")):
        figure, sizes = getattr(share, column), [size for one in own if (size := getattr(one, column).rough)]
        if figure.rough and len(sizes) >= _LEAST_ROWS_FOR_USUAL:
            usual = median(sizes)
            if not min(*sizes, usual / _TIMES_USUAL) <= figure.rough <= max(*sizes, usual * _TIMES_USUAL):
                message = f'"{share.line}" has {figure} {unit} on {share.date}, and usually about {usual:,g}.'
                yield Problem(f"{message} Check the figure and its unit.", share.origin, column)
