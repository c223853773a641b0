from datetime import date

import pytest

from compliance.results import jobs
from compliance.services.changes import Change, record
from tests import factories
from vocledger.ledger.chain import COMMAND_LINE

USAGE = """
    date,line,material,quantity,unit
    2025-03-03,Line 1,Hot 12,10,gal
    2025-03-04,Line 1,Solvent 88,1,gal
    2025-03-04,Line 1,Hot 12,2,gal
    2025-03-05,Oven,Aqua 40,10,gal
"""


@pytest.fixture(autouse=True)
def _usage(caller_for, plant):
    factories.store(plant, USAGE)


def all_pages(api, path):
    pages = []
    while path:
        pages.append(api.get(path).json())
        path = pages[-1]["next"]
    return [page["items"] for page in pages]


def test_the_account_is_told(api, plant):
    told = api.get("account").json()
    assert told | {"plant": "Test Plant", "username": "staff", "role": "staff", "can_record": True} == told
    assert told["today"] == str(plant.today())


def test_lines_and_materials_come_as_they_were_typed(api):
    assert [line["values"]["line"] for line in api.items("lines")] == ["Line 1", "Oven", "Adsorber"]
    densities = {one["values"]["material"]: one["values"]["density_lb_gal"] for one in api.items("materials")}
    assert len(densities) == 6 and densities["Aqua 40"] == "9.0"


def test_a_result_has_its_figures_as_strings_rounded_and_exact(api):
    # 5.25 lb + 2 × 0.8 lb in 3 gal.
    (day,) = api.items("results?from=2025-03-04&to=2025-03-04&line=line1")
    (verdict,) = day["verdicts"]
    assert (day["line"], day["status"], verdict["limit"]) == ("Line 1", "compliant", "3")
    assert (verdict["n"], verdict["exact"]["n"], verdict["exact"]["voc_lb"]) == (
        "2.283333",
        "137/60",
        "137/20",
    )


def test_a_stale_day_is_never_given_with_its_old_verdict(api, plant):
    api.send(
        "usage", {"date": "2025-03-03", "line": "Line 1", "material": "Toluene", "quantity": 9, "unit": "gal"}
    )
    path = "results?line=Line 1&from=2025-03-03&to=2025-03-04"
    page = api.get(path).json()
    assert [(day["status"], len(day["verdicts"])) for day in page["items"]] == [
        ("stale", 0),
        ("compliant", 1),
    ]
    assert not page["is_current"]
    jobs.catch_up(plant)
    page = api.get(path).json()
    assert page["items"][0]["status"] == "exceedance" and page["is_current"]


def test_today_is_open_not_missing(api, plant):
    factories.store(plant, f"line,limit_lb_gal,effective\nNew,3,{plant.today()}")
    assert [(day["status"], day["verdicts"]) for day in api.items("results?line=New")] == [("open", [])]


def test_pages_of_results_hold_every_day_once(api):
    pages = all_pages(api, "results?limit=4&from=2025-03-02")
    assert [len(page) for page in pages] == [4] * 6 + [3]
    days = [(f"2025-03-{day:02}", line) for day in range(2, 11) for line in ("Adsorber", "Line 1", "Oven")]
    assert [(day["date"], day["line"]) for page in pages for day in page] == days


def test_records_are_paged_and_filtered(api):
    pages = all_pages(api, "records?kind=usage&limit=2")
    assert [[one["number"] for one in page] for page in pages] == [[10, 11], [12, 13]]
    assert [one["number"] for one in api.items("records?kind=usage&from=2025-03-04&line=Line 1")] == [11, 12]


def test_a_record_that_spans_days_is_found_by_any_of_them(api, plant):
    factories.store(plant, "date,line,idle_reason,through\n2025-03-01,Adsorber,No orders,2025-03-09")
    assert [one["kind"] for one in api.items("records?from=2025-03-05&to=2025-03-05")] == ["usage", "idle"]


def test_corrections_and_voids_can_be_followed(api, plant):
    (better,) = factories.rows("date,line,material,quantity,unit\n2025-03-03,Line 1,Hot 12,1.0,gal")
    receipt = record(plant, COMMAND_LINE, Change(correct={10: better}, void=[11], reason="Misread"))
    correction, void = receipt.entry.record_numbers
    assert [one["number"] for one in api.items("records?kind=usage")] == [12, 13, correction]
    links = ("number", "supersedes", "superseded_by", "is_void", "reason")
    assert [tuple(map(one.get, links)) for one in api.items("records?kind=usage&versions=all")] == [
        (10, None, correction, False, ""),
        (11, None, void, False, ""),
        (12, None, None, False, ""),
        (13, None, None, False, ""),
        (correction, 10, None, False, "Misread"),
        (void, 11, None, True, "Misread"),
    ]


def test_an_inspectors_range_holds_and_their_reading_is_logged(caller_for, make_member, plant):
    day = date(2025, 3, 4)
    inspector = make_member(plant, "visitor", "inspector", first_day=day, last_day=day)
    api = caller_for(inspector)
    assert {one["date"] for one in api.items("results?from=2025-03-01&after=2025-03-01/")} == {"2025-03-04"}
    assert api.items("results?from=2025-03-05") == []
    assert [one["number"] for one in api.items("records?kind=usage&versions=all")] == [11, 12]
    assert {one["values"]["material"] for one in api.items("materials")} == {"Solvent 88", "Hot 12"}
    assert inspector.activities.latest("pk").what == "Read /api/v1/materials through the API"


def test_another_plants_token_reaches_nothing_here(caller_for, outsider):
    api = caller_for(outsider)
    assert [api.items(path) for path in ("lines", "materials", "records", "results")] == [[]] * 4


@pytest.mark.parametrize(
    ("path", "field", "words"),
    [
        ("results?from=4 March", "from", "Write it like 2025-03-04"),
        ("results?from=2025-03-05&to=2025-03-04", "from", "Swap them"),
        ("results?line=Line 2", "line", 'Nearest: "Line 1"'),
        ("results?line=%00", "line", "plain text"),
        ("results?after=soon", "after", "Follow `next`"),
        ("results?form=2025-03-04", "form", "no such parameter"),
        ("records?kind=use", "kind", "usage"),
        ("records?limit=1001", "limit", "1000"),
    ],
)
def test_a_question_that_cannot_be_answered_says_why(api, path, field, words):
    answer = api.get(path)
    (problem,) = answer.json()["problems"]
    assert answer.status_code == 422 and problem["field"] == field and words in problem["message"]


@pytest.mark.parametrize("path", ["lines", "materials", "records", "results"])
def test_a_page_takes_a_fixed_number_of_queries(api, path, django_assert_max_num_queries):
    with django_assert_max_num_queries(7):
        assert len(api.items(path)) >= 3
