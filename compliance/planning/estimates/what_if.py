"""Past days judged again with one thing changed: a material, a limit or a control device."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from msgspec.structs import replace

from coatings.core import units
from coatings.core.columns import FIRST_DAY
from coatings.core.figures import Figure, fixed
from coatings.core.names import name_key
from coatings.core.record import Record
from coatings.records.ingredients import Ingredient
from coatings.records.lines import LineSettings
from coatings.records.materials import Material
from coatings.records.monitoring import Calibration, DayReadings, Decision, Malfunction, PaperChart
from coatings.records.performance_tests import PerformanceTest, Retest, RunStream
from coatings.records.usage import Recovery, Usage
from compliance.planning.estimates.method import impossible
from compliance.rules.book import Book
from compliance.rules.composition import Composition
from compliance.rules.days import line_days
from compliance.rules.derivation import derive
from compliance.rules.ingredients import IngredientLists
from compliance.rules.results import EXCEEDANCE, ONE, UNDETERMINED, ZERO, Day
from compliance.rules.totals.portions import own_uses, unsplit_uses
from compliance.rules.workings import Workings

_OF_THE_OLD_DEVICE = (
    PerformanceTest, RunStream, Retest, DayReadings, PaperChart, Decision, Malfunction, Calibration, Recovery,
)  # fmt: skip
_PLACES = 12


@dataclass(frozen=True)
class WhatIfDay:
    """One line's day as it was, and as it would have been, with the `workings` of the latter."""

    before: Day
    after: Day
    workings: Workings

    @property
    def emitted_lb(self) -> Fraction:
        return self.after.emitted_lb - self.before.emitted_lb

    @property
    def excess_lb(self) -> Fraction:
        return excess_lb(self.after) - excess_lb(self.before)

    @property
    def changes_status(self) -> bool:
        return self.before.status != self.after.status

    @property
    def matters(self) -> bool:
        return bool(self.changes_status or self.emitted_lb or self.excess_lb)


class Totals(NamedTuple):
    exceedances: int
    undetermined: int
    emitted_lb: Fraction
    excess_lb: Fraction

    @classmethod
    def of(cls, days: list[Day]) -> "Totals":
        statuses = [day.status for day in days]
        emitted = sum((day.emitted_lb for day in days), ZERO)
        excess = sum(map(excess_lb, days), ZERO)
        return cls(statuses.count(EXCEEDANCE), statuses.count(UNDETERMINED), emitted, excess)


def excess_lb(day: Day) -> Fraction:
    return sum((verdict.excess_lb or ZERO for verdict in day.verdicts), ZERO)


def compare(book: Book, changed: Book, lines: Iterable[str], first: date, last: date) -> list[WhatIfDay]:
    """Judge these lines' days with the real records and with the changed ones, and pair them by date."""
    changes = [
        WhatIfDay(before, after, workings)
        for line in lines
        for (before, _), (after, workings) in zip(
            line_days(book, line, first, last), line_days(changed, line, first, last), strict=True
        )
    ]
    return sorted(changes, key=lambda change: (change.before.date, change.before.line))


def with_limit(book: Book, line: str, limit: Figure) -> Book:
    """Return the records with another limit for one line. Its other categories keep theirs."""
    records = (
        replace(record, limit_lb_gal=limit) if _is_about(record, line, LineSettings) else record
        for record in book.records()
    )
    return _book_of(book, records)


def with_device(book: Book, line: str, capture_pct: Figure, device_pct: Figure) -> Book:
    """Return the records with the line's control device replaced by one that always works this well."""
    records = [
        replace(record, control="thermal", withdraw_if_missing=False)
        if _is_about(record, line, LineSettings)
        else record
        for record in book.records()
        if not _is_about(record, line, *_OF_THE_OLD_DEVICE)
    ]
    return _book_of(book, [*records, PerformanceTest(FIRST_DAY, line, capture_pct, device_pct)])


def with_material(book: Book, old: str, new: str, as_of: date, *, same_solids: bool = False) -> Book:
    """Every use of `old` becomes as many gallons of `new`, or as many as hold the same solids.

    The new material is taken as it is on `as_of`, since its data sheet is often younger than the days.
    """
    stand_in = _stand_in(book, old, new, as_of)
    solids = _solids_of(derive(stand_in).composition, new) if same_solids else None
    records = [
        _replaced(book, record, old, stand_in.material, solids) if isinstance(record, Usage) else record
        for record in book.records()
    ]
    return _with_recovery_in_step(book, _book_of(book, [*records, stand_in]))


