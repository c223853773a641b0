"""What the reading routes give. Every figure is a string, so that no client turns it into a float unasked."""

import datetime
from typing import Literal, Self

from pydantic import BaseModel, Field

from coatings.core.figures import fixed
from coatings.records.monitoring import DayReadings
from compliance.models import DayResult
from compliance.repository import typed
from compliance.results.queries import OPEN, STALE, Freshness
from compliance.rules import results
from vocledger.ledger.models import StoredRecord

_FIGURES = ("voc_lb", "volume_less_water_gal", "g_cw", "r", "n", "emitted_lb")
_NEXT = Field(description="The path of the next page. Null on the last.")


class Account(BaseModel):
    plant: str
    time_zone: str
    today: datetime.date = Field(description="The date at the plant.")
    username: str
    role: Literal["manager", "staff", "inspector"]
    can_record: bool
    first_day: datetime.date | None = Field(description="An inspector may be held to a range of days.")
    last_day: datetime.date | None
    expires_at: datetime.datetime | None


class Temperature(BaseModel):
    time: str = Field(description="On the plant's clocks, like 07:30.")
    temperature: str


class Record(BaseModel):
    number: int
    kind: str
    values: dict[str, str] = Field(
        description="By the columns of its kind's file, as typed. A blank is empty."
    )
    readings: list[Temperature] | None = Field(description="Only temperatures, kept by sensor and day.")
    entry: int
    entered_at: datetime.datetime
    typed_at: datetime.datetime | None = Field(
        description="By the clock of a device that had no network. It is only a claim."
    )
    entered_by: str
    reason: str
    supersedes: int | None = Field(description="The record that this one corrects or voids.")
    superseded_by: int | None
    is_void: bool

    @classmethod
    def of(cls, stored: StoredRecord) -> Self:
        """Build the API's form of a stored record, which must come from `with_successor()`."""
        record, entry = typed(stored), stored.entry
        return cls(
            number=stored.number,
            kind=stored.kind,
            values=record.texts(),
            readings=_readings(record) if isinstance(record, DayReadings) else None,
            entry=entry.number,
            entered_at=entry.at,
            typed_at=entry.typed_at,
            entered_by=entry.actor,
            reason=entry.reason,
            supersedes=stored.supersedes,
            superseded_by=vars(stored)["successor"],
            is_void=stored.is_void,
        )


class Verdict(BaseModel):
    """A row of the daily report. Figures have six decimals, and are null where they do not exist."""

    status: str
    limit: str = Field(description="In lb/gal, as it was typed. Empty for a source with no limit.")
    flags: list[str]
    voc_lb: str | None
    volume_less_water_gal: str | None
    g_cw: str | None
    r: str | None
    n: str | None
    emitted_lb: str | None
    exact: dict[str, str] = Field(
        description="The same figures with nothing rounded, as fractions like 21/4."
    )

    @classmethod
    def of(cls, verdict: results.Verdict) -> Self:
        figures = {name: getattr(verdict, name) for name in _FIGURES}
        return cls(
            status=verdict.status,
            limit=verdict.limit.text if verdict.limit else "",
            flags=list(verdict.flags),
            exact={name: str(figure) for name, figure in figures.items() if figure is not None},
            **{name: None if figure is None else fixed(figure, 6) for name, figure in figures.items()},
        )


class Result(BaseModel):
    date: datetime.date
    line: str
    status: str = Field(
        description=f"The worst of its verdicts: {', '.join(results.WORST_FIRST)}. "
        f"Or {OPEN}: not yet entered, and still in time. Or {STALE}: being recomputed."
    )
    verdicts: list[Verdict] = Field(description=f"One for each limit. None while {OPEN} or {STALE}.")

    @classmethod
    def of(cls, stored: DayResult, freshness: Freshness) -> Self:
        day = stored.day
        status = freshness.shown_status(stored.line, stored.date, stored.status) or STALE
        verdicts = [] if status in (OPEN, STALE) else [Verdict.of(verdict) for verdict in day.verdicts]
        return cls(date=day.date, line=day.line, status=status, verdicts=verdicts)


class Records(BaseModel):
    items: list[Record]
    next: str | None = _NEXT


class Results(BaseModel):
    items: list[Result]
    next: str | None = _NEXT
    is_current: bool = Field(
        description="False while days are being computed. New ones may not be listed yet."
    )


def _readings(day: DayReadings) -> list[Temperature]:
    pairs = zip(day.times, day.temperatures, strict=True)
    return [Temperature(time=time, temperature=figure.text) for time, figure in pairs]
