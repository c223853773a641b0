"""What one cap counts in a month or on a day, from its lines, shared supply and stated totals."""

from collections.abc import Iterable, Iterator
from datetime import date

from coatings.core.chemicals import HAP, VOC
from coatings.records.caps import EACH_HAP, Cap
from compliance.rules.monthly import month_of
from compliance.rules.totals.line_month import LineMonth
from compliance.rules.totals.measures import Measured, add_up, capped_pounds, measure_key
from compliance.rules.totals.plant_months import OTHER_LINES, PLANT, PlantMonths, StatedMonth

_NOT_COUNTED = Measured(flags=("no_composition",))


class CapCounter:
    """Adds up what one cap counts, for a month or a day.

    `lines` are the name keys of the cap's lines, and `start` is their first day, if they have begun.

    A cap that cannot count stated totals leaves out a line that has nothing else.
    """

    def __init__(self, cap: Cap, months: PlantMonths) -> None:
        self.cap, self.months, self._key = cap, months, measure_key(cap)
        self._is_plant, self._counts_stated = not cap.line_names, cap.counts_stated_totals
        left_out = () if self._counts_stated else months.only_stated
        self.lines = [line for line in cap.line_names or months.names if line not in left_out]
        self.start = min((months.starts[line] for line in self.lines if line in months.starts), default=None)
        beside_the_point = {
            "hap_unknown": not cap.is_on_hap,
            "no_shares": self._is_plant,
            "recovery_exceeds_use": cap.is_on_use,
        }
        self._other_flags = {flag for flag, is_so in beside_the_point.items() if is_so}
        self._months: dict[date, Measured] = {}

    def month(self, month: date) -> Measured:
        if month not in self._months:
            short = [Measured(flags=("short_history",))] if self._is_short(month) else []
            self._months[month] = add_up([*self.parts(month).values(), *short])
        return self._months[month]

    def parts(self, month: date) -> dict[str, Measured]:
        """Each line's part of a month. `PLANT` has unsplit supply and the plant's stated totals."""
        found: dict[str, list[Measured]] = {}
        for line, own in self._computed(month):
            found.setdefault(line, []).append(self._of_month(own))
        for line, stated in self._stated(month):
            if self._counts_stated:
                found.setdefault(line, []).append(self._of_stated(stated))
            elif self._is_in_life(line, month):
                found[line].append(_NOT_COUNTED)
        return {line: self._total(parts) for line, parts in found.items()}

    def day(self, day: date) -> Measured:
        month = month_of(day)
        parts = [own.daily.get(self._key, {}).get(day.day) for _line, own in self._computed(month)]
        parts += (_NOT_COUNTED for line, _stated in self._stated(month) if self._is_in_life(line, month))
        return self._total(filter(None, parts))

    def _total(self, parts: Iterable[Measured]) -> Measured:
        total = add_up(parts)
        total.flags = tuple(flag for flag in total.flags if flag not in self._other_flags)
        return total

    def _computed(self, month: date) -> Iterator[tuple[str, LineMonth]]:
        lines = self.months.lines(month)
        yield from ((line, lines[line]) for line in self.lines if line in lines)
        if self._is_plant:
            yield from ((PLANT, one) for one in self.months.unsplit(month))
            if OTHER_LINES in lines:
                yield OTHER_LINES, lines[OTHER_LINES]

    def _stated(self, month: date) -> list[tuple[str, StatedMonth]]:
        """Return the month's stated totals that belong to the cap's lines.

        Totals that name no line count only for the whole plant.
        """
        return [
            (line, stated)
            for line, stated in self.months.stated.get(month, {}).items()
            if (self._is_plant if line == PLANT else line in self.lines)
        ]

    def _is_in_life(self, line: str, month: date) -> bool:
        own = self.months.lines(month).get(line)
        return own is not None and own.days > 0

    def _is_short(self, month: date) -> bool:
        """Whether the month has days before the cap's lines began, and no stated totals stand for them."""
        if self.start is None or month >= self.start:
            return False
        stated = {line for line, _stated in self._stated(month)} if self._counts_stated else set()
        return PLANT not in stated and not stated.issuperset(self.lines)

    def _of_month(self, own: LineMonth) -> Measured:
        if self._counts_stated:
            return Measured(capped_pounds(self.cap, own.pollutants), own.flags)
        return own.measures[self._key]

    def _of_stated(self, stated: StatedMonth) -> Measured:
        cap = self.cap
        flags = stated.flags(HAP if cap.is_on_hap else VOC)
        is_one_hap = cap.is_on_hap and cap.pollutant != HAP
        if cap.measure in ("hap", EACH_HAP):
            rows = [row for name, row in stated.rows.items() if name != VOC]
        else:
            rows = [
                row
                for name, row in stated.rows.items()
                if name == cap.pollutant or (is_one_hap and name == HAP)
            ]
        if cap.is_on_use and any(row.used_lb is None for row in rows):
            flags.add("no_composition")
        measured = Measured(capped_pounds(cap, stated.pollutants), tuple(sorted(flags)))
        if is_one_hap:
            measured.unnamed_hap_lb = stated.unnamed_hap_lb(cap.is_on_use)
        return measured
