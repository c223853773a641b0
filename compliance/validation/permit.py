"""Refuses answers that cannot be true yet, and warns of links and answers that would count for nothing."""

from collections.abc import Iterator, Sequence

from coatings.core.names import nearest
from coatings.core.problems import Problem
from coatings.core.record import Record
from coatings.records.permit import Condition, ConditionAnswer, Evidence
from compliance.rules.book import Book
from compliance.rules.certified_years import years
from compliance.rules.conditions import spans_of
from compliance.rules.evidence_offers import EvidenceSource, named_by, sources


def problems(book: Book, new: Sequence[Record]) -> Iterator[Problem]:
    for one in (one for one in new if isinstance(one, ConditionAnswer)):
        if one.period_end >= book.today:
            message = f"These days end on {one.period_end}. Answer for them after that, or check the year."
            yield Problem(message, one.origin, "period_end")
        elif book.of(Condition, one.condition) and not any(
            spans_of(book, one.condition, one.day, one.last_day)
        ):
            message = f"Condition {one.condition} was in force on none of these days. Check the dates."
            yield Problem(message, one.origin, "period_start")


def warnings(book: Book, new: Sequence[Record]) -> Iterator[Problem]:
    links = [one for one in new if isinstance(one, Evidence)]
    known = sources(book) if links else []
    for link in (one for one in links if not named_by(one, known)):
        label = EvidenceSource.of(link).label
        close = nearest(label, (one.label for one in known if one.sort == link.evidence))
        hint = f" Nearest: {'; '.join(close)}." if close else ""
        message = f'The plant has no "{label}", so this link proves nothing.{hint} Check its name and line.'
        yield Problem(message, link.origin, "evidence_name")
    answers = {(one.day, one.last_day): one for one in new if isinstance(one, ConditionAnswer)}
    for days, answer in answers.items():
        if (year := next(years(book, days[0]), None)) and (year.first, year.last) != days:
            message = (
                f"An answer counts only in a certification of exactly its days, {days[0]} to {days[1]}."
                f" The permit's year is {year.first} to {year.last}."
            )
            yield Problem(message, answer.origin, "period_start")
