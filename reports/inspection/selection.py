"""What one package is about: a period, at one moment of the ledger, as far as its reader may see."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

from coatings.core.record import Record
from compliance.deviations.report_basis import Basis
from compliance.repository import STANDING_KINDS, load
from compliance.rules.book import Book
from vocledger.ledger.models import RecordQuerySet


@dataclass
class Selection:
    """The period and the records that one package covers.

    `records` are every version of those that bear on the period. `sight` is the reader's whole range.
    """

    basis: Basis
    first: date
    last: date
    records: RecordQuerySet
    sight: tuple[date, date]

    def live(self, *kinds: type[Record]) -> RecordQuerySet:
        return self.records.filter(kind__in=[kind.KIND for kind in kinds]).live()

    @cached_property
    def standing(self) -> Book:
        return Book(load(self.live(*STANDING_KINDS)), self.basis.today)
