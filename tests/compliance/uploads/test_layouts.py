"""Changing the layout in the preview, and what is kept and remembered of it."""

import json

from django.urls import reverse

from coatings.reading.reader import InputFile
from coatings.records.usage import Usage
from compliance.repository import Store
from compliance.uploads.models import RememberedLayout
from compliance.uploads.saved_choices import read_for

MOVEMENTS = (
    "Date,Line,Item,Movement Type,Quantity,Container Size,Unit\n"
    "{day},Laminator,Aqua 40,261,20,5,gal\n{day},Laminator,Aqua 40,262,4,5,gal\n"
)


def uses(plant):
    return [(use.material, use.quantity.text, use.unit) for use in Store(plant).every(Usage)]


def test_answers_are_kept_with_the_import_and_a_new_mark_is_still_asked_about(visit, plant):
    visit.upload(MOVEMENTS.format(day="2025-03-13"))
    assert "Rows whose Movement Type is &quot;262&quot; are" in visit.text
    visit.answer(t0_c3_v0="return", t0_c5="multiplier").confirm()
    assert uses(plant) == [("Aqua 40", "80", "gal")]  # (20 - 4) × 5
    page = reverse("import-detail", args=[plant.pk, visit.row.entry_number])
    [table] = json.loads(visit.client.get(f"{page}?layout").content)["layouts"].values()
    assert table["columns"]["3"]["values"] == {"261": "read", "262": "return"}
    later = MOVEMENTS.format(day="2025-04-14")
    assert read_for(plant, [InputFile("f", later.encode())]).records[0][0].quantity.text == "80"
    [problem] = read_for(plant, [InputFile("f", later.replace("262", "101").encode())]).problems
    assert 'Rows marked "101"' in problem.message


def test_a_column_of_thinner_can_be_given_its_material(visit, plant):
    visit.upload("Date,Line,Product,Gallons,Thinner added (qt)\n2025-03-13,Laminator,Aqua 40,10,2\n")
    visit.answer(t0_c4="material=Toluene").confirm()
    assert uses(plant) == [("Aqua 40", "10", "gal"), ("Toluene", "2", "qt")]


def test_a_second_material_can_be_paired_with_its_quantity(visit, plant):
    visit.upload("Date,Line,Product,Gallons,Cut with,Splash\n2025-03-13,Laminator,Aqua 40,10,Toluene,2\n")
    visit.answer(t0_c5="beside=4").answer(t0_c5_unit="qt").confirm()
    assert uses(plant) == [("Aqua 40", "10", "gal"), ("Toluene", "2", "qt")]


def test_the_day_the_header_and_rows_can_be_chosen(visit, plant):
    visit.upload("Line,Product,Gallons\nLaminator,Aqua 40,10\nLaminator,Aqua 40,lots\nLaminator,Toluene,1\n")
    assert "Write row numbers like" in visit.answer(t0_s0_left_out="third").text
    assert "is not a time zone" in visit.answer(t0_s0_left_out="", t0_zone="Mars").text
    visit.answer(t0_zone="", t0_s0_left_out="3", t0_s0_date="2025-03-13", t0_s0_header_rows="1").confirm()
    assert uses(plant) == [("Aqua 40", "10", "gal"), ("Toluene", "1", "gal")]


def test_a_layout_that_the_first_release_remembered_still_holds(plant, set_up):
    file = InputFile("f", b"Wann,Line,Aqua 40,Rest (gal)\n2025-03-13,Laminator,5,3\n")
    stored = '{"kind":"usage","columns":{"0":"date","2":"material=","3":"-"},"unit":"gal"}'
    signature = read_for(plant, [file]).tables[0].plan.signature
    RememberedLayout.objects.create(plant=plant, signature=signature, layout_json=stored, description="")
    [[use]] = read_for(plant, [file]).records
    assert (str(use.date), use.material, use.quantity.text, use.unit) == ("2025-03-13", "Aqua 40", "5", "gal")


TITLED = "Line: Laminator\nAll in gallons\nDate,Product,Quantity\n2025-03-13,Aqua 40,5\n"


def test_the_whole_layout_can_be_edited_together_with_other_answers(visit, plant):
    text = visit.upload(TITLED + "2025-03-13,Toluene,1\n").fields()["whole_layout"]
    visit.answer(whole_layout=text.replace('"gal"', '"L"'), t0_s0_left_out="5").confirm()
    assert uses(plant) == [("Aqua 40", "5", "L")]


def test_an_untouched_layout_is_no_answer_and_an_emptied_one_takes_answers_back(visit, plant):
    text = visit.upload(TITLED).fields()["whole_layout"]
    assert visit.answer(whole_layout=text.replace("\n", "\r\n")).row.choices_json == "{}"
    visit.answer(whole_layout=text.replace('"gal"', '"L"')).answer(whole_layout="").confirm()
    assert uses(plant) == [("Aqua 40", "5", "gal")]


def test_a_refused_layout_stays_as_it_was_typed(visit, plant):
    typed = visit.upload(TITLED).fields()["whole_layout"].replace('"usage"', '"usgae"')
    visit.confirm(whole_layout=typed)
    assert "The kind &quot;usgae&quot; is not one of" in visit.text
    assert visit.fields()["whole_layout"] == typed
    assert uses(plant) == []
