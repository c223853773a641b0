"""A period's figures for lines, monitors, tests and calibrations, before they are put in words."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from coatings.core.names import name_key
from coatings.records.lines import LineSettings
from coatings.records.monitoring import Calibration
from compliance.deviations.report_basis import Basis
from compliance.rules.performance_tests import performances
from compliance.rules.results import COMPLIANT, EXCEEDANCE, RECORDED, UNDETERMINED, Day
from compliance.rules.workings import Performance, Workings


class LineDays(NamedTuple):
    """How many of a line's days had each status, and the settings in force on each of them."""

    line: str
    counts: Counter[str]
    settings: list[tuple[date, LineSettings]]

    @property
    def operated(self) -> int:
        return sum(self.counts[status] for status in (COMPLIANT, EXCEEDANCE, UNDETERMINED, RECORDED))


class MonitorHours(NamedTuple):
    line: str
    operated: Fraction
    unrecorded: Fraction
    outage: Fraction

    @property
    def downtime_pct(self) -> Fraction | None:
        return 100 * self.unrecorded / self.operated if self.operated else None


class ReportedTest(NamedTuple):
    """A test that was made or relied on. `ended` is its last valid day, if that is before the period's."""

    line: str
    test: Performance
    days_in_force: int
    ended: date | None


class DeviceFigures(NamedTuple):
    monitors: list[MonitorHours]
    tests: list[ReportedTest]
    calibrations: list[tuple[str, Calibration]]


def line_days(basis: Basis, days: Sequence[Day]) -> list[LineDays]:
    found: dict[str, LineDays] = {}
    for day in days:
        own = found[day.line] = found.get(day.line) or LineDays(day.line, Counter(), [])
        settings = basis.store.standing.settings(day.line, day.date)
        assert settings, "A line has days only while it has settings."
        own.counts[day.status] += 1
        own.settings.append((day.date, settings))
    return [found[line] for line in sorted(found)]


def device_figures(basis: Basis, days: Sequence[Day], first: date, last: date) -> DeviceFigures:
    incinerating = {name_key(day.line) for day in days if day.control in ("thermal", "catalytic")}
    workings: dict[str, list[Workings]] = defaultdict(list)
    for line, found in basis.workings(first, last, incinerating):
        workings[line].append(found)
    checks = sorted(basis.store.standing.every(Calibration), key=lambda one: (one.date, name_key(one.line)))
    return DeviceFigures(
        [_hours(basis.names[line], own) for line, own in sorted(workings.items())],
        [one for line in sorted(basis.names) for one in _tests(basis, line, workings[line], first, last)],
        [(basis.names.get(name_key(one.line), one.line), one) for one in checks if first <= one.date <= last],
    )


def _hours(line: str, workings: Sequence[Workings]) -> MonitorHours:
    days = [one.monitoring for one in workings if one.monitoring]
    return MonitorHours(
        line,
        Fraction(sum(day.operating_minutes for day in days), 60),
        Fraction(sum(block.missing_minutes for day in days for block in day.blocks), 60),
        Fraction(sum(day.outage_minutes for day in days), 60),
    )


def _tests(
    basis: Basis, line: str, workings: Sequence[Workings], first: date, last: date
) -> list[ReportedTest]:
    relied_on = Counter(one.test.date for one in workings if one.test)
    return [
        ReportedTest(
            basis.names[line],
            test,
            relied_on[test.date],
            test.valid_until if test.valid_until and test.valid_until < last else None,
        )
        for test in performances(basis.store.standing, line)
        if first <= test.date <= last or relied_on[test.date]
    ]
