"""Decides whether a hyphen at the end of a line is part of a word, or only the printer's."""

import re

_BROKEN = re.compile(r"(?<![\w-])([A-Za-z][a-z]+)-$")
_WORD = re.compile(r"[a-z]+(?:-[a-z]+)*")
# A word that begins or ends with one of these is written with a hyphen.
_FIRST_PARTS = re.compile(
    "non|self|half|low|high|long|short|water|solvent|site|one|two|three|four|five|six|seven|eight|nine|ten"
    "|twelve|fifteen|twenty|thirty|forty|fifty|sixty|ninety"
)
_LAST_PARTS = re.compile("minute|hour|day|week|month|year|based|wide|specific|fired|free|site|.*-.*")


def joined_at_hyphen(before: str, after: str) -> str:
    """Join text that ends in a hyphen to the next line. A compound or a figure keeps its hyphen."""
    first, last = _BROKEN.search(before), _WORD.match(after)
    if last and last[0] in ("and", "or"):
        return f"{before} {after}"  # Like "pre- and post-control".
    if first and last and not (_FIRST_PARTS.fullmatch(first[1].lower()) or _LAST_PARTS.fullmatch(last[0])):
        return before[:-1] + after
    return before + after
