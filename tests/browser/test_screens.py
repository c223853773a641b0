"""A walk through the pages for reading, as a manager at a desk and as an inspector at a tablet."""

from datetime import timedelta

import pytest
from playwright.sync_api import expect

from compliance.results import jobs
from tests.factories import MATERIALS, store
from vocledger.ledger.models import Pending


@pytest.fixture
def day(plant):
    day = plant.today() - timedelta(1)
    streams = ("inlet,1000", "outlet,20", "uncaptured,100")
    store(
        plant,
        "line,category,control,hours\nOven,rubber,thermal,06:00-15:00\nPress,rubber,none,",
        MATERIALS,
        "date,line,test_temp_c,capture_pct\n2025-03-01,Oven,800,",
        "date,line,run,stream,voc_ppmv,flow,flow_unit,minutes,sample_dscm\n"
        + "\n".join(f"2025-03-01,Oven,{run},{one},100,dscfm,60,0.003" for run in "123" for one in streams),
        f"time,line,sensor,temperature,unit\n{day} 07:00,Oven,firebox,700,C\n{day} 10:00,Oven,firebox,801,C",
        f"date,line,material,quantity,unit\n{day},Oven,Solvent 88,10,gal\n{day},Oven,Toluene,2,L\n"
        f"{day},Press,Solvent 88,5,gal",
    )
    return day


@pytest.mark.parametrize(("role", "width"), [("manager", 1366), ("inspector", 768)])
def test_every_screen_is_reached_by_its_links_and_is_accessible(
    page, sign_in, axe, day, request, role, width
):
    def follow(name, heading):
        page.get_by_role("main").get_by_role("link", name=name).first.click()
        arrived(heading)

    def arrived(heading):
        expect(page.get_by_role("heading", level=1)).to_contain_text(heading)
        page.wait_for_load_state()
        assert page.evaluate("document.documentElement.scrollWidth") <= width, page.url
        axe()

    member = request.getfixturevalue(role)
    sign_in(member)
    page.set_viewport_size({"width": width, "height": 1000})
    page.goto(f"/plants/{member.plant_id}/?month={day:%Y-%m}")
    arrived("Overview")
    follow(f"Oven, {day}: Undetermined, with a monitoring deviation", f"Oven, {day}")
    follow("Chart this day's readings", "Temperatures")
    follow("Oven", "Oven")
    follow("2025-03-01", "Performance test of 2025-03-01")
    page.go_back()
    follow("Lines", "Lines")
    follow(f"Press, {day}: Exceedance", f"Press, {day}")
    expect(page.get_by_text("emitted 5.25 lb of VOC per gallon less water, over its limit")).to_be_visible()
    follow("Solvent 88", "Solvent 88")
    follow("Materials", "Materials")
    page.goto(f"/plants/{member.plant_id}/day/?line=Press&date={day}")
    follow("entry", "Imported")
    follow("Audit trail", "Audit trail")


def test_a_stale_day_shows_its_verdict_when_the_job_is_done(page, sign_in, plant, staff, day):
    Pending.objects.create(plant=plant, entry_number=1, line="press", first=day, last=day)
    sign_in(staff)
    page.goto(f"/plants/{plant.pk}/day/?line=Press&date={day}")
    expect(page.get_by_text("the day is being recomputed")).to_be_visible()
    jobs.catch_up(plant)
    expect(page.get_by_text("over its limit of 2.1")).to_be_visible()
    expect(page.locator("[hx-trigger]")).to_have_count(0)
