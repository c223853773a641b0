"""Refuses performance tests and temperatures that are not possible."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from datetime import date, tzinfo

from coatings.core.problems import Problem
from coatings.core.record import Record
from coatings.records.monitoring import DayReadings
from coatings.records.performance_tests import PerformanceTest, RunStream
from compliance.rules.book import Book
from compliance.rules.performance_tests import evaluate
from compliance.validation.identity import stored_first
from compliance.validation.readings import values_allowed


def problems(book: Book, zone: tzinfo, unread_kinds: Collection[type[Record]]) -> Iterator[Problem]:
    if RunStream not in unread_kinds and PerformanceTest not in unread_kinds:
        yield from _incomplete_tests(book)
        for line in book.names(RunStream).values():
            for day, streams in book.by_day(RunStream, line).items():
                stated = book.on(PerformanceTest, line, day)
                yield from _run_problems(stated[0] if stated else PerformanceTest(day, line), streams)
    for line in book.names(DayReadings).values():
        for day, packs in book.by_day(DayReadings, line).items():
            yield from _clashing_readings(day, packs, zone)


def _incomplete_tests(book: Book) -> Iterator[Problem]:
    for test in book.every(PerformanceTest):
        stated = {
            "capture_pct": test.capture_pct or test.total_enclosure,
            "destruction_pct": test.destruction_pct,
        }
        if not book.on(RunStream, test.line, test.date):
            for column in (name for name, value in stated.items() if not value):
                message = f"The test of {test.date} has no {column}, and no runs that give it. Give either."
                yield Problem(message, test.origin, column)


def _run_problems(test: PerformanceTest, streams: Sequence[RunStream]) -> Iterator[Problem]:
    outcome = evaluate(test, streams)
    for stream in streams:
        if stream.stacks.value > 1 and not outcome.approval:
            message = "One stack stands for several only with the Director's approval. Name the approval."
            yield Problem(message, stream.origin, "stacks")
    for run in outcome.runs:
        origins = {stream.stream: stream.origin for stream in streams if stream.run == run.run}
        if run.inlet == 0:
            message = (
                f"In run {run.run} no VOC enters the device, so no efficiency can be had. Check the inlet."
            )
            yield Problem(message, origins.get("inlet", streams[0].origin), "voc_ppmv")
        elif run.inlet and run.outlet and run.outlet > run.inlet:
            message = (
                f"In run {run.run} the outlet carries more VOC than the inlet, which cannot be."
                " Check whether they are swapped, and each flow's unit."
            )
            yield Problem(message, origins.get("outlet", streams[0].origin), "voc_ppmv")


def _clashing_readings(day: date, packs: Sequence[DayReadings], zone: tzinfo) -> Iterator[Problem]:
    for sensor in {pack.sensor for pack in packs}:
        alike = [pack for pack in packs if pack.sensor == sensor]
        counts = Counter(time for pack in alike for time in pack.times) if len(alike) > 1 else Counter()
        clashes = [
            time for time, count in counts.items() if count > 1 and count > values_allowed(day, time, zone)
        ]
        if clashes:
            first, *_others, last = stored_first([pack for pack in alike if clashes[0] in pack.times] * 2)
            message = (
                f'The {sensor} sensor of "{alike[0].line}" has another value for {day} {clashes[0]} in'
                f" {first.origin}. Keep one of the two."
            )
            yield Problem(message, last.origin, "temperature")
