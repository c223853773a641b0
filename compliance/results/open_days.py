"""Which days are not over yet: today, and those whose records the plant's permit still allows to come in."""

from datetime import date, datetime, timedelta
from functools import cached_property

from coatings.core.record import last_begun
from coatings.records.lines import LineSettings
from coatings.records.reporting import MOST_ENTRY_DAYS, ReportingSettings
from compliance.repository import Store, load
from compliance.rules.book import Book
from compliance.rules.monthly import month_end
from vocledger.ledger.chain import LOCK_KINDS
from vocledger.ledger.models import StoredRecord


class OpenDays:
    """Says whether a day's records may still be entered in time, now or `at` an earlier moment.

    A day has the `entry_days` of the settings in force on it. Certifying a period closes its days.
    """

    def __init__(self, store: Store) -> None:
        self._store = store

    def is_open(self, day: date, at: datetime | None = None) -> bool:
        on = self._date(at)
        if on <= day:
            return True
        if (on - day).days > MOST_ENTRY_DAYS or on > self.last_entry_day(day):
            return False
        signed = (since for first, last, since in self._certified if first <= day <= last)
        return not any(at is None or since <= at for since in signed)

    def may_change(self, line: str, day: date, at: datetime | None = None) -> bool:
        """Return whether records that come in time may still change the day's verdict.

        Under a monthly average, those of the month's last day may.
        """
        if self.is_open(day, at):
            return True
        if self._date(at) <= month_end(day) or not self.is_open(month_end(day), at):
            return False
        settings = self._book.settings(line, day)
        return settings is not None and settings.reach.period(day)[1] > day

    def last_entry_day(self, day: date) -> date:
        """Return the last date on which this day's records are in time."""
        settings = last_begun(self._book.every(ReportingSettings), day)
        return day + timedelta(int(settings.entry_days.value) if settings else 0)

    def past(self) -> list[date]:
        """Return the days before today that are still open."""
        days = (self._store.today - timedelta(back) for back in range(1, MOST_ENTRY_DAYS + 1))
        return [day for day in days if self.is_open(day)]

    def stamp(self) -> str:
        """Return text that follows the settings and certifications. With no days allowed it is ""."""
        allowed = [(one.day, one.entry_days.text) for one in self._book.every(ReportingSettings)]
        return str((allowed, self._certified)) if any(days != "0" for _day, days in allowed) else ""

    def _date(self, at: datetime | None) -> date:
        return at.astimezone(self._store.plant.zone).date() if at else self._store.today

    @cached_property
    def _book(self) -> Book:
        if "standing" in vars(self._store):
            return self._store.standing
        return Book(load(self._store.live(ReportingSettings, LineSettings)), self._store.today)

    @cached_property
    def _certified(self) -> list[tuple[date, date, datetime]]:
        """Each certified period's first and last day, and when it was signed."""
        locks = StoredRecord.objects.filter(plant=self._store.plant, kind__in=LOCK_KINDS, is_void=False)
        rows = locks.until(self._store.as_of).values_list("day", "last_day", "entry__at")
        return sorted((first, last, at) for first, last, at in rows if first and last)
