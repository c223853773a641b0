"""A report that does not fit on the disk ends with a message and status 2, and spoils no earlier file."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from reports.output.workbooks import new_workbook
from tests.factories import CASES
from vocledger.cli import report

resource = pytest.importorskip("resource")
_LIMIT = 40_000


@pytest.fixture
def store(new_store, tmp_path):
    store, lines = new_store(), tmp_path / "lines.csv"
    lines.write_text("line,limit_lb_gal,effective,end\nPress,2.1,2025-01-01,2025-12-31\n", encoding="utf-8")
    store.run("import", lines)
    return store


def run(*words, env=None, **options):
    command = [sys.executable, "-m", "vocledger", *words]
    ended = subprocess.run(
        command, env=os.environ | (env or {}), stderr=subprocess.PIPE, text=True, **options
    )
    assert ended.returncode == 2 and "Traceback" not in ended.stderr, ended.stderr
    assert "Exception" not in ended.stderr
    return ended.stderr


@pytest.mark.parametrize(
    "words", [["report", "daily", "--format", "xlsx", "--output"], ["manage", "package"]]
)
def test_a_workbook_that_does_not_fit(store, tmp_path, words):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (_LIMIT, _LIMIT))

    scratch = tmp_path / "scratch"
    scratch.mkdir()
    said = run(*words, tmp_path / "made", env=store.env | {"TMPDIR": str(scratch)}, preexec_fn=limit)
    assert "too large" in said and not (tmp_path / "made").exists() and not list(scratch.iterdir())


def test_a_disk_that_fills_as_the_workbook_is_closed(monkeypatch, tmp_path):
    def full(*_arguments, **_named):
        raise OSError(errno.ENOSPC, "No space left on device")

    with pytest.raises(OSError, match="No space"), (tmp_path / "a").open("wb") as file, new_workbook(file):
        monkeypatch.setattr("tempfile.mkstemp", full)


def test_an_earlier_report_outlives_one_that_does_not_fit(store, tmp_path, monkeypatch):
    def fill(_source, target):
        target.write(b"half")
        raise OSError(errno.ENOSPC, "No space left on device")

    folder = tmp_path / "reports"
    folder.mkdir()
    (folder / "old.csv").write_text("earlier", encoding="utf-8")
    monkeypatch.setattr(report.shutil, "copyfileobj", fill)
    for name in ("old.csv", "new.csv"):
        assert "No space" in store.run("report", "daily", "--output", folder / name, status=2).stderr
    assert {file.name: file.read_bytes() for file in folder.iterdir()} == {"old.csv": b"earlier"}


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="This system has no device that is always full")
def test_standard_output_that_does_not_fit():
    with Path("/dev/full").open("w") as full:
        said = run("estimate", CASES / "estimates/coil.toml", stdout=full)
    assert "No space" in said and "Make room" in said


def test_a_store_that_cannot_grow_is_reported_with_the_cure(store, tmp_path):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    assert "Make room" in run("import", tmp_path / "lines.csv", env=store.env, preexec_fn=limit)
