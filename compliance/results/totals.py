"""Each line's months as they are stored, and the job that keeps them up with the days and records.

A stored month has a fingerprint of all that it was made from, so only the months that differ are redone.
"""

import json
from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date
from typing import NamedTuple

from django.conf import settings
from django.db import transaction
from django.db.models import CharField, Count, Max, QuerySet
from django.db.models.functions import Cast, Substr
from msgspec.structs import replace

from coatings.core.columns import FIRST_DAY, LAST_DAY
from coatings.core.json_codec import decode, encode
from coatings.records.caps import Cap
from coatings.records.ingredients import Ingredient
from coatings.records.totals import Waste
from compliance.models import LineProgress, MonthResult, TotalsProgress
from compliance.repository import Store
from compliance.results import jobs
from compliance.results.queries import Freshness, stored_results
from compliance.results.summed_months import SummedMonths, store_sums
from compliance.rules.book import Book
from compliance.rules.monthly import month_end, month_of
from compliance.rules.results import Day
from compliance.rules.totals.line_month import TOTALS_VERSION, LineMonth, MaterialUse, line_months
from compliance.rules.totals.measures import measured_caps
from compliance.rules.workings import Workings
from vocledger.accounts.models import Plant
from vocledger.digests import digest
from vocledger.ledger import chain
from vocledger.ledger.models import StoredRecord
from vocledger.ledger.snapshot import snapshot

# The kinds that change a month, though they change no day.
_KINDS = (Ingredient.KIND, Waste.KIND, Cap.KIND)
# A page brings up to this many months of lines up to date itself, and leaves more to a job.
_MOST_MONTHS_INLINE = 36


class MonthRow(NamedTuple):
    """One month's totals as they are stored: `MonthResult`'s fields, without plant and line."""

    month: date
    fingerprint: str
    material_names: str
    month_json: str
    materials_json: str


def stale_stamps(plant: Plant) -> dict[str, str]:
    """The new stamp of each line whose months may be behind its days or the records."""
    records = StoredRecord.objects.filter(plant=plant, kind__in=_KINDS)
    latest = records.aggregate(latest=Max("number"))["latest"]
    progress = LineProgress.objects.filter(plant=plant)
    now = {
        line: " ".join(map(str, (*state, latest, TOTALS_VERSION)))
        for line, *state in progress.values_list("line", "entry_number", "through", "rules_version")
    }
    kept = dict(TotalsProgress.objects.filter(plant=plant).values_list("line", "stamp"))
    return {line: stamp for line, stamp in now.items() if kept.get(line) != stamp}


def catch_up(plant: Plant, lines: Collection[str] | None = None, most_months: int | None = None) -> bool:
    """Bring the months up to the stored days. False if that would take more than `most_months`.

    It writes, so call it outside a snapshot. It may be run twice, late or not at all.
    """
    with snapshot():
        stamps = {line: one for line, one in stale_stamps(plant).items() if lines is None or line in lines}
        if not stamps:
            return True
        before = dict(TotalsProgress.objects.filter(plant=plant).values_list("line", "stamp"))
        store = Store(plant, chain.head(plant).records)
        work = [StoredMonths(store, line) for line in stamps]
        if most_months is not None and sum(len(one.stale) for one in work) > most_months:
            return False
        rows = [[one.row(month, fresh) for month, fresh in one.recomputed()] for one in work]
    with transaction.atomic():
        for one, new in zip(work, rows, strict=True):
            _store(one, new, before.get(one.line, ""), stamps[one.line])
    with snapshot():
        # Of several lines' jobs, only the last adds them up.
        sums = [] if stale_stamps(plant) else SummedMonths(store).recomputed()
    store_sums(sums)
    return True


def refresh(plant: Plant) -> bool:
    """Update the totals if that is quick, and return whether they are current. If not, queue a job."""
    if Freshness(plant).is_current and catch_up(plant, most_months=_MOST_MONTHS_INLINE):
        return True
    lines = sorted({*jobs.stale_lines(plant), *stale_stamps(plant)})
    jobs.send_lines(plant, lines if settings.REDIS_URL else lines[:1])
    return False


def wait_for_job(plant: Plant) -> bool:
    """Refresh the totals, and return whether they wait for a job although every day is current."""
    return Freshness(plant).is_current and not refresh(plant)


def _store(months: "StoredMonths", rows: list[MonthRow], old_stamp: str, stamp: str) -> None:
    plant, line = months.store.plant, months.line
    progress, _is_new = TotalsProgress.objects.select_for_update().get_or_create(plant=plant, line=line)
    if progress.stamp != old_stamp:
        return  # Another job stored this line meanwhile. If it is still behind, its stamp says so.
    MonthResult.objects.filter(plant=plant, line=line, month__in=months.stale).delete()
    MonthResult.objects.bulk_create(
        (MonthResult(plant=plant, line=line, **row._asdict()) for row in rows), 200
    )
    progress.stamp = stamp
    progress.save()


