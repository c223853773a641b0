"""How a certified report differs from today's records, and the words in which that is shown."""

from collections.abc import Iterable, Sequence

import msgspec

from coatings.records.lines import BASES, CONTROLS, OPTIONS
from coatings.records.monitoring import EVENTS, SENSORS
from coatings.records.notices import WAYS
from coatings.records.reporting import CAP_EXCEEDED, DEVIATION_KINDS, Certification
from compliance.deviations.kinds import WHOLE_PLANT
from compliance.rules.monthly import month_of
from reports.output.document import Heading, Table, row
from reports.periodic import statements, statements_v1
from reports.periodic.content import PeriodicReport
from reports.periodic.kept_temperatures import with_temperature_units
from reports.periodic.statement_values import statements_of
from reports.periodic.statements import StatementDifference, Statements
from vocledger.accounts.models import Plant
from vocledger.administration import history
from vocledger.ledger.models import Attachment, StoredRecord

# The signer is on the certification itself, and is compared only when an amendment is signed.
SIGNER = "signer"
_HEADINGS = (Heading("What", share=1), Heading("As certified", share=1.5), Heading("Now", share=1.5))
_MOST_DAILY_RESULTS = 400
_SECTIONS = {
    SIGNER: "Responsible official",
    statements.PLANT: "Plant",
    statements.LINE: "Line",
    statements.DEVIATION: "Deviation",
    statements.EXPLANATION: "Explanation",
    statements.OUTAGE: "Malfunction or bypass",
    statements.MONITOR: "Monitor",
    statements.TEST: "Test",
    statements.CALIBRATION: "Calibration",
    statements.MONTH: "Monthly total",
    statements.HAP_MONTH: "Monthly HAP",
    statements.CAP_PERIOD: "Cap",
    statements.NOTICE: "Notice sent",
    statements.DAY: "Daily result",
}
_FIELDS = {
    "count": "Days or periods",
    "last": "Last day",
    "value": "Measured",
    "excess_lb": "Excess, lb",
    "required_control_pct": "Required overall control, %",
    "operated_h": "Operated, h",
    "unrecorded_h": "No temperature record, h",
    "downtime_pct": "Monitor downtime, %",
    "outage_h": "Malfunction or bypass, h",
    "capture_pct": "Capture, %",
    "destruction_pct": "Destruction, %",
    "r_pct": "R, %",
    "temp_c": "Temperature",
    "error_c": "Error",
    "allowed_c": "Allowed error",
    "voc_used_lb": "VOC used, lb",
    "used_lb": "Used, lb",
    "waste_lb": "In waste, lb",
    "month_flags": "Flags",
    "voc_lb": "VOC used, lb",
    "emitted_lb": "Emitted, lb",
    "rolling_tons": "Twelve months, tons",
    "rolling_is_incomplete": "The twelve months are incomplete",
    "lacks_cleanup": "Lacks a cleanup solvent",
    "cap_tons": "Cap, tons",
    "volume_less_water_gal": "Coating less water, gal",
    "g_cw": "G, lb/gal",
    "n": "N, lb/gal",
}
_CHOICES = {"basis": BASES, "control": CONTROLS, "option": OPTIONS, "sent_how": WAYS}


def differences_from(certification: Certification, report: PeriodicReport) -> list[StatementDifference]:
    found = statements.differences(_certified(report.basis.plant, certification), statements_of(report))
    return [one for one in found if not _is_cut_short(one, report)]


def of_records(found: Iterable[StatementDifference]) -> list[StatementDifference]:
    """Leave out the plant's name and permit number, which may have changed without having been wrong."""
    return [one for one in found if one.section != statements.PLANT]


def has_unreported_cap(found: Iterable[StatementDifference]) -> bool:
    return any(
        one.section == statements.DEVIATION and one.key[1] == CAP_EXCEEDED and one.was is None
        for one in found
    )


def abridged(found: Sequence[StatementDifference], report: PeriodicReport) -> tuple[Table, int]:
    """A table of the differences, with only the first daily results, and a count of those left out."""
    own = [with_temperature_units(one, report) for one in found if one.section != statements.DAY]
    daily = [one for one in found if one.section == statements.DAY]
    rows = [
        row(_subject(one), _in_words(one.was, one.now), _in_words(one.now, one.was))
        for one in own + daily[:_MOST_DAILY_RESULTS]
    ]
    return Table("Differences", _HEADINGS, rows), len(daily[_MOST_DAILY_RESULTS:])


def _certified(plant: Plant, certification: Certification) -> Statements:
    content = Attachment.objects.get(plant=plant, sha256=certification.statements_sha256).read()
    if "version" in msgspec.json.decode(content, type=dict[str, msgspec.Raw]):
        return statements.from_json(content)
    found = statements_v1.read(msgspec.json.decode(content, type=dict[str, dict[str, str]]))
    # Version 1 lacks the plant's details. The ledger has them as they were then.
    signed = StoredRecord.objects.get(plant=plant, number=certification.origin.number).entry
    if entry := history.entries(plant, "plant").filter(number__lt=signed.number).last():
        details = {name: entry.detail[name] for name in ("name", "permit_number")}
        found.sections[statements.PLANT] = {(): details}
    return found


def _is_cut_short(difference: StatementDifference, report: PeriodicReport) -> bool:
    """Whether it is a total of the first month, and the reader may not see all the days that it counts."""
    began = min(report.basis.starts.values(), default=report.first)
    is_hidden = report.earliest > month_of(report.first, -11) and difference.now is None
    if difference.section == statements.HAP_MONTH and is_hidden:
        return True  # The row may be there only for its rolling total, which this reader does not get.
    return (
        difference.section in (statements.MONTH, statements.HAP_MONTH)
        and difference.key[1] == f"{report.first:%Y-%m}"
        and max(began, month_of(report.first)) < report.earliest
    )


def _subject(difference: StatementDifference) -> str:
    title = _SECTIONS.get(difference.section, difference.section.capitalize())
    if not difference.key:
        return title
    line, *rest = difference.key
    words = DEVIATION_KINDS | EVENTS | SENSORS
    if difference.section == statements.DAY and rest[1]:
        rest[1] = f"limit {rest[1]}"
    parts = [words[part].lower() if part in words else part for part in rest if part]
    return f"{title}: {', '.join([line or WHOLE_PLANT, *parts])}"


def _in_words(values: dict[str, str] | None, other_side: dict[str, str] | None) -> str:
    if values is None:
        return "Not in the report"
    lines = [_field(name, text) for name, text in values.items() if text or other_side]
    return "\n".join(lines) or "In the report, with nothing entered"


def _field(name: str, text: str) -> str:
    if name in ("flags", "month_flags"):
        text = text.replace("_", " ").replace(";", ", ")
    label = _FIELDS.get(name) or name.replace("_", " ").capitalize()
    return f"{label}: {_CHOICES.get(name, {}).get(text, text).replace(' | ', ', then from ') or 'none'}"
