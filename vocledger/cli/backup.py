"""`vocledger backup`: write the whole store to one file."""

import argparse
from collections.abc import Iterable
from pathlib import Path

from vocledger.backup.archive import PlantHead
from vocledger.cli import DONE
from vocledger.cli.common import open_store, require_store


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", type=Path, metavar="FILE", help="a new file, or an earlier backup of this store to replace"
    )


def run(arguments: argparse.Namespace) -> int:
    require_store()
    open_store()
    from vocledger.backup.save import save

    manifest = save(arguments.file)
    print(f"Backed up to {arguments.file}. It holds the accounts' secrets, so keep it as safe as the server.")
    print_heads(manifest.plants)
    return DONE


def print_heads(plants: Iterable[PlantHead]) -> None:
    for plant in plants:
        print(f"{plant.name}: {plant.records:,} records in {plant.entries:,} ledger entries.")
        print(f"Head hash: {plant.head}")
