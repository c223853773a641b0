"""A record's page: its values as typed, who entered it and when, and every version of it."""

from dataclasses import dataclass

from django.db.models import OuterRef, Q, Subquery
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_safe
from django_tables2 import Column

from coatings.core.names import name_key
from coatings.core.record import Record, columns_of
from coatings.records.display import FieldDifference, field_differences, shown, with_rounded_part
from coatings.records.lines import LineSettings
from coatings.records.materials import Material
from coatings.records.monitoring import DayReadings
from coatings.records.saved_estimates import SavedEstimate
from coatings.records.usage import Usage
from compliance.access.visibility import is_limited, records_for
from compliance.entry import kind_catalog
from compliance.repository import DAILY_KINDS, typed
from compliance.services.imports.moved_history import history_uploads
from compliance.web import links
from vocledger.accounts.access import for_readers
from vocledger.accounts.models import Membership
from vocledger.ledger.models import CLOCK, TYPED_AT, Attachment, Entry, RecordQuerySet, StoredRecord
from vocledger.lists import FIGURES, ListTable, render_lists


@dataclass
class RecordVersion:
    stored: StoredRecord
    differences: list[FieldDifference]
    attachment: str

    @property
    def verb(self) -> str:
        if self.stored.is_void:
            return "Voided"
        if self.stored.supersedes:
            return "Corrected"
        return "Imported" if self.stored.upload else "Entered"


class ReadingTable(ListTable):
    title, page_size, find_in = "Readings", 24, ("time",)

    time = Column("Time", "time__time")
    temperature = Column("Temperature", order_by="temperature__value", attrs=FIGURES)
    unit = Column("Unit", visible=False)


def with_state(records: RecordQuerySet) -> RecordQuerySet:
    """Add to the query each record's ledger entry, and what `kind_catalog.state_of` needs."""
    later = StoredRecord.objects.filter(plant=OuterRef("plant"), supersedes=OuterRef("number"))
    records = records.select_related("entry").defer("entry__detail_json", "entry__touches_json")
    return records.annotate(successor_is_void=Subquery(later.values("is_void")))


def find(records: RecordQuerySet, number: int) -> StoredRecord:
    return get_object_or_404(with_state(records), number=number)


def described(record: Record, *, is_exact: bool = False) -> list[tuple[str, str]]:
    """The label and text of each column that is not blank. `is_exact` adds a rounded part's exact figure."""
    columns, texts = columns_of(type(record)), with_rounded_part(record).texts()
    if is_exact and isinstance(record, Usage) and texts["quantity"] != record.quantity.text:
        texts["quantity"] += f" (exactly {record.quantity})"
    return [(columns[name].heading, shown(columns[name], text)) for name, text in texts.items() if text]


def with_clock_notes(records: list[StoredRecord]) -> list[StoredRecord]:
    """Load what `days_late` and `typed_at` need of the entries' deferred details, which can be large."""
    entries = Entry.objects.filter(pk__in={stored.entry_id for stored in records})
    has_time = Q(detail_json__contains=f'"{CLOCK}"') | Q(detail_json__contains=f'"{TYPED_AT}"')
    noted = dict(entries.filter(has_time).values_list("pk", "detail_json"))
    for stored in records:
        stored.entry.detail_json = noted.get(stored.entry_id, "{}")
    return records


def days_late(stored: StoredRecord) -> int:
    """Return how many days after its date a daily record was first entered. The next day gives 0."""
    if stored.supersedes or not stored.last_day or stored.kind not in {kind.KIND for kind in DAILY_KINDS}:
        return 0
    days = (timezone.localdate(stored.entry.clock) - stored.last_day).days
    return days if days > 1 else 0


@for_readers
@require_safe
def show(request: HttpRequest, access: Membership, number: int) -> HttpResponseBase:
    records = records_for(access)
    stored = find(records, number)
    record, chain = typed(stored), _chain(records, stored)
    versions, state = _versions(chain), kind_catalog.state_of(stored)
    may_void = state == kind_catalog.IN_FORCE and not kind_catalog.why_not_changeable(access, record)
    readings = list(record.readings()) if isinstance(record, DayReadings) else []
    context = {
        "stored": stored,
        "record": record,
        "values": described(record, is_exact=True),
        "readings": ReadingTable(request, readings) if readings else None,
        "state": state,
        "versions": versions,
        "attachment": versions[chain.index(stored)].attachment,
        "first": chain[0],
        "latest": chain[-1],
        "days_late": days_late(chain[0]),
        "is_history": chain[0].upload in history_uploads(access.plant),
        "is_cut_off": bool(chain[0].supersedes)
        or kind_catalog.state_of(chain[-1]) in (kind_catalog.CORRECTED, kind_catalog.VOIDED),
        "may_void": may_void,
        "may_correct": may_void and kind_catalog.is_correctable(record),
        "may_see_source": not is_limited(access),
        "related": _related(access, record),
    }
    return render_lists(request, "compliance/entry/record.html", context)


def _chain(records: RecordQuerySet, stored: StoredRecord) -> list[StoredRecord]:
    """Return the versions of a record that are among `records`, oldest first."""
    records, chain = with_state(records), [stored]
    while chain[0].supersedes and (earlier := next(iter(records.filter(number=chain[0].supersedes)), None)):
        chain.insert(0, earlier)
    while later := next(iter(records.filter(supersedes=chain[-1].number)), None):
        chain.append(later)
    return chain


def _versions(chain: list[StoredRecord]) -> list[RecordVersion]:
    files = Attachment.objects.filter(plant=chain[0].plant_id, sha256__in=[one.attachment for one in chain])
    names = dict(files.values_list("sha256", "name"))
    return [
        RecordVersion(new, _differences(old, new, names) if old else [], names.get(new.attachment, ""))
        for old, new in zip([None, *chain], chain, strict=False)
    ]


def _differences(old: StoredRecord, new: StoredRecord, files: dict[str, str]) -> list[FieldDifference]:
    found = field_differences(typed(old), typed(new))
    if old.attachment != new.attachment:
        found.append(
            FieldDifference("Attachment", files.get(old.attachment, ""), files.get(new.attachment, ""))
        )
    return found


def _related(access: Membership, record: Record) -> list[tuple[str, str]]:
    plant = access.plant_id
    if isinstance(record, Material):
        return [(record.material, links.material_url(plant, record.material))]
    if isinstance(record, LineSettings):
        return [(record.line, links.line_url(plant, record.line))]
    if isinstance(record, SavedEstimate):
        return [(record.estimate, reverse("saved-estimate", args=[plant, record.origin.number]))]
    line, day = getattr(record, "line", ""), record.day
    lines = StoredRecord.objects.filter(plant=plant, kind=LineSettings.KIND, subject=name_key(line))
    if record.STANDING or not (day and access.covers(day) and day <= access.plant.today() and lines.exists()):
        return []
    return [(f"{line} on {day}", links.day_url(plant, line, day))]
