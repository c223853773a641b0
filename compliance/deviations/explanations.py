"""Attaches the recorded explanations to the deviations that they cover."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date

from django.utils import timezone

from coatings.core.json_codec import decode
from coatings.core.names import name_key
from coatings.core.schedule import days_from
from coatings.records.reporting import Explanation
from compliance.deviations.kinds import Deviation
from compliance.deviations.report_basis import Basis, Lines

# What an explanation names: a line's name key, a day, a kind of deviation, and a cap's name key.
Key = tuple[str, date, str, str]


def key_of(one: Deviation) -> Key:
    return name_key(one.line), one.date, one.kind, name_key(one.cap)


def by_key(deviations: Iterable[Deviation]) -> dict[Key, Deviation]:
    return {key_of(one): one for one in deviations}


def is_about(named: str, one: Deviation) -> bool:
    """Return whether an explanation's `about` names the deviation. A blank names every one."""
    return not named or name_key(named) == name_key(one.about)


def explain(
    basis: Basis,
    span: tuple[date, date],
    lines: Lines,
    deviations: Iterable[Deviation],
    opened: Mapping[Key, int] | None = None,
) -> None:
    """Attach the recorded cause and corrective action to each deviation that has an explanation.

    An explanation covers no day that came after it was entered, and no deviation that a later ledger entry
    `opened`. Of two that cover a day, the later holds. What a deviation's own record says is never displaced.
    """
    waiting: dict[Key, list[Deviation]] = defaultdict(list)
    for one in deviations:
        if not one.explanation:
            waiting[key_of(one)].append(one)
    if not waiting:
        return
    rows = basis.store.live(Explanation).filter(day__lte=span[1], last_day__gte=span[0])
    rows = rows if lines is None else rows.filter(subject__in=list(lines))
    for number, content, entry, at in sorted(
        rows.values_list("number", "content", "entry__number", "entry__at")
    ):
        given = decode(Explanation, content)
        through = min(given.last_day, span[1], timezone.localdate(at, basis.plant.zone))
        for day in days_from(max(given.date, span[0]), through):
            key = name_key(given.line), day, given.deviation_kind, name_key(given.cap)
            for one in waiting.get(key, ()) if (opened or {}).get(key, 0) <= entry else ():
                if is_about(given.about, one):
                    one.cause, one.corrective_action = given.cause, given.corrective_action
                    one.preventive_measure = given.preventive_measure or one.preventive_measure
                    one.explanation = number
