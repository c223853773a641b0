"""A PostgreSQL and a Redis of the tests' own, on free loopback ports, which they may stop and abuse."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psycopg
import redis

from tests import needs

PATIENCE_SECONDS = 180


def eventually(condition):
    """Waits for the condition to give something true, and returns that."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "What was waited for did not happen."
        time.sleep(0.1)
    return outcome


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        return taken.getsockname()[1]


class Process(subprocess.Popen):
    """In a group of its own, so that its children end with it."""

    def __init__(self, words, log, **options):
        with log.open("ab") as output:
            super().__init__(words, stdout=output, stderr=output, start_new_session=True, **options)

    def kill(self):
        if self.returncode is None:
            with suppress(ProcessLookupError):
                os.killpg(self.pid, signal.SIGKILL)
            self.wait()


class Redis:
    def __init__(self, folder):
        self._folder, self._port = folder, free_port()
        self.url = f"redis://127.0.0.1:{self._port}/0"
        self.client = redis.Redis.from_url(self.url)
        self.start()

    def start(self):
        options = ["--bind", "127.0.0.1", "--port", str(self._port), "--save", "", "--appendonly", "no"]
        self._process = Process(
            [needs.redis_server(), *options], self._folder / "redis.log", cwd=self._folder
        )
        eventually(self._answers)

    def stop(self):
        self._process.kill()

    @contextmanager
    def stopped(self):
        """It refuses connections, and comes back empty."""
        self.stop()
        try:
            yield
        finally:
            self.start()

    @contextmanager
    def hanging(self):
        """It accepts connections, and never answers."""
        self._process.send_signal(signal.SIGSTOP)
        try:
            yield
        finally:
            self._process.send_signal(signal.SIGCONT)

    def _answers(self):
        assert self._process.poll() is None, "Redis did not start."
        with suppress(redis.ConnectionError):
            return self.client.ping()


class PostgreSQL:
    def __init__(self):
        initdb = needs.postgresql_program("initdb")
        self._user = "nobody" if os.geteuid() == 0 else None  # It refuses to run as root.
        self.folder, self._port = Path(tempfile.mkdtemp(prefix="vocledger-postgresql-")), free_port()
        self._databases = 0
        self.give(self.folder)
        options = ["--username=postgres", "--auth=trust", "--encoding=UTF8", "--locale=C", "--no-sync"]
        subprocess.run(
            [initdb, "data", *options], cwd=self.folder, user=self._user, check=True, capture_output=True
        )
        self.start()

    def start(self):
        options = ["-D", "data", "-h", "127.0.0.1", "-p", str(self._port), "-k", "", "-c", "fsync=off"]
        words = [needs.postgresql_program("postgres"), *options]
        self._process = Process(words, self.folder / "log", cwd=self.folder, user=self._user)
        eventually(self._answers)

    def crash(self):
        """An immediate shutdown writes nothing more, and the next start has to recover."""
        self._process.send_signal(signal.SIGQUIT)
        self._process.wait()

    def remove(self):
        self.crash()
        shutil.rmtree(self.folder)

    def give(self, folder):
        if self._user:
            shutil.chown(folder, self._user)

    def url(self, database="postgres"):
        return f"postgresql://postgres@127.0.0.1:{self._port}/{database}"

    def execute(self, statement):
        with psycopg.connect(self.url(), autocommit=True) as connection:
            connection.execute(statement)

    def new_database(self, options=""):
        self._databases += 1
        self.execute(f"CREATE DATABASE site{self._databases} {options}")
        return self.url(f"site{self._databases}")

    def _answers(self):
        assert self._process.poll() is None, (self.folder / "log").read_text(encoding="utf-8")
        with suppress(psycopg.OperationalError):
            self.execute("SELECT 1")
            return True
