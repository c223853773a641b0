"""The word lists in coatings/data/words. They are loaded only for a file that needs them."""

import re
from functools import cache

from coatings.reading.values.words import word_file


@cache
def listed(*names: str) -> frozenset[str]:
    """Return all the words in the named word lists of columns.toml."""
    return frozenset(word for name in names for word in word_file("columns")[name].split())


def words_in(text: str) -> frozenset[str]:
    """A cell's words as written, in lower case."""
    return frozenset(re.findall(r"[^\W_]+|[✓✔]", text[:200].casefold()))


def purposes_in(words: frozenset[str]) -> list[str]:
    return [kind for kind in ("coating", "diluent", "cleanup") if words & listed(f"purpose_{kind}")]


def purpose_words() -> frozenset[str]:
    return listed("purpose_coating", "purpose_diluent", "purpose_cleanup")


def purpose_of(text: str) -> str:
    """Return "coating", "diluent" or "cleanup" if the text says only that, as "Gun wash" does."""
    words = words_in(text)
    found = purposes_in(words)
    return found[0] if len(found) == 1 and words <= purpose_words() | listed("around_a_purpose") else ""
