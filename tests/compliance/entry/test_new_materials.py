"""A material that arrives in mid-shift, and figures that a manager must approve."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from coatings.core.problems import Refused
from coatings.records.ingredients import Ingredient
from coatings.records.materials import Material
from coatings.records.proposed_materials import ProposedIngredients, ProposedMaterial
from coatings.records.usage import Usage
from compliance.services.changes import Change, record
from reports.todo.collect import things_to_do
from tests import factories
from vocledger.ledger.chain import Actor
from vocledger.ledger.models import Attachment, StoredRecord

PHOTO = b"\x89PNG\r\n\x1a\n a made-up label"
NEW = {"new-material": "Tack 9", "new-quantity": "10"}
# 0.8 lb/gal of VOC, in half a gallon that is not water: 1.6 lb/gal.
FIGURES = {"density_lb_gal": "8", "voc_wt_pct": "10", "water_vol_pct": "50"}


def photo(content=PHOTO):
    return {"new-photo": SimpleUploadedFile("label.png", content)}


@pytest.fixture
def operator(visit, staff, works):
    return visit(staff)


@pytest.fixture
def log(operator, ago):
    return lambda: operator.open("daily-log", line="Press", date=ago(2))


@pytest.fixture
def tack(live):
    return lambda kind=Material: [one for one in live(kind) if one.material == "Tack 9"]


@pytest.fixture
def approver(visit, manager, works):
    visitor = visit(manager)
    assert visitor.open("approvals").send(required="yes").location
    return visitor


def save(page, typed):
    page = page.send(typed)
    return page if page.location else page.confirm()


def review(approver, live):
    return approver.open("approval", live(ProposedMaterial)[-1].origin.number)


def test_a_name_is_logged_and_its_figures_settle_the_day(log, operator, works, ago, verdict, tack):
    assert log().send(NEW | photo()).location
    assert (verdict(ago(2)).status, tack()[0].awaiting_data) == ("undetermined", True)
    (todo,) = (one for one in things_to_do(works) if one.key.startswith("awaiting"))
    assert f"Its use since {ago(2)}" in todo.text
    for route, query in (("material", {"name": "Tack 9"}), ("materials", {})):
        assert "Awaiting data" in operator.open(route, **query).text

    assert save(operator.open("record-add", "materials", material="Tack 9"), FIGURES).location
    (settled,) = tack()
    assert (verdict(ago(2)).status, float(verdict(ago(2)).n), settled.effective) == ("compliant", 1.6, None)
    kept = StoredRecord.objects.get(number=settled.origin.number).attachment
    assert Attachment.objects.get(sha256=kept).read() == PHOTO
    assert not any(one.key.startswith("awaiting") for one in things_to_do(works))


def test_figures_from_a_file_settle_it_too(log, operator, works, ago, verdict):
    log().send(NEW)
    factories.store(works, "material,density_lb_gal,voc_wt_pct,water_vol_pct\nTack 9,8,10,50")
    assert verdict(ago(2)).status == "compliant"
    assert "Awaiting data" not in operator.open("material", name="Tack 9").text


def test_a_refused_day_keeps_the_name_the_photo_and_the_other_rows(log, tack, live):
    page = log()
    usual = f"{page.row('Aqua 40')}-quantity"
    page = page.send(NEW | photo() | {usual: "7", "new-quantity": "ten"})
    assert not tack()
    assert (page.value("new-material"), page.value(usual)) == ("Tack 9", "7")
    assert "label.png is attached" in page.text
    assert page.send({"new-quantity": "10"}).location
    assert Attachment.objects.get(name="label.png").read() == PHOTO
    assert len(live(Usage)) == 4


def test_a_file_that_is_no_picture_is_refused(log, tack):
    assert "neither a PDF nor a picture" in log().send(NEW | photo(b"MZ")).text
    assert not tack()


def test_sending_twice_records_once(log, tack):
    page = log()
    assert page.send(NEW).location
    assert page.send(NEW).location
    assert (len(tack()), len(tack(Usage))) == (1, 1)


def test_figures_that_are_sent_twice_are_recorded_once(log, operator, tack):
    log().send(NEW)
    question = operator.open("record-add", "materials", material="Tack 9").send(FIGURES)
    assert question.confirm().location
    assert question.confirm().location
    assert len(tack()) == 1


def test_a_known_name_is_used_and_a_near_one_is_questioned(log, live):
    count = len(live(Material))
    assert 'is much like "Solvent 88"' in log().send(NEW | {"new-material": "Solvnt 88"}).text
    assert log().send(NEW | {"new-material": "hot 12"}).location
    assert len(live(Material)) == count


def test_staff_figures_count_only_once_approved(log, operator, approver, works, ago, verdict, live, tack):
    log().send(NEW)
    assert save(operator.open("record-add", "materials", material="Tack 9"), FIGURES).location
    assert verdict(ago(2)).status == "undetermined"
    assert [one.is_for_managers for one in things_to_do(works) if "Tack 9" in one.text] == [True]
    assert "await a manager's approval" in operator.open("material", name="Tack 9").text
    assert operator.open("approval", live(ProposedMaterial)[0].origin.number).status == 403

    assert "Choose Approve" in review(approver, live).send(reason="Enter was pressed").text
    assert save(review(approver, live), {"approve": "yes"}).location
    assert (verdict(ago(2)).status, len(tack()), live(ProposedMaterial)) == ("compliant", 1, [])


def test_a_correction_leaves_the_approved_figures_in_force(operator, approver, ago, verdict, live):
    aqua = next(one for one in live(Material) if one.material == "Aqua 40")
    form = operator.open("record-correct", aqua.origin.number)
    assert save(form, {"voc_wt_pct": "8", "reason": "Misread"}).location
    assert float(verdict(ago(3)).n) == 1.44
    assert "This corrects the figures now in use" in review(approver, live).text
    assert save(review(approver, live), {"approve": "yes"}).location
    assert (float(verdict(ago(3)).n), verdict(ago(3)).status) == (2.16, "exceedance")


def test_turning_down_needs_a_reason_and_leaves_it_awaiting_data(operator, approver, live, tack):
    save(operator.open("record-add", "materials"), FIGURES | {"material": "Tack 9"})
    assert "Say why" in review(approver, live).send(turn_down="yes").text
    assert review(approver, live).send(turn_down="yes", reason="Another product's sheet").location
    assert ([one.awaiting_data for one in tack()], live(ProposedMaterial)) == ([True], [])


def test_staff_cannot_go_round_approval_by_a_file_or_a_void(approver, staff, works, live):
    sheet = "material,density_lb_gal,voc_wt_pct,water_vol_pct\nTack 9,8,10,50"
    with pytest.raises(Refused, match="a manager approves"):
        factories.store(works, sheet, actor=Actor.of(staff))
    hot = next(one for one in live(Material) if one.material == "Hot 12")
    with pytest.raises(Refused, match="a manager approves"):
        record(works, Actor.of(staff), Change(void=[hot.origin.number], reason="Unused"))


def test_the_approval_page_has_each_limit_and_each_cap(operator, approver, works, live):
    factories.store(
        works,
        "line,limit_lb_gal\nTight,1.2",
        "name,measure,counted,period,cap,cap_unit\n"
        "All,voc,emitted,12 months,1,tons\nHAP,hap,used,month,50,lb",
    )
    save(operator.open("record-add", "materials"), FIGURES | {"material": "Tack 9"})
    text = review(approver, live).text
    assert "2.1 1.60 Within the limit" in text
    assert "1.2 1.60 Over the limit. It needs 25.0 % control" in text
    assert "A gallon adds 0.80 lb. About 2,482 gal would reach the cap" in text  # (2,000 − 14.4) / 0.8
    assert "Not known: it lacks its ingredients" in text


LIST = "material,ingredient,wt_pct\nHot 12,Toluene,5\nHot 12,Xylene,2"


def shares(live):
    return sorted((one.label, str(one.wt_pct)) for one in live(Ingredient))


def test_a_list_that_staff_correct_counts_only_once_approved(operator, approver, works, live):
    factories.store(works, LIST)
    form = operator.open("record-correct", live(Ingredient)[0].origin.number)
    blank = {f"ingredient-1-{name}": "" for name in ("ingredient", "cas", "wt_pct")}
    assert save(form, {"ingredient-0-wt_pct": "1", "reason": "Misread"} | blank).location
    assert shares(live) == [("Toluene", "5"), ("Xylene", "2")]
    (todo,) = (one for one in things_to_do(works) if one.key.startswith("approve"))
    assert todo.text == "Hot 12: ingredients that staff entered await a manager's approval."
    assert "Hot 12 ingredients" in approver.open("approvals").text
    assert save(approver.open("approval", live(ProposedIngredients)[0].origin.number), {"approve": "yes"})
    assert shares(live) == [("Toluene", "1")] and not live(ProposedIngredients)


def test_an_approved_list_is_never_merged_with_one_that_came_since(approver, staff, works, live):
    record(works, Actor.of(staff), Change(add=factories.rows("material,ingredient,wt_pct\nHot 12,Hexane,9")))
    factories.store(works, LIST)
    page = approver.open("approval", live(ProposedIngredients)[0].origin.number)
    assert "have changed since these were entered" in page.send(approve="yes").text
    assert shares(live) == [("Toluene", "5"), ("Xylene", "2")]


def test_staff_cannot_import_or_void_ingredients_where_approval_is_required(approver, staff, works, live):
    with pytest.raises(Refused, match="a manager approves"):
        factories.store(works, LIST, actor=Actor.of(staff))
    factories.store(works, LIST)
    with pytest.raises(Refused, match="a manager approves"):
        record(works, Actor.of(staff), Change(void=[live(Ingredient)[0].origin.number], reason="Unused"))
