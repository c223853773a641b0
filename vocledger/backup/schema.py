"""Creates, drops and migrates the tables in one transaction, for a first use, an upgrade or a restore."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any

from django.apps.registry import Apps
from django.core.management.sql import emit_post_migrate_signal
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

Key = tuple[str, str]


@contextmanager
def changing() -> Iterator[None]:
    """Open a transaction for changing tables. Foreign keys are off, or SQLite could not rebuild one."""
    with connection.constraint_checks_disabled(), transaction.atomic():
        yield


def unknown(migrations: Collection[Key]) -> set[Key]:
    """Return the migrations that this release does not have, because a later one made them."""
    on_disk = MigrationLoader(None).disk_migrations
    replaced = {tuple(key) for migration in on_disk.values() for key in migration.replaces}
    return set(migrations) - set(on_disk) - replaced


def drop_tables() -> None:
    """Drop vocledger's tables, and leave any others in the database."""
    names = connection.introspection.django_table_names(only_existing=True, include_views=False)
    cascade = " CASCADE" if connection.vendor == "postgresql" else ""
    with connection.cursor() as cursor:
        for name in (*names, MigrationRecorder.Migration._meta.db_table):
            cursor.execute(f"DROP TABLE IF EXISTS {connection.ops.quote_name(name)}{cascade}")


def build_as_of(migrations: Collection[Key]) -> Apps:
    """Make the tables as they were with these migrations applied, and give the models of that time."""
    executor = MigrationExecutor(connection, _settle)
    graph = executor.loader.graph
    needed = {step for key in migrations if key in graph.nodes for step in graph.forwards_plan(key)}
    everything = executor.migration_plan(graph.leaf_nodes())
    plan = [(step, backwards) for step, backwards in everything if (step.app_label, step.name) in needed]
    return executor.migrate([], plan).apps


def bring_up_to_date() -> None:
    """Apply all remaining migrations, and send the signal that reinstalls the ledger's triggers."""
    executor = MigrationExecutor(connection, _settle)
    state = executor.migrate(executor.loader.graph.leaf_nodes())
    state.clear_delayed_apps_cache()
    emit_post_migrate_signal(0, False, connection.alias, apps=state.apps)


def _settle(stage: str, *_details: Any) -> None:
    """Run deferred constraint checks before a migration. PostgreSQL alters no table while they wait."""
    if stage == "apply_start" and connection.vendor == "postgresql":
        connection.check_constraints()
