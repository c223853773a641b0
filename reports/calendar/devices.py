"""When performance tests and calibrations are due. The next record of the same sort is the proof."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import zip_longest

from django.urls import reverse

from coatings.core.names import name_key
from coatings.records.monitoring import SENSORS, Calibration, Meter
from coatings.records.performance_tests import PerformanceTest, Retest
from coatings.records.tasks import CALIBRATION, TEST
from compliance.repository import Store
from compliance.rules.calibration import failures
from compliance.rules.performance_tests import performances
from compliance.rules.temperatures import SENSORS_NEEDED
from compliance.web.links import add_url
from reports.calendar.entry import DueDate, is_or_was

# A stack test takes weeks to book.
_TEST_REMINDER_DAYS = 60
_CALIBRATION_REMINDER_DAYS = 30


def due_dates(store: Store) -> Iterator[DueDate]:
    """Yield the dates of each line that is in service, for the control device that it has now."""
    book = store.standing
    for settings in filter(None, (book.settings(line, store.today) for line in book.lines())):
        if settings.incinerates:
            yield from _tests(store, settings.line)
        for sensor in SENSORS_NEEDED.get(settings.control, ()):
            yield from _of_sensor(store, settings.line, sensor)
        if settings.control == "recovery":
            yield from _of_meters(store, settings.line)


def _tests(store: Store, line: str) -> Iterator[DueDate]:
    book, plant_id = store.standing, store.plant.pk
    valid = [one for one in performances(book, line) if not one.shortfalls and one.date <= store.today]
    for test, later in zip_longest(valid, valid[1:]):
        until = later.date if later else date.max
        ends = [one.date - timedelta(1) for one in book.of(Retest, line) if test.date < one.date <= until]
        if not (due := min(filter(None, (test.valid_until, *ends)), default=None)):
            continue
        reminder = f"{line}: the test of {test.date} holds until {due}. Arrange the next one."
        found = DueDate(
            TEST, f"test-due:{name_key(line)}:{due}", f"{line}: performance test", due,
            add_url(plant_id, PerformanceTest.KIND, line=line), "Enter a test", _TEST_REMINDER_DAYS,
            reminder if due >= store.today else "",
            source=f"The last day on which the test of {test.date} holds", line=line,
        )  # fmt: skip
        if later:
            url = reverse("test", args=[plant_id], query={"line": line, "date": str(later.date)})
            found = replace(found, done_on=later.date, proof="The test", proof_url=url)
        yield found


def _of_sensor(store: Store, line: str, sensor: str) -> Iterator[DueDate]:
    made = [one for one in store.standing.of(Calibration, line) if one.sensor == sensor]
    url = add_url(store.plant.pk, Calibration.KIND, line=line, sensor=sensor)
    key, what = f"calibration:{name_key(line)}:{sensor}", f"the {SENSORS[sensor].lower()} sensor"
    has_failed = any(passed_on == date.max for _one, passed_on in failures(made))
    for found in _calibrations(store, made, key, what, url):
        yield replace(found, reminder="") if has_failed else found


def _of_meters(store: Store, line: str) -> Iterator[DueDate]:
    meters: dict[str, list[Meter]] = {}
    for one in store.standing.of(Meter, line):
        meters.setdefault(name_key(one.meter), []).append(one)
    for key, made in meters.items():
        name = made[-1].meter
        url = add_url(store.plant.pk, Meter.KIND, line=line, meter=name)
        yield from _calibrations(store, made, f"meter:{name_key(line)}:{key}", f"the meter {name}", url)


def _calibrations(
    store: Store, made: Sequence[Calibration | Meter], key: str, what: str, url: str
) -> Iterator[DueDate]:
    """Yield one instrument's dates. A calibration that is dated in the future proves nothing yet."""
    made = sorted(
        (one for one in made if one.date <= store.today), key=lambda one: (one.date, one.origin.number)
    )
    for one, later in zip_longest(made, made[1:]):
        if not (due := one.next_due) or (later and later.next_due == due):
            continue
        found = DueDate(
            CALIBRATION, f"{key}:{due}", f"{one.line}: calibrate {what}", due, url, "Enter a calibration",
            _CALIBRATION_REMINDER_DAYS,
            f"{one.line}: {what} {is_or_was(due, store.today)} due for calibration on {due}.",
            source=f"From the record of {one.date}", line=one.line,
        )  # fmt: skip
        if later:
            proof_url = reverse("record", args=[store.plant.pk, later.origin.number])
            found = replace(found, done_on=later.date, proof="The calibration", proof_url=proof_url)
        yield found
