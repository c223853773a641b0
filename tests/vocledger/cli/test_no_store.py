"""A mistyped or damaged store must not pass for the plant's own."""

import os
import subprocess
import sys

import pytest

from tests.stores import DATABASES


def test_a_mistyped_folder_is_refused_and_not_made(tmp_path):
    env = os.environ | {"VOCLEDGER_DATA": str(tmp_path / "mistyped")}
    for words in (["verify"], ["backup", tmp_path / "nightly.zip"], ["confirm-date", "2025-03-04"]):
        command = [sys.executable, "-m", "vocledger", *words]
        ended = subprocess.run(command, env=env, capture_output=True, text=True)
        assert ended.returncode == 2 and "mistyped" in ended.stderr and "VOCLEDGER_DATA" in ended.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("database", DATABASES)
def test_so_is_a_database_without_its_tables(new_store, tmp_path, database):
    store = new_store(database)
    for words in (["verify"], ["backup", tmp_path / "nightly.zip"], ["verify"]):
        assert "There is no vocledger store" in store.run(*words, status=2).stderr
    assert not (tmp_path / "nightly.zip").exists()


def test_a_command_that_makes_a_store_says_so_once(new_store):
    store = new_store()
    assert f"Made a new, empty store in {store.folder}" in store.run("report", "daily").stderr
    assert "new, empty store" not in store.run("report", "daily").stderr


def test_a_damaged_store_is_refused_with_the_cure(new_store):
    store = new_store()
    store.folder.mkdir()
    (store.folder / "vocledger.sqlite3").write_bytes(b"Not a database. " * 100)
    assert "restore a backup" in store.run("verify", status=2).stderr
