"""Checks of ingredients, waste, stated totals and caps that need more than one record."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import pairwise
from statistics import median

from coatings.core.chemicals import VOC, suggested_class
from coatings.core.figures import Figure, readable
from coatings.core.names import name_key
from coatings.core.problems import Problem
from coatings.core.record import Record
from coatings.records.caps import DAY, EACH_HAP, LB, MONTH, TONS, TWELVE_MONTHS, YEAR, Cap
from coatings.records.ingredients import Ingredient
from coatings.records.lines import LineSettings
from coatings.records.totals import MOST_PARTS_PCT, StatedTotal, Waste
from coatings.records.usage import Usage
from compliance.rules import line_dates
from compliance.rules.book import Book
from compliance.rules.ingredients import IngredientList, lists_of
from compliance.validation import unlikely_ingredients

# Tons a year. Caps are mostly taken to stay under a major source's 250 tons, or its 25 tons of HAP.
_USUAL_HIGHEST_TONS, _USUAL_HIGHEST_HAP_TONS, _USUAL_HIGHEST_MATERIAL_TONS = 250, 25, 1000
_PERIODS_A_YEAR = {DAY: 365, MONTH: 12}
_TIMES_OTHER_MONTHS = 5
# A kilogram is 2.2 lb, and months differ a little.
_TIMES_LOWEST_MONTH, _LEAST_OTHER_MONTHS = 1.8, 3
_FEW_POUNDS_A_MONTH = 25
_FEW_POUNDS_A_YEAR = 100


def ingredient_problems(book: Book, new: Sequence[Record]) -> Iterator[Problem]:
    for one in _new_lists(book, new):
        total = sum(row.wt_pct.low for row in one.rows if row.wt_pct)
        if total > MOST_PARTS_PCT:
            row = _new_rows(one)[-1]
            message = (
                f'The ingredients of "{row.material}" add up to at least {float(total):g} %, more than the'
                " whole. Check the shares, and give a new list its own date."
            )
            yield Problem(message, row.origin, "wt_pct")


def stated_problems(book: Book) -> Iterator[Problem]:
    """Refuse stated totals for what the records count too. The book must know when its lines began."""
    stated = book.every(StatedTotal)
    by_lines = {one.day: one for one in stated if one.line}
    starts = {key: line_dates.first_day(book, key) for key in book.names(LineSettings)} if stated else {}
    plant_start = min(filter(None, starts.values()), default=date.max)
    for one in stated:
        if one.line:
            start = starts.get(name_key(one.line))
            if start and start <= one.day:
                yield from _usage_in_stated_month(book, one)
        elif plant_start <= one.day:
            message = (
                f"The whole plant's total is stated for {one.month}, and its records begin on {plant_start}."
                " A total with no line is only for days before that: name its line, or void it."
            )
            yield Problem(message, one.origin, "line")
        elif other := by_lines.get(one.day):
            message = (
                f'{one.month} has a total for the whole plant and one for "{other.line}", which would count'
                " twice. State the plant's, or each line's."
            )
            yield Problem(message, other.origin if one.origin.number else one.origin, "line")


def _usage_in_stated_month(book: Book, stated: StatedTotal) -> Iterator[Problem]:
    days = (day for day in line_dates.usage_days(book, stated.line) if stated.day <= day <= stated.last_day)
    if day := min(days, default=None):
        new = [row for row in book.on(Usage, stated.line, day) if not row.origin.number]
        message = (
            f'"{stated.line}" has usage on {day} and a stated total for {stated.month} ({stated.origin}),'
            " which would count twice. Void the stated total, or correct the date."
        )
        origin, column = (new[0].origin, "date") if new and stated.origin.number else (stated.origin, "month")
        yield Problem(message, origin, column)


def warnings(book: Book, new: Sequence[Record]) -> Iterator[Problem]:
    for record in new:
        found: Iterator[tuple[str, str]]
        if isinstance(record, Ingredient):
            found = _of_ingredient(record)
        elif isinstance(record, Waste):
            found = _of_waste(book, record)
        elif isinstance(record, Cap):
            found = _of_cap(book, record)
        elif isinstance(record, StatedTotal):
            found = _of_stated_total(book, record)
        elif isinstance(record, LineSettings) and record.is_entered_monthly:
            found = _of_monthly_line(book, record)
        else:
            continue
        yield from (Problem(message, record.origin, column) for column, message in found)
    for material in _materials_with_new_rows(new):
        yield from _of_lists(lists_of(book.of(Ingredient, material)))
    for one in _new_lists(book, new):
        yield from unlikely_ingredients.doubts(book, one)


def _materials_with_new_rows(new: Sequence[Record]) -> list[str]:
    return list(dict.fromkeys(name_key(one.material) for one in new if isinstance(one, Ingredient)))


def _new_rows(one: IngredientList) -> list[Ingredient]:
    return [row for row in one.rows if not row.origin.number]


def _new_lists(book: Book, new: Sequence[Record]) -> Iterator[IngredientList]:
    for material in _materials_with_new_rows(new):
        yield from filter(_new_rows, lists_of(book.of(Ingredient, material)))


def _of_ingredient(row: Ingredient) -> Iterator[tuple[str, str]]:
    if row.hap or row.says_no_hap:
        return
    blend = row.edition.blend(row.cas, row.ingredient)
    if blend and blend.hap_wt_pct:
        rows = ", ".join(f"{hap} {Figure.of(pct * row.share)} %" for hap, pct in blend.hap_wt_pct.items())
        message = (
            f'"{row.label}" is a blend ({blend.name}), and is counted as no HAP. Unless the data sheet'
            f" lists its HAP, add the default rows of 40 CFR 63 subpart MMMM, Table 3: {rows}."
        )
        yield "ingredient", message
    elif row.chemical is None and not row.pollutant and (hap := suggested_class(row.ingredient)):
        message = (
            f'"{row.label}" is not listed, and is counted as no HAP. Its name suggests {hap}: if it is one,'
            " say so in pollutant."
        )
        yield "pollutant", message


def _of_lists(lists: list[IngredientList]) -> Iterator[Problem]:
    for earlier, later in pairwise(lists):
        dropped = {one.pollutant for one in earlier.haps} - {one.pollutant for one in later.haps}
        if dropped and (new := _new_rows(later) or _new_rows(earlier)):
            message = (
                f'The list of "{new[0].material}" from {later.since} replaces the earlier one, and drops'
                f" {', '.join(sorted(dropped))}. If it still holds that, add it to the new list."
            )
            yield Problem(message, new[0].origin)
    for one in filter(_new_rows, lists):
        row = _new_rows(one)[0]
        if one.haps and any(row.says_no_hap for row in one.rows):
            yield Problem(
                f'The list of "{row.material}" says "none", and names HAP. The HAP count.', row.origin
            )


def _of_waste(book: Book, waste: Waste) -> Iterator[tuple[str, str]]:
    if not waste.approval:
        yield "approval", "This shipment is kept, and earns no credit: it names no approval."
    elif not any(waste.credited_lb.values()):
        yield "voc_wt_pct", "This shipment is kept, and earns no credit: it states no VOC or HAP content."
    if waste.voc_wt_pct and 0 < waste.voc_wt_pct.low < 1:
        yield "voc_wt_pct", f"This is read as {waste.voc_wt_pct} %. If it is a fraction, multiply it by 100."
    if book.settings(waste.line, waste.date) is None:
        yield "date", f'"{waste.line}" did not exist on {waste.date}. Check the date and its year.'
    alike = Counter((name_key(one.manifest), one.pounds) for one in book.on(Waste, waste.line, waste.date))
    if alike[name_key(waste.manifest), waste.pounds] > 1:
        message = f'{readable(waste.pounds, 0)} lb on manifest "{waste.manifest}" is entered more than once.'
        yield "manifest", f"{message} Each earns credit: keep one, unless they are separate containers."


def _of_stated_total(book: Book, stated: StatedTotal) -> Iterator[tuple[str, str]]:
    """Yield (column, warning) for a total that seems to be in tons, or is far under the other months'."""
    pounds, whose = stated.emitted_lb.value, f'"{stated.line}"' if stated.line else "the plant"
    alike = [one for one in book.of(StatedTotal, stated.line) if one.pollutant == stated.pollutant]
    others = [one.emitted_lb.value for one in alike if one is not stated and one.emitted_lb.value]
    is_first = not any(one.origin.number and one.emitted_lb.value for one in alike)
    few = _FEW_POUNDS_A_MONTH if stated.pollutant == VOC else 1
    message = f"The {stated.pollutant} of {whose} in {stated.month} is read as {stated.emitted_lb} lb"
    cure = "If the figures are in tons, multiply them by 2,000."
    if others and 0 < _TIMES_OTHER_MONTHS * pounds < median(others):
        yield "emitted_lb", f"{message}, and other months have about {readable(median(others), 0)}. {cure}"
    elif len(others) >= _LEAST_OTHER_MONTHS and 0 < _TIMES_LOWEST_MONTH * pounds < min(others):
        lowest = f"no other month has under {readable(min(others), 0)}"
        yield "emitted_lb", f"{message}, and {lowest}. If it is in kg, multiply it by 2.205."
    elif is_first and 0 < pounds < few:
        yield "emitted_lb", f"{message}. {cure}"
    if stated.used_lb and stated.used_lb.value < stated.emitted_lb.value:
        yield (
            "used_lb",
            f"More {stated.pollutant} is emitted than used in {stated.month}. Are the two swapped?",
        )


