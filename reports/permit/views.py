"""The permit with its list of conditions, and one condition with the records behind a year's row."""

from datetime import date
from typing import Any

from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import render
from django_tables2 import Column

from coatings.core.names import name_key
from coatings.core.problems import Refused
from coatings.records.permit import Condition, Evidence
from compliance.access.visibility import within
from compliance.deviations.report_basis import Basis, basis_of
from compliance.repository import Store
from compliance.rules.book import Book
from compliance.rules.certified_years import permit_in_force
from compliance.rules.conditions import ConditionSpan, all_spans, number_order
from compliance.rules.evidence_offers import EvidenceSource, named_by, sources, without_condition
from compliance.web.form_errors import show_refusal
from reports.deviations.list_views import event_table
from reports.periodic.forms import PeriodChoice
from reports.periodic.report_pages import in_sight
from reports.permit import words
from reports.permit.content import AnnualReport
from reports.permit.links import condition_url, evidence_url, year_url
from reports.permit.status import plant_years
from vocledger.accounts.access import for_readers
from vocledger.accounts.models import Membership
from vocledger.ledger.models import StoredRecord
from vocledger.lists import ListTable, render_lists


class ConditionTable(ListTable):
    title, page_size, find_in = "Permit conditions", 200, ("number", "text", "method", "evidence")

    class Meta:
        attrs = {"class": "table report-table"}

    number = Column("Condition", order_by="order")
    text = Column("What it requires", orderable=False)
    method = Column("How compliance is determined", orderable=False)
    evidence = Column("Evidence", orderable=False)


@for_readers
def index(request: HttpRequest, access: Membership) -> HttpResponseBase:
    store, (first, last) = Store(access.plant), within(access)
    book, day = store.standing, min(last, store.today)
    permit, known = permit_in_force(book, day) or permit_in_force(book, last), sources(book)
    rows = [_listed(book, spans, day, known) for spans in all_spans(book, first, last)]
    context = {
        "permit": permit,
        "file": permit
        and StoredRecord.objects.get(plant=access.plant, number=permit.origin.number).attachment,
        "has_expired": permit and permit.permit_expires and permit.permit_expires < day,
        "table": ConditionTable(request, rows),
        "without_condition": without_condition(book, day) if rows else [],
    }
    return render_lists(request, "reports/permit/index.html", context)


def _listed(book: Book, spans: list[ConditionSpan], day: date, known: list[EvidenceSource]) -> dict[str, Any]:
    """Return a condition's row, in its wording of this day, or else the nearest."""
    condition = next((one for one in spans if day <= one.last), spans[-1]).condition
    links = [
        one
        for one in book.of(Evidence, condition.condition)
        if one.day <= max(day, condition.day) <= one.last_day
    ]
    labels = [
        EvidenceSource.of(one).label + ("" if named_by(one, known) else " (not found)") for one in links
    ]
    return {
        "condition": condition,
        "number": condition.condition,
        "order": number_order(condition.condition),
        "text": condition.condition_text,
        "method": condition.compliance_method,
        "usual_method": words.usual_method(one.evidence for one in links),
        "evidence": "\n".join(labels),
    }


@for_readers
def show_condition(request: HttpRequest, access: Membership) -> HttpResponseBase:
    number, stored, (first, last) = request.GET.get("number", ""), Basis.stored(access.plant), within(access)
    versions = [one for one in stored.store.standing.of(Condition, number) if one.day <= last]
    years = [year for year in plant_years(stored) if first <= year.last and year.first <= last]
    usual = {"from": years[-1].first, "to": years[-1].last} if years else {}
    choice = PeriodChoice(request.GET if "from" in request.GET else usual)
    year: dict[str, Any] = {}
    try:
        if choice.is_valid():
            year = _year(
                request, access, number, in_sight(access, *choice.days), choice.cleaned_data["as_of"]
            )
    except Refused as refusal:
        show_refusal(choice, refusal)
    if not (versions or year.get("row")):
        raise Http404
    context = {
        "number": versions[0].condition if versions else year["row"].number,
        "versions": sorted(versions, key=lambda one: one.day, reverse=True),
        "years": [
            (one, condition_url(access.plant_id, number, one.first, one.last)) for one in reversed(years)
        ],
        "tab": "permit",
        "choice": choice if choice.data else None,
    }
    return render(request, "reports/permit/condition.html", context | year)


def _year(
    request: HttpRequest, access: Membership, number: str, days: tuple[date, date], as_of: date | None
) -> dict[str, Any]:
    with basis_of(access.plant, as_of) as basis:
        report = AnnualReport(basis, *days, within(access)[0])
        row = next((one for one in report.rows if name_key(one.number) == name_key(number)), None)
        if row is None:
            return {"report": report}
        span = row.spans[0].first, min(row.spans[-1].last, basis.today)
        return {
            "report": report,
            "row": row,
            "status": words.status_of(row, report.is_over),
            "method": words.method_of(row),
            "statement": words.statement_of(row),
            "evidence": [
                (
                    words.label_of(one),
                    words.figures_of(one),
                    evidence_url(access.plant_id, one, *span) if one.counts else "",
                )
                for one in row.evidence
            ],
            "deviations": event_table(request, access, list(row.deviations.values())),
            "year_url": year_url(access.plant_id, *days),
            "answer_url": year_url(access.plant_id, *days, "answer-conditions"),
        }
