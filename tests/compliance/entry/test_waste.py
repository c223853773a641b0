"""The form for a waste shipment."""

import io
import zipfile

from django.core.files.uploadedfile import SimpleUploadedFile

from coatings.records.totals import Waste
from tests.factories import MATERIALS, store
from vocledger.ledger.models import Attachment

DRUM = {"manifest": "M-1", "shipped": "55", "unit": "gal", "density_lb_gal": "8", "voc_wt_pct": "50-60"}


def test_the_credit_is_worked_out_before_saving(works, staff, visit):
    page = visit(staff).open("record-add", "waste")
    assert "recorded as recovered is not waste" in page.text
    assert "earns no credit: it names no approval" in page.live(DRUM).text
    assert "VOC in it 220.0 lb440.0 lb × 50.00 %" in page.live(DRUM, approval="Condition 6").text
    assert "A volume needs a density" in page.live(DRUM, density_lb_gal="").text


def test_the_manifest_and_the_analysis_are_both_kept_through_a_refusal(works, staff, visit, live):
    files = [
        SimpleUploadedFile(f"{name}.pdf", f"%PDF-1.4 {name}".encode()) for name in ("manifest", "analysis")
    ]
    page = visit(staff).open("record-add", "waste").send(DRUM, density_lb_gal="", attachment=files)
    assert "manifest + analysis.zip is attached" in page.text
    page = page.send(density_lb_gal="8", shipped="0.5", approval="Condition 6")
    assert page.status == 302, page.text
    kept = zipfile.ZipFile(io.BytesIO(Attachment.objects.get(name__endswith=".zip").read()))
    assert [kept.read(name) for name in kept.namelist()] == [b"%PDF-1.4 manifest", b"%PDF-1.4 analysis"]
    assert [one.pounds for one in live(Waste)] == [4]


def test_more_than_the_month_used_and_a_second_entry_are_questioned(plant, staff, visit, live):
    usage = "date,line,material,quantity,unit\n2025-03-04,Washer,Wipe,20,gal"
    store(plant, MATERIALS, "line,option,approval\nWasher,totals_only,Condition 2", usage)

    def send(**typed):
        return visit(staff).open("record-add", "waste").send(DRUM, approval="Condition 6", **typed)

    # 55 gal × 8 lb/gal × 50 %, against 20 gal × 6.7 lb/gal.
    page = send(date="2025-03-10")
    assert "holds 220.0 lb of VOC, and the records show 134.0 lb used" in page.text and not live(Waste)
    assert send(date="2025-03-10", unit="lb").status == 302
    assert "is also entered for 2025-03-10" in send(date="2025-03-11", unit="lb").text
