"""The installed command, as a script would run it, on a store of its own."""

import os
import re
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from tests.factories import CASES

CASE = CASES / "core" / "daily-average"
FILES = [CASE / name for name in ("usage.csv", "materials.csv", "lines.csv")]


@pytest.fixture
def run(tmp_path):
    def run(*words, **environment):
        variables = {**os.environ, "VOCLEDGER_DATA": str(tmp_path / "data"), **environment}
        variables.pop("DJANGO_SETTINGS_MODULE", None)
        command = [sys.executable, "-m", "vocledger", *map(str, words)]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", env=variables, check=False)
        assert "Traceback" not in done.stderr
        return done

    return run


def test_check_needs_no_store_and_strict_finds_the_exceedance(run, tmp_path):
    assert run("check", *FILES, "--strict").returncode == 1
    assert run("check", *FILES, "--strict", "--from", "2025-03-05").returncode == 0
    assert (
        run("check", *FILES, "--to", "2025-03-06")
        .stdout.splitlines()[-1]
        .startswith("2025-03-06,Laminator,missing")
    )
    assert not (tmp_path / "data").exists()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["check", "nowhere.csv"], "nowhere.csv"),
        (["check", *FILES, "--from", "March"], "not a date"),
        (["check", *FILES, "--from", "2025-03-05", "--to", "2025-03-01"], "after --to"),
        (["import", *FILES, "--replace"], "--reason"),
        (["verify", "--head", "abc"], "64"),
        ([], "name a command"),
    ],
)
def test_refused_arguments(new_store, words, cause):
    done = new_store().run(*words, status=2)
    assert done.stdout == ""
    assert cause in done.stderr


def test_import_report_and_verify(new_store):
    store = new_store()
    run = store.run
    report = ("report", "daily", "--to", "2025-03-05")
    assert "15 records added" in run("import", *FILES, "--dry-run").stdout
    assert len(run(*report).stdout.splitlines()) == 1
    assert run("import", *FILES).returncode == 0
    assert run(*report).stdout == (CASE / "expected.csv").read_text(encoding="utf-8")

    head = run("verify").stdout.split()[-1]
    assert re.fullmatch("[0-9a-f]{64}", head)
    assert "Nothing is new" in run("import", *FILES).stdout
    assert run("verify", "--head", head, "--plant", "my  PLANT").stdout.split()[-1] == head
    run("verify", "--head", "f" * 64, status=1)
    assert 'Nearest: "My plant"' in run("verify", "--plant", "Mine", status=2).stderr

    (database,) = store.folder.glob("*.sqlite3")
    with closing(sqlite3.connect(database)) as connection, connection:
        connection.execute("UPDATE compliance_dayresult SET status = 'compliant' WHERE status = 'exceedance'")
    failed = run("verify", status=1)
    assert (failed.returncode, "2025-03-04" in failed.stdout, failed.stdout.split()[-1]) == (1, True, head)


def test_a_data_folder_that_cannot_be_made_gets_a_message(run):
    done = run("report", "daily", VOCLEDGER_DATA=str(FILES[0] / "inside a file"))
    assert (done.returncode, "inside a file" in done.stderr) == (2, True)
