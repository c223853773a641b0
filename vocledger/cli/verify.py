"""`vocledger verify`: check the ledger, and that the records and results agree with it."""

import argparse
import re

from vocledger.cli import DONE, FINDING
from vocledger.cli.common import add_plant_option, choose_plant, require_store, warn_of_plant


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--head", type=_hash, metavar="HASH", help="an earlier head that must still be in the chain"
    )
    add_plant_option(parser)


def run(arguments: argparse.Namespace) -> int:
    require_store()
    plant = choose_plant(arguments.plant)
    from compliance.results.verify import verify

    outcome = verify(plant, arguments.head)
    warn_of_plant(plant)
    for finding in outcome.findings:
        print(finding)
    if outcome.findings:
        print(f"FAILED: {plant.name} is not as vocledger left it. Compare it with a backup.")
    else:
        print(f"{plant.name}: the ledger's {outcome.head.number:,} entries are whole.")
        print(f"Its {outcome.head.records:,} records and the stored results agree with it.")
    if outcome.is_waiting:
        print("Some days are waiting to be recomputed, and their results were not compared.")
    print(f"Head hash: {outcome.head.hash}")
    return FINDING if outcome.findings else DONE


def _hash(text: str) -> str:
    digits = "".join(text.lower().split())
    if not re.fullmatch(r"[0-9a-f]{64}", digits):
        raise argparse.ArgumentTypeError("a head hash is 64 digits and letters a to f. Copy all of it.")
    return digits
