"""The daily report's rows."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

from coatings.core.figures import fixed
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
            figures = (
                one.voc_lb,
                one.volume_less_water_gal,
                one.g_cw,
                one.r,
                one.n,
                one.limit.value if one.limit else None,
                one.emitted_lb,
            )
            yield day.date.isoformat(), day.line, one.status, *map(six_decimals, figures), ";".join(one.flags)


def six_decimals(figure: Fraction | None) -> str:
    return "" if figure is None else fixed(figure, 6)
