"""An empty SQLite store with every migration applied. It is made once, and copied by whoever needs one."""

import hashlib
import os
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from functools import cache
from importlib.metadata import version
from pathlib import Path

ROOT = Path(__file__).parents[1]
_CACHE = ROOT / ".pytest_cache" / "migrated"
_SOURCES = ("[!.]*/migrations/*.py", "[!.]*/*/migrations/*.py", "vocledger/ledger/triggers.py")
_PACKAGES_WITH_TABLES = ("django", "django-axes", "django-otp")


def copy_migrated_store(target):
    shutil.copyfile(_migrated_store(), target)


@cache
def _migrated_store():
    path = _CACHE / f"{_schema_hash()}.sqlite3"
    if not path.exists():
        _CACHE.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=_CACHE) as folder:
            env = os.environ | {"VOCLEDGER_DATA": folder, "DATABASE_URL": ""}
            command = [sys.executable, "-m", "vocledger", "manage", "migrate"]
            subprocess.run(command, env=env, cwd=ROOT, check=True, stdout=subprocess.DEVNULL)
            made = Path(folder, "vocledger.sqlite3")
            with closing(sqlite3.connect(made)) as store:
                store.execute("PRAGMA wal_checkpoint(TRUNCATE)")
            made.replace(path)  # In one step, since parallel workers may both be here.
    return path


def _schema_hash():
    digest = hashlib.sha256(" ".join(map(version, _PACKAGES_WITH_TABLES)).encode())
    for path in sorted(path for pattern in _SOURCES for path in ROOT.glob(pattern)):
        digest.update(path.relative_to(ROOT).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()[:16]
