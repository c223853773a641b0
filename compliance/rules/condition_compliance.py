"""The rule that fills in a condition's row of the annual certification (40 CFR 70.6(c)(5)(iii)(C))."""

from collections.abc import Sequence
from typing import NamedTuple

from coatings.records.permit import COMPLIANCE, CONTINUOUS, INTERMITTENT

UNANSWERED = ""


class EvidenceSummary(NamedTuple):
    """What one piece of evidence shows over a year.

    `counts` are its figures by name. `doubts` name what it leaves undetermined, each with a count or a date.
    `is_met` is false if its figures show a failure, such as an exceedance or a missed check.
    """

    sort: str
    name: str
    line: str
    counts: dict[str, int]
    doubts: dict[str, str]
    is_met: bool


def filled_in(evidence: Sequence[EvidenceSummary], has_deviation: bool) -> str:
    """Return what the records prove: continuous, intermittent, or UNANSWERED if a person must answer."""
    if any(one.doubts for one in evidence):
        return UNANSWERED
    if has_deviation:
        return INTERMITTENT
    return CONTINUOUS if evidence and all(one.is_met for one in evidence) else UNANSWERED


def allowed_answers(has_deviation: bool) -> list[str]:
    """Return what a person may answer. With a deviation, compliance can only have been intermittent."""
    return [INTERMITTENT] if has_deviation else list(COMPLIANCE)


def compliance_of(evidence: Sequence[EvidenceSummary], has_deviation: bool, answer: str) -> str:
    """Return a row's status: a person's answer where it is allowed, and otherwise what the records prove."""
    return answer if answer in allowed_answers(has_deviation) else filled_in(evidence, has_deviation)
