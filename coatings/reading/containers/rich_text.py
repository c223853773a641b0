"""Cells whose text changes font part of the way through.

Joined without their fonts, a struck-out 90 beside 100 would read as 90,100, and 10 with footnote 2 as 102.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from coatings.reading.cells import MarkedCell

# Raised text that is part of the writing and no footnote, with `^` before it: ft², 3rd, °F, a trade mark.
_USUAL_RAISED = re.compile(
    r"(?i)(?:(?<![a-z])(?:[cd]?m|ft|yd|in)\^[23]|\d\^(?:st|nd|rd|th)|\^(?:[o°º®™]|tm))$"
)


class Font(NamedTuple):
    """The font styles that change what text means: strikethrough, superscript and subscript."""

    is_struck: bool = False
    is_raised: bool = False
    is_lowered: bool = False


REGULAR = Font()


class TextRun(NamedTuple):
    text: str
    font: Font


def join_runs(runs: Sequence[TextRun]) -> tuple[str, bool]:
    """Return the cell, and whether all of it is struck out.

    The cell is `MarkedCell` if it is partly struck out or has a footnote mark.
    """
    whole = "".join(run.text for run in runs)
    fonts = {run.font for run in runs if run.text.strip()}
    if fonts and all(font.is_struck for font in fonts):
        return whole, True
    if len(fonts) < 2:
        return whole, False
    kept, has_mark = "", False
    for run in runs:
        if run.text.strip() and _is_footnote_mark(kept, run):
            has_mark = True
        elif not run.font.is_struck:
            kept += run.text
    is_partly_struck = any(font.is_struck for font in fonts)
    if not (has_mark or is_partly_struck):
        return whole, False
    return MarkedCell.of(kept.strip() or whole, whole, is_partly_struck), False


def _is_footnote_mark(before: str, run: TextRun) -> bool:
    if run.font.is_raised:
        return not _USUAL_RAISED.search(f"{before[-8:]}^{run.text.strip()}")
    return run.font.is_lowered and not before[-1:].isalpha()  # The 2 of H₂O is no mark.
