"""Processes and connections that end in the middle of their work. A lock holds each at its last write."""

import json
import os
import signal
import socket
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
import requests

from tests.faults.deployment import DAY, END_OF_JOB, END_OF_SAVE, use
from tests.faults.services import eventually


def kill_the_worker(site):
    site.kill("worker")
    site.start("worker")


def kill_the_pool(site):
    """As the kernel does when memory runs out. The worker itself lives, and must start others."""
    stats = site.run(
        "celery",
        "-A",
        "vocledger.celery",
        "inspect",
        "stats",
        "--json",
        "--timeout=60",
        "-d",
        f"celery@{socket.gethostname()}",
    )
    (worker,) = json.loads(stats.stdout).values()
    for pid in worker["pool"]["processes"]:
        assert os.getpgid(pid) == site.processes["worker"].pid
        os.kill(pid, signal.SIGKILL)


def drop_the_connection(site):
    for pid in site.held():
        site.query(f"SELECT pg_terminate_backend({pid})")


@pytest.mark.parametrize("fault", [kill_the_worker, kill_the_pool, drop_the_connection])
def test_a_job_that_dies_leaves_nothing_half_done_and_is_done_again(production, fault):
    line = production.unused_line()
    production.send(use(line))
    production.wait_for(line, "compliant", "8.000000")
    before = production.count(line, "verdict_changes")
    with production.holding(END_OF_JOB):
        production.send(use(line, 20, "Solvent 88"))
        dying = production.held()
        fault(production)
    eventually(lambda: not production.query(f"SELECT 1 FROM pg_stat_activity WHERE pid = {dying[0]}"))
    assert production.shown(line) == ("stale",)
    production.start("beat")
    production.wait_for(line, "exceedance", "113.000000")
    assert production.count(line, "verdict_changes") == before + 1
    production.verify()


def test_a_save_whose_connection_drops_says_so_and_can_be_sent_again(production):
    line = production.unused_line()
    with ThreadPoolExecutor() as pool, production.holding(END_OF_SAVE):
        saving = pool.submit(production.send, use(line), key="dropped")
        drop_the_connection(production)
        answer = saving.result()
    assert answer.status_code == 503 and "database is not answering" in answer.json()["detail"]
    assert production.count(line) == 0
    assert [production.send(use(line), key="dropped").status_code for _ in range(2)] == [201, 200]
    production.wait_for(line, "compliant", "8.000000")
    production.verify()


def test_a_save_whose_site_is_killed_stores_nothing(production):
    line = production.unused_line()
    with ThreadPoolExecutor() as pool, production.holding(END_OF_SAVE):
        saving = pool.submit(production.send, use(line), key="killed")
        production.held()
        production.kill("web")
        assert isinstance(saving.exception(), requests.ConnectionError)
    production.start("web")
    assert production.send(use(line), key="killed").status_code == 201
    production.wait_for(line, "compliant", "8.000000")
    production.verify()


def test_the_same_processes_carry_on_after_the_database_crashes(production, postgresql):
    line = production.unused_line()
    production.start("beat")
    head = production.send(use(line)).json()["hash"]
    postgresql.crash()
    try:
        assert production.health("healthz")["database"] == "down"
        assert production.send(use(line), key="crash").status_code == 503
    finally:
        postgresql.start()
    assert production.send(use(line), key="crash").status_code == 201
    production.wait_for(line, "compliant", "16.000000")
    production.verify("--head", head)


@pytest.mark.parametrize(("moment", "stored"), [(END_OF_SAVE, 0), (END_OF_JOB, 50)])
def test_an_import_that_is_killed_stored_all_or_nothing_and_can_be_run_again(production, moment, stored):
    line = production.unused_line()
    words = _import_of(production, line, 50)
    with production.holding(moment):
        importing = production.processes["import"] = production.spawn("import", words)
        production.held(2 if stored else 1)  # Once it is stored, the worker has a go at it too.
        importing.kill()
    assert production.count(line) == stored
    assert production.run(*words).returncode == 0
    assert production.count(line) == 50
    production.wait_for(line, "compliant", "8.000000")
    production.verify()


def test_an_import_into_sqlite_that_is_killed_while_it_writes(embedded):
    line = embedded.unused_line()
    words, journal = _import_of(embedded, line, 30_000), embedded.data / "vocledger.sqlite3-wal"
    importing = embedded.processes["import"] = embedded.spawn("import", words)
    eventually(lambda: importing.poll() is not None or _size(journal) > 1_000_000)
    importing.kill()
    assert embedded.count(line) in (0, 30_000)
    assert embedded.run(*words).returncode == 0
    assert embedded.count(line) == 30_000
    embedded.wait_for(line, "compliant", "4800.000000")
    embedded.verify()


def _import_of(site, line, rows):
    """Rows of one gallon, a fifth of them on each of five days."""
    file = site.logs / f"{line}.csv"
    body = (f"{DAY + timedelta(row % 5)},{line},Hot 12,1,gal\n" for row in range(rows))
    file.write_text("date,line,material,quantity,unit\n" + "".join(body), encoding="utf-8")
    return ["vocledger", "import", str(file)]


def _size(path):
    try:
        return path.stat().st_size
    except FileNotFoundError:
        return 0