def _of_cap(book: Book, cap: Cap) -> Iterator[tuple[str, str]]:
    yearly = cap.limit.value * _PERIODS_A_YEAR.get(cap.period, 1)
    of_pollutant = _USUAL_HIGHEST_HAP_TONS if cap.is_on_hap else _USUAL_HIGHEST_TONS
    if cap.unit == TONS and yearly > (of_pollutant if cap.is_on_pollutant else _USUAL_HIGHEST_MATERIAL_TONS):
        in_a_year = f" a {cap.period}, or {readable(yearly, 0)} a year," if yearly != cap.limit.value else ""
        message = f"{cap.limit} tons{in_a_year} is far more than is usual."
        yield "cap" if cap.cap else "cap_tons", f"{message} If it is in pounds, give it as that."
    is_yearly = cap.period in (TWELVE_MONTHS, YEAR) and cap.measure in ("voc", "hap", EACH_HAP)
    if is_yearly and cap.unit == LB and 0 < cap.limit.value <= _FEW_POUNDS_A_YEAR:
        yield "cap_unit", f"{cap.limit} lb is very little for a year. If it is in tons, change the unit."
    for line in {one.line for one in book.every(LineSettings) if _is_monthly_under_daily_cap(one, cap)}:
        yield "period", _counts_on_one_day(line, cap)


def _of_monthly_line(book: Book, settings: LineSettings) -> Iterator[tuple[str, str]]:
    for cap in book.every(Cap):
        if cap.origin.number and _is_monthly_under_daily_cap(settings, cap):
            yield "option", _counts_on_one_day(settings.line, cap)


def _is_monthly_under_daily_cap(settings: LineSettings, cap: Cap) -> bool:
    is_covered = not cap.line_names or name_key(settings.line) in cap.line_names
    return cap.period == DAY and settings.is_totals_only and is_covered


def _counts_on_one_day(line: str, cap: Cap) -> str:
    return (
        f'The cap "{cap.name}" takes in "{line}", which is totals_only. A month\'s entry counts on its one'
        " day, so enter that source daily, or leave it out of the cap."
    )
