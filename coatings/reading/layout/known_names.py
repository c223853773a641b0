"""The names of lines and materials, by which a tab, a title or a header can stand for one."""

import re
from collections.abc import Iterable, Mapping

from coatings.core.columns import Column
from coatings.core.names import name_key
from coatings.reading.values.measures import read_heading
from coatings.records.containers import container_key
from vocledger.formula_escape import unguard

_TOKEN = re.compile(r"[^\W_]+(?:\.\d+)?|\S")
_MOST_TOKENS = 24
_LENGTHS = ("in", "inch", "ft", "feet", "cm", "mm")


class Names:
    """Looks up the known names of lines, or of materials, by any spelling or alias."""

    def __init__(self, names: Iterable[str], aliases: Mapping[str, str]) -> None:
        self._names: dict[str, str] = {}
        self._aliases = {name_key(other): name for other, name in aliases.items()}
        self.add(names)

    def add(self, names: Iterable[str]) -> None:
        for name in filter(str.strip, names):
            self._names.setdefault(name_key(name), " ".join(name.split()))

    def all(self) -> list[str]:
        return sorted(self._names.values())

    def get(self, text: str) -> str | None:
        key = name_key(unguard(text))
        return self._names.get(key) or self._aliases.get(key)

    def meant_by(self, text: str) -> str:
        """Return the known name for which this text is another name, or else the text itself."""
        key = name_key(text)
        return text if key in self._names else self._aliases.get(key, text)

    def find(self, text: str) -> tuple[str, str]:
        """The longest name that is in the text as whole words, or "", and the rest of the text."""
        tokens = list(_TOKEN.finditer(text[:300]))[:_MOST_TOKENS]
        for length in range(len(tokens), 0, -1):
            for first, last in zip(tokens, tokens[length - 1 :], strict=False):
                words = text[first.start() : last.end()]
                if name := self.get(words) or self.get(words.replace("_", " ")):
                    return name, f"{text[: first.start()]} {text[last.end() :]}"
        return "", text

    def has_one_like(self, text: str) -> bool:
        from rapidfuzz import fuzz, process  # Slow to load, and seldom needed.

        return bool(process.extractOne(name_key(text), list(self._names), scorer=fuzz.ratio, score_cutoff=75))


class Known:
    def __init__(self, lines: Names, materials: Names, containers: Iterable[str] = ()) -> None:
        self.lines = lines
        self.materials = materials
        self.containers = set(map(container_key, containers))

    def names_for(self, column: Column) -> Names | None:
        """The names that the column's cells must be among, if they must."""
        if column.names in ("line", "supply", "system"):
            return self.lines
        return self.materials if column.names in ("material", "use") else None

    def container_in(self, header: str) -> tuple[str, str]:
        """Return the containers that a header counts in, or "", and the rest of the header.

        Only a plural or `(in)` counts: "Aqua 40 (drum)" may be the gallons that came from one.
        """
        tokens = list(_TOKEN.finditer(header[:300]))[:_MOST_TOKENS] if self.containers else []
        for length in range(min(len(tokens), 5), 0, -1):
            for first, last in zip(tokens, tokens[length - 1 :], strict=False):
                start, end = first.start(), last.end()
                words = header[start:end]
                is_length = words.lower() in _LENGTHS and header[:start].endswith(("(", "["))
                is_plural = words[0].isalnum() and words.lower().endswith(("s", "(s)"))
                if (is_length or is_plural) and container_key(words) in self.containers:
                    rest = f"{header[:start]} {header[end:]}"
                    heading = read_heading(rest)
                    return ("", header) if heading.units or "weight" in heading.words else (words, rest)
        return "", header

    def is_name(self, text: str) -> bool:
        return bool(self.lines.get(text) or self.materials.get(text))
