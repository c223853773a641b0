"""The chart of a line's daily result (N) against its limit."""

from collections.abc import Sequence
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from coatings.core.figures import Figure
from coatings.core.schedule import days_from
from compliance.results.queries import STALE
from compliance.rules.results import COMPLIANT, EXCEEDANCE, IDLE, Verdict
from compliance.web.figures import beside
from compliance.web.links import day_url
from compliance.web.status_labels import Mark, day_mark, mark_of
from reports.output.charts import Point, Series, chart
from reports.pages.query_params import DateRange
from reports.pages.scope import Scope


class TrendDay(NamedTuple):
    """A day under one limit. `verdict` is None while the day is being recomputed."""

    date: date
    url: str
    mark: Mark
    verdict: Verdict | None

    @property
    def n(self) -> Fraction | None:
        """The figure that decided the day, or else N as it would be."""
        if self.verdict is None:
            return None
        return self.verdict.judged if self.verdict.status in (COMPLIANT, EXCEEDANCE) else self.verdict.n


def figures_of(sight: Scope, line: str, span: DateRange) -> list[TrendDay]:
    days = {result.date: result.day for result in sight.results(*span, [line]).only("date", "day_json")}
    found = []
    for when in filter(days.__contains__, days_from(*span)):
        url = day_url(sight.plant.pk, line, when)
        if sight.freshness.is_stale(line, when):
            found.append(TrendDay(when, url, mark_of(STALE), None))
            continue
        for verdict in days[when].verdicts:
            status = sight.freshness.shown_status(line, when, verdict.status) or verdict.status
            mark = day_mark(sight.freshness.open_days, line, when, status, verdict.flags)
            found.append(TrendDay(when, url, mark, verdict))
    return found


def charts_of(figures: Sequence[TrendDay], has_several_limits: bool) -> list[tuple[Figure | None, str]]:
    """One chart, or one for each limit where a day may have several."""
    judged = [(one, one.verdict.limit) for one in figures if one.verdict and one.verdict.limit]
    limits = sorted({limit for one, limit in judged if one.n is not None}, key=lambda limit: limit.value)
    if not (has_several_limits and len(limits) > 1):
        return [(None, _chart(judged))] if limits else []
    return [(limit, _chart([pair for pair in judged if pair[1] == limit], limit)) for limit in limits]


def _chart(judged: list[tuple[TrendDay, Figure]], only: Figure | None = None) -> str:
    ran = [(one, limit) for one, limit in judged if one.mark.look != IDLE]
    points = [_point(one, limit) for one, limit in ran]
    doubted = [_point(one, limit) for one, limit in ran if one.mark.look not in (COMPLIANT, EXCEEDANCE)]
    series = [
        Series("VOC emitted per gallon, N (▲ an exceedance)", points),
        Series("No verdict, or a monitoring deviation", doubted, "rings"),
        Series("Limit", [Point(one.date, limit.value) for one, limit in ran], "limit"),
    ]
    return chart(
        f"VOC emitted per gallon against the limit{f' of {only} lb/gal' if only else ''}", "lb/gal", series
    )


def _point(one: TrendDay, limit: Figure) -> Point:
    label = f"{one.date}: {beside(one.n, limit)} lb/gal. {one.mark.words}"
    return Point(one.date, one.n, label, one.url, one.mark.look == EXCEEDANCE)
