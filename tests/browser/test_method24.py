"""A laboratory's result reaches back to days that had passed on the data sheet."""

from datetime import timedelta

from playwright.sync_api import expect

from compliance.results.queries import stored_results
from compliance.web.links import add_url, day_url
from tests.factories import MATERIALS, store
from vocledger.ledger.models import Attachment

REPORT = b"%PDF-1.7 a made-up laboratory report"


def test_a_method_24_result_shows_the_days_that_it_overturns(page, sign_in, staff, axe):
    plant = staff.plant
    days = [plant.today() - timedelta(count) for count in (3, 2, 1)]
    used = "".join(f"{day},Press,Aqua 40,20,gal,{batch}\n" for day, batch in zip(days, "ABB", strict=True))
    store(plant, "line,limit_lb_gal\nPress,2.1", MATERIALS, f"date,line,material,quantity,unit,batch\n{used}")
    sign_in(staff)
    page.goto(add_url(plant.pk, "materials", material="Aqua 40", source="method24"))
    typed = {"Date sampled": str(days[-1]), "Batch": "B", "Sample size, L": "1", "Density, lb/gal": "8.33"}
    for label, text in (typed | {"Volatiles, % by weight": "65", "Water, % by weight": "50"}).items():
        page.get_by_label(label, exact=True).fill(text)
    # (65 % − 50 %) × 8.33 / (1 − 0.5) = 2.499
    expect(page.get_by_role("main").get_by_role("complementary")).to_contain_text("2.499 lb/gal")
    report = {"name": "report.pdf", "mimeType": "application/pdf", "buffer": REPORT}
    page.get_by_label("The laboratory's report").set_input_files(report)
    page.get_by_role("button", name="Save", exact=True).click()

    preview = page.get_by_role("region", name="This changes 2 earlier days")
    expect(preview).to_contain_text("2 days from Compliant to Exceedance")
    expect(preview.get_by_role("row").last.get_by_role("cell")).to_contain_text(["(N) 0.72", "(N) 2.50"])
    assert not stored_results(plant).filter(status="exceedance")
    axe()
    page.get_by_role("button", name="Confirm and save").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Aqua 40")
    assert [one.date for one in stored_results(plant).filter(status="exceedance").order_by("date")] == days[
        1:
    ]
    assert Attachment.objects.get(name="report.pdf").read() == REPORT

    page.goto(day_url(plant.pk, "Press", days[-1]))
    for shown in ("Exceedance", "Method 24", "2.50", "Compliant", "0.72"):
        expect(page.get_by_role("main")).to_contain_text(shown)
