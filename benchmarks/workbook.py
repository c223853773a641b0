"""The second yardstick: LibreOffice computing the same records, with a tab a line, VLOOKUP and SUMIF."""

import csv
from pathlib import Path
from typing import Any

import xlsxwriter

from benchmarks import data
from benchmarks.process_timer import ProcessRun, measure

# LibreOffice trusts the results that a workbook from Excel has stored, unless it is told not to.
_ALWAYS_RECALCULATE = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode"><value>0</value></prop></item></oor:items>"""


def recalculate(program: str, folder: Path) -> tuple[ProcessRun, int]:
    """Time LibreOffice opening, computing and saving the workbook. Also returns the exceedances it found."""
    book, profile = folder / "records.xlsx", folder / "profile"
    _write(book)
    (profile / "user").mkdir(parents=True)
    (profile / "user" / "registrymodifications.xcu").write_text(_ALWAYS_RECALCULATE, encoding="utf-8")
    command = [program, f"-env:UserInstallation={profile.as_uri()}", "--headless"]
    measure([*command, "--terminate_after_init"])
    measured = measure([*command, "--convert-to", "csv", "--outdir", folder, book])
    totals = csv.reader(book.with_suffix(".csv").read_text(encoding="utf-8").splitlines())
    return measured, sum(int(row[0]) for row in totals)


def _write(path: Path) -> None:
    with xlsxwriter.Workbook(path) as book:
        summary, materials = book.add_worksheet("Summary"), book.add_worksheet("Materials")
        for row, (name, kind, *figures) in enumerate(data.MATERIALS):
            density, voc, water = map(float, figures)
            materials.write_row(row, 0, [name, density * voc / 100, (1 - water / 100) * (kind == "coating")])
        for line in range(data.USUAL.lines):
            _write_line(book.add_worksheet(data.line_name(line)), line)
            summary.write(line, 0, f"=COUNTIF('{data.line_name(line)}'!H:H,\">{data.LIMIT_LB_GAL}\")")


def _write_line(sheet: Any, line: int) -> None:
    days: dict[int, None] = {}
    for row, (day, material, gallons) in enumerate(data.usage(data.USUAL, line), 1):
        lookups = [f"=C{row}*VLOOKUP(B{row},Materials!A:C,{column},FALSE)" for column in (2, 3)]
        sheet.write_row(row - 1, 0, [day.toordinal(), material, float(gallons), *lookups])
        days[day.toordinal()] = None
    for row, ordinal in enumerate(days, 1):
        sheet.write_row(row - 1, 6, [ordinal, f"=SUMIF(A:A,G{row},D:D)/SUMIF(A:A,G{row},E:E)"])
