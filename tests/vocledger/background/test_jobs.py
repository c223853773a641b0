"""Background jobs, through the exports that use them."""

import codecs
import errno
import io
import zipfile
from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from reports.standard import downloads
from tests.report_helpers import laminate, march, pdf_text
from vocledger.accounts.models import Membership
from vocledger.background import jobs
from vocledger.background.heartbeat import LEASE
from vocledger.background.models import FilePiece, Job

DAYS = "from=2025-03-03&to=2025-03-12"
DAILY = f"reports/daily/?{DAYS}&format=csv"


@pytest.fixture
def get(plant, client_for, monkeypatch):
    laminate(plant)
    monkeypatch.setattr(downloads, "MOST_DAYS_IN_A_REQUEST", 5)
    monkeypatch.setattr(jobs, "_PIECE_BYTES", 300)
    return lambda member, path: client_for(member).get(
        path if path.startswith("/") else f"/plants/{plant.pk}/{path}"
    )


def finished(get, member, path):
    url = get(member, f"{path}&background=1").url
    jobs.run_next()
    return url


def test_an_inspector_waits_for_the_package_and_downloads_it(get, inspector):
    asked = f"inspection/package/?{DAYS}&format=zip&background=1"
    url = get(inspector, asked).url
    assert get(inspector, asked).url == url
    assert "<progress" in get(inspector, url).text and get(inspector, f"{url}download/").status_code == 404
    jobs.run_next()
    assert get(inspector, f"{url}progress/")["HX-Refresh"] == "true"
    assert url in get(inspector, "jobs/").text
    archive = zipfile.ZipFile(io.BytesIO(get(inspector, f"{url}download/").getvalue()))
    assert {archive.read(name)[:3] for name in archive.namelist() if ".csv" in name} == {codecs.BOM_UTF8}
    assert inspector.activities.filter(what__startswith="Exported the inspection package").count() == 1


@pytest.mark.parametrize("path", [DAILY, f"deviations/?{DAYS}&format=csv"])
def test_a_job_makes_the_file_that_a_script_gets_at_once(get, staff, path):
    direct, later = get(staff, path), get(staff, f"{finished(get, staff, path)}download/")
    content = later.getvalue()
    assert content == direct.getvalue() and content.startswith(codecs.BOM_UTF8) and b"Laminator" in content
    for header in ("Content-Disposition", "Content-Type", "Content-Length"):
        assert later[header] == direct[header]


def test_the_periodic_report_is_a_job_too(get, staff):
    url = finished(get, staff, f"reports/periodic/?{DAYS}&format=pdf")
    assert "Laminator" in pdf_text(get(staff, f"{url}download/").getvalue())


def test_a_short_export_needs_no_job(get, staff):
    answer = get(staff, "reports/daily/?from=2025-03-03&to=2025-03-04&format=json&background=1")
    assert answer.getvalue().startswith(b"[") and not Job.objects.exists()


def test_the_audit_trail_has_a_byte_order_mark(get, staff, plant):
    assert (
        get(staff, reverse("audit-trail", args=[plant.pk]) + "?format=csv").getvalue()[:3] == codecs.BOM_UTF8
    )


@pytest.mark.parametrize(("change", "status"), [({"last_day": march(4)}, 403), ({"revoked": True}, 404)])
def test_access_is_checked_again_at_download(get, inspector, manager, change, status):
    url = f"{finished(get, inspector, DAILY)}download/"
    assert [get(who, url).status_code for who in (inspector, manager)] == [200, 404]
    Membership.objects.filter(pk=inspector.pk).update(**change)
    assert get(inspector, url).status_code == status


def test_a_refusal_is_shown_on_the_jobs_page(get, staff):
    url = finished(get, staff, "inspection/package/?from=2020-01-01&to=2020-01-31&format=zip")
    assert "No line has a day in this period" in get(staff, url).text


def test_a_full_disk_is_named_and_leaves_no_part_of_a_file(get, staff):
    @jobs.work("fills the disk")
    def fill(run):
        run.save_file(io.BytesIO(b"half"), "half.csv", "text/csv", "")
        raise OSError(errno.ENOSPC, "No space left on device")

    job = jobs.start(staff, "fills the disk", {}, "A file", "/")
    jobs.run_next()
    assert "disk is full" in get(staff, f"jobs/{job.pk}/").text and not FilePiece.objects.exists()


def test_a_job_whose_process_died_is_run_again_without_its_old_pieces(get, staff):
    url = get(staff, f"{DAILY}&background=1").url
    Job.objects.update(attempts=1, alive_at=timezone.now())
    FilePiece.objects.create(job=Job.objects.get(), attempt=1, content=b"half")
    jobs.run_next()
    assert Job.objects.get().state == "unfinished"
    Job.objects.update(alive_at=timezone.now() - 2 * LEASE)
    jobs.run_next()
    assert get(staff, f"{url}download/").getvalue() == get(staff, DAILY).getvalue()


def test_one_persons_jobs_do_not_keep_another_waiting(get, staff, manager):
    get(staff, f"{DAILY}&background=1")
    Job.objects.update(attempts=1, alive_at=timezone.now())
    get(staff, f"{DAILY}&line=Laminator&background=1")
    finished(get, manager, DAILY)
    assert [job.state for job in Job.objects.order_by("pk")] == ["unfinished", "unfinished", "done"]


def test_files_are_cleared_away_after_a_day(get, staff):
    url = finished(get, staff, DAILY)
    jobs.sweep()
    assert FilePiece.objects.exists()
    Job.objects.update(asked_at=timezone.now() - timedelta(hours=25))
    jobs.sweep()
    assert not FilePiece.objects.exists() and "kept for a day" in get(staff, url).text