class StoredMonths:
    """One line's stored months from `first` to `last`, which are whole months. `stale` are out of date."""

    def __init__(self, store: Store, line: str, first: date = FIRST_DAY, last: date = LAST_DAY) -> None:
        self.store, self.line = store, line
        self._caps = sorted(measured_caps(store.standing.every(Cap), line))
        self._waste: dict[date, list[Waste]] = defaultdict(list)
        for shipment in store.daily([line], first, last, [Waste]):
            if isinstance(shipment, Waste):
                self._waste[month_of(shipment.date)].append(shipment)
        # A day's result is replaced by a new row, never updated, and no id is used twice.
        results = stored_results(store.plant, first, last, line)
        by_month = results.values_list(Substr(Cast("date", CharField()), 1, 7)).annotate(
            Count("id"), Max("id")
        )
        self._days = {date.fromisoformat(f"{month}-01"): (count, top) for month, count, top in by_month}
        kept = month_results(store.plant, first, last).filter(line=line)
        stored = {month: rest for month, *rest in kept.values_list("month", "fingerprint", "material_names")}
        self.stale = sorted(
            month
            for month in {*stored, *self._days, *self._waste}
            if month not in stored
            or stored[month][0] != self._fingerprint(month, json.loads(stored[month][1]))
        )

    def recomputed(self, months: Collection[date] | None = None) -> Iterator[tuple[date, LineMonth]]:
        """Recompute the stale months, or those given, from the stored days, one month at a time."""
        book, progress = (
            self.store.standing,
            LineProgress.objects.filter(plant=self.store.plant, line=self.line),
        )
        # The day on which the days were computed, which is behind the clock until the midnight job has run.
        today = progress.values_list("through", flat=True).first()
        for month in self.stale if months is None else months:
            results = stored_results(self.store.plant, month, month_end(month), self.line).order_by("date")
            days = [
                (decode(Day, day), decode(Workings, workings))
                for day, workings in results.values_list("day_json", "workings_json")
            ]
            yield from line_months(book, self.line, days, self._waste.get(month, ()), today).items()

    def row(self, month: date, one: LineMonth) -> MonthRow:
        materials = sorted({name for part in (one, *one.unsplit.values()) for name in part.materials})
        return MonthRow(
            month, self._fingerprint(month, materials), json.dumps(materials),
            encode(replace(one, materials={})), encode(one.materials),
        )  # fmt: skip

    def _fingerprint(self, month: date, materials: list[str]) -> str:
        ingredients = _ingredients_by(self.store.standing, materials, month_end(month))
        waste = [one.origin.number for one in self._waste.get(month, ())]
        parts = TOTALS_VERSION, self._days.get(month), ingredients, waste, self._caps
        return digest(str(parts))


def _ingredients_by(book: Book, materials: list[str], day: date) -> list[int]:
    rows = (row for material in materials for row in book.of(Ingredient, material))
    return [row.origin.number for row in rows if (row.effective or day) <= day]


def month_results(plant: Plant, first: date = FIRST_DAY, last: date = LAST_DAY) -> QuerySet[MonthResult]:
    return MonthResult.objects.filter(plant=plant, month__range=(first, last))


def read_months(
    store: Store, first: date, last: date, lines: Collection[str], with_materials: bool
) -> dict[date, dict[str, LineMonth]]:
    """Return the totals of whole months, by month and line. Stale ones are computed here."""
    months: dict[date, dict[str, LineMonth]] = defaultdict(dict)
    rows = month_results(store.plant, first, last).filter(line__in=list(lines))
    for month, line, text, *more in rows.values_list(
        "month", "line", "month_json", *["materials_json"] * with_materials
    ):
        months[month][line] = one = decode(LineMonth, text)
        one.materials = decode(dict[str, MaterialUse], more[0]) if more else {}
    for line in stale_stamps(store.plant).keys() & set(lines):
        stored = StoredMonths(store, line, first, month_end(last))
        for month in stored.stale:
            months[month].pop(line, None)
        for month, one in stored.recomputed():
            months[month][line] = one
    return {month: own for month, own in months.items() if own}


def findings(store: Store, line: str, name: str, is_waiting: bool) -> Iterator[str]:
    """Yield a message for each stored month that disagrees with the stored days and the records."""
    stored = StoredMonths(store, line)
    kept = {
        row[0]: row for row in month_results(store.plant).filter(line=line).values_list(*MonthRow._fields)
    }
    for month in () if is_waiting else stored.stale:
        yield f'The stored totals of "{name}" for {month:%Y-%m} were changed, added or removed.'
    for month, one in stored.recomputed(sorted(kept.keys() - set(stored.stale))):
        if stored.row(month, one) != kept[month]:
            yield f'The stored totals of "{name}" for {month:%Y-%m} were changed: the records give others.'
