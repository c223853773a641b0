"""Write files as other programs do, and read them back briefly."""

import io
import zipfile
from datetime import date, datetime, time
from typing import NamedTuple
from xml.sax.saxutils import escape

import openpyxl

from coatings.core.record import columns_of
from coatings.reading.reader import InputFile, KnownNames, read_files

KNOWN = KnownNames(
    lines=("Laminator", "Coater 2"),
    systems=("Tank farm",),
    materials=("Aqua 40", "Solvent 88", "Toluene", "Total Bond", "3M 77"),
)
HEADER = "date,line,material,quantity,unit\n"
FIRST, SECOND = "2025-03-13,Laminator,Aqua 40,5,gal\n", "2025-03-14,Laminator,Toluene,7,lb\n"
BOTH = ["2025-03-13|Laminator|Aqua 40|5|gal", "2025-03-14|Laminator|Toluene|7|lb"]
DAY, NEXT = date(2025, 3, 13), date(2025, 3, 14)


class Shown(NamedTuple):
    """A cell with a number format."""

    value: object
    format: str


def read(content, name="file", known=KNOWN, **options):
    content = content.encode() if isinstance(content, str) else content
    return read_files([InputFile(name, content)], known, **options)


def brief(record):
    """The columns that are not at their defaults, in order."""
    columns = columns_of(type(record))
    texts = record.texts().items()
    return "|".join(text for name, text in texts if getattr(record, name) != columns[name].default)


def records(content, **options):
    result = read(content, **options)
    assert not result.problems, "; ".join(map(str, result.problems))
    return result.records[0]


def rows(content, **options):
    return [brief(record) for record in records(content, **options)]


def refusal(content, **options):
    result = read(content, **options)
    assert result.problems, [brief(record) for record in result.records[0]]
    assert result.refused_kinds
    return "\n".join(map(str, result.problems))


def warnings(content, **options):
    return "\n".join(map(str, read(content, **options).warnings))


def xlsx(sheets, change=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, sheet_rows in (sheets if isinstance(sheets, dict) else {"Sheet1": sheets}).items():
        sheet = book.create_sheet(name)
        for number, row in enumerate(sheet_rows, 1):
            for column, value in enumerate(row, 1):
                cell = sheet.cell(number, column, value.value if isinstance(value, Shown) else value)
                if isinstance(value, Shown):
                    cell.number_format = value.format
    if change:
        change(book)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def archive(parts):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED) as written:
        for name, content in parts.items():
            written.writestr(name, content)
    return saved.getvalue()


def edited(workbook, part, old, new):
    with zipfile.ZipFile(io.BytesIO(workbook)) as source:
        parts = {name: source.read(name) for name in source.namelist()}
    assert old.encode() in parts[part]
    return archive(parts | {part: parts[part].replace(old.encode(), new.encode())})


def ods_of(tables):
    return archive({"content.xml": f"<office:document-content>{tables}</office:document-content>"})


def ods(sheet_rows):
    body = "".join(f"<table:table-row>{''.join(map(_ods_cell, row))}</table:table-row>" for row in sheet_rows)
    return ods_of(f'<table:table table:name="Sheet1">{body}</table:table>')


def _ods_cell(value):
    if value is None or value == "":
        return "<table:table-cell/>"
    if isinstance(value, str):
        return f"<table:table-cell><text:p>{escape(value)}</text:p></table:table-cell>"
    if isinstance(value, date | datetime | time):
        shown = f"<text:p>{value}</text:p></table:table-cell>"
        return f'<table:table-cell office:value-type="date" office:date-value="{value.isoformat()}">{shown}'
    return f'<table:table-cell office:value-type="float" office:value="{value!r}"/>'


def damaged(chance, content):
    content = bytearray(content)
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(content) + 1)
        junk = chance.choice(
            [b"", chance.randbytes(3), b'"', b",", b"\n", b"\0", b"/", b"-", b"9" * 12, b"<"]
        )
        content[at : at + chance.choice([0, 1, 1, 8, 10**6])] = junk
    return bytes(content)
