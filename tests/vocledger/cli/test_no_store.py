"""`verify` and `backup` must not make a store and then call it whole."""

import os
import subprocess
import sys

import pytest

from tests.stores import DATABASES


def test_a_mistyped_folder_is_refused_and_not_made(tmp_path):
    env = os.environ | {"VOCLEDGER_DATA": str(tmp_path / "mistyped")}
    for words in (["verify"], ["backup", tmp_path / "nightly.zip"]):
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
