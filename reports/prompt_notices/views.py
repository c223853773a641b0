"""The list of notices with the permit's deadlines, and one event's notice with its letter."""

from datetime import date, timedelta
from typing import IO, Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponseBase, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe
from django_tables2 import Column

from coatings.core.names import name_key
from coatings.core.problems import Refused
from coatings.records.notices import RULE_KINDS, WAYS, NoticeRule, SentNotice
from coatings.records.reporting import LATE_NOTICE
from compliance.access.visibility import within
from compliance.deviations.events import UNEXPLAINED, Event, events
from compliance.deviations.kinds import WHOLE_PLANT
from compliance.deviations.notices import Deadlines, NoticeDue, in_words, is_notice_of
from compliance.deviations.one_event import kinds_with
from compliance.deviations.queries import find
from compliance.deviations.report_basis import Basis, basis_of
from compliance.results import jobs
from reports.deviations.forms import EventChoice
from reports.deviations.index import notices_due
from reports.deviations.links import event_url, notice_url
from reports.deviations.list_views import event_table
from reports.deviations.notice_states import notices_of, state_of
from reports.output.pdf import as_pdf
from reports.prompt_notices.letter import TITLE, addressee, letter
from reports.standard.downloads import Export, ExportedFile, cleaned, described
from reports.standard.forms import DayField
from vocledger.accounts.access import for_readers
from vocledger.accounts.models import Membership
from vocledger.background.jobs import Progress
from vocledger.ledger.models import StoredRecord
from vocledger.lists import ListTable, render_lists

# How far beyond the days in the address an event's other days are looked for.
_AROUND = timedelta(62)
_NONE = "That address names no deviation that stands. Choose one from this list."


class NoticeTable(ListTable):
    title = "Prompt notices"

    class Meta:
        attrs = {"class": "table report-table"}

    deviation = Column("Deviation")
    first = Column("Began")
    line = Column("Line")
    due = Column("Notice due")
    state = Column("State")
    sent_on = Column("Sent on", order_by="sent_text")


class LetterChoice(EventChoice):
    as_of = DayField("As it stood on")
    format = forms.ChoiceField(choices=[("pdf", "pdf")], required=False, widget=forms.HiddenInput)


@for_readers
@require_safe
def notice_list(request: HttpRequest, access: Membership) -> HttpResponseBase:
    jobs.catch_up(access.plant)
    basis, (first, last) = Basis.stored(access.plant), within(access)
    seen = [one for one in notices_due(access.plant) if first <= one.first <= last]
    seen.sort(
        key=lambda one: (False, one.due.toordinal()) if not one.sent_on else (True, -one.due.toordinal())
    )
    table = NoticeTable(request, [_row(access, one, basis.today) for one in seen])
    context = {"table": table, "rules": _rules(basis, min(last, basis.today))}
    return render_lists(request, "reports/prompt_notices/notices.html", context)


def _row(access: Membership, one: NoticeDue, today: date) -> dict[str, Any]:
    look, state = state_of(one, today)
    return {
        "deviation": one.what, "first": one.first, "line": one.line or WHOLE_PLANT, "due": one.due,
        "state": state, "look": look, "sent_on": one.sent_on, "sent_text": str(one.sent_on or ""),
        "url": notice_url(access.plant_id, one),
    }  # fmt: skip


def _rules(basis: Basis, day: date) -> list[tuple[str, NoticeRule, str]]:
    """Return the deadlines in force on the day, and for a reader of today those still to come."""
    deadlines = Deadlines(basis)
    rules = [*filter(None, (deadlines.rule_in_force(kind, day) for kind in RULE_KINDS))]
    rules += (one for one in deadlines.rules if one.day > day == basis.today)
    return [(RULE_KINDS[one.deviation_kind], one, in_words(one)) for one in rules]


