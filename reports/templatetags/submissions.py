"""`{% load submissions %}`: when a report was submitted, for the page of a periodic or annual report."""

from datetime import date
from typing import Any

from django import template

from coatings.records.notices import WAYS, Submission
from compliance.deviations.late_reports import CERTIFICATIONS, reports_due
from compliance.deviations.report_basis import Basis
from compliance.repository import typed
from compliance.web.links import add_url

register = template.Library()


@register.inclusion_tag("reports/prompt_notices/submitted.html", takes_context=True)
def submitted(
    context: template.Context, kind: str, basis: Basis, first: date, last: date, is_certified: object
) -> dict[str, Any]:
    """Show a report's submissions, and offer to record one. `kind` is that of its certification."""
    report = next(name for name, record in CERTIFICATIONS.items() if kind == record.KIND)
    rows = basis.store.live(Submission).filter(day=first, last_day=last)
    sent = [
        {"record": one, "on": one.submitted_on, "how": WAYS[one.sent_how], "receipt": stored.attachment}
        for stored in sorted(rows, key=lambda stored: stored.number)
        if isinstance(one := typed(stored), Submission) and one.report == report
    ]
    due = next(
        (one for one in reports_due(basis) if (one.report, one.first, one.last) == (report, first, last)),
        None,
    )
    is_late, back = bool(due and due.is_late(basis.today)), context["request"].get_full_path()
    url = add_url(
        basis.plant.pk, Submission.KIND, report=report, period_start=first, period_end=last, next=back
    )
    return {
        "plant": basis.plant,
        "is_shown": bool(sent or is_certified or is_late),
        "report": report,
        "sent": sent,
        "due": due,
        "is_late": is_late,
        "add_url": url if context["access"].can_record and not basis.as_of else "",
    }
