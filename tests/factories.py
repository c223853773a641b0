"""Records for tests, written as the CSV that a user would write."""

import csv
import io
import textwrap
from datetime import date
from pathlib import Path
from zoneinfo import ZoneInfo

from coatings.reading.reader import InputFile, load_file, read_files
from compliance.results import jobs
from compliance.rules.days import plant_days
from compliance.services.imports.store import Import, store_import
from compliance.uploads.saved_choices import read_for
from compliance.validation.files import check
from reports.standard.daily_rows import DAILY_COLUMNS, daily_rows
from vocledger.ledger.chain import COMMAND_LINE

CASES = Path(__file__).parent / "cases"
ZONE = ZoneInfo("America/New_York")

# VOC a gallon: Aqua 40 has 0.36 lb (and is half water), Solvent 88 has 5.25 lb, Hot 12 has 0.8 lb.
MATERIALS = """
    material,kind,density_lb_gal,voc_wt_pct,water_vol_pct
    Aqua 40,coating,9.0,4,50
    Solvent 88,coating,7.5,70,0
    Hot 12,coating,8.0,10,0
    Toluene,diluent,7.2,,
    Acetone,diluent,6.59,0,
    Wipe,cleanup,6.7,100,
"""


def files(*texts):
    """Each text, which may be indented, as a CSV file. A file is passed through."""
    return [
        text if isinstance(text, InputFile) else InputFile(f"file{number}.csv", _plain(text).encode())
        for number, text in enumerate(texts, 1)
    ]


def case(name):
    """The input files of a case, such as "core/daily-average"."""
    paths = sorted((CASES / name).iterdir())
    return [load_file(path) for path in paths if path.name not in ("expected.csv", "refused.txt")]


def rows(*texts):
    """The typed records of these files, not validated against each other."""
    read = read_files(files(*texts))
    assert not read.problems, read.problems
    return [record for records in read.records for record in records]


def book(*texts, today=date(2026, 1, 15)):
    """A validated book, as `check` makes it. Raises Refused."""
    return check(read_files(files(*texts)), today, ZONE)[0]


def report(days):
    """Days as the daily report's rows, each a dict."""
    return [dict(zip(DAILY_COLUMNS, row, strict=True)) for row in daily_rows(days)]


def checked(*texts, today=date(2026, 1, 15), first=None, last=None):
    """What `check` prints for these files."""
    return report(plant_days(book(*texts, today=today), first, last))


def expected(name):
    return list(csv.DictReader(io.StringIO((CASES / name / "expected.csv").read_text(encoding="utf-8"))))


def store(plant, *texts, mode="", reason="", actor=COMMAND_LINE, at=None):
    """Import these files and bring the results up to date. Returns the receipt."""
    given = files(*texts)
    receipt, _report = store_import(plant, actor, Import(given, read_for(plant, given), mode, reason), at)
    jobs.catch_up(plant, at)
    return receipt


def _plain(text):
    return textwrap.dedent(text).strip() + "\n"
