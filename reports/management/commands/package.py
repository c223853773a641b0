"""`vocledger manage package`: writes an inspection package to a file."""

import shutil
from argparse import ArgumentParser
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, Any

from django.core.management.base import BaseCommand, CommandError

from coatings.core.columns import read_date
from coatings.core.names import name_key
from coatings.core.problems import Refused
from reports.inspection.package import write_package
from vocledger.accounts.models import Plant

_REFUSED = 2


class Command(BaseCommand):
    help = "Write the inspection package for a period, as a ZIP file."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="the ZIP to write; it must not exist yet")
        parser.add_argument("--from", dest="first", metavar="D", help="the first day, like 2025-03-01")
        parser.add_argument("--to", dest="last", metavar="D", help="the last day")
        parser.add_argument("--plant", metavar="NAME", help="needed only where there are several")

    def handle(self, *args: Any, **options: Any) -> None:
        path = options["file"]
        if path.exists():
            raise CommandError(f"{path} exists already. Give another name.", returncode=_REFUSED)
        try:
            days = [read_date(options[end]) if options[end] else None for end in ("first", "last")]
        except ValueError as error:
            raise CommandError(str(error), returncode=_REFUSED) from None
        try:
            with TemporaryFile() as made:
                first, last = write_package(made, _plant(options["plant"]), days[0], days[1])
                made.seek(0)
                _copy_whole(made, path)
        except Refused as refusal:
            raise CommandError(str(refusal), returncode=_REFUSED) from None
        except OSError as error:
            raise CommandError(f"Cannot write {path}: {error.strerror}.", returncode=_REFUSED) from None
        self.stdout.write(f"Wrote the package for {first} to {last} to {path}.")


def _copy_whole(made: IO[bytes], path: Path) -> None:
    """Copy the package to a new file, leaving no part of it if the disk fills."""
    target = path.open("xb")
    try:
        with target:
            shutil.copyfileobj(made, target)
    except OSError:
        path.unlink()
        raise


def _plant(name: str | None) -> Plant:
    plants = list(Plant.objects.order_by("pk"))
    found = [plant for plant in plants if name is None or name_key(plant.name) == name_key(name)]
    if len(found) != 1:
        raise Refused(f"Name one of the plants with --plant: {', '.join(plant.name for plant in plants)}.")
    return found[0]
