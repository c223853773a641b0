"""The plant's monthly totals at a report's basis: from the stored months where it can, else from the days."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date

from django.db.models import Min

from coatings.core.columns import FIRST_DAY
from coatings.core.names import name_key
from coatings.records.totals import StatedTotal, Waste
from compliance.deviations.report_basis import Basis, Lines
from compliance.repository import load
from compliance.results.summed_months import SummedMonths, only_stated_lines
from compliance.results.totals import read_months, stale_stamps
from compliance.rules.monthly import month_end, month_of, months_from
from compliance.rules.totals import line_month
from compliance.rules.totals.line_month import LineMonth, MonthWorkings, line_months
from compliance.rules.totals.plant_months import PlantMonths, stated_months
from compliance.rules.totals.portions import PortionMaker

_MONTHS_AT_ONCE = 6


def months_of(
    basis: Basis,
    first: date,
    last: date,
    earliest: date = FIRST_DAY,
    with_materials: bool = False,
    lines: Lines = None,
    *,
    is_summed: bool = False,
) -> PlantMonths:
    """Return the monthly totals from eleven months before `first` on.

    Only the days from `earliest` through `last` count. With `is_summed` they serve only to judge caps and to
    total the plant, as most lines may come added up into one.
    """
    last = min(last, basis.today)
    names = {key: name for key, name in basis.names.items() if lines is None or key in lines}
    first_stated = stated_beginnings(basis)
    began = {
        line: min(day for day in (basis.starts.get(line), first_stated.get(line)) if day)
        for line in {*basis.starts, *first_stated}
    }
    since = max(
        month_of(max(first, FIRST_DAY), -11), earliest, month_of(min(began.values(), default=last), -12)
    )
    computed: dict[date, dict[str, LineMonth]] = defaultdict(dict)
    whole = [
        month
        for month in (months_from(since, last) if basis.is_stored else ())
        if month >= since and min(month_end(month), basis.today) <= last
    ]
    if whole and is_summed and lines is None and not stale_stamps(basis.plant):
        computed |= SummedMonths(basis.store, whole[0], whole[-1]).read()
    elif whole:
        computed |= read_months(basis.store, whole[0], whole[-1], names, with_materials)
    for span in _spans(since, last, set(whole)):
        for line, month, one in _months_from_days(basis, names, *span):
            computed[month][line] = one
    rows = (
        load(basis.store.live(StatedTotal).filter(last_day__gte=since, day__lte=last)) if first_stated else []
    )
    stated = stated_months(
        row for row in rows if isinstance(row, StatedTotal) and (lines is None or name_key(row.line) in names)
    )
    only_stated = only_stated_lines(basis.store) if first_stated else set()
    return PlantMonths(dict(computed), stated, names, basis.starts, only_stated, began, last, basis.today)


def stated_beginnings(basis: Basis) -> dict[str, date]:
    """The first day of each line's first stated month, by name key. "" is the whole plant."""
    return dict(basis.store.live(StatedTotal).values_list("subject").annotate(Min("day")))


def month_workings(basis: Basis, line: str, month: date, last: date | None = None) -> MonthWorkings:
    """The uses, waste and arithmetic behind a line's month, through `last` if that cuts it short."""
    key, span = name_key(line), (month, min(month_end(month), last or basis.today))
    maker = PortionMaker(basis.store.standing, key)
    return line_month.month_workings(maker, list(basis.results(*span, key)), _waste(basis, [key], *span))


def _spans(first: date, last: date, without: set[date]) -> Iterator[tuple[date, date]]:
    """Yield spans, of a few months at most, that cover the days outside the months `without`."""
    months = [month for month in months_from(first, last) if month not in without] if first <= last else []
    step = 1 if without else _MONTHS_AT_ONCE
    for index in range(0, len(months), step):
        yield max(months[index], first), min(month_end(months[index : index + step][-1]), last)


def _months_from_days(
    basis: Basis, lines: Collection[str], first: date, last: date
) -> Iterator[tuple[str, date, LineMonth]]:
    """Total the lines' days and waste by month. A line may ship waste when it has no days."""
    book, waste = basis.store.standing, defaultdict[str, list[Waste]](list)
    for shipment in _waste(basis, lines, first, last):
        waste[name_key(shipment.line)].append(shipment)
    for line, days in basis.results_by_line(first, last, lines):
        yield from ((line, *month) for month in line_months(book, line, days, waste.pop(line, [])).items())
    for line, shipments in waste.items():
        yield from ((line, *month) for month in line_months(book, line, (), shipments).items())


def _waste(basis: Basis, lines: Collection[str], first: date, last: date) -> list[Waste]:
    return [one for one in basis.store.daily(lines, first, last, [Waste]) if isinstance(one, Waste)]
