"""What one header means in one kind of file."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

from coatings.core.columns import Column
from coatings.core.figures import Figure, Range
from coatings.core.record import Record, columns_of
from coatings.reading.layout.composition import read_composition
from coatings.reading.layout.marks import zone_named
from coatings.reading.values.dates import ZONE, offset
from coatings.reading.values.measures import HeaderWords, in_unit, own_unit, read_heading
from coatings.reading.values.words import word_file
from coatings.records.kinds import FILE_KINDS

EXACT, STRONG, WEAK = 3.0, 2.5, 1.5

_FORMAT_HINT = re.compile(
    r"\b[dmy]{1,4}[-/.][dmy]{1,4}[-/.][dmy]{1,4}\b|\byyyymmdd\b|\bhh?:mm(?::ss)?\b|\(local\)|\b24 ?hr?\b",
    re.I,
)
_ZONE = re.compile(rf"[ (,_]+(?=[a-z]{{3}})({ZONE})\)?$")
_NAME_AND_UNIT = re.compile(r"(\w+) +[(\[]?([^()\[\]]+)[)\]]?")


class Meaning(NamedTuple):
    """One possible meaning of a header, with how sure it is.

    `doubt` is a question that must be answered before the column can be read; `remark` is told.
    """

    target: str
    strength: float
    unit: str = ""
    zone: str = ""
    doubt: str = ""
    remark: str = ""


def is_figure(column: Column) -> bool:
    return column.type in (Figure, Range)


def zone_in_header(text: str) -> str:
    """The zone that a header like `Time (UTC)` states, or ""."""
    found = _ZONE.search(text.lower()) or re.search(rf"(?<![a-z])(?=utc|gmt)({ZONE})(?![a-z])", text.lower())
    return offset(found[1]) if found else zone_named(" ".join(re.findall(r"\((.*?)\)", text)))


def without_format(text: str) -> str:
    """Drop a header's hint at its format: `Date (mm/dd/yyyy)` gives `Date`."""
    return _FORMAT_HINT.sub("", text)


@lru_cache(maxsize=16384)
def meanings_of(kind: type[Record], text: str) -> tuple[Meaning, ...]:
    """What the header may mean, best first. Its cells decide between a name and a figure."""
    text = " ".join(unicodedata.normalize("NFKC", text[:300].replace("º", "°")).split())
    if exact := _exact(kind, text):
        return (exact,)
    if not re.search(r"\w|#", text):
        return ()
    zone = _ZONE.search(text.lower())
    heading = read_heading(without_format(text[: zone.start()] if zone else text))
    found = tuple(
        Meaning(target, strength, _unit(heading), offset(zone[1]) if zone else "")
        for target, strength in _synonyms(kind).get(heading.words, ())
        if _takes_unit(kind, target, heading) and (heading.words or heading.units or "name" in text.lower())
    )
    if not found and kind.KIND == "materials" and (figure := read_composition(heading)):
        sister = in_unit(figure.column, heading.unit) if own_unit(figure.column) else ""
        target = sister if sister in columns_of(kind) else figure.column
        return (Meaning(target, STRONG, heading.unit, "", figure.doubt, figure.remark),)
    return found


def doubt_about(kind: type[Record], text: str, absent: list[str]) -> str:
    """Why a header that was not understood cannot simply be left out, if it cannot."""
    words = read_heading(text).words
    needed = word_file("headers")["needed_words"].get(kind.KIND, {})
    like: str = next((name for word, name in needed.items() if word in words), "")
    if like not in absent:
        from rapidfuzz import fuzz, process  # Slow to load, and not needed for a file with no extra column.

        found = process.extractOne(_snake(text), absent, scorer=fuzz.ratio, score_cutoff=84)
        like = found[0] if found and len(found[0]) > 4 else ""
    return like and (
        f"This looks like {like}, but is not understood. If it is that, head it {like}; if not, remove it."
    )


