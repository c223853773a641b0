"""What the pages say of each kind of record, and what each role may do with it."""

from typing import NamedTuple

from django.db.models import Exists
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from coatings.core.record import Record, columns_of
from coatings.records.display import shown, with_rounded_part
from coatings.records.kinds import FILE_KINDS, STORED_KINDS
from coatings.records.materials import Material
from coatings.records.monitoring import DayReadings
from coatings.records.saved_estimates import SavedEstimate
from coatings.records.supply import Share
from coatings.records.usage import SOLVENT_ROLES, Idle, Recovery, Usage
from compliance.access.visibility import is_limited, records_for
from vocledger.accounts.access import for_readers
from vocledger.accounts.models import Membership, Plant
from vocledger.ledger.models import StoredRecord

IN_FORCE, CORRECTED, VOIDED, VOID = "in force", "corrected", "voided", "void"

_GROUPS = {
    "Logging each day": {
        "usage": "Adhesive, thinner and cleanup solvent used.",
        "recovery": "What a recovery system collected.",
        "idle": "Days on which a line did not run.",
        "hours": "Overtime or a short day, in place of the line's hours.",
        "shares": "What each line coated from a shared supply.",
    },
    "Describing lines and materials": {
        "lines": "Each line's limit, control and days, from a date on.",
        "materials": "Data sheets and Method 24 results.",
        "mixes": "Recipes. You log one quantity, and it is split into its materials.",
        "containers": "What a drum, a pail or an inch of a tank holds, so that use can be counted in them.",
        "fixed_shares": "Approved percentages of a shared supply.",
    },
    "Testing an oxidizer": {
        "tests": "Capture and destruction, and the temperatures that go with them.",
        "runs": "Each gas stream measured in a test.",
        "retests": "The date from which earlier tests no longer count.",
        "reviews": "Why an earlier test still counts, when a later, incomplete one showed less control.",
    },
    "Monitoring control devices": {
        "temperatures": "The oxidizer's temperature readings, by day and sensor.",
        "charts": "The lowest three-hour mean of a day's paper chart.",
        "decisions": "Whether the oxidizer's control still counts for hours when it ran too cold.",
        "malfunctions": "Hours when the control device was off or bypassed. They count as uncontrolled.",
        "calibrations": "Checks of a temperature sensor's accuracy.",
        "meters": "The equipment that measures recovered solvent.",
    },
    "Keeping within caps": {
        "caps": "A permit's caps on the VOC, HAP or material used or emitted.",
        "ingredients": "What each material holds, for its hazardous air pollutants (HAP).",
        "waste": "Shipments of waste. Solvent that was recorded as recovered is not waste.",
        "stated_totals": "Months before the records begin, and sources that are computed elsewhere.",
    },
    "Meeting the permit's conditions": {
        "permits": "The permit's file, and its dates of issue and expiry.",
        "conditions": "Each numbered condition of the permit, and how compliance is determined.",
        "evidence": "Which limits, caps, checks, reports and tasks show that a condition is met.",
        "answers": "A person's statement, where the records do not prove how a condition was met.",
        "annual_certifications": "Annual compliance certifications as they were signed.",
    },
    "Keeping the calendar": {
        "tasks": "What the plant must do by a date, once or again and again.",
        "completions": "That a task or the renewal application was done, with the proof.",
        "owners": "Who looks after reports, notices, tests and calibrations, and when they are reminded.",
    },
    "Doing recurring checks": {
        "checks": "Filters, pressure drop, closed containers: what is checked, and how often.",
        "check_results": "Each check that was done: when, by whom, and what it showed.",
    },
    "Explaining and reporting": {
        "explanations": "Why a deviation happened, and what was done.",
        "found_deviations": "Something that the permit does not allow, such as a drum left open.",
        "notice_rules": "How soon the permit wants each kind of deviation reported.",
        "notices": "When, how and to whom a notice was sent, with its receipt.",
        "submissions": "When, how and to whom a certified report was sent, with its receipt.",
        "reporting": "When records, reports and notices are due. The permit decides.",
        "certifications": "Periodic reports as they were signed.",
        "estimates": "Estimates that somebody chose to keep.",
        "verdict_changes": "What a day's verdict was before a later record changed it.",
    },
}
_OTHERS = "Other records"
_ABOUT = {kind: text for group in _GROUPS.values() for kind, text in group.items()}


