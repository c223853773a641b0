"""The periodic report's sections on lines, monitors and tests."""

from collections.abc import Sequence
from itertools import groupby

from coatings.core import degrees
from coatings.core.limits import CATEGORY_NAMES
from coatings.core.phrases import span
from coatings.records.lines import BASES, CONTROLS, DAILY, OPTIONS, LineSettings
from coatings.records.monitoring import SENSORS, Calibration
from compliance.rules import calibration
from compliance.rules.results import COMPLIANT, EXCEEDANCE, IDLE, MISSING, UNDETERMINED
from compliance.web.figures import amount, figure, percent
from reports.output.document import Block, Cell, Heading, Paragraph, Row, Section, Table, row
from reports.periodic.figures import DeviceFigures, LineDays, MonitorHours, ReportedTest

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


def lines(figures: Sequence[LineDays]) -> list[Block]:
    rows = [_line_row(one) for one in figures]
    body = _table_or("Line", _LINE_HEADINGS, rows, "No line has a day in this period.")
    return [Section("Lines, limits and operating days"), body]


def devices(figures: DeviceFigures) -> list[Block]:
    monitors = [_monitor_row(one) for one in figures.monitors]
    tests = [_test_row(one) for one in figures.tests]
    calibrations = [_calibration_row(*one) for one in figures.calibrations]
    return [
        Section("Monitor downtime"),
        _table_or(
            "Monitor",
            _MONITOR_HEADINGS,
            monitors,
            "No line had an oxidizer, so none had a temperature monitor.",
        ),
        Section("Performance tests and calibrations"),
        _table_or(
            "Test", _test_headings(), tests, "No performance test was made or relied on in this period."
        ),
        _table_or(
            "Calibration",
            _calibration_headings(),
            calibrations,
            "No temperature sensor was calibrated in this period.",
        ),
    ]


def _test_headings() -> list[Heading]:
    shares = (Heading(label, "%", True) for label in ("Capture", "Destruction", "R"))
    temperature = Heading("Temperature", degrees.symbol(), True)
    return [Heading("Line", share=1), Heading("Tested"), *shares, temperature, Heading("Status", share=2)]


def _calibration_headings() -> list[Heading]:
    errors = (Heading(label, degrees.symbol(), True) for label in ("Error", "Allowed"))
    what = Heading("Line", share=1), Heading("Calibrated"), Heading("Sensor")
    return [*what, *errors, Heading("Result", share=2)]


def _table_or(name: str, headings: Sequence[Heading], rows: list[Row], otherwise: str) -> Block:
    return Table(name, headings, rows) if rows else Paragraph(otherwise)


def _line_row(one: LineDays) -> Row:
    cells = (
        Cell(
            str(one.counts[status]), is_alarming=bool(one.counts[status]) and status not in (COMPLIANT, IDLE)
        )
        for status in (COMPLIANT, EXCEEDANCE, UNDETERMINED, MISSING, IDLE)
    )
    return row(one.line, _terms_over(one), str(one.operated), *cells)


def _terms_over(one: LineDays) -> str:
    in_force = groupby(one.settings, lambda pair: _terms(pair[1]))
    stretches = [(terms, [day for day, _settings in same]) for terms, same in in_force]
    if len(stretches) == 1:
        return stretches[0][0]
    return "\n".join(f"{span(dates[0], dates[-1])}: {terms}" for terms, dates in stretches)


def _terms(settings: LineSettings) -> str:
    if settings.is_totals_only:
        return f"No lb/gal limit ({settings.approval.rstrip('.')}). {CONTROLS[settings.control]}."
    limits = [
        f"{settings.limit} lb {BASES[settings.basis].lower()}",
        *(f"{limit} for {CATEGORY_NAMES[key].lower()}" for key, limit in settings.other_limits.items()),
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


def _monitor_row(one: MonitorHours) -> Row:
    return row(one.line, *map(amount, (one.operated, one.unrecorded, one.downtime_pct, one.outage)))


def _test_row(one: ReportedTest) -> Row:
    test = one.test
    if test.shortfalls:
        standing = Cell("Incomplete, so it earns no control credit.", " ".join(test.shortfalls))
    else:
        ends = f"Valid until {one.ended}." if one.ended else ""
        standing = Cell(f"In force on {one.days_in_force} of the period's operating days.", ends)
    shares = map(percent, (test.capture, test.destruction, test.r))
    temperature = None if test.temp_c is None else degrees.from_celsius(test.temp_c)
    return row(one.line, str(test.date), *shares, figure(temperature, 0), standing)


def _calibration_row(line: str, check: Calibration) -> Row:
    passes = calibration.passes(check)
    in_c = calibration.error_c(check), calibration.allowed_error_c(check)
    errors = (figure(degrees.from_celsius(one, is_difference=True)) for one in in_c)
    result = Cell("Passed" if passes else "Failed", is_alarming=not passes)
    return row(line, str(check.date), SENSORS[check.sensor], *errors, result)