def is_header_word(text: str) -> bool:
    """Return whether the text is a known column header for any kind of record."""
    return len(text) < 100 and _is_header_word(text)


@lru_cache(maxsize=16384)
def _is_header_word(text: str) -> bool:
    if text.casefold() in _all_names():
        return True
    heading = read_heading(without_format(text))
    if not heading.words:
        return False
    return heading.words in _all_synonyms() or _snake(text) in _all_names() or bool(read_composition(heading))


def _snake(text: str) -> str:
    return re.sub(r"[\s_-]+", "_", text.casefold().strip(" *:"))


def _exact(kind: type[Record], text: str) -> Meaning | None:
    """Return the meaning of a header that is exactly a column's name or label, or else None.

    `voc_lb_gal` and `Voc Lb Gal` name the column. `VOC (lb/gal)` is someone's words, and may not.
    """
    columns = columns_of(kind)
    if (name := _snake(text)) in columns:
        return Meaning(name, EXACT, own_unit(name))
    for name, column in columns.items():
        if "," in column.label and column.label.casefold() == text.casefold():
            return Meaning(name, STRONG, own_unit(name))  # As the product's own pages head it.
    found = _NAME_AND_UNIT.fullmatch(text)
    if found and (name := found[1].lower()) in columns and own_unit(name):
        heading = read_heading(found[2])
        if heading.is_unit and heading.unit in (own_unit(name), *own_unit(name).split("/")):
            return Meaning(name, EXACT, own_unit(name))
    return None


def _unit(heading: HeaderWords) -> str:
    return "specific gravity" if heading.words & {"gravity", "sg"} else heading.unit


def _takes_unit(kind: type[Record], target: str, heading: HeaderWords) -> bool:
    column = columns_of(kind)[target.partition(":")[0]]
    if not is_figure(column):
        return heading.unit in ("", own_unit(column.name))
    if heading.words in ({"total"}, {"day"}, {"start"}, {"end"}):
        return bool(heading.units)
    return bool(heading.words) or heading.unit in _units_of(kind, column)


def _units_of(kind: type[Record], column: Column) -> tuple[str, ...]:
    """The units that, as a whole header, mean this column."""
    if own_unit(column.name):
        return (own_unit(column.name),)
    return tuple(unit for other in columns_of(kind).values() for unit in other.units)


@cache
def _synonyms(kind: type[Record]) -> dict[frozenset[str], list[tuple[str, float]]]:
    found: dict[frozenset[str], dict[str, float]] = {}
    for target, text, strength in _entries(kind):
        found.setdefault(read_heading(text).words, {}).setdefault(target, strength)
    return {words: sorted(targets.items(), key=lambda pair: -pair[1]) for words, targets in found.items()}


def _entries(kind: type[Record]) -> list[tuple[str, str, float]]:
    entries, headers = [], word_file("headers")
    own, halves = headers["by_kind"].get(kind.KIND, {}), headers["date_halves"]
    for name, column in columns_of(kind).items():
        if kind.KIND == "materials" and column.type is Range and name not in own:
            continue  # `read_composition` tells these apart.
        if name in halves and column.type.__name__ == "datetime":
            entries += [(f"{name}:date", text, STRONG) for text in halves[name].split(",")]
        for listed in (headers["any_kind"].get(name, ""), own.get(name, "")):
            strong, _, weak = (part.split(",") for part in listed.partition(";"))
            entries += [(name, text, STRONG) for text in strong if text.strip()]
            entries += [(name, text, WEAK - at / 100) for at, text in enumerate(weak) if text.strip()]
        entries += [(name, name, STRONG), (name, column.label, STRONG)]
    return entries


@cache
def _all_synonyms() -> frozenset[frozenset[str]]:
    return frozenset(words for kind in FILE_KINDS.values() for words in _synonyms(kind))


@cache
def _all_names() -> frozenset[str]:
    return frozenset(name for kind in FILE_KINDS.values() for name in columns_of(kind))
