"""LibreOffice works the formulas out. It is slow to start, so it gets several workbooks at once."""

import openpyxl
import pytest

from compliance.deviations.report_basis import basis_of
from reports.inspection.package import select
from reports.inspection.workbook import write_workbook
from reports.inspection.workbook.records import USAGE
from tests import factories
from tests.reports.inspection import awkward
from tests.reports.inspection.packages import as_date, assert_gives, recalculated, results, stored_report

pytestmark = pytest.mark.slow

UNKNOWN_WATER = (
    """line,limit_lb_gal,control,option,averaging,approval
    Plain,2.1,,,,
    Each,2.1,,each_coating,,
    Bed,1.5,recovery,,2 days,Letter""",
    """material,kind,density_lb_gal,voc_wt_pct,voc_less_water_lb_gal,solids_wt_pct,water_unknown
    A,coating,8.33,10,,40,yes
    B,coating,8.33,,2,40,yes
    Toluene,diluent,7.2,,,,""",
    "date,line,material,quantity,unit,added_to\n"
    + "".join(
        f"2025-03-0{day},{line},A,50,gal,\n2025-03-0{day},{line},B,50,gal,\n"
        f"2025-03-0{day},{line},Toluene,{thinner},gal,A\n"
        for line in ("Plain", "Each", "Bed")
        for day, thinner in ((3, 0), (4, 6), (5, 30))
    ),
    "date,line,recovered,unit\n2025-03-04,Bed,60,lb",
)


def workbook_of(plant, folder, first, last):
    path = folder / f"plant-{plant.pk}-{first}.xlsx"
    with basis_of(plant) as basis:
        write_workbook(path, select(basis, as_date(first), as_date(last)), lambda _done, _lines: None)
    return path


def test_the_formulas_give_what_every_case_expects(make_plant, tmp_path):
    reports = {}
    for group in ("core", "rule"):
        for path in sorted((factories.CASES / group).glob("*/expected.csv")):
            case = f"{group}/{path.parent.name}"
            plant, expected = make_plant(case), factories.expected(case)
            factories.store(plant, *factories.case(case))
            reports[workbook_of(plant, tmp_path, expected[0]["date"], expected[-1]["date"])] = expected
    plant = make_plant("Awkward")
    factories.store(plant, *awkward.FILES)
    period = awkward.FIRST, awkward.LAST
    reports[workbook_of(plant, tmp_path, *period)] = stored_report(plant, *period)
    plant = make_plant("Unknown water")
    factories.store(plant, *UNKNOWN_WATER)
    period = "2025-03-03", "2025-03-05"
    reports[workbook_of(plant, tmp_path, *period)] = stored_report(plant, *period)
    assert len(reports) > 15
    for workbook, report in zip(recalculated(reports, tmp_path / "office"), reports.values(), strict=True):
        assert_gives(workbook, report)


def test_names_confuse_no_formula_and_a_changed_record_changes_the_verdict(plant, tmp_path):
    names = ["A*", "A?", "AB", "~A*", "=SUM(1,2)", "<>AB", "<r>x</r>", "{key}"]
    factories.store(
        plant,
        "line,category\n" + "\n".join(f'"{name}",rubber' for name in names),
        'material,density_lb_gal,voc_wt_pct,water_vol_pct\n"=HYPERLINK(""x"")",8,10,0',
        "date,line,material,quantity,unit\n"
        + "\n".join(f'2025-03-03,"{name}","=HYPERLINK(""x"")",{n},gal' for n, name in enumerate(names, 1)),
    )
    path = workbook_of(plant, tmp_path, "2025-03-03", "2025-03-03")
    changed = openpyxl.load_workbook(path)
    cells = dict(zip(USAGE, changed["Usage"][2], strict=True))
    assert (cells["material"].value, cells["material"].data_type) == ('=HYPERLINK("x")', "s")
    cells["voc_share"].value = 0.5
    changed.save(tmp_path / "changed.xlsx")

    as_made, as_changed = map(results, recalculated([path, tmp_path / "changed.xlsx"], tmp_path / "office"))
    pounds = {row["line"]: round(row["voc"], 9) for row in as_made}
    assert pounds == {name: round(0.8 * gallons, 9) for gallons, name in enumerate(names, 1)}
    assert [row["agrees"] for row in as_changed] == ["NO"] + ["yes"] * 7
    first = as_changed[0]
    assert (first["g"], first["verdict"], first["stored_verdict"]) == (4, "exceedance", "compliant")
