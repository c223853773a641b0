"""Walk a workbook's XML without building a tree, so that memory follows the cells and not the markup."""

from collections.abc import Callable, Mapping, Sized
from typing import IO, NoReturn
from xml.parsers import expat

from coatings.reading.size_limits import LONGEST_CELL, MEGABYTE, Unreadable

Attributes = dict[str, str]

_BLOCK = MEGABYTE // 4
_DEEPEST = 200
_MOST_RUNS = 2000


class Walker:
    """The base of XML readers, which calls a method at each element's start and end.

    A subclass has `start_NAME(attributes)` and `end_NAME()` for the elements that it cares about.

    Prefixes are dropped, as programs choose their own, and `-` becomes `_`. Text is gathered in `text` while
    `is_listening`.
    """

    def __init__(self) -> None:
        self.text = ""
        self.is_listening = False
        self._depth = 0
        self._starts: dict[str, Callable[[Attributes], None] | None] = {}
        self._ends: dict[str, Callable[[], None] | None] = {}

    def walk(self, stream: IO[bytes]) -> None:
        """Read the whole stream. Raises ValueError for XML that no spreadsheet program writes."""
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self.add_text
        parser.StartDoctypeDeclHandler = _refuse  # Entities could swell the text, or name other files.
        fed = 0
        try:
            while block := stream.read(_BLOCK):
                parser.Parse(block, False)
                fed += len(block)
                if fed - parser.CurrentByteIndex > 4 * MEGABYTE or self._depth > _DEEPEST:
                    _refuse()
            parser.Parse(b"", True)
        except expat.ExpatError:
            _refuse()

    def add_text(self, text: str) -> None:
        if not self.is_listening:
            return
        self.text += text
        if len(self.text) > LONGEST_CELL:
            raise Unreadable(f"A cell is longer than the limit of {LONGEST_CELL:,} characters. Shorten it.")

    @staticmethod
    def check_runs(runs: Sized) -> None:
        """Refuse a cell whose font changes more often than any spreadsheet program would write."""
        if len(runs) > _MOST_RUNS:
            _refuse()

    def _start(self, name: str, attributes: Attributes) -> None:
        self._depth += 1
        if name not in self._starts:
            self._learn(name)
        if handler := self._starts[name]:
            handler(attributes)

    def _end(self, name: str) -> None:
        self._depth -= 1
        if handler := self._ends[name]:
            handler()

    def _learn(self, name: str) -> None:
        if len(self._starts) > 5000:
            _refuse()
        local = name.rpartition(":")[2].replace("-", "_")
        self._starts[name] = getattr(self, f"start_{local}", None)
        self._ends[name] = getattr(self, f"end_{local}", None)


def unprefixed(attributes: Mapping[str, str]) -> Attributes:
    return {name.rpartition(":")[2]: value for name, value in attributes.items()}


def _refuse(*_details: object) -> NoReturn:
    raise ValueError("not a workbook's XML")
