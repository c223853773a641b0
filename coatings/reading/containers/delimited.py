"""CSV, TSV and cells pasted from a spreadsheet. Rows are read as they are needed, never all at once."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import islice

from coatings.reading.cells import CHUNK_ROWS, FIRST_CHUNK_ROWS, Chunk, Row, Sheet
from coatings.reading.containers.text_encoding import Encoding, find_encoding
from coatings.reading.size_limits import (
    LAST_HEADER_ROW,
    LONGEST_LINE,
    MEGABYTE,
    MOST_ROWS,
    Unreadable,
    too_much,
)

_SEPARATORS = "\t;|,"
_SEP_LINE = re.compile(r'"?sep=([^\r\n])"?[,;\t ]*(?:\r|\n|$)', re.IGNORECASE)
_HEADER_WORD = re.compile(
    "date|time|line|material|product|adhesive|qty|quantity|amount|unit|category|limit|density|voc|temp",
    re.IGNORECASE,
)
_BATCH_ROWS = 100
_CHUNK_BYTES = 2 * MEGABYTE
_SMALL_FILE = 10 * MEGABYTE
_OPEN_QUOTE = (
    'A quotation mark (") opens here and takes in the rows below it. Close it or remove it, '
    "and write out any ditto marks."
)


def read_delimited(content: bytes) -> Sheet:
    encoding = find_encoding(content)
    row_count = content.count(b"\n") or content.count(b"\r")
    _check_limits(content, row_count)
    start = _text(io.BytesIO(content), encoding).read(4 * LONGEST_LINE)
    stated = _SEP_LINE.match(start)
    separator = stated[1] if stated and stated[1] != '"' else max(_SEPARATORS, key=partial(_fit, start))
    chunks = partial(_chunks, content, encoding, separator, has_sep_line=bool(stated))
    may_hold_commas = separator != "," or b'"' in content
    remarks = [encoding.remark] if encoding.remark else []
    return Sheet("", chunks, row_count, separator, may_hold_commas=may_hold_commas, remarks=remarks)


def _check_limits(content: bytes, row_count: int) -> None:
    if row_count > MOST_ROWS:
        raise too_much(f"{MOST_ROWS:,} rows in one file")
    for start in range(0, len(content) - LONGEST_LINE, LONGEST_LINE):
        if all(content.find(end, start, start + LONGEST_LINE) < 0 for end in (b"\n", b"\r")):
            raise Unreadable(
                f"A row is longer than the limit of {LONGEST_LINE:,} characters. Shorten it.",
                content.count(b"\n", 0, start) + 1,
            )


def _text(stream: io.BytesIO, encoding: Encoding) -> io.TextIOWrapper:
    return io.TextIOWrapper(stream, encoding.name, encoding.errors, newline="")


def _fit(start: str, separator: str) -> tuple[int, int]:
    """Score a separator: first by the header words that it splits apart, then by rows of equal width."""
    try:
        rows = list(islice(csv.reader(io.StringIO(start, newline=""), delimiter=separator), LAST_HEADER_ROW))
    except csv.Error:
        return 0, 0
    parted = [row for row in rows if len(row) > 1]
    words = max((sum(1 for cell in row if _HEADER_WORD.search(cell)) for row in parted), default=0)
    widths = Counter(map(len, parted))
    return words, max((count * width for width, count in widths.items()), default=int(separator == ","))


def _chunks(content: bytes, encoding: Encoding, separator: str, has_sep_line: bool) -> Iterator[Chunk]:
    stream = io.BytesIO(content)
    text = _text(stream, encoding)
    if has_sep_line:
        text.readline()  # A spreadsheet hides it, and numbers the next row 1.
    rows: list[Row] = []
    scale = 10 if len(content) < _SMALL_FILE else 1  # Fewer chunks are faster, where memory is no worry.
    first, most_rows, most_bytes = 1, FIRST_CHUNK_ROWS, _CHUNK_BYTES
    for batch in _batches(text, separator):
        rows += batch
        if len(rows) >= most_rows or stream.tell() > most_bytes:
            yield Chunk(range(first, first + len(rows)), rows)
            first, rows = first + len(rows), []
            most_rows, most_bytes = CHUNK_ROWS * scale, stream.tell() + _CHUNK_BYTES * scale
    if rows:
        yield Chunk(range(first, first + len(rows)), rows)


def _batches(text: io.TextIOWrapper, separator: str) -> Iterator[list[list[str]]]:
    reader = csv.reader(text, delimiter=separator, skipinitialspace=True)
    rows_read = lines_read = 0
    while True:
        batch: list[list[str]] = []
        try:
            batch.extend(islice(reader, _BATCH_ROWS))
        except csv.Error:
            raise Unreadable(_OPEN_QUOTE, rows_read + len(batch) + 1) from None
        if not batch:
            return
        if reader.line_num - lines_read > len(batch):
            _check_quotes(batch, separator, rows_read + 1)
        rows_read, lines_read = rows_read + len(batch), reader.line_num
        if rows_read > MOST_ROWS:
            raise too_much(f"{MOST_ROWS:,} rows in one file")
        yield batch


def _check_quotes(rows: list[list[str]], separator: str, first: int) -> None:
    """Refuse a cell of several lines with a row's worth of separators: its quotation mark was left open."""
    between_cells = re.compile(re.escape(separator) + r"(?! [^\W\d])")
    for number, row in enumerate(rows, first):
        for cell in row:
            if ("\n" in cell or "\r" in cell) and len(between_cells.findall(cell)) >= max(len(row) - 2, 1):
                raise Unreadable(_OPEN_QUOTE, number)
