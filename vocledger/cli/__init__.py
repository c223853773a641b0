"""The `vocledger` command. Each subcommand is a module here, with `configure(parser)` and `run(arguments)`.

Only the module that is asked for is loaded, so that `check` and `estimate` start without Django.
"""

import argparse
import errno
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from coatings.core.problems import Refused

DONE, FINDING, REFUSED = 0, 1, 2
_INTERRUPTED = 130

_COMMANDS = {
    "serve": ("serve", "Run the site."),
    "check": ("check", "Print the daily report for some files. Stores nothing."),
    "import": ("import_files", "Store the records of some files, all or none."),
    "report": ("report", "Write a report from the stored records."),
    "verify": ("verify", "Check the ledger, and that records and results agree with it."),
    "confirm-date": ("confirm_date", "Confirm today's date, when the clock is in doubt."),
    "user": ("user", "Make an account."),
    "estimate": ("estimate", "Run an estimate."),
    "read-sheet": ("read_sheet", "Print what some data sheets state. Stores nothing."),
    "backup": ("backup", "Write everything to one file."),
    "restore": ("restore", "Read a backup into an empty store."),
    "manage": ("manage", "Run one of Django's own commands."),
}


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        status = _run(words)
        sys.stdout.flush()  # So that a full disk is found here, and not as Python exits.
        return status
    except Refused as refusal:
        print(refusal, file=sys.stderr)
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough.
        _drop_unwritable_output()
        return DONE
    except KeyboardInterrupt:
        return _INTERRUPTED
    except _surroundings_errors() as error:
        print(f"vocledger could not finish, and stored nothing half done: {error}", file=sys.stderr)
        if cure := _cure(error):
            print(cure, file=sys.stderr)
        _drop_unwritable_output()
    return REFUSED


def _cure(error: BaseException | None) -> str:
    """Say what to do about a failure of the disk or the database, whose own message does not."""
    if error is None:
        return ""
    from vocledger.errors import is_disk_full

    sqlite_name = getattr(error, "sqlite_errorname", "")
    is_too_large = getattr(error, "errno", None) == errno.EFBIG
    if is_disk_full(error) or is_too_large or sqlite_name.startswith("SQLITE_IOERR"):
        return (
            "A disk is full, or cannot be written. Make room for the store, the temporary folder"
            " and the output, and run the command again."
        )
    if sqlite_name.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB")):
        return "The store's file is damaged. Keep it, and restore a backup into a new VOCLEDGER_DATA folder."
    if sqlite_name.startswith(("SQLITE_READONLY", "SQLITE_CANTOPEN")):
        return "Check VOCLEDGER_DATA, and that you run this as the same user as the site."
    return _cure(error.__cause__)


def _drop_unwritable_output() -> None:
    """Discard output that cannot be written, which would otherwise change the exit status at exit."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _run(words: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="vocledger", description="Daily VOC records for adhesive coating lines."
    )
    parser.add_argument("--version", action="store_true", help="print the version")
    parser.add_argument("--plant", dest="leading_plant", metavar="NAME", help=argparse.SUPPRESS)
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    parsers = {
        name: commands.add_parser(name, help=text, description=text) for name, (_, text) in _COMMANDS.items()
    }
    asked = next((word for word in words[2 * (words[:1] == ["--plant"]) :] if word in _COMMANDS), None)
    if asked is None:
        if not parser.parse_args(words).version:
            parser.error("name a command: " + ", ".join(_COMMANDS))
        print(import_module("importlib.metadata").version("vocledger"))
        return DONE
    module = import_module(f"{__name__}.{_COMMANDS[asked][0]}")
    if asked == "manage":
        return int(module.run(words[words.index(asked) + 1 :]))
    module.configure(parsers[asked])
    arguments = parser.parse_args(words)
    arguments.plant = getattr(arguments, "plant", None) or arguments.leading_plant
    return int(module.run(arguments))


def _surroundings_errors() -> tuple[type[Exception], ...]:
    """Return the errors that get a message and no traceback: a full disk, a database that is down."""
    if "django" not in sys.modules:
        return (OSError,)
    from django.core.exceptions import ImproperlyConfigured
    from django.db import Error

    return OSError, Error, ImproperlyConfigured
