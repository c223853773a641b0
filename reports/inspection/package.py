"""The inspection package: one ZIP with all that is needed to check a period without this software."""

import codecs
import hashlib
import zipfile
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO

from django.template.loader import render_to_string
from django.utils import timezone

from coatings.core.columns import FIRST_DAY, LAST_DAY
from coatings.core.problems import Refused
from compliance.access.visibility import records_bearing_on, records_for, within
from compliance.deviations.report_basis import Basis, basis_of
from reports.inspection.history_files import write_attachments, write_history
from reports.inspection.record_files import write_records
from reports.inspection.selection import Selection
from reports.inspection.workbook import write_workbook
from reports.periodic.content import periodic_pdf
from reports.standard.exports import Report
from vocledger.accounts.models import Membership, Plant
from vocledger.background.jobs import Progress, no_progress

_REPORTS = ("daily", "deviations", "monthly", "emissions", "materials", "caps")


def write_package(
    stream: IO[bytes],
    plant: Plant,
    first: date | None,
    last: date | None,
    reader: Membership | None = None,
    progress: Progress = no_progress,
) -> tuple[date, date]:
    """Write the package's ZIP, and return the period that it covers. Raises Refused.

    The period is cut to the reader's range.
    """
    with TemporaryDirectory(prefix="vocledger-") as name:
        with basis_of(plant) as basis:
            selection = select(basis, first, last, reader)
            _write_files(Path(name), selection, progress)
        progress("Packing the files", 92)
        _pack(Path(name), stream)
    return selection.first, selection.last


def package_name(first: date, last: date) -> str:
    return f"inspection-{first}-to-{last}.zip"


def select(
    basis: Basis, first: date | None, last: date | None, reader: Membership | None = None
) -> Selection:
    if not basis.is_stored:
        raise Refused("Records are arriving faster than their results. Try again in a minute.")
    sight = within(reader) if reader else (FIRST_DAY, LAST_DAY)
    # Today is not missing yet, so it is in the package only if it has records.
    daily = Report.of(basis, "daily", first, min(last or LAST_DAY, basis.last_day), sight=sight)
    if daily.first > daily.last or not next(basis.days(daily.first, daily.last), None):
        raise Refused("No line has a day in this period. Choose other days.")
    records = records_bearing_on(basis.plant, daily.first, daily.last)
    return Selection(
        basis, daily.first, daily.last, records & records_for(reader) if reader else records, sight
    )


def _write_files(folder: Path, selection: Selection, progress: Progress) -> None:
    def note_line(done: int, lines: int) -> None:
        progress(f"Writing the workbook: line {done + 1} of {lines}", 5 + 55 * done // lines)

    write_workbook(folder / "workbook.xlsx", selection, note_line)
    progress("Writing the reports", 65)
    _write_reports(folder, selection)
    progress("Writing the records", 75)
    notes = write_records(folder / "records", selection)
    progress("Writing the history and the attachments", 85)
    write_history(folder / "history", selection, write_attachments(folder / "attachments", selection))
    context = {"selection": selection, "basis": selection.basis, "notes": notes, "now": timezone.now()}
    with timezone.override(selection.basis.plant.zone):
        readme = render_to_string("reports/inspection/readme.txt", context)
    (folder / "README.txt").write_text(readme, encoding="utf-8")


def _write_reports(folder: Path, selection: Selection) -> None:
    basis, first, last = selection.basis, selection.first, selection.last
    (folder / "report.pdf").write_bytes(periodic_pdf(basis, first, last, earliest=selection.sight[0]))
    for kind in _REPORTS:
        with (folder / f"{kind}.csv").open("wb") as stream:
            stream.write(codecs.BOM_UTF8)  # Without it, Excel misreads accents.
            Report.of(basis, kind, first, last, sight=selection.sight).write("csv", stream)


def _pack(folder: Path, stream: IO[bytes]) -> None:
    paths = {
        path.relative_to(folder).as_posix(): path for path in sorted(folder.rglob("*")) if path.is_file()
    }
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, path in paths.items():
            archive.write(path, name, zipfile.ZIP_STORED if path.suffix == ".xlsx" else None)  # It is a ZIP.
        archive.writestr(
            "SHA256SUMS.txt", "".join(f"{_sha256(path)}  {name}\n" for name, path in paths.items())
        )


def _sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
