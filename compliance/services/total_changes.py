"""What a plan would do to the monthly totals of VOC and HAP, worked out before anything is stored."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from django.db.models import Max, Min

from coatings.core.chemicals import HAP, VOC
from coatings.core.columns import FIRST_DAY
from coatings.core.names import name_key
from coatings.records.ingredients import Ingredient
from coatings.records.lines import LineSettings
from coatings.records.totals import StatedTotal, Waste
from coatings.records.usage import Usage
from compliance.repository import supplies
from compliance.results.failures import results_or_placeholders
from compliance.rules.book import Book
from compliance.rules.monthly import month_end, month_of, months_from
from compliance.rules.totals.emissions import MonthParts
from compliance.rules.totals.line_month import line_months
from compliance.rules.totals.plant_months import PLANT, stated_months
from compliance.rules.totals.pollutants import NO_POUNDS, PollutantPounds
from compliance.services.plan import WritePlan
from compliance.services.preview import DayChange, books_around
from vocledger.ledger.models import Touch

# A list of ingredients can reach every month of every line. A preview works out only the latest so many.
MOST_INGREDIENT_MONTHS = 24


class TotalChange(NamedTuple):
    """What a line emitted in the month that begins on `month`, before and after. The line "" is the plant."""

    month: date
    line: str
    old_lb: Fraction
    new_lb: Fraction
    pollutant: str = VOC


def changed_spans(plan: WritePlan) -> list[Touch]:
    """The days of each line whose totals the plan's ingredients, waste and stated totals bear on."""
    return [*_dated_spans(plan), *_ingredient_spans(plan)]


def total_changes(plan: WritePlan, days: Iterable[DayChange]) -> list[TotalChange]:
    """The totals that change with these days, and with the plan's records that change no day."""
    months: dict[str, set[date]] = defaultdict(set)
    of_ingredients = sorted(set(_months_of(_ingredient_spans(plan))))[-MOST_INGREDIENT_MONTHS:]
    of_days = ((month_of(day.date), name_key(day.line)) for day in days)
    for month, line in (*of_days, *_months_of(_dated_spans(plan)), *of_ingredients):
        months[line].add(month)
    return [change for line, own in months.items() for change in _of_line(plan, line, sorted(own))]


def _dated_spans(plan: WritePlan) -> list[Touch]:
    dated = plan.changed(Waste, StatedTotal)
    return [Touch(name_key(one.subject), one.day, one.last_day) for one in dated if one.day and one.last_day]


def _ingredient_spans(plan: WritePlan) -> Iterator[Touch]:
    """Yield each line's span from its first to its last use of a material under a changed list."""
    since: dict[str, date] = {}
    for row in plan.changed(Ingredient):
        key, day = name_key(row.subject), row.day or FIRST_DAY
        since[key] = min(day, since.get(key, day))
    for material, day in since.items():
        used = plan.store.live(Usage).filter(topic=material, day__gte=day).values_list("subject")
        for subject, first, last in used.annotate(Min("day"), Max("day")):
            for line in plan.standing.names(LineSettings):
                if subject in supplies(plan.standing, line):
                    yield Touch(line, first, last)


def _months_of(spans: Iterable[Touch]) -> Iterator[tuple[date, str]]:
    return ((month, span.line) for span in spans for month in months_from(span.first, span.last))


def before_and_after(plan: WritePlan, line: str, months: Sequence[date]) -> list[tuple[Book, Book]]:
    """Return the books that `pounds_by_month` needs for a line's months, without the plan and with it."""
    first, last = months[0], month_end(months[-1])
    stored = plan.store.daily([line], first, last, [Waste, StatedTotal])
    new = [one for one in plan.new() if isinstance(one, Waste | StatedTotal)]
    others = Book(stored, plan.store.today), plan.applied_to(stored, new)
    books = others if line == PLANT else books_around(plan, line, first, last)
    return list(zip(books, others, strict=True))


def _of_line(plan: WritePlan, line: str, months: Sequence[date]) -> Iterator[TotalChange]:
    before, after = (pounds_by_month(*pair, line, months) for pair in before_and_after(plan, line, months))
    name = (plan.store.standing.names(LineSettings) | plan.standing.names(LineSettings)).get(line, PLANT)
    for month in months:
        for pollutant in (VOC, HAP):
            old_lb, new_lb = (side[month].get(pollutant, NO_POUNDS).emitted_lb for side in (before, after))
            if old_lb != new_lb:
                yield TotalChange(month, name, old_lb, new_lb, pollutant)


def pounds_by_month(
    book: Book, others: Book, line: str, months: Sequence[date]
) -> dict[date, dict[str, PollutantPounds]]:
    """Compute a line's pounds of each pollutant in these months. `others` has its waste and stated totals."""
    has_days = bool(book.of(LineSettings, line))
    days = results_or_placeholders(book, line, months[0], month_end(months[-1])) if has_days else []
    wanted = (pair for pair in days if month_of(pair[0].date) in months)
    computed = line_months(book, line, wanted, others.of(Waste, line))
    stated = stated_months(others.of(StatedTotal, line))
    return {
        month: MonthParts(
            [computed[month]] if month in computed else [], list(stated.get(month, {}).values())
        ).pollutants()
        for month in months
    }
