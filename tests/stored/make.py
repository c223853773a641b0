"""Keeps a small store and its backup, as this release writes them, for every later release to open.

Run `python -m tests.stored.make` for each release that changes a table or adds a kind of record. It fills the
folder named for the release's version. Never remake the folder of one that has been published.
"""

import gzip
import json
import os
import shutil
import sqlite3
import tempfile
from contextlib import closing
from importlib.metadata import version
from pathlib import Path

from tests.stores import ScratchStore

REPORTS = ("daily", "deviations", "monthly")
DAYS = ("--from", "2025-03-01", "--to", "2025-03-31")
_FILL = "import json; from tests.stored import plant; print(json.dumps(plant.fill()))"


def make(folder, scratch):
    store = ScratchStore(scratch)
    kept = json.loads(store.python(_FILL))
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    store.run("backup", folder / "backup.zip")
    (folder / "backup.zip").chmod(0o644)
    with closing(sqlite3.connect(scratch / "vocledger.sqlite3")) as link:
        link.execute("VACUUM INTO ?", [os.fspath(scratch / "copy")])
    (folder / "store.sqlite3.gz").write_bytes(gzip.compress((scratch / "copy").read_bytes()))
    kept["head"] = store.head()
    (folder / "kept.json").write_text(json.dumps(kept, indent=1) + "\n", encoding="utf-8")
    for report in REPORTS:
        (folder / f"{report}.csv").write_text(store.run("report", report, *DAYS).stdout, encoding="utf-8")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        make(Path(__file__).parent / version("vocledger"), Path(temporary))