def count_as_replacement(book: Book, days: Iterable[WhatIfDay], old: str, new: str, as_of: date) -> Book:
    """Give the replaced uses the name `new`, so that totals and caps count them as that material.

    Returns the book for those totals, in which the ingredients that `new` has on `as_of` have always held.
    """
    for one in days:
        for use in (*own_uses(one.workings), *unsplit_uses(one.workings)):
            if use.material == _stand_in_name(old, new):
                use.material = new
    held = IngredientLists(book).in_force(new, as_of)
    others = (record for record in book.records() if not _is_about(record, new, Ingredient))
    return _book_of(book, [*others, *(replace(row, effective=None) for row in (held.rows if held else ()))])


def _stand_in_name(old: str, new: str) -> str:
    return f"{new} in place of {old}"


def _stand_in(book: Book, old: str, new: str, as_of: date) -> Material:
    if name_key(old) == name_key(new):
        raise impossible("replacement", "This is the same material. Choose another.")
    if book.material(old).kind != book.material(new).kind:
        raise impossible("replacement", "Replace an adhesive with an adhesive, and a thinner with a thinner.")
    governing = book.material(new).governing(as_of)
    for record in book.of(Material, new):
        if not record.awaiting_data and derive(record).composition == governing:
            name = _stand_in_name(old, new)
            return replace(record, material=name, effective=None, batch="", source="formulation")
    raise impossible("replacement", f"{new} has no composition in force on {as_of}. Enter its data sheet.")


def _replaced(book: Book, row: Usage, old: str, new: str, solids: Fraction | None) -> Usage:
    if name_key(row.added_to) == name_key(old):
        row = replace(row, added_to=new)
    if name_key(row.material) != name_key(old):
        return row
    was = book.material(old).governing(row.date, row.batch)
    density = was.density_lb_gal if was else None
    if (was is None and solids) or (density is None and row.unit in units.LB_PER_UNIT):
        return row  # Its gallons are not known, so its day stays undetermined.
    gallons = units.gallons(row.quantity.value, row.unit, density or ONE)
    if was and solids:
        gallons *= _solids_of(was, old) / solids
    return replace(row, material=new, quantity=Figure(fixed(gallons, _PLACES)), unit="gal", batch="")


def _solids_of(composition: Composition, name: str) -> Fraction:
    if not composition.solids:
        raise impossible("same_solids", f"{name} states no solids by volume. Compare equal gallons.")
    return composition.solids


def _with_recovery_in_step(book: Book, changed: Book) -> Book:
    """Scale the recovered solvent with the VOC used. Keeping it unchanged would flatter a new material."""
    ratios = {
        key: _voc_ratios(book, changed, line, sorted(book.by_day(Recovery, line)))
        for key, line in book.names(Recovery).items()
    }
    records = (
        _scaled(one, ratios[name_key(one.line)][one.date]) if isinstance(one, Recovery) else one
        for one in changed.records()
    )
    return _book_of(changed, records)


def _voc_ratios(book: Book, changed: Book, line: str, dates: Sequence[date]) -> dict[date, Fraction]:
    """Return for each date the VOC after the change ÷ the VOC before, over its averaging period.

    A period that used no VOC takes the ratio of all the days.
    """
    periods = {
        day: settings.averaging.period(day) if (settings := book.settings(line, day)) else (day, day)
        for day in dates
    }
    firsts, lasts = zip(*periods.values(), strict=True)
    days = compare(book, changed, [line], min(firsts), max(lasts))
    overall = _voc_ratio(days, ONE)
    return {
        day: _voc_ratio([one for one in days if first <= one.before.date <= last], overall)
        for day, (first, last) in periods.items()
    }


def _voc_ratio(days: list[WhatIfDay], otherwise: Fraction) -> Fraction:
    before = sum((one.before.voc_lb for one in days), ZERO)
    return sum((one.after.voc_lb for one in days), ZERO) / before if before else otherwise


def _scaled(record: Recovery, ratio: Fraction) -> Recovery:
    rounded_down = Fraction(math.floor(record.recovered.value * ratio * 10**_PLACES), 10**_PLACES)
    return record if ratio == 1 else replace(record, recovered=Figure.of(rounded_down))


def _is_about(record: Record, line: str, *kinds: type[Record]) -> bool:
    return isinstance(record, kinds) and name_key(record.subject) == name_key(line)


def _book_of(like: Book, records: Iterable[Record]) -> Book:
    return Book(records, like.today, like.starts)
