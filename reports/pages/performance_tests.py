"""A performance test: F, E and R by run and overall, and whether it gives the line its R."""

from fractions import Fraction
from typing import NamedTuple

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from coatings.core.names import name_key
from coatings.core.units import DSCF_H_PER_UNIT
from coatings.records.lines import LineSettings
from coatings.records.performance_tests import STREAMS, PerformanceTest, Retest, RunStream, ShortTestReview
from compliance.rules.book import Book
from compliance.rules.performance_tests import in_force, performances
from compliance.rules.workings import Performance, RunResult
from compliance.web.status_labels import Mark
from reports.pages.query_params import NotAnswered, asked_date, asked_text, reading_page, settings_of
from reports.pages.record_lookup import RecordLookup
from reports.pages.scope import Scope
from reports.todo.performance_tests import awaiting_review

KINDS = (PerformanceTest, RunStream, Retest, ShortTestReview)


class PerformanceStatus(NamedTuple):
    test: Performance
    mark: Mark
    why: str
    needs_review: bool = False


class _Stream(NamedTuple):
    record: RunStream
    dscf_h: Fraction
    carbon_flow: Fraction


@reading_page
def show(request: HttpRequest, sight: Scope) -> HttpResponse:
    if not (name := asked_text(request, "line")):
        return redirect("lines", sight.plant.pk)
    book, day = sight.book(LineSettings, *KINDS, about=name), asked_date(request, "date")
    line = settings_of(book, name)[0].line
    found = [one for one in standings(book, line) if day in (None, one.test.date)]
    if not found:
        raise NotAnswered("No such test", f"{line} has no test of that date here. Its page lists its tests.")
    standing, test = found[-1], found[-1].test
    context = {
        "line": line,
        "standing": standing,
        "test": test,
        "stated": next(iter(book.on(PerformanceTest, line, test.date)), None),
        "runs": [(run, _streams(book, line, test, run)) for run in test.runs],
        "reviews": book.on(ShortTestReview, line, test.date),
        "report": RecordLookup(sight.records.filter(number__in=test.records)).attachment(*test.records),
        "today": sight.today,
    }
    return render(request, "reports/pages/test.html", context)


def standings(book: Book, line: str) -> list[PerformanceStatus]:
    """Return each of the line's performance tests with its status on `book.today`, oldest first."""
    tests = performances(book, line)
    current, _ended_by = in_force(tests, book.of(Retest, line), book.today)
    questioned = awaiting_review(book, line, tests, current) if current else []
    return [
        PerformanceStatus(test, *_state(book, line, test, tests, test is current), test in questioned)
        for test in tests
    ]


def _state(
    book: Book, line: str, test: Performance, tests: list[Performance], is_in_force: bool
) -> tuple[Mark, str]:
    if is_in_force:
        until = f"until {test.valid_until}" if test.valid_until else "while conditions stay the same"
        return Mark(
            "compliant", "check", "In force"
        ), f"This test sets the line's control efficiency (R), {until}."
    if test.shortfalls:
        return Mark(
            "undetermined", "circle-x", "Falls short"
        ), "This test is kept, but earns no control credit."
    return Mark("idle", "history", "Not in force"), _why_ended(book, line, test, tests)


def _why_ended(book: Book, line: str, test: Performance, tests: list[Performance]) -> str:
    ends = [(one.date, f"From {one.date} a retest was needed.") for one in book.of(Retest, line)]
    ends += [(one.date, f"The test of {one.date} took its place.") for one in tests if not one.shortfalls]
    ends = [end for end in ends if end[0] > test.date]
    if test.valid_until:
        ends.append((test.valid_until, f"It held until {test.valid_until}."))
    return min(ends)[1] if ends and test.date <= book.today else f"It holds from {test.date}."


def _streams(book: Book, line: str, test: Performance, run: RunResult) -> list[_Stream]:
    own = [one for one in book.on(RunStream, line, test.date) if name_key(one.run) == name_key(run.run)]
    found = []
    for one in sorted(own, key=lambda one: list(STREAMS).index(one.stream)):
        dscf_h = one.flow.value * DSCF_H_PER_UNIT[one.flow_unit] * one.stacks.value
        found.append(_Stream(one, dscf_h, one.voc_ppmv.value * dscf_h))
    return found
