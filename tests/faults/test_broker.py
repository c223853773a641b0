"""The compose file's processes together, and a broker that fails them."""

import json

import pytest

from tests.faults.deployment import END_OF_JOB, use
from tests.faults.services import eventually

# Far more than a save needs, and far less than Celery's own retries would take.
_PAGE_PATIENCE_SECONDS = 30


def test_the_compose_commands_come_up_in_order_and_pass_their_health_checks(production):
    production.keep_only("web")
    assert production.passes_health_check("web")
    production.start("worker")
    eventually(lambda: production.passes_health_check("worker"))
    assert not production.passes_health_check("beat")
    assert production.health("readyz")["sweep"] == "never ran"
    production.start("beat")
    eventually(lambda: production.passes_health_check("beat"))
    assert production.health("readyz") == {"status": "ok", "database": "ok", "broker": "ok", "sweep": "ok"}


@pytest.mark.parametrize("service", ["worker", "beat"])
def test_worker_and_beat_refuse_to_start_with_no_broker_named(production, service):
    ended = production.run("celery", "-A", "vocledger.celery", service, env={"REDIS_URL": ""})
    assert ended.returncode and "REDIS_URL is not set" in ended.stdout + ended.stderr


def test_a_result_arrives_through_a_worker_and_is_stale_until_then(production):
    line = production.unused_line()
    production.send(use(line))
    production.wait_for(line, "compliant", "8.000000")
    production.kill("worker")
    production.send(use(line, 20, "Solvent 88"))
    assert production.shown(line) == ("stale",)
    production.start("worker")
    production.wait_for(line, "exceedance", "113.000000")
    production.verify()


@pytest.mark.parametrize("fault", ["stopped", "hanging"])
def test_with_the_broker_down_entry_works_and_the_same_processes_catch_up(production, redis, fault):
    line = production.unused_line()
    swept = production.query("SELECT at FROM compliance_heartbeat")
    production.start("beat")
    eventually(lambda: production.query("SELECT at FROM compliance_heartbeat") != swept)
    with getattr(redis, fault)():
        assert production.send(use(line), timeout=_PAGE_PATIENCE_SECONDS).status_code == 201
        assert production.shown(line) == ("stale",)
        assert production.health("readyz")["broker"] == "down"
        assert production.health("healthz")["status"] == "ok"
    production.wait_for(line, "compliant", "8.000000")
    assert production.count(line) == 1 and production.health("readyz")["status"] == "ok"
    production.verify()


def test_worker_and_beat_wait_for_a_broker_that_starts_after_them(production, redis):
    line = production.unused_line()
    production.kill("worker")
    with redis.stopped():
        production.send(use(line))
        seen = len(production.log("worker"))
        production.start("worker")
        production.start("beat")
        eventually(lambda: "Cannot connect" in production.log("worker")[seen:])
    production.wait_for(line, "compliant", "8.000000")
    production.verify()


def test_a_task_lost_when_redis_is_emptied_is_found_by_the_sweep(production, redis):
    line = production.unused_line()
    production.kill("worker")
    production.send(use(line))
    assert _queued_jobs(redis)
    redis.client.flushall()
    production.keep_only("web", "worker", "beat")
    production.wait_for(line, "compliant", "8.000000")

    redis.client.flushall()  # This time under a running worker and beat.
    production.send(use(line))
    redis.client.flushall()
    production.wait_for(line, "compliant", "16.000000")
    eventually(lambda: production.passes_health_check("worker"))
    production.verify()


def test_a_task_delivered_twice_at_once_changes_the_verdict_once(production, redis):
    line = production.unused_line()
    production.send(use(line))
    production.wait_for(line, "compliant", "8.000000")
    before = production.count(line, "verdict_changes")
    production.kill("worker")
    redis.client.flushall()
    production.send(use(line, 20, "Solvent 88"))
    redis.client.lpush("celery", *_queued_jobs(redis))
    with production.holding(END_OF_JOB):
        production.start("worker")
        production.held(2)
    production.wait_for(line, "exceedance", "113.000000")
    worker = production.processes.pop("worker")
    worker.terminate()  # It ends only when both are done.
    worker.wait()
    assert production.count(line, "verdict_changes") == before + 1
    production.verify()


def _queued_jobs(redis):
    messages = redis.client.lrange("celery", 0, -1)
    return [one for one in messages if json.loads(one)["headers"]["task"] == "compliance.catch_up_line"]
