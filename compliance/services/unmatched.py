"""Warns of an explanation, a notice or a submission that matches nothing, and so would count nowhere."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from coatings.core.names import name_key
from coatings.core.phrases import listed, span
from coatings.core.problems import Problem
from coatings.records.notices import REPORTS, SentNotice, Submission
from coatings.records.reporting import CAP_EXCEEDED, DEVIATION_KINDS, DUTY_KINDS, Explanation
from compliance.deviations.explanations import is_about
from compliance.deviations.kinds import Deviation, kinds_of
from compliance.deviations.late_reports import CERTIFICATIONS, reports_due
from compliance.deviations.queries import find
from compliance.deviations.report_basis import Basis
from compliance.results.queries import Freshness
from compliance.services.plan import WritePlan
from compliance.services.preview import comparisons
from vocledger.ledger import chain
from vocledger.ledger.models import StoredRecord

_CURES = {
    Explanation: "It would appear in no report. Check its line, days and kind. To record something that you"
    " found, such as a drum left open, add a deviation that the plant found.",
    SentNotice: "It would not count as the notice of any. Check its line, day and kind.",
}


def unmatched(plan: WritePlan) -> Iterator[Problem]:
    new = [*plan.added, *(record for _old, record in plan.corrected)]
    if named := [one for one in new if isinstance(one, Explanation | SentNotice)]:
        yield from _without_deviations(plan, named)
    for one in new:
        if isinstance(one, Submission):
            yield from _without_report(plan, one)


def _basis(plan: WritePlan) -> Basis:
    return Basis(plan.store, chain.head(plan.store.plant), is_stored=Freshness(plan.store.plant).is_current)


def _without_deviations(plan: WritePlan, named: Sequence[Explanation | SentNotice]) -> Iterator[Problem]:
    by_line: dict[str, list[Deviation]] = defaultdict(list)
    for one in _deviations(plan, named):
        by_line[name_key(one.line)].append(one)
    # A cap's or a duty's deviation that comes with the same write cannot be seen until it is stored.
    brings_more = len(plan.new()) > len(named)
    for record in named:
        kind, last = record.deviation_kind, record.last_day or record.date
        near = [one for one in by_line[name_key(record.line)] if record.date <= one.date <= last]
        if any(_names(record, one) for one in near) or (brings_more and kind in (CAP_EXCEEDED, *DUTY_KINDS)):
            continue
        place = f'"{record.line}"' if record.line else "The whole plant"
        text = (
            f"This {record.NOUN} matches no deviation. {place} has none like it"
            f" ({DEVIATION_KINDS[kind].lower()}) for {span(record.date, last)}"
        )
        others = list(dict.fromkeys(map(_title, near)))
        text += f", only: {listed(others)}." if others else "."
        yield Problem(f"{text} {_CURES[type(record)]}", record.origin)


def _deviations(plan: WritePlan, named: Sequence[Explanation | SentNotice]) -> Iterator[Deviation]:
    """Yield the deviations of the records' lines and days: standing, cleared, or opened by this write."""
    first, last = min(one.date for one in named), max(one.last_day or one.date for one in named)
    lines = {name_key(one.line) for one in named}
    found = find(_basis(plan), first, min(last, plan.store.today), lines)
    yield from (*found.standing, *found.cleared)
    for change in (change for line in comparisons(plan) if line.line in lines for change in line.changes):
        kinds = kinds_of(change.new.verdicts) if change.new else ()
        yield from (Deviation(change.date, change.line, kind) for kind in kinds)


def _names(record: Explanation | SentNotice, one: Deviation) -> bool:
    if record.deviation_kind != one.kind:
        return False
    if isinstance(record, SentNotice):
        return name_key(record.about) == name_key(one.cap or one.about)
    return name_key(record.cap) == name_key(one.cap) and is_about(record.about, one) and not _is_told(one)


def _is_told(one: Deviation) -> bool:
    """Return whether its own record explains it, so that an explanation would not be shown."""
    return bool(one.record) and one.explanation == one.record


def _title(one: Deviation) -> str:
    name = one.cap or one.about
    title = DEVIATION_KINDS[one.kind].lower() + (f' "{name}"' if name else "")
    return f"{title} (explained in its own record)" if _is_told(one) else title


def _without_report(plan: WritePlan, sent: Submission) -> Iterator[Problem]:
    store, days, what = plan.store, (sent.day, sent.last_day), REPORTS[sent.report].lower()
    signed = StoredRecord.objects.filter(
        plant=store.plant, kind=CERTIFICATIONS[sent.report].KIND, day=days[0], last_day=days[1]
    )
    if original := signed.select_related("entry").order_by("number").first():
        certified: date = original.entry.at.astimezone(store.plant.zone).date()
        if sent.submitted_on < certified:
            text = f"This {what} was certified here on {certified}, which is after {sent.submitted_on}."
            yield Problem(f"{text} Check the date.", sent.origin, "submitted_on")
    elif any((one.report, one.first, one.last) == (sent.report, *days) for one in reports_due(_basis(plan))):
        text = f"This {what} is not certified here. Record it as submitted only if it was made another way."
        yield Problem(text, sent.origin)
    else:
        yield Problem(f"No {what} is certified or due for {span(*days)}. Check both dates.", sent.origin)
