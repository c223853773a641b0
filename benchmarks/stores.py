"""Scratch stores, and the jobs that are timed on them."""

import json
import os
import shutil
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
from psycopg import sql

from benchmarks import site
from benchmarks.process_timer import VOCLEDGER, ProcessRun, measure

Environment = Mapping[str, str]
Timings = dict[str, tuple[float, int]]  # Each page's seconds and queries.

_ROUNDS = 3


def sqlite_store(folder: Path) -> Environment:
    """Set up an empty store on SQLite."""
    return _set_up(folder, "")


@contextmanager
def scratch_store(folder: Path, server: str | None) -> Iterator[Environment]:
    """Set up an empty store: on SQLite, or in a database of its own on this PostgreSQL server."""
    if not server:
        yield sqlite_store(folder)
        return
    name = f"vocledger_benchmark_{os.getpid()}"
    _administer(server, "CREATE DATABASE {}", name)
    try:
        yield _set_up(folder, urlsplit(server)._replace(path=f"/{name}").geturl())
    finally:
        _administer(server, "DROP DATABASE {} WITH (FORCE)", name)


def copy(store: Environment, folder: Path) -> Environment:
    """Copy a store on SQLite that is not in use."""
    shutil.copytree(store["VOCLEDGER_DATA"], folder, dirs_exist_ok=True)
    return {**store, "VOCLEDGER_DATA": str(folder)}


def _set_up(folder: Path, database: str) -> Environment:
    environment = {"VOCLEDGER_DATA": str(folder), "DATABASE_URL": database, "REDIS_URL": "", "SITE_URL": ""}
    measure([*VOCLEDGER, "report", "daily"], environment)
    return environment


def pdf_memory(environment: Environment) -> tuple[float, float]:
    """The site's megabytes before and after five long PDFs."""
    before, after = json.loads(measure([sys.executable, "-m", "benchmarks.pdf_memory"], environment).output)
    return before, after


def whole_store_jobs(environment: Environment, folder: Path) -> dict[str, ProcessRun]:
    """Run every command that reads a whole store. Their files go into `folder`."""
    report = ["report", "daily", "--output"]
    commands: dict[str, Sequence[object]] = {
        "verify": ["verify"],
        "backup": ["backup", folder / "backup"],
        "daily report, CSV": [*report, folder / "daily.csv"],
        "daily report, workbook": [*report, folder / "daily.xlsx", "--format", "xlsx"],
    }
    return {name: measure([*VOCLEDGER, *words], environment) for name, words in commands.items()}


def total_months(environment: Environment) -> ProcessRun:
    """Do what a running site's job does after an import."""
    code = "from compliance.results import totals; totals.catch_up(Plant.objects.get())"
    return measure([*VOCLEDGER, "manage", "shell", "-v0", "-c", code], environment)


def pages(line: str, names: Sequence[str], *turns: tuple[str, Environment]) -> list[Timings]:
    """Time the named pages, or all, "warm" or "cold" on each store.

    The stores take turns, and each page's best turn counts, because a machine's speed drifts.
    """
    rounds = [[_site(store, job, line, *names) for job, store in turns] for _ in range(_ROUNDS)]
    return [{name: min(one[name] for one in own) for name in own[0]} for own in zip(*rounds, strict=True)]


def saving(environment: Environment) -> float:
    """Return the seconds that saving a day takes. It enters today, so it can run only once on a store."""
    return _site(environment, "saving")[site.SAVING][0]


def _site(environment: Environment, *arguments: str) -> Timings:
    return dict(json.loads(measure([sys.executable, "-m", site.__name__, *arguments], environment).output))


def _administer(server: str, statement: str, name: str) -> None:
    with psycopg.connect(server, autocommit=True) as database:
        database.execute(sql.SQL(statement).format(sql.Identifier(name)))
