"""When notices to the agency are due."""

from collections.abc import Iterator, Sequence
from datetime import timedelta

from coatings.core.names import name_key
from coatings.core.units import LB_PER_TON
from coatings.records.tasks import CAP_NOTICE, NOTICE, Completion
from compliance.deviations.notices import NoticeDue, in_words
from compliance.deviations.report_basis import Basis
from compliance.deviations.report_settings import settings_in_force
from reports.calendar.entry import DueDate, is_or_was
from reports.calendar.recent_totals import RecentTotals
from reports.calendar.tasks import form_url, is_completed
from reports.deviations.links import notice_url
from reports.standard.monthly_totals import Total

_REST_OF_THE_MONTH = 28
_ASKED_FOR = timedelta(90)
# A deadline is news for this long, so an import of history mails only its last days.
_NEW = timedelta(14)


def of_deviations(basis: Basis, notices: Sequence[NoticeDue]) -> Iterator[DueDate]:
    """Yield the prompt notices. An old one whose deadline was only a reminder is no longer asked for."""
    for one in notices:
        url, age = notice_url(basis.plant.pk, one), basis.today - one.due
        if one.sent_on or one.is_binding or basis.today - one.last <= _ASKED_FOR:
            reminder = (
                f"{one.line or 'The plant'}: a written notice {is_or_was(one.due, basis.today)} due on"
                f" {one.due}, by your settings, for the {one.about}."
            )
            yield DueDate(
                NOTICE, one.key, one.title, one.due, url, "Send the notice",
                max((one.due - one.first).days, 0), reminder,
                can_be_done=True, is_urgent=True, is_mailed=age <= _NEW, source=in_words(one.rule),
                line=one.line, done_on=one.sent_on, proof="Sent" if one.sent_on else "", proof_url=url,
            )  # fmt: skip


def of_high_months(
    basis: Basis, recent: RecentTotals, completions: Sequence[Completion]
) -> Iterator[DueDate]:
    """Yield the notice that some permits ask for, if last month emitted over a twelfth of a yearly cap."""
    due = basis.today.replace(day=int(settings_in_force(basis.store).cap_notice_day.value))
    if is_completed(completions, CAP_NOTICE, due):
        return
    for total in (row for row in recent.rows if row.month == recent.first and _passes_a_twelfth(row)):
        what = f"{total.line or 'The plant'} emitted more than a twelfth of its cap in {total.month:%B %Y}."
        yield DueDate(
            CAP_NOTICE, f"twelfth {name_key(total.line)} {total.month:%Y-%m}",
            "Notice of a high month, if the permit asks for one", due,
            form_url(basis.plant.pk, Completion, duty=CAP_NOTICE, due=due), "Mark as done",
            _REST_OF_THE_MONTH,
            f"{what} If the permit asks for a notice of that, by your settings its date is {due}.",
            source=what, can_be_done=True, is_for_managers=True, is_optional=True,
        )  # fmt: skip


def _passes_a_twelfth(total: Total) -> bool:
    return total.cap is not None and 12 * total.emitted_lb > total.cap.limit.value * LB_PER_TON
