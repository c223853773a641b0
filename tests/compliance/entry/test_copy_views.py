"""Copying materials and checks from another plant."""

import re

import pytest
from django.urls import reverse

from coatings.records.checks import RecurringCheck
from coatings.records.ingredients import Ingredient
from coatings.records.materials import Material
from compliance.repository import Store
from compliance.services.changes import Change, record
from tests.factories import rows, store
from vocledger.administration import plants
from vocledger.ledger.chain import COMMAND_LINE, File
from vocledger.ledger.models import Attachment

SHEET = "material,density_lb_gal,voc_wt_pct,water_vol_pct\n{},8.4,{},45"


@pytest.fixture
def other(make_plant, manager):
    """A second plant of the same manager."""
    other = make_plant("Second Plant")
    plants.admit(other, manager.user, "manager", by=None)
    for name in ("Tack 1", "Tack 2"):
        file = File(f"{name}.pdf", f"%PDF-1.4 {name}".encode())
        record(other, COMMAND_LINE, Change(add=rows(SHEET.format(name, 3)), attachment=file))
    store(
        other,
        "line,limit_lb_gal\nBooth,2.9",
        "material,source,batch,density_lb_gal,voc_wt_pct,water_vol_pct\nTack 1,method24,B7,8.4,4,45",
        "material,ingredient,wt_pct,emitted_pct,approval\nTack 1,Toluene,1-2,5,Condition 9",
        "check,frequency,effective,line\nFilters,week,2025-01-06,Booth",
    )
    store(manager.plant, "line,limit_lb_gal\nPress,2.9")
    return other


@pytest.fixture
def page(client_for, manager, other):
    """The client, the page's address, and a form that has everything ticked."""
    client, url = client_for(manager), reverse("copy-from-plant", args=[manager.plant_id])
    keys = re.findall(r'name="copy" value="(.*?)"', client.get(url).text)
    return client, url, {"copy": keys, f"line-{keys[-1]}": "Press"}


def test_each_copy_has_its_own_file_and_a_second_copy_adds_nothing(plant, page):
    client, url, form = page
    assert "Toluene 1-2 %" in client.get(url).text
    assert not Store(plant).every(Material)
    assert "Copied 2 materials and 1 check" in client.post(url, form, follow=True).text
    assert "here already, so nothing was copied" in client.post(url, form, follow=True).text
    files = {one.sha256: one.read() for one in Attachment.objects.filter(plant=plant)}
    copied = {one.subject: files[one.attachment] for one in Store(plant).live(Material)}
    assert copied == {"tack1": b"%PDF-1.4 Tack 1", "tack2": b"%PDF-1.4 Tack 2"}
    assert [one.source for one in Store(plant).every(Material)] == ["formulation"] * 2
    [toluene], [check] = Store(plant).every(Ingredient), Store(plant).every(RecurringCheck)
    assert (toluene.wt_pct.text, toluene.emitted_pct.value, toluene.approval) == ("1-2", 100, "")
    assert (check.check, check.line, check.effective) == ("Filters", "Press", plant.today())


def test_a_material_of_the_same_name_is_kept(plant, page):
    client, url, form = page
    store(plant, SHEET.format("TACK 1", 9))
    client.post(url, form)
    assert [one.voc_wt_pct.text for one in Store(plant).every(Material)] == ["9", "3"]
    assert not Store(plant).every(Ingredient)


def test_nothing_is_copied_without_a_line_or_after_the_original_changed(plant, other, page):
    client, url, form = page
    assert "Choose the line here on which" in client.post(url, {"copy": form["copy"]}).text
    store(other, SHEET.format("Tack 2", 30), mode="replace", reason="New sheet")
    assert "have changed since this page was opened" in client.post(url, form).text
    assert not Store(plant).every(Material)


@pytest.mark.parametrize("change", [{"role": "staff"}, {"revoked": True}, "two-factor"])
def test_only_a_plant_that_one_may_manage_now_is_offered(plant, other, page, change):
    client, url, form = page
    if change == "two-factor":
        type(other).objects.filter(pk=other.pk).update(require_two_factor=True)
    else:
        other.memberships.update(**change)
    assert "Tack 1" not in client.get(url).text
    assert client.post(f"{url}?plant={other.pk}", form).status_code == 404
