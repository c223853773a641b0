"""`vocledger report`, as a script would run it."""

import json

import pytest

from tests.factories import CASES, case, store
from vocledger.cli import main

NAME = "core/daily-average"


@pytest.fixture
def run(plant, capfd, monkeypatch):
    monkeypatch.setattr("vocledger.cli.common.open_store", lambda: None)
    store(plant, *case(NAME))

    def run(*words):
        status = main(list(map(str, words)))
        return status, *capfd.readouterr()

    return run


def test_the_daily_report_is_checks_output(run):
    files = [CASES / NAME / name for name in ("usage.csv", "materials.csv", "lines.csv")]
    assert run("report", "daily", "--to", "2025-03-09")[:2] == run("check", *files, "--to", "2025-03-09")[:2]


def test_the_format_follows_the_outputs_name(run, tmp_path):
    for name, start in (("a.pdf", b"%PDF"), ("a.xlsx", b"PK"), ("a.json", b"["), ("a.txt", b"month,line,")):
        assert run("report", "monthly", "--to", "2025-03-31", "--output", tmp_path / name) == (0, "", "")
        assert (tmp_path / name).read_bytes().startswith(start)


def test_a_line_is_found_whatever_its_case(run):
    _status, out, _err = run(
        "report", "deviations", "--to", "2025-03-05", "--line", "LAMINATOR", "--format", "json"
    )
    assert [(one["line"], one["kind"]) for one in json.loads(out)] == [("Laminator", "exceedance")]


def test_an_unknown_line_is_refused_with_the_nearest_and_the_old_file_stays(run, tmp_path):
    (tmp_path / "a.csv").write_text("kept", encoding="utf-8")
    status, out, err = run("report", "daily", "--line", "Lamintor", "--output", tmp_path / "a.csv")
    assert (status, out, 'Nearest: "Laminator"' in err) == (2, "", True)
    assert (tmp_path / "a.csv").read_text(encoding="utf-8") == "kept"


def test_an_output_that_cannot_be_written_is_refused(run, tmp_path):
    status, _out, err = run("report", "daily", "--output", tmp_path / "absent" / "a.csv")
    assert (status, "Check --output" in err) == (2, True)
