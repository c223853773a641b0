"""Checks the dates of a deviation that the plant found, and of a notice or report that was sent."""

from collections.abc import Iterator, Sequence
from datetime import date

from coatings.core.problems import Problem
from coatings.core.record import Record
from coatings.records.found_deviations import PlantDeviation
from coatings.records.notices import SentNotice, Submission
from compliance.validation.dates import FAR, LONG_AGO


def problems(new: Sequence[Record], today: date) -> Iterator[Problem]:
    for record in new:
        for column, day, cure in _dates_of(record):
            if day > today:
                yield Problem(f"{day} has not come yet. {cure}", record.origin, column)


def doubts(typed: Sequence[Record], today: date) -> Iterator[Problem]:
    """Warn of a deviation that has no end, or whose dates look like a mistyped year."""
    for one in (one for one in typed if isinstance(one, PlantDeviation)):
        if one.found_on - one.day > FAR or today - one.found_on > LONG_AGO:
            text = f"This began on {one.day} and was found on {one.found_on}. Check the year of both."
            yield Problem(text, one.origin, "start")
        if one.end and one.last_day - one.found_on > FAR:
            text = f"This was found on {one.found_on} and went on until {one.last_day}. Check the end's year."
            yield Problem(text, one.origin, "end")
        if one.end is None:
            text = (
                "This has no end, so every day counts as a deviation until you add one. Is it still going on?"
            )
            yield Problem(text, one.origin, "end")


def _dates_of(record: Record) -> Iterator[tuple[str, date, str]]:
    if isinstance(record, PlantDeviation):
        yield "found_on", record.found_on, "Check the date and its year."
        if record.end:
            yield "end", record.last_day, "Leave the end blank while it lasts, and add it later."
    elif isinstance(record, SentNotice):
        yield "sent_on", record.sent_on, "Record it once it has been sent."
    elif isinstance(record, Submission):
        yield "submitted_on", record.submitted_on, "Record it once it has been sent."
