"""Each line's pounds by the month, so that a rolling total need not read a year of days."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date

from django.db.models import CharField, Count, Max
from django.db.models.functions import Cast, Substr

from coatings.core.columns import LAST_DAY
from coatings.core.encoding import decode, encode
from coatings.core.names import name_key
from compliance.deviations.report_basis import Basis
from compliance.models import DayResult
from compliance.rules.monthly import Months, Pounds, month_of, sum_months
from reports.models import IndexedMonth
from reports.standard import index_stamps
from vocledger.accounts.models import Plant
from vocledger.ledger import chain

_INDEX = "months"
Fingerprints = dict[tuple[str, date], str]


def indexed_months(plant: Plant, first: date, last: date) -> Months:
    """Whole months, with the eleven before `first`, as the stored results have them."""
    if behind := index_stamps.behind(plant, _INDEX):
        _renew(plant, behind)
    months: dict[date, dict[str, Pounds]] = defaultdict(dict)
    rows = IndexedMonth.objects.filter(plant=plant, month__range=(month_of(first, -11), last))
    for month, name, text in rows.values_list("month", "name", "pounds_json"):
        months[month][name] = decode(Pounds, text)
    return months


def _renew(plant: Plant, behind: dict[str, str]) -> None:
    """Each line from the earliest month that changed in any of them."""
    rows = IndexedMonth.objects.filter(plant=plant, line__in=list(behind))
    kept = {(line, month): mark for line, month, mark in rows.values_list("line", "month", "fingerprint")}
    now = _fingerprints(plant, behind)
    since = min((month for (_line, month), _mark in kept.items() ^ now.items()), default=LAST_DAY)
    basis = Basis.stored(plant)
    fresh = [
        IndexedMonth(
            plant=plant, line=name_key(name), month=month, name=name, pounds_json=encode(pounds),
            fingerprint=now.get((name_key(name), month), ""),
        )
        for month, lines in sum_months(basis.days(since, LAST_DAY, behind), basis.today).items()
        for name, pounds in lines.items()
    ]  # fmt: skip
    with chain.writing(plant):
        rows.filter(month__gte=since).delete()
        IndexedMonth.objects.bulk_create(fresh, 2000)
        index_stamps.keep(plant, _INDEX, behind)


def _fingerprints(plant: Plant, lines: Collection[str]) -> Fingerprints:
    """A result is replaced by a new row, never updated, and no id is used twice."""
    results = DayResult.objects.filter(plant=plant, line__in=list(lines))
    by_month = results.values_list("line", Substr(Cast("date", CharField()), 1, 7)).annotate(
        Count("id"), Max("id")
    )
    return {
        (line, date.fromisoformat(f"{month}-01")): f"{count} {top}" for line, month, count, top in by_month
    }
