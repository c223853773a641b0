"""A line whose calculation fails stops no other, and is shown everywhere."""

from datetime import date

import pytest

from coatings.core.problems import Refused
from compliance import tasks
from compliance.results import jobs
from compliance.results.queries import stored_results
from compliance.rules import days
from compliance.services.changes import Change, record
from reports.periodic.certification import Signature, certify
from tests import factories
from vocledger.cli import main
from vocledger.ledger.chain import COMMAND_LINE
from vocledger.ledger.models import StoredRecord

LINES = "line,limit_lb_gal,end\nAlpha,3,2025-03-04\nBeta,3,2025-03-04"
USAGE = """
    date,line,material,quantity,unit
    2025-03-03,Alpha,Hot 12,10,gal
    2025-03-04,Alpha,Hot 12,13,gal
    2025-03-03,Beta,Hot 12,10,gal
    2025-03-04,Beta,Solvent 88,10,gal
"""
WARNING = "The results of &quot;Alpha&quot; could not be computed"


@pytest.fixture(autouse=True)
def _thirteen_gallons_fail(plant, monkeypatch):
    judge = days.judge

    def failing(settings, group, *rest):
        if group.own.less_water_gal == 13:
            raise ArithmeticError("thirteen")
        return judge(settings, group, *rest)

    monkeypatch.setattr(days, "judge", failing)
    factories.store(plant, factories.MATERIALS, LINES, USAGE)
    tasks.sweep()


def test_the_other_lines_are_computed_and_the_cause_is_logged(plant, caplog):
    tasks.sweep()
    assert [one.status for one in stored_results(plant).order_by("date")] == ["compliant", "exceedance"]
    assert jobs.stale_lines(plant) == ["alpha"] and "ArithmeticError: thirteen" in caplog.text


@pytest.mark.parametrize("page", ["", "deviations/", "reports/", "inspection/", "settings/"])
def test_pages_open_and_name_the_line(plant, inspector, client_for, page):
    assert WARNING in client_for(inspector).get(f"/plants/{plant.pk}/{page}", follow=True).text


def test_the_site_is_up_and_not_ready(client):
    ready = client.get("/readyz")
    assert (ready.status_code, ready.json()["results"]) == (503, "a line cannot be computed")
    assert client.get("/healthz").status_code == 200


def test_reports_give_its_days_as_undetermined(capsys, database_in_environment):
    assert main(["report", "daily"]) == 0
    out, err = capsys.readouterr()
    assert [(row[1], row[2], row[-1]) for row in (line.split(",") for line in out.splitlines()[1:])] == [
        ("Alpha", "undetermined", "not_computed"),
        ("Beta", "compliant", ""),
        ("Alpha", "undetermined", "not_computed"),
        ("Beta", "exceedance", ""),
    ]
    assert 'warning: The results of "Alpha" could not be computed' in err
    for command in (["report", "monthly"], ["report", "deviations"], ["verify"]):
        assert main(command) == 0
        assert '"Alpha" could not be computed' in capsys.readouterr().err


def test_its_period_cannot_be_certified(plant):
    with pytest.raises(Refused, match="Some days of Alpha could not be computed"):
        certify(plant, COMMAND_LINE, date(2025, 1, 1), date(2025, 6, 30), Signature("A. Name", "Manager"))


def test_a_correction_is_taken_and_ends_it(plant, client, manager, client_for):
    number = StoredRecord.objects.get(kind="usage", subject="alpha", day=date(2025, 3, 4)).number
    (right,) = factories.rows("date,line,material,quantity,unit\n2025-03-04,Alpha,Hot 12,12,gal")
    record(plant, COMMAND_LINE, Change(correct={number: right}, reason="Misread"))
    tasks.sweep()
    assert [one.status for one in stored_results(plant, line="Alpha")] == ["compliant", "compliant"]
    assert client.get("/readyz").status_code == 200
    assert WARNING not in client_for(manager).get(f"/plants/{plant.pk}/", follow=True).text
