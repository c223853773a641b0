"""Collects a plant's list of things to do."""

from datetime import date

from coatings.records.lines import LineSettings
from coatings.records.materials import Material
from coatings.records.monitoring import Calibration, Meter
from coatings.records.performance_tests import PerformanceTest, Retest, RunStream, ShortTestReview
from coatings.records.proposed_materials import ProposedIngredients, ProposedMaterial
from compliance.deviations.report_basis import Basis
from compliance.repository import Store, load
from compliance.rules.book import Book
from reports.calendar.plant_calendar import PlantCalendar
from reports.todo import checks, days, instruments, limits, materials, performance_tests, reports_due
from reports.todo.item import Todo
from vocledger.accounts.models import Plant

_KINDS = (
    LineSettings,
    PerformanceTest,
    RunStream,
    Retest,
    ShortTestReview,
    Calibration,
    Meter,
    Material,
    ProposedMaterial,
    ProposedIngredients,
)
_URGENCIES = ("now", "soon", "later")


def things_to_do(plant: Plant, calendar: PlantCalendar | None = None) -> list[Todo]:
    """Return the plant's things to do, the most urgent first.

    A closed plant can record nothing more, so only its reporting is left. Pass its `calendar` if that is
    at hand.
    """
    calendar = calendar or PlantCalendar(Basis.stored(plant))
    found = list(reports_due.items(plant, calendar))
    if not plant.closed:
        found += (*_of_records(plant), *checks.items(calendar.basis))
    return sorted(found, key=lambda todo: (_URGENCIES.index(todo.urgency), todo.due or date.max))


def _of_records(plant: Plant) -> list[Todo]:
    book = Book(load(Store(plant).live(*_KINDS)), plant.today())
    found = [*materials.items(plant, book), *days.items(plant, book)]
    for settings in filter(None, (book.settings(line, book.today) for line in book.lines())):
        for sort in (performance_tests, instruments, limits):
            found += sort.items(plant, book, settings)
    return found
