"""A document as a PDF. It is typeset in a child process, because typst does not give its memory back."""

import logging
import subprocess
import sys
import threading
import unicodedata
from pathlib import Path

import msgspec

from coatings.core.problems import Refused
from reports.output.document import Document, Table

# Typesetting holds every page in memory, at about 100 kB a row.
MOST_ROWS = 5000
_AT_ONCE = threading.BoundedSemaphore(2)
_LONGEST_SECONDS = 600
# typst's own fonts have these, so most reports need no check of their characters.
_ALWAYS_PRINTABLE = frozenset(map(chr, range(0x180))) | frozenset("–—‘’“”…•−≤≥Σ")
_log = logging.getLogger(__name__)


def as_pdf(document: Document) -> bytes:
    """Typeset the document as a PDF. Raises Refused if it is too long, or the typesetter fails."""
    check_length(sum(len(block.rows) for block in document.blocks if isinstance(block, Table)))
    return _run_typesetter("pdf", msgspec.json.encode(document))


def unprintable(document: Document, *more_text: str) -> str:
    """The characters that a PDF would show as boxes, because no font on this machine has them."""
    unusual = set(msgspec.json.encode(document).decode()).union(*more_text) - _ALWAYS_PRINTABLE
    visible = "".join(sorted(one for one in unusual if not _is_invisible(one)))
    return _run_typesetter("unprintable", visible.encode()).decode() if visible else ""


def _is_invisible(character: str) -> bool:
    return character.isspace() or unicodedata.category(character) in ("Cf", "Cs")


def _run_typesetter(task: str, given: bytes) -> bytes:
    command = [sys.executable, "-P", str(Path(__file__).with_name("typesetter.py")), task]
    try:
        with _AT_ONCE:
            # In a session of its own, so that Ctrl+C lets a server finish the PDFs that it has begun.
            return subprocess.run(
                command,
                input=given,
                capture_output=True,
                check=True,
                timeout=_LONGEST_SECONDS,
                start_new_session=True,
            ).stdout
    except subprocess.SubprocessError as error:
        said = (getattr(error, "stderr", None) or b"").decode(errors="replace").strip()
        _log.error("%s %s", error, said.rpartition("\n")[2])
        raise Refused(
            "The PDF could not be made. The server may be short of memory, and its log has the cause."
            " Try again, choose fewer days, or take the report as CSV or a workbook."
        ) from error


def check_length(rows: int) -> None:
    if rows > MOST_ROWS:
        raise Refused(
            f"This report has more than {MOST_ROWS:,} rows, which is too long for a PDF."
            " Choose fewer days or one line, or take it as CSV or a workbook."
        )
