"""What a line's records say of one day, before any period is summed or any verdict given."""

from dataclasses import dataclass
from datetime import date, timedelta
from fractions import Fraction
from functools import cached_property

from coatings.core.schedule import days_from
from coatings.records.lines import LineSettings
from coatings.records.monitoring import Calibration, Malfunction
from coatings.records.performance_tests import Retest
from coatings.records.totals import StatedTotal
from coatings.records.usage import Idle, Recovery, Usage
from compliance.rules import calibration, line_dates, performance_tests, reduction, temperatures, uses
from compliance.rules.book import Book
from compliance.rules.monthly import month_end, month_of
from compliance.rules.results import IDLE, MISSING, ZERO
from compliance.rules.supply import share_of, split_on
from compliance.rules.workings import Monitoring, Reduction, Use, Workings


@dataclass(slots=True)
class DayFacts:
    """One day of a line as its records give it, before any verdict.

    `rest` is IDLE or MISSING on a day with no use, and "" on one when the line ran.
    """

    date: date
    settings: LineSettings
    workings: Workings
    flags: list[str]
    rest: str = ""
    has_records: bool = False
    voc_lb: Fraction = ZERO
    cleanup_lb: Fraction = ZERO
    unsplit_lb: Fraction = ZERO
    reduction: Reduction | None = None

    @property
    def can_be_summed(self) -> bool:
        """Whether a period that holds this day has all of its usage."""
        if self.rest == MISSING or "no_shares" in self.flags or self.workings.unassigned:
            return False
        return not any("no_composition" in group.flags for group in self.workings.groups)


class FactFinder:
    def __init__(self, book: Book, line: str) -> None:
        self._book, self._line = book, line
        self._tests = performance_tests.performances(book, line)
        self._failures = calibration.failures(book.of(Calibration, line))
        self._usage, self._idle = book.by_day(Usage, line), book.by_day(Idle, line)
        self._recovery, self._outages = book.by_day(Recovery, line), book.by_day(Malfunction, line)

    def facts(self, settings: LineSettings, day: date) -> DayFacts:
        facts = DayFacts(day, settings, Workings(settings.origin.number), [])
        rows = [
            uses.as_use(self._book, row, day, settings.exempt_as_water) for row in self._usage.get(day, ())
        ]
        if settings.system:
            rows += self._supplied(facts)
        self._sort(facts, rows)
        if settings.control != "none":
            self._add_control(facts)
        return facts

    def _supplied(self, facts: DayFacts) -> list[Use]:
        """Return the line's part of the day's usage from its shared supply."""
        book, day, settings = self._book, facts.date, facts.settings
        rows = book.on(Usage, settings.system, day)
        facts.workings.split = split = split_on(book, settings.system, day) if rows else None
        if split:
            share = share_of(split, self._line)
            return (
                []
                if share is None
                else [uses.as_use(book, row, day, settings.exempt_as_water, share) for row in rows]
            )
        unsplit = [uses.as_use(book, row, day, settings.exempt_as_water) for row in rows]
        facts.workings.aside += unsplit
        facts.workings.unsplit_rows = len(unsplit)
        facts.unsplit_lb, facts.has_records = uses.voc_lb(unsplit), bool(unsplit)
        if any(map(uses.counts, unsplit)):
            facts.flags.append("no_shares")
        return []

    def _sort(self, facts: DayFacts, rows: list[Use]) -> None:
        workings, idle = facts.workings, self._idle.get(facts.date, ())
        used = list(filter(uses.counts, rows))
        if len(used) < len(rows):
            self._set_aside(facts, [use for use in rows if not uses.counts(use)])
        workings.other_records += (record.origin.number for record in idle)
        facts.has_records |= bool(rows or idle)
        if facts.settings.is_totals_only and any(map(uses.is_used, rows)):
            self._record(facts, used)
        elif facts.settings.is_entered_monthly and "no_shares" not in facts.flags:
            facts.rest = MISSING if self._closes_an_empty_month(facts.date) else IDLE
        elif used:
            workings.groups, workings.unassigned = uses.group_by_limit(facts.settings, used)
            facts.voc_lb = workings.groups[0].own.voc_lb if len(workings.groups) == 1 else uses.voc_lb(used)
        elif "no_shares" not in facts.flags:
            all_zero = any(use.kind != "cleanup" for use in workings.aside)
            facts.rest = IDLE if idle or all_zero or not facts.settings.works_on(facts.date) else MISSING

    @staticmethod
    def _record(facts: DayFacts, used: list[Use]) -> None:
        """Note the day's uses for a source with no limit, which has pounds of VOC but no G."""
        facts.workings.aside += used
        facts.voc_lb = uses.voc_lb(used)
        if not all(use.composition for use in used):
            facts.flags.append("no_composition")

    def _closes_an_empty_month(self, day: date) -> bool:
        """Whether this is the source's last day in a month that is over, and of which nothing is recorded."""
        book, line = self._book, self._line
        first, last = month_of(day), month_end(day)
        if last >= book.today or (day < last and _is_monthly(book.settings(line, day + timedelta(1)))):
            return False
        if book.on(StatedTotal, line, day) or any(first <= one <= last for one in self._usage_days):
            return False
        life = (book.settings(line, one) for one in days_from(first, day))
        start = line_dates.first_day(book, line) or first
        return any(
            settings and one >= start and settings.works_on(one) and one not in self._idle
            for one, settings in zip(days_from(first, day), life, strict=True)
        )

    @cached_property
    def _usage_days(self) -> set[date]:
        return set(line_dates.usage_days(self._book, self._line))

    @staticmethod
    def _set_aside(facts: DayFacts, rows: list[Use]) -> None:
        facts.workings.aside += rows
        facts.cleanup_lb = uses.voc_lb(rows)
        if any(use.kind == "cleanup" and use.quantity.value and not use.composition for use in rows):
            facts.flags.append("cleanup_unknown")

    def _add_control(self, facts: DayFacts) -> None:
        book, day, workings = self._book, facts.date, facts.workings
        if outages := self._outages.get(day):
            facts.flags.append("malfunction")
            workings.other_records += (outage.origin.number for outage in outages)
        if not facts.settings.incinerates:
            workings.recovered = [
                reduction.weigh_recovery(book, one, day) for one in self._recovery.get(day, ())
            ]
            return
        for failed, passed_on in self._failures:
            if day == failed.date or (failed.date < day < passed_on and not facts.rest):
                facts.flags.append("calibration_failed")
                workings.other_records.append(failed.origin.number)
        if not facts.rest:
            workings.test, ended_by = performance_tests.in_force(
                self._tests, book.of(Retest, self._line), day
            )
            workings.other_records += ended_by
            workings.monitoring = temperatures.monitor(book, facts.settings, workings.test, day)
            facts.reduction = reduction.of_incinerator(workings.test, workings.monitoring)
            facts.flags += _monitoring_flags(workings.monitoring)


def _is_monthly(settings: LineSettings | None) -> bool:
    return settings is not None and settings.is_entered_monthly


def _monitoring_flags(monitoring: Monitoring) -> list[str]:
    found = {
        "low_temperature": any(block.is_low for block in monitoring.blocks),
        "temperature_missing": any(block.missing_minutes for block in monitoring.blocks),
        "credit_withdrawn": monitoring.credited_minutes + monitoring.outage_minutes
        < monitoring.operating_minutes,
    }
    return [flag for flag, is_so in found.items() if is_so]
