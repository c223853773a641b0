"""The calendar's page and its iCalendar file. Like the things to do, they are the plant's own business."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from typing import Any

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_safe
from django_tables2 import Column

from compliance.deviations.report_basis import Basis
from reports.calendar.entry import DueDate
from reports.calendar.ical import ical_file
from reports.calendar.plant_calendar import PlantCalendar
from vocledger.accounts.access import for_employees
from vocledger.accounts.models import Membership
from vocledger.administration import activity
from vocledger.lists import ListTable, render_lists

_YEAR = timedelta(366)


class DueDateTable(ListTable):
    title, find_in = "Calendar", ("title", "owner", "source")

    due = Column("Due")
    what = Column("What", "title")
    owner = Column("Owner")
    proof = Column("Next step", orderable=False)

    class Meta:
        attrs = {"class": "table stacked"}

    def export_words(self) -> str:
        return "the calendar"

    def export_rows(self) -> Iterator[Sequence[object]]:
        yield "due", "duty", "what", "line", "owner", "remind_on", "state", "done_on", "proof"
        for one, mark in self.every_row():
            remind_on = None if one.done_on else one.remind_on
            yield (
                one.due,
                one.duty,
                one.title,
                one.line,
                one.owner,
                remind_on,
                mark.words,
                one.done_on,
                one.proof,
            )


@for_employees
@require_safe
def show(request: HttpRequest, access: Membership) -> HttpResponseBase:
    calendar = PlantCalendar(Basis.stored(access.plant))
    today, shows_done = calendar.today, request.GET.get("show") == "done"
    dates = calendar.done() if shows_done else calendar.to_do(today + _YEAR)

    def with_marks(rows: list[DueDate]) -> list[Any]:
        return [(one, one.mark(today)) for one in rows]

    more = [("proof", Column("Proof", orderable=False))] if shows_done else []
    table = DueDateTable(request, dates, with_marks, extra_columns=more)
    return render_lists(request, "reports/calendar/calendar.html", {"table": table, "shows_done": shows_done})


@for_employees
@require_safe
def export(request: HttpRequest, access: Membership) -> HttpResponse:
    """Send what is due in the next two years, and what was done in the last one."""
    calendar = PlantCalendar(Basis.stored(access.plant))
    done = [one for one in calendar.done() if one.due >= calendar.today - _YEAR]
    dates = [*done, *calendar.to_do(calendar.today + 2 * _YEAR)]
    site = request.build_absolute_uri("/").rstrip("/")
    content = ical_file(access.plant, dates, site, calendar.basis.head.number)
    activity.log(access, "Exported the calendar, as iCalendar")
    download = {"Content-Disposition": str(content_disposition_header(True, "calendar.ics"))}
    return HttpResponse(content, "text/calendar; charset=utf-8", headers=download)
