"""Performance tests that are lacking or in question."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from django.urls import reverse

from coatings.core.names import name_key
from coatings.records.lines import LineSettings
from coatings.records.performance_tests import RETEST_CAUSES, PerformanceTest, Retest, ShortTestReview
from compliance.rules.book import Book
from compliance.rules.performance_tests import in_force, performances
from compliance.rules.results import ONE
from compliance.rules.workings import Performance
from compliance.web.links import add_url
from reports.todo.item import Todo
from vocledger.accounts.models import Plant


def items(plant: Plant, book: Book, settings: LineSettings) -> Iterator[Todo]:
    if not settings.incinerates:
        return
    line, tests = settings.line, performances(book, settings.line)
    test, _ended_by = in_force(tests, book.of(Retest, line), book.today)
    if test is None:
        yield _lacking(plant, book, line, tests)
        return
    yield from (_question(plant, line, short, test) for short in awaiting_review(book, line, tests, test))
    if test.temp_c is None or (settings.control == "catalytic" and test.rise_c is None):
        yield _without_temperatures(plant, line, test)


def awaiting_review(
    book: Book, line: str, tests: Sequence[Performance], standing: Performance
) -> list[Performance]:
    """Later tests that fall short, and that show a lower R than the one whose credit is being taken."""
    return [
        test
        for test in tests
        if test.shortfalls and test.date > standing.date and _best_r(test) < _best_r(standing)
        if not book.on(ShortTestReview, line, test.date)
    ]


def _best_r(test: Performance) -> Fraction:
    """Return the highest R that a test allows, taking a missing F or E as 1."""
    capture, destruction = (ONE if part is None else part for part in (test.capture, test.destruction))
    return capture * destruction


def _lacking(plant: Plant, book: Book, line: str, tests: Sequence[Performance]) -> Todo:
    valid = [test for test in tests if not test.shortfalls and test.date <= book.today]
    last = valid[-1] if valid else None
    retests = [one for one in book.of(Retest, line) if last and last.date < one.date <= book.today]
    if retests:
        why = f"needs a retest. {RETEST_CAUSES[retests[0].retest_cause]} ({retests[0].date})"
    elif last:
        why = f"needs a retest. Its last test held until {last.valid_until}"
    else:
        why = "has no valid performance test"
    return Todo(
        f"test:{name_key(line)}:{last.date if last else ''}",
        f"{line} {why}, so its oxidizer earns no credit.",
        add_url(plant.pk, PerformanceTest.KIND, line=line),
        "Enter a test",
        "now",
        is_mailed=True,
    )


def _question(plant: Plant, line: str, short: Performance, standing: Performance) -> Todo:
    return Todo(
        f"short-test:{name_key(line)}:{short.date}",
        f"{line}: the test of {short.date} is incomplete and shows less control than that of {standing.date}."
        " Decide whether the earlier one should still stand.",
        reverse("test", args=[plant.pk], query={"line": line, "date": str(short.date)}),
        "Review the test",
        "now",
        is_for_managers=True,
    )


def _without_temperatures(plant: Plant, line: str, test: Performance) -> Todo:
    return Todo(
        f"test-temperatures:{name_key(line)}:{test.date}",
        f"{line}: the test of {test.date} lacks its temperatures, so a cold oxidizer would go unnoticed.",
        reverse("record-correct", args=[plant.pk, test.records[0]]),
        "Add them",
        "soon",
    )
