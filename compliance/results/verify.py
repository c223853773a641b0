"""Whether the ledger is whole, and the records, accounts and stored results agree with it."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from coatings.core.columns import FIRST_DAY, LAST_DAY
from coatings.records.lines import LineSettings
from compliance.models import DayResult, LineProgress
from compliance.repository import Store
from compliance.results import totals
from compliance.results.queries import Freshness
from compliance.results.rows import ResultRow, computed, result_rows, stale_spans
from compliance.results.summed_months import SummedMonths
from vocledger.accounts.models import Plant
from vocledger.administration import verify as accounts
from vocledger.ledger import chain
from vocledger.ledger import verify as ledger
from vocledger.ledger.models import Pending
from vocledger.ledger.snapshot import snapshot

MOST_FINDINGS = 200


class Verification(NamedTuple):
    head: chain.Head
    findings: list[str]
    # Whether some results were waiting for their job, and so could not be compared.
    is_waiting: bool


def verify(plant: Plant, earlier_head: str | None = None) -> Verification:
    """Check the plant's ledger, accounts and stored results, and change nothing.

    Results are compared only if the ledger is sound, as otherwise they would prove nothing.
    """
    with snapshot():
        head = chain.head(plant)
        findings = list(islice(ledger.findings(plant), MOST_FINDINGS))
        if not findings:
            findings += accounts.findings(plant)
            findings += islice(_result_findings(plant, head), MOST_FINDINGS)
        if earlier_head and not ledger.has_head(plant, earlier_head):
            findings.append(
                f"The head {earlier_head} is not in this chain: it was rewritten or cut short since."
            )
        return Verification(head, findings, not Freshness(plant).is_current)


def _result_findings(plant: Plant, head: chain.Head) -> Iterator[str]:
    store = Store(plant, head.records)
    progress = {one.line: one for one in LineProgress.objects.filter(plant=plant)}
    names = store.standing.names(LineSettings)
    behind = totals.stale_stamps(plant)
    with_results = DayResult.objects.filter(plant=plant).values_list("line", flat=True).distinct()
    for line in sorted({*names, *progress, *with_results}):
        pending = list(Pending.objects.filter(plant=plant, line=line))
        name = names.get(line, line)
        if line in progress and progress[line].entry_number > head.number:
            number = progress[line].entry_number
            yield f'The results of "{name}" follow ledger entry {number}, which was removed.'
        if line in progress:
            # A line whose job failed is reported as waiting, and cannot be computed for comparison.
            yield from (
                () if progress[line].has_failed else _line_findings(store, progress[line], pending, name)
            )
            yield from totals.findings(store, line, name, line in behind)
        elif not pending:
            yield f'The results of "{name}" were removed, or were never made by vocledger.'
    yield from SummedMonths(store).findings()


def _line_findings(store: Store, progress: LineProgress, pending: list[Pending], name: str) -> Iterator[str]:
    """Yield a message for each stored result of the line that differs from a fresh calculation.

    It is computed as of the line's last job, leaving out the days that are waiting for the next.
    """
    store.today = store.standing.today = progress.through or store.today
    start = store.first_day(progress.line)
    stale = stale_spans(store, progress, pending, start if pending else progress.first_day)
    results = DayResult.objects.filter(plant=store.plant, line=progress.line)
    for piece, days in computed(store, progress.line, (FIRST_DAY, LAST_DAY), start):
        right = {row.date: row for row in result_rows(store, days)}
        stored = {row[0]: row for row in results.filter(date__range=piece).values_list(*ResultRow._fields)}
        for day in sorted({*right, *stored}):
            if right.get(day) != stored.get(day) and not any(first <= day <= last for first, last in stale):
                yield f'The stored result of "{name}" on {day} {_fault(stored.get(day), right.get(day))}'


def _fault(stored: object, right: ResultRow | None) -> str:
    if right is None:
        return "was added: the line has no such day."
    return f"was {'changed' if stored else 'removed'}: the records give {right.status}."
