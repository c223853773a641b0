"""Reading a backup into an empty store.

The tables are made as they were when the backup was written, filled, and then upgraded like any store's.
So a backup of any age needs no code of its own. One transaction holds it all, and the check of the ledger.
"""

from itertools import islice

from django.apps.registry import Apps
from django.core.exceptions import ValidationError
from django.core.management.color import no_style
from django.db import DataError, IntegrityError, connection

from coatings.core.problems import MOST_PROBLEMS, Problem, Refused
from vocledger.accounts.models import Plant, User
from vocledger.administration import verify as accounts
from vocledger.backup import schema, tables
from vocledger.backup.archive import ArchivedTable, Backup
from vocledger.ledger import bulk
from vocledger.ledger import verify as ledger
from vocledger.ledger.models import StoredRecord


def restore(backup: Backup, *, despite_findings: bool = False) -> list[str]:
    """Returns what is wrong with its ledger: nothing, unless that was allowed. Raises Refused."""
    if schema.unknown(backup.manifest.migrations):
        raise backup.too_new()
    backup.check_sums()
    with schema.changing():
        _clear()
        _fill(backup, schema.build_as_of(backup.manifest.migrations))
        schema.bring_up_to_date()
        findings = _findings(backup)
        if findings and not despite_findings:
            raise _unsound(backup, findings)
    return findings


def _clear() -> None:
    existing = connection.introspection.table_names()
    for model in (User, StoredRecord):
        if model._meta.db_table in existing and _has_rows(model):
            raise Refused(
                "This store already has records or accounts, and a restore would replace them. Set"
                " VOCLEDGER_DATA to a new folder, or DATABASE_URL to an empty database, and restore there."
            )
    schema.drop_tables()


def _has_rows(model: tables.Model) -> bool:
    """Return whether a table has rows, and lock it so that none arrives before it is dropped."""
    if connection.vendor == "postgresql":
        connection.cursor().execute(f"LOCK TABLE {model._meta.db_table} IN SHARE MODE")
    return model._base_manager.exists()


def _fill(backup: Backup, registry: Apps) -> None:
    models = tables.carried(registry)
    if odd := set(models) ^ {table.name for table in backup.manifest.tables}:
        raise backup.damaged(f"the table {min(odd)} is missing, or does not belong in it")
    try:
        for table in backup.manifest.tables:
            _fill_table(backup, table, models[table.name])
        connection.check_constraints()
    except (DataError, IntegrityError, TypeError, ValidationError, ValueError) as error:
        raise backup.damaged(f"its rows do not fit their tables ({error})") from error
    for statement in connection.ops.sequence_reset_sql(no_style(), list(models.values())):
        connection.cursor().execute(statement)


def _fill_table(backup: Backup, table: ArchivedTable, model: tables.Model) -> None:
    fields = tables.fields_of(model)
    if sorted(fields) != sorted(table.columns):
        raise backup.damaged(f"the table {table.name} has the wrong columns")
    # A migration may have put first rows in. The backup has them, as they became.
    connection.cursor().execute(f"DELETE FROM {connection.ops.quote_name(table.name)}")
    rows = tables.for_database([fields[column] for column in table.columns], backup.rows(table))
    bulk.insert(model, table.columns, rows)
    if model._base_manager.count() != table.rows:
        raise backup.damaged(f"the table {table.name} does not have its {table.rows:,} rows")


def _findings(backup: Backup) -> list[str]:
    plants = Plant.objects.in_bulk()
    found = [
        f"{listed.name}: its head, {listed.head}, is not in its chain."
        for listed in backup.manifest.plants
        if listed.id not in plants or not ledger.has_head(plants[listed.id], listed.head)
    ]
    for plant in plants.values():
        own = list(islice(ledger.findings(plant), MOST_PROBLEMS)) or accounts.findings(plant)
        found += (f"{plant.name}: {finding}" for finding in own)
    return found


def _unsound(backup: Backup, findings: list[str]) -> Refused:
    outcome = (
        f"The ledger in {backup.path} is not as vocledger left it, so nothing was restored."
        " Use an earlier backup. If this is the only one, add --despite-findings."
    )
    return Refused(map(Problem, (outcome, *findings)))
