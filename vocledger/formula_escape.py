"""Keep text that a spreadsheet would run as a formula as text, on the way out and back in."""

import re

# Quotes that already stand before such text get one more, so that taking one off always undoes the guard.
_RUNS_AS_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def guard(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return "'" + text if _RUNS_AS_FORMULA.match(text) else text


def unguard(text: str) -> str:
    """Remove the apostrophe that `guard` added."""
    return text[1:] if text.startswith("'") and _RUNS_AS_FORMULA.match(text) else text
