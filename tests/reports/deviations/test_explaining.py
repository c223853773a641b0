"""One event is explained once, and an explanation that matches nothing is told so."""

import re

from django.urls import reverse

from coatings.records.monitoring import Decision
from compliance.repository import Store
from reports.deviations.links import event_url
from tests.compliance.api.conftest import Caller
from tests.factories import MATERIALS, files, store
from tests.report_helpers import LINES, USAGE, events_of, laminate
from vocledger.cli import main

# With no control for three of six hours, N is 5.25 × (1 − 0.882 / 2) = 2.93, against a limit of 2.1.
COLD = (
    MATERIALS,
    "line,limit_lb_gal,control,hours,effective,end\nOven,2.1,thermal,06:00-12:00,2025-03-04,2025-03-04",
    "date,line,capture_pct,destruction_pct,test_temp_c\n2025-03-03,Oven,90,98,800",
    "date,line,material,quantity,unit\n2025-03-04,Oven,Solvent 88,40,gal",
    "time,line,sensor,temperature,unit\n"
    + "\n".join(
        f"2025-03-04 {hour:02}:00,Oven,firebox,{600 if hour < 9 else 800},C" for hour in range(6, 12)
    ),
)
STRAY = "date,line,deviation_kind,cause,corrective_action\n2025-03-04,Laminator,exceedance,Open drum,Closed"


def states(plant):
    return {one.kind: one.state for one in events_of(plant) if one.kind != "temperature_missing"}


def send(client, url, data):
    """Send a form, and confirm what it does if the page asks."""
    answer = client.post(url, data)
    if asked := re.search(r'name="confirmed" value="([^"]+)"', answer.content.decode()):
        answer = client.post(url, data | {"confirmed": asked[1]})
    assert answer.status_code == 302


def explain_the_cold(plant, client, **more):
    url = event_url(plant.pk, next(one for one in events_of(plant) if one.kind == "low_temperature"))
    form = client.get(url).context["form"]
    send(client, url, form.initial | {"cause": "Flame out", "corrective_action": "Relit"} | more)


def test_a_manager_explains_and_decides_on_one_form(plant, manager, client_for):
    store(plant, *COLD)
    assert states(plant) == {"undetermined": "unexplained", "low_temperature": "unexplained"}
    explain_the_cold(plant, client_for(manager), decision="withdrawn")
    assert states(plant) == {
        "exceedance": "explained",
        "low_temperature": "explained",
        "undetermined": "cleared",
    }
    assert [(one.hours.text, one.decision_reason) for one in Store(plant).every(Decision)] == [
        ("06:00-09:00", "Flame out")
    ]


def test_a_later_decision_takes_over_what_staff_explained(plant, manager, staff, client_for):
    store(plant, *COLD)
    explain_the_cold(plant, client_for(staff), decision="withdrawn")
    assert states(plant) == {"undetermined": "explained", "low_temperature": "explained"}
    decision = {"date": "2025-03-04", "line": "Oven", "decision": "withdrawn", "hours": "06:00-09:00"}
    url = reverse("record-add", args=[plant.pk, "decisions"])
    send(client_for(manager), url, decision | {"decision_reason": "It was cold", "same_cause": "on"})
    (over,) = (one for one in events_of(plant) if one.kind == "exceedance")
    assert (over.state, over.accounts[0].cause) == ("explained", "Flame out")


def test_an_explanation_of_nothing_is_told_so_on_the_form_and_in_an_import(plant, staff, client_for):
    laminate(plant)
    names, values = (line.split(",") for line in STRAY.splitlines())
    url = reverse("record-add", args=[plant.pk, "explanations"])
    answer = client_for(staff).post(url, dict(zip(names, values, strict=True)))
    assert answer.status_code == 200
    assert "matches no deviation" in answer.content.decode()
    assert ["matches no deviation" in one.message for one in store(plant, STRAY).warnings] == [True]
    assert not store(plant, STRAY.replace("03-04", "03-07")).warnings


def test_the_api_and_check_tell_of_it_too(plant, staff, tmp_path, capsys):
    laminate(plant)
    row = dict(zip(*(line.split(",") for line in STRAY.splitlines()), strict=True))
    (warning,) = Caller(staff).send("explanations", row).json()["warnings"]
    assert "matches no deviation" in warning["message"]
    paths = []
    for file in files(MATERIALS, LINES, USAGE, STRAY):
        paths.append(tmp_path / file.name)
        paths[-1].write_bytes(file.content)
    assert main(["check", *map(str, paths)]) == 0
    assert "matches no deviation" in capsys.readouterr().err


def test_an_explanation_that_comes_with_its_day_is_not_questioned(plant):
    lines = "line,limit_lb_gal,effective,end\nLaminator,2.1,2025-03-04,2025-03-04"
    usage = "date,line,material,quantity,unit\n2025-03-04,Laminator,Solvent 88,10,gal"
    assert not store(plant, MATERIALS, lines, usage, STRAY).warnings
