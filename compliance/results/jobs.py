"""Bringing stored results up to date with the ledger. Any of this may be run twice, late or not at all."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from msgspec import DecodeError

from coatings.core.encoding import decode
from coatings.records.verdict_changes import VerdictChange
from compliance.models import DayResult, LineProgress
from compliance.repository import Store, draft_of
from compliance.results.affected_days import Span
from compliance.results.rows import ResultRow, computed, result_rows, stale_spans
from compliance.rules.days import RULES_VERSION
from compliance.rules.results import MISSING, Day
from vocledger.accounts.models import Plant
from vocledger.ledger import bulk, chain
from vocledger.ledger.models import Entry, Pending, Touch

RECOMPUTE = "recompute"
# With no broker, a job of up to this many days runs before the page answers.
_MOST_DAYS_INLINE = 2000
_PERIOD_FLAGS = {"period_running", "period_incomplete", "recovery_missing", "recovery_exceeds_use"}


def start(plant: Plant, touches: Sequence[Touch]) -> None:
    """After a commit: one task for each line, so that workers share the work."""
    lines = dict.fromkeys(touch.line for touch in touches)
    today = plant.today()
    days = sum(max((min(touch.last, today) - touch.first).days, 0) for touch in touches)
    if not settings.REDIS_URL and (days <= _MOST_DAYS_INLINE or len(lines) == 1):
        for line in lines:
            catch_up_line(plant, line)
    else:
        send_lines(plant, list(lines))


def send_lines(plant: Plant, lines: Sequence[str]) -> None:
    from vocledger.celery import send  # Loading Celery takes longer than most commands' work.

    for line in lines:
        if not send("compliance.catch_up_line", plant.pk, line):
            return


def stale_lines(plant: Plant, today: date | None = None) -> list[str]:
    progress = LineProgress.objects.filter(plant=plant)
    behind = progress.exclude(through=today or plant.today(), rules_version=RULES_VERSION)
    touched = Pending.objects.filter(plant=plant).values_list("line", flat=True).distinct()
    return sorted({*behind.values_list("line", flat=True), *touched})


def catch_up(plant: Plant, at: datetime | None = None) -> None:
    """Here and now, for every line. `at` is for the demo's made-up history, and for tests."""
    for line in stale_lines(plant, timezone.localdate(at, plant.zone)):
        catch_up_line(plant, line, at)


def catch_up_line(plant: Plant, line: str, at: datetime | None = None) -> None:
    """One transaction, under the line's lock: a job that dies leaves its work waiting, and none half done."""
    LineProgress.objects.get_or_create(plant=plant, line=line)
    with transaction.atomic():
        progress = LineProgress.objects.select_for_update().get(plant=plant, line=line)
        head = chain.head(plant)
        store = Store(plant, head.records, timezone.localdate(at, plant.zone))
        waiting = Pending.objects.filter(plant=plant, line=line, entry_number__lte=head.number)
        pending, first_day = list(waiting), store.first_day(line)
        changes: list[VerdictChange] = []
        for span in stale_spans(store, progress, pending, first_day):
            for piece, days in computed(store, line, span, first_day):
                changes += _replace(plant, line, piece, result_rows(store, days), pending)
        waiting.delete()
        progress.first_day, progress.through = first_day, store.today
        progress.entry_number, progress.rules_version = head.number, RULES_VERSION
        progress.save()
        if changes:
            chain.append(plant, chain.SYSTEM, RECOMPUTE, drafts=map(draft_of, changes), at=at)


def _replace(
    plant: Plant, line: str, span: Span, rows: list[ResultRow], pending: list[Pending]
) -> list[VerdictChange]:
    stored = DayResult.objects.filter(plant=plant, line=line, date__range=span)
    old = list(stored.order_by("date").values_list("date", "day_json", "relies_on"))
    if old:
        stored.delete()
    bulk.insert(DayResult, ("plant_id", "line", *ResultRow._fields), ((plant.pk, line, *row) for row in rows))
    return list(_changes(plant, old, {row.date: row.day_json for row in rows}, pending))


def _changes(
    plant: Plant, old: list[tuple[date, str, str]], new: dict[date, str], pending: list[Pending]
) -> Iterator[VerdictChange]:
    differing = [row for row in old if row[1] != new.get(row[0])]
    entries = Entry.objects.filter(
        plant=plant, number__in={one.entry_number for one in pending} if differing else ()
    )
    entered_on = {
        number: timezone.localdate(at, plant.zone) for number, at in entries.values_list("number", "at")
    }
    for day, old_json, relied_on in differing:
        try:
            was = decode(Day, old_json)
        except DecodeError:  # Damaged behind the product's back, so there is no old verdict to keep.
            continue
        now = decode(Day, new[day]) if day in new else None
        causes = tuple(sorted({one.entry_number for one in pending if one.first <= day <= one.last}))
        was_open = was.status == MISSING and any(entered_on[number] <= day for number in causes)
        if not was_open and _is_changed(was, now):
            numbers = tuple(int(number) for number in relied_on.split(",") if number)
            status = now.status if now else ""
            yield VerdictChange(
                day, was.line, was.status, status, old_json, new.get(day, ""), causes, numbers
            )


def _is_changed(was: Day, now: Day | None) -> bool:
    """A running period's figures move every day, and are no verdict yet. A flag that it loses is kept."""
    if now and "period_running" in was.flags:
        return bool(set(was.flags) - set(now.flags) - _PERIOD_FLAGS)
    return now is None or was.verdicts != now.verdicts
