"""The kinds of step that make up the demo's history, and helpers that build their records."""

from collections.abc import Callable
from datetime import date, datetime
from typing import NamedTuple

from coatings.core.record import R, Record
from coatings.core.record_parser import parse_record
from compliance.repository import Store
from compliance.services.changes import Change
from vocledger.ledger.chain import Actor

SHIFT_LEAD = Actor("Shift lead", can_manage=False)
TECHNICIAN = Actor("Maintenance", can_manage=False)
MANAGER = Actor("Environmental manager")


class LedgerStep(NamedTuple):
    """One ledger entry. A change that names stored records is made from the store when its time comes.

    With `changes_verdicts` the results are brought up to date before and after, so that the old verdicts
    are in the ledger. Doing so after every entry would only take longer.
    """

    at: datetime
    actor: Actor
    change: Change | Callable[[Store], Change]
    changes_verdicts: bool = False


class Log(NamedTuple):
    """The shift lead's entry of one day, for all lines."""

    at: datetime
    records: list[Record]


class CertificationStep(NamedTuple):
    """The certification of a periodic report, or of a year."""

    at: datetime
    first: date
    last: date
    is_annual: bool = False


def row(kind: type[R], /, **values: object) -> R:
    """A record, as if these values were typed into its form."""
    return parse_record(kind, {name: str(value) for name, value in values.items()})
