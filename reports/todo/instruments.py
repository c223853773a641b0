"""Temperature sensors and recovery meters that failed a calibration, or have none on record. 2.127.4"""

from collections.abc import Iterator
from datetime import date

from coatings.core.names import name_key
from coatings.records.lines import LineSettings
from coatings.records.monitoring import SENSORS, Calibration, Meter
from compliance.rules.book import Book
from compliance.rules.calibration import failures
from compliance.rules.temperatures import SENSORS_NEEDED
from compliance.web.links import add_url
from reports.todo.item import Todo
from vocledger.accounts.models import Plant


def items(plant: Plant, book: Book, settings: LineSettings) -> Iterator[Todo]:
    for sensor in SENSORS_NEEDED.get(settings.control, ()):
        yield from _of_sensor(plant, book, settings.line, sensor)
    if settings.control == "recovery":
        yield from _of_meters(plant, book, settings.line)


def _of_sensor(plant: Plant, book: Book, line: str, sensor: str) -> Iterator[Todo]:
    made = [one for one in book.of(Calibration, line) if one.sensor == sensor]
    key, what = f"calibration:{name_key(line)}:{sensor}", f"{line}: the {SENSORS[sensor].lower()} sensor"
    url, action = add_url(plant.pk, Calibration.KIND, line=line, sensor=sensor), "Enter a calibration"
    if failed := [one.date for one, passed_on in failures(made) if passed_on == date.max]:
        text = f"{what} failed its calibration on {min(failed)}. That is a deviation until it passes one."
        yield Todo(f"{key}:failed:{min(failed)}", text, url, action, "now", is_mailed=True)
    elif not made:
        yield Todo(f"{key}:never", f"{what} has no calibration on record.", url, action, "later")


def _of_meters(plant: Plant, book: Book, line: str) -> Iterator[Todo]:
    if not book.of(Meter, line):
        text = f"{line}: no meter is on record for the solvent that it recovers."
        url = add_url(plant.pk, Meter.KIND, line=line)
        yield Todo(f"meter:{name_key(line)}", text, url, "Add the meter", "later")
