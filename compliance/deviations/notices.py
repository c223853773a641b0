"""Which deviations need a prompt notice, by when, and whether it was sent."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from django.utils import timezone

from coatings.core.columns import LAST_DAY
from coatings.core.names import name_key
from coatings.core.phrases import counted
from coatings.records.monitoring import EVENTS, Malfunction
from coatings.records.notices import ANY_KIND, FROM_DISCOVERY, NOTIFIED_KINDS, NoticeRule, SentNotice
from coatings.records.reporting import ReportingSettings
from compliance.deviations.events import Event
from compliance.deviations.kinds import MALFUNCTION, WHOLE_PLANT
from compliance.deviations.late_reports import permit_entry
from compliance.deviations.plant_found import hours_between
from compliance.deviations.report_basis import Basis
from compliance.deviations.report_settings import settings_in_force

_SATURDAY = 5


class NoticeDue(NamedTuple):
    """The notice that one deviation needs. `name` is its cap, check or report, and `what` its title.

    `is_binding` says that being late is a deviation. Otherwise the deadline is only a reminder. `outage` is
    the number of a malfunction's record.
    """

    line: str
    kind: str
    name: str
    what: str
    first: date
    last: date
    due: date
    rule: NoticeRule
    sent_on: date | None
    is_binding: bool
    records: Sequence[SentNotice]
    outage: int = 0

    @property
    def title(self) -> str:
        return f"Notice for {self.line or WHOLE_PLANT.lower()}: {self.about}"

    @property
    def about(self) -> str:
        return f"{self.what[0].lower()}{self.what[1:]} ({self.first})"

    @property
    def key(self) -> str:
        return f"notice {name_key(self.line)} {self.kind} {name_key(self.name)} {self.first}"

    def is_of(self, event: Event) -> bool:
        is_same = (self.line, self.kind, self.name) == (event.line, event.kind, event.name)
        return is_same and self.first <= event.last and event.first <= self.last

    def is_late(self, today: date) -> bool:
        return self.due < (self.sent_on or today)


def deadline(rule: NoticeRule, day: date) -> date:
    """Return the last day for a notice. Working days pass over weekends; holidays are not known."""
    left = int(rule.within_days.value)
    while left:
        day += timedelta(1)
        left -= not rule.working_days or day.weekday() < _SATURDAY
    return day


def in_words(rule: NoticeRule) -> str:
    days = counted(int(rule.within_days.value), "working day" if rule.working_days else "day")
    start = "it was found" if rule.counted_from == FROM_DISCOVERY else "it began"
    length = f", if it lasts {rule.least_hours} hours or more" if rule.least_hours else ""
    return (f"Within {days} of the day {start}" if rule.within_days.value else f"On the day {start}") + length


def malfunction_rule(settings: ReportingSettings) -> NoticeRule:
    """Return the deadline that the reporting settings give. It holds where malfunctions have no other."""
    return NoticeRule(
        MALFUNCTION, settings.malfunction_notice_days, settings.day, least_hours=settings.malfunction_hours
    )


def is_notice_of(sent: SentNotice, line: str, kind: str, name: str, first: date, last: date) -> bool:
    said = name_key(sent.line), sent.deviation_kind, name_key(sent.about)
    return first <= sent.date <= last and said == (name_key(line), kind, name_key(name))


class Deadlines:
    """A plant's deadlines for notices, applied to its deviations."""

    def __init__(self, basis: Basis) -> None:
        self._basis = basis
        self.rules = sorted(basis.store.standing.every(NoticeRule), key=lambda rule: rule.day)

    @property
    def kinds(self) -> set[str]:
        """Return the kinds whose events `due` needs. Malfunctions are read from their own records."""
        named = {rule.deviation_kind for rule in self.rules}
        return (set(NOTIFIED_KINDS) if ANY_KIND in named else named) - {MALFUNCTION}

    def rule_in_force(self, kind: str, day: date) -> NoticeRule | None:
        begun = [rule for rule in self.rules if rule.deviation_kind == kind and rule.day <= day]
        if begun and day <= (begun[-1].end or LAST_DAY):
            return begun[-1]
        is_settings = kind == MALFUNCTION and not begun
        return malfunction_rule(settings_in_force(self._basis.store, day)) if is_settings else None

    def due(self, events: Iterable[Event]) -> list[NoticeDue]:
        """Return the notices that these events and the malfunctions need, by deadline."""
        kinds = self.kinds
        standing = (one for one in events if one.kind in kinds and not (one.cleared_by or one.is_so_far))
        found = *map(self._of_event, standing), *map(self._of_outage, self._basis.store.every(Malfunction))
        return sorted(filter(None, found), key=lambda one: (one.due, one.line, one.kind, one.name))

    def unsent(self, events: Iterable[Event]) -> list[NoticeDue]:
        """Return those of `due` that were not sent, without working out the deadlines of most that were."""
        waiting = (
            one
            for one in events
            if one.first_record or not self._sent_of(one.line, one.kind, one.name, one.first, one.last)
        )
        return [one for one in self.due(waiting) if not one.sent_on]

    def _rule(self, kind: str, day: date, hours: Fraction | None) -> NoticeRule | None:
        rules = filter(None, (self.rule_in_force(kind, day), self.rule_in_force(ANY_KIND, day)))
        return next(
            (one for one in rules if not one.least_hours or (hours or 0) >= one.least_hours.value), None
        )

    def _of_event(self, one: Event) -> NoticeDue | None:
        if not (rule := self._rule(one.kind, one.first, one.value)):
            return None
        found_on = one.found_on or one.first
        due = deadline(rule, found_on if rule.counted_from == FROM_DISCOVERY else one.first)
        sent = self._sent_of(one.line, one.kind, one.name, one.first, one.last)
        # A notice that went out before the plant found this was of something else on that day.
        sent = [notice for notice in sent if not one.first_record or notice.sent_on >= found_on]
        sent_on = min((notice.sent_on for notice in sent), default=None)
        return NoticeDue(
            one.line, one.kind, one.name, one.title, one.first, one.last, due, rule, sent_on, True, sent
        )

    def _of_outage(self, one: Malfunction) -> NoticeDue | None:
        if not (rule := self._rule(MALFUNCTION, one.day, hours_between(one.start, one.end or self._now))):
            return None
        line, last = self._basis.names.get(name_key(one.line), one.line), min(one.last_day, self._basis.today)
        sent, due = self._sent_of(line, MALFUNCTION, "", one.day, last), deadline(rule, one.day)
        sent_on = min(filter(None, (one.notice_sent, *(notice.sent_on for notice in sent))), default=None)
        is_binding = bool(rule.origin.number) or due >= self._settings_bind_from
        return NoticeDue(
            line, MALFUNCTION, "", EVENTS[one.event], one.day, last, due, rule, sent_on, is_binding, sent,
            one.origin.number,
        )  # fmt: skip

    def _sent_of(self, line: str, kind: str, name: str, first: date, last: date) -> list[SentNotice]:
        named = self._sent.get((name_key(line), kind, name_key(name)), ())
        return [one for one in named if first <= one.date <= last]

    @cached_property
    def _sent(self) -> dict[tuple[str, str, str], list[SentNotice]]:
        found: dict[tuple[str, str, str], list[SentNotice]] = {}
        for one in self._basis.store.every(SentNotice):
            found.setdefault((name_key(one.line), one.deviation_kind, name_key(one.about)), []).append(one)
        return found

    @cached_property
    def _settings_bind_from(self) -> date:
        entry = permit_entry(self._basis.store)
        return entry.due_from if entry else LAST_DAY

    @cached_property
    def _now(self) -> datetime:
        now = timezone.localtime(timezone=self._basis.plant.zone).replace(tzinfo=None)
        return min(now, datetime.combine(self._basis.today, time.max))
