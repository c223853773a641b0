"""Usage given as two readings of a scale or a tank. A gallon of Hot 12 has 0.8 lb of VOC."""

import pytest

from coatings.core.problems import Refused
from coatings.records.usage import Usage
from compliance.api.json_records import JsonNumber, read_items
from compliance.web.links import day_url
from tests.factories import MATERIALS, book, checked, store

LINE = "line,limit_lb_gal\nPress,2.1"
USAGE = "date,line,material,unit,quantity,opening,added,closing\n2025-03-03,Press,Hot 12,gal,"


@pytest.mark.parametrize(
    "text",
    [
        USAGE + ",30,,20",
        USAGE + "10.0,5,55,50",
        "Date,Line,Product,Opening (gal),Added (gal),Closing (gal)\n2025-03-03,Press,Hot 12,5,55,50",
    ],
)
def test_the_quantity_is_opening_plus_added_less_closing(text):
    assert checked(LINE, MATERIALS, text)[0]["voc_lb"] == "8.000000"


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (",20,,30", "closing: .*less than nothing"),
        (",20,,", "closing: Give both"),
        ("5,,5,", "opening: Give both"),
        ("9,30,,20", "quantity: .* is 10, not 9"),
        (",30,some,20", "added: .*not a number"),
        (",,,", "quantity: .*blank"),
    ],
)
def test_readings_that_give_no_quantity_are_refused(cells, message):
    with pytest.raises(Refused, match=f"row 2, column {message}"):
        book(LINE, MATERIALS, USAGE + cells)


def test_a_program_may_send_readings():
    item = {"date": "2025-03-03", "line": "Press", "material": "Hot 12", "unit": "gal"}
    (row,) = read_items(Usage, [item | {"opening": JsonNumber("30.5"), "closing": "20"}])
    assert row.quantity.text == "10.5"


def test_a_mix_keeps_its_readings_in_the_note():
    mix = "mix,recipe,measured_by\nBlend,Hot 12=4; Toluene=1,volume"
    parts = book(LINE, MATERIALS, mix, USAGE.replace("Hot 12", "Blend") + ",30,,20").every(Usage)
    assert [(part.quantity.text, part.opening) for part in parts] == [("8", None), ("2", None)]
    assert "30 opening − 20 closing" in parts[0].note


def test_a_gap_is_warned_of_and_the_day_shows_the_subtraction(plant, manager, client_for):
    store(plant, LINE, MATERIALS, USAGE + ",30,,20")
    receipt = store(plant, USAGE.replace("03-03", "03-04") + ",25,5,18")
    assert "closed at 20 on 2025-03-03" in "".join(map(str, receipt.warnings))
    page = client_for(manager).get(day_url(plant.pk, "Press", "2025-03-04")).text
    assert "25 opening + 5 added − 18 closing</a> = 12 gal" in page
