"""Warns of typed days that look right by themselves, but not beside what the lines have been recording."""

from collections.abc import Iterator
from datetime import timedelta

from django.db.models import Count

from coatings.core.names import name_key
from coatings.core.problems import Problem
from coatings.records.lines import LineSettings
from coatings.records.usage import Idle, Usage
from compliance.services.plan import WritePlan
from compliance.validation.dates import FAR, LONG_AGO

_MONTH, _YEAR = timedelta(31), timedelta(366)
# A line that used a material on this many days of a month uses it regularly.
_LEAST_REGULAR_DAYS = 10


def typed_slips(plan: WritePlan) -> Iterator[Problem]:
    """Warn of a mistyped year or line in records that do not come from a file."""
    typed = [] if plan.sources else [one for one in plan.added if isinstance(one, Usage | Idle)]
    old = {name_key(one.line): one for one in typed if one.date < plan.store.today - LONG_AGO}
    for record in old.values():
        yield from _wrong_year(plan, record)
    uses = {(name_key(one.line), name_key(one.material)): one for one in typed if isinstance(one, Usage)}
    for use in uses.values() if not plan.old() else ():
        yield from _wrong_line(plan, use)


def _wrong_year(plan: WritePlan, record: Usage | Idle) -> Iterator[Problem]:
    """Warn of a record dated long ago, when the line's last entry was for a recent day.

    Somebody who fills in old days one after another is asked only at the first.
    """
    own = plan.store.live(Usage, Idle).filter(subject=name_key(record.line))
    latest = None if plan.old() else own.order_by("-number").values_list("day", flat=True).first()
    if latest and latest >= plan.store.today - FAR:
        message = (
            f'This is dated {record.date}, but the last entry for "{record.line}" was for {latest}.'
            " Check the year."
        )
        yield Problem(message, record.origin, "date")


def _wrong_line(plan: WritePlan, use: Usage) -> Iterator[Problem]:
    """Warn of a material that is new to this line, and that another line uses but has not logged that day."""
    line, material, uses = name_key(use.line), name_key(use.material), plan.store.live(Usage)
    own = uses.filter(subject=line, day__range=(use.date - _YEAR, use.date + _MONTH))
    if own.filter(topic=material).exists() or not own.exists():
        return
    names = plan.store.standing.names(LineSettings)
    month = uses.filter(subject__in=names, topic=material, day__range=(use.date - _MONTH, use.date))
    for other, days in month.values_list("subject").annotate(Count("day", distinct=True)).order_by("subject"):
        if days >= _LEAST_REGULAR_DAYS and not month.filter(subject=other, day=use.date).exists():
            message = (
                f'"{use.line}" has not used "{use.material}" in the last year. "{names[other]}" usually does,'
                f" and has none on {use.date}. Check the line."
            )
            yield Problem(message, use.origin, "line")
            return
