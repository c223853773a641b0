"""Reading results: as they are stored, brought up to date first, or as they stood at an earlier moment."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, timedelta

from django.db.models import QuerySet
from django.utils import timezone

from coatings.columns import FIRST_DAY, LAST_DAY
from coatings.encoding import decode
from coatings.names import name_key
from compliance import jobs
from compliance.computing import computed
from compliance.models import DayResult, LineProgress
from compliance.rules.days import RULES_VERSION
from compliance.rules.results import MISSING, Day
from compliance.store import Store
from vocledger.accounts.models import Plant
from vocledger.ledger import chain
from vocledger.ledger.models import Pending

# What a page shows in place of a status: today before it is entered, and a day that is being recomputed.
OPEN, STALE = "open", "stale"


class Freshness:
    """Which days are waiting for a job. Make it before reading the results that it is to judge."""

    def __init__(self, plant: Plant) -> None:
        self.today = plant.today()
        self._spans: dict[str, list[tuple[date, date]]] = defaultdict(list)
        for line, first, last in Pending.objects.filter(plant=plant).values_list("line", "first", "last"):
            self._spans[line].append((first, last))
        for progress in LineProgress.objects.filter(plant=plant).exclude(
            through=self.today, rules_version=RULES_VERSION
        ):
            is_begun = progress.through and progress.rules_version == RULES_VERSION
            since = progress.through + timedelta(1) if progress.through and is_begun else FIRST_DAY
            self._spans[progress.line].append((since, LAST_DAY))

    @property
    def is_current(self) -> bool:
        return not self._spans

    def is_stale(self, line: str, day: date) -> bool:
        return day <= self.today and any(
            first <= day <= last for first, last in self._spans.get(name_key(line), ())
        )

    def shown_status(self, line: str, day: date, status: str | None) -> str | None:
        """The stored status, or STALE or OPEN. None where the line has no such day."""
        if self.is_stale(line, day):
            return STALE
        return OPEN if status == MISSING and day >= self.today else status


def stored_results(
    plant: Plant, first: date | None = None, last: date | None = None, line: str | None = None
) -> QuerySet[DayResult]:
    """They run through today, and may be stale: see `Freshness`.

    Give each bound only once: of two, SQLite looks up by the first, and reads every row within it.
    """
    asked = {"date__gte": first, "date__lte": last, "line": line and name_key(line)}
    return DayResult.objects.filter(plant=plant, **{key: value for key, value in asked.items() if value})


def last_report_day(plant: Plant) -> date:
    """Yesterday, or today if today has records. Catch up first."""
    today = plant.today()
    has_records = any(result.day.has_records for result in stored_results(plant, today, today))
    return today if has_records else today - timedelta(1)


def current_days(
    plant: Plant, first: date | None = None, last: date | None = None, line: str | None = None
) -> Iterator[Day]:
    """By date and then line, never stale: work that is waiting is done first, here."""
    jobs.catch_up(plant)
    results = stored_results(plant, first, last or last_report_day(plant), line).order_by("date")
    same_date: list[Day] = []
    for text in results.values_list("day_json", flat=True).iterator(5000):
        day = decode(Day, text)
        if same_date and day.date != same_date[0].date:
            yield from sorted(same_date, key=lambda one: one.line)
            same_date = []
        same_date.append(day)
    yield from sorted(same_date, key=lambda one: one.line)


def store_at(plant: Plant, moment: datetime) -> Store:
    """The records as they stood then."""
    return Store(plant, chain.head(plant, moment).records, timezone.localdate(moment, plant.zone))


def days_from_store(
    store: Store, first: date | None = None, last: date | None = None, line: str | None = None
) -> list[Day]:
    """Computed afresh, by date and then line. With `store_at`, the report as it stood on an earlier date."""
    span = first or FIRST_DAY, last or store.today
    days = [
        day
        for name in store.standing.lines()
        if line is None or name_key(name) == name_key(line)
        for _piece, found in computed(store, name, span, store.first_day(name))
        for day, _workings in found
    ]
    if last is None and not any(day.has_records for day in days if day.date == store.today):
        days = [day for day in days if day.date < store.today]
    return sorted(days, key=lambda day: day.date)
