"""The list of deviations: exceedances, open days, monitoring and caps, filtered, paged and exported."""

from collections.abc import Iterable, Iterator
from datetime import date
from functools import partial
from typing import IO, Any, NamedTuple

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase, QueryDict
from django.shortcuts import render
from django_tables2 import Column

from coatings.core.names import name_key
from coatings.core.problems import Refused
from coatings.records.reporting import CAP_EXCEEDED, DEVIATION_KINDS, DUTY_KINDS
from compliance.access.visibility import is_limited, within
from compliance.deviations.events import CLEARED, EXPLAINED, SO_FAR, STATES, UNEXPLAINED, Event, events
from compliance.deviations.queries import find, has_had_caps
from compliance.deviations.report_basis import Basis, basis_of
from compliance.results import jobs
from compliance.results.totals import stale_stamps
from compliance.rules.results import EXCEEDANCE, MISSING, UNDETERMINED
from compliance.web.figures import amount
from compliance.web.form_errors import show_refusal
from reports.deviations.forms import EventFilter
from reports.deviations.index import indexed_events, totals_wait
from reports.deviations.links import event_url
from reports.models import IndexedEvent
from reports.output.document import Block, Cell, Paragraph
from reports.output.pdf import as_pdf
from reports.output.row_exports import ReportRows
from reports.standard.deviation_rows import EVENT_COLUMNS, EVENT_FIGURES, event_rows
from reports.standard.downloads import FORMATS, Export, ExportedFile, cleaned, described, is_long
from reports.standard.exports import WRITERS
from reports.standard.layouts import deviations
from reports.standard.layouts.heading import about, document
from vocledger.accounts.access import for_readers
from vocledger.accounts.models import Membership
from vocledger.background.jobs import Progress
from vocledger.ledger.models import Entry
from vocledger.lists import FIGURES, ListTable

_TITLE = "List of deviations"
# What `order` in the address stands for, where it has no `sort`.
_ORDERS = {"": "-first", "oldest": "first", "line": "line"}
_STATE_LOOKS = {UNEXPLAINED: "open", EXPLAINED: "compliant", CLEARED: "idle", SO_FAR: "open"}


class EventRow(NamedTuple):
    """An event as a page shows it."""

    event: Event
    url: str
    size: Cell
    excess: str
    corrections: list[Entry]

    @property
    def status(self) -> str:
        if self.event.kind == CAP_EXCEEDED:
            return EXCEEDANCE
        return self.event.kind if self.event.kind in (EXCEEDANCE, MISSING) else UNDETERMINED

    @property
    def label(self) -> str:
        return DUTY_KINDS.get(self.event.kind) or self.event.title

    @property
    def note(self) -> str:
        """Return which duty it is about. Of one that the plant found, it also says what happened."""
        what = self.event.details[0] if self.event.first_record else ""
        return ": ".join(filter(None, (self.event.about[:1].upper() + self.event.about[1:], what)))

    @property
    def state(self) -> tuple[str, str]:
        return _STATE_LOOKS[self.event.state], STATES[self.event.state]


class EventTable(ListTable):
    """The list of deviations. Its cells are in reports/deviations/events.html."""

    title = "Deviations"
    can_export = False  # Its page exports it, as a workbook and a PDF too.

    class Meta:
        attrs = {"class": "table report-table"}

    first = Column("Dates", order_by=("first", "line"))
    line = Column("Line", order_by=("line", "first"))
    kind = Column("Deviation", orderable=False)
    size = Column("Measured", orderable=False, attrs=FIGURES)
    excess = Column("Excess, lb", orderable=False, attrs=FIGURES)
    account = Column("Cause and corrective action", orderable=False)


@for_readers
def deviation_list(request: HttpRequest, access: Membership) -> HttpResponseBase:
    form = EventFilter(request.GET, access)
    context: dict[str, Any] = {"form": form, "formats": FORMATS}
    if form.is_valid():
        try:
            if form.cleaned_data["format"]:
                title = f"{_TITLE}, as {FORMATS[form.cleaned_data['format']]}"
                return _EXPORT.respond(request, access, title, is_long(access, *form.days))
        except Refused as refusal:
            show_refusal(form, refusal)
        context |= _page(request, access, form)
    return render(request, "reports/deviations/deviations.html", context, status=400 if form.errors else 200)


def shown(access: Membership, some: list[Event]) -> list[EventRow]:
    entries = deviations.corrections(access.plant, some)
    return [
        EventRow(
            event, event_url(access.plant_id, event), deviations.size(event), amount(event.excess_lb),
            [entries[number] for number in event.cleared_by],
        )
        for event in some
    ]  # fmt: skip


