"""Lines whose results cannot be computed, and what is shown in place of those results."""

import logging
from collections.abc import Iterator
from datetime import date

from coatings.core.schedule import days_from
from coatings.records.lines import LineSettings
from compliance.models import LineProgress
from compliance.repository import Store
from compliance.rules import line_dates
from compliance.rules.book import Book
from compliance.rules.days import line_days
from compliance.rules.results import NOT_COMPUTED, UNDETERMINED, Day, Verdict
from compliance.rules.workings import Workings
from vocledger.accounts.models import Plant

_log = logging.getLogger(__name__)


def note_failure(progress: LineProgress) -> None:
    """Log the exception that is being handled, and mark the line. The next job that succeeds clears it."""
    _log.exception('Computing "%s" of %s failed, and will be tried again.', progress.line, progress.plant)
    if not progress.has_failed:
        LineProgress.objects.filter(pk=progress.pk).update(has_failed=True)


def failed_lines(plant: Plant) -> list[str]:
    """The name keys of the lines whose last job failed."""
    return sorted(LineProgress.objects.filter(plant=plant, has_failed=True).values_list("line", flat=True))


def failure_warnings(plant: Plant) -> list[str]:
    """A sentence for each line whose last job failed."""
    lines = failed_lines(plant)
    names = Store(plant).standing.names(LineSettings) if lines else {}
    return [
        f'The results of "{names.get(line, line)}" could not be computed, so some days have no verdict.'
        " Its records are kept, and other lines are not affected. The cause is in vocledger's log."
        for line in lines
    ]


def placeholder_days(book: Book, line: str, first: date, last: date) -> Iterator[tuple[Day, Workings]]:
    """An undetermined result for each of these days, for a report or a preview. They are never stored."""
    for day in days_from(first, min(last, book.today)):
        if settings := book.settings(line, day):
            name = book.of(LineSettings, line)[0].line
            verdict = Verdict(UNDETERMINED, settings.limit, (NOT_COMPUTED,))
            yield Day(day, name, settings.control, [verdict]), Workings(settings.origin.number)


def days_or_placeholders(book: Book, line: str, first: date, last: date) -> list[Day]:
    return [day for day, _workings in results_or_placeholders(book, line, first, last)]


def results_or_placeholders(book: Book, line: str, first: date, last: date) -> list[tuple[Day, Workings]]:
    """Compute the line's days for a preview, or return placeholders if that fails.

    A failing calculation must not block the correction that cures it.
    """
    try:
        return list(line_days(book, line, first, last))
    except Exception:
        _log.exception('Computing "%s" for a preview failed.', line)
        first = max(first, line_dates.first_day(book, line) or date.max)
        return list(placeholder_days(book, line, first, last))
