"""Totals and caps on a page, in the API, in the periodic report and as things to do."""

from datetime import date

import pytest
from django.test import Client
from django.urls import reverse

from compliance.api import tokens
from compliance.deviations.report_basis import basis_of
from compliance.results import totals
from reports.periodic.content import PeriodicReport
from reports.periodic.statement_values import statements_of
from reports.periodic.statements import as_json, differences, from_json
from reports.todo.collect import things_to_do
from tests.factories import store
from tests.report_helpers import laminate, pdf_text, table, written

TOLUENE = "material,cas,wt_pct\nSolvent 88,108-88-3,40"
CAP = "name,measure,period,cap,cap_unit\nOne HAP,each_hap,month,40,lb"


@pytest.mark.parametrize(
    ("kind", "figure"), [("emissions", "42.0"), ("materials", "42.0"), ("caps", "42.00")]
)
def test_each_report_is_on_a_page_in_the_api_and_in_a_pdf(plant, manager, client_for, kind, figure):
    """14 gal of Solvent 88 weigh 105 lb, of which 42 lb is toluene."""
    laminate(plant)
    store(plant, TOLUENE, CAP)
    page = client_for(manager).get(
        reverse("report", args=[plant.pk, kind]) + "?from=2025-03-01&to=2025-03-31"
    )
    assert figure in page.text
    assert figure in pdf_text(written(plant, kind, "pdf", last=date(2025, 3, 31)))
    api = Client(headers={"Authorization": f"Bearer {tokens.make(manager, manager, 'Scale')}"})
    assert api.get(f"/api/v1/reports/{kind}?format=csv").getvalue() == written(plant, kind)
    assert api.get(f"/api/v1/reports/{kind}?line=Nowhere").status_code == 422


def test_a_passed_hap_cap_is_a_deviation_that_a_certified_report_then_lacks(plant):
    def stated():
        with basis_of(plant) as basis:
            report = PeriodicReport(basis, date(2025, 3, 1), date(2025, 3, 31))
            return statements_of(report), report.blocks

    laminate(plant)
    certified = from_json(as_json(stated()[0]))
    store(plant, TOLUENE, CAP)
    assert [(row["date"], row["cap"]) for row in table(plant, "deviations") if row["cap"]] == [
        ("2025-03-31", "One HAP")
    ]
    now, blocks = stated()
    assert {"deviation", "hap_month", "cap_period"} <= {one.section for one in differences(certified, now)}
    assert {"Hazardous air pollutants", "Caps"} <= {getattr(block, "text", "") for block in blocks}
    del certified.sections["hap_month"], certified.sections["cap_period"]
    assert not {"hap_month", "cap_period"} & {one.section for one in differences(certified, now)}


def test_unknown_hap_is_a_thing_to_do_only_under_a_cap_on_hap(plant):
    def asked():
        totals.catch_up(plant)
        return [one.text for one in things_to_do(plant) if "ingredients" in one.text]

    store(
        plant,
        "line,limit_lb_gal\nA,9",
        "material,density_lb_gal,voc_wt_pct,water_vol_pct\nGlue,8,10,0",
        f"date,line,material,quantity,unit\n{plant.today()},A,Glue,1,gal",
        "cap_tons\n25",
    )
    assert asked() == []
    store(plant, CAP)
    assert "ingredients of Glue" in asked()[0]
    store(plant, "material,ingredient\nGlue,none")
    assert asked() == []


def test_a_reports_summary_names_undetermined_caps_and_waste_that_earned_no_credit(plant):
    laminate(plant)
    line = table(plant, "daily")[0]["line"]
    waste = f"date,line,shipped,unit,manifest,voc_wt_pct,approval\n2025-03-04,{line},9000,lb,M-1,50,6.1"
    store(plant, CAP, "cap_tons\n25", waste)
    with basis_of(plant) as basis:
        report = PeriodicReport(basis, date(2025, 3, 1), date(2025, 3, 31))
        summary = " ".join(getattr(block, "text", "") for block in report.blocks[:6])
        notes = [note for total in report.totals for note in total.notes()]
    assert 'The cap "One HAP" is undetermined in 1 period' in summary
    assert "The cap on the plant is undetermined in 1 period" in summary
    assert "Waste that holds more than its line used earns no credit." in notes
