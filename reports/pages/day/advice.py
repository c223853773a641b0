"""Each of a day's flags in words, with what to do about it."""

from typing import NamedTuple

from compliance.rules.results import Day
from compliance.rules.workings import Workings
from compliance.web.links import add_url, day_url, line_url, log_url, material_url
from compliance.web.status_labels import FLAG_WORDS, MONITORING_FLAGS
from vocledger.accounts.models import Membership

_CURES = {
    "within_rounding": "The rule allows no rounding, unless the line's settings name an approval for it.",
    "exempt_in_volume": "Many permits count exempt solvents as water. If yours does, set that on the line.",
    "no_coating": "Add the coating that it went into, or record it as cleanup solvent if it was that.",
    "no_composition": "Add a data sheet that is in force on this day, with the figures that this line needs.",
    "recovery_missing": "Enter the solvent recovered, or 0 if there was none.",
    "recovery_exceeds_use": (
        "Check the quantity. If a carbon bed was stripped late, other days are skewed too:"
        " consider asking the Director for a longer averaging period."
    ),
    "no_valid_test": "Enter the oxidizer's performance test. Until one is in force, it earns no credit.",
    "method24": "The laboratory's figures take the place of the data sheet's, by 2.127.5(a)(1).",
    "low_temperature": "A manager decides whether those hours still count as controlled.",
    "temperature_missing": "Import the recorder's readings, or enter the day's paper chart.",
    "no_shares": "Enter the area that each line coated, and its dry coating weight.",
    "period_incomplete": "The period's days are listed in the workings. Complete those that are lacking.",
    "unassigned_diluent": "Correct the thinner's row, and say what it was added to.",
    "period_running": "The figures are those of the period so far.",
    "period_credit_in_doubt": "The period's days are listed in the workings. Settle those in doubt.",
    "malfunction": "Check that its end and cause are recorded, and whether the permit asks for a notice.",
    "credit_withdrawn": "Those hours count as uncontrolled, which lowers the day's control efficiency (R).",
    "calibration_failed": "Repair or replace the sensor, and enter a calibration that passes.",
    "water_unknown": "The most VOC possible is counted. Ask the supplier for the water, and enter it.",
    "cleanup_unknown": "Add a data sheet that is in force on this day.",
}
_FOR_INFORMATION = {"method24", "period_running"}


class FlagAdvice(NamedTuple):
    """What one flag means, and what to do about it. `url` is blank for an account that cannot act."""

    meaning: str
    cure: str
    is_information: bool
    is_deviation: bool
    action: str = ""
    url: str = ""


def advice_on(access: Membership, day: Day, workings: Workings) -> list[FlagAdvice]:
    flags, cures = list(day.flags), dict(_CURES)
    actions = _actions(access, day, workings) if access.can_record else {}
    if workings.period and not workings.period.gaps and "period_incomplete" in flags:
        flags.remove("period_incomplete")
    blocks = workings.monitoring.blocks if workings.monitoring else ()
    if all(block.is_decided for block in blocks if block.is_low):
        cures["low_temperature"] = "A manager has decided on it. The decision is shown below."
        actions.pop("low_temperature", None)
    elif workings.monitoring and workings.monitoring.undecided_hours:
        cures["low_temperature"] += f" Not yet decided: {workings.monitoring.undecided_hours}."
    return [
        FlagAdvice(
            FLAG_WORDS.get(flag, flag),
            cures.get(flag, ""),
            flag in _FOR_INFORMATION,
            flag in MONITORING_FLAGS,
            *actions.get(flag, ()),
        )
        for flag in flags
    ]


def _actions(access: Membership, day: Day, workings: Workings) -> dict[str, tuple[str, str]]:
    plant, here = access.plant_id, {"line": day.line, "date": day.date}
    back = day_url(plant, day.line, day.date)
    log = "Open the daily log", log_url(plant, day.line, day.date)
    actions = dict.fromkeys(
        ("no_coating", "recovery_missing", "recovery_exceeds_use", "unassigned_diluent"), log
    )
    actions |= {
        "exempt_in_volume": ("See the line", line_url(plant, day.line)),
        "no_valid_test": ("Enter a test", add_url(plant, "tests", line=day.line, next=back)),
        "temperature_missing": ("Enter a paper chart", add_url(plant, "charts", **here, next=back)),
        "no_shares": ("Enter the shares", add_url(plant, "shares", system=day.system, **here, next=back)),
        "calibration_failed": (
            "Enter a calibration",
            add_url(plant, "calibrations", line=day.line, next=back),
        ),
    }
    if access.can_manage:
        actions["low_temperature"] = "Decide", add_url(plant, "decisions", **here, next=back)
    for use in workings.uses():
        if use.composition is None:
            flag = "cleanup_unknown" if use.kind == "cleanup" else "no_composition"
            actions[flag] = "See the material", material_url(plant, use.material)
    for group in workings.groups:
        if group.water:
            actions["water_unknown"] = (
                "See the material",
                material_url(plant, group.water.coatings[0].material),
            )
    return actions
