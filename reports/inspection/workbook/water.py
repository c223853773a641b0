"""The workbook's result for a day with a coating whose water is not known: its best and its worst case."""

from coatings.core.figures import fixed
from compliance.rules.results import EXCEEDANCE, Verdict
from compliance.rules.workings import WaterCase, WaterRange
from reports.inspection.workbook.sheets import POUNDS, Cell, Formula, SheetColumn

COLUMNS = {
    name: column
    for case in ("best", "worst")
    for name, column in {
        f"{case}_water": SheetColumn(f"Water not known, {case} case: water by volume", width=30),
        f"{case}_voc": SheetColumn(f"VOC in the {case} case, lb", POUNDS),
        f"{case}_volume": SheetColumn(f"Less water in the {case} case, gal", POUNDS),
        f"{case}_basis": SheetColumn(f"Gallons that the limit is per, {case} case", POUNDS),
    }.items()
}


def cells(verdict: Verdict, water: WaterRange | None) -> dict[str, Cell]:
    """Return the cells of a day with unknown water. They replace the usual formulas, which take it as 0."""
    if water is None:
        return {"volume": None}
    name = "best" if verdict.status == EXCEEDANCE else "worst"
    return {
        **_case("best", water.best, water),
        **_case("worst", water.worst, water),
        "volume": None,
        "basis": Formula(f"{{{name}_basis}}"),
        "content": Formula(f"{{{name}_voc}}/{{basis}}"),
        "g": Formula(f"{{{name}_voc}}/{{{name}_volume}}"),
        "r": verdict.r,
        "assured": water.worst.reduction.assured,
        "best": water.best.reduction.best,
        "at_most": Formula("{worst_voc}/{worst_basis}*(1-{assured})"),
        "at_least": Formula("{best_voc}/{best_basis}*(1-{best})"),
    }


def _case(name: str, case: WaterCase, water: WaterRange) -> dict[str, Cell]:
    pairs = zip(water.coatings, case.compositions, strict=True)
    return {
        f"{name}_water": "; ".join(f"{coating.material}: {fixed(one.water, 4)}" for coating, one in pairs),
        f"{name}_voc": case.voc_lb,
        f"{name}_volume": case.volume_gal,
        f"{name}_basis": case.basis_gal,
    }
