"""What a planned day, or past days with one thing changed, would do to each cap."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

from coatings.core.names import name_key
from coatings.records.caps import DAY, MONTH, Cap
from coatings.records.totals import Waste
from compliance.access.visibility import within
from compliance.deviations.report_basis import Basis, basis_of
from compliance.deviations.totals import months_of
from compliance.planning.estimates.planner import PlannedDay
from compliance.planning.estimates.what_if import WhatIfDay
from compliance.results.totals import refresh
from compliance.rules.book import Book
from compliance.rules.caps import CapPeriod, judge_caps, versions_of
from compliance.rules.monthly import month_end, month_of
from compliance.rules.results import ZERO
from compliance.rules.totals.line_month import DayWithWorkings, line_months
from compliance.rules.totals.plant_months import PlantMonths
from compliance.web.cap_labels import cap_mark, cap_title, in_cap_unit, period_words
from compliance.web.status_labels import Mark
from vocledger.accounts.models import Membership


class CapEffect(NamedTuple):
    """One period of one cap, without the change and with it."""

    before: CapPeriod
    after: CapPeriod

    @property
    def title(self) -> str:
        return cap_title(self.after.record)

    @property
    def words(self) -> str:
        return period_words(self.after.record.period, self.after.last)

    @property
    def figures(self) -> list[str]:
        return [in_cap_unit(one.value, one.record) for one in self]

    @property
    def mark(self) -> Mark:
        return cap_mark(self.after)


def of_planned_day(access: Membership, standing: Book, plan: PlannedDay) -> dict[str, Any]:
    """Return what a planned day does to each cap, as the context for `cap_effects.html`.

    It is empty if no cap covers the line.
    """
    line, day = name_key(plan.day.line), plan.day.date
    if not (caps := _caps_on(standing, {line})):
        return {}
    if not refresh(access.plant):
        return {"caps_are_waiting": True}
    with basis_of(access.plant) as basis:
        earliest, last = within(access, last=month_end(day))
        logged = basis.results(max(month_of(day), earliest), min(last, basis.today), line)
        days = [*(one for one in logged if one[0].date != day), (plan.day, plan.workings)]
        before = months_of(basis, day, last, earliest)
        after = _with_days(basis, standing, before, {line: days})
    effects = (one for one in _effects(caps, before, after, day, earliest) if one.after.first <= day)
    return {"cap_effects": list(effects)}


def of_changed_days(
    access: Membership, standing: Book, days: Sequence[WhatIfDay], last: date
) -> dict[str, Any]:
    """Return what changed days do to each cap over the twelve months to `last`, as template context.

    A cap on a day or a month shows its highest period.
    """
    by_line: dict[str, list[DayWithWorkings]] = defaultdict(list)
    first, earliest = month_of(last, -11), within(access)[0]
    for one in days:
        if one.after.date >= first:
            by_line[name_key(one.after.line)].append((one.after, one.workings))
    if not (caps := _caps_on(standing, set(by_line))):
        return {}
    if not refresh(access.plant):
        return {"caps_are_waiting": True}
    with basis_of(access.plant) as basis:
        before = months_of(basis, last, last, earliest)
        after = _with_days(basis, standing, before, by_line)
    shown = []
    for versions in versions_of(caps):
        since = max(first, earliest) if versions[-1].period in (DAY, MONTH) else last
        if effects := _effects(versions, before, after, since, earliest):
            shown.append(max(reversed(effects), key=lambda one: one.after.share or ZERO))
    return {"cap_effects": shown}


def _caps_on(standing: Book, lines: set[str]) -> list[Cap]:
    """Every version of each cap that covers one of these lines."""
    return [
        cap
        for versions in versions_of(standing.every(Cap))
        if any(lines & (one.line_names.keys() or lines) for one in versions)
        for cap in versions
    ]


def _with_days(
    basis: Basis, standing: Book, months: PlantMonths, by_line: Mapping[str, Sequence[DayWithWorkings]]
) -> PlantMonths:
    """Return the totals with the months of these days recomputed from them and from the waste shipped."""
    for line, days in by_line.items():
        first = min(day.date for day, _workings in days)
        stored = basis.store.daily([line], month_of(first), months.last, [Waste])
        waste = [one for one in stored if isinstance(one, Waste)]
        months = months.replacing(line, line_months(standing, line, days, waste))
    return months


def _effects(
    caps: Sequence[Cap], before: PlantMonths, after: PlantMonths, first: date, earliest: date
) -> list[CapEffect]:
    """Pair each cap's periods before the change with those after it.

    A period that holds days before `earliest` is left out.
    """
    periods = (judge_caps(caps, months, first, months.last) for months in (before, after))
    return [
        CapEffect(old, new)
        for old, new in zip(*periods, strict=True)
        if not before.reaches_before(new.first, earliest, new.record.line_names)
    ]
