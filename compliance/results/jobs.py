"""Bringing stored results up to date with the ledger. Any of this may be run twice, late or not at all."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime

from django.conf import settings
from django.db import Error, transaction
from django.dispatch import Signal
from django.utils import timezone

from coatings.records.verdict_changes import VerdictChange
from compliance.models import DayResult, LineProgress
from compliance.repository import Store, draft_of
from compliance.results.affected_days import Span
from compliance.results.failures import note_failure
from compliance.results.releases import correction_reason
from compliance.results.rows import ResultRow, computed, result_rows, stale_spans
from compliance.results.verdict_changes import verdict_changes
from compliance.rules.days import RULES_VERSION
from vocledger.accounts.models import Plant
from vocledger.ledger import bulk, chain
from vocledger.ledger.models import Pending, Touch

RECOMPUTE = "recompute"
# With no broker, a job of up to this many days runs before the page answers,
_MOST_DAYS_INLINE = 2000
# unless other entries have left more than this many days of its lines waiting.
_MOST_DAYS_OF_OTHERS = 400

# Sent with `plant` after a write or a job, for indexes that can be kept before a page asks for them.
work_done = Signal()


@dataclass
class _LineUpdate:
    """A line's new results, computed and not yet stored. `rows` replace all that is stored in `spans`."""

    entry_number: int
    today: date
    first_day: date | None
    spans: list[Span]
    rows: list[ResultRow] = field(default_factory=list)
    changes: list[VerdictChange] = field(default_factory=list)


def start(plant: Plant, touches: Sequence[Touch]) -> None:
    """After a commit, compute the touched lines at once if that is quick, or else send a task for each."""
    lines = list(dict.fromkeys(touch.line for touch in touches))
    if not settings.REDIS_URL and _is_quick(plant, lines, touches):
        for line in lines:
            catch_up_line(plant, line)
    else:
        send_lines(plant, lines)


def _is_quick(plant: Plant, lines: Sequence[str], touches: Sequence[Touch]) -> bool:
    today = plant.today()

    def days(spans: Iterable[Touch | Pending]) -> int:
        return sum(max((min(span.last, today) - span.first).days, 0) for span in spans)

    own, waiting = days(touches), days(Pending.objects.filter(plant=plant, line__in=lines))
    return (own <= _MOST_DAYS_INLINE or len(lines) == 1) and waiting - own <= _MOST_DAYS_OF_OTHERS


def send_lines(plant: Plant, lines: Sequence[str]) -> None:
    from vocledger.celery import send  # Loading Celery takes longer than most commands' work.

    for line in lines:
        if not send("compliance.catch_up_line", plant.pk, line):
            return


def stale_lines(plant: Plant, today: date | None = None) -> list[str]:
    progress = LineProgress.objects.filter(plant=plant)
    behind = progress.exclude(through=today or plant.today(), rules_version=RULES_VERSION, has_failed=False)
    touched = Pending.objects.filter(plant=plant).values_list("line", flat=True).distinct()
    return sorted({*behind.values_list("line", flat=True), *touched})


def catch_up(plant: Plant, at: datetime | None = None) -> None:
    """Recompute all stale lines, without a worker. `at` is for the demo's made-up history, and for tests."""
    for line in stale_lines(plant, at and timezone.localdate(at, plant.zone)):
        catch_up_line(plant, line, at)


def catch_up_line(plant: Plant, line: str, at: datetime | None = None) -> None:
    """Compute the line's stale days with no lock held, then store them in one short transaction.

    A job that dies leaves its work waiting. One whose calculation fails also marks the line, and returns.
    """
    while True:
        progress, _is_new = LineProgress.objects.get_or_create(plant=plant, line=line)
        try:
            update = _compute(plant, progress, at)
        except Error:
            raise
        except Exception:
            note_failure(progress)
            return
        with transaction.atomic():
            current = LineProgress.objects.select_for_update().get(pk=progress.pk)
            if _reached(current) == _reached(progress):
                _store(plant, current, update, at)
                return
        # Another job stored this line meanwhile, so the old verdicts that this one read are out of date.
        if current.entry_number >= update.entry_number and current.through == update.today:
            return


def _reached(progress: LineProgress) -> tuple[int, date | None, int]:
    return progress.entry_number, progress.through, progress.rules_version


def _compute(plant: Plant, progress: LineProgress, at: datetime | None) -> _LineUpdate:
    line, head = progress.line, chain.head(plant)
    store = Store(plant, head.records, at and timezone.localdate(at, plant.zone))
    pending = list(Pending.objects.filter(plant=plant, line=line, entry_number__lte=head.number))
    first_day = store.first_day(line)
    update = _LineUpdate(
        head.number, store.today, first_day, stale_spans(store, progress, pending, first_day)
    )
    for span in update.spans:
        for piece, days in computed(store, line, span, first_day):
            rows = result_rows(store, days)
            stored = DayResult.objects.filter(plant=plant, line=line, date__range=piece).order_by("date")
            old = list(stored.values_list("date", "day_json", "relies_on"))
            update.rows += rows
            update.changes += verdict_changes(store, old, {row.date: row.day_json for row in rows}, pending)
    return update


def _store(plant: Plant, progress: LineProgress, update: _LineUpdate, at: datetime | None) -> None:
    line = progress.line
    for span in update.spans:
        DayResult.objects.filter(plant=plant, line=line, date__range=span).delete()
    rows = ((plant.pk, line, *row) for row in update.rows)
    bulk.insert(DayResult, ("plant_id", "line", *ResultRow._fields), rows)
    Pending.objects.filter(plant=plant, line=line, entry_number__lte=update.entry_number).delete()
    progress.first_day, progress.through, progress.has_failed = update.first_day, update.today, False
    reason = correction_reason(progress.rules_version)
    progress.entry_number, progress.rules_version = update.entry_number, RULES_VERSION
    progress.save()
    if update.changes:
        chain.append(
            plant, chain.SYSTEM, RECOMPUTE, reason=reason, drafts=map(draft_of, update.changes), at=at
        )
