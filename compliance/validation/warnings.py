"""Warnings about records that are allowed, but look like mistakes. Nothing here bears on a verdict."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from statistics import median

from coatings.core.names import loose_code, name_key
from coatings.core.problems import Problem
from coatings.core.record import Record
from coatings.core.schedule import days_from
from coatings.core.units import GAL_PER_UNIT, LB_PER_UNIT
from coatings.records.materials import Material
from coatings.records.monitoring import Calibration, DayReadings, Malfunction, PaperChart
from coatings.records.performance_tests import PerformanceTest, RunStream
from coatings.records.usage import Idle, Recovery, Usage
from compliance.rules.book import Book
from compliance.rules.derivation import derive, disagreements, range_notes
from compliance.rules.material_versions import sample_is_too_small
from compliance.rules.performance_tests import performances
from compliance.validation import (
    control_records,
    device_figures,
    measurement_warnings,
    permit,
    shares,
    tasks,
    totals,
    unlikely_materials,
    wrong_units,
    zero_water,
)
from compliance.validation.dates import far_dates
from compliance.validation.repeated_days import repeated_days
from compliance.validation.unusual_rows import described

# Pounds typed as gallons are 7 to 10 times too much.
TIMES_USUAL = 5
LEAST_ROWS_FOR_USUAL = 4
ROUGH_LB_GAL = 8
_ROUGH_GAL_PER_UNIT = {unit: float(gal) for unit, gal in GAL_PER_UNIT.items()} | {
    unit: float(lb / ROUGH_LB_GAL) for unit, lb in LB_PER_UNIT.items()
}
_INCINERATORS = ("thermal", "catalytic")
_CONTROL_NEEDED: dict[type[Record], tuple[str, ...]] = {
    Recovery: ("recovery",),
    Malfunction: (*_INCINERATORS, "recovery"),
    **dict.fromkeys((DayReadings, PaperChart, Calibration), _INCINERATORS),
}


def warnings_in(book: Book, new: Sequence[Record]) -> list[Problem]:
    """Return the warnings about the `new` records of a valid book.

    The book should also hold their lines' recent usage.
    """
    others = [record for record in new if type(record) is not Usage]
    found = [warning for record in others for warning in _of_record(book, record)]
    for line in book.names(Usage).values():
        if any(not row.origin.number for row in book.of(Usage, line)):
            found += (
                *_outsized(book.of(Usage, line)),
                *repeated_days(book, line),
                *_empty_months(book, line),
                *measurement_warnings.gaps_between_readings(book.of(Usage, line)),
                *measurement_warnings.counts_in_another_unit(book.of(Usage, line)),
            )
    for line in {**book.names(PerformanceTest), **book.names(RunStream)}.values():
        found += _short_tests(book, line)
    found += (
        *wrong_units.warnings(book, others),
        *permit.warnings(book, others),
        *device_figures.warnings(book, others),
        *control_records.warnings(book, others),
        *shares.warnings(book, others),
        *tasks.warnings(book, others),
        *totals.warnings(book, others),
    )
    return [*far_dates(others, book.today), *found, *_near_batches(book)]


def _of_record(book: Book, record: Record) -> Iterator[Problem]:
    if isinstance(record, Material) and record.awaiting_data:
        yield from _near_names(book, record)
    elif isinstance(record, Material):
        derivation = derive(record)
        yield from filter(None, [zero_water.doubt(record, derivation)])
        yield from disagreements(record, derivation)
        yield from (Problem(note, record.origin) for note in range_notes(record, derivation))
        yield from unlikely_materials.doubts(record, derivation)
        if sample_is_too_small(record):
            yield Problem(
                "A sample of under one litre is kept, but not used for any day.", record.origin, "sample_l"
            )
    elif (controls := _CONTROL_NEEDED.get(type(record))) and record.day:
        settings = book.settings(record.subject, record.day)
        if settings is None or settings.control not in controls:
            message = f'"{record.subject}" has no {" or ".join(controls)} control on {record.day}'
            yield Problem(f"{message}, so this counts for nothing. Check the line's settings.", record.origin)


def _near_names(book: Book, new: Material) -> Iterator[Problem]:
    """Warn of a new material whose name is much like a known one.

    A known material that is added again in another spelling would leave its days without a verdict.
    """
    others = {key: name for key, name in book.names(Material).items() if key != name_key(new.material)}
    for key in get_close_matches(name_key(new.material), others, 1, 0.85):
        message = f'"{new.material}" is much like "{others[key]}". If it is the same material, use that name.'
        yield Problem(message, new.origin, "material")


def _near_batches(book: Book) -> Iterator[Problem]:
    """Warn of a logged batch that nearly matches one with figures of its own.

    Spreadsheets drop leading zeros, and a batch that matches nothing falls back on the formulation.
    """
    batches = {
        (name_key(one.material), name_key(one.batch)): one for one in book.every(Material) if one.batch
    }
    alike = {(material, loose_code(batch)): one for (material, batch), one in batches.items()}
    for row in book.every(Usage) if batches else ():
        key = name_key(row.material), name_key(row.batch)
        near = alike.pop((key[0], loose_code(key[1])), None) if row.batch and key not in batches else None
        if near and not (row.origin.number and near.origin.number):
            message = (
                f'Batch "{row.batch}" of "{row.material}" is not batch "{near.batch}", whose figures are'
                " therefore not used for it. If they are one batch, write them alike."
            )
            yield Problem(message, near.origin if row.origin.number else row.origin, "batch")


def _short_tests(book: Book, line: str) -> Iterator[Problem]:
    for test in performances(book, line):
        records = (*book.on(RunStream, line, test.date), *book.on(PerformanceTest, line, test.date))
        new = [record for record in records if not record.origin.number]
        if new and test.shortfalls:
            message = (
                f"The test of {test.date} is kept, but earns no control credit. {' '.join(test.shortfalls)}"
            )
            yield Problem(message, new[0].origin)


def rough_gallons(row: Usage) -> float:
    """Return about how many gallons the row is, whatever its material's density."""
    return row.quantity.rough * _ROUGH_GAL_PER_UNIT[row.unit]


