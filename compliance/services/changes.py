"""Adding, correcting and voiding records."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from msgspec.structs import replace

from coatings.core.json_codec import encode_record
from coatings.core.problems import Problem, Refused
from coatings.core.record import Origin, Record
from coatings.records.kinds import STORED_KINDS
from coatings.records.materials import Mix
from coatings.records.monitoring import DayReadings
from coatings.records.verdict_changes import VerdictChange
from compliance.repository import Store, supplies, typed
from compliance.rules.book import Book
from compliance.services.commit import Conflict, EntryDetails, Receipt, commit, entry_with_token, store_now
from compliance.services.logged_containers import follow_containers
from compliance.services.logged_mixes import follow_recipes
from compliance.services.plan import WritePlan
from compliance.validation.prepare import prepare
from compliance.validation.readings import not_among
from vocledger.accounts.models import Plant
from vocledger.digests import digest
from vocledger.ledger.chain import Actor, File
from vocledger.ledger.models import Entry, StoredRecord


@dataclass(frozen=True)
class Change:
    """What one form or request asks for. It is stored whole or not at all.

    `correct` and `void` name stored records by number. The `attachment` goes with every record added or
    corrected, or with those of the kinds in `attach_to`. A change whose `token` was seen before is not
    stored again.
    """

    add: Sequence[Record] = ()
    correct: Mapping[int, Record] = field(default_factory=dict)
    void: Sequence[int] = ()
    reason: str = ""
    attachment: File | None = None
    attach_to: tuple[type[Record], ...] = ()
    # Further files, each for the records of one kind, or for the added record with that origin.
    # The ledger keeps it even if there is no such record.
    other_attachments: Mapping[type[Record] | Origin, File] = field(default_factory=dict)
    token: str = ""
    # For the ledger, where "add", "correct" or "void" would not say enough.
    action: str = ""
    detail: Mapping[str, Any] = field(default_factory=dict)


def record(
    plant: Plant,
    actor: Actor,
    change: Change,
    at: datetime | None = None,
    *,
    confirmed: str | None = None,
    check: Callable[[], None] | None = None,
) -> Receipt:
    """Store the change and start its job. Raises Refused, and for a page Unconfirmed.

    `at` back-dates the entry and starts no job. It is for the demo's made-up history, and for tests.
    A page gives `confirmed` (see `EntryDetails`). `check` is a page's own test that what its author saw still
    holds: it raises Refused, and runs again if records come in before the change is stored.
    """
    parts = {"add": change.add, "correct": change.correct, "void": change.void}
    verbs = [verb for verb, part in parts.items() if part]
    particulars = EntryDetails(
        action=change.action or (verbs[0] if len(verbs) == 1 else "correct"),
        reason=change.reason,
        detail=change.detail,
        files=[*filter(None, [change.attachment]), *change.other_attachments.values()],
        token=digest(f"{actor.name}\n{change.token}") if change.token else "",
        request_digest=_request_digest(change) if change.token else "",
        at=at,
        confirmed=confirmed,
    )

    def make_plan(store: Store) -> WritePlan:
        if check:
            check()
        return _plan(change, store)

    return commit(plant, actor, make_plan, particulars)


def was_sent(plant: Plant, actor: Actor, token: str) -> bool:
    """Whether a change with this token has been stored."""
    return entry_sent(plant, actor, token) is not None


def entry_sent(plant: Plant, actor: Actor, token: str) -> Entry | None:
    """Return the ledger entry that stored the change with this token, if there is one."""
    return entry_with_token(plant, digest(f"{actor.name}\n{token}")) if token else None


def plan_change(plant: Plant, change: Change, at: datetime | None = None) -> WritePlan:
    """Validate the change, and store nothing. Raises Refused."""
    return _plan(change, store_now(plant, at))


def _plan(change: Change, store: Store) -> WritePlan:
    old = _still_live(store, [*change.correct, *change.void])
    plan = WritePlan(store, voided=[old[number] for number in dict.fromkeys(change.void)])
    if change.attachment:
        plan.attachments = dict.fromkeys(change.attach_to or STORED_KINDS.values(), change.attachment.sha256)
    plan.attachments |= {kind: file.sha256 for kind, file in change.other_attachments.items()}
    if set(change.correct) & set(change.void):
        raise Refused("A record cannot be both corrected and voided. Choose one.")
    problems: list[Problem] = []
    given = [record for record in (*change.add, *change.correct.values()) if record.STANDING]
    kept = [record for record in store.standing.records() if record.origin.number not in old]
    standing = Book([*kept, *given], store.today)
    for number, corrected in change.correct.items():
        if old[number].kind != corrected.KIND:
            raise Refused(f"Record {number} is of another kind. Void it, and add the new one.")
        parts = prepare([_unstored(corrected)], standing, store.plant.zone, problems)
        is_attached = type(corrected) in plan.attachments
        if parts and (
            is_attached or len(parts) > 1 or encode_record(parts[0]) != encode_record(typed(old[number]))
        ):
            plan.corrected.append((old[number], parts[0]))
            plan.added += parts[1:]
    added = prepare(map(_unstored, change.add), standing, store.plant.zone, problems)
    plan.added += filter(None, (_unless_stored(store, record, old) for record in added))
    follow_containers(plan, problems)
    follow_recipes(plan, [record for record in given if isinstance(record, Mix)], problems)
    plan.validate(problems)
    return plan


def _unstored(record: Record) -> Record:
    """Return the record without its stored number, so that a changed copy does not pass for the original."""
    origin = record.origin
    return replace(record, origin=Origin(origin.source, origin.row)) if origin.number else record


def _unless_stored(store: Store, record: Record, old: Mapping[int, StoredRecord]) -> Record | None:
    """Drop the temperature readings that are stored already. Other records are returned unchanged."""
    if not isinstance(record, DayReadings):
        return record
    stored = store.daily(supplies(store.standing, record.line), record.date, record.date, [DayReadings])
    return not_among(
        record, [one for one in stored if isinstance(one, DayReadings) and one.origin.number not in old]
    )


def _still_live(store: Store, numbers: Sequence[int]) -> dict[int, StoredRecord]:
    records = StoredRecord.objects.filter(plant=store.plant)
    found = {stored.number: stored for stored in records.filter(number__in=numbers)}
    for number in numbers:
        if number not in found or found[number].is_void or found[number].kind == VerdictChange.KIND:
            raise Refused(f"There is no record {number} that can be changed. Reload the page.")
    if later := records.filter(supersedes__in=numbers).until(store.as_of).select_related("entry").first():
        verb = "voided" if later.is_void else "corrected"
        raise Conflict(
            f"{later.entry.actor} has already {verb} record {later.supersedes} ({later.entry.reason})."
            " Nothing of yours was stored. Look at the record as it is now, then change it again if need be."
        )
    return found


def _request_digest(change: Change) -> str:
    added = (f"{record.KIND} {encode_record(record)}" for record in change.add)
    corrected = (f"{number} {encode_record(record)}" for number, record in change.correct.items())
    attached = [change.attachment.sha256] if change.attachment else []
    return digest("\n".join((*added, *corrected, *map(str, change.void), change.reason, *attached)))
