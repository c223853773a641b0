"""A web page's tables, which many business systems export under the name of a workbook."""

from html.parser import HTMLParser

from coatings.reading.cells import MarkedCell, Sheet
from coatings.reading.containers.grid import Budget, Grid
from coatings.reading.containers.rich_text import REGULAR, Font, TextRun, join_runs
from coatings.reading.containers.text_encoding import find_encoding
from coatings.reading.size_limits import MEGABYTE, MOST_COLUMNS, Unreadable, too_much

_LARGEST_PAGE = 30 * MEGABYTE
_TEXT_TAGS = ("s", "strike", "del", "sup", "sub", "span", "font")


def read_webpage(content: bytes) -> list[Sheet]:
    if len(content) > _LARGEST_PAGE:
        raise too_much(f"{_LARGEST_PAGE // MEGABYTE} MB for a web page")
    encoding = find_encoding(content)
    page = _HtmlTables()
    try:
        page.feed(content.decode(encoding.name, encoding.errors))
    except (AssertionError, ValueError):  # How HTMLParser meets a damaged declaration.
        page.is_whole = False
    if not page.is_whole:
        raise Unreadable(
            "This is XML, or a web page without a whole table. Open it in a spreadsheet program, "
            "and save it as XLSX or CSV."
        )
    return [page.grid.sheet()]


class _HtmlTables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.grid = Grid("", Budget())
        self.is_whole = False
        self._row = self._column = self._width = 0
        self._covered_until: dict[int, int] = {}
        self._pieces: list[TextRun] | None = None
        self._fonts = [REGULAR]

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("tr", "td", "th"):
            self._end_cell()
        if tag == "tr":
            self._row, self._column, self.is_whole = self._row + 1, 0, False
        elif tag in ("td", "th"):
            self._start_cell(dict(attrs))
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")
        elif tag in _TEXT_TAGS:
            self._fonts.append(_font(self._fonts[-1], tag, dict(attrs)))

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "table"):
            self._end_cell()
        elif tag in _TEXT_TAGS and len(self._fonts) > 1:
            self._fonts.pop()
        self.is_whole |= tag == "table" and self._row > 0

    def handle_data(self, data: str) -> None:
        if self._pieces is not None:
            self._pieces.append(TextRun(data, self._fonts[-1]))

    def _start_cell(self, attributes: dict[str, str | None]) -> None:
        while self._covered_until.get(self._column, -1) >= self._row:
            self._column += 1
        self._pieces, self._width = [], _span(attributes.get("colspan"))
        self._fonts = [_font(REGULAR, "td", attributes)]
        if (last_row := self._row + _span(attributes.get("rowspan")) - 1) > self._row:
            self.grid.budget.spend(cells=self._width)
            self.grid.merges.append((self._row, self._column, last_row))
            self._covered_until |= dict.fromkeys(range(self._column, self._column + self._width), last_row)

    def _end_cell(self) -> None:
        if self._pieces is not None:
            cell, is_struck = join_runs(self._pieces)
            text = cell if isinstance(cell, MarkedCell) else " ".join(cell.split())
            self.grid.put(self._row, self._column, text, is_struck)
            self._column, self._pieces = self._column + self._width, None


def _font(outer: Font, tag: str, attributes: dict[str, str | None]) -> Font:
    style = "".join((attributes.get("style") or "").lower().split())
    return Font(
        outer.is_struck or tag in ("s", "strike", "del") or "line-through" in style,
        outer.is_raised or tag == "sup" or "vertical-align:super" in style,
        outer.is_lowered or tag == "sub" or "vertical-align:sub" in style,
    )


def _span(text: str | None) -> int:
    return min(max(int(text or 1), 1), MOST_COLUMNS)
