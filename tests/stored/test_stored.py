"""Every store and backup that a release has written opens in this one, and says what it said then."""

import csv
import gzip
import io
import json
from pathlib import Path

import pytest

from tests.stored.make import DAYS, REPORTS
from tests.stores import DATABASES

_RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/kept.json"))
_LOOK = """
import hashlib, json
from compliance.api import tokens
from compliance.planning.estimates.worksheet import saved_worksheet
from compliance.deviations.report_basis import Basis
from compliance.repository import load
from reports.periodic.status import standings
records = load(StoredRecord.objects.all())
assert all(saved_worksheet(record) for record in records if record.KIND == "estimates")
assert all(result.day and result.workings for result in DayResult.objects.all())
from compliance.uploads.saved_choices import layouts
assert all(layout.kind for layout in layouts(Plant.objects.get()).values())
reports = standings(Basis.stored(Plant.objects.get()))
assert [one.state for one in reports if one.certification] == ["certified"]
assert Comparison.objects.exclude(stamp="").count() >= 1, "The certified report was not compared."
from reports.permit.status import year_standings
years = [one.state for one in year_standings(Basis.stored(Plant.objects.get())) if one.certification]
assert years == ["certified"] * sum(record.KIND == "annual_certifications" for record in records)
print(json.dumps({{
    "kinds": sorted({{record.KIND for record in records if record.texts()}}),
    "signs_in": User.objects.get(username="manager").check_password({password!r}),
    "token_of": tokens.find({token!r}).membership.user.username,
    "sheet": hashlib.sha256(Attachment.objects.get(name="Data sheet.pdf").read()).hexdigest(),
}}))
"""


@pytest.fixture(params=_RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


def test_a_release_is_kept():
    assert _RELEASES


def test_its_store_opens(release, new_store):
    store = new_store()
    store.folder.mkdir()
    (store.folder / "vocledger.sqlite3").write_bytes(
        gzip.decompress((release / "store.sqlite3.gz").read_bytes())
    )
    _check(store, release)


@pytest.mark.parametrize("database", DATABASES)
def test_its_backup_restores(release, new_store, database):
    store = new_store(database)
    store.run("restore", release / "backup.zip")
    _check(store, release)


def _check(store, release):
    kept = json.loads((release / "kept.json").read_text(encoding="utf-8"))
    assert store.head() == kept["head"]
    for report in REPORTS:
        then = _rows((release / f"{report}.csv").read_text(encoding="utf-8"))
        now = _rows(store.run("report", report, *DAYS).stdout)
        assert [row[: len(then[0])] for row in now] == then  # More columns may follow.
    found = json.loads(store.python(_LOOK.format(**kept)))
    assert found == {"kinds": kept["kinds"], "signs_in": True, "token_of": "staff", "sheet": kept["sheet"]}


def _rows(text):
    return list(csv.reader(io.StringIO(text)))
