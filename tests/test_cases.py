"""The cases in tests/cases: input files with the report, or the refusal, that they must give."""

import csv
import io
import random
import re
from datetime import date

import pytest

from compliance.results.queries import current_days
from compliance.results.verify import verify
from tests import building
from vocledger.cli import main

_FOLDERS = sorted(path for path in building.CASES.glob("*/*") if path.is_dir())
ANSWERED = [f"{path.parent.name}/{path.name}" for path in _FOLDERS if (path / "expected.csv").exists()]
REFUSED = [f"{path.parent.name}/{path.name}" for path in _FOLDERS if (path / "refused.txt").exists()]


def run_check(name, capsys):
    status = main(["check", *(str(building.CASES / name / file.name) for file in building.case(name))])
    return status, *capsys.readouterr()


@pytest.mark.parametrize("name", ANSWERED)
def test_check_prints_the_right_report(name, capsys):
    status, out, _err = run_check(name, capsys)
    assert status == 0
    assert list(csv.DictReader(io.StringIO(out))) == building.expected(name)


@pytest.mark.parametrize("name", REFUSED)
def test_check_refuses_and_says_where_and_why(name, capsys):
    status, out, err = run_check(name, capsys)
    assert (status, out) == (2, "")
    for pattern in (building.CASES / name / "refused.txt").read_text(encoding="utf-8").splitlines():
        assert re.search(pattern, err, re.IGNORECASE)


@pytest.mark.parametrize("name", ANSWERED)
def test_the_stored_report_is_the_same_in_any_order(name, plant):
    files, right = building.case(name), building.expected(name)
    random.Random(name).shuffle(files)
    building.store(plant, *files)
    assert building.report(current_days(plant, last=date.fromisoformat(right[-1]["date"]))) == right
    assert verify(plant).findings == []
