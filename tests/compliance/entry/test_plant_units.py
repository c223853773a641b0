"""Temperatures in the plant's unit, numbers as they are typed, and a mix's parts in lists."""

from fractions import Fraction

import pytest
from django.http import QueryDict

from coatings.core import degrees
from coatings.records.lines import LineSettings
from coatings.records.materials import Mix
from coatings.records.reporting import Certification
from coatings.records.usage import Usage
from compliance.deviations.report_basis import basis_of
from compliance.entry.editors.sheet_questions import SheetQuestions
from compliance.results.verify import verify
from reports.periodic.certification import Signature, certify
from reports.periodic.content import PeriodicReport
from reports.periodic.differences import abridged, differences_from
from tests.factories import MATERIALS, store
from tests.report_helpers import explain_all, march, pdf_text, table, written
from vocledger.administration import plants
from vocledger.ledger.chain import COMMAND_LINE
from vocledger.ledger.models import Attachment

DAY = march(3)


def choose(manager, unit):
    plants.change_plant(manager, "As the recorder shows it", temperature_unit=unit)
    manager.plant.refresh_from_db()


@pytest.fixture
def ovens(plant, manager):
    """Oven's floor is 793 − 28 = 765 °C, or 1,409 °F. Bed's least rise is 80 % of 80 °C, or 115.2 °F."""
    choose(manager, "F")
    store(
        plant,
        f"line,limit_lb_gal,control,hours,effective,end\nOven,3,thermal,09:00-12:00,{DAY},{DAY}\n"
        f"Bed,3,catalytic,09:00-12:00,{DAY},{DAY}",
        MATERIALS,
        "date,line,capture_pct,destruction_pct,test_temp_c,test_rise_c\n"
        "2025-03-01,Oven,100,90,793,\n2025-03-01,Bed,100,90,330,80",
        f"date,line,material,quantity,unit\n{DAY},Oven,Hot 12,40,gal\n{DAY},Bed,Hot 12,40,gal",
        f"date,line,lowest_mean,lowest_rise,unit\n{DAY},Oven,1390,,F\n{DAY},Bed,630,100,F",
        "date,line,sensor,reading,reference,unit\n2025-03-01,Oven,firebox,1400,1395,F",
    )
    return plant


def test_a_new_plant_starts_in_fahrenheit(db):
    assert plants.create_plant("New").temperature_unit == "F"


def test_pages_and_pdfs_show_the_plants_unit_and_the_csv_keeps_celsius(ovens, visit, manager):
    site = visit(manager)
    day = site.open("day", line="Oven", date=DAY).text
    assert "the test's 1,459.4 °F less 50.4 °F: 1,409 °F" in day and "1,390.0 °F" in day
    bed = site.open("temperatures", line="Bed", to=DAY).text
    assert "rise 115.2" in bed and "rise 100.0" in bed
    deviations = site.open("deviations", **{"from": DAY, "to": DAY}).text
    for text in (deviations, pdf_text(written(ovens, "deviations", "pdf", first=DAY, last=DAY))):
        assert all(
            figure in text for figure in ("1,390.0 °F", "minimum 1,409.0", "100.0 °F", "minimum 115.2")
        )
        assert "°C" not in text
    assert "°C" not in day + bed + site.open("record-list", "tests").text
    assert "5 ≤ 10.26 °F" in site.open("line", name="Oven").text
    rows = table(ovens, "deviations", first=DAY, last=DAY)
    assert ("754.444444", "°C") in [(row["value"], row["unit"]) for row in rows]


def test_the_pdf_says_oxidizer_and_the_csv_keeps_its_words(ovens):
    store(ovens, f"date,line,material,quantity,unit\n{DAY},Oven,Solvent 88,400,gal", mode="add")
    assert "The oxidizer ran colder" in pdf_text(written(ovens, "deviations", "pdf", first=DAY, last=DAY))
    assert b"The incinerator ran colder" in written(ovens, "deviations", first=DAY, last=DAY)


def test_a_certified_report_stands_when_the_plant_changes_its_unit(ovens, manager, live):
    def differences():
        with basis_of(ovens) as basis:
            report = PeriodicReport(basis, march(1), march(31))
            return abridged(differences_from(certification, report), report)[0].rows

    explain_all(ovens)
    certify(ovens, COMMAND_LINE, march(1), march(31), Signature("The official", "Manager"))
    (certification,) = live(Certification)
    signed = pdf_text(Attachment.objects.get(sha256=certification.pdf_sha256).read())
    assert "1,459" in signed and "°C" not in signed
    choose(manager, "C")
    assert not differences() and not verify(ovens).findings
    late = "date,line,sensor,reading,reference,unit\n2025-03-02,Oven,firebox,800,795,C"
    store(ovens, late, reason="Found in the file")
    assert "Error: 5.00 °C" in str(differences())
    with degrees.using("F"):
        assert "Error: about 9 °F (5.00 °C)" in str(differences())


def test_a_lines_drop_is_typed_in_the_unit_that_its_form_showed(ovens, visit, manager, live):
    site = visit(manager)
    page = site.open("record-add", "lines")
    assert (page.value("max_drop_c"), page.value("temp_unit")) == ("50.4", "F")
    assert site.open("record-add", "calibrations").value("unit") == "F"
    choose(manager, "C")
    assert page.send(line="Press", limit_lb_gal="3", max_drop_c="50").location
    assert live(LineSettings)[-1].max_drop_c.value == Fraction(250, 9)


def test_forms_take_thousands_and_percent_signs(works, visit, manager, live):
    page = visit(manager).open("daily-log")
    quantity = page.row("Aqua 40") + "-quantity"
    assert "is a percentage, and this is not one" in page.send({quantity: "4%"}).text
    assert "450.00 lb" in page.live({quantity: "1,250"}).text  # 0.36 lb a gallon
    page = visit(manager).open("record-add", "lines")
    assert page.send(line="Booth", limit_lb_gal="3", transfer_pct="65%").location
    assert live(LineSettings)[-1].transfer_pct.text == "65"


def test_a_percent_sign_is_taken_only_beside_a_unit_that_is_a_percentage(works, visit, manager, live):
    typed = {"mix": "Blend", "measured_by": "volume", "part-0-material": "Aqua 40", "part-0-amount": "1"}
    typed |= {"part-1-material": "Toluene", "part-1-amount": "10%"}
    page = visit(manager).open("record-add", "mixes").send(typed)
    assert "is a percentage, and this is not one" in page.text
    assert page.send({"part-1-measure": "percent"}).location
    assert live(Mix)[0].recipe.text == "Aqua 40=1; Toluene=10%"
    answers = SheetQuestions(QueryDict("voc_unclear=1,050&voc_unclear_unit=g_l"), {})
    assert answers.answer("voc_unclear") == "1050"


def test_a_mixs_parts_are_rounded_in_lists_and_stored_exactly(works, visit, manager, live, ago):
    recipe = "mix,recipe,measured_by\nBlend,Aqua 40=19; Toluene=15,weight"
    store(works, recipe, f"date,line,material,quantity,unit\n{ago(0)},Press,Blend,25,kg")
    part = next(row for row in live(Usage) if row.mix and row.material == "Aqua 40")
    assert part.quantity.text == "13 33/34"
    site = visit(manager)
    export = site.client.get(site.url("record-list", "usage", format="csv")).getvalue().decode()
    for text in (site.open("record-list", "usage").text, site.open("audit-trail").text, export):
        assert "13.97" in text and "33/34" not in text
    assert "13.97 (exactly 13 33/34)" in site.open("record", part.origin.number).text
