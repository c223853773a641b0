"""The workbook's sheet of days: whether a line ran, and what credit its incinerator earned."""

from datetime import date

from coatings.core.figures import fixed
from coatings.records.lines import LineSettings
from compliance.rules import reduction
from compliance.rules.workings import Workings
from reports.inspection.workbook.records import KEYS, NOT_SPLIT, UNASSIGNED, WHICH_DAY
from reports.inspection.workbook.sheets import EXACT, POUNDS, WHOLE, Cell, Formula, SheetColumn, worked

OWN_ROWS = "COUNTIFS(usage_key,{key},%s)"
_ROWS_WITH = OWN_ROWS % 'usage_problem,"%s"'
_NOT_CLEANUP = OWN_ROWS % 'usage_kind,"<>cleanup"'

DAYS = {
    **WHICH_DAY,
    "scheduled": SheetColumn("An operating day"),
    "declared_idle": SheetColumn("Declared idle"),
    "state": worked(
        "The line",
        formula=f'IF({OWN_ROWS % "usage_counts,1"}>0,IF({_ROWS_WITH % NOT_SPLIT}>0,"{NOT_SPLIT}","ran"),'
        f'IF(OR({{declared_idle}}="yes",{{scheduled}}="no",{_NOT_CLEANUP}>0),"idle","missing"))',
    ),
    "gap": worked(
        "A gap in a longer period (1)",
        WHOLE,
        f'IF({{state}}="ran",MIN(1,{_ROWS_WITH % "no composition"}+{_ROWS_WITH % UNASSIGNED}),'
        'IF({state}="idle",0,1))',
    ),
    "voc": worked("VOC under all limits, lb", POUNDS, "SUMIFS(usage_voc,usage_key,{key})"),
    "r": SheetColumn("Oxidizer's R", EXACT, 13),
    "assured": SheetColumn("R is at least", EXACT),
    "best": SheetColumn("R is at most", EXACT),
    "source": SheetColumn("Source of the credit", width=84),
    "voc_r": worked("VOC × R, lb", POUNDS),
    "voc_assured": worked("VOC × least R, lb", POUNDS),
    "voc_best": worked("VOC × most R, lb", POUNDS),
    **KEYS,
}


def day_cells(settings: LineSettings, day: date, workings: Workings, is_idle: bool) -> dict[str, Cell]:
    cells: dict[str, Cell] = {
        "scheduled": yes_or_no(settings.works_on(day)),
        "declared_idle": yes_or_no(is_idle),
    }
    if workings.monitoring:
        credit = reduction.of_incinerator(workings.test, workings.monitoring)
        cells |= {
            "r": "unknown" if credit.r is None else credit.r,
            "assured": credit.assured,
            "best": credit.best,
        }
        cells |= {f"voc_{name}": Formula(f"{{voc}}*N({{{name}}})") for name in ("r", "assured", "best")}
        cells["source"] = _source(workings, credit.assured != credit.best)
    return cells


def yes_or_no(is_so: bool) -> str:
    return "yes" if is_so else "no"


def _source(workings: Workings, is_in_doubt: bool) -> str:
    test, monitoring = workings.test, workings.monitoring
    if not (test and monitoring and test.capture is not None and test.destruction is not None):
        return "No performance test is in force"
    minutes = f"{monitoring.credited_minutes} of {monitoring.operating_minutes} minutes"
    doubt = "; in doubt after a low temperature" if is_in_doubt else ""
    efficiencies = f"F {fixed(test.capture, 6)} × E {fixed(test.destruction, 6)}"
    return f"Test of {test.date}, record {min(test.records)}: {efficiencies} × {minutes}{doubt}"
