"""Stored results. They are derived: `verify` recomputes them, and `manage recompute` renews them."""

from django.db import models

from coatings.core.json_codec import decode
from compliance.rules.results import Day
from compliance.rules.workings import Workings
from vocledger.accounts.models import Plant


class DayResult(models.Model):
    """The stored result of one line on one day.

    `line` is its name key. `compliance.results.queries` knows whether it is stale.
    """

    plant = models.ForeignKey(Plant, models.PROTECT, related_name="+", db_index=False, db_constraint=False)
    line = models.TextField()
    date = models.DateField()
    # The worst status of the day's limits, and all their flags joined by ";".
    status = models.CharField(max_length=16)
    flags = models.TextField(blank=True)
    # The numbers of the standing records that it relies on, joined by ",".
    relies_on = models.TextField(blank=True)
    day_json = models.TextField()
    workings_json = models.TextField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plant", "line", "date"], name="result_of_day")]
        indexes = [
            models.Index(fields=["plant", "date", "line"], name="result_by_date"),
            models.Index(fields=["plant", "status", "date"], name="result_by_status"),
        ]

    @property
    def day(self) -> Day:
        return decode(Day, self.day_json)

    @property
    def workings(self) -> Workings:
        return decode(Workings, self.workings_json)


class LineProgress(models.Model):
    """How far a line's results have got. Its row is also the lock that a job takes to store them."""

    plant = models.ForeignKey(Plant, models.PROTECT, related_name="+", db_index=False)
    line = models.TextField()
    first_day = models.DateField(null=True)
    # The plant's date, the ledger's last entry and the rules' version when they were last brought up to date.
    through = models.DateField(null=True)
    entry_number = models.BigIntegerField(default=0)
    rules_version = models.IntegerField(default=0)
    # Whether the last job on this line raised an error. Its work is then still waiting.
    has_failed = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plant", "line"], name="progress_of_line")]


class MonthResult(models.Model):
    """A line's monthly totals. `compliance.results.totals` keeps them, and knows whether they are stale."""

    IS_REBUILT = True

    plant = models.ForeignKey(Plant, models.CASCADE, related_name="+", db_index=False)
    line = models.TextField()
    month = models.DateField()
    # A digest of the days and records that it was made from, and the materials whose lists are among those.
    fingerprint = models.TextField()
    material_names = models.TextField()
    # The materials are kept apart, as few readers need them.
    month_json = models.TextField()
    materials_json = models.TextField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plant", "month", "line"], name="totals_of_month")]


class SummedMonth(models.Model):
    """A month's totals, added up over most of the lines. `compliance.results.summed_months` keeps them."""

    IS_REBUILT = True

    plant = models.ForeignKey(Plant, models.CASCADE, related_name="+", db_index=False)
    month = models.DateField()
    fingerprint = models.TextField()
    month_json = models.TextField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plant", "month"], name="sum_of_month")]


class TotalsProgress(models.Model):
    """The state of the days and records at which a line's months were last brought up to date."""

    IS_REBUILT = True

    plant = models.ForeignKey(Plant, models.CASCADE, related_name="+", db_index=False)
    line = models.TextField()
    stamp = models.TextField(default="")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plant", "line"], name="totals_progress_of_line")]


class ImportHold(models.Model):
    """What an import is about to store. Changes that would make it start again are refused for a while."""

    IS_REBUILT = True  # So a backup leaves its rows out.

    plant = models.ForeignKey(Plant, models.CASCADE, related_name="+")
    footprint_json = models.TextField()
    since = models.DateTimeField()
    until = models.DateTimeField()


class Heartbeat(models.Model):
    """A single row that says when the periodic sweep for stale results last ran."""

    at = models.DateTimeField()
