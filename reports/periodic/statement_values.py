"""The statements of a periodic report, taken from its figures and never from its wording.

The names of sections and fields are stored with certifications: add new ones freely, and rename none.
Give each its words in `differences`. Figures have the decimals that the report prints.
"""

from fractions import Fraction
from functools import singledispatch
from itertools import groupby

from coatings.core.columns import FIRST_DAY, as_text
from coatings.records.lines import DAILY, LineSettings
from coatings.records.monitoring import Malfunction
from compliance.deviations.events import CLEARED, Event
from compliance.deviations.kinds import CELSIUS, HOURS
from compliance.repository import load
from compliance.rules import calibration
from compliance.rules.results import FLAGS, RECORDED, WORST_FIRST, ZERO
from reports.periodic import statements
from reports.periodic.content import PeriodicReport
from reports.periodic.statements import Rounded, Statements, Values, over_time, rounded
from reports.standard.totals_rows import is_withheld

_OF_DEVIATIONS = (statements.PLANT, statements.DEVIATION, statements.EXPLANATION, statements.OUTAGE)
_SECTIONS = (
    statements.PLANT, statements.LINE, statements.DEVIATION, statements.EXPLANATION, statements.OUTAGE,
    statements.MONITOR, statements.TEST, statements.CALIBRATION, statements.MONTH, statements.DAY,
    statements.HAP_MONTH, statements.CAP_PERIOD, statements.NOTICE,
)  # fmt: skip


@singledispatch
def statements_of(report: PeriodicReport) -> Statements:
    """Return all that a report states, as keys and values. A subclass of the report registers its own.

    The daily results are not printed in the report, but its signer vouches for them too.
    """
    stated = deviation_statements(report)
    stated.sections = {section: stated.sections.get(section, {}) for section in _SECTIONS}
    for add in (_lines, _monitors, _tests, _calibrations, _months, _hap, _caps, _days, _notices):
        add(stated, report)
    return stated


def deviation_statements(report: PeriodicReport) -> Statements:
    """Return what every certified report states: whose it is, and each deviation with its explanation."""
    stated = Statements({section: {} for section in _OF_DEVIATIONS}, list(FLAGS))
    plant = report.basis.plant
    stated.add(statements.PLANT, (), name=plant.name, permit_number=plant.permit_number)
    _deviations(stated, report)
    _outages(stated, report)
    return stated


def plain(text: str) -> str:
    return " ".join(text.split())


def _amount(value: Fraction | None) -> str | Rounded:
    return rounded(value, 1, ZERO)


def _percent(share: Fraction | None) -> str | Rounded:
    return rounded(None if share is None else 100 * share, 1, Fraction(100))


def _lines(stated: Statements, report: PeriodicReport) -> None:
    for one in report.lines:
        changes = (next(same) for _id, same in groupby(one.settings, lambda pair: id(pair[1])))
        terms = over_time([(day, _terms(settings)) for day, settings in changes])
        days = {f"{status}_days": str(one.counts[status]) for status in WORST_FIRST if status != RECORDED}
        stated.add(statements.LINE, (one.line,), **terms, operated_days=str(one.operated), **days)


def _terms(settings: LineSettings) -> dict[str, str]:
    return {
        "limit": as_text(settings.limit),
        "basis": settings.basis,
        "other_limits": "; ".join(sorted(f"{key}={limit}" for key, limit in settings.other_limits.items())),
        "control": settings.control,
        "option": settings.option,
        "required_control_pct": settings.required_control_pct.text * (settings.option == "overall_control"),
        "averaging": "" if settings.averaging == DAILY else plain(str(settings.averaging)),
        "rounding": as_text(settings.rounding),
        "approval": plain(settings.approval.rstrip(".")),
    }


def _deviations(stated: Statements, report: PeriodicReport) -> None:
    for event in (event for event in report.events if event.state != CLEARED):
        what = event.line, event.kind, event.name
        stated.add(
            statements.DEVIATION, (*what, str(event.first)), last=str(event.last), count=str(event.days),
            **_size(event), excess_lb=_amount(event.excess_lb), **_as_found(event),
        )  # fmt: skip
        for part in event.accounts:
            stated.add(
                statements.EXPLANATION, (*what, str(part.first)), last=str(part.last),
                cause=plain(part.cause), corrective_action=plain(part.corrective_action),
                preventive_measure=plain(part.preventive_measure),
            )  # fmt: skip


def _as_found(event: Event) -> Values:
    """Return what the plant's own record says of a deviation that it found: what, and when it was found.

    Its end is left out, as that may come after the period. The hours within the period are compared.
    """
    if not event.first_record:
        return {}
    return {"what_happened": plain(event.details[0]), "found_on": as_text(event.found_on)}


def _size(event: Event) -> Values:
    if event.value is None or event.limit is None or event.unit == HOURS:
        return {"value": _amount(event.value), "limit": ""}
    if event.unit == CELSIUS:
        return {"value": rounded(event.value, 1, event.limit.value), "limit": rounded(event.limit.value, 1)}
    places = max(2, event.limit.decimals)
    return {"value": rounded(event.value, places, event.limit.value), "limit": event.limit.text}


