"""Setting a store up on its first use, and upgrading it after a new release."""

import sqlite3
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from django.conf import settings
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone

from coatings.core.problems import Refused
from vocledger.accounts.models import Plant
from vocledger.administration.plants import create_plant
from vocledger.backup import schema
from vocledger.backup.files import whole_or_absent

_ADVISORY_LOCK = 2127
_LONGEST_WAIT_SECONDS = 3600


def set_up(first_plant: str | None) -> None:
    if not _is_behind() and (first_plant is None or Plant.objects.exists()):
        return
    with alone():
        is_new = Plant._meta.db_table not in connection.introspection.table_names()
        if _is_behind():
            _keep_copy()
            with schema.changing():
                schema.bring_up_to_date()
        if first_plant is not None and not Plant.objects.exists():
            create_plant(first_plant)
    if is_new and not settings.DEMO:
        print(
            f"Made a new, empty store in {connection.settings_dict['NAME']}. If you meant one that exists,"
            " check VOCLEDGER_DATA and DATABASE_URL, and that you run this as the same user as the site.",
            file=sys.stderr,
        )


@contextmanager
def alone() -> Iterator[None]:
    """Hold a lock, so that two processes that start together do not both change the tables."""
    if connection.vendor == "postgresql":
        connection.cursor().execute("SELECT pg_advisory_lock(%s)", [_ADVISORY_LOCK])
        try:
            yield
        finally:
            connection.cursor().execute("SELECT pg_advisory_unlock(%s)", [_ADVISORY_LOCK])
    else:
        path = settings.DATA_DIR / "setup.lock"
        with closing(sqlite3.connect(path, _LONGEST_WAIT_SECONDS)) as lock:
            try:
                lock.execute("BEGIN EXCLUSIVE")
            except sqlite3.Error as error:
                raise Refused(f"{path} cannot be used ({error}). Check that its disk has room.") from error
            yield


def _is_behind() -> bool:
    executor = MigrationExecutor(connection)
    loader = executor.loader
    applied = set(loader.applied_migrations) - set(loader.disk_migrations)
    if applied and any(app in loader.migrated_apps for app, _name in schema.unknown(applied)):
        raise Refused(
            "This store was written by a later release of vocledger. Install that release, or a later one."
        )
    return bool(executor.migration_plan(loader.graph.leaf_nodes()))


def _keep_copy() -> None:
    """Copy a SQLite store before upgrading it. If there is no room for the copy, refuse to upgrade."""
    if connection.vendor != "sqlite" or Plant._meta.db_table not in connection.introspection.table_names():
        return
    store = Path(connection.settings_dict["NAME"])
    copy = store.with_name(f"{store.stem}-before-upgrade-{timezone.now():%Y%m%d-%H%M%S}{store.suffix}")
    try:
        with whole_or_absent(copy) as draft, closing(sqlite3.connect(draft)) as target:
            connection.connection.backup(target)
    except (OSError, sqlite3.Error) as error:
        raise Refused(
            f"The store needs an upgrade, and could not be copied first ({error}). It is unchanged."
            f" Make room in {store.parent} for a copy of {store.name}, and try again."
        ) from error
    print(f"Upgrading the store. A copy of it as it was is in {copy}", file=sys.stderr)
