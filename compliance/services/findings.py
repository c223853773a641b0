"""The one rule for when a write does more than its author plainly meant.

Plainly meant are: changing today, adding to a day that is still open, filling in a day that has no records,
and bringing the record that an earlier day was waiting for. Any other change to an earlier day is not, and
nor is one to a certified period.
A pass is plainly meant only where ordinary records of the day bring it about: see `new_passes`.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby

from coatings.core.columns import FIRST_DAY
from coatings.core.names import name_key, unknown_name
from coatings.core.phrases import counted
from coatings.core.problems import Problem
from coatings.records.caps import Cap
from coatings.records.ingredients import Ingredient
from coatings.records.kinds import VERDICT_KINDS
from coatings.records.materials import Material
from coatings.records.totals import StatedTotal
from coatings.records.usage import Idle, Usage
from compliance.results.open_days import OpenDays
from compliance.rules.monthly import month_of
from compliance.rules.results import IDLE, MISSING
from compliance.services.certified import capped_periods, locked_periods, totalled_periods
from compliance.services.entry_warnings import typed_slips
from compliance.services.new_passes import new_passes
from compliance.services.permit_slips import permit_slips
from compliance.services.plan import WritePlan
from compliance.services.preview import DayChange
from compliance.services.unmatched import unmatched
from compliance.services.waste_slips import waste_slips
from compliance.validation import sent_dates
from compliance.validation.dates import FAR, LONG_AGO

# The flags of a day that is waiting for a record.
_WAITING = frozenset({"recovery_missing", "no_shares", "no_coating", "temperature_missing"})
_AMEND = "If its report no longer agrees with the records, a manager must amend it."


def unmeant_days(plan: WritePlan, days: Sequence[DayChange]) -> list[DayChange]:
    """The changes to earlier days that were not plainly meant."""
    adds_only = not plan.old() and not any(_alters_standing(plan))
    days_open = OpenDays(plan.store)
    is_of_a_shift = adds_only and not any(one.STANDING for one in plan.new())
    return [
        change
        for change in days
        if change.date < plan.store.today
        and not is_running(change)
        and not _is_meant(plan, change, adds_only)
        and not (is_of_a_shift and change.old and change.new and days_open.is_open(change.date))
    ]


def is_running(change: DayChange) -> bool:
    """Return whether the day is in an unfinished averaging period, both before and after the change.

    Each day of a month that is not over moves the figures of the others, which have no verdict yet.
    """
    return all(day and "period_running" in day.flags for day in (change.old, change.new))


def cautions(plan: WritePlan, days: Sequence[DayChange]) -> list[Problem]:
    """What the author should know beside the plan's warnings and the days that change."""
    return [
        *_certified(plan, days),
        *new_passes(plan, days, unmeant_days(plan, days)),
        *_earlier_starts(plan, days),
        *_unused_results(plan),
        *_old_dates(plan, days),
        *typed_slips(plan),
        *_back_dated_caps(plan),
        *_back_dated_lists(plan),
        *waste_slips(plan),
        *permit_slips(plan),
        *unmatched(plan),
        *sent_dates.doubts([] if plan.sources else plan.newly_dated(), plan.store.today),
    ]


def summaries(unmeant: Sequence[DayChange]) -> Iterator[Problem]:
    """Yield a sentence for each line's unintended changes, for a command or the API to show."""
    for line, group in groupby(unmeant, lambda change: change.line):
        own = list(group)
        turns = Counter(change.statuses if change.changes_status else None for change in own)
        parts = [
            f"{count:,} from {turn[0] or 'not tracked'} to {turn[1] or 'not tracked'}"
            if turn
            else f"{count:,} with the same status and other figures"
            for turn, count in turns.most_common()
        ]
        span = str(own[0].date) if len(own) == 1 else f"{own[0].date} to {own[-1].date}"
        earlier = counted(len(own), "earlier day")
        yield Problem(f'This changes {earlier} of "{line}" ({span}): {", ".join(parts)}.')


def _alters_standing(plan: WritePlan) -> Iterator[bool]:
    """Yield, for each new standing record, whether it is another version of something stored."""
    standing = plan.store.standing
    return (bool(standing.of(type(one), one.subject)) for one in plan.new() if one.STANDING)


def _is_meant(plan: WritePlan, change: DayChange, adds_only: bool) -> bool:
    old, new = change.old, change.new
    if new is None:
        return False
    if new.has_records and not (old and old.has_records):
        was_a_day_off = old is not None and old.status == IDLE and plan.store.today - change.date > LONG_AGO
        return bool(plan.sources) or not was_a_day_off
    if old is None:
        start, _new_start = plan.moved_starts.get(name_key(change.line), (change.date, None))
        return start is None and (bool(plan.sources) or plan.store.today - change.date <= FAR)
    if not (old.has_records or change.changes_status):
        return True
    was_waiting = "period_incomplete" in old.flags or bool(_WAITING.intersection(old.flags) - set(new.flags))
    return adds_only and (was_waiting or not change.changes_verdicts)