class _ListedKind(NamedTuple):
    key: str
    title: str
    about: str
    may_add: bool


@for_readers
@require_safe
def index(request: HttpRequest, access: Membership) -> HttpResponse:
    """List the kinds by the job that they serve: first those that the plant has records of, then the rest."""
    jobs = {**_GROUPS, _OTHERS: [key for key in STORED_KINDS if key not in _ABOUT]}
    in_use = _kinds_in_use(access)
    used: dict[str, list[_ListedKind]] = {}
    unused: dict[str, list[_ListedKind]] = {}
    for title, keys in jobs.items():
        for key in keys:
            (used if key in in_use else unused).setdefault(title, []).append(
                _listed(access, STORED_KINDS[key])
            )
    return render(request, "compliance/entry/index.html", {"parts": [used, unused]})


def _kinds_in_use(access: Membership) -> set[str]:
    records = records_for(access)
    if is_limited(access):
        return set(records.values_list("kind", flat=True).distinct())
    # One look in the index for each kind, where DISTINCT would read every record of the plant.
    looks = (Exists(records.filter(kind=key)) for key in STORED_KINDS)
    found = Plant.objects.values_list(*looks).get(pk=access.plant_id)
    return {key for key, exists in zip(STORED_KINDS, found, strict=True) if exists}


def _listed(access: Membership, kind: type[Record]) -> _ListedKind:
    return _ListedKind(kind.KIND, kind.TITLE, about(kind), may_add(access, kind))


def about(kind: type[Record]) -> str:
    """Return a kind's description: the one in this module, or else its docstring's first line."""
    return _ABOUT.get(kind.KIND) or (kind.__doc__ or "").partition("\n")[0]


def may_add(access: Membership, kind: type[Record]) -> bool:
    return kind.KIND in FILE_KINDS and access.can_record and (access.can_manage or not kind.MANAGERS_ONLY)


def why_not_changeable(access: Membership, record: Record) -> str:
    """Return why this account may not change the record, or "" if it may.

    The recording service checks again; this spares a wasted form.
    """
    if isinstance(record, SavedEstimate) and access.can_record:
        return ""
    if record.KIND not in FILE_KINDS:
        return "This record is written by another page, and cannot be changed here."
    if not may_add(access, type(record)):
        return f"Only a manager can change {record.TITLE.lower()}. Ask one to do it."
    if isinstance(record, Material) and record.is_method24 and not access.can_manage:
        return "Only a manager can correct or void a Method 24 result. Ask one to do it."
    return ""


def is_correctable(record: Record) -> bool:
    return record.KIND in FILE_KINDS and not isinstance(record, DayReadings)


def state_of(stored: StoredRecord) -> str:
    """Return whether a record is in force, corrected, voided or itself a void.

    It must have been read through `detail_views.with_state`.
    """
    if stored.is_void:
        return VOID
    return {None: IN_FORCE, False: CORRECTED, True: VOIDED}[vars(stored)["successor_is_void"]]


def summary(record: Record) -> str:
    """Describe a record in one line, for a place that already shows its line and day."""
    record = with_rounded_part(record)
    if isinstance(record, Usage):
        readings = f": {record.measurement}" if record.measurement else ""
        role = f", as {SOLVENT_ROLES[record.used_as].lower()}" if record.used_as else ""
        return f"{record.quantity} {record.unit} of {record.material}{role}{readings}"
    if isinstance(record, Recovery):
        return f"{record.recovered} {record.unit} recovered"
    if isinstance(record, DayReadings):
        return f"{len(record.times):,} readings of the {record.sensor} sensor"
    if isinstance(record, Share):
        return f"{record.line} coated {record.area_ft2} ft² at {record.dry_weight_lb_ft2} lb/ft²"
    if isinstance(record, Idle):
        span = f" from {record.date} through {record.through}" if record.through else ""
        return f"Idle{span}: {record.idle_reason}"
    columns = columns_of(type(record))
    return "; ".join(
        f"{columns[name].heading}: {shown(columns[name], text)}"
        for name, text in record.texts().items()
        if name != "date" and text != record.subject and getattr(record, name) != columns[name].default
    )
