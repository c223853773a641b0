"""Tell a file's format from its content: exports named .xls are often text or a web page."""

import io
import re
import zipfile
import zlib

from coatings.reading.cells import Sheet
from coatings.reading.containers.delimited import read_delimited
from coatings.reading.containers.parts import Parts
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
_EXCEL_XML = re.compile(rb"(?s)\A\W{0,200}(?:<[?!][^<]*)*<(?:\w+:)?Workbook\b[^<]*:office:spreadsheet")
_WORKBOOK_PART = re.compile(r"(xl/)?workbook\d*\.xml")
_DAMAGE = (
    zipfile.BadZipFile, zlib.error, ArithmeticError, EOFError, LookupError, OSError, RuntimeError, ValueError
)  # fmt: skip


def open_sheets(content: bytes) -> list[Sheet]:
    """Return a file's sheets, or raise Unreadable. Each format's module is imported only when needed."""
    check_size(len(content))
    for start, what in _NOT_SPREADSHEETS.items():
        if content.startswith(start):
            raise Unreadable(f"This is {what}, not a spreadsheet. Give a CSV, XLSX, XLS or ODS file.")
    if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _open_archive(content)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        from coatings.reading.containers.xls import read_xls

        return read_xls(content)
    if _EXCEL_XML.search(content[:4096].replace(b"\0", b"")):
        from coatings.reading.containers.excel_xml import read_excel_xml

        try:
            return read_excel_xml(content)
        except _DAMAGE:
            raise Unreadable(DAMAGED) from None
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
    """Refuse an archive that would unpack too large. Only deflate is unpacked within its stated size."""
    if sum(part.file_size for part in parts) > LARGEST_UNPACKED:
        raise too_much(f"{LARGEST_UNPACKED // MEGABYTE} MB for a workbook when it is unpacked")
    if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
        raise Unreadable(DAMAGED)


def _read_archive(archive: zipfile.ZipFile) -> list[Sheet]:
    parts = Parts(archive)
    if "content.xml" in parts.names:
        from coatings.reading.containers.ods import read_ods

        return read_ods(parts)
    if workbook := next((name for name in parts.names if _WORKBOOK_PART.fullmatch(name)), None):
        from coatings.reading.containers.xlsx import read_xlsx

        return read_xlsx(parts, workbook)
    raise Unreadable(f"This is an archive or a document, not an XLSX or ODS workbook. {_SAVE_AGAIN}")
