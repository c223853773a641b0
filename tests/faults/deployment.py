"""vocledger as a plant runs it: the compose file's commands as local processes, reached over HTTP."""

import itertools
import json
import os
import shlex
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager, suppress
from datetime import date, timedelta
from pathlib import Path

import psycopg
import requests
import yaml

from tests.faults.services import PATIENCE_SECONDS, Process, eventually, free_port

ROOT = Path(__file__).parents[2]
COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text(encoding="utf-8"))["services"]
DAY = date.today() - timedelta(10)
PASSWORD = "a long test password"

# Against a limit of 3 lb/gal: Hot 12 has 0.8 lb of VOC in a gallon, and Solvent 88 has 5.25 lb.
_SEED = f"""
import json
from compliance.api import tokens
from django.contrib.auth.hashers import make_password
from tests import factories
from vocledger.accounts.models import Plant, User
from vocledger.administration import plants
plant = Plant.objects.get()
lines = [f"Line {{number}},3,{DAY}" for number in range(1, 21)]
factories.store(plant, factories.MATERIALS, "\\n".join(["line,limit_lb_gal,effective", *lines]))
people = [plants.add_account(plant, f"staff{{number}}", "staff", None) for number in range(20)]
User.objects.update(password=make_password({PASSWORD!r}))
print(json.dumps([tokens.make(person, person, "test") for person in people]))
"""


def use(line, gallons=10, material="Hot 12", day=DAY):
    return {"date": str(day), "line": line, "material": material, "quantity": gallons, "unit": "gal"}


def session():
    made = requests.Session()
    made.trust_env = False
    return made


class Deployment:
    """One plant with twenty lines and twenty staff. Its processes' output is in the folder `logs`."""

    def __init__(self, logs, data=None, database_url="", redis=None):
        self.logs, self.data, self.database_url, self.redis = logs, data or logs / "data", database_url, redis
        self.port, self.processes = free_port(), {}
        self._lines = (f"Line {number}" for number in itertools.count(1))
        self.env = os.environ | {
            "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]]),
            "VOCLEDGER_DATA": str(self.data),
            "DATABASE_URL": database_url,
            "REDIS_URL": redis.url if redis else "",
            "SWEEP_SECONDS": "1",
            "no_proxy": "*",
        }
        self.tokens = json.loads(self.python(_SEED))

    # Processes

    def start(self, service, port=None):
        """A second `web` needs a port of its own."""
        words = shlex.split(self._local(COMPOSE[service]["command"], port))
        process = self.processes[port or service] = self.spawn(service, words)
        if service == "web":
            eventually(lambda: process.poll() is not None or self.health("healthz", port).get("status"))
            assert process.poll() is None, self.log("web")

    def spawn(self, name, words):
        return Process(words, self.logs / f"{name}.log", env=self.env, cwd=self.logs)

    def kill(self, *services):
        for service in services or list(self.processes):
            self.processes.pop(service).kill()

    def keep_only(self, *services):
        for service in set(self.processes) - set(services):
            self.kill(service)
        for service in services:
            if service not in self.processes:
                self.start(service)

    def log(self, name):
        return (self.logs / f"{name}.log").read_text(encoding="utf-8", errors="replace")

    def passes_health_check(self, service):
        how, *words = (
            self._local(word).replace("$$", "$") for word in COMPOSE[service]["healthcheck"]["test"]
        )
        return self.run(*(["sh", "-c"] if how == "CMD-SHELL" else []), *words).returncode == 0

    def run(self, *words, env=None, **options):
        options = {"capture_output": True, "text": True, "timeout": PATIENCE_SECONDS, "cwd": ROOT, **options}
        return subprocess.run(list(map(str, words)), env=self.env | (env or {}), **options)

    def python(self, code):
        ended = self.run(
            "vocledger", "manage", "shell", "-v0", "-c", f"import sys; sys.path.append('.')\n{code}"
        )
        assert ended.returncode == 0, ended.stderr
        return ended.stdout

    def verify(self, *options):
        """Once no work is waiting, so that every result is compared."""
        eventually(lambda: not self.query("SELECT 1 FROM ledger_pending"))
        ended = self.run("vocledger", "verify", *options)
        assert ended.returncode == 0 and "waiting" not in ended.stdout, ended.stdout + ended.stderr

    def _local(self, command, port=None):
        local = command.replace("0.0.0.0", "127.0.0.1").replace("//web:", "//127.0.0.1:")
        return local.replace("8000", str(port or self.port))

    # Over HTTP

    def url(self, path, port=None):
        return f"http://127.0.0.1:{port or self.port}/{path}"

    def health(self, route, port=None):
        with suppress(requests.ConnectionError), session() as http:
            answer = http.get(self.url(route, port), timeout=PATIENCE_SECONDS)
            assert answer.status_code == (200 if answer.json()["status"] == "ok" else 503)
            return answer.json()
        return {}

    def send(self, *items, key=None, person=0, port=None, timeout=PATIENCE_SECONDS):
        headers = {"Authorization": f"Bearer {self.tokens[person]}", "Idempotency-Key": key}
        with session() as http:
            return http.post(
                self.url("api/v1/usage", port), json={"items": items}, headers=headers, timeout=timeout
            )

    def read(self, what, token=None, **parameters):
        headers = {"Authorization": f"Bearer {token or self.tokens[0]}"}
        with session() as http:
            answer = http.get(
                self.url(f"api/v1/{what}"), params=parameters, headers=headers, timeout=PATIENCE_SECONDS
            )
        assert answer.ok, answer.text
        return answer.json()["items"]

    def unused_line(self):
        return next(self._lines)

    def shown(self, line):
        """The status and the pounds of VOC that the line's first day is shown with."""
        day = self.read("results", line=line, limit=1)[0]
        return day["status"], *(verdict["voc_lb"] for verdict in day["verdicts"])

    def wait_for(self, line, *shown):
        eventually(lambda: self.shown(line)[0] != "stale")
        assert self.shown(line) == shown

    # Behind its back

    def query(self, statement):
        store = self.data / "vocledger.sqlite3"
        with closing(
            psycopg.connect(self.database_url) if self.database_url else sqlite3.connect(store)
        ) as link:
            return link.execute(statement).fetchall()

    def count(self, line, kind="usage"):
        subject = line.lower().replace(" ", "")
        return len(
            self.query(f"SELECT 1 FROM ledger_storedrecord WHERE kind = '{kind}' AND subject = '{subject}'")
        )

    @contextmanager
    def holding(self, table):
        """Whoever writes to this table waits there, with the rest of their work done and not committed."""
        with psycopg.connect(self.database_url) as link:
            link.execute(f"LOCK TABLE {table} IN SHARE MODE")
            yield
            with suppress(psycopg.OperationalError):
                link.rollback()

    def held(self, at_least=1):
        """The database's processes that are waiting for a lock, once there are so many."""
        waiting = (
            "SELECT pid FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND datname = current_database()"
        )
        return eventually(lambda: len(found := self.query(waiting)) >= at_least and [pid for (pid,) in found])


# A job writes here last, after its results. A save writes here last, after its records and its entry.
END_OF_JOB, END_OF_SAVE = "compliance_lineprogress", "ledger_pending"
