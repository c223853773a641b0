from typing import Any

from django.apps import AppConfig
from django.db import connections
from django.db.models.signals import post_migrate


class LedgerConfig(AppConfig):
    name = "vocledger.ledger"

    def ready(self) -> None:
        post_migrate.connect(_install_triggers, sender=self)


def _install_triggers(using: str, **_details: Any) -> None:
    """Install the ledger's triggers after a migration. SQLite drops them when it rebuilds a table."""
    from vocledger.ledger import triggers

    triggers.install(connections[using])
