"""What a page's address asks for, and the answer when that makes no sense."""

from collections.abc import Callable, Sequence
from datetime import date, timedelta
from functools import wraps
from typing import Any, NamedTuple

from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.views.decorators.http import require_safe

from coatings.core.columns import read_date
from coatings.records.lines import LineSettings
from compliance.rules.book import Book
from reports.pages.scope import Scope
from vocledger.accounts.access import for_readers
from vocledger.accounts.models import Membership
from vocledger.ledger.chain import storable

View = Callable[..., HttpResponseBase]


class NotAnswered(Exception):
    def __init__(self, title: str, text: str, status: int = 404) -> None:
        self.title, self.text, self.status = title, text, status


class DateRange(NamedTuple):
    first: date
    last: date

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1


def reading_page(view: View) -> View:
    """Decorate `view(request, sight, **named)` as a read-only page that every role may open."""

    @wraps(view)
    def page(request: HttpRequest, access: Membership, **named: Any) -> HttpResponseBase:
        try:
            return view(request, Scope(access), **named)
        except NotAnswered as refusal:
            return render(
                request, "reports/pages/not_answered.html", {"refusal": refusal}, status=refusal.status
            )

    safe_page: View = require_safe(page)
    return for_readers(safe_page)


def asked_text(request: HttpRequest, name: str) -> str:
    return storable(request.GET.get(name, "")).strip()


def asked_date(request: HttpRequest, name: str) -> date | None:
    try:
        return read_date(text) if (text := asked_text(request, name)) else None
    except ValueError as fault:
        raise NotAnswered("That is not a date", f'In the address, "{name}": {fault}', 400) from None


def asked_span(request: HttpRequest, sight: Scope, usual_days: int, most_days: int, end: date) -> DateRange:
    """Return the dates `from` and `to`, cut to the account's range and `most_days`.

    `end` is the default `to`.
    """
    first, last = asked_date(request, "from"), asked_date(request, "to")
    if first and last and last < first:
        raise NotAnswered("The dates are the wrong way round", f"{last} is before {first}. Swap them.", 400)
    last = max(min(last or end, sight.last), sight.first)
    first = max(first or last - timedelta(usual_days - 1), last - timedelta(most_days - 1), sight.first)
    return DateRange(min(first, last), last)


def settings_of(book: Book, line: str) -> Sequence[LineSettings]:
    """The line's dated settings, oldest first."""
    if found := book.of(LineSettings, line):
        return found
    raise NotAnswered("No such line", f'There is no line named "{line}" here. Choose one under Lines.')
