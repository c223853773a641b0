"""Order, splitting a row and changing its unit change no figure, and so no verdict."""

from datetime import date
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from coatings.core.figures import Figure
from coatings.records.usage import Usage
from compliance.rules.book import Book
from compliance.rules.days import plant_days
from tests.factories import MATERIALS, rows

DAY = date(2025, 3, 3)
LB_GAL = {"Aqua 40": "9", "Solvent 88": "7.5", "Hot 12": "8", "Toluene": "7.2", "Wipe": "6.7"}
PER_GALLON = {"gal": "1", "qt": "4", "pt": "8", "fl oz": "128", "L": "3.785411784", "mL": "3785.411784"}
PER_POUND = {"lb": "1", "kg": "0.45359237", "g": "453.59237"}
STANDING = rows(
    MATERIALS,
    "line,category,control,option\nA,rubber,none,\nB,rubber,recovery,\nC,rubber,none,each_coating",
    "date,line,recovered,unit\n2025-03-03,B,50,lb",
)

quantities = st.integers(1, 20000).map(lambda hundredths: Fraction(hundredths, 100))
uses = st.lists(
    st.tuples(st.sampled_from("ABC"), st.sampled_from(list(LB_GAL)), quantities), min_size=1, max_size=8
)


def days(entered):
    usage = [Usage(DAY, line, material, Figure.of(amount), unit) for line, material, amount, unit in entered]
    return plant_days(Book([*STANDING, *usage], DAY))


def in_gallons(used):
    return [(*use, "gal") for use in used]


@given(uses, st.data())
def test_order(used, data):
    assert days(data.draw(st.permutations(in_gallons(used)))) == days(in_gallons(used))


@given(uses, st.integers(1, 99))
def test_splitting(used, percent):
    parts = [
        (line, name, gallons * part / 100)
        for line, name, gallons in used
        for part in (percent, 100 - percent)
    ]
    assert days(in_gallons(parts)) == days(in_gallons(used))


@given(uses, st.data())
def test_units(used, data):
    converted = []
    for line, name, gallons in used:
        unit = data.draw(st.sampled_from([*PER_GALLON, *PER_POUND]))
        factor = (
            Fraction(PER_GALLON[unit])
            if unit in PER_GALLON
            else Fraction(LB_GAL[name]) * Fraction(PER_POUND[unit])
        )
        converted.append((line, name, gallons * factor, unit))
    assert days(converted) == days(in_gallons(used))
