"""Limits, options, periods and shared supply. Each figure is worked out by hand beside it."""

from datetime import date

import pytest

from compliance.rules.days import plant_days
from tests.factories import MATERIALS, book, checked

USAGE = "date,line,material,quantity,unit,added_to,category\n"


def usage(*lines):
    return USAGE + "\n".join(f"2025-03-{line}" + "," * (6 - line.count(",")) for line in lines)


def pick(report, *columns):
    return [tuple(row[column] for column in columns) for row in report]


@pytest.mark.parametrize(("voc", "status"), [("2.1", "compliant"), ("2.1" + "0" * 40 + "1", "exceedance")])
def test_the_comparison_is_exact_beyond_28_digits(voc, status):
    material = f"material,density_lb_gal,voc_lb_gal,water_vol_pct\nGlue,8.7,{voc},0"
    assert pick(checked("line,category\nA,rubber", material, usage("03,A,Glue,1,kg")), "status") == [
        (status,)
    ]


@pytest.mark.parametrize(
    ("settings", "row"),
    [
        ("2.1,none,yes", ("compliant", "within_rounding")),
        ("2.10,none,yes", ("exceedance", "")),
        ("2.1,recovery,no", ("undetermined", "recovery_missing")),
        ("2.1,recovery,yes", ("compliant", "within_rounding;recovery_missing")),
    ],
)
def test_rounding(settings, row):
    line = f"line,limit_lb_gal,control,rounding,approval\nA,{settings},Permit"
    material = "material,density_lb_gal,voc_lb_gal,water_vol_pct\nGlue,8,2.14,0"
    assert pick(checked(line, material, usage("03,A,Glue,1,gal")), "status", "flags") == [row]


def test_recovery_counts_only_the_voc_in_the_liquid():
    recovery = "date,line,recovered,unit,material,voc_wt_pct\n"
    recovery += "2025-03-03,A,100,lb,,90\n2025-03-03,A,4,gal,Solvent 88,"
    report = checked(
        "line,category,control\nA,rubber,recovery", MATERIALS, usage("03,A,Solvent 88,40,gal"), recovery
    )
    # (90 + 4 × 5.25) / 210
    assert pick(report, "r", "n", "emitted_lb") == [("0.528571", "2.475000", "99.000000")]


def test_a_recovery_line_that_used_no_voc_passes_with_no_r():
    material = "material,density_lb_gal,voc_wt_pct,water_vol_pct\nPaste,9,0,50"
    recovery = "date,line,recovered,unit\n2025-03-03,A,5,lb"
    report = checked(
        "line,category,control\nA,rubber,recovery", material, usage("03,A,Paste,4,gal"), recovery
    )
    assert pick(report, "status", "g_cw", "r", "flags") == [("compliant", "0.000000", "", "")]


def test_exempt_solvent_of_unknown_volume_gives_no_verdict_where_it_counts_as_water():
    material = "material,density_lb_gal,voc_wt_pct,water_vol_pct,exempt_wt_pct\nGlue,7,15,0,55"
    report = checked("line,category,exempt_as_water\nA,rubber,yes", material, usage("03,A,Glue,1,gal"))
    assert pick(report, "status", "flags") == [("undetermined", "no_composition")]


def test_the_solids_basis_divides_by_transfer_and_needs_solids():
    line = "line,limit_lb_gal,basis,transfer_pct\nA,4,solids,50"
    materials = (
        "material,density_lb_gal,voc_wt_pct,water_vol_pct,solids_vol_pct\nGlue,8,10,0,40\nBare,8,10,0,"
    )
    report = checked(line, materials, usage("03,A,Glue,10,gal", "04,A,Bare,10,gal"))
    # 8 lb / (10 gal × 0.4 × 0.5)
    assert pick(report, "status", "n", "flags") == [
        ("compliant", "4.000000", ""),
        ("undetermined", "", "no_composition"),
    ]


MONTHLY = "line,category,averaging,approval,effective,end\nA,rubber,month,Permit,2025-03-29,{}"
MONTHS_END = usage("29,A,Solvent 88,10,gal", "30,A,Hot 12,30,gal")


