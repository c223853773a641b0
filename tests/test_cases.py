"""The cases in tests/cases: input files with the report, or the refusal, that they must give."""

import csv
import io
import random
import re
from datetime import date

import pytest

from coatings.reading.reader import load_file
from compliance.results import totals
from compliance.results.queries import current_days
from compliance.results.verify import verify
from tests import factories
from tests.report_helpers import csv_rows, table
from vocledger.cli import main

_FOLDERS = sorted(path for path in factories.CASES.glob("*/*") if path.is_dir())
_REPORTED = [f"{path.parent.name}/{path.name}" for path in _FOLDERS if (path / "expected.csv").exists()]
_REFUSED = [f"{path.parent.name}/{path.name}" for path in _FOLDERS if (path / "refused.txt").exists()]
ANSWERED = [name for name in _REPORTED if name not in _REFUSED]
REFUSED = [name for name in _REFUSED if name not in _REPORTED]
EITHER = [name for name in _REPORTED if name in _REFUSED]


def run_check(name, capsys):
    status = main(["check", *(str(factories.CASES / name / file.name) for file in factories.case(name))])
    return status, *capsys.readouterr()


@pytest.mark.parametrize("name", ANSWERED)
def test_check_prints_the_right_report(name, capsys):
    status, out, _err = run_check(name, capsys)
    assert status == 0
    assert list(csv.DictReader(io.StringIO(out))) == factories.expected(name)


@pytest.mark.parametrize("name", REFUSED)
def test_check_refuses_and_says_where_and_why(name, capsys):
    status, out, err = run_check(name, capsys)
    assert (status, out) == (2, "")
    for pattern in (factories.CASES / name / "refused.txt").read_text(encoding="utf-8").splitlines():
        assert re.search(pattern, err, re.IGNORECASE)


@pytest.mark.parametrize("name", EITHER)
def test_check_reads_it_rightly_or_refuses(name, capsys):
    if run_check(name, capsys)[0] == 0:
        test_check_prints_the_right_report(name, capsys)
    else:
        test_check_refuses_and_says_where_and_why(name, capsys)


@pytest.mark.parametrize("name", ANSWERED)
def test_the_stored_report_is_the_same_in_any_order(name, plant):
    files, right = factories.case(name), factories.expected(name)
    random.Random(name).shuffle(files)
    factories.store(plant, *files)
    assert factories.report(current_days(plant, last=date.fromisoformat(right[-1]["date"]))) == right
    assert verify(plant).findings == []


_TOTALLED = [path for path in _FOLDERS if (path / "to.txt").exists()]


@pytest.mark.parametrize("folder", _TOTALLED, ids=lambda path: path.name)
def test_the_reports_of_totals_are_right_from_the_days_and_from_the_stored_months(folder, plant):
    files = [load_file(path) for path in sorted(folder.glob("*.csv")) if not path.name.startswith("expected")]
    factories.store(plant, *files)
    last = date.fromisoformat((folder / "to.txt").read_text().strip())
    for _is_stored in (False, True):
        for path in folder.glob("expected-*.csv"):
            right = csv_rows(path.read_bytes())
            found = table(plant, path.stem.removeprefix("expected-"), last=last)
            assert [{name: row[name] for name in right[0]} for row in found] == right
        totals.catch_up(plant)
    assert verify(plant).findings == []
