"""The figures that a day's result was computed from. They are stored with it.

A field named `record` holds a stored record's number, and 0 for one that is not stored.
"""

import datetime
from fractions import Fraction
from typing import NamedTuple

import msgspec

from coatings.core.figures import Figure
from compliance.rules.composition import Composition
from compliance.rules.results import ONE, ZERO


class Use(msgspec.Struct, array_like=True, gc=False):
    """A usage row as it counts for one line. `share` is the line's part of a shared supply's row.

    `gallons` has the share in it. It and `composition` are None where no composition is in force.
    """

    record: int
    material: str
    kind: str
    quantity: Figure
    unit: str
    gallons: Fraction | None
    composition: Composition | None
    share: Fraction | None = None
    batch: str = ""
    category: str = ""
    added_to: str = ""
    mix: str = ""

    @property
    def voc_lb(self) -> Fraction | None:
        return self.gallons * self.composition.voc_lb_gal if self.gallons and self.composition else None


class Sums(msgspec.Struct, array_like=True, gc=False):
    """The pounds of VOC (M_o + M_d) and the gallons of coating in some uses.

    The gallons are given less water, less water and exempt solvents, and as solids if those are known.
    """

    voc_lb: Fraction = ZERO
    less_water_gal: Fraction = ZERO
    less_exempt_gal: Fraction = ZERO
    solids_gal: Fraction | None = ZERO


class Pool(msgspec.Struct, array_like=True, gc=False):
    """One coating with its diluent, on a line that judges each by itself."""

    coating: str
    sums: Sums


class UnknownWater(NamedTuple):
    """A coating whose water is not known."""

    material: str
    composition: Composition


class WaterCase(msgspec.Struct, gc=False):
    """A limit's figures if the coatings of unknown water had these `compositions`.

    `coating` is the worst one, on a line that judges each by itself. `basis_gal` is what the limit is per.
    """

    compositions: list[Composition]
    coating: str
    voc_lb: Fraction
    volume_gal: Fraction
    basis_gal: Fraction
    reduction: "Reduction"
    status: str

    @property
    def content(self) -> Fraction:
        return self.voc_lb / self.basis_gal

    @property
    def n_at_most(self) -> Fraction:
        return self.content * (1 - self.reduction.assured)

    @property
    def n_at_least(self) -> Fraction:
        return self.content * (1 - self.reduction.best)


class WaterRange(msgspec.Struct, gc=False):
    """The coatings of unknown water that bear on a limit, and its best and worst case."""

    coatings: list[UnknownWater]
    best: WaterCase
    worst: WaterCase


class LimitGroup(msgspec.Struct, omit_defaults=True, gc=False):
    """The rows under one limit. `own` sums the day's rows, and `period` those of a longer period."""

    limit: Figure
    uses: list[Use]
    own: Sums = msgspec.field(default_factory=Sums)
    period: Sums | None = None
    pools: list[Pool] = []
    flags: tuple[str, ...] = ()
    water: WaterRange | None = None


class Split(msgspec.Struct, gc=False):
    """How a shared supply was divided: each line's area × dry weight in lb, or its fixed percentage."""

    system: str
    weights: dict[str, Fraction]
    records: list[int]
    is_fixed: bool


class Recovered(msgspec.Struct, array_like=True, gc=False):
    """A recovery record in pounds. The figures are None where its material has no composition in force."""

    record: int
    quantity: Figure
    unit: str
    composition_record: int
    density_lb_gal: Fraction | None = None
    voc_share: Fraction | None = None
    voc_lb: Fraction | None = None


class RunResult(msgspec.Struct, gc=False):
    """One run: Σ C·Q of each kind of stream, in ppmv·dscf/h, or None where it has no such stream."""

    run: str
    inlet: Fraction | None
    outlet: Fraction | None
    uncaptured: Fraction | None
    capture: Fraction | None
    destruction: Fraction | None
    r: Fraction | None
    minutes: Fraction
    sample_dscm: Fraction


