"""Shows old beside new where a revision changes a basis, or moves a figure far in the plant's favour."""

from collections.abc import Iterator, Sequence
from datetime import date
from fractions import Fraction
from statistics import median
from typing import NamedTuple

from coatings.core import degrees
from coatings.core.columns import FIRST_DAY
from coatings.core.figures import readable
from coatings.core.names import name_key
from coatings.core.problems import Problem
from coatings.core.record import Record, last_begun
from coatings.records.caps import PERIODS, Cap
from coatings.records.containers import Container, container_key
from coatings.records.ingredients import Ingredient
from coatings.records.lines import BASES, LineSettings
from coatings.records.materials import MATERIAL_KINDS, MIX_BASES, Material, Mix
from coatings.records.performance_tests import PerformanceTest, RunStream
from coatings.records.supply import FixedShares
from compliance.rules import caps, minutes, performance_tests
from compliance.rules.book import Book
from compliance.rules.ingredients import IngredientLists
from compliance.rules.results import ONE, ZERO
from compliance.validation.prepare import recipe_on

# A kilogram is 2.2 lb, which is the least by which a wrong unit or decimal point moves a figure.
_LARGE_FACTOR = 2
_TOLD_APART_BY = ("batch", "key", "container")
_ACTUAL_VOC = ("voc_wt_pct", "voc_lb_gal", "voc_g_l")
_REVISED = (Material, Mix, Ingredient, LineSettings, Cap, PerformanceTest, RunStream, FixedShares, Container)


class RevisedFigure(NamedTuple):
    """A figure that a revision may move. A fall favours the plant, unless `rise_favours`.

    That is None where either may.
    """

    value: Fraction
    unit: str
    rise_favours: bool | None = False

    def __str__(self) -> str:
        return f"{readable(self.value, 3).rstrip('0').rstrip('.')} {self.unit}"


# By label: figures, and the words that say what they are measured in.
Terms = dict[str, RevisedFigure | str]


def large_revisions(before: Book, after: Book, new: Sequence[Record]) -> Iterator[Problem]:
    """Compare what is in force on each new record's date, without and with the write."""
    revised = {
        (type(one), name_key(one.subject), one.day, *(getattr(one, name, "") for name in _TOLD_APART_BY)): one
        for one in new
        if isinstance(one, _REVISED)
    }
    for record in revised.values():
        old = _figures_in_force(before, record)
        moved = [
            f"{label} from {old[label]} to {term}"
            for label, term in (_figures_in_force(after, record) if old else {}).items()
            if label in old and _is_large(old[label], term)
        ]
        if moved:
            what = f'"{record.subject}"' if record.subject else "the plant"
            message = f"For {what} this changes {', and '.join(moved)}. Check the figure and its unit."
            yield Problem(message, record.origin)


def _is_large(old: RevisedFigure | str, new: RevisedFigure | str) -> bool:
    if isinstance(old, str) or isinstance(new, str):
        return old != new
    less, more = (old.value, new.value) if new.rise_favours else (new.value, old.value)
    if new.rise_favours is None:
        less, more = sorted((less, more))
    return old.unit != new.unit or more > _LARGE_FACTOR * less


def _figures_in_force(book: Book, record: Record) -> Terms:
    """Return by label the figures in force on the record's date for its material, line or cap."""
    day = record.day or FIRST_DAY
    if isinstance(record, Material):
        return _of_material(book, record, book.today if record.batch and not record.day else day)
    if isinstance(record, Mix):
        return _of_mix(book, record.mix, day)
    if isinstance(record, Ingredient):
        return _of_ingredients(book, record.material, day)
    if isinstance(record, LineSettings):
        return _of_line(book.settings(record.line, day))
    if isinstance(record, Cap):
        return _of_cap(book, record)
    if isinstance(record, FixedShares):
        return _of_shares(book, record)
    if isinstance(record, Container):
        return _of_container(book, record, day)
    return _of_test(book, record.subject, day)


