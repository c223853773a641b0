import io
import json
from datetime import date, datetime

import openpyxl
import pytest

from coatings.core.problems import Refused
from compliance.services.changes import Change, record
from reports.output import pdf, row_exports
from tests.factories import CASES, MATERIALS, case, checked, rows, store
from tests.report_helpers import correct_usage, laminate, march, noon, pdf_pages, pdf_text, table, written
from vocledger.ledger import chain

CORE = sorted(path.parent.name for path in (CASES / "core").glob("*/expected.csv"))


@pytest.mark.parametrize("name", CORE)
def test_the_daily_report_is_what_check_prints(plant, name):
    expected = checked(*case(f"core/{name}"))
    last = date.fromisoformat(expected[-1]["date"])
    store(plant, *case(f"core/{name}"), at=noon(date(2025, 12, 1)))
    assert table(plant, "daily", last=last) == expected
    assert table(plant, "daily", last=last, as_of=date(2025, 12, 2)) == expected


def test_a_report_does_the_waiting_work_first(plant):
    laminate(plant)
    late = rows("date,line,material,quantity,unit\n2025-03-05,Laminator,Solvent 88,1,gal")
    record(plant, chain.COMMAND_LINE, Change(add=late))
    assert table(plant, "daily", first=march(5), last=march(5))[0]["status"] == "exceedance"


@pytest.mark.parametrize("kind", ["daily", "deviations", "monthly"])
def test_a_report_can_be_had_as_it_stood(plant, kind):
    laminate(plant, at=noon(march(13)))
    before = table(plant, kind)
    correct_usage(plant, march(7), "Hot 12", at=noon(march(20)))
    assert table(plant, kind, as_of=march(20), last=march(19)) != table(
        plant, kind, as_of=march(19), last=march(19)
    )
    stood = table(plant, kind, as_of=march(19))
    assert [row | {"note": ""} for row in stood] == [row | {"note": ""} for row in before]
    assert table(plant, kind, as_of=march(12)) == []


@pytest.mark.parametrize("kind", ["daily", "deviations", "monthly"])
def test_json_and_the_workbook_have_the_csvs_columns_and_values(plant, kind):
    def plain(value):
        return value.date().isoformat() if isinstance(value, datetime) else "" if value is None else value

    def typed(text):
        return float(text) if text.replace(".", "").isdigit() else text

    laminate(plant)
    expected = [{name: typed(text) for name, text in row.items()} for row in table(plant, kind)]
    objects = json.loads(written(plant, kind, "json"))
    assert [{name: plain(value) for name, value in one.items()} for one in objects] == expected
    workbook = openpyxl.load_workbook(io.BytesIO(written(plant, kind, "xlsx")))
    header, *cells = workbook.worksheets[0].values
    assert [dict(zip(header, map(plain, row), strict=True)) for row in cells] == expected
    assert ("Ledger head hash", chain.head(plant).hash) in workbook["About"].values


@pytest.mark.parametrize("kind", ["daily", "deviations", "monthly"])
def test_a_plant_with_no_records_has_empty_reports(plant, kind):
    assert table(plant, kind) == json.loads(written(plant, kind, "json")) == []
    assert "Test Plant" in pdf_text(written(plant, kind, "pdf"))


def test_every_page_of_a_pdf_has_its_number_the_tables_header_and_the_head_hash(plant):
    store(plant, "line,limit_lb_gal,effective,end\nLaminator,2.1,2025-01-01,2025-03-01")
    pages = pdf_pages(written(plant, "daily", "pdf"))
    assert len(pages) > 1
    for number, page in enumerate(pages, 1):
        assert f"Page {number} of {len(pages)}" in page
        assert "Less water" in page
        assert chain.head(plant).hash in page


@pytest.mark.parametrize("kind", ["daily", "deviations"])
def test_a_pdf_never_shows_an_exceedance_as_equal_to_its_limit(plant, kind):
    lines = "line,limit_lb_gal,end\nLaminator,0.8,2025-03-03"
    usage = """
        date,line,material,quantity,unit
        2025-03-03,Laminator,Hot 12,7200,gal
        2025-03-03,Laminator,Toluene,0.01,gal
    """
    store(plant, MATERIALS, lines, usage)
    assert "0.80001" in pdf_text(written(plant, kind, "pdf"))


def test_a_day_that_passes_by_overall_control_says_so(plant):
    lines = (
        "line,limit_lb_gal,control,option,approval,end\nTape,0.3,recovery,overall_control,Permit,2025-03-03"
    )
    usage = "date,line,material,quantity,unit\n2025-03-03,Tape,Solvent 88,20,gal"
    store(plant, MATERIALS, lines, usage, "date,line,recovered,unit\n2025-03-03,Tape,94.5,lb")
    assert "90.0 0.53 0.3 10.50 passes by overall control" in pdf_text(written(plant, "daily", "pdf"))


def test_what_is_too_long_for_its_format_is_refused(plant, monkeypatch):
    laminate(plant)
    monkeypatch.setattr(pdf, "MOST_ROWS", 5)
    monkeypatch.setattr(row_exports, "MOST_SHEET_ROWS", 5)
    for form in ("pdf", "xlsx"):
        with pytest.raises(Refused, match="Choose fewer days"):
            written(plant, "daily", form)


def test_a_negative_figure_stays_a_number_in_csv():
    stream = io.BytesIO()
    row_exports.as_csv(stream, row_exports.ReportRows(("line", "value"), [("-A", "-1.5")], ["value"]))
    assert stream.getvalue() == b"line,value\n'-A,-1.5\n"