def _certified(plan: WritePlan, days: Sequence[DayChange]) -> Iterator[Problem]:
    locked = locked_periods(plan)
    for period in locked:
        count = sum(period.first <= change.date <= period.last for change in days)
        does = f"changes {counted(count, 'day')} in it" if count else "changes records that bear on it"
        yield Problem(f"{period}, and this {does}. {_AMEND}")
    capped = [period for period in capped_periods(plan) if period not in locked]
    yield from (Problem(f"{period}, and this changes a cap in force in it. {_AMEND}") for period in capped)
    for period in totalled_periods(plan, days):
        if period not in (*locked, *capped):
            yield Problem(f"{period}, and this changes the twelve-month totals in its report. {_AMEND}")


def _earlier_starts(plan: WritePlan, days: Sequence[DayChange]) -> Iterator[Problem]:
    for line, (old, new) in plan.moved_starts.items():
        opened = [one for one in days if name_key(one.line) == line and one.statuses == ("", MISSING)]
        if old and new and new < old and opened:
            yield Problem(
                f'"{opened[0].line}" began on {old}. This moves its first day back to {new}, which leaves'
                f" {counted(len(opened), 'day')} with no records. Check the date and its year."
            )


def _unused_results(plan: WritePlan) -> Iterator[Problem]:
    """Warn of a Method 24 result for an unknown material, or for a batch that no day uses.

    With a slip in its name or batch, a laboratory's result would quietly govern nothing.
    """
    known = plan.store.standing.names(Material)
    for result in () if plan.sources else plan.added:
        if not (isinstance(result, Material) and result.is_method24):
            continue
        if name_key(result.material) not in known:
            cure = "Saving adds it as a new material, which changes no earlier day."
            yield Problem(unknown_name("material", result.material, known.values(), cure), result.origin)
        elif result.batch and not plan.touches:
            cure = f'Check that "{result.batch}" is the batch as it is logged.'
            yield Problem(f"This result changes no day so far. {cure}", result.origin)


def _old_dates(plan: WritePlan, days: Sequence[DayChange]) -> Iterator[Problem]:
    """Warn of a daily record from long ago that changes no day on which the line ran.

    A bypass typed with last year's date may fall on an idle day, and then nothing else would show it.
    """
    if plan.sources or any(change.new and change.new.has_records for change in days):
        return
    long_ago = plan.store.today - LONG_AGO
    for record in plan.newly_dated():
        is_of_a_day = isinstance(record, VERDICT_KINDS) and not record.STANDING
        is_often_old = isinstance(record, Usage | Idle | StatedTotal)
        if is_of_a_day and not is_often_old and record.day and record.day < long_ago:
            message = f"This {record.NOUN} is dated {record.day}, and changes no day on which the line ran."
            yield Problem(f"{message} Check the year.", record.origin)
            return


def _back_dated_caps(plan: WritePlan) -> Iterator[Problem]:
    """Warn of a new cap that replaces a stored one in past months.

    A higher cap that is typed with last year's date would hide the months that passed the lower one.
    """
    for cap in (one for one in plan.added if isinstance(one, Cap) and one.day < month_of(plan.store.today)):
        if any(one.key == cap.key and one.day <= cap.day for one in plan.store.standing.of(Cap, cap.line)):
            message = f"This takes the place of a stored cap from {cap.day}, so past months are judged anew."
            yield Problem(f"{message} Check the date and its year.", cap.origin, "effective")


def _back_dated_lists(plan: WritePlan) -> Iterator[Problem]:
    """Warn of a new list of ingredients that replaces a stored one in past months.

    A list of ingredients that is typed with last year's date would change the HAP of past months.
    """
    store = plan.store
    rows = {(name_key(one.material), one.effective): one for one in plan.added if isinstance(one, Ingredient)}
    for (material, since), row in rows.items():
        stored = {one.effective or FIRST_DAY for one in store.standing.of(Ingredient, material)}
        if since and stored and min(stored) < since < month_of(store.today) and since not in stored:
            used = store.live(Usage).filter(topic=material, day__gte=since, day__lt=month_of(store.today))
            if used.exists():
                message = f"From {since} this replaces the stored list, so past months' HAP is totalled anew."
                yield Problem(f"{message} Check the date and its year.", row.origin, "effective")
