"""The routes that record. Each takes a batch of one kind, and stores all of it or none."""

from datetime import date
from typing import Annotated, Any

from django.http import HttpRequest
from ninja import Body, Router, Status
from ninja.params import functions as params
from pydantic import BaseModel, ConfigDict, Field, WithJsonSchema, create_model

from coatings.core.columns import LONGEST_TEXT, Column
from coatings.core.figures import Figure
from coatings.core.problems import MOST_PROBLEMS
from coatings.core.record import Record, columns_of
from coatings.records.caps import Cap
from coatings.records.checks import CheckResult, RecurringCheck
from coatings.records.containers import Container
from coatings.records.found_deviations import PlantDeviation
from coatings.records.ingredients import Ingredient
from coatings.records.monitoring import Reading
from coatings.records.notices import NoticeRule, SentNotice, Submission
from coatings.records.permit import Condition, ConditionAnswer, Evidence, Permit
from coatings.records.reporting import Explanation
from coatings.records.tasks import Completion, DutyOwner, Task
from coatings.records.totals import StatedTotal, Waste
from coatings.records.usage import Idle, Recovery, Usage
from compliance.api.authentication import Bearer, token_of
from compliance.api.errors import Refusal, Remark, remarks
from compliance.api.json_records import read_items
from compliance.services.changes import Change, record
from vocledger.ledger.chain import Actor

MOST_ITEMS = 10_000

_DAY = {"date": "2025-03-04", "line": "Line 1"}
_SENT = {"sent_how": "certified_mail", "sent_to": "The agency"}
_EXAMPLES: dict[type[Record], dict[str, str]] = {
    Usage: {**_DAY, "material": "Aqua 40", "quantity": "12.5", "unit": "gal"},
    Recovery: {**_DAY, "recovered": "310", "unit": "lb"},
    Idle: {**_DAY, "idle_reason": "No orders"},
    Reading: {"time": "2025-03-04T07:30-05:00", "line": "Line 1", "sensor": "firebox"}
    | {"temperature": "1450.5", "unit": "F"},
    Container: {"material": "Aqua 40", "container": "drum", "holds": "55", "unit": "gal"},
    Ingredient: {"material": "Aqua 40", "cas": "108-88-3", "wt_pct": "1-2"},
    Waste: {**_DAY, "shipped": "400", "unit": "lb", "manifest": "M-1", "voc_wt_pct": "60"},
    StatedTotal: {"month": "2024-12", "pollutant": "VOC", "emitted_lb": "4200", "basis": "Earlier workbook"},
    Cap: {"name": "One HAP", "measure": "each_hap", "cap": "10", "cap_unit": "tons"},
    Permit: {"permit_issued": "2024-05-01", "permit_expires": "2029-04-30"},
    Condition: {"condition": "3.10", "condition_text": "Containers are kept closed."},
    Evidence: {"condition": "3.10", "evidence": "check", "evidence_name": "Filters", "line": "Line 1"},
    ConditionAnswer: {"condition": "3.10", "period_start": "2024-01-01", "period_end": "2024-12-31"}
    | {"compliance": "continuous", "statement": "I asked each supervisor."},
    RecurringCheck: {"check": "Filters", "line": "Line 1", "frequency": "week", "effective": "2025-03-03"},
    CheckResult: {**_DAY, "check": "Filters", "result": "pass", "time_of_day": "07:30"},
    Explanation: {
        **_DAY,
        "deviation_kind": "exceedance",
        "cause": "Wrong drum",
        "corrective_action": "Labels",
    },
    PlantDeviation: {"what_happened": "A drum was left open", "found_on": "2025-03-05"}
    | {"start": "2025-03-04 18:00", "end": "2025-03-05 07:30"},
    NoticeRule: {"deviation_kind": "exceedance", "within_days": "7", "effective": "2025-01-01"},
    SentNotice: {**_DAY, "deviation_kind": "exceedance", "sent_on": "2025-03-07", **_SENT},
    Submission: {"report": "periodic", "period_start": "2025-01-01", "period_end": "2025-06-30"}
    | {"submitted_on": "2025-08-20", **_SENT},
    Task: {"task": "Pay the fee", "first_due": "2025-03-01", "repeats": "yearly", "owner": "Office"},
    Completion: {"task": "Pay the fee", "due": "2025-03-01", "done_on": "2025-02-27", "proof": "Receipt 17"},
    DutyOwner: {"duty": "calibration", "owner": "Maintenance", "remind_days": "45"},
}
_KEY: Any = params.Header(
    None,
    alias="Idempotency-Key",
    min_length=1,
    max_length=200,
    description="Any text of your own, such as a UUID. A batch that is sent again with it is stored once.",
)

