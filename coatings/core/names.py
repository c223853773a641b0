"""Matches names whatever their letter case and spacing, and suggests near ones."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache


@lru_cache(maxsize=65536)
def name_key(name: str) -> str:
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())


def letters(text: str) -> str:
    """Return only the letters and digits, in lower case, so that punctuation does not hinder a match."""
    return re.sub(r"[\W_]", "", name_key(text))


def loose_code(code: str) -> str:
    """Return a batch or manifest number without its case, punctuation and leading zeros."""
    return re.sub(r"(?<![0-9])0+|[\W_]", "", name_key(code))


def nearest(name: str, known: Iterable[str], most: int = 3) -> list[str]:
    """The known names that are most like this one, best first."""
    from rapidfuzz import fuzz, process  # Slow to load, and only needed for a mistake.

    found = process.extract(name, sorted(known), scorer=fuzz.WRatio, processor=name_key, limit=most)
    return [match for match, _score, _index in found]


def unknown_name(what: str, name: str, known: Iterable[str], cure: str) -> str:
    """The message for a name that is not known."""
    close = ", ".join(f'"{match}"' for match in nearest(name, known))
    return f'There is no {what} named "{name}". ' + (f"Nearest: {close}. " if close else "") + cure
