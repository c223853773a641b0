"""`vocledger restore`: rebuild a store from a backup."""

import argparse
import sys
from pathlib import Path

from vocledger.backup import archive
from vocledger.cli import DONE, FINDING
from vocledger.cli.backup import print_heads
from vocledger.cli.common import start_django


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a file that `vocledger backup` wrote")
    parser.add_argument(
        "--despite-findings", action="store_true", help="restore it even if its ledger has been altered"
    )


def run(arguments: argparse.Namespace) -> int:
    with archive.opened(arguments.file) as backup:
        start_django()
        from vocledger.backup import restore, save
        from vocledger.cli import setup

        with setup.alone():
            findings = restore.restore(backup, despite_findings=arguments.despite_findings)
    for finding in findings:
        print(f"warning: {finding}", file=sys.stderr)
    outcome = "Its ledger is NOT as vocledger left it." if findings else "Its ledger is whole."
    print(f"Restored the backup of {backup.manifest.made_at:%Y-%m-%d %H:%M} UTC. {outcome}")
    print_heads(save.heads())
    return FINDING if findings else DONE
