"""What one account sees of a plant. Every page reads through it, so an inspector's range holds on all."""

from collections.abc import Collection
from datetime import date
from functools import cached_property

from django.db.models import QuerySet

from coatings.core.names import name_key
from coatings.core.record import Record
from compliance.access import visibility
from compliance.models import DayResult
from compliance.repository import load
from compliance.results.queries import Freshness
from compliance.rules.book import Book
from vocledger.accounts.models import Membership
from vocledger.ledger.models import RecordQuerySet


class Scope:
    """The records, results and days that one account may see.

    `first` and `last` bound those days, and `last` is never after today.
    """

    def __init__(self, access: Membership) -> None:
        self.access, self.plant = access, access.plant
        self.freshness = Freshness(access.plant)
        self.today = self.freshness.today
        self.first, self.last = visibility.within(access, last=self.today)
        self.is_limited = visibility.is_limited(access)

    @cached_property
    def records(self) -> RecordQuerySet:
        return visibility.records_for(self.access)

    def live(self, *kinds: type[Record], about: str | None = None) -> RecordQuerySet:
        records = self.records.filter(kind__in=[kind.KIND for kind in kinds]).live()
        return records if about is None else records.filter(subject=name_key(about))

    def book(self, *kinds: type[Record], about: str | None = None) -> Book:
        return Book(load(self.live(*kinds, about=about)), self.last)

    def results(self, first: date, last: date, lines: Collection[str] | None = None) -> QuerySet[DayResult]:
        """Return the stored results that the account may see. Ask `freshness` whether one is stale."""
        results = visibility.results_for(self.access, first, last)
        return results if lines is None else results.filter(line__in=[name_key(line) for line in lines])

    def covers(self, day: date) -> bool:
        return self.first <= day <= self.last
