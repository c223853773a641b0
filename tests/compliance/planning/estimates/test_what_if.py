from datetime import date
from fractions import Fraction

import pytest

from coatings.core.figures import Figure
from coatings.core.problems import Refused
from coatings.reading.reader import InputFile, read_files
from compliance.planning.estimates import what_if
from compliance.rules.book import Book

FIRST, LAST = date(2025, 3, 3), date(2025, 3, 4)
MATERIALS = """material,kind,density_lb_gal,voc_lb_gal,water_vol_pct,solids_vol_pct,effective
Rich,coating,8,4,0,20,
Lean,coating,10,0.5,50,40,
New,coating,10,1,0,,2025-06-01
Toluene,diluent,7.2,,,,
"""
USAGE = """date,line,material,quantity,unit,added_to
2025-03-03,L,Rich,80,lb,
2025-03-03,L,Toluene,0.5,gal,Rich
2025-03-04,L,Lean,10,gal,
"""


def book(lines="line,limit_lb_gal\nL,2.1\n", *more):
    read = read_files([InputFile("a.csv", text.encode()) for text in (lines, MATERIALS, USAGE, *more)])
    assert not read.problems
    return Book([record for records in read.records for record in records], date(2025, 7, 1))


def outcome(before, after):
    changes = what_if.compare(before, after, ["L"], FIRST, LAST)
    return [(one.before.status, one.after.status, one.emitted_lb) for one in changes if one.matters]


def test_a_replacement_takes_the_same_gallons_even_where_pounds_were_logged():
    plant = book()
    # 80 lb is 10 gal: 40 lb of VOC become 5, and G = (5 + 3.6) / 5.
    assert outcome(plant, what_if.with_material(plant, "rich", "Lean", LAST)) == [
        ("exceedance", "compliant", -35)
    ]


def test_a_replacement_may_take_the_same_solids():
    plant = book()
    changed = what_if.with_material(plant, "Rich", "Lean", LAST, same_solids=True)
    # 5 gal hold the same 2 gal of solids: G = (2.5 + 3.6) / 2.5.
    assert outcome(plant, changed) == [("exceedance", "exceedance", Fraction("-37.5"))]


def test_a_data_sheet_younger_than_the_days_still_serves():
    plant = book()
    changed = what_if.with_material(plant, "Rich", "New", plant.today)
    assert outcome(plant, changed) == [("exceedance", "compliant", -30)]


def test_a_recovery_line_keeps_its_r_and_not_its_pounds():
    plant = book(
        "line,limit_lb_gal,control\nL,2.1,recovery\n", "date,line,recovered,unit\n2025-03-03,L,10.9,lb\n"
    )
    first, _second = what_if.compare(
        plant, what_if.with_material(plant, "Rich", "Lean", LAST), ["L"], FIRST, LAST
    )
    assert first.before.worst.r == first.after.worst.r == Fraction(1, 4)
    assert first.emitted_lb == -35 * Fraction(3, 4)


@pytest.mark.parametrize("averaging", ["month", "7 days"])
def test_with_a_longer_period_it_keeps_the_periods_r(averaging):
    plant = book(
        f"line,limit_lb_gal,control,averaging,approval,end\nL,1,recovery,{averaging},Permit,2025-03-04\n",
        "date,line,recovered,unit\n2025-03-04,L,12.15,lb\n",
    )
    *_, last = what_if.compare(plant, what_if.with_material(plant, "Rich", "Lean", LAST), ["L"], FIRST, LAST)
    # 12.15 lb is a quarter of 40 + 3.6 + 5. With Lean, N = (5 + 3.6 + 5) / 10 × 0.75, which is still over.
    assert last.before.worst.r == last.after.worst.r == Fraction(1, 4)
    assert (last.after.worst.n, last.after.status) == (Fraction("1.02"), "exceedance")


def test_a_new_limit_changes_verdicts_and_the_excess_but_no_emissions():
    plant = book()
    changes = what_if.compare(plant, what_if.with_limit(plant, "L", Figure("0.9")), ["L"], FIRST, LAST)
    assert [(one.after.status, one.emitted_lb, one.excess_lb) for one in changes] == [
        ("exceedance", 0, 12),  # 10 gal × (2.1 − 0.9)
        ("exceedance", 0, Fraction("0.5")),  # 5 gal × (1 − 0.9)
    ]


def test_a_new_device_takes_the_place_of_the_old():
    plant = book(
        "line,limit_lb_gal,control\nL,2.1,thermal\n",
        "date,line,capture_pct,destruction_pct\n2025-01-01,L,50,100\n",
    )
    assert outcome(plant, what_if.with_device(plant, "L", Figure("80"), Figure("95"))) == [
        ("exceedance", "compliant", Fraction("-43.6") * Fraction("0.26")),
        ("compliant", "compliant", -5 * Fraction("0.26")),
    ]


@pytest.mark.parametrize(
    ("new", "as_of", "same_solids", "cause"),
    [
        ("rich", LAST, False, "same material"),
        ("Toluene", LAST, False, "adhesive with an adhesive"),
        ("New", LAST, False, "no composition in force on 2025-03-04"),
        ("New", date(2025, 7, 1), True, "New states no solids"),
    ],
)
def test_a_replacement_that_cannot_be_compared_is_refused(new, as_of, same_solids, cause):
    with pytest.raises(Refused, match=cause):
        what_if.with_material(book(), "Rich", new, as_of, same_solids=same_solids)
