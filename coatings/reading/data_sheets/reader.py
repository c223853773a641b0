"""Reads a data sheet, or draws one of its pages, in a child process with a cap on time and memory.

A PDF comes from outside the plant, so one that is huge or malformed must not take the server with it.
"""

import subprocess
import sys

import msgspec

from coatings.reading.data_sheets.findings import DataSheet

MOST_MEGABYTES = 20
MOST_PAGES = 60
MOST_SCANNED_PAGES = 12
MOST_SECONDS = 120
MOST_MEMORY_MB = 1024


def read_sheet(name: str, content: bytes) -> DataSheet:
    """Return what the sheet states. A file that cannot be read gives no figures, and a note that says why."""
    if len(content) > MOST_MEGABYTES << 20:
        note = (
            f"This file is over {MOST_MEGABYTES} MB. Save or scan it at a smaller size, or type its figures."
        )
        return DataSheet(name, notes=[note])
    if answer := _ask_child(content):
        return msgspec.structs.replace(msgspec.json.decode(answer, type=DataSheet), file=name)
    note = (
        f"This PDF could not be read within {MOST_SECONDS} seconds and {MOST_MEMORY_MB} MB of memory, or is"
        " damaged. Print it to a new PDF, or type its figures."
    )
    return DataSheet(name, notes=[note])


def page_picture(content: bytes, page: int) -> bytes | None:
    """Return the page, counted from 1, as a PNG, or None if it cannot be drawn."""
    return _ask_child(content, str(page))


def _ask_child(content: bytes, *arguments: str) -> bytes | None:
    # -P keeps the current folder, which may hold anybody's files, off the import path.
    command = [sys.executable, "-P", "-m", f"{__package__}.child", *arguments]
    try:
        ended = subprocess.run(command, input=content, capture_output=True, timeout=MOST_SECONDS)
    except subprocess.TimeoutExpired:
        return None
    return ended.stdout if ended.returncode == 0 else None
