"""`vocledger import`: store the records in some files."""

import argparse
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from tqdm import tqdm

from coatings.core.problems import Refused
from coatings.reading.layout_schema import FileLayout
from coatings.reading.reader import FilesRead, InputFile
from vocledger.cli import DONE
from vocledger.cli.check import add_layout_options, given_layout, load_files, save_layout_if_asked
from vocledger.cli.common import add_plant_option, choose_plant, few_cycle_searches, warn, warn_of_plant

if TYPE_CHECKING:
    from compliance.services.imports.questions import ImportReport
    from vocledger.accounts.models import Plant

# A bar appears once its step has taken this many seconds.
_QUIET_SECONDS = 1


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    parser.add_argument("--dry-run", action="store_true", help="say what would be stored, and store nothing")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument(
        "--add", dest="mode", action="store_const", const="add", default="", help="keep stored rows too"
    )
    mode.add_argument(
        "--replace", dest="mode", action="store_const", const="replace", help="supersede stored rows"
    )
    parser.add_argument(
        "--whole",
        action="store_true",
        help="with --replace: the files are the whole workbook, so also remove its rows on other days",
    )
    parser.add_argument(
        "--history", action="store_true", help="mark the records as history moved from an earlier system"
    )
    parser.add_argument(
        "--reason", default="", metavar="TEXT", help="needed with --replace, and in a certified period"
    )
    add_layout_options(parser)
    add_plant_option(parser)


@few_cycle_searches()
def run(arguments: argparse.Namespace) -> int:
    if arguments.mode == "replace" and not arguments.reason.strip():
        raise Refused("--replace supersedes stored rows, so it needs a reason. Add --reason TEXT.")
    if arguments.whole and arguments.mode != "replace":
        raise Refused("--whole removes stored rows, so it goes with --replace and --reason TEXT.")
    files, layout = load_files(arguments.files), given_layout(arguments)
    plant = choose_plant(arguments.plant)
    from compliance.services.commit import check_rights
    from compliance.services.effects import findings_of
    from compliance.services.imports.store import Import, Mode, plan_import, store_import
    from compliance.uploads.layout_preview import tables_seen
    from compliance.uploads.saved_choices import read_for, remember_layouts
    from vocledger.ledger.chain import COMMAND_LINE

    mode: Mode = "whole" if arguments.whole else arguments.mode
    reader = partial(read_for, plant)
    asked = Import(files, _read(plant, files, layout), mode, arguments.reason, arguments.history, reader)
    save_layout_if_asked(arguments, asked.read)
    if arguments.dry_run:
        plan = plan_import(plant, asked)
        check_rights(plan, COMMAND_LINE, asked.reason)
        warn(findings_of(plan))
        counts = _counts(len(plan.added) + len(plan.corrected), plan.skipped, len(plan.old()))
        print(f"Nothing was stored. To store: {counts}")
        _list_differences(plan.report)
        return DONE
    receipt, report = store_import(plant, COMMAND_LINE, asked)
    if layout and receipt.entry is not None:
        remember_layouts(plant, tables_seen(asked.read.tables), layout)
    del asked, files  # The rows are stored, and the results need their memory.
    warn(receipt.warnings)
    if receipt.entry is not None:
        added = receipt.added + receipt.entry.detail.get("corrected", 0)
        counts = _counts(added, receipt.skipped, receipt.superseded)
        print(f"Stored as ledger entry {receipt.entry.number}: {counts}", flush=True)
    elif report.is_undecided:
        print("Nothing was stored, though the files differ from the records. Use --replace to follow them.")
    else:
        print(f"Nothing is new: {receipt.skipped:,} rows were imported before.")
    _list_differences(report)
    _compute(plant)
    warn_of_plant(plant)
    return DONE


def _read(plant: "Plant", files: Sequence[InputFile], layout: FileLayout | None) -> FilesRead:
    from compliance.uploads.saved_choices import read_for

    with tqdm(
        desc="Reading", delay=_QUIET_SECONDS, file=sys.stderr, bar_format="{l_bar}{bar}| {elapsed}"
    ) as bar:

        def progress(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        return read_for(plant, files, progress, layout)


def _compute(plant: "Plant") -> None:
    from compliance.results import jobs

    for line in tqdm(
        jobs.stale_lines(plant), "Computing", unit="line", delay=_QUIET_SECONDS, file=sys.stderr
    ):
        jobs.catch_up_line(plant, line)


def _list_differences(report: "ImportReport") -> None:
    """List the rows of a correction on standard error. An import that only adds rows has no list."""
    if report.is_undecided or all(one.what in ("added", "kept") for one in report.differences):
        return
    for number in report.follows:
        print(f"This is another version of import {number}.", file=sys.stderr)
    for difference in report.differences:
        print(difference, file=sys.stderr)


def _counts(added: int, skipped: int, superseded: int) -> str:
    return f"{added:,} records added, {superseded:,} superseded, {skipped:,} rows already there."