def _outages(stated: Statements, report: PeriodicReport) -> None:
    lines = {number: one.line for one in report.found.standing for number in one.outages}
    for outage in load(report.basis.store.live(Malfunction).filter(number__in=lines)):
        assert isinstance(outage, Malfunction)
        start, end = (f"{at:%Y-%m-%d %H:%M}" if at else "" for at in (outage.start, outage.end))
        key = lines[outage.origin.number], start, end, outage.event
        stated.sections[statements.OUTAGE][key] = {"notice_sent": as_text(outage.notice_sent)}


def _notices(stated: Statements, report: PeriodicReport) -> None:
    for one in report.notices:
        key = one.line, one.deviation_kind, one.about, str(one.date)
        stated.add(
            statements.NOTICE,
            key,
            sent_on=str(one.sent_on),
            sent_how=one.sent_how,
            sent_to=plain(one.sent_to),
        )


def _monitors(stated: Statements, report: PeriodicReport) -> None:
    for one in report.devices.monitors:
        stated.add(
            statements.MONITOR, (one.line,), operated_h=_amount(one.operated),
            unrecorded_h=_amount(one.unrecorded), downtime_pct=_amount(one.downtime_pct),
            outage_h=_amount(one.outage),
        )  # fmt: skip


def _tests(stated: Statements, report: PeriodicReport) -> None:
    for line, test, days, ended in report.devices.tests:
        stated.add(
            statements.TEST,
            (line, str(test.date)),
            capture_pct=_percent(test.capture),
            destruction_pct=_percent(test.destruction),
            r_pct=_percent(test.r),
            temp_c=rounded(test.temp_c, 0),
            fell_short=as_text(bool(test.shortfalls)),
            days_in_force="" if test.shortfalls else str(days),
            valid_until="" if test.shortfalls else as_text(ended),
        )


def _calibrations(stated: Statements, report: PeriodicReport) -> None:
    for line, check in report.devices.calibrations:
        stated.add(
            statements.CALIBRATION,
            (line, check.sensor, str(check.date)),
            error_c=rounded(calibration.error_c(check), 2),
            allowed_c=rounded(calibration.allowed_error_c(check), 2),
            passed=as_text(calibration.passes(check)),
        )


def _months(stated: Statements, report: PeriodicReport) -> None:
    """Add the monthly totals to the statements.

    A reader who may not see earlier days gets no rolling totals, so those are not compared for them.
    """
    for total in report.totals:
        cap = total.cap.limit if total.cap else None
        rolling: Values = {
            "rolling_tons": rounded(total.rolling_tons, 2, cap.value if cap else None),
            "rolling_is_incomplete": as_text(total.rolling_is_incomplete),
        }
        stated.add(
            statements.MONTH,
            (total.line, f"{total.month:%Y-%m}"),
            voc_used_lb=_amount(total.voc_used_lb),
            emitted_lb=_amount(total.emitted_lb),
            cap_tons=as_text(cap),
            missing_days=str(total.missing_days),
            undetermined_days=str(total.undetermined_days),
            lacks_cleanup=as_text(total.lacks_cleanup),
            **(rolling if report.earliest == FIRST_DAY else {}),
        )


def _hap(stated: Statements, report: PeriodicReport) -> None:
    for one in report.hap:
        stated.add(
            statements.HAP_MONTH,
            (one.line, f"{one.month:%Y-%m}", one.pollutant),
            used_lb=_amount(one.used_lb),
            waste_lb=_amount(one.waste_lb),
            emitted_lb=_amount(one.emitted_lb),
            month_flags=";".join(one.flags),
            **({"rolling_tons": rounded(one.rolling_tons, 3, ZERO)} if report.earliest == FIRST_DAY else {}),
        )


def _caps(stated: Statements, report: PeriodicReport) -> None:
    for one in report.caps:
        figures: Values = {"value": rounded(one.value, max(2, one.limit.decimals), one.limit.value)}
        stated.add(
            statements.CAP_PERIOD,
            (one.line, one.cap, str(one.last)),
            limit=one.limit.text,
            unit=one.unit,
            pollutant=one.pollutant,
            status=one.status,
            **({} if is_withheld(one) else figures),
        )


def _days(stated: Statements, report: PeriodicReport) -> None:
    for day in report.days:
        for one in day.verdicts:
            places = max(2, one.limit.decimals if one.limit else 0)
            limit = one.limit.value if one.limit else None
            stated.add(
                statements.DAY,
                (day.line, str(day.date), as_text(one.limit) if len(day.verdicts) > 1 else ""),
                status=one.status,
                voc_lb=rounded(one.voc_lb, 2),
                volume_less_water_gal=rounded(one.volume_less_water_gal, 2),
                g_cw=rounded(one.g_cw, places, limit),
                r_pct=_percent(one.r),
                n=rounded(one.n, places, limit),
                limit=as_text(one.limit),
                emitted_lb=rounded(one.emitted_lb, 2),
                flags=";".join(sorted(one.flags)),
            )
