"""Scratch stores, on either database, and the real command run on them."""

import io
import os
import subprocess
import sys
import uuid
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from unittest import mock
from urllib.parse import urlsplit

import psycopg
from django.conf import global_settings
from django.db import ConnectionHandler, connections
from django.test import override_settings

from tests import needs
from vocledger import environment
from vocledger.cli import main

DATABASES = ("sqlite", "postgresql")
_ROOT = Path(__file__).parents[1]


class ScratchStore:
    def __init__(self, folder, database_url=""):
        self.folder = folder
        self.env = {"VOCLEDGER_DATA": str(folder), "DATABASE_URL": database_url, "REDIS_URL": ""}

    def run(self, *words, status=0):
        ended = self._execute(list(map(str, words)))
        assert ended.returncode == status and "Traceback" not in ended.stderr, ended.stdout + ended.stderr
        return ended

    def python(self, code):
        """What this prints in Django's shell, which has every model at hand."""
        return self.run("manage", "shell", "-v0", "-c", code).stdout.strip()

    def head(self, *options):
        """Of a store that `verify` passes."""
        return self.run("verify", *options).stdout.split()[-1]

    def _execute(self, words):
        command = [sys.executable, "-m", "vocledger", *words]
        return subprocess.run(
            command, env=os.environ | self.env, cwd=_ROOT, capture_output=True, encoding="utf-8"
        )


class InProcessStore(ScratchStore):
    """Runs commands in this process, which is far quicker. A store with other variables set starts one."""

    def _execute(self, words):
        if set(self.env) != {"VOCLEDGER_DATA", "DATABASE_URL", "REDIS_URL"} or self.env["REDIS_URL"]:
            return super()._execute(words)
        streams = [io.TextIOWrapper(io.BytesIO(), encoding="utf-8") for _ in range(2)]
        with self._as_default_database(), redirect_stdout(streams[0]), redirect_stderr(streams[1]):
            try:
                status = main(words)
            except SystemExit as ended:
                status = ended.code or 0
        for stream in streams:
            stream.seek(0)
        return subprocess.CompletedProcess(words, status, *(stream.read() for stream in streams))

    @contextmanager
    def _as_default_database(self):
        from django.contrib.contenttypes.models import ContentType

        with mock.patch.dict(os.environ, self.env):
            database = environment.database(environment.prepared(self.folder))
            usual = connections["default"]
            connections["default"] = ConnectionHandler({"default": database})["default"]
            ContentType.objects.clear_cache()
            try:
                with override_settings(
                    DATA_DIR=self.folder, PASSWORD_HASHERS=global_settings.PASSWORD_HASHERS
                ):
                    yield
            finally:
                connections["default"].close()
                connections["default"] = usual
                ContentType.objects.clear_cache()


@contextmanager
def new_stores(folder, store_class=ScratchStore):
    """Gives a function that makes an empty store on "sqlite" or "postgresql"."""
    with ExitStack() as cleanup:

        def make(database="sqlite"):
            name = f"vocledger_{uuid.uuid4().hex}"
            if database == "sqlite":
                return store_class(folder / name)
            server = needs.postgresql()
            link = cleanup.enter_context(psycopg.connect(server, autocommit=True))
            link.execute(f"CREATE DATABASE {name}")
            cleanup.callback(link.execute, f"DROP DATABASE {name} WITH (FORCE)")
            return store_class(folder / name, urlsplit(server)._replace(path=f"/{name}").geturl())

        yield make
