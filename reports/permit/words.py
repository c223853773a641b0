"""A condition's evidence, method and status, put in words for the page and the PDF."""

from collections.abc import Iterable
from datetime import date

from coatings.core.phrases import counted, listed, span
from coatings.records import permit
from coatings.records.permit import COMPLIANCE, CONTINUOUS, INTERMITTENT, NOT_APPLICABLE
from compliance.rules.condition_compliance import EvidenceSummary
from compliance.rules.evidence_offers import EvidenceSource
from reports.output.document import Cell
from reports.permit.rows import ConditionRow

# What follows each count. The first two of a summary are always given, and the others unless they are 0.
_COUNTS = {
    "compliant": "compliant",
    "over": "over the limit",
    "idle": "idle",
    "recorded": "with use recorded",
    "not_recorded": "with no record",
    "at_temperature": "recorded at or above the minimum temperature",
    "faulty": "with a deviation",
    "tested": "with a valid test in force",
    "within": "within the cap",
    "exceeded": "over it",
    "done": "done",
    "missed": "missed",
    "failed": "failed",
    "put_right": "failed and put right in the time allowed",
    "on_time": "on time",
    "late": "late",
}
_NOUNS = {"operated": "operating day", "days": "day", "periods": "period"}
_DUE_NOUNS = {permit.CHECK: "check", permit.TASK: "date", permit.REPORT: "submission"}
# Each doubt, with the noun that its count takes.
_DOUBTS = {
    "undetermined_days": ("{} with no verdict", "day"),
    "missing_days": ("{} with no record", "day"),
    "unjudged_days": ("{} with no minimum temperature to judge by", "day"),
    "untested_days": ("{} with no valid test", "day"),
    "undetermined_periods": ("{} with an incomplete total", "period"),
    "open_checks": ("{} that can still be entered or put right", "check"),
    "late_tasks": ("{} not met", "date"),
    "open_tasks": ("{} still to be met", "date"),
    "unrecorded_reports": ("{} with no record of being sent", "submission"),
    "lapsed_days": ("{} on which it was not in force", "day"),
    "begins": ("nothing before {}", ""),
    "ends": ("nothing after {}", ""),
    "no_monitor": ("it is not an oxidizer, so no temperature shows how it ran", ""),
    "no_operation": ("the line did not run", ""),
    "no_period": ("no period could be judged", ""),
    "none_due": ("none was due", ""),
    "not_begun": ("its records begin after these days", ""),
    "unknown": ("the plant has nothing of this name", ""),
}
_METHODS = {
    permit.LIMIT: "Daily calculation from usage and composition records",
    permit.RECORDS: "Review of the daily records",
    permit.TEMPERATURE: "Temperature, calibration and malfunction records",
    permit.TEST: "Performance test reports",
    permit.CAP: "Totals from usage and composition records",
    permit.CHECK: "Recorded checks",
    permit.REPORT: "Records of what was sent to the agency",
    permit.TASK: "Records of completed tasks",
}
# The number identifies a condition, so a long one is not printed whole.
_LONGEST_WORDING = 340
_LOOKS = {CONTINUOUS: "compliant", INTERMITTENT: "exceedance", NOT_APPLICABLE: "idle", "": "undetermined"}


def label_of(one: EvidenceSummary) -> str:
    return EvidenceSource(one.sort, one.name, one.line).label


def figures_of(one: EvidenceSummary) -> str:
    """Return the figures as a sentence or two, like "52 checks due, 51 done, 1 missed."."""
    counts = [_count(one.sort, *pair) for at, pair in enumerate(one.counts.items()) if at < 2 or pair[1]]
    doubts = [_doubt(*pair) for pair in one.doubts.items()]
    parts = ", ".join(counts), f"Undetermined: {'; '.join(doubts)}" if doubts else ""
    return " ".join(f"{part}." for part in parts if part)


def evidence_of(row: ConditionRow) -> list[str]:
    return [f"{label_of(one)}: {figures_of(one)}" for one in row.evidence]


def _count(sort: str, name: str, count: int) -> str:
    if name == "due":
        return f"{counted(count, _DUE_NOUNS[sort])} due"
    return counted(count, _NOUNS[name]) if name in _NOUNS else f"{count:,} {_COUNTS[name]}"


def _doubt(name: str, value: str) -> str:
    words, noun = _DOUBTS[name]
    return words.format(counted(int(value), noun) if noun else value)


def method_of(row: ConditionRow) -> str:
    """Return how compliance was determined: the condition's own words, or else what the row rests on."""
    if own := list(dict.fromkeys(filter(None, (one.condition.compliance_method for one in row.spans)))):
        return "\n".join(own)
    methods = list(dict.fromkeys(_METHODS[one.sort] for one in row.evidence))
    methods += ["Deviations that the plant recorded"] if row.deviations and not methods else []
    methods += ["A person's statement"] if row.answer else []
    return " ".join(f"{one}." for one in methods)


def usual_method(sorts: Iterable[str]) -> str:
    """Return the method that is printed for a condition that gives none and has these sorts of evidence."""
    methods = list(dict.fromkeys(_METHODS[sort] for sort in sorts)) or ["A person's statement"]
    return " ".join(f"{one}." for one in methods)


def status_of(row: ConditionRow, is_over: bool) -> Cell:
    words = COMPLIANCE.get(row.compliance, "Needs an answer")
    source = "By statement" if row.answer else "From the records" if row.compliance else ""
    so_far = "" if is_over or row.compliance != CONTINUOUS else " so far"
    return Cell(words + so_far, source, row.compliance in (INTERMITTENT, ""), _LOOKS[row.compliance])


def statement_of(row: ConditionRow) -> str:
    if answer := row.answer:
        return f"Statement of {answer.person}, {answer.day}: {answer.record.statement}"
    if row.given:
        return f"An answer by {row.given.person} does not count, as the condition has a deviation."
    return ""


def wording_of(row: ConditionRow, days: tuple[date, date]) -> str:
    """Return the condition's text, with its dates if it changed or was not in force on all of these days."""
    texts = [_abridged(one.condition.condition_text) for one in row.spans]
    if [(one.first, one.last) for one in row.spans] == [days]:
        return texts[0]
    dated = zip(row.spans, texts, strict=True)
    return "\n".join(f"In force {span(one.first, one.last)}: {text}" for one, text in dated)


def _abridged(text: str) -> str:
    if len(text) <= _LONGEST_WORDING:
        return text
    return f"{text[:_LONGEST_WORDING].rsplit(maxsplit=1)[0]} … (see the permit)"


def numbers_of(numbers: Iterable[int]) -> str:
    return listed([str(number) for number in numbers])
