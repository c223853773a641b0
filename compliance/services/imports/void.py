"""Voiding an import as a whole: the records become what the other imports, and people, have left."""

from functools import partial

from coatings.core.problems import Problem, Refused
from coatings.reading.reader import read_files
from compliance.repository import Store
from compliance.services.commit import VOID_IMPORT, EntryDetails, Receipt, commit, store_now
from compliance.services.imports.imported_files import FileKey, ImportLog, is_kept
from compliance.services.imports.number_sets import contains, members, union
from compliance.services.imports.old_imports import Reader, examined_log
from compliance.services.imports.stored_rows import StoredRow, StoredRows, last_records
from compliance.services.logged_containers import follow_import
from compliance.services.plan import WritePlan
from vocledger.accounts.models import Plant
from vocledger.ledger.chain import Actor


def void_import(
    plant: Plant,
    actor: Actor,
    number: int,
    reason: str,
    confirmed: str | None = None,
    reader: Reader = read_files,
) -> Receipt:
    """Void the import that is this ledger entry. Raises Refused, and for a page Unconfirmed."""
    particulars = EntryDetails(VOID_IMPORT, reason, {"upload": number}, confirmed=confirmed)
    return commit(plant, actor, partial(_plan, number, reader), particulars)


def plan_void(plant: Plant, number: int, reader: Reader = read_files) -> WritePlan:
    """Work out the void, and store nothing. Raises Refused."""
    return _plan(number, reader, store_now(plant))


def _plan(number: int, reader: Reader, store: Store) -> WritePlan:
    log = examined_log(store, reader)
    files = [file for file in log.standing() if file.key[0] == number]
    if not files:
        raise Refused(f"Ledger entry {number} is not an import that stands. Reload the page.")
    others = [file for file in log.standing() if file not in files]
    stored, workbooks = StoredRows(store, log), _workbooks(log)

    def should_stand(row: StoredRow) -> bool:
        return is_kept(row.id, row.upload is None, others, workbooks)

    def has_live_successor(row: StoredRow) -> bool:
        while row.became:
            row = stored.get([row.became])[0]
            if row.state == "live" and row not in going:
                return True
        return False

    held = stored.get(members(union(*(file.held for file in files))))
    live = [row for row in held if row.state == "live" and row.upload]
    going = {row for row in live if not should_stand(row)}
    taken_away = union(*(ranges for file in files for ranges in (file.rows.dropped, file.rows.replaced)))
    earlier = [old for row in going for old in stored.corrected_by(row)]
    coming = [
        row
        for row in stored.get(sorted([*members(taken_away), *earlier]))
        if row.state == "removed" and should_stand(row) and not has_live_successor(row)
    ]
    # Of a row and its later correction, only the later one comes back.
    outdated = {old for row in coming for old in stored.corrected_by(row)}
    coming = [row for row in coming if row.id not in outdated]
    plan = WritePlan(store, is_wanted=True)
    plan.voided = last_records(store.plant, [row for row in live if row in going])
    plan.restored = last_records(store.plant, coming)
    plan.detail = {"restored_records": [row.last_number for row in coming]}
    if log.examined:
        plan.detail["earlier_rows"] = log.examined
    if staying := [row for row in live if row not in going]:
        holder = next(file for file in reversed(others) if contains(file.held, staying[0].id))
        message = (
            f"{len(staying):,} of its rows stay, because another import has them too, such as import"
            f" {holder.key[0]} ({holder.name})."
        )
        plan.warnings.append(Problem(message))
    problems: list[Problem] = []
    follow_import(plan, problems)
    plan.validate(problems)
    return plan


def _workbooks(log: ImportLog) -> dict[FileKey, FileKey]:
    """For each imported file, its workbook's first version."""
    found: dict[FileKey, FileKey] = {}
    for file in log.files:
        firsts = {found[key] for key in file.rows.follows}
        first = found[file.key] = min(firsts, default=file.key)
        if len(firsts) > 1:
            found = {key: first if old in firsts else old for key, old in found.items()}
    return found
