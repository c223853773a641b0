"""Warns of typed records that look right by themselves, but not beside what the lines have been recording."""

from collections.abc import Iterator
from datetime import date, timedelta

from django.db.models import Count

from coatings.core.names import name_key
from coatings.core.problems import Problem
from coatings.core.record import Record
from coatings.records.checks import CheckResult
from coatings.records.lines import LineSettings
from coatings.records.monitoring import Decision, Malfunction, PaperChart
from coatings.records.totals import StatedTotal, Waste
from coatings.records.usage import DayHours, Idle, Usage
from compliance.results.failures import days_or_placeholders
from compliance.rules.results import IDLE
from compliance.services.plan import WritePlan
from compliance.services.preview import books_around
from compliance.validation.dates import FAR, LONG_AGO
from vocledger.ledger.models import RecordQuerySet

_MONTH, _YEAR = timedelta(31), timedelta(366)
# A line that used a material on this many days of a quarter uses it regularly.
_LEAST_REGULAR_DAYS = 3


def typed_slips(plan: WritePlan) -> Iterator[Problem]:
    """Warn of a mistyped date, line or limit in records that do not come from a file."""
    typed = [] if plan.sources else plan.added
    for kinds in (Usage, Idle), (Waste,), (StatedTotal,), (CheckResult,):
        own = [one for one in typed if isinstance(one, kinds)]
        old = {name_key(one.subject): one for one in own if _is_long_ago(plan, one.last_day)}
        # A table of months is filled in under their names, with no year to type.
        is_table = StatedTotal in kinds and len({one.day for one in own}) > 1
        for record in () if plan.old() or is_table else old.values():
            yield from _wrong_year(plan, record, kinds)
    uses = {(name_key(one.line), name_key(one.material)): one for one in typed if isinstance(one, Usage)}
    for use in uses.values() if not plan.old() else ():
        yield from _wrong_line(plan, use)
    for dated in () if plan.sources else plan.newly_dated():
        if isinstance(dated, Malfunction | Decision):
            yield from _on_idle_days(plan, dated)
        elif isinstance(dated, Idle):
            yield from _signs_of_running(plan, dated)
    for new in () if plan.sources else plan.new():
        if isinstance(new, LineSettings):
            yield from _laxer_than_category(plan, new)


def _on_idle_days(plan: WritePlan, record: Malfunction | Decision) -> Iterator[Problem]:
    """Warn of a bypass or a decision for idle days: the true day would keep its credit."""
    first, last = record.day, record.last_day
    if not (first and last) or last > plan.store.today or _is_long_ago(plan, first):
        return
    line = name_key(record.line)
    days = days_or_placeholders(books_around(plan, line, first, last)[1], line, first, last)
    if {day.status for day in days} == {IDLE}:
        message = f'"{record.line}" did not run on {first:%A} {first}, so this changes no verdict.'
        yield Problem(f"{message} Check the date and the line.", record.origin)


def _signs_of_running(plan: WritePlan, idle: Idle) -> Iterator[Problem]:
    """Warn of an idle day that has a record which is kept only for days on which the line ran."""
    for kind in PaperChart, DayHours:
        own = plan.store.live(kind).filter(subject=name_key(idle.line), day__range=(idle.date, idle.last_day))
        if day := own.order_by("day").values_list("day", flat=True).first():
            message = f'"{idle.line}" has its {kind.NOUN} for {day}, as if it ran.'
            yield Problem(f"{message} Check the date and the line.", idle.origin, "date")


def _laxer_than_category(plan: WritePlan, line: LineSettings) -> Iterator[Problem]:
    """Warn of a limit that is above its category's, the first time that the line has it."""
    if not (line.limit_lb_gal and line.category) or line.basis != "less_water":
        return
    category = line.edition.categories[line.category]
    had = {(one.limit_lb_gal, one.basis) for one in plan.store.standing.of(LineSettings, line.line)}
    if line.limit_lb_gal.value > category.lb_gal.value and (line.limit_lb_gal, line.basis) not in had:
        message = f"A limit of {line.limit_lb_gal} lb/gal is above its category's {category.lb_gal}."
        yield Problem(f"{message} Check it against the permit.", line.origin, "limit_lb_gal")


def _is_long_ago(plan: WritePlan, day: date | None) -> bool:
    return day is not None and day < plan.store.today - LONG_AGO


def _wrong_year(plan: WritePlan, record: Record, kinds: tuple[type[Record], ...]) -> Iterator[Problem]:
    """Warn of a record dated long ago, when the line's last entry of its kind was for a recent day.

    A first shipment or stated total is held against the line's days. Somebody who fills in old days one
    after another is asked only at the first.
    """
    own = plan.store.live(*kinds, Usage, Idle).filter(subject=name_key(record.subject))
    alike = own.filter(kind__in=[kind.KIND for kind in kinds])
    latest = _last_entered(alike) or (None if Usage in kinds else _last_entered(own))
    if latest and latest >= plan.store.today - FAR:
        of = f'"{record.subject}"' if record.subject else "the plant"
        message = f"This is dated {record.day}, but the last entry for {of} was for {latest}. Check the year."
        yield Problem(message, record.origin, "month" if isinstance(record, StatedTotal) else "date")


def _last_entered(records: RecordQuerySet) -> date | None:
    return records.order_by("-number").values_list("last_day", flat=True).first()


def _wrong_line(plan: WritePlan, use: Usage) -> Iterator[Problem]:
    """Warn of a material that is new to this line, and that another line uses."""
    line, material, uses = name_key(use.line), name_key(use.material), plan.store.live(Usage)
    own = uses.filter(subject=line, day__range=(use.date - _YEAR, use.date + _MONTH))
    if own.filter(topic=material).exists() or not own.exists():
        return
    standing = plan.store.standing
    names = standing.names(LineSettings) | standing.systems()
    lately = uses.filter(subject__in=names, topic=material, day__range=(use.date - FAR, use.date))
    for other, days in (
        lately.values_list("subject").annotate(Count("day", distinct=True)).order_by("subject")
    ):
        if days >= _LEAST_REGULAR_DAYS:
            lacks = (
                "" if lately.filter(subject=other, day=use.date).exists() else f", and has none on {use.date}"
            )
            message = (
                f'"{use.line}" has not used "{use.material}" in the last year. "{names[other]}" usually does'
                f"{lacks}. Check the line."
            )
            yield Problem(message, use.origin, "line")
            return
