"""Reads the statements that release 0.1.0 kept with a certification, as today's keys and values.

That release kept the text of its report's tables. The wording below is that release's: never change it,
and never take it from the modules that word today's report.
"""

import re
from collections.abc import Callable

from coatings.core.limits import EDITIONS, FIRST_EDITION
from reports.periodic import statements
from reports.periodic.statements import Statements, over_time

Cells = dict[str, str]

_DATE = r"\d{4}-\d\d-\d\d"
_TIME = rf"{_DATE} \d\d:\d\d"
_REPEAT = " (another)"
_FLAGS = (
    "within_rounding", "exempt_in_volume", "no_coating", "no_composition", "recovery_missing",
    "recovery_exceeds_use", "no_valid_test", "method24", "low_temperature", "temperature_missing",
    "no_shares", "period_incomplete", "unassigned_diluent", "period_running", "period_credit_in_doubt",
    "malfunction", "credit_withdrawn", "calibration_failed", "cleanup_unknown",
)  # fmt: skip
_KINDS = {
    "exceedance": "exceedance",
    "missing records": "missing",
    "undetermined": "undetermined",
    "low temperature": "low_temperature",
    "no temperature record": "temperature_missing",
    "failed calibration": "calibration_failed",
    "malfunction or bypass": "malfunction",
}
_CONTROLS = {
    "No control device": "none",
    "Thermal incinerator": "thermal",
    "Catalytic incinerator": "catalytic",
    "Solvent recovery": "recovery",
}
_SENSORS = {"firebox": "firebox", "catalyst inlet": "inlet", "catalyst outlet": "outlet"}
_STRETCH = re.compile(rf"(?:^| )({_DATE})(?: to {_DATE})?: (?=[\d./ ]+ lb per gallon)")
_TERMS = re.compile(
    rf"(?P<limit>.+?) lb per gallon (?P<basis>less water|of solids)(?P<others>.*?)\. "
    rf"(?P<control>{'|'.join(_CONTROLS)})"
    r"(?:\. Or overall control of (?P<required>.+?) %)?(?P<each>\. Each coating by itself)?"
    r"(?:\. Averaging period: (?P<averaging>[^.]+))?(?P<rounding>\. A value that rounds to the limit passes)?"
    r"(?:\. Approval: (?P<approval>.*))?\."
)
_EVENT = re.compile(rf"(.*), ({'|'.join(_KINDS)}) from ({_DATE})(?:, part from ({_DATE}))?")
_SIZE = re.compile(r"(?:(\S+) \S+(?: \((?:limit|at least|at most) (.+)\))?|–)")
_OUTAGE = re.compile(
    rf"(Malfunction|Bypass) from ({_TIME})(?: to ({_TIME})|, not yet ended)\.(?: Notice sent ({_DATE})\.)?"
)


def read(kept: dict[str, Cells]) -> Statements:
    """Convert the statements that 0.1.0 kept into today's form.

    It did not keep the plant's name or permit number, so that section is left out.
    """
    sections = (
        statements.LINE, statements.DEVIATION, statements.EXPLANATION, statements.OUTAGE, statements.MONITOR,
        statements.TEST, statements.CALIBRATION, statements.MONTH, statements.DAY,
    )  # fmt: skip
    found = Statements({section: {} for section in sections}, _FLAGS)
    for name, cells in kept.items():
        table, _colon, key = name.partition(": ")
        if table == "Monthly total":
            _month(found, key, cells, is_last=name + _REPEAT not in kept)
        else:
            _TABLES[table](found, key, cells)
    return found


def _parts(pattern: str | re.Pattern[str], text: str) -> re.Match[str]:
    found = re.fullmatch(pattern, text)
    assert found, f"Release 0.1.0 never wrote {text!r}."
    return found


def _figure(text: str) -> str:
    return "" if text == "–" else text.replace(",", "")


def _figures(cells: Cells, **labels: str) -> Cells:
    return {name: _figure(cells[label]) for name, label in labels.items()}


def _yes(condition: object) -> str:
    return "yes" if condition else "no"


def _line(found: Statements, line: str, cells: Cells) -> None:
    text = cells["Limit and control"]
    pieces = _STRETCH.split(text)[1:] if _STRETCH.match(text) else ["", text]
    terms = over_time([(first, _terms(own)) for first, own in zip(pieces[::2], pieces[1::2], strict=True)])
    counted = ("operated", "compliant", "exceedance", "undetermined", "missing", "idle")
    days = {f"{status}_days": cells[f"{status.capitalize()}, days"] for status in counted}
    found.add(statements.LINE, (line,), **terms, **days)


