import tomllib

import pytest
from django.urls import reverse

from compliance.planning.estimates.methods import METHODS
from compliance.planning.estimates.scenario import run_scenario
from compliance.results.verify import verify
from tests.factories import CASES

BALANCE = {"scope": "plant", "solvent_in_lb": "1,000", "start": "2025-03-03", "end": "2025-03-04"}
PERIOD = {"fill": "yes", "records-first": "2025-03-03", "records-last": "2025-03-04"}


@pytest.mark.parametrize("key", METHODS)
def test_each_method_has_a_page_with_its_source(visit, inspector, key):
    assert reverse(f"estimate-{key}", args=[inspector.plant.pk]) in visit(inspector, "estimates").text
    page = visit(inspector, f"estimate-{key}")
    assert METHODS[key].SOURCE.citation in page.words
    assert "field-error" not in page.text


@pytest.mark.parametrize("case", sorted((CASES / "estimates").glob("*.toml")), ids=lambda case: case.stem)
def test_the_page_works_as_the_command_does(visit, inspector, case):
    query = tomllib.loads(case.read_text(encoding="utf-8"))
    if "solvents_gal" in query:
        query["solvents_gal"] = "\r\n".join(f"{name} = {gal}" for name, gal in query["solvents_gal"].items())
    page = visit(inspector, f"estimate-{query.pop('method')}", query)
    assert page.context["work"].sheet.results == run_scenario(case.name, case.read_bytes()).results
    assert "This is an estimate." in page.words
    assert "Save this estimate" not in page.words


def test_a_refusal_keeps_what_was_typed_and_names_fields_by_their_labels(visit, staff):
    page = visit(staff, "estimate-polymeric_coating", {"solvent_lb": "1234", "capture_pct": "60"})
    assert "“Measured capture, %” is given, and needs “Measured device efficiency, %” too" in page.words
    assert 'value="1234"' in page.text


@pytest.mark.parametrize(
    ("method", "line", "expected"),
    [
        # The oven destroyed 76 % of 210 lb.
        ("material_balance", "", {"scope": "plant", "reclaimed_reused_lb": "70", "destroyed_lb": "159.6"}),
        ("polymeric_coating", "Oven", {"solvent_lb": "210", "capture_pct": "80", "device_pct": "95"}),
        ("magnetic_tape", "", {"solvent_lb": "410.7", "capture_pct": ""}),
        # 975 lb of coating in 110 gal, with 88.5 lb of VOC.
        (
            "spray_booth",
            "Laminator",
            {
                "paint_gal": "110",
                "paint_density_lb_gal": "8.8636",
                "volatile_wt_pct": "9.0769",
                "thinner_gal": "1",
            },
        ),
    ],
)
def test_filling_from_the_records(records, visit, staff, method, line, expected):
    query = PERIOD | {"records-line": line, "retained_lb": "5"}
    initial = visit(staff, f"estimate-{method}", query).context["work"].form.initial
    assert {key: initial[key] for key in expected} == expected
    assert initial["retained_lb"] == "5"


@pytest.mark.parametrize(
    ("query", "logged"),
    [({}, "187.8"), ({"scope": "line", "records-line": "Coater"}, "35")],  # 95.7 + 6.7 cleanup + 35 + 50.4
)
def test_a_balance_is_set_beside_the_daily_records(records, visit, staff, query, logged):
    page = visit(staff, "estimate-material_balance", BALANCE | query)
    assert page.context["work"].sheet.results["logged_lb"].text == logged
    for warning in ("The period is short", "use that nobody logged", "are incomplete"):
        assert warning in page.words
    assert ("credit oxidizers with 159.6 lb" in page.words) == (query == {})


@pytest.fixture
def save(client_for):
    def post(member, name="2025 <b>inventory</b>"):
        url = reverse("estimate-material_balance", args=[member.plant.pk], query=BALANCE)
        return client_for(member).post(url, {"estimate": name, "token": "one"})

    return post


def test_an_estimate_is_saved_once_and_removed_with_a_reason(records, save, staff, visit, client_for):
    url = save(staff).url
    assert save(staff).url == url
    assert len(visit(staff, "estimates").context["table"].shown) == 1
    page = client_for(staff).get(url)
    assert "2025 &lt;b&gt;inventory" in page.text
    assert page.context["sheet"].results["gap_lb"].text == "812.2"
    assert client_for(staff).post(url, {"reason": ""}).status_code == 200
    for _twice in range(2):
        assert client_for(staff).post(url, {"reason": "Wrong year"}).status_code == 302
    assert visit(staff, "estimates").context["table"].shown == []
    assert "Wrong year" in client_for(staff).get(url).text
    assert list(verify(staff.plant).findings) == []


def test_only_the_plants_staff_save_and_remove(records, save, staff, inspector, outsider, client_for):
    assert save(inspector).status_code == 403
    url = save(staff).url
    assert "Remove from the list" not in client_for(inspector).get(url).text
    assert client_for(inspector).post(url, {"reason": "No"}).status_code == 403
    assert client_for(outsider).get(url).status_code == 404


def test_an_inspectors_range_holds(records, save, staff, limited, visit, client_for):
    assert client_for(limited).get(save(staff).url).status_code == 404
    assert visit(limited, "estimates").context["table"].shown == []
    page = visit(limited, "estimate-magnetic_tape", PERIOD)
    assert "outside the dates" in page.words
    assert "solvent_lb" not in page.context["work"].form.initial
    assert (
        "logged_lb" not in visit(limited, "estimate-material_balance", BALANCE).context["work"].sheet.results
    )
    within = visit(limited, "estimate-material_balance", BALANCE | {"end": "2025-03-03"})
    assert within.context["work"].sheet.results["logged_lb"].text == "121.4"
