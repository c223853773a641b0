"""`vocledger manage`: Django's own commands."""

from vocledger.cli import DONE
from vocledger.cli.common import open_store, start_django

# These must see the store as it is, or need none.
_WITHOUT_SETUP = (
    "check",
    "help",
    "--help",
    "-h",
    "makemigrations",
    "migrate",
    "showmigrations",
    "sqlmigrate",
)


def run(words: list[str]) -> int:
    from django.core.management import execute_from_command_line

    if not words or words[0] in _WITHOUT_SETUP:
        start_django()
    else:
        open_store()
    execute_from_command_line(["vocledger manage", *words])
    return DONE
