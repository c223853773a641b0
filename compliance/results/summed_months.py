"""Each month's stored sum over most lines, so that judging the caps takes no longer with more lines.

A line is left out of the sum if a cap must tell it from the others. A sum that is out of date is never read.
"""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from django.db.models import Count, Sum

from coatings.core.columns import FIRST_DAY, LAST_DAY
from coatings.core.json_codec import decode, encode
from coatings.records.caps import Cap
from coatings.records.totals import StatedTotal
from coatings.records.usage import Usage
from compliance.models import MonthResult, SummedMonth
from compliance.repository import Store, supplies
from compliance.rules.totals.line_month import LineMonth, sum_of_lines
from compliance.rules.totals.plant_months import OTHER_LINES


def only_stated_lines(store: Store) -> set[str]:
    """Return the name keys of the lines that have stated totals and no usage row at all."""
    stated = set(store.live(StatedTotal).exclude(subject="").values_list("subject", flat=True))
    usage = store.live(Usage)
    return {line for line in stated if not usage.filter(subject__in=supplies(store.standing, line)).exists()}


class SummedMonths:
    """The sums from `first` to `last`. `stale` are the months whose sum is absent or out of date."""

    def __init__(self, store: Store, first: date = FIRST_DAY, last: date = LAST_DAY) -> None:
        self._plant = store.plant
        capped = {line for cap in store.standing.every(Cap) for line in cap.line_names}
        self._always_apart = capped | only_stated_lines(store)
        self._stated: dict[date | None, set[str]] = defaultdict(set)
        for line, month in store.live(StatedTotal).values_list("subject", "day").distinct():
            self._stated[month].add(line)
        self._lines = MonthResult.objects.filter(plant=store.plant, month__range=(first, last))
        self._sums = SummedMonth.objects.filter(plant=store.plant, month__range=(first, last))
        # A line's month is replaced by a new row with a higher id, never updated.
        self._fingerprints = {
            month: f"{count} {ids} {sorted(self._apart(month))}"
            for month, count, ids in self._lines.values_list("month").annotate(Count("id"), Sum("id"))
        }
        kept = dict(self._sums.values_list("month", "fingerprint"))
        self.stale = [month for month, mark in self._fingerprints.items() if kept.get(month) != mark]

    def read(self) -> dict[date, dict[str, LineMonth]]:
        """Return each month's sum as `OTHER_LINES`, beside the lines that are not in it."""
        sums = dict(self._sums.values_list("month", "month_json"))
        sums |= {month: self._summed(month) for month in self.stale}
        months = {
            month: {OTHER_LINES: decode(LineMonth, sums[month])} if sums[month] else {}
            for month in self._fingerprints
        }
        apart = self._lines.filter(line__in=self._always_apart.union(*self._stated.values()))
        for month, line, text in apart.values_list("month", "line", "month_json"):
            if month in months and line in self._apart(month):
                months[month][line] = decode(LineMonth, text)
        return months

    def recomputed(self) -> list[SummedMonth]:
        """Return a row, not stored yet, for each stale month."""
        return [
            SummedMonth(
                plant=self._plant,
                month=month,
                fingerprint=self._fingerprints[month],
                month_json=self._summed(month),
            )
            for month in self.stale
        ]

    def findings(self) -> Iterator[str]:
        """Yield a message for each sum that would be read and disagrees with its lines."""
        for month, mark, text in self._sums.order_by("month").values_list(
            "month", "fingerprint", "month_json"
        ):
            if mark == self._fingerprints.get(month) and text != self._summed(month):
                yield f"The plant's stored totals for {month:%Y-%m} were changed: its lines give others."

    def _apart(self, month: date) -> set[str]:
        return self._always_apart | self._stated.get(month, set())

    def _summed(self, month: date) -> str:
        rows = MonthResult.objects.filter(plant=self._plant, month=month).exclude(line__in=self._apart(month))
        lines = [decode(LineMonth, one) for one in rows.order_by("line").values_list("month_json", flat=True)]
        return encode(sum_of_lines(lines)) if lines else ""


def store_sums(rows: list[SummedMonth]) -> None:
    SummedMonth.objects.bulk_create(
        rows,
        200,
        update_conflicts=True,
        unique_fields=["plant", "month"],
        update_fields=["fingerprint", "month_json"],
    )
