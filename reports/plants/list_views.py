"""The list of a person's plants, the worst first."""

from dataclasses import dataclass
from functools import cached_property

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe
from django_tables2 import Column

from compliance.access.visibility import is_limited
from compliance.web.status_labels import Mark
from reports.plants.summary_cache import PlantSummary, summaries_of
from vocledger.accounts import two_factor
from vocledger.accounts.access import signed_in, user_of
from vocledger.accounts.models import Membership
from vocledger.lists import ListTable

_NEEDS_ACTION = Mark("exceedance", "triangle-alert", "Needs action")
_NOT_KNOWN = Mark("stale", "refresh-cw", "Not known yet")
_TO_WATCH = Mark("undetermined", "eye", "To watch")
_NO_DAYS = Mark("missing", "circle-dashed", "No days yet")
_NOTHING_OPEN = Mark("compliant", "check", "Nothing open")
_WORST_FIRST = (_NEEDS_ACTION, _NOT_KNOWN, _TO_WATCH, _NO_DAYS, _NOTHING_OPEN, None)


@dataclass
class PlantRow:
    """One plant as one person may see it. `why_hidden` is blank where its figures may be shown."""

    member: Membership
    why_hidden: str
    summary: PlantSummary | None = None

    @cached_property
    def mark(self) -> Mark | None:
        """How the plant stands. An inspector gets none, since it rests on the plant's own things to do."""
        one = self.summary
        if self.why_hidden or (one and self.member.is_inspector):
            return None
        if not one:
            return _NOT_KNOWN
        cap = one.cap
        if one.open_deviations or one.urgent or one.next.overdue or (cap and cap.is_exceeded):
            return _NEEDS_ACTION
        if not one.has_days:
            return _NO_DAYS
        is_cap_in_doubt = cap and (cap.is_near or cap.unsure)
        return _TO_WATCH if one.soon or one.days_to_enter or is_cap_in_doubt else _NOTHING_OPEN

    @property
    def order(self) -> tuple[int, ...]:
        rank, one = _WORST_FIRST.index(self.mark), self.summary
        if not one:
            return (rank, 1)
        is_exceeded, percent = (one.cap.is_exceeded, one.cap.percent or 0) if one.cap else (False, 0)
        overdue = 0 if self.member.is_inspector else one.next.overdue
        return rank, -is_exceeded, -one.open_deviations, -overdue, -one.days_to_enter, -percent


class PlantTable(ListTable):
    title, find_in = "Your plants", ("member__plant__name", "member__plant__permit_number")
    can_export = False  # An export is logged at a plant, and this list is of several.

    plant = Column("Plant", "member__plant__name")
    deviations = Column("Open deviations", orderable=False)
    days = Column("Days to enter", orderable=False)
    cap = Column("Nearest cap", orderable=False)
    due = Column("Next due", orderable=False)

    class Meta:
        attrs = {"class": "table stacked"}


@signed_in
@require_safe
def show(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    members = user.memberships.active().select_related("plant").order_by("plant__name")
    has_codes = two_factor.app_id(user) is not None
    rows = [PlantRow(member, _why_hidden(member, has_codes)) for member in members]
    summaries = summaries_of([row.member.plant for row in rows if not row.why_hidden])
    for row in rows:
        row.summary = summaries.get(row.member.plant_id)
    context = {
        "table": PlantTable(request, sorted(rows, key=lambda row: row.order)),
        "is_waiting": any(row.mark is _NOT_KNOWN for row in rows),
        "may_add": any(row.member.can_manage for row in rows),
    }
    return render(request, "reports/plants/plants.html", context)


def _why_hidden(member: Membership, has_codes: bool) -> str:
    if member.plant.require_two_factor and not has_codes:
        return "This plant asks for two-factor sign-in. Open it to turn that on."
    if is_limited(member):
        return f"You see its days from {member.first_day or 'the start'} to {member.last_day or 'today'}."
    return ""