def _outsized(rows: Sequence[Usage]) -> Iterator[Problem]:
    """Warn of a quantity far above the material's usual one on the line.

    A material with no usual quantity is compared with the line's largest.
    """
    of_material: dict[str, list[Usage]] = defaultdict(list)
    for row in rows:
        of_material[name_key(row.material)].append(row)
    sizes = {material: list(map(rough_gallons, found)) for material, found in of_material.items()}
    used = {material: list(filter(None, found)) for material, found in sizes.items()}
    usual = {
        material: median(found) for material, found in used.items() if len(found) >= LEAST_ROWS_FOR_USUAL
    }
    for material in of_material if usual else ():
        typical = usual.get(material) or max(usual.values())
        if max(sizes[material]) <= TIMES_USUAL * typical:
            continue
        for gallons, row in zip(sizes[material], of_material[material], strict=True):
            if gallons > TIMES_USUAL * typical and not row.origin.number:
                message = (
                    f"{described(row)} on {row.date} is"
                    f' {gallons / typical:,.0f} times the usual quantity on "{row.line}".'
                    " Is it a purchase booked as use, or pounds typed as gallons?"
                )
                yield Problem(message, row.origin, "quantity")


def _empty_months(book: Book, line: str) -> Iterator[Problem]:
    usage = book.by_day(Usage, line)
    recorded = {(day.year, day.month) for day in (*usage, *book.by_day(Idle, line))}
    for day in days_from(min(usage), max(usage)):
        if day.day == 1 and (day.year, day.month) not in recorded:
            after = usage[min(later for later in usage if later > day)][-1]
            if not after.origin.number and (book.settings(line, day) or name_key(line) in book.systems()):
                message = (
                    f'"{line}" has no rows in {day:%Y-%m}. Enter that month, or say that the line was idle.'
                )
                yield Problem(message, after.origin)
