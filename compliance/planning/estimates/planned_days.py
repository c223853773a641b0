"""Builds a planned day. Where a coating's water is unknown, each answer holds for any water content."""

from collections.abc import Iterable, Iterator
from datetime import date
from fractions import Fraction
from itertools import product

from coatings.records.lines import LineSettings
from compliance.planning.estimates.planner import Headroom, JudgedGroup, PlannedDay
from compliance.rules.book import Book
from compliance.rules.days import line_days
from compliance.rules.results import ONE, ZERO, Day
from compliance.rules.workings import UnknownWater, Workings

# Each one doubles the cases to plan. With more, the day gets its verdict and no amounts.
_MOST_COATINGS = 5


def plan_day(book: Book, line: str, day: date) -> PlannedDay | None:
    """Judge a day from a book that holds its planned and logged rows. None if the line has no such day."""
    found = next(line_days(book, line, day, day), None)
    settings = book.settings(line, day)
    if not (found and settings):
        return None
    return (_DayOfUnknownWater if "water_unknown" in found[0].flags else PlannedDay)(book, settings, *found)


class _DayOfUnknownWater(PlannedDay):
    """A planned day with a coating of unknown water. It shows the worst case, and amounts safe in all."""

    def __init__(self, book: Book, settings: LineSettings, day: Day, workings: Workings) -> None:
        super().__init__(book, settings, day, workings)
        self._coatings = {one for group in workings.groups if group.water for one in group.water.coatings}
        self._cases = list(self._planned_cases(book))
        # Where R passes 1 between the ends, the worst case is not at an end.
        if len({"recovery_exceeds_use" in case.day.flags for case in self._cases}) != 1:
            self._cases = []
        alike = zip(*(case.parts for case in self._cases), strict=True)
        self._alike = {max(parts, key=lambda part: (not part.passes, part.n)): parts for parts in alike}
        self.parts = list(self._alike)
        self.reduction = next(
            (case.reduction for case in self._cases if set(case.parts) & set(self.parts[:1])), self.reduction
        )

    def most_thinner_gal(self, part: JudgedGroup, thinner: str) -> Headroom | None:
        return _least_room(case.most_thinner_gal(own, thinner) for case, own in self._each(part))

    def most_voc_lb(self, part: JudgedGroup) -> Headroom | None:
        return _least_room(case.most_voc_lb(own) for case, own in self._each(part))

    def least_coating_gal(self, part: JudgedGroup, coating: str) -> Fraction | None:
        if self.gallon_of(coating) is None:
            return None
        return _most(case.least_coating_gal(own, coating) for case, own in self._each(part))

    def least_r(self, part: JudgedGroup) -> Fraction:
        return max(case.least_r(own) for case, own in self._each(part))

    def least_recovery(self, voc_lb_each: Fraction = ONE) -> Fraction | None:
        return _most(case.least_recovery(voc_lb_each) for case in self._cases)

    def _each(self, part: JudgedGroup) -> Iterator[tuple[PlannedDay, JudgedGroup]]:
        return zip(self._cases, self._alike[part], strict=True)

    def _planned_cases(self, book: Book) -> Iterator[PlannedDay]:
        coatings: list[UnknownWater] = sorted(self._coatings, key=lambda one: one.material)
        if 0 < len(coatings) <= _MOST_COATINGS:
            for ends in product((ZERO, ONE), repeat=len(coatings)):
                known = book.with_water(dict(zip(coatings, ends, strict=True)))
                yield from filter(None, [plan_day(known, self.day.line, self.day.date)])


def _least_room(rooms: Iterable[Headroom | None]) -> Headroom | None:
    found = list(rooms)
    if None in found:
        return None
    return Headroom(min((room.most for room in found if room and room.most is not None), default=None))


def _most(amounts: Iterable[Fraction | None]) -> Fraction | None:
    found = list(amounts)
    return None if None in found or not found else max(amount or ZERO for amount in found)
