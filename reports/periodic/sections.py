"""The periodic report's sections on lines, monitors and tests."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from fractions import Fraction
from itertools import groupby

from coatings.core.limits import CATEGORIES
from coatings.core.names import name_key
from coatings.records.lines import BASES, CONTROLS, DAILY, OPTIONS, LineSettings
from coatings.records.monitoring import SENSORS, Calibration
from compliance.deviations.report_basis import Basis
from compliance.rules import calibration
from compliance.rules.performance_tests import performances
from compliance.rules.results import COMPLIANT, EXCEEDANCE, IDLE, MISSING, UNDETERMINED, Day
from compliance.rules.workings import Performance, Workings
from reports.output.document import Block, Cell, Heading, Paragraph, Row, Section, Table, row
from reports.output.text import NO_FIGURE, amount, figure, percent, span

_LINE_HEADINGS = (
    Heading("Line", share=1),
    Heading("Limit and control", share=2.6),
    *(
        Heading(label, "days", True)
        for label in ("Operated", "Compliant", "Exceedance", "Undetermined", "Missing", "Idle")
    ),
)
_MONITOR_HEADINGS = (
    Heading("Line", share=1),
    Heading("Operated", "h", True, 0.6),
    Heading("No temperature record", "h", True, 1),
    Heading("Monitor downtime", "%", True, 1),
    Heading("Malfunction or bypass", "h of operation", True, 1),
)
_TEST_HEADINGS = (
    Heading("Line", share=1),
    Heading("Tested"),
    *(Heading(label, "%", True) for label in ("Capture", "Destruction", "R")),
    Heading("Temperature", "°C", True),
    Heading("Standing", share=2),
)
_CALIBRATION_HEADINGS = (
    Heading("Line", share=1),
    Heading("Calibrated"),
    Heading("Sensor"),
    Heading("Error", "°C", True),
    Heading("Allowed", "°C", True),
    Heading("Result", share=2),
)


def lines(basis: Basis, days: Sequence[Day]) -> list[Block]:
    by_line: dict[str, list[Day]] = defaultdict(list)
    for day in days:
        by_line[day.line].append(day)
    rows = [_line_row(basis, line, own) for line, own in sorted(by_line.items())]
    body = Table("Line", _LINE_HEADINGS, rows) if rows else Paragraph("No line has a day in this period.")
    return [Section("Lines, limits and operating days"), body]


def devices(basis: Basis, days: Sequence[Day], first: date, last: date) -> list[Block]:
    incinerating = {name_key(day.line) for day in days if day.control in ("thermal", "catalytic")}
    workings: dict[str, list[Workings]] = defaultdict(list)
    for line, found in basis.workings(first, last, incinerating):
        workings[line].append(found)
    monitors = [_monitor_row(basis.names[line], own) for line, own in sorted(workings.items())]
    tests = [
        one
        for line in sorted(basis.names)
        for one in _test_rows(basis, line, workings.get(line, ()), first, last)
    ]
    checks = sorted(basis.store.standing.every(Calibration), key=lambda one: (one.date, name_key(one.line)))
    calibrations = list(_calibration_rows(basis, [one for one in checks if first <= one.date <= last]))
    return [
        Section("Monitor downtime"),
        _table_or(
            "Monitor",
            _MONITOR_HEADINGS,
            monitors,
            "No line had an incinerator, so none had a temperature monitor.",
        ),
        Section("Performance tests and calibrations"),
        _table_or("Test", _TEST_HEADINGS, tests, "No performance test was made or relied on in this period."),
        _table_or(
            "Calibration",
            _CALIBRATION_HEADINGS,
            calibrations,
            "No temperature sensor was calibrated in this period.",
        ),
    ]


def _table_or(name: str, headings: Sequence[Heading], rows: list[Row], otherwise: str) -> Block:
    return Table(name, headings, rows) if rows else Paragraph(otherwise)


def _line_row(basis: Basis, line: str, days: list[Day]) -> Row:
    counts = Counter(day.status for day in days)
    operated = counts[COMPLIANT] + counts[EXCEEDANCE] + counts[UNDETERMINED]
    cells = (
        Cell(str(counts[status]), is_alarming=bool(counts[status]) and status not in (COMPLIANT, IDLE))
        for status in (COMPLIANT, EXCEEDANCE, UNDETERMINED, MISSING, IDLE)
    )
    return row(line, _terms_over(basis, line, days), str(operated), *cells, key=line)


def _terms_over(basis: Basis, line: str, days: list[Day]) -> str:
    in_force = groupby(days, lambda day: _terms(basis.store.standing.settings(line, day.date)))
    stretches = [(terms, [day.date for day in same]) for terms, same in in_force]
    if len(stretches) == 1:
        return stretches[0][0]
    return "\n".join(f"{span(dates[0], dates[-1])}: {terms}" for terms, dates in stretches)


def _terms(settings: LineSettings | None) -> str:
    assert settings, "A line has days only while it has settings."
    others = settings.other_categories.limits if settings.other_categories else {}
    limits = [
        f"{settings.limit} lb {BASES[settings.basis].lower()}",
        *(f"{limit} for {CATEGORIES[key].name.lower()}" for key, limit in others.items()),
    ]
    parts = ["; ".join(limits), CONTROLS[settings.control]]
    if settings.option == "overall_control":
        parts.append(f"Or overall control of {settings.required_control_pct}\u00a0%")
    if settings.option == "each_coating":
        parts.append(OPTIONS[settings.option])
    if settings.averaging != DAILY:
        parts.append(f"Averaging period: {settings.averaging}")
    if settings.rounding:
        parts.append("A value that rounds to the limit passes")
    if settings.approval:
        parts.append(f"Approval: {settings.approval.rstrip('.')}")
    return ". ".join(parts) + "."


def _monitor_row(line: str, workings: list[Workings]) -> Row:
    days = [one.monitoring for one in workings if one.monitoring]
    operated = sum(day.operating_minutes for day in days)
    missing = sum(block.missing_minutes for day in days for block in day.blocks)
    outage = sum(day.outage_minutes for day in days)
    share = amount(Fraction(100 * missing, operated)) if operated else NO_FIGURE
    hours = [amount(Fraction(minutes, 60)) for minutes in (operated, missing, outage)]
    return row(line, hours[0], hours[1], share, hours[2], key=line)


def _test_rows(
    basis: Basis, line: str, workings: Sequence[Workings], first: date, last: date
) -> Iterator[Row]:
    relied_on = Counter(one.test.date for one in workings if one.test)
    for test in performances(basis.store.standing, line):
        if first <= test.date <= last or relied_on[test.date]:
            shares = map(percent, (test.capture, test.destruction, test.r))
            name, standing = basis.names[line], _standing(test, relied_on[test.date], last)
            yield row(
                name, str(test.date), *shares, figure(test.temp_c, 0), standing, key=f"{name}, {test.date}"
            )


def _standing(test: Performance, days: int, last: date) -> Cell:
    if test.shortfalls:
        return Cell("Fell short, and gives no R.", " ".join(test.shortfalls))
    ends = f"Valid until {test.valid_until}." if test.valid_until and test.valid_until < last else ""
    return Cell(f"In force on {days} of the period's operating days.", ends)


def _calibration_rows(basis: Basis, checks: Sequence[Calibration]) -> Iterator[Row]:
    for check in checks:
        line, passes = basis.names.get(name_key(check.line), check.line), calibration.passes(check)
        errors = figure(calibration.error_c(check)), figure(calibration.allowed_error_c(check))
        result = Cell("Passed" if passes else "Failed", is_alarming=not passes)
        key = f"{line}, {SENSORS[check.sensor].lower()}, {check.date}"
        yield row(line, str(check.date), SENSORS[check.sensor], *errors, result, key=key)
