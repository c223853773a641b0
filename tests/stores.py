"""Scratch stores, on either database, and the real command run on them."""

import os
import subprocess
import sys
import uuid
from contextlib import ExitStack, contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import psycopg

from tests import needs

DATABASES = ("sqlite", "postgresql")
_ROOT = Path(__file__).parents[1]


class ScratchStore:
    def __init__(self, folder, database_url=""):
        self.folder = folder
        self.env = {"VOCLEDGER_DATA": str(folder), "DATABASE_URL": database_url, "REDIS_URL": ""}

    def run(self, *words, status=0):
        command = [sys.executable, "-m", "vocledger", *map(str, words)]
        ended = subprocess.run(
            command, env=os.environ | self.env, cwd=_ROOT, capture_output=True, encoding="utf-8"
        )
        assert ended.returncode == status and "Traceback" not in ended.stderr, ended.stdout + ended.stderr
        return ended

    def python(self, code):
        """What this prints in Django's shell, which has every model at hand."""
        return self.run("manage", "shell", "-v0", "-c", code).stdout.strip()

    def head(self, *options):
        """Of a store that `verify` passes."""
        return self.run("verify", *options).stdout.split()[-1]


@contextmanager
def new_stores(folder):
    """Gives a function that makes an empty store on "sqlite" or "postgresql"."""
    with ExitStack() as cleanup:

        def make(database="sqlite"):
            name = f"vocledger_{uuid.uuid4().hex}"
            if database == "sqlite":
                return ScratchStore(folder / name)
            server = needs.postgresql()
            link = cleanup.enter_context(psycopg.connect(server, autocommit=True))
            link.execute(f"CREATE DATABASE {name}")
            cleanup.callback(link.execute, f"DROP DATABASE {name} WITH (FORCE)")
            return ScratchStore(folder / name, urlsplit(server)._replace(path=f"/{name}").geturl())

        yield make
