"""Warnings about tests, runs and retests that do not fit their line, or one another."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from statistics import median

from coatings.core.figures import fixed
from coatings.core.names import name_key
from coatings.core.problems import Problem
from coatings.core.record import Record
from coatings.core.units import DSCF_H_PER_UNIT
from coatings.records.lines import LineSettings
from coatings.records.performance_tests import PerformanceTest, Retest, RunStream
from compliance.rules.book import Book
from compliance.rules.performance_tests import evaluate

# A slipped decimal point is 10 times, and the flow units differ by 35 and 60 times.
_TIMES_OTHER_RUNS = 7
_MOST_OVER_MEASURED = Fraction(5, 100)


def warnings(book: Book, new: Sequence[Record]) -> Iterator[Problem]:
    tests = {
        (name_key(one.line), one.date): one for one in new if isinstance(one, PerformanceTest | RunStream)
    }
    for test in tests.values():
        if not _has_oxidizer(book, test.line):
            message = f'"{test.line}" has no oxidizer, so this test counts for nothing. Check the line.'
            yield Problem(message, test.origin, "line")
        else:
            yield from _of_test(book, test)
    for record in new:
        if isinstance(record, Retest):
            yield from _ends_no_test(book, record)
        elif isinstance(record, RunStream):
            yield from _unlike_other_runs(record, book.on(RunStream, record.line, record.date))


def _of_test(book: Book, new: PerformanceTest | RunStream) -> Iterator[Problem]:
    """Warn of a stated figure that the runs contradict, or of a temperature that is left out."""
    bare, streams = PerformanceTest(new.date, new.line), book.on(RunStream, new.line, new.date)
    stated = evaluate(next(iter(book.on(PerformanceTest, new.line, new.date)), bare), streams)
    measured = evaluate(bare, streams)
    pairs = (
        ("capture", stated.capture, measured.capture),
        ("destruction", stated.destruction, measured.destruction),
    )
    for label, counted, of_runs in pairs:
        if counted is not None and of_runs is not None and counted > of_runs + _MOST_OVER_MEASURED:
            message = (
                f"The {label} is stated as {fixed(100 * counted, 1)} %, which counts, but the runs give"
                f" {fixed(100 * of_runs, 1)} %. Check both against the test's report."
            )
            yield Problem(message, new.origin)
    had_one = any(one.test_temp_c and one.date < new.date for one in book.of(PerformanceTest, new.line))
    if had_one and stated.temp_c is None and not stated.shortfalls:
        message = f"The test of {new.date} has no temperature, so no day after it can be found too cold."
        yield Problem(f"{message} An earlier test has one. Give it if the report does.", new.origin)


def _has_oxidizer(book: Book, line: str) -> bool:
    return any(settings.incinerates for settings in book.of(LineSettings, line))


def _ends_no_test(book: Book, retest: Retest) -> Iterator[Problem]:
    """Warn of a need for a retest that leaves the test in force: the line would keep its credit."""
    tests: list[PerformanceTest | RunStream] = [*book.of(PerformanceTest, retest.line)]
    tests += book.of(RunStream, retest.line)
    later = [test.date for test in tests if test.origin.number and test.date >= retest.date]
    if not _has_oxidizer(book, retest.line):
        message = f'"{retest.line}" has no oxidizer, so this ends no test. Check the line.'
        yield Problem(message, retest.origin, "line")
    elif later:
        message = f'The test of "{retest.line}" on {max(later)} is not before this, and keeps its force.'
        yield Problem(f"{message} Check the date and its year.", retest.origin, "date")
    elif not any(test.date < retest.date for test in tests):
        message = f'"{retest.line}" has no test before {retest.date}, so this ends none.'
        yield Problem(f"{message} Check the line, the date and its year.", retest.origin, "date")


def _unlike_other_runs(stream: RunStream, streams: Sequence[RunStream]) -> Iterator[Problem]:
    """Warn of a figure that is far from that of the same stream in every other run.

    A duct that only this run measured has nothing to be compared with.
    """
    alike = [one for one in streams if one.stream == stream.stream]
    others = [one for one in alike if name_key(one.run) != name_key(stream.run)]
    if len(alike) - len(others) > max(Counter(name_key(one.run) for one in others).values(), default=0):
        return
    for column, label, figure_of in (("flow", "flow", _flow), ("voc_ppmv", "VOC", _ppmv)):
        own, figures = figure_of(stream), [figure for one in others if (figure := figure_of(one))]
        if own and figures and all(_times(own, figure) > _TIMES_OTHER_RUNS for figure in figures):
            usual = median(figures)
            message = (
                f"In run {stream.run} the {stream.stream} {label} is {fixed(_times(own, usual), 0)} times"
                f" {'more' if own > usual else 'less'} than in the other runs. Check the figure and its unit."
            )
            yield Problem(message, stream.origin, column)


def _flow(stream: RunStream) -> Fraction:
    return stream.flow.value * DSCF_H_PER_UNIT[stream.flow_unit]


def _ppmv(stream: RunStream) -> Fraction:
    return stream.voc_ppmv.value


def _times(one: Fraction, other: Fraction) -> Fraction:
    return max(one / other, other / one)
