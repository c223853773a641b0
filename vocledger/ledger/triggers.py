"""Database triggers that refuse to change or remove the ledger, its records and their files."""

from django.db.backends.base.base import BaseDatabaseWrapper

from vocledger.ledger.models import Attachment, Entry, StoredRecord

_MESSAGE = "vocledger: the ledger is only ever added to"
_FUNCTION = f"""CREATE OR REPLACE FUNCTION vocledger_refuse() RETURNS trigger LANGUAGE plpgsql
    AS $$ BEGIN RAISE EXCEPTION '{_MESSAGE}' USING ERRCODE = 'restrict_violation'; END $$"""


def install(connection: BaseDatabaseWrapper) -> None:
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(_FUNCTION)
        for table, event, name in _triggers(connection):
            if connection.vendor == "postgresql":
                action = "FOR EACH STATEMENT EXECUTE FUNCTION vocledger_refuse()"
                cursor.execute(f"CREATE OR REPLACE TRIGGER {name} BEFORE {event} ON {table} {action}")
            else:
                action = f"BEGIN SELECT RAISE(ABORT, '{_MESSAGE}'); END"
                cursor.execute(f"CREATE TRIGGER IF NOT EXISTS {name} BEFORE {event} ON {table} {action}")


def remove(connection: BaseDatabaseWrapper) -> None:
    """Drop the triggers. This is for tests, which must empty these tables."""
    with connection.cursor() as cursor:
        for table, _event, name in _triggers(connection):
            where = f" ON {table}" if connection.vendor == "postgresql" else ""
            cursor.execute(f"DROP TRIGGER IF EXISTS {name}{where}")


def _triggers(connection: BaseDatabaseWrapper) -> list[tuple[str, str, str]]:
    events = ["UPDATE", "DELETE", *(["TRUNCATE"] if connection.vendor == "postgresql" else [])]
    existing = connection.introspection.table_names()
    tables = [model._meta.db_table for model in (Entry, StoredRecord, Attachment)]
    return [
        (table, event, f"{table}_no_{event.lower()}")
        for table in tables
        if table in existing
        for event in events
    ]