def _of_material(book: Book, record: Material, day: date) -> Terms:
    versions = book.material(record.material) if book.of(Material, record.material) else None
    found = versions.governing(day, record.batch) if versions else None
    if versions is None or found is None:
        return {}
    terms: Terms = {
        "the kind": MATERIAL_KINDS[versions.kind].lower(),
        "the VOC": RevisedFigure(found.voc_lb_gal, "lb/gal"),
        "the part that is not water": RevisedFigure(100 * found.not_water, "%", rise_favours=True),
    }
    sheets = [one for one in book.of(Material, record.material) if not (one.batch or one.is_method24)]
    sheet = last_begun(sheets, day)
    if sheet and found.not_water < 1:
        is_less_water = bool(sheet.voc_less_water_lb_gal or sheet.voc_less_water_g_l)
        if is_less_water != any(getattr(sheet, name) for name in _ACTUAL_VOC):
            terms["the VOC's basis"] = "less water" if is_less_water else "actual"
    if found.solids:
        terms["the solids"] = RevisedFigure(100 * found.solids, "% by volume", rise_favours=True)
    return terms


def _of_container(book: Book, record: Container, day: date) -> Terms:
    key = container_key(record.container)
    sizes = [one for one in book.of(Container, record.material) if container_key(one.container) == key]
    found = last_begun(sizes, day)
    if found is None:
        return {}
    return {f'the size of "{record.container}"': RevisedFigure(found.holds.value, found.unit, None)}


def _of_mix(book: Book, name: str, day: date) -> Terms:
    mix = recipe_on(book, name, day)
    if mix is None:
        return {}
    shares = {name_key(material): share for material, share in mix.recipe.shares.items()}
    return {"how it is measured": MIX_BASES[mix.measured_by].lower()} | {
        f'the share of "{material}"': RevisedFigure(100 * shares.get(key, ZERO), "%")
        for key, material in book.names(Material).items()
    }


def _of_ingredients(book: Book, material: str, day: date) -> Terms:
    found = IngredientLists(book).in_force(material, day)
    shares: dict[str, Fraction] = {}
    for hap in found.haps if found else ():
        shares[hap.pollutant] = shares.get(hap.pollutant, ZERO) + hap.share * hap.emittable
    return {name: RevisedFigure(100 * share, "% by weight") for name, share in shares.items()}


def _of_line(line: LineSettings | None) -> Terms:
    if line is None:
        return {}
    limits = {"the limit": line.limit} | {f"the {key} limit": one for key, one in line.other_limits.items()}
    terms: Terms = {
        label: RevisedFigure(limit.value, "lb/gal", rise_favours=True)
        for label, limit in limits.items()
        if limit
    }
    terms["the limit's basis"] = BASES[line.basis].lower()
    terms["the required control"] = RevisedFigure(line.required_control_pct.value, "%")
    if line.incinerates:
        hours = Fraction(minutes.of_hours(line.hours).bit_count(), 60)
        terms["the operating hours"] = RevisedFigure(hours, "h a day")
        terms["the allowed drop"] = _difference(line.max_drop_c.value)._replace(rise_favours=True)
        terms["the least rise"] = RevisedFigure(line.min_rise_pct.value, "%")
    if line.max_gap_minutes:
        terms["the longest gap"] = RevisedFigure(line.max_gap_minutes.value, "min", rise_favours=True)
    return terms


def _of_cap(book: Book, record: Cap) -> Terms:
    versions = caps.versions_of(one for one in book.of(Cap, record.line) if one.key == record.key)
    cap = caps.in_force(versions[0], record.day) if versions else None
    if cap is None:
        return {}
    return {
        "the cap": RevisedFigure(cap.limit.value, cap.unit, rise_favours=True),
        "the cap's period": PERIODS[cap.period].lower(),
    }


def _of_shares(book: Book, record: FixedShares) -> Terms:
    fixed = last_begun(book.of(FixedShares, record.system), record.effective)
    shares = fixed.shares_pct.by_line if fixed else {}
    return {f'the share of "{line}"': RevisedFigure(pct.value, "%") for line, pct in shares.items()}


def _of_test(book: Book, line: str, day: date) -> Terms:
    test, _ended_by = performance_tests.in_force(performance_tests.performances(book, line), (), day)
    if test is None or test.r is None:
        return {}
    terms: Terms = {"the part of the VOC that escapes control": RevisedFigure(100 * (ONE - test.r), "%")}
    if inlets := [one.voc_ppmv.value for one in book.on(RunStream, line, test.date) if one.stream == "inlet"]:
        terms["the inlet's VOC"] = RevisedFigure(median(inlets), "ppmv", rise_favours=True)
    if test.rise_c:
        terms["the rise across the catalyst"] = _difference(test.rise_c)
    return terms


def _difference(value_c: Fraction) -> RevisedFigure:
    return RevisedFigure(degrees.from_celsius(value_c, is_difference=True), degrees.symbol())
