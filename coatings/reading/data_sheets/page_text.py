"""A page's words, arranged by their positions into lines, and each line into cells at its wide gaps."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from statistics import median
from typing import NamedTuple

# A gap ends a cell if it is wider than this much of the text's height, and than a typewriter's space.
_CELL_GAP, _SPACE = 0.75, 1.5
_PLAIN = str.maketrans(
    dict.fromkeys("‐‑‒–—―−\xad\x02\ufffe", "-")
    | {"’": "'", "˂": "<", "˃": ">", "\uf0a3": "≤", "\uf0b3": "≥", "™": ""}
)


class Box(NamedTuple):
    """A place on a page, in points from its top left corner."""

    left: float
    top: float
    right: float
    bottom: float

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def middle(self) -> float:
        return (self.top + self.bottom) / 2

    def overlap(self, other: "Box") -> float:
        """Return how many points of width the two share, or minus the gap between them."""
        return min(self.right, other.right) - max(self.left, other.left)


class Phrase(NamedTuple):
    """A word, or the words of one cell."""

    text: str
    box: Box


class TextLine:
    """The words of one line. In `text`, a tab stands between cells and a space between words."""

    def __init__(self, page: int, words: Sequence[Phrase]) -> None:
        self.page, self.words = page, words
        self.box = around(word.box for word in words)
        self.starts: list[int] = []
        self.text = ""
        groups: list[list[Phrase]] = []
        letter = median((word.box.right - word.box.left) / len(word.text) for word in words)
        for word in words:
            gap = word.box.left - groups[-1][-1].box.right if groups else 0
            if not groups or gap > max(_CELL_GAP * word.box.height, _SPACE * letter):
                self.text += "\t" if groups else ""
                groups.append([])
            else:
                self.text += " "
            groups[-1].append(word)
            self.starts.append(len(self.text))
            self.text += word.text
        self.cells = [joined(group) for group in groups]

    def box_of(self, start: int, stop: int) -> Box:
        """Return the place of the words that hold `text[start:stop]`."""
        spans = zip(self.starts, self.words, strict=True)
        boxes = [word.box for at, word in spans if at < stop and start < at + len(word.text)]
        return around(boxes) if boxes else self.box


def around(boxes: Iterable[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return Box(min(lefts), min(tops), max(rights), max(bottoms))


def joined(phrases: Sequence[Phrase]) -> Phrase:
    return Phrase(" ".join(one.text for one in phrases), around(one.box for one in phrases))


def lines_of(page: int, words: Iterable[Phrase]) -> list[TextLine]:
    """Arrange a page's words into lines, from the top down."""
    rows: list[list[Phrase]] = []
    for word in sorted(words, key=lambda word: word.box.middle):
        text = re.sub(r"\s", "", unicodedata.normalize("NFKC", word.text.translate(_PLAIN)))
        text = re.sub(r"^(\(?)Ib(?=s?\b)", r"\1lb", text)  # As a scan's "lb" is often read.
        if not text.strip("|"):
            continue
        first = rows[-1][0].box if rows else None
        if first is None or word.box.middle - first.middle > 0.45 * min(first.height, word.box.height):
            rows.append([])
        rows[-1].append(Phrase(text, word.box))
    return [TextLine(page, _without_overprints(row)) for row in rows]


def _without_overprints(row: list[Phrase]) -> list[Phrase]:
    """Drop the second copy of a word that is printed twice in one place to look bold."""
    kept: list[Phrase] = []
    for word in sorted(row, key=lambda word: word.box.left):
        if not (kept and kept[-1].text == word.text and word.box.left - kept[-1].box.left < 1.5):
            kept.append(word)
    return kept
