"""Opening a package as its reader would: with `vocledger check`, and with a spreadsheet."""

import csv
import io
import subprocess
import zipfile
from contextlib import redirect_stdout
from datetime import date

import openpyxl

from compliance.results.queries import current_days
from reports.inspection.package import write_package
from reports.inspection.workbook.results import RESULTS
from tests import factories, needs
from vocledger.cli import main

_FIGURES = {"voc": "voc_lb", "volume": "volume_less_water_gal", "g": "g_cw", "r": "r", "n": "n"}


def unpacked(folder, plant, first=None, last=None, reader=None):
    stream = io.BytesIO()
    write_package(stream, plant, as_date(first), as_date(last), reader)
    zipfile.ZipFile(stream).extractall(folder)
    return folder


def as_date(text):
    return date.fromisoformat(text) if isinstance(text, str) else text


def table(path):
    return list(csv.DictReader(io.StringIO(path.read_text(encoding="utf-8-sig"), newline="")))


def stored_report(plant, first=None, last=None):
    return factories.report(current_days(plant, as_date(first), as_date(last)))


def rechecked(folder):
    """What the command in the package's README prints."""
    readme = (folder / "README.txt").read_text(encoding="utf-8")
    options = readme.partition("vocledger check records/*.csv")[2].splitlines()[0].split()
    with redirect_stdout(io.StringIO()) as output:
        assert main(["check", *map(str, (folder / "records").iterdir()), *options]) == 0
    return list(csv.DictReader(io.StringIO(output.getvalue())))


def recalculated(paths, scratch):
    """Each workbook's values, as LibreOffice works them out: the files hold no results that it could read."""
    program = needs.libreoffice()
    scratch.mkdir(exist_ok=True)
    copies = [scratch / f"{number}.xlsx" for number in range(len(paths))]
    for path, copy in zip(paths, copies, strict=True):
        assert not any(row["verdict"] or row["g"] for row in results(values(path)))
        copy.write_bytes(path.read_bytes())
    profile = f"-env:UserInstallation={(scratch / 'profile').as_uri()}"
    command = [program, profile, "--headless", "--convert-to", "xlsx", "--outdir", scratch / "out", *copies]
    subprocess.run(command, check=True, capture_output=True, timeout=900)
    return [values(scratch / "out" / copy.name) for copy in copies]


def values(path):
    return openpyxl.load_workbook(io.BytesIO(path.read_bytes()), read_only=True, data_only=True)


def results(workbook):
    rows = workbook["Results"].iter_rows(min_row=2, max_col=len(RESULTS), values_only=True)
    return [dict(zip(RESULTS, row, strict=True)) for row in rows]


def assert_gives(workbook, report):
    """The formulas' own figures against a daily report's rows. The workbook's stored columns play no part."""
    found = sorted(results(workbook), key=lambda row: (row["date"], row["line"], row["limit"]))
    judged = [row for row in report if row["limit"]]  # A source with no limit has no verdict to recompute.
    wanted = sorted(judged, key=lambda row: (row["date"], row["line"], float(row["limit"])))
    assert len(found) == len(wanted) > 0
    for row, right in zip(found, wanted, strict=True):
        place = right["date"], right["line"]
        assert (str(row["date"].date()), row["line"], row["verdict"]) == (*place, right["status"])
        for name, column in _FIGURES.items():
            if right[column]:
                assert abs(row[name] - float(right[column])) < 1e-6, (place, name)
            else:
                assert row[name] in (None, ""), (place, name)
        assert row["agrees"] == "yes", place
    about = dict(workbook["About"].iter_rows(max_col=2, values_only=True))
    assert (about["Rows that do not agree"], about["VOC that no day counts, lb"]) == (0, 0)
