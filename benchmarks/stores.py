"""Scratch stores, and the jobs that are timed on them."""

import json
import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
from psycopg import sql

from benchmarks import site
from benchmarks.measuring import VOCLEDGER, Measured, measure

Environment = Mapping[str, str]
Timings = dict[str, tuple[float, int]]  # Each page's seconds and queries.

_ROUNDS = 5


@contextmanager
def scratch_store(folder: Path, server: str | None = None) -> Iterator[Environment]:
    """A store that is set up and empty: SQLite, or a database of its own on this PostgreSQL server."""
    environment = {"VOCLEDGER_DATA": str(folder), "DATABASE_URL": "", "REDIS_URL": "", "SITE_URL": ""}
    name = f"vocledger_benchmark_{os.getpid()}"
    if server:
        _administer(server, "CREATE DATABASE {}", name)
        environment["DATABASE_URL"] = urlsplit(server)._replace(path=f"/{name}").geturl()
    try:
        measure([*VOCLEDGER, "report", "daily"], environment)
        yield environment
    finally:
        if server:
            _administer(server, "DROP DATABASE {} WITH (FORCE)", name)


def pdf_memory(environment: Environment) -> tuple[float, float]:
    """The site's megabytes before and after five long PDFs."""
    before, after = json.loads(measure([sys.executable, "-m", "benchmarks.pdf_memory"], environment).output)
    return before, after


def jobs(files: Sequence[Path], environment: Environment, folder: Path) -> dict[str, Measured]:
    """Import the files, then run everything that reads a whole store."""
    report = ["report", "daily", "--output"]
    commands: dict[str, Sequence[object]] = {
        "import": ["import", *files],
        "verify": ["verify"],
        "backup": ["backup", folder / "backup"],
        "daily report, CSV": [*report, folder / "daily.csv"],
        "daily report, workbook": [*report, folder / "daily.xlsx", "--format", "xlsx"],
    }
    return {name: measure([*VOCLEDGER, *words], environment) for name, words in commands.items()}


def pages(line: str, *environments: Environment) -> list[Timings]:
    """The stores take turns, and each page's best turn counts: a machine's speed drifts."""
    rounds = [[_site(environment, line) for environment in environments] for _ in range(_ROUNDS)]
    return [
        {name: min(turn[name] for turn in turns) for name in turns[0]} for turns in zip(*rounds, strict=True)
    ]


def saving(environment: Environment) -> float:
    """Once for a store: it enters today."""
    return _site(environment)[site.SAVING][0]


def _site(environment: Environment, *arguments: str) -> Timings:
    return dict(json.loads(measure([sys.executable, "-m", site.__name__, *arguments], environment).output))


def _administer(server: str, statement: str, name: str) -> None:
    with psycopg.connect(server, autocommit=True) as database:
        database.execute(sql.SQL(statement).format(sql.Identifier(name)))
