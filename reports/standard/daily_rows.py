"""The daily report's rows."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import lru_cache

from coatings.core.figures import Figure, fixed
from compliance.rules.results import Day

DAILY_COLUMNS = (
    "date", "line", "status", "voc_lb", "volume_less_water_gal", "g_cw", "r", "n", "limit", "emitted_lb",
    "flags",
)  # fmt: skip
FIGURE_COLUMNS = frozenset(DAILY_COLUMNS[3:-1])


def daily_rows(days: Iterable[Day]) -> Iterator[tuple[str, ...]]:
    """One row for each line, day and limit."""
    for day in days:
        for one in day.verdicts:
            voc, g_cw = six_decimals(one.voc_lb), six_decimals(one.g_cw)
            # With no control device N is G, and all that is used is emitted.
            n = g_cw if one.n is one.g_cw else six_decimals(one.n)
            emitted = voc if one.emitted_lb is one.voc_lb else six_decimals(one.emitted_lb)
            yield (
                day.date.isoformat(), day.line, one.status, voc, six_decimals(one.volume_less_water_gal),
                g_cw, six_decimals(one.r), n, _limit_text(one.limit), emitted, ";".join(one.flags),
            )  # fmt: skip


@lru_cache(maxsize=256)
def _limit_text(limit: Figure | None) -> str:
    return six_decimals(limit.value if limit else None)


def six_decimals(figure: Fraction | None) -> str:
    return "" if figure is None else fixed(figure, 6)
