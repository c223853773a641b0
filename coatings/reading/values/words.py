"""Understand people's words for a column's choices, for a kind of material, and for a basis of VOC."""

import re
import tomllib
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from coatings.core.names import letters

_DATA = Path(__file__).parents[2] / "data" / "words"
_NOTHING = re.compile(r"[-–—]+|n/?a|n\.a\.?|not applicable", re.IGNORECASE)
_BETWEEN_PHRASES = re.compile(r"[()/&,;:+]| [-–] |\b(?:and|or)\b")


@lru_cache(maxsize=4096)
def choice_for(text: str) -> str | None:
    """Return the choice that this text means. "Solvent" and "oxidizer" could each mean two, so give None."""
    if choice := _phrases().get(letters(text)):
        return choice
    parts = [part for part in _BETWEEN_PHRASES.split(text[:200].casefold()) if letters(part)]
    named = [part for part in parts if letters(part) not in ("solvent", "solvents")]
    meant = {_phrases().get(letters(part)) or _kind_of_phrase(part) for part in named}
    if len(named) < len(parts):  # "Solvent (cleanup)" names one kind, and "Adhesive/solvent" two.
        meant = {None if choice == "coating" else choice for choice in meant}
    return meant.pop() if len(meant) == 1 else None


def kind_of_word(word: str) -> str | None:
    """Return `coating`, `diluent` or `cleanup` for a lower-case word such as "reducers"."""
    kinds = _kinds()
    return kinds.get(word) or kinds.get(word.removesuffix("s")) or kinds.get(word.removesuffix("es"))


def around_a_kind(group: str) -> frozenset[str]:
    return frozenset(word_file("choices")["around_a_kind"][group].split())


@cache
def sheet_words(*groups: str) -> frozenset[str]:
    """Return the words of these groups in `data_sheets.toml`."""
    return frozenset(word for group in groups for word in word_file("data_sheets")[group].split())


def voc_basis(words: frozenset[str]) -> str:
    """Return "less water", "actual" or "weight" if the words state that and nothing else. Otherwise ""."""
    words -= sheet_words("neutral") | {"voc"}
    parts = sheet_words("removed", "beside_removed")
    if words == {"weight"}:
        return "weight"
    if words & sheet_words("less") and words & sheet_words("removed"):
        known = parts | sheet_words("less", "regulatory", "method") | {"packaged", "received", "material"}
        return "less water" if words <= known else ""
    if words & sheet_words("actual"):
        known = parts | sheet_words("actual") | {"coating"}
        return "actual" if words <= known and words != {"coating", "material"} else ""
    return (
        "less water"
        if words & sheet_words("regulatory") and words <= parts | sheet_words("regulatory")
        else ""
    )


def says_nothing(text: str) -> bool:
    """Whether it is a dash or "n/a", which stands for a blank."""
    return bool(_NOTHING.fullmatch(text))


def _kind_of_phrase(phrase: str) -> str | None:
    thing, _, purpose = f" {phrase}".partition(" for ")
    words = re.findall(r"[^\W_]+", thing)
    if around_a_kind("doubting").intersection(words):
        return None
    is_solvent, following = False, around_a_kind("after") | {"solvent", "solvents"}
    while words and words[-1] in following:
        is_solvent |= words.pop().startswith("solvent")
    kind = kind_of_word(words[-1]) if words else _kind_of_phrase(purpose) if purpose else None
    return None if is_solvent and kind == "coating" else kind


@cache
def word_file(name: str) -> dict[str, Any]:
    """Load one of the files in coatings/data/words."""
    return tomllib.loads((_DATA / f"{name}.toml").read_text(encoding="utf-8"))


@cache
def _phrases() -> dict[str, str]:
    return {
        letters(text): choice for choice, texts in word_file("choices")["phrases"].items() for text in texts
    }


@cache
def _kinds() -> dict[str, str]:
    return {word: kind for kind, words in word_file("choices")["kinds"].items() for word in words.split()}