router = Router(auth=Bearer(to_record=True), tags=["Send"])


class Stored(BaseModel):
    entry: int | None = Field(description="The ledger entry. Null if every reading was stored already.")
    hash: str | None = Field(description="That entry's hash, for `vocledger verify --head`.")
    records: list[int] = Field(description="The numbers of its records.")
    repeated: bool = Field(description="Whether an earlier request with this key had stored it.")
    warnings: list[Remark] = Field(description="What looks odd, and was stored all the same.")


def _add_route(kind: type[Record]) -> None:
    def send(request: HttpRequest, batch: Any, key: str | None = _KEY) -> Status[dict[str, Any]]:
        return _send(request, read_items(kind, batch.items), batch.reason, key)

    send.__annotations__["batch"] = Body[_batch_model(kind)]  # type: ignore[misc]
    router.post(
        f"/{kind.KIND}",
        response={201: Stored, 200: Stored, frozenset({400, 401, 403, 409, 413, 422, 503}): Refusal},
        operation_id=f"send_{kind.KIND}",
        url_name=kind.KIND,
        summary=f"Send {kind.TITLE.lower()}",
        description="201: stored. 200: nothing was new. After a 503 or no answer, send it again.",
    )(send)


def _send(
    request: HttpRequest, records: list[Record], reason: str, key: str | None
) -> Status[dict[str, Any]]:
    token = token_of(request)
    change = Change(add=records, reason=reason, token=f"api {key}" if key else "", detail={"api": token.name})
    receipt = record(token.membership.plant, Actor.of(token.membership), change)
    entry = receipt.entry
    stored = {
        "entry": entry.number if entry else None,
        "hash": entry.hash if entry else None,
        "records": list(entry.record_numbers) if entry else [],
        "repeated": receipt.is_repeat,
        "warnings": remarks(receipt.warnings[:MOST_PROBLEMS]),
    }
    return Status(201 if entry and not receipt.is_repeat else 200, stored)


def _batch_model(kind: type[Record]) -> type[BaseModel]:
    """Build the Pydantic model that documents a batch. Its items are read like a file's rows, not by it."""
    item = Annotated[Any, WithJsonSchema(_item_schema(kind))]
    why = "For the audit trail. A manager's token needs one to add to a certified period."
    return create_model(
        f"{kind.KIND.title()}Batch",
        __config__=ConfigDict(
            extra="forbid", json_schema_extra={"examples": [{"items": [{**_EXAMPLES[kind]}]}]}
        ),
        items=(list[item], Field(min_length=1, max_length=MOST_ITEMS)),
        reason=(str, Field("", max_length=LONGEST_TEXT, description=why)),
    )


def _item_schema(kind: type[Record]) -> dict[str, Any]:
    columns = columns_of(kind)
    return {
        "type": "object",
        "title": kind.NOUN.capitalize(),
        "properties": {name: _field_schema(column) for name, column in columns.items()},
        "required": [
            name for name, column in columns.items() if column.required and name not in kind.WORKED_FROM
        ],
        "additionalProperties": False,
    }


def _field_schema(column: Column) -> dict[str, Any]:
    """Return a column's JSON schema. Choices are only described, since other spellings are taken too."""
    types = ["string", *["number"] * (column.type is Figure), *["null"] * (not column.required)]
    containers = ["or a container of the material"] if column.units and column.reader else []
    choices = ", ".join([*(column.units or column.choices), *containers])
    words = (f"{column.label}.", column.help, choices and f"One of: {choices}.")
    form = "Like 2025-03-04." if column.type is date else ""
    return {"type": types, "description": " ".join(filter(None, (*words, form)))}


for _kind in _EXAMPLES:
    _add_route(_kind)
