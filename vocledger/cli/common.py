"""What the commands share: their options, and opening the store."""

import argparse
import gc
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from typing import TYPE_CHECKING

from coatings.core.columns import read_date
from coatings.core.names import name_key, unknown_name
from coatings.core.problems import MOST_PROBLEMS, Problem, Refused

if TYPE_CHECKING:
    from vocledger.accounts.models import Plant

FIRST_PLANT = "My plant"


def add_plant_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--plant", metavar="NAME", help="needed only where there are several")


def add_range_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--from", dest="first", type=date_option, metavar="D", help="the first day, like 2025-03-01"
    )
    parser.add_argument("--to", dest="last", type=date_option, metavar="D", help="the last day")


def check_range(arguments: argparse.Namespace) -> None:
    if arguments.first and arguments.last and arguments.first > arguments.last:
        raise Refused(f"--from {arguments.first} is after --to {arguments.last}. Swap them.")


def warn(warnings: Sequence[Problem]) -> None:
    for warning in warnings[:MOST_PROBLEMS]:
        print(f"warning: {warning}", file=sys.stderr)
    if len(warnings) > MOST_PROBLEMS:
        print(f"warning: there are {len(warnings) - MOST_PROBLEMS:,} more.", file=sys.stderr)


def warn_of_plant(plant: "Plant") -> None:
    """Print what every page shows: a clock that is in doubt, and lines that cannot be computed."""
    from compliance.results.failures import failure_warnings
    from vocledger.ledger import clock

    warn([Problem(str(text)) for text in (clock.doubt(plant), *failure_warnings(plant)) if text])


@contextmanager
def few_cycle_searches() -> Iterator[None]:
    """Run the garbage collector less often inside the block.

    Records form no cycles, and Python's usual searches for some would take a fifth of the time.
    """
    usual = gc.get_threshold()
    gc.set_threshold(200_000)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def start_django() -> None:
    import django

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "vocledger.settings")
    django.setup()


def open_store(*, with_plant: bool = True) -> None:
    """Start Django, and set the store up or upgrade it. The first use makes one plant."""
    start_django()
    from vocledger.cli.setup import set_up

    set_up(FIRST_PLANT if with_plant else None)


def require_store() -> None:
    """Refuse where there is no store, without making one. A mistyped setting must not pass for a store."""
    from vocledger import environment

    path = environment.sqlite_path()
    if path is None or path.is_file():
        start_django()
        from django.db import connection

        from vocledger.accounts.models import Plant

        if Plant._meta.db_table in connection.introspection.table_names():
            return
    setting = "DATABASE_URL" if environment.text("DATABASE_URL") else "VOCLEDGER_DATA"
    raise Refused(
        f"There is no vocledger store in {path or 'this database'}, so nothing was done."
        f" Check {setting}, and that you run this as the same user as the site."
    )


def choose_plant(name: str | None) -> "Plant":
    """Open the store, and find the plant that is meant."""
    open_store()
    from vocledger.accounts.models import Plant

    plants = list(Plant.objects.order_by("pk"))
    if name is None:
        found = [plant for plant in plants if not plant.closed] or plants
    else:
        alike = [plant for plant in plants if name_key(plant.name) == name_key(name)]
        found = [plant for plant in alike if plant.name == name] or alike
    if len(found) == 1:
        return found[0]
    names = [plant.name for plant in plants]
    if name is None or found:
        raise Refused(f"There are several plants: {', '.join(names)}. Name one with --plant.")
    raise Refused(unknown_name("plant", name, names, "Correct --plant."))


def date_option(text: str) -> date:
    try:
        return read_date(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
