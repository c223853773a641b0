"""Reading results: as they are stored, brought up to date first, or as they stood at an earlier moment."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import groupby

from django.db.models import QuerySet

from coatings.core.columns import FIRST_DAY, LAST_DAY
from coatings.core.json_codec import decode
from coatings.core.names import name_key
from compliance.models import DayResult, LineProgress
from compliance.repository import Store
from compliance.results import jobs
from compliance.results.open_days import OpenDays
from compliance.rules.days import RULES_VERSION
from compliance.rules.results import MISSING, Day
from vocledger.accounts.models import Plant
from vocledger.ledger.models import Pending

# What a page shows in place of a status: an open day not yet entered, and a day that is being recomputed.
OPEN, STALE = "open", "stale"
# The words for an exceedance on a day that is still open.
OVER_SO_FAR = "Over so far"


class Freshness:
    """Which days are waiting for a job. Make it before reading the results that it is to judge."""

    def __init__(self, plant: Plant) -> None:
        self.today = plant.today()
        self.open_days = OpenDays(Store(plant, today=self.today))
        self._spans: dict[str, list[tuple[date, date]]] = defaultdict(list)
        for line, first, last in Pending.objects.filter(plant=plant).values_list("line", "first", "last"):
            self._spans[line].append((first, last))
        for progress in LineProgress.objects.filter(plant=plant).exclude(
            through=self.today, rules_version=RULES_VERSION, has_failed=False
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
        """Return the status to show: the stored one, STALE or OPEN. None if the line has no such day."""
        if self.is_stale(line, day):
            return STALE
        return OPEN if status == MISSING and self.open_days.is_open(day) else status


def stored_results(
    plant: Plant, first: date | None = None, last: date | None = None, line: str | None = None
) -> QuerySet[DayResult]:
    """Return a query for the stored results of these days.

    They run through today, and may be stale: see `Freshness`.

    Give each bound only once: of two, SQLite looks up by the first, and reads every row within it.
    """
    asked = {"date__gte": first, "date__lte": last, "line": line and name_key(line)}
    return DayResult.objects.filter(plant=plant, **{key: value for key, value in asked.items() if value})


def last_report_day(plant: Plant) -> date:
    """Return where a report ends: yesterday, or today if it has records. Call `jobs.catch_up` first."""
    today = plant.today()
    has_records = any(result.day.has_records for result in stored_results(plant, today, today))
    return today if has_records else today - timedelta(1)


def current_days(
    plant: Plant, first: date | None = None, last: date | None = None, line: str | None = None
) -> Iterator[Day]:
    """Bring the results up to date, then yield these days by date and then line."""
    jobs.catch_up(plant)
    yield from days_in(stored_results(plant, first, last or last_report_day(plant), line))


def days_in(results: QuerySet[DayResult]) -> Iterator[Day]:
    """Decode stored results by date and then line, holding few in memory at a time."""
    texts = results.order_by("date").values_list("day_json", flat=True).iterator(2000)
    for _date, same in groupby((decode(Day, text) for text in texts), lambda day: day.date):
        yield from sorted(same, key=lambda day: day.line)
