"""Every line's months together, with the totals that are stated and not computed."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction

from coatings.core.chemicals import HAP, VOC
from coatings.core.names import name_key
from coatings.records.totals import StatedTotal
from compliance.rules.results import ZERO
from compliance.rules.totals.line_month import LineMonth
from compliance.rules.totals.pollutants import NO_POUNDS, PollutantPounds

# In place of a line's name key.
PLANT = ""
# In place of a name key, for lines that were added up into one. No name key begins with a space.
OTHER_LINES = " other lines"


class StatedMonth:
    """One line's stated totals for a month, or the plant's.

    Its `HAP` is the greater of its `HAP` row and the sum of its single HAP.
    """

    def __init__(self, rows: Iterable[StatedTotal]) -> None:
        self.rows = {row.pollutant: row for row in rows}
        self.pollutants = {
            name: PollutantPounds((row.used_lb or row.emitted_lb).value, row.emitted_lb.value)
            for name, row in self.rows.items()
        }
        self._named = sum((one for name, one in self.pollutants.items() if name not in (VOC, HAP)), NO_POUNDS)
        stated = self.pollutants.get(HAP, NO_POUNDS)
        self.pollutants[HAP] = PollutantPounds(
            max(stated.used_lb, self._named.used_lb), max(stated.emitted_lb, self._named.emitted_lb)
        )

    def unnamed_hap_lb(self, is_used: bool) -> Fraction:
        """Return the pounds of stated total HAP that no single HAP accounts for."""
        total, named = self.pollutants[HAP], self._named
        return total.used_lb - named.used_lb if is_used else total.emitted_lb - named.emitted_lb

    def flags(self, pollutant: str) -> set[str]:
        """Return the flag for a pollutant that is not stated, which is unknown and never taken as 0."""
        if pollutant == VOC:
            return set() if VOC in self.rows else {"no_composition"}
        return set() if HAP in self.rows else {"hap_unknown"}


def stated_months(rows: Iterable[StatedTotal]) -> dict[date, dict[str, StatedMonth]]:
    grouped: dict[date, dict[str, list[StatedTotal]]] = defaultdict(lambda: defaultdict(list))
    for row in rows:
        grouped[row.day][name_key(row.line)].append(row)
    return {
        month: {line: StatedMonth(own) for line, own in lines.items()} for month, lines in grouped.items()
    }


@dataclass(frozen=True)
class PlantMonths:
    """Every line's monthly totals, both computed and stated.

    `computed` and `stated` are by the month's first day, and then by the line's name key.

    They count the days through `last`. `names` and `starts` have the lines' names and first days.
    `only_stated` are the lines that have stated totals and no usage row at all. `began` has the first day of
    each line, or of its stated totals or the plant's if that is earlier.
    """

    computed: Mapping[date, Mapping[str, LineMonth]]
    stated: Mapping[date, Mapping[str, StatedMonth]]
    names: Mapping[str, str]
    starts: Mapping[str, date]
    only_stated: Collection[str]
    began: Mapping[str, date]
    last: date
    today: date

    def lines(self, month: date) -> Mapping[str, LineMonth]:
        return self.computed.get(month, {})

    def unsplit(self, month: date) -> list[LineMonth]:
        """Shared supply that was not split. It is the plant's, and is counted once."""
        lines = self.lines(month)
        return list({key: one for line in sorted(lines) for key, one in lines[line].unsplit.items()}.values())

    def unsplit_voc_lb(self, month: date, line: str = PLANT) -> Fraction:
        own = self.lines(month).get(line, LineMonth()).unsplit.values() if line else self.unsplit(month)
        return sum((one.pollutants.get(VOC, NO_POUNDS).used_lb for one in own), ZERO)

    def reaches_before(self, first: date, earliest: date, lines: Collection[str] = ()) -> bool:
        """Whether a total from `first`, of these lines or the plant, holds anything before `earliest`."""
        began = [day for line, day in self.began.items() if not lines or line in lines]
        return max(first, min(began, default=first)) < earliest

    def replacing(self, line: str, months: Mapping[date, LineMonth]) -> "PlantMonths":
        """Return a copy with other months for one line, as a plan or a change would make them."""
        changed = {month: {**self.lines(month), name_key(line): one} for month, one in months.items()}
        return replace(self, computed={**self.computed, **changed})