class Performance(msgspec.Struct, gc=False):
    """A performance test's outcome. A test with any `shortfalls` earns no R, though `r` may be shown."""

    date: datetime.date
    records: list[int]
    runs: list[RunResult]
    capture: Fraction | None
    destruction: Fraction | None
    r: Fraction | None
    shortfalls: list[str]
    capture_is_stated: bool = False
    destruction_is_stated: bool = False
    approval: str = ""
    valid_until: datetime.date | None = None
    temp_c: Fraction | None = None
    rise_c: Fraction | None = None


class TemperatureBlock(msgspec.Struct, array_like=True, gc=False):
    """The mean temperature of one three-hour block.

    Three hours from `start_minute`, or a paper chart's lowest three, which has None there.

    `mean_c` is the firebox's or the catalyst inlet's. `missing_minutes` are operating minutes that it leaves
    unmonitored.
    """

    start_minute: int | None
    mean_c: Fraction | None
    rise_c: Fraction | None
    is_low: bool
    missing_minutes: int = 0
    is_decided: bool = False


class Monitoring(msgspec.Struct, omit_defaults=True, gc=False):
    """An incinerator's day. `records` are the readings, chart, hours, decisions and malfunctions used.

    `undecided_hours` are the operating hours of low blocks that no decision covers. `longest_gap_hours` is
    the longest time that a needed sensor went without a reading, unless a paper chart covers the day.
    """

    hours: str
    operating_minutes: int
    outage_minutes: int
    credited_minutes: int
    blocks: list[TemperatureBlock]
    records: list[int]
    lowest_temp_c: Fraction | None = None
    lowest_rise_c: Fraction | None = None
    undecided_hours: str = ""
    longest_gap_hours: str = ""
    longest_gap_minutes: int = 0

    @property
    def credited_share(self) -> Fraction:
        return Fraction(self.credited_minutes, self.operating_minutes)


class Reduction(msgspec.Struct, omit_defaults=True, gc=False):
    """The overall reduction R of a control device, and the range that the evidence proves.

    The true R is at least `assured` and at most `best`. A day passes on `assured`, and fails on `best`. Where
    R is known the three are equal. `recovered_lb` and `voc_lb` are a recovery line's M_r and M_o + M_d, over
    the period.
    """

    r: Fraction | None
    assured: Fraction = ZERO
    best: Fraction = ONE
    flags: tuple[str, ...] = ()
    recovered_lb: Fraction | None = None
    voc_lb: Fraction | None = None


class AveragingPeriod(msgspec.Struct, gc=False):
    """An averaging period longer than a day. `gaps` are its days that are missing or cannot be summed."""

    first: datetime.date
    last: datetime.date
    gaps: list[datetime.date]
    is_running: bool


class Workings(msgspec.Struct, omit_defaults=True, gc=False):
    """All the figures and records behind one line's result for one day.

    `settings` is the record of the line's settings in force.

    `unassigned` is diluent that belongs to no one limit. `aside` has the rows outside the calculation:
    cleanup solvent, quantities of 0, supply that was not split, and all the rows of a source with no limit.
    `other_records` are idle records, malfunctions, failed calibrations, and the records that ended the last
    test's force.
    """

    settings: int
    groups: list[LimitGroup] = []
    unassigned: list[Use] = []
    aside: list[Use] = []
    split: Split | None = None
    recovered: list[Recovered] = []
    test: Performance | None = None
    monitoring: Monitoring | None = None
    reduction: Reduction | None = None
    period: AveragingPeriod | None = None
    other_records: list[int] = []
    unsplit_rows: int = 0  # How many of the first rows of `aside` are supply that was not split.

    def uses(self) -> list[Use]:
        return [*(use for group in self.groups for use in group.uses), *self.unassigned, *self.aside]

    def records(self) -> set[int]:
        """Every stored record that the day's own figures rely on."""
        numbers = {self.settings, *self.other_records}
        for use in self.uses():
            numbers |= {use.record, use.composition.record if use.composition else 0}
        for recovered in self.recovered:
            numbers |= {recovered.record, recovered.composition_record}
        for part in (self.split, self.test, self.monitoring):
            numbers.update(part.records if part else ())
        return numbers - {0}