@pytest.mark.parametrize(
    ("end", "today", "status", "flags"),
    [
        ("2025-03-30", date(2025, 3, 31), "compliant", ""),
        ("", date(2025, 3, 30), "undetermined", "period_incomplete;period_running"),
        ("", date(2025, 4, 1), "undetermined", "period_incomplete"),
    ],
)
def test_a_month_gives_a_verdict_once_it_is_over_and_whole(end, today, status, flags):
    report = checked(MONTHLY.format(end), MATERIALS, MONTHS_END, today=today)
    # (52.5 + 24) / 40, and each day emits its own.
    assert pick(report, "status", "g_cw", "emitted_lb", "flags") == [
        (status, "1.912500", "52.500000", flags),
        (status, "1.912500", "24.000000", flags),
    ]


def test_a_period_with_an_unknown_material_gives_no_verdict_on_its_other_days():
    materials = "material,density_lb_gal,voc_wt_pct,water_vol_pct,effective\nGlue,8,10,0,2025-03-04"
    line = "line,category,averaging,approval\nA,rubber,2 days,Permit"
    report = checked(line, materials, usage("03,A,Glue,1,gal", "04,A,Glue,1,gal", "05,A,Glue,1,gal"))
    assert pick(report, "flags") == [("no_composition",), ("period_incomplete",), ("",)]


def test_a_recovery_lines_r_is_the_whole_lines():
    line = "line,category,control,other_categories\nA,rubber,recovery,wood=0.4"
    used = usage("03,A,Solvent 88,40,gal", "03,A,Hot 12,50,gal,,wood")
    report = checked(line, MATERIALS, used, "date,line,recovered,unit\n2025-03-03,A,125,lb")
    # 125 / (210 + 40)
    assert pick(report, "limit", "r", "n", "status") == [
        ("0.400000", "0.500000", "0.400000", "compliant"),
        ("2.100000", "0.500000", "2.625000", "exceedance"),
    ]


MIX = "mix,recipe,measured_by\nBlend,Hot 12=4; Solvent 88=1; Toluene=10%,volume"


@pytest.mark.parametrize("quantity", ["11,gal", "86.2,lb"])
@pytest.mark.parametrize("option", ["daily_average", "each_coating"])
def test_a_mix_counts_as_its_parts_and_as_one_coating(quantity, option):
    """8 + 2 + 1 gal, which weigh 64 + 15 + 7.2 lb, and hold 6.4 + 10.5 + 7.2 lb of VOC."""
    report = checked(
        f"line,category,option\nA,rubber,{option}", MATERIALS, MIX, usage(f"03,A,Blend,{quantity}")
    )
    assert pick(report, "voc_lb", "g_cw") == [("24.100000", "2.410000")]


SERVED = "line,category,system,effective\nA,rubber,Tank,2025-03-03\nB,rubber,Tank,2025-03-03"


def test_a_days_own_shares_go_before_fixed_ones_and_a_line_not_among_them_got_none():
    fixed = "system,effective,shares_pct,approval\nTank,2025-03-03,A=75; B=25,Letter"
    shares = "date,system,line,area_ft2,dry_weight_lb_ft2\n2025-03-04,Tank,B,100,0.01"
    report = checked(
        SERVED, MATERIALS, fixed, shares, usage("03,Tank,Hot 12,100,gal", "04,Tank,Hot 12,10,gal")
    )
    assert pick(report, "line", "status", "voc_lb") == [
        ("A", "compliant", "60.000000"),
        ("B", "compliant", "20.000000"),
        ("A", "missing", ""),
        ("B", "compliant", "8.000000"),
    ]


def test_a_line_has_no_days_between_its_end_and_its_restart():
    line = "line,category,effective,end\nA,rubber,2025-03-03,2025-03-03\nA,rubber,2025-03-06,"
    report = checked(line, MATERIALS, usage("07,A,Hot 12,1,gal"))
    assert [row["date"][-2:] for row in report] == ["03", "06", "07"]


def test_of_two_limits_that_are_met_the_worst_is_the_nearer():
    line = "line,category,other_categories\nA,rubber,wood=2"
    (day,) = plant_days(book(line, MATERIALS, usage("03,A,Hot 12,1,gal", "03,A,Aqua 40,1,gal,,wood")))
    # 0.8 of 2.1 is nearer than 0.72 of 2.
    assert (day.status, day.worst.limit.text) == ("compliant", "2.1")
