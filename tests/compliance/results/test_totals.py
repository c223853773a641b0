"""The stored monthly totals: what changes them, and that they equal a computation from nothing."""

import random
from contextlib import suppress
from datetime import date

import pytest

from coatings.core.problems import Refused
from compliance.deviations.caps import cap_periods
from compliance.deviations.report_basis import Basis
from compliance.deviations.totals import months_of
from compliance.models import MonthResult, SummedMonth
from compliance.repository import Store, load
from compliance.results import totals
from compliance.results.verify import verify
from compliance.rules.totals.emissions import emission_rows, material_rows
from compliance.services.changes import Change, plan_change
from compliance.services.effects import effects_of
from tests.factories import MATERIALS, rows, store
from tests.report_helpers import change, noon, table

FIRST, LAST = date(2025, 1, 1), date(2025, 3, 31)
LINES = """
    line,limit_lb_gal,control,effective,end,days,system,option,approval
    Oven,9,thermal,2025-01-01,2025-03-31,Sun,Kitchen,,
    Bed,9,recovery,2025-01-01,2025-03-31,Sun,Kitchen,,
    Washer,,none,2025-01-01,2025-03-31,,,totals_only,2.4
"""
CAPS = """
    name,measure,counted,period,cap,cap_unit,line
    All,hap,,month,900,lb,Washer
    One,each_hap,,12 months,1,tons,
    Daily,hap,,day,900,lb,
    Gallons,material,,year,900,gal,
"""
USE = "date,line,material,quantity,unit\n"
WASTE = "date,line,shipped,unit,manifest,voc_wt_pct,hap_wt_pct,approval\n"
TOLUENE = "material,cas,wt_pct\nWipe,108-88-3,50"


def _random_record(chance, kind):
    day, size = f"2025-0{chance.randint(1, 3)}-{chance.randint(10, 14)}", chance.randint(0, 60)
    line, material = chance.choice(["Oven", "Bed", "Washer"]), chance.choice(["Solvent 88", "Wipe"])
    cas, since = chance.choice(["108-88-3", "75-09-2", "1330-20-7"]), chance.choice(["", day])
    supply, unit = chance.choice([line, line, "Kitchen"]), chance.choice(["gal", "kg"])
    texts = {
        "usage": f"{USE}{day},{supply},{material},{size},{unit}",
        "recovery": f"date,line,recovered,unit\n{day},Bed,{size},lb",
        "waste": f"{WASTE}{day},{line},{size},lb,M,60,Toluene=9,7.2",
        "ingredients": f"material,cas,wt_pct,effective\n{material},{cas},<{size + 30},{since}",
        "stated_totals": f"month,line,pollutant,emitted_lb,basis\n{day[:7]},Washer,VOC,{size},Invoice",
    }
    return rows(texts[kind])[0]


def _figures(basis):
    months = months_of(basis, FIRST, LAST, with_materials=True)
    return emission_rows(months, FIRST), material_rows(months, FIRST), cap_periods(basis, FIRST, LAST)


@pytest.mark.parametrize("seed", range(3))
def test_stored_totals_equal_a_computation_from_nothing(plant, seed):
    chance, kinds = random.Random(seed), ["usage"] * 4 + ["recovery", "waste", "ingredients", "ingredients"]
    store(plant, MATERIALS, LINES, CAPS, "date,line,capture_pct,destruction_pct\n2025-02-01,Oven,90,95")
    change(plant, add=[_random_record(chance, "usage") for _ in range(12)])
    for _step in range(14):
        new = _random_record(chance, chance.choice([*kinds, "stated_totals"]))
        old = [one.origin.number for one in load(Store(plant).live(type(new)))]
        ways = (
            [{"add": [new]}] * 2
            + [{"correct": {one: new}} for one in old[:1]]
            + [{"void": old[-1:]}] * bool(old)
        )
        with suppress(Refused):
            change(plant, **chance.choice(ways), reason="Random")
        totals.catch_up(plant)
    stored = Basis.stored(plant)
    emissions, materials, periods = _figures(stored)
    assert (emissions, materials, periods) == _figures(Basis(stored.store, stored.head, is_stored=False))
    assert any(row.emitted_lb for row in emissions)
    assert all(0 <= row.emitted_lb <= row.used_lb for row in emissions)
    unknown = {(row.month, row.line) for row in materials if row.use.hap_lb is None}
    for one in periods:
        if one.cap in ("All", "One") and (one.last.replace(day=1), one.line) in unknown:
            assert one.status != "within" and "hap_unknown" in one.flags
    assert verify(plant).findings == []


