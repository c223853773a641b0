"""Tell a file's format from its content: exports named .xls are often text or a web page."""

import io
import re
import zipfile
import zlib

from coatings.reading.cells import Sheet
from coatings.reading.containers.delimited import read_delimited
from coatings.reading.size_limits import LARGEST_UNPACKED, MEGABYTE, Unreadable, check_size, too_much

_SAVE_AGAIN = "Open it in a spreadsheet program, and save it as XLSX or CSV."
DAMAGED = f"The workbook is damaged or cut short. {_SAVE_AGAIN}"
_NOT_SPREADSHEETS = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"GIF8": "a picture",
    b"\x1f\x8b": "a compressed archive",
    b"{\\rtf": "a text document",
}
_MARKUP = re.compile(rb"(?:\xef\xbb\xbf)?\s*<(?:\?xml|!doctype|html|table|meta|head|body|style|div)", re.I)
_DAMAGE = (
    zipfile.BadZipFile, zlib.error, ArithmeticError, EOFError, LookupError, OSError, RuntimeError, ValueError
)  # fmt: skip


def open_sheets(content: bytes) -> list[Sheet]:
    """Raises Unreadable. Each format's module is loaded only when a file needs it."""
    check_size(len(content))
    for start, what in _NOT_SPREADSHEETS.items():
        if content.startswith(start):
            raise Unreadable(f"This is {what}, not a spreadsheet. Give a CSV, XLSX, XLS or ODS file.")
    if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _open_archive(content)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        from coatings.reading.containers.xls import read_xls

        return read_xls(content)
    if _MARKUP.match(content):
        from coatings.reading.containers.webpage import read_webpage

        return read_webpage(content)
    return [read_delimited(content)]


def _open_archive(content: bytes) -> list[Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            _check_parts(archive.infolist())
            return _read_archive(archive)
    except _DAMAGE:
        raise Unreadable(DAMAGED) from None


def _check_parts(parts: list[zipfile.ZipInfo]) -> None:
    """Stated sizes can be trusted for deflate alone, of which zipfile never unpacks more than is asked."""
    if sum(part.file_size for part in parts) > LARGEST_UNPACKED:
        raise too_much(f"{LARGEST_UNPACKED // MEGABYTE} MB for a workbook when it is unpacked")
    if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
        raise Unreadable(DAMAGED)


def _read_archive(archive: zipfile.ZipFile) -> list[Sheet]:
    names = archive.namelist()
    if "content.xml" in names:
        from coatings.reading.containers.ods import read_ods

        return read_ods(archive)
    if workbook := next((name for name in names if re.fullmatch(r"(xl/)?workbook\d*\.xml", name)), None):
        from coatings.reading.containers.xlsx import read_xlsx

        return read_xlsx(archive, workbook)
    raise Unreadable(f"This is an archive or a document, not an XLSX or ODS workbook. {_SAVE_AGAIN}")
