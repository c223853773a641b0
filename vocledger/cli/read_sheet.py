"""`vocledger read-sheet`: print what safety and technical data sheets state. It needs no database."""

import argparse
from collections.abc import Iterator
from pathlib import Path

import msgspec

from coatings.core.record import columns_of
from coatings.reading.data_sheets.findings import DataSheet
from coatings.reading.data_sheets.reader import MOST_MEGABYTES, read_sheet
from coatings.records.materials import Material

_UNCLEAR = {
    "voc_unclear_lb_gal": "VOC, basis not clear, lb/gal",
    "voc_unclear_g_l": "VOC, basis not clear, g/L",
    "voc_unclear_pct": "VOC, basis not clear, %",
}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", metavar="FILE", nargs="+", type=Path, help="a data sheet, as a PDF")
    parser.add_argument("--format", choices=("text", "json"), default="text", help="default: text")


def run(arguments: argparse.Namespace) -> int:
    sheets = map(_read, arguments.files)
    if arguments.format == "json":
        encoded = msgspec.json.Encoder(decimal_format="number").encode(list(sheets))
        print(msgspec.json.format(encoded).decode())
    else:
        for sheet in sheets:
            print(*_as_text(sheet), "", sep="\n")
    return 0


def _read(path: Path) -> DataSheet:
    name = str(path).encode(errors="replace").decode()
    try:
        with path.open("rb") as file:
            return read_sheet(name, file.read((MOST_MEGABYTES << 20) + 1))
    except OSError as error:
        return DataSheet(name, notes=[f"The file cannot be opened: {error.strerror}. Check its name."])


def _as_text(sheet: DataSheet) -> Iterator[str]:
    yield sheet.file
    about = {"Product": sheet.product, "Manufacturer": sheet.manufacturer, "Revised": sheet.revised}
    yield from (f"  {label}: {value}" for label, value in about.items() if value)
    for figure in sheet.figures:
        label = _UNCLEAR.get(figure.column) or columns_of(Material)[figure.column].label
        yield f"  {label}: {figure.text} (page {figure.page})"
    if sheet.ingredients:
        doubt = "" if sheet.ingredients_complete else " (check that none is lacking)"
        yield f"  Ingredients, % by weight{doubt}:"
    for one in sheet.ingredients:
        yield f"    {one.cas or 'no CAS number':<14} {one.text or '?':<10} {one.name} (page {one.page})"
    yield from (f"  Note: {note}" for note in sheet.notes)
