"""Long imports: the row is the job, so one that is lost or repeated does no harm."""

from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from coatings.records.usage import Usage
from compliance.repository import Store
from compliance.uploads import jobs, tasks
from compliance.uploads.models import State, Upload
from tests.coatings.reading.forms import HEADER
from vocledger.background.heartbeat import LEASE

LONG = HEADER + "2025-03-13,Laminator,Aqua 40,100,gal\n"


@pytest.fixture
def lost(visit, monkeypatch):
    """An upload whose task never ran. The sweep's tasks run at once."""
    monkeypatch.setattr(jobs, "start", lambda upload: None)
    monkeypatch.setattr(jobs, "run_apart", lambda task, pk: task(pk))
    return visit.upload(LONG)


def look_again(visit):
    visit.page = visit.client.get(visit.url, follow=True)
    return visit


def test_the_page_shows_progress_until_the_sweep_has_done_the_work(lost, plant):
    progress = reverse("upload-progress", args=[plant.pk, lost.row.pk])
    assert "<progress" in lost.text and "HX-Redirect" not in lost.client.get(progress)
    tasks.sweep()
    assert lost.client.get(progress)["HX-Redirect"] == lost.url
    assert look_again(lost).confirm().row.state == State.IMPORTING
    tasks.sweep()
    jobs.run(lost.row.pk)
    assert (lost.row.state, len(Store(plant).every(Usage))) == (State.DONE, 1)


def test_a_job_that_is_alive_is_left_alone_and_a_dead_one_is_taken_over(lost):
    Upload.objects.update(alive_at=timezone.now(), attempts=1)
    tasks.sweep()
    assert lost.row.state == State.READING
    Upload.objects.update(alive_at=timezone.now() - 2 * LEASE)
    tasks.sweep()
    assert lost.row.state == State.READY


def test_a_job_that_died_while_the_clock_was_ahead_is_taken_over(lost):
    Upload.objects.update(alive_at=timezone.now() + timedelta(days=200), attempts=1)
    tasks.sweep()
    assert lost.row.state == State.READY


def test_a_job_that_died_after_storing_finds_its_entry(lost, plant, monkeypatch):
    tasks.sweep()
    look_again(lost).confirm()
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(jobs, "remember", lambda upload, entry_number: 1 / 0)
        tasks.sweep()
    Upload.objects.update(alive_at=timezone.now() - 2 * LEASE)
    tasks.sweep()
    assert "The import is stored" in look_again(lost).text
    assert len(Store(plant).every(Usage)) == 1


def test_a_job_that_keeps_dying_is_given_up(lost):
    Upload.objects.update(attempts=3)
    tasks.sweep()
    assert "broke off, and nothing was stored" in look_again(lost).text


def test_access_that_was_revoked_meanwhile_stores_nothing(lost, plant, staff):
    tasks.sweep()
    look_again(lost).confirm()
    type(staff).objects.filter(pk=staff.pk).update(revoked=True)
    tasks.sweep()
    assert "no longer has access" in lost.row.preview.problems[0]
    assert Store(plant).every(Usage) == []


def test_an_abandoned_upload_is_dropped(visit):
    visit.upload(LONG)
    Upload.objects.update(changed_at=timezone.now() - timedelta(8))
    tasks.sweep()
    assert not Upload.objects.exists()