@pytest.fixture
def washer(plant):
    store(plant, MATERIALS, LINES, USE + "2025-01-10,Washer,Wipe,100,lb\n2025-02-10,Washer,Wipe,200,lb")
    totals.catch_up(plant)
    return plant


def test_only_the_months_that_a_record_bears_on_are_redone(washer):
    before = set(MonthResult.objects.values_list("id", flat=True))
    change(washer, add=rows("material,cas,wt_pct,effective\nWipe,108-88-3,50,2025-02-01"))
    assert not totals.catch_up(washer, most_months=0)
    assert totals.refresh(washer)
    redone = MonthResult.objects.exclude(id__in=before).values_list("line", "month")
    assert list(redone) == [("washer", date(2025, 2, 1))]


def test_verify_finds_a_changed_or_removed_total(washer):
    january = MonthResult.objects.filter(line="washer", month=FIRST)
    january.update(month_json=january.get().month_json.replace('"100"', '"10"'))
    assert "for 2025-01 were changed: the records" in verify(washer).findings[0]
    january.delete()
    assert "for 2025-01 were changed, added or removed" in verify(washer).findings[0]


def test_a_cap_is_judged_by_the_sum_of_the_lines_and_verify_finds_a_changed_sum(washer):
    def january_lb():
        return cap_periods(Basis.stored(washer), FIRST, date(2025, 1, 31))[0].value

    store(washer, "name,measure,period,cap,cap_unit\nAll,voc,month,900,lb")
    totals.catch_up(washer)
    assert january_lb() == 100
    january = SummedMonth.objects.filter(month=FIRST)
    january.update(month_json=january.get().month_json.replace('"100"', '"10"'))
    assert january_lb() == 10
    assert "plant's stored totals for 2025-01 were changed" in verify(washer).findings[0]
    store(washer, USE + "2025-01-11,Washer,Wipe,5,lb")
    assert january_lb() == 105


def test_a_preview_has_the_totals_that_waste_and_ingredients_change(washer):
    added = rows(TOLUENE, WASTE + "2025-01-20,Washer,50,lb,M,60,Toluene=10,7.2")
    found = effects_of(plan_change(washer, Change(add=added))).totals
    assert [(one.month.month, one.pollutant, one.old_lb, one.new_lb) for one in found] == [
        (1, "VOC", 100, 70),
        (1, "HAP", 0, 45),
        (2, "HAP", 0, 100),
    ]


def test_the_monthly_report_agrees_with_emissions_and_both_can_be_had_as_they_stood(plant):
    store(plant, MATERIALS, LINES, USE + "2025-01-10,Washer,Wipe,100,lb", at=noon(date(2025, 2, 1)))
    store(
        plant,
        WASTE + "2025-01-20,Washer,50,lb,M,60,,7.2",
        "month,pollutant,emitted_lb,basis\n2024-12,VOC,30,Old",
    )
    for as_of, right in ((None, ("70.000000", "0.050000")), (date(2025, 2, 2), ("100.000000", "0.050000"))):
        for kind in ("monthly", "emissions"):
            found = table(plant, kind, as_of=as_of, first=FIRST, last=date(2025, 1, 31))
            (row,) = (one for one in found if not one["line"] and one.get("pollutant", "VOC") == "VOC")
            assert (row["emitted_lb"], row["rolling_12_tons"]) == right


def test_a_total_that_reaches_before_a_readers_dates_is_withheld(washer):
    store(washer, TOLUENE, "name,measure,period,cap,cap_unit\nH,hap,12 months,9,lb\nM,hap,month,9,lb")
    sight = date(2025, 2, 1), date(2025, 2, 28)
    assert [(row["cap"], row["value"]) for row in table(washer, "caps", sight=sight)] == [
        ("H", ""),
        ("M", "100.000000"),
    ]
    assert {(row["month"], row["rolling_12_tons"]) for row in table(washer, "emissions", sight=sight)} == {
        ("2025-02", "")
    }