def event_table(request: HttpRequest, access: Membership, some: list[Event]) -> EventTable:
    """Return a table of these events, for a page that is about something else."""
    return EventTable(request, some, partial(shown, access), prefix="events-")


def _page(request: HttpRequest, access: Membership, form: EventFilter) -> dict[str, Any]:
    """Return the context for the list of deviations.

    An account with a date range gets events cut to that range, so the index does not serve it.
    """
    if is_limited(access):
        with basis_of(access.plant) as basis:
            table = EventTable(
                request, list(_computed(basis, access, form)), partial(shown, access), usual_sort=_sort(form)
            )
    else:
        jobs.catch_up(access.plant)
        table = EventTable(
            request,
            _indexed(access, form),
            lambda rows: shown(access, [row.event for row in rows]),
            usual_sort=_sort(form),
        )
    is_filtered = any(form.cleaned_data[name] for name in ("from", "to", "line", "kind", "state"))
    return {"table": table, "is_filtered": is_filtered, "totals_wait": _totals_wait(access)}


def _totals_wait(access: Membership) -> bool:
    """Return whether the caps' events wait for the job that keeps the totals, and if so queue it."""
    plant = access.plant
    if is_limited(access) or not (has_had_caps(Basis.stored(plant)) and totals_wait(plant)):
        return False
    jobs.send_lines(plant, sorted(stale_stamps(plant)))
    return True


def _sort(form: EventFilter) -> str:
    asked = form.data.get("sort", "")
    return asked if asked.removeprefix("-") in _ORDERS.values() else _ORDERS[form.cleaned_data["order"]]


def _indexed(access: Membership, form: EventFilter) -> QuerySet[IndexedEvent]:
    first, last = within(access, *form.days)
    asked = form.cleaned_data
    wanted = {"line": name_key(asked["line"]), "kind": asked["kind"], "state": asked["state"]}
    rows = indexed_events(access.plant).filter(last__gte=first, first__lte=last)
    return rows.filter(**{name: value for name, value in wanted.items() if value}).order_by("kind")


def _computed(basis: Basis, access: Membership, form: EventFilter) -> Iterator[Event]:
    first, last = within(access, *form.days)
    asked = form.cleaned_data
    found = events(find(basis, *within(access), [name_key(asked["line"])] if asked["line"] else None))
    for event in _in_order(found, _sort(form)):
        is_wanted = asked["kind"] in ("", event.kind) and asked["state"] in ("", event.state)
        if is_wanted and first <= event.last and event.first <= last:
            yield event


def _in_order(found: list[Event], sort: str) -> Iterable[Event]:
    if sort.endswith("line"):
        found = sorted(found, key=lambda event: name_key(event.line))
    return reversed(found) if sort.startswith("-") else found


def _write_export(access: Membership, query: QueryDict, file: IO[bytes], progress: Progress) -> ExportedFile:
    form = EventFilter(query, access)
    asked = cleaned(form)
    line = name_key(asked["line"]) or None
    with basis_of(access.plant) as basis:
        found, days = list(_computed(basis, access, form)), _days(basis, access, form)
        progress("Writing the file", 60)
        if asked["format"] == "pdf":
            file.write(as_pdf(document(_TITLE, basis, *days, _blocks(found, basis, form), line)))
        else:
            heading = about(basis, *days, line, with_head=True)
            WRITERS[asked["format"]](
                file, ReportRows(EVENT_COLUMNS, event_rows(found), EVENT_FIGURES, _TITLE, heading)
            )
    return described(_TITLE, asked["format"], days, asked["line"])


_EXPORT = Export("deviations", _write_export)


def _days(basis: Basis, access: Membership, form: EventFilter) -> tuple[date, date]:
    first, last = form.days
    return within(access, first or min(basis.starts.values(), default=basis.today), last or basis.today)


def _blocks(found: list[Event], basis: Basis, form: EventFilter) -> list[Block]:
    """Lay out the list for export, saying first which filters apply.

    A filtered list must not pass for a statement that there was nothing else.
    """
    asked = form.cleaned_data
    only = "; ".join(filter(None, (DEVIATION_KINDS.get(asked["kind"]), STATES.get(asked["state"])))).lower()
    intro = (
        Paragraph(f"This list is filtered, and has only: {only}.", is_strong=True)
        if only
        else deviations.summary(found)
    )
    return [intro, *deviations.standing(found), *deviations.cleared(found, basis)]