def _terms(text: str) -> Cells:
    terms = _parts(_TERMS, text)
    keys = {category.name.lower(): key for key, category in EDITIONS[FIRST_EDITION].categories.items()}
    others = (other.partition(" for ") for other in terms["others"].split("; ")[1:])
    option = "each_coating" if terms["each"] else "daily_average"
    return {
        "limit": terms["limit"],
        "basis": "solids" if terms["basis"] == "of solids" else "less_water",
        "other_limits": "; ".join(sorted(f"{keys[name]}={limit}" for limit, _for, name in others)),
        "control": _CONTROLS[terms["control"]],
        "option": "overall_control" if terms["required"] else option,
        "required_control_pct": terms["required"] or "",
        "averaging": terms["averaging"] or "",
        "rounding": _yes(terms["rounding"]),
        "approval": (terms["approval"] or "").strip(),
    }


def _deviation(found: Statements, name: str, cells: Cells) -> None:
    """Convert one row of 0.1.0's table of deviations.

    An event with several explanations had a row of its own, and then one for each of them.
    """
    line, title, first, part = _parts(_EVENT, name).groups()
    kind, last = _KINDS[title], re.findall(_DATE, cells["Dates"])[-1]
    if not part:
        value, limit = _parts(_SIZE, cells["Size"]).groups("")
        days = _parts(r".*\((\S+) days?\)", cells["Dates"])[1]
        found.add(
            statements.DEVIATION, (line, kind, "", first), last=last, count=_figure(days),
            value=_figure(value), limit=_figure(limit), excess_lb=_figure(cells["Excess, lb"]),
        )  # fmt: skip
        for event, start, end, notice in _OUTAGE.findall(cells["Deviation"]):
            found.sections[statements.OUTAGE][line, start, end, event.lower()] = {"notice_sent": notice}
    if cells["Corrective action"]:
        found.add(
            statements.EXPLANATION, (line, kind, "", part or first), last=last, cause=cells["Cause"],
            corrective_action=cells["Corrective action"],
        )  # fmt: skip


def _monitor(found: Statements, line: str, cells: Cells) -> None:
    hours = _figures(
        cells, operated_h="Operated, h", unrecorded_h="No temperature record, h",
        downtime_pct="Monitor downtime, %", outage_h="Malfunction or bypass, h of operation",
    )  # fmt: skip
    found.add(statements.MONITOR, (line,), **hours)


def _test(found: Statements, name: str, cells: Cells) -> None:
    figures = _figures(
        cells, capture_pct="Capture, %", destruction_pct="Destruction, %", r_pct="R, %",
        temp_c="Temperature, °C",
    )  # fmt: skip
    stands = re.fullmatch(rf"In force on (\d+) of .*?(?:Valid until ({_DATE})\.\))?", cells["Standing"])
    days, until = stands.groups("") if stands else ("", "")
    key = tuple(name.rsplit(", ", 1))
    found.add(
        statements.TEST, key, **figures, fell_short=_yes(not stands), days_in_force=days, valid_until=until
    )


def _calibration(found: Statements, name: str, cells: Cells) -> None:
    line, sensor, day = name.rsplit(", ", 2)
    figures = _figures(cells, error_c="Error, °C", allowed_c="Allowed, °C")
    key = line, _SENSORS[sensor], day.replace(_REPEAT, "")
    found.add(statements.CALIBRATION, key, **figures, passed=_yes(cells["Result"] == "Passed"))


def _month(found: Statements, name: str, cells: Cells, *, is_last: bool) -> None:
    """Convert one row of 0.1.0's table of monthly totals.

    A line may be named as the plant's row was. The plant's row came after it.
    """
    line, month = name.removesuffix(_REPEAT).rsplit(", ", 1)
    figures = _figures(
        cells, voc_used_lb="VOC used, lb", emitted_lb="Emitted, lb", rolling_tons="Twelve months, tons",
        cap_tons="Cap, tons", missing_days="Missing, days", undetermined_days="Undetermined, days",
    )  # fmt: skip
    found.add(
        statements.MONTH, ("" if line == "the whole plant" and is_last else line, month), **figures,
        lacks_cleanup=_yes("It lacks a cleanup solvent" in cells["Notes"]),
        rolling_is_incomplete=_yes("The rolling total is incomplete" in cells["Notes"]),
    )  # fmt: skip


def _day(found: Statements, name: str, cells: Cells) -> None:
    key = _parts(rf"(.*), ({_DATE})(?:, limit ([\d./ ]+))?", name).groups("")
    figures = _figures(
        cells, voc_lb="VOC used, lb", volume_less_water_gal="Less water, gal", g_cw="G, lb/gal", r_pct="R, %",
        n="N, lb/gal", limit="Limit, lb/gal", emitted_lb="Emitted, lb",
    )  # fmt: skip
    flags = [words.replace("Method 24", "method24").replace(" ", "_") for words in cells["Flags"].split(", ")]
    known = ";".join(sorted(flag for flag in flags if flag in _FLAGS))
    found.add(statements.DAY, key, status=cells["Status"].lower(), **figures, flags=known)


_TABLES: dict[str, Callable[[Statements, str, Cells], None]] = {
    "Line": _line,
    "Deviation": _deviation,
    "Monitor": _monitor,
    "Test": _test,
    "Calibration": _calibration,
    "Daily result": _day,
}
