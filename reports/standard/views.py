"""The standard reports on a page, and as files."""

import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import timedelta
from itertools import islice
from typing import IO, Any

from django.http import Http404, HttpRequest, HttpResponseBase, QueryDict

from coatings.core.problems import Refused
from coatings.records.caps import Cap
from compliance.access.visibility import within
from compliance.deviations.kinds import WHOLE_PLANT
from compliance.deviations.report_basis import Basis, basis_of
from compliance.results import jobs
from compliance.results import totals as stored_totals
from compliance.rules.monthly import month_of
from compliance.web.figures import figure
from compliance.web.form_errors import show_refusal
from compliance.web.links import day_url
from reports.output.charts import Point, Series, chart
from reports.output.document import Paragraph, Table
from reports.output.tables import ReportTable, with_lists
from reports.standard.downloads import FORMATS, Export, ExportedFile, cleaned, described, is_long
from reports.standard.exports import BY_MONTH, TITLES, Report
from reports.standard.forms import ReportFilter, put
from reports.standard.layouts import daily, monthly
from reports.standard.layouts import totals as totals_layout
from reports.standard.monthly_totals import PLANT, Total
from vocledger.accounts.access import for_readers
from vocledger.accounts.models import Membership
from vocledger.background.jobs import Progress
from vocledger.lists import page_of, render_lists

_MOST_ROWS_SORTED = 10_000
_MOST_CHARTS = 6
_Body = Callable[[Report, HttpRequest], dict[str, Any]]


@for_readers
def report(request: HttpRequest, access: Membership, kind: str) -> HttpResponseBase:
    if kind not in TITLES:
        raise Http404
    form = ReportFilter(request.GET, access)
    context: dict[str, Any] = {
        "form": form,
        "kind": kind,
        "titles": TITLES,
        "title": TITLES[kind],
        "formats": FORMATS,
    }
    try:
        if form.is_valid() and form.cleaned_data["format"]:
            title = f"{TITLES[kind]}, as {FORMATS[form.cleaned_data['format']]}"
            return _EXPORT.respond(request, access, title, is_long(access, *form.days), report=kind)
        if form.is_valid():
            context |= _shown(request, access, kind, form)
    except Refused as refusal:
        show_refusal(form, refusal)
    return render_lists(request, "reports/standard/report.html", context, 400 if form.errors else 200)


def _asked_for(basis: Basis, access: Membership, kind: str, form: ReportFilter) -> Report:
    return Report.of(basis, kind, *form.days, form.cleaned_data["line"] or None, within(access))


def _write_export(access: Membership, query: QueryDict, file: IO[bytes], progress: Progress) -> ExportedFile:
    form = ReportFilter(query, access)
    asked = cleaned(form)
    with basis_of(access.plant, asked["as_of"]) as basis:
        made = replace(_asked_for(basis, access, str(query["report"]), form), progress=progress)
        made.write(asked["format"], file)
    return described(made.title, asked["format"], (made.first, made.last), asked["line"], basis.as_of)


_EXPORT = Export("report", _write_export)


def _shown(request: HttpRequest, access: Membership, kind: str, form: ReportFilter) -> dict[str, Any]:
    if kind in BY_MONTH and not form.cleaned_data["as_of"]:
        jobs.catch_up(access.plant)
        if stored_totals.wait_for_job(access.plant):
            return {"is_waiting": True}
    with basis_of(access.plant, form.cleaned_data["as_of"]) as basis:
        made = _asked_for(basis, access, kind, form)
        if form.days[0] is None:
            since = made.last - timedelta(30) if kind == "daily" else month_of(made.last, -11)
            made = replace(made, first=max(made.first, since))
        bodies: dict[str, _Body] = {
            "daily": _daily,
            "deviations": _deviations,
            "monthly": _monthly,
        }
        body = bodies.get(kind, _tables)(made, request)
    if made.first <= made.last:
        put(form, **{"from": made.first, "to": made.last})
    return {"report": made, **body}


def _daily(made: Report, request: HttpRequest) -> dict[str, Any]:
    """Read the days only up to the page that is asked for, unless all are to be sorted, searched or sent."""
    basis, size = made.basis, ReportTable.page_size
    every = (
        row
        for day in basis.days(made.first, made.last, made.lines)
        for row in daily.rows(day, basis, "" if basis.as_of else day_url(basis.plant.pk, day.line, day.date))
    )
    needs_all = any(request.GET.get(name) for name in ("sort", "q", "shown"))
    most = _MOST_ROWS_SORTED if needs_all else page_of(request, range(sys.maxsize), size).number * size
    rows = list(islice(every, most + 1))
    if needs_all and len(rows) > most:
        raise Refused(f"These days have over {most:,} rows. Choose fewer days or one line, or take the CSV.")
    blocks = [Table("Daily results", daily.HEADINGS, rows), Paragraph(daily.METHOD, is_small=True)]
    return {"blocks": with_lists(request, blocks if rows else [])}


def _deviations(made: Report, request: HttpRequest) -> dict[str, Any]:
    has_days = made.basis.starts and made.first <= made.last
    return {"blocks": with_lists(request, made.blocks() if has_days else [])}


def _tables(made: Report, request: HttpRequest) -> dict[str, Any]:
    if made.kind != "caps":
        return {"blocks": with_lists(request, made.blocks())}
    periods = made.caps()
    blocks = with_lists(request, totals_layout.caps(periods))
    return {"warnings": totals_layout.cap_warnings(periods), "blocks": blocks}


def _monthly(made: Report, request: HttpRequest) -> dict[str, Any]:
    totals = made.totals()
    if not totals:
        return {}
    latest = totals[-1]  # The plant's, or that of the one line that was asked for.
    own = [total for total in totals if total.line == latest.line]
    others = monthly.table([total for total in totals if total.line != latest.line])
    return {
        "latest": latest,
        "warnings": monthly.cap_warnings(totals),
        "charts": list(_charts(totals)),
        "has_caps": bool(made.basis.store.standing.every(Cap)),
        "blocks": with_lists(request, [monthly.table(own), Paragraph(monthly.METHOD, is_small=True)]),
        "folded": ReportTable(request, others, "lines-") if others.rows else None,
    }


def _charts(totals: Sequence[Total]) -> Iterator[tuple[str, str]]:
    """Yield charts of rolling totals: for the plant or the chosen line, and for lines with their own cap."""
    lines = dict.fromkeys((totals[-1].line, *(total.line for total in totals if total.cap)))
    for line in islice(lines, _MOST_CHARTS):
        own = [total for total in totals if total.line == line]
        title = f"{WHOLE_PLANT if line == PLANT else line}: rolling twelve-month emissions"
        caps = [Point(total.month, total.cap.limit.value if total.cap else None) for total in own]
        series = [Series("Twelve months", list(map(_point, own)), "bars"), Series("Cap", caps, "limit")]
        if drawn := chart(title, "tons", series):
            yield title, drawn


def _point(total: Total) -> Point:
    label = f"{total.month:%B %Y}: {figure(total.rolling_tons)} tons"
    label += ", incomplete" * total.rolling_is_incomplete + ", over the cap" * total.is_over_cap
    return Point(total.month, total.rolling_tons, label, is_flagged=total.is_over_cap)
