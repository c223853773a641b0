"""Breaks a total down by month and line, and lists the records that it lacks."""

from collections.abc import Sequence
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from django.urls import reverse

from coatings.core.chemicals import HAP
from coatings.core.names import name_key
from coatings.core.units import LB_PER_TON
from coatings.records.caps import DAY, GAL, MEASURES, PER_GAL_SOLIDS, Cap
from compliance.rules.caps import CAP_FLAGS
from compliance.rules.monthly import months_from
from compliance.rules.results import ZERO
from compliance.rules.totals.cap_parts import CapCounter
from compliance.rules.totals.measures import Measured, add_up, measure_key
from compliance.rules.totals.plant_months import PLANT, PlantMonths
from compliance.web.links import day_url, material_url

NO_LINE = "Not of one line"
_MOST_PLACES = 12


class LinePart(NamedTuple):
    """What one line adds in one month, or on the day of a daily cap."""

    amount: Fraction
    solids: Fraction
    is_incomplete: bool
    is_stated: bool
    url: str


class MonthOfTotal(NamedTuple):
    """One month's row of a breakdown. `parts` has a place for each of the breakdown's lines."""

    month: date
    parts: list[LinePart | None]
    amount: Fraction
    solids: Fraction

    @property
    def has_parts(self) -> bool:
        return any(self.parts)


class Gap(NamedTuple):
    """What would settle a flag, and the pages on which to do it, as (words, address)."""

    cure: str
    places: Sequence[tuple[str, str]]
    more: int = 0


class Breakdown:
    """A total broken down by month and line.

    What `cap` counts of `pollutant` from `first` to `last`. `months` must have their materials.
    """

    def __init__(
        self, plant_id: int, cap: Cap, pollutant: str, months: PlantMonths, first: date, last: date
    ) -> None:
        self._plant_id, self._pollutant, self._months = plant_id, pollutant, months
        self.cap, self.first, self._counter = cap, first, CapCounter(cap, months)
        self._parts = {month: self._parts_of(month) for month in months_from(first, min(last, months.last))}
        self._lines = sorted(self._lines_that_matter(), key=_plant_last)
        self.lines = [months.names.get(line, NO_LINE) for line in self._lines]
        self.rows = [self._row(month) for month in self._parts]
        self.line_totals = [
            sum((self._amount(parts[line]) for parts in self._parts.values() if line in parts), ZERO)
            for line in self._lines
        ]
        total = add_up(part for parts in self._parts.values() for part in parts.values())
        self.amount, self.solids, self.unnamed_hap_lb = (
            self._amount(total),
            total.solids,
            total.unnamed_hap_lb,
        )
        self.tons = self.amount / LB_PER_TON
        self.each_hap = sorted(total.amounts.items(), key=lambda item: -item[1])
        self.unit = "gal" if cap.unit == GAL else "lb"
        self.solids_unit = "gal" if cap.unit == PER_GAL_SOLIDS else "lb"

    @property
    def title(self) -> str:
        what = "All HAP" if self._pollutant == HAP else self._pollutant or MEASURES[self.cap.measure]
        return f"{what} {'used' if self.cap.is_on_use else 'emitted'}"

    def flags(self) -> list[str]:
        found = add_up(map(self._counter.month, self._parts)).flags
        return [flag for flag in CAP_FLAGS if flag in found]

    def gaps(self, flags: Sequence[str], can_manage: bool) -> list[Gap]:
        gaps = []
        for flag in flags:
            places = self._places(flag, can_manage)
            gaps.append(Gap(CAP_FLAGS[flag], places[:_MOST_PLACES], max(len(places) - _MOST_PLACES, 0)))
        return gaps

    def _places(self, flag: str, can_manage: bool) -> list[tuple[str, str]]:
        plant = self._plant_id
        if flag == "short_history":
            if not (can_manage and self.cap.counts_stated_totals):
                return []
            lines = list(self.cap.line_names.values()) or [""]
            return [(f"Opening months of {line or 'the plant'}", opening_url(plant, line)) for line in lines]
        materials = self._materials_lacking(flag)
        return [
            (name, material_url(plant, name) + "#ingredients" * (flag == "hap_unknown")) for name in materials
        ] + [
            (f"{self._months.names.get(line, NO_LINE)}, {month:%b %Y}", self._url(line, month))
            for month, parts in self._parts.items()
            for line, part in parts.items()
            if flag in part.flags and (not materials or self._is_stated(line, month))
        ]

    def _materials_lacking(self, flag: str) -> list[str]:
        figure = {"hap_unknown": "hap_lb", "no_composition": "voc_lb"}.get(flag)
        if figure is None:
            return []
        uses = (
            item
            for month, parts in self._parts.items()
            for line, own in self._months.lines(month).items()
            if line in parts and flag in parts[line].flags
            for item in own.materials.items()
        )
        lacking = {name for name, use in uses if getattr(use, figure) is None}
        only = self.cap.materials
        return sorted(name for name in lacking if only is None or name_key(name) in only.names)

    def _parts_of(self, month: date) -> dict[str, Measured]:
        if self.cap.period != DAY:
            return self._counter.parts(month)
        key, lines = measure_key(self.cap), self._months.lines(month)
        own = [(line, lines[line]) for line in self._counter.lines if line in lines]
        own += [] if self.cap.line_names else [(PLANT, one) for one in self._months.unsplit(month)]
        parts: dict[str, Measured] = {}
        for line, one in own:
            if part := one.daily.get(key, {}).get(self.first.day):
                parts[line] = add_up([parts.get(line, Measured()), part])
        return parts

    def _lines_that_matter(self) -> set[str]:
        """Return the lines that get a column: those that add or lack something, or else all of them."""
        found = [item for parts in self._parts.values() for item in parts.items()]
        adding = {line for line, part in found if self._amount(part) or part.solids or part.flags}
        return adding or {line for line, _part in found}

    def _row(self, month: date) -> MonthOfTotal:
        parts = self._parts[month]
        total = add_up(parts.values())
        cells = [
            LinePart(
                self._amount(part),
                part.solids,
                bool(part.flags),
                self._is_stated(line, month),
                self._url(line, month),
            )
            if (part := parts.get(line))
            else None
            for line in self._lines
        ]
        return MonthOfTotal(month, cells, self._amount(total), total.solids)

    def _amount(self, part: Measured) -> Fraction:
        return part.amounts.get(self._pollutant, ZERO)

    def _is_stated(self, line: str, month: date) -> bool:
        return line in self._months.stated.get(month, {})

    def _url(self, line: str, month: date) -> str:
        name = self._months.names.get(line, "")
        if self.cap.period == DAY and name:
            return day_url(self._plant_id, name, self.first)
        return month_url(self._plant_id, name, month, self._pollutant or HAP * self.cap.is_on_hap)


def month_url(plant_id: int, line: str, month: date, pollutant: str) -> str:
    query = {"line": line, "month": f"{month:%Y-%m}", "pollutant": pollutant}
    return reverse("month-total", args=[plant_id], query=query)


def pollutant_url(plant_id: int, pollutant: str, line: str = "", year: int | None = None) -> str:
    query = {"pollutant": pollutant, "line": line, "year": str(year or "")}
    return reverse("pollutant-total", args=[plant_id], query={key: one for key, one in query.items() if one})


def opening_url(plant_id: int, line: str) -> str:
    return reverse("opening-months", args=[plant_id], query={"line": line} if line else None)


def _plant_last(line: str) -> tuple[bool, str]:
    return line == PLANT, line
