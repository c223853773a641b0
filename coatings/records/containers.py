"""A material's containers, whose names then serve as its units."""

import re
from collections.abc import Hashable, Iterable, Iterator
from contextlib import suppress
from datetime import date
from functools import lru_cache
from typing import Annotated

from coatings.core.columns import Column
from coatings.core.figures import Figure
from coatings.core.names import name_key
from coatings.core.record import Record, name_in
from coatings.core.units import QUANTITY_UNITS, is_quantity_unit, read_unit

_SHORT_NAMES = {"in": "inch", '"': "inch", "”": "inch", "″": "inch", "ft": "foot"}
_PLURALS = {"inch": "inches", "foot": "feet", "box": "boxes", "batch": "batches"} | {
    noun: f"{noun}s"
    for noun in (
        "bag", "barrel", "bottle", "bucket", "can", "canister", "carboy", "cartridge", "case", "container",
        "cup", "cylinder", "drum", "jug", "keg", "kit", "pail", "pot", "tank", "tote", "tub", "tube",
    )
}  # fmt: skip
_FIGURE_AND_UNIT = re.compile(r"([\d.,/ ]*\d) *([^\d.,/ ].*)")


class Container(Record):
    KIND = "containers"
    TITLE = "Containers"
    NOUN = "container"
    IDENTITY = ("material", "container", "effective")
    STANDING = True

    material: Annotated[str, Column("Material", names="use")]
    container: Annotated[
        str, Column("Container", "What the floor counts: a drum, a pail, or an inch of a tank.", names="own")
    ]
    holds: Annotated[Figure, Column("Holds", "How much one of them holds.", positive=True)]
    unit: Annotated[str, Column("Unit", units=QUANTITY_UNITS)]
    effective: Annotated[
        date | None, Column("In force from", "Blank is from the start. Give a date if the size changed.")
    ] = None

    subject = name_in("material")

    def identity(self) -> Hashable:
        return name_key(self.material), container_key(self.container), self.effective

    def faults(self) -> Iterator[tuple[str, str]]:
        if is_quantity_unit(self.container):
            yield "container", f'"{self.container}" is a real unit. Give the container a name, like "drum".'
        elif ";" in self.container or not any(map(str.isalpha, self.container)):
            yield "container", 'Name the container in words, with no semicolon, like "drum" or "5 gal pail".'


@lru_cache(maxsize=1024)
def container_key(name: str) -> str:
    """Return a key that is the same for a name and its plural, whatever their case, spaces and hyphens."""
    words = re.sub(r"\(e?s\)|\.(?!\d)", "", name.casefold()).replace("feet", "foot").replace("halves", "half")
    words = _SHORT_NAMES.get(words.strip(), words)
    return name_key(re.sub(r"(?<=[a-z]{2})(?:ies|ys?|[es]+)\b|-", "", words))


def plural_unit(unit: str) -> str:
    """Return a container's name in the plural, as `5 gal pails` or `inches of tank`.

    A real unit, or a name that does not end in a known noun, is returned as it is.
    """
    head, of, rest = unit.partition(" of ")
    before, space, noun = head.rpartition(" ")
    if not (plural := _PLURALS.get(noun.lower())):
        return unit
    return f"{before}{space}{plural.upper() if noun.isupper() else noun[0] + plural[1:]}{of}{rest}"


def with_unit(amount: Figure, unit: str) -> str:
    """Return an amount for reading, as `3 pails`, `1/2 pail` or `3 gal`."""
    return f"{amount} {unit if 0 < amount.value <= 1 else plural_unit(unit)}"


def without_unit(text: str, unit: str) -> str:
    """Return the number alone of a text like `5 gallons` or `2 pails`, if it is in this unit or container."""
    if found := _FIGURE_AND_UNIT.fullmatch(text):
        with suppress(ValueError):
            written = read_unit(found[2]) if unit in QUANTITY_UNITS else found[2]
            if container_key(written) == container_key(unit):
                return found[1]
    return text


def in_force(versions: Iterable[Container], day: date) -> dict[str, Container]:
    """Return the size on this day of each of one material's containers, by its key."""
    ordered = sorted(versions, key=lambda one: one.effective or date.min)
    return {container_key(one.container): one for one in ordered if (one.effective or date.min) <= day}
