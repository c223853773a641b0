"""The demo's control devices: tests, calibrations, outages, and what the manager made of them."""

from collections.abc import Iterator
from datetime import date, timedelta

from coatings.core.record import Record
from coatings.records.monitoring import Calibration, Decision, Malfunction, Meter, PaperChart
from coatings.records.performance_tests import PerformanceTest, Retest, RunStream, ShortTestReview
from coatings.records.usage import Idle
from compliance.services.changes import Change
from vocledger.demo.calendar import DemoCalendar, moment
from vocledger.demo.plant import FOIL, GASKET, TAPE, with_paper
from vocledger.demo.steps import MANAGER, TECHNICIAN, LedgerStep, row

# Working days before the demo was built.
NEW_HOOD, RETESTED, SHORT_TEST = 172, 170, 96
LONG_OUTAGE, BYPASS = 141, 14
COLD_DECIDED, COLD_OPEN, RECORDER_GAP = 58, 3, 9
PAPER_CHARTS = (24, 23)
CATALYST_CHANGE = (204, 201)
FAILED_CALIBRATION = 44

_METHODS = "1, 2, 3, 4, 25"


def steps(calendar: DemoCalendar) -> Iterator[LedgerStep]:
    yield from _first_tests(calendar)
    yield from _later_tests(calendar)
    yield from _instruments(calendar)
    yield from _outages(calendar)
    yield from _temperatures(calendar)


def _first_tests(calendar: DemoCalendar) -> Iterator[LedgerStep]:
    at, tested = moment(calendar.start - timedelta(1), "11:00"), calendar.start - timedelta(40)
    yield LedgerStep(at, MANAGER, _stack_test(tested, [(1840, 29, 102), (1795, 31, 110), (1880, 27, 98)]))
    enclosed = row(
        PerformanceTest,
        date=tested + timedelta(1),
        line=FOIL,
        total_enclosure="yes",
        destruction_pct=93.4,
        test_temp_c=332,
        test_rise_c=82,
        methods=f"{_METHODS}, Appendix G",
    )
    yield LedgerStep(at, MANAGER, with_paper(f"Test report, {FOIL}", enclosed))


def _later_tests(calendar: DemoCalendar) -> Iterator[LedgerStep]:
    changed, retested, short = map(calendar.ago, (NEW_HOOD, RETESTED, SHORT_TEST))
    retest = row(Retest, date=changed, line=GASKET, retest_cause="conditions_changed", note="New oven hood")
    yield _entered(changed, "08:00", retest)
    runs = [(1910, 26, 81), (1865, 28, 77), (1950, 25, 86)]
    yield LedgerStep(moment(retested, "17:00"), MANAGER, _stack_test(retested, runs))
    yield LedgerStep(moment(short, "16:00"), MANAGER, _stack_test(short, [(1820, 33, 95), (1790, 35, 99)]))
    why = "A storm stopped this voluntary test after two runs. Nothing on the line has changed."
    yield _entered(short, "17:00", row(ShortTestReview, date=short, line=GASKET, review_reason=why))


def _stack_test(day: date, runs: list[tuple[int, int, int]]) -> Change:
    """Return the change that enters a performance test with these runs.

    Each run is the VOC, in ppmv, of its inlet, its outlet and the air that was not captured.
    """
    flows = (("inlet", 4200, "dscfm"), ("outlet", 4450, "dscfm"), ("uncaptured", 470000, "dscf/h"))
    sampled = {"date": day, "line": GASKET, "minutes": 60, "sample_dscm": 0.0045}
    streams = [
        row(RunStream, run=number, stream=stream, voc_ppmv=ppmv, flow=flow, flow_unit=unit, **sampled)
        for number, run in enumerate(runs, 1)
        for (stream, flow, unit), ppmv in zip(flows, run, strict=True)
    ]
    test = row(PerformanceTest, date=day, line=GASKET, test_temp_c=793, methods=_METHODS)
    return with_paper(f"Test report, {GASKET}, {day}", test, *streams)


def _instruments(calendar: DemoCalendar) -> Iterator[LedgerStep]:
    first, failed, mended = calendar.start, *map(calendar.ago, (FAILED_CALIBRATION, FAILED_CALIBRATION - 1))
    soon, next_year = calendar.built_on + timedelta(20), mended + timedelta(365)
    checks = [
        (first, GASKET, "firebox", 1463, 1460, failed, ""),
        (first, FOIL, "inlet", 631, 630, calendar.ago(190), ""),
        (first, FOIL, "outlet", 778, 780, calendar.ago(190), ""),
        (calendar.ago(190), FOIL, "inlet", 632, 630, soon, ""),
        (calendar.ago(190), FOIL, "outlet", 781, 780, soon, ""),
        (failed, GASKET, "firebox", 1484, 1460, mended, "The thermocouple has drifted"),
        (mended, GASKET, "firebox", 1461, 1460, next_year, "New thermocouple"),
    ]
    for day, line, sensor, reading, reference, due, note in checks:
        values = {"date": day, "line": line, "sensor": sensor, "reading": reading, "reference": reference}
        calibration = row(Calibration, unit="F", next_due=due, note=note, **values)
        yield LedgerStep(moment(day, "05:30"), TECHNICIAN, Change(add=[calibration]))
    for day, due in ((first, failed), (failed, next_year)):
        meter = row(Meter, date=day, line=TAPE, meter="Decanter meter FT-301", accuracy_pct=1.5, next_due=due)
        yield LedgerStep(moment(day, "05:45"), TECHNICIAN, Change(add=[meter]))


def _outages(calendar: DemoCalendar) -> Iterator[LedgerStep]:
    day = calendar.ago(LONG_OUTAGE)
    times = {"start": f"{day} 08:10", "end": f"{day} 13:25", "notice_sent": day}
    yield _entered(
        day, "16:00", row(Malfunction, line=GASKET, cause="The burner's flame sensor failed", **times)
    )
    day = calendar.ago(BYPASS)
    times = {"start": f"{day} 10:05", "end": f"{day} 10:40"}
    cause = "A power dip opened the bypass damper"
    yield _entered(day, "11:00", row(Malfunction, line=GASKET, event="bypass", cause=cause, **times))
    first, last = map(calendar.ago, CATALYST_CHANGE)
    yield _entered(first, "07:00", Idle(first, FOIL, "Catalyst cleaning", last))


def _temperatures(calendar: DemoCalendar) -> Iterator[LedgerStep]:
    for day in calendar.days_ago(*PAPER_CHARTS):
        chart = row(PaperChart, date=day, line=FOIL, lowest_mean=624, unit="F", lowest_rise=139)
        yield LedgerStep(moment(day, "15:30"), TECHNICIAN, with_paper(f"Paper chart, {FOIL}, {day}", chart))
    decision = row(
        Decision,
        date=calendar.ago(COLD_DECIDED),
        line=GASKET,
        decision="withdrawn",
        hours="06:00-09:00",
        decision_reason="Coating began before the firebox was up to temperature.",
    )
    yield LedgerStep(moment(calendar.ago(COLD_DECIDED - 1), "19:00"), MANAGER, Change(add=[decision]), True)


def _entered(day: date, clock: str, record: Record) -> LedgerStep:
    return LedgerStep(moment(day, clock), MANAGER, Change(add=[record]))