@for_readers
@require_safe
def notice(request: HttpRequest, access: Membership) -> HttpResponseBase:
    choice = LetterChoice(request.GET, access)
    try:
        if cleaned(choice)["format"]:
            return _EXPORT.respond(request, access, TITLE, is_long=False)
        with basis_of(access.plant) as basis:
            parts = _parts(basis, access, choice)
    except Refused:
        messages.warning(request, _NONE)
        return redirect("deviations", access.plant_id)
    notices = notices_of(access.plant, parts)
    context = {
        "event": parts[0],
        "event_url": event_url(access.plant_id, parts[0]),
        "parts": event_table(request, access, parts),
        "is_unexplained": any(one.state == UNEXPLAINED for one in parts),
        "notices": [(one, in_words(one.rule), *state_of(one, basis.today)) for one in notices],
        "sent": _sent(basis, parts),
        "send_url": _send_url(request, access, basis, parts, notices),
    }
    return render(request, "reports/prompt_notices/notice.html", context)


def _parts(basis: Basis, access: Membership, choice: EventChoice) -> list[Event]:
    """Return the deviation that the address names, and then the others of its event. Raises Refused."""
    asked, (first, last) = choice.cleaned_data, choice.days
    found = find(basis, *within(access, first - _AROUND, last + _AROUND), [name_key(asked["line"])])
    near = [one for one in events(found) if not one.cleared_by and one.first <= last and first <= one.last]
    name = name_key(asked["cap"] or asked["about"])
    own = [one for one in near if one.kind == asked["kind"] != LATE_NOTICE and name_key(one.name) == name]
    if not own:
        raise Refused(_NONE)
    kinds = kinds_with(asked["kind"], [one.kind for one in near])
    return [*own, *(one for one in near if one.kind in kinds)]


def _sent(basis: Basis, parts: list[Event]) -> list[dict[str, Any]]:
    """Return each sending once, though it has a record for each deviation that it covered."""
    records = {
        (sent.sent_on, sent.sent_how, sent.sent_to): sent
        for sent in reversed(basis.store.every(SentNotice))
        if any(is_notice_of(sent, one.line, one.kind, one.name, one.first, one.last) for one in parts)
    }
    stored = StoredRecord.objects.filter(
        plant=basis.plant, number__in=[one.origin.number for one in records.values()]
    )
    receipts = dict(stored.values_list("number", "attachment"))
    return [
        {"record": one, "on": one.sent_on, "how": WAYS[one.sent_how], "receipt": receipts[one.origin.number]}
        for _key, one in sorted(records.items())
    ]


def _send_url(
    request: HttpRequest, access: Membership, basis: Basis, parts: list[Event], notices: list[NoticeDue]
) -> str:
    """Return the form that records the sending, once for each deviation in the letter."""
    main = parts[0]
    covered = dict.fromkeys(
        [(one.kind, one.first) for one in parts] + [(one.kind, one.first) for one in notices]
    )
    del covered[main.kind, main.first]
    query = {
        "date": str(main.first), "deviation_kind": main.kind, "line": main.line, "about": main.name,
        "sent_to": ", ".join(addressee(basis, notices).splitlines()), "next": request.get_full_path(),
        "also": [f"{kind} {day}" for kind, day in covered],
    }  # fmt: skip
    return reverse("record-add", args=[access.plant_id, SentNotice.KIND], query=query)


def _write_letter(access: Membership, query: QueryDict, file: IO[bytes], progress: Progress) -> ExportedFile:
    choice = LetterChoice(query, access)
    with basis_of(access.plant, cleaned(choice)["as_of"]) as basis:
        parts = _parts(basis, access, choice)
        due = Deadlines(basis).due(parts)
        document = letter(basis, parts, [one for one in due if any(map(one.is_of, parts))])
    file.write(as_pdf(document))
    return described(TITLE, "pdf", (parts[0].first, parts[0].last), parts[0].line, basis.as_of)


_EXPORT = Export("letter", _write_letter)
