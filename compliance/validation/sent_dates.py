"""Refuses a deviation that was found, or a notice or report that was sent, on a day still to come."""

from collections.abc import Iterator, Sequence
from datetime import date

from coatings.core.problems import Problem
from coatings.core.record import Record
from coatings.records.found_deviations import PlantDeviation
from coatings.records.notices import SentNotice, Submission


def problems(new: Sequence[Record], today: date) -> Iterator[Problem]:
    for record in new:
        for column, day, cure in _dates_of(record):
            if day > today:
                yield Problem(f"{day} has not come yet. {cure}", record.origin, column)


def _dates_of(record: Record) -> Iterator[tuple[str, date, str]]:
    if isinstance(record, PlantDeviation):
        yield "found_on", record.found_on, "Check the date and its year."
        if record.end:
            yield "end", record.last_day, "Leave the end blank while it lasts, and add it later."
    elif isinstance(record, SentNotice):
        yield "sent_on", record.sent_on, "Record it once it has been sent."
    elif isinstance(record, Submission):
        yield "submitted_on", record.submitted_on, "Record it once it has been sent."
