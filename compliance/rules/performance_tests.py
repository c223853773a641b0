"""Performance tests: F, E and R by run and overall, and which test is in force. 2.127.3(c)(2), 2.127.5"""

from collections.abc import Iterator, Sequence
from datetime import date
from fractions import Fraction

from coatings.core.figures import Figure, readable
from coatings.core.names import name_key
from coatings.core.units import DSCF_H_PER_UNIT
from coatings.records.performance_tests import PerformanceTest, Retest, RunStream
from compliance.rules import equations
from compliance.rules.book import Book
from compliance.rules.results import ONE, ZERO
from compliance.rules.workings import Performance, RunResult

# 2.127.5(c)
LEAST_RUNS = 3
LEAST_MINUTES = 60
LEAST_SAMPLE_DSCM = Fraction("0.003")


def performances(book: Book, line: str) -> list[Performance]:
    """Evaluate all of the line's tests, oldest first, including those that fall short of the rule."""
    stated, streams = book.by_day(PerformanceTest, line), book.by_day(RunStream, line)
    return [
        evaluate(stated[day][0] if day in stated else PerformanceTest(day, line), streams.get(day, ()))
        for day in sorted({*stated, *streams})
    ]


def evaluate(test: PerformanceTest, streams: Sequence[RunStream]) -> Performance:
    """Work out a test's capture (F), destruction (E) and overall reduction (R).

    F and E are the means over the runs, unless they are stated.
    """
    stated_capture = ONE if test.total_enclosure else _fraction(test.capture_pct)
    stated_destruction = _fraction(test.destruction_pct)
    by_run: dict[str, list[RunStream]] = {}
    for stream in streams:
        by_run.setdefault(name_key(stream.run), []).append(stream)
    runs = [_run(by_run[key], stated_capture, stated_destruction) for key in sorted(by_run)]
    capture = _mean([run.capture for run in runs]) if stated_capture is None else stated_capture
    destruction = (
        _mean([run.destruction for run in runs]) if stated_destruction is None else stated_destruction
    )
    approval = test.approval or max((stream.approval for stream in streams), default="")
    return Performance(
        date=test.date,
        records=[record.origin.number for record in (test, *streams) if record.origin.number],
        runs=runs,
        capture=capture,
        destruction=destruction,
        r=_reduction(destruction, capture),
        shortfalls=[*(() if approval else _sampling_shortfalls(runs)), *_unknowns(capture, destruction)],
        capture_is_stated=stated_capture is not None,
        destruction_is_stated=stated_destruction is not None,
        approval=approval,
        valid_until=test.valid_until,
        temp_c=test.test_temp_c.value if test.test_temp_c else None,
        rise_c=test.test_rise_c.value if test.test_rise_c else None,
    )


def in_force(
    tests: Sequence[Performance], retests: Sequence[Retest], day: date
) -> tuple[Performance | None, list[int]]:
    """The latest valid test on or before the day; or None, with the records that ended its force."""
    test = next((test for test in reversed(tests) if test.date <= day and not test.shortfalls), None)
    if test is None:
        return None, []
    ended_by = [retest.origin.number for retest in retests if test.date < retest.date <= day]
    if ended_by or (test.valid_until and test.valid_until < day):
        return None, [*test.records, *ended_by]
    return test, []


def _run(streams: list[RunStream], capture: Fraction | None, destruction: Fraction | None) -> RunResult:
    inlet, outlet, uncaptured = (_carbon_flow(streams, kind) for kind in ("inlet", "outlet", "uncaptured"))
    if capture is None and inlet and uncaptured is not None:
        capture = equations.capture_fraction(inlet, uncaptured)
    if destruction is None and inlet and outlet is not None:
        destruction = equations.destruction_fraction(inlet, outlet)
    return RunResult(
        run=streams[0].run,
        inlet=inlet,
        outlet=outlet,
        uncaptured=uncaptured,
        capture=capture,
        destruction=destruction,
        r=_reduction(destruction, capture),
        minutes=min(stream.minutes.value for stream in streams),
        sample_dscm=min(stream.sample_dscm.value for stream in streams),
    )


def _carbon_flow(streams: list[RunStream], kind: str) -> Fraction | None:
    """Return the carbon flow in the streams of this kind, or None if there are none.

    A representative stack counts for each that it stands for. 2.127.5(d)
    """
    pairs = [
        (stream.voc_ppmv.value, stream.flow.value * DSCF_H_PER_UNIT[stream.flow_unit] * stream.stacks.value)
        for stream in streams
        if stream.stream == kind
    ]
    return equations.carbon_flow(pairs) if pairs else None


def _sampling_shortfalls(runs: list[RunResult]) -> Iterator[str]:
    if 0 < len(runs) < LEAST_RUNS:
        yield f"It has {len(runs)} of the {LEAST_RUNS} runs needed."
    for run in runs:
        if run.minutes < LEAST_MINUTES:
            minutes = readable(run.minutes, 0, beside=Fraction(LEAST_MINUTES))
            yield f"Run {run.run} sampled for {minutes} of the {LEAST_MINUTES} minutes needed."
        if run.sample_dscm < LEAST_SAMPLE_DSCM:
            volume = readable(run.sample_dscm, 4, beside=LEAST_SAMPLE_DSCM)
            yield f"Run {run.run} sampled {volume} of the 0.003 dscm needed."


def _unknowns(capture: Fraction | None, destruction: Fraction | None) -> Iterator[str]:
    if capture is None:
        yield "Capture is not stated, and not every run has an inlet and an uncaptured stream."
    if destruction is None:
        yield "Destruction is not stated, and not every run has an inlet and an outlet stream."


def _reduction(destruction: Fraction | None, capture: Fraction | None) -> Fraction | None:
    return (
        None
        if destruction is None or capture is None
        else equations.incinerator_reduction(destruction, capture)
    )


def _fraction(percentage: Figure | None) -> Fraction | None:
    return percentage.value / 100 if percentage else None


def _mean(values: list[Fraction | None]) -> Fraction | None:
    known = [value for value in values if value is not None]
    return sum(known, ZERO) / len(known) if known and len(known) == len(values) else None
