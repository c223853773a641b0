"""Setting a store up on its first use, and upgrading it after a new release."""

import sqlite3
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone

from coatings.problems import Refused
from vocledger.accounts.models import Plant
from vocledger.administration.plants import create_plant

_ADVISORY_LOCK = 2127
_LONGEST_WAIT_SECONDS = 3600


def set_up(first_plant: str | None) -> None:
    if not _is_behind() and (first_plant is None or Plant.objects.exists()):
        return
    with _alone():
        if _is_behind():
            _keep_copy()
            call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
        if first_plant is not None and not Plant.objects.exists():
            create_plant(first_plant)


def _is_behind() -> bool:
    executor = MigrationExecutor(connection)
    loader = executor.loader
    if any(
        app in loader.migrated_apps
        for app, _name in set(loader.applied_migrations) - set(loader.disk_migrations)
    ):
        raise Refused(
            "This store was written by a later release of vocledger. Install that release, or a later one."
        )
    return bool(executor.migration_plan(loader.graph.leaf_nodes()))


@contextmanager
def _alone() -> Iterator[None]:
    """So that two processes that start together do not both migrate."""
    if connection.vendor == "postgresql":
        connection.cursor().execute("SELECT pg_advisory_lock(%s)", [_ADVISORY_LOCK])
        try:
            yield
        finally:
            connection.cursor().execute("SELECT pg_advisory_unlock(%s)", [_ADVISORY_LOCK])
    else:
        with closing(sqlite3.connect(settings.DATA_DIR / "setup.lock", _LONGEST_WAIT_SECONDS)) as lock:
            lock.execute("BEGIN EXCLUSIVE")
            yield


def _keep_copy() -> None:
    """An embedded store is copied whole before it is upgraded."""
    if connection.vendor == "sqlite" and Plant._meta.db_table in connection.introspection.table_names():
        store = Path(connection.settings_dict["NAME"])
        copy = store.with_name(f"{store.stem}-before-upgrade-{timezone.now():%Y%m%d-%H%M%S}{store.suffix}")
        with closing(sqlite3.connect(copy)) as target:
            connection.connection.backup(target)
        print(f"Upgrading the store. A copy of it as it was is in {copy}", file=sys.stderr)
