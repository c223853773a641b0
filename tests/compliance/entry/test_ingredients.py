"""The form for a material's list of ingredients."""

import pytest

from coatings.records.ingredients import Ingredient
from tests.factories import store

LIST = "material,ingredient,wt_pct\nSolvent 88,Toluene,30\nSolvent 88,Xylene,5\nSolvent 88,Acetone,10"


def rows(*typed):
    return {
        f"ingredient-{at}-{name}": text
        for at, row in enumerate(typed)
        for name, text in zip(("ingredient", "wt_pct", "cas"), row, strict=False)
    }


@pytest.fixture
def form(works, staff, visit):
    return lambda: visit(staff).open("record-add", "ingredients", material="Solvent 88")


@pytest.fixture
def listed(live):
    return lambda: sorted((one.label, str(one.wt_pct)) for one in live(Ingredient))


def test_names_and_numbers_are_suggested_marked_and_saved(form, listed):
    page, typed = form(), rows(("MIBK", "10-20"), ("108-88-3", "5"), ("Acetone", "30"))
    assert '<option value="Toluene">108-88-3 HAP</option>' in page.html
    shown = page.live(typed).text
    assert "MIBK HAP, as Methyl Isobutyl Ketone Counted at 20.00 %" in shown
    assert "Acetone Not a HAP Exempt" in shown
    assert "All HAP, by weight25.00 %" in shown
    assert page.send(typed).location.endswith("#ingredients")
    assert listed() == [("Acetone", "30"), ("MIBK", "10-20"), ("Toluene", "5")]


def test_a_mistyped_number_is_refused_at_its_row_and_nothing_is_lost(form, listed):
    page = form().send(rows(("Xylene", "5"), ("", "5", "108-88-4")))
    assert "fails its check digit" in page.text
    assert (page.value("ingredient-0-ingredient"), page.value("ingredient-1-cas")) == ("Xylene", "108-88-4")
    assert listed() == []


def test_a_solvent_blend_offers_its_hap_as_rows_once(form):
    # Aromatic 100 is 1 % xylene and 1 % cumene by default, and is 40 % of this material.
    typed = rows(("Aromatic 100", "40", "64742-95-6"))
    assert "Xylenes 0.4 %; Cumene 0.4 %." in form().live(typed).text
    page = form().send(typed, more="blend-0")
    assert [page.value(f"ingredient-{at}-wt_pct") for at in range(3)] == ["40", "0.4", "0.4"]
    assert "Add these as rows" not in page.text


def test_no_hap_is_said_and_never_assumed(form, listed):
    assert "The list is empty" in form().send().text
    form().send(more="no-hap").send()
    assert listed() == [("none", "None")]


def test_correcting_opens_the_whole_list_and_keeps_untouched_rows(works, staff, visit, live, listed):
    store(works, LIST)
    first = live(Ingredient)[0].origin.number
    page = visit(staff).open("record-correct", first)
    page = page.send(rows(("Toluene", "30"), ("Xylene", "8"), ("", ""), ("Methanol", "2")), reason="Misread")
    assert page.status == 302 or page.confirm().status == 302
    assert listed() == [("Methanol", "2"), ("Toluene", "30"), ("Xylene", "8")]
    assert live(Ingredient)[0].origin.number == first


def test_a_newer_list_starts_from_the_last(works, form, listed):
    store(works, LIST)
    page = form()
    assert page.value("effective") == str(works.today())
    page = page.send(rows(("", "")))
    assert "drops Toluene" in page.text
    page.confirm()
    assert len(listed()) == 5


def test_two_people_cannot_merge_their_lists(works, form, staff, visit, live, listed):
    late = form()
    form().send(rows(("Toluene", "30")))
    assert "already has a list from the start" in late.send(rows(("Xylene", "5"))).text
    correction = visit(staff).open("record-correct", live(Ingredient)[0].origin.number)
    store(works, "material,ingredient,wt_pct\nSolvent 88,Toluene,30\nSolvent 88,Methanol,2")
    assert "Somebody has changed this list" in correction.send(rows(("Toluene", "3")), reason="Slip").text
    assert [name for name, *_ in listed()] == ["Methanol", "Toluene"]


def test_the_material_page_marks_each_ingredient_and_never_takes_no_list_for_zero(works, staff, visit):
    assert "(HAP) are unknown" in visit(staff).open("material", name="Solvent 88").text
    store(works, LIST)
    text = visit(staff).open("material", name="Solvent 88").text
    assert "From the start, in force: 35.00 % HAP by weight" in text
    assert "1330-20-75HAP, as Xylenes" in text and "67-64-110Not a HAP Exempt" in text
