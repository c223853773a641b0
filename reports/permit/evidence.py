"""What a condition's links show over a year, and which of its days they leave uncovered."""

from collections.abc import Iterator
from datetime import date

from coatings.core.names import name_key
from coatings.records import permit
from coatings.records.permit import Evidence
from compliance.rules.condition_compliance import EvidenceSummary
from compliance.rules.evidence_offers import EvidenceSource, first_days, named_by, sources
from reports.periodic.content import PeriodicReport
from reports.permit.line_evidence import LineEvidence
from reports.permit.named_evidence import NamedEvidence


class YearEvidence:
    """Sums up the evidence that links name, from the records of one report."""

    def __init__(self, report: PeriodicReport) -> None:
        named = NamedEvidence(report)
        self._known = sources(report.basis.store.standing)
        self._first_days, self._starts = first_days(report.basis.store.standing), report.basis.starts
        self._readers = dict.fromkeys(permit.LINE_SORTS, LineEvidence(report).figures) | {
            permit.CAP: named.cap,
            permit.CHECK: named.check,
            permit.REPORT: named.reports,
            permit.TASK: named.task,
        }

    def of(self, link: Evidence, first: date, last: date) -> Iterator[EvidenceSummary]:
        """Yield what a link's evidence shows in a condition's days. That is nothing if it had ended."""
        since, until = max(first, link.day), min(last, link.last_day)
        if since > until:
            return
        if not (named := named_by(link, self._known)):
            yield EvidenceSummary(*EvidenceSource.of(link), {}, {"unknown": ""}, is_met=False)
        elif all(self._begins(source) > until for source in named):
            yield EvidenceSummary(*EvidenceSource.of(link), {}, {"not_begun": ""}, is_met=False)
            return
        for source in named:
            if figures := self._readers[source.sort](source, since, until):
                doubts = {name: str(count) for name, count in figures.doubts.items() if count}
                if (begins := max(since, figures.since)) > first:
                    doubts["begins"] = str(begins)
                if (ends := min(until, figures.until)) < last:
                    doubts["ends"] = str(ends)
                yield EvidenceSummary(*source, figures.counts, doubts, figures.is_met)

    def _begins(self, source: EvidenceSource) -> date:
        since = self._first_days[source.key]
        is_of_a_line = source.sort in permit.LINE_SORTS
        return max(since, self._starts.get(name_key(source.line), date.max)) if is_of_a_line else since
