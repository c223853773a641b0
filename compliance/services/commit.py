"""Storing a plan: rights, locked periods, the ledger entry, and the job that follows."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple

from django.db import transaction
from django.utils import timezone

from coatings.core.problems import Problem, Refused
from coatings.core.record import NOWHERE, Record
from coatings.records.ingredients import Ingredient
from coatings.records.kinds import STORED_KINDS
from coatings.records.materials import Material
from compliance.repository import Store, typed
from compliance.results import jobs
from compliance.services.certified import locked_periods, reaches_certified, totalled_periods
from compliance.services.cleared_duties import note_duty_deviations
from compliance.services.effects import findings_of, require_confirmation
from compliance.services.exceeded_caps import note_exceeded_caps
from compliance.services.long_writes import LongWrite, is_held
from compliance.services.plan import WritePlan
from compliance.services.preview import comparisons
from compliance.services.proposals import changes_figures, held_for_approval, is_approval_required
from compliance.validation.solvent_roles import cleaning_thinners
from vocledger.accounts.models import Plant
from vocledger.ledger import chain, clock
from vocledger.ledger.chain import Actor, File
from vocledger.ledger.models import Entry, StoredRecord
from vocledger.ledger.staged_records import StagedRecords

IMPORT, VOID_IMPORT = "import", "void_import"
_HELD = "An import is storing records that this bears on, so nothing was saved. Send it again in a minute."


class Conflict(Refused):
    """Raised when somebody else changed the records first, or one token came with two requests."""


class Receipt(NamedTuple):
    """The outcome of a write: its ledger entry, warnings and counts of records.

    `entry` is None where there was nothing to store. `is_repeat`: this request had been stored before.
    """

    entry: Entry | None
    warnings: Sequence[Problem] = ()
    is_repeat: bool = False
    added: int = 0
    skipped: int = 0
    superseded: int = 0


class _StoredMeanwhile(Exception):
    """The same request was stored by another. Raising it discards the records that were written ahead."""

    def __init__(self, receipt: Receipt) -> None:
        self.receipt = receipt


@dataclass(frozen=True)
class EntryDetails:
    """What goes into the ledger beside a plan's records. `at` is for made-up history and tests.

    `confirmed` is None for a script, whose write is stored with its findings as warnings. A page gives "",
    or the `confirmation` of the effects that it has shown.
    """

    action: str
    reason: str = ""
    detail: Mapping[str, Any] = field(default_factory=dict)
    files: Sequence[File] = ()
    token: str = ""
    request_digest: str = ""
    at: datetime | None = None
    confirmed: str | None = None


def commit(
    plant: Plant, actor: Actor, make_plan: Callable[[Store], WritePlan], particulars: EntryDetails
) -> Receipt:
    """Store the plan. Raises Refused, and for a page Unconfirmed.

    It is checked without the write lock, and again under it only if records came in meanwhile. An import
    is never checked under the lock: see `long_writes`.
    """
    store = store_now(plant, particulars.at)
    if repeat := _repeat(plant, particulars):
        return repeat
    if particulars.at is None and (doubt := clock.doubt(plant)):
        raise Refused(
            f"{doubt} To confirm it, use the link at the top of any page, or run vocledger confirm-date."
        )
    if particulars.action in (IMPORT, VOID_IMPORT):
        return _commit_import(plant, actor, make_plan, particulars)

    def plan_at(store: Store) -> WritePlan:
        return make_plan(store) if actor.can_manage else held_for_approval(make_plan(store))

    plan = plan_at(store)
    warnings = _review(plan, actor, particulars)
    with chain.writing(plant):
        if repeat := _repeat(plant, particulars):
            return repeat
        if chain.head(plant).records != store.as_of:
            del plan  # It may be large.
            plan = plan_at(store_now(plant, particulars.at))
            warnings = _review(plan, actor, particulars)
        if is_held(plan):
            raise Conflict(_HELD)
        return _store(plan, actor, particulars, warnings)


def _commit_import(
    plant: Plant, actor: Actor, make_plan: Callable[[Store], WritePlan], particulars: EntryDetails
) -> Receipt:
    warnings: list[Problem] = []

    def reviewed_plan() -> WritePlan:
        if repeat := _repeat(plant, particulars):
            raise _StoredMeanwhile(repeat)
        plan = make_plan(store_now(plant, particulars.at))
        warnings[:] = _review(plan, actor, particulars)
        return plan

    def append(plan: WritePlan, staged: StagedRecords | None) -> Receipt:
        if repeat := _repeat(plant, particulars):
            raise _StoredMeanwhile(repeat)
        return _store(plan, actor, particulars, warnings, staged)

    try:
        return LongWrite(plant, (IMPORT, VOID_IMPORT)).run(reviewed_plan, append)
    except _StoredMeanwhile as stored:
        return stored.receipt


def _store(
    plan: WritePlan,
    actor: Actor,
    particulars: EntryDetails,
    warnings: list[Problem],
    staged: StagedRecords | None = None,
) -> Receipt:
    """Under the lock: append the entry, and have its days recomputed after the commit."""
    if plan.is_empty:
        return Receipt(None, warnings, skipped=plan.skipped)
    entry = _append(plan, actor, particulars, staged)
    if plan.touches and particulars.at is None:
        plant, touches = plan.store.plant, plan.touches
        # Not a partial: Django logs a failure under the function's name, and raises if it has none.
        transaction.on_commit(lambda: jobs.start(plant, touches), robust=True)
    if particulars.at is None:
        written = plan.store.plant
        transaction.on_commit(lambda: jobs.work_done.send_robust(None, plant=written))
    return Receipt(entry, warnings, False, len(plan.added), plan.skipped, len(plan.old()))


def _review(plan: WritePlan, actor: Actor, particulars: EntryDetails) -> list[Problem]:
    """Check the actor's rights and a page's confirmation, and return the warnings for the receipt."""
    if plan.is_empty:
        return plan.warnings
    check_rights(plan, actor, particulars.reason)
    note_exceeded_caps(plan)
    note_duty_deviations(plan)
    if particulars.confirmed is not None:
        require_confirmation(plan, particulars.confirmed)
    elif particulars.at is None:
        return findings_of(plan)
    return plan.warnings


def store_now(plant: Plant, at: datetime | None = None) -> Store:
    return Store(plant, chain.head(plant).records, at and timezone.localdate(at, plant.zone))


def check_rights(plan: WritePlan, actor: Actor, reason: str) -> None:
    if plan.touches and plan.store.plant.closed:
        raise Refused("This plant is closed. A manager can reopen it.")
    if not (actor.can_record or actor.can_manage):
        raise Refused("This account can read records, and cannot change them.")
    if not actor.can_manage:
        _check_staff_rights(plan)
    if (plan.old() or plan.is_wanted) and not reason.strip():
        raise Refused([Problem("Say why: a correction or a void needs a reason.", NOWHERE, "reason")])
    _check_certified(plan, actor, reason)


def _check_certified(plan: WritePlan, actor: Actor, reason: str) -> None:
    for period in locked_periods(plan):
        certified = f"{period}, and this bears on it."
        for old, new in plan.moved_starts.values():
            if old and new and new < old:
                certified += f" It moves a line's first day back from {old} to {new}: check the year."
        if not actor.can_manage:
            raise Refused(f"{certified} Ask a manager to make the change.")
        if not reason.strip():
            raise Refused([Problem(f"{certified} Give a reason for the change.", NOWHERE, "reason")])
    if not actor.can_manage:
        lines = comparisons(plan) if reaches_certified(plan) else ()
        if periods := totalled_periods(plan, (day for line in lines for day in line.changes)):
            raise Refused(
                f"{periods[0]}, and this changes the twelve-month totals in its report."
                " Ask a manager to make the change."
            )


def _check_staff_rights(plan: WritePlan) -> None:
    kinds: set[type[Record]] = {*map(type, plan.new()), *(STORED_KINDS[old.kind] for old in plan.old())}
    if reserved := sorted(kind.TITLE.lower() for kind in kinds if kind.MANAGERS_ONLY):
        raise Refused(f"Only a manager can change {' or '.join(reserved)}. Ask one to do it.")
    if any(map(_is_method24, plan.old())):
        raise Refused("Only a manager can correct or void a Method 24 result. Ask one to do it.")
    if kinds & {Material, Ingredient} and is_approval_required(plan.store.standing) and changes_figures(plan):
        raise Refused(
            "At this plant a manager approves materials' figures and ingredients, so only a manager can"
            " import or void them. Ask one to do it, or enter them from the material's page."
        )
    if Material in kinds and cleaning_thinners(plan.standing) - cleaning_thinners(plan.store.standing):
        raise Refused("Only a manager can mark a thinner as also used for cleanup. Ask one to do it.")


def _is_method24(stored: StoredRecord) -> bool:
    return (
        stored.kind == Material.KIND and isinstance(record := typed(stored), Material) and record.is_method24
    )


def entry_with_token(plant: Plant, token: str) -> Entry | None:
    # `token__gt` is the unique index's condition, without which SQLite would not use it.
    return Entry.objects.filter(plant=plant, token__gt="", token=token).first()


def _repeat(plant: Plant, particulars: EntryDetails) -> Receipt | None:
    entry = entry_with_token(plant, particulars.token) if particulars.token else None
    if entry and entry.request_digest != particulars.request_digest:
        raise Conflict(
            "This was already sent once, with other values, and stored. Start afresh to send these."
        )
    return Receipt(entry, is_repeat=True) if entry else None


def _append(plan: WritePlan, actor: Actor, particulars: EntryDetails, staged: StagedRecords | None) -> Entry:
    is_import = particulars.action in (IMPORT, VOID_IMPORT)
    upload = chain.head(plan.store.plant).number + 1 if is_import else None
    counts = {"added": len(plan.added), "corrected": len(plan.corrected), "voided": len(plan.voided)}
    counts |= {"restored": len(plan.restored), "skipped": plan.skipped}
    return chain.append(
        plan.store.plant,
        actor,
        particulars.action,
        reason=particulars.reason.strip(),
        detail={
            **{name: count for name, count in counts.items() if count},
            **plan.detail,
            **particulars.detail,
        },
        drafts=staged or plan.drafts(upload),
        touches=plan.touches,
        files=particulars.files,
        token=particulars.token,
        request_digest=particulars.request_digest,
        at=particulars.at,
    )
