"""Waste that was shipped, and monthly totals that are stated and not computed."""

import calendar
import datetime
import re
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from typing import Annotated

from coatings.core.chemicals import VOC, read_hap, read_pollutant
from coatings.core.columns import FIRST_DAY, LAST_DAY, Column
from coatings.core.figures import Figure, Range, Written
from coatings.core.record import Record
from coatings.core.units import GAL_PER_UNIT, LB_PER_UNIT, QUANTITY_UNITS

MOST_PARTS_PCT = 102
_MONTH_FORMS = ("%Y %m", "%Y %m %d", "%m %Y", "%b %Y", "%B %Y", "%b %y", "%Y %b", "%Y %m %d %H:%M:%S")


class Month(Written):
    """A calendar month, like `2025-03`. A spreadsheet makes a whole date of it, so a day is passed over."""

    __slots__ = ("first",)

    def __init__(self, text: str) -> None:
        for form in _MONTH_FORMS:
            with suppress(ValueError):
                self.first = (
                    datetime.datetime.strptime(re.sub(r"[-/., ]+", " ", text), form).date().replace(day=1)
                )
                if FIRST_DAY <= self.first <= LAST_DAY:
                    super().__init__(f"{self.first:%Y-%m}", self.first)
                    return
        raise ValueError(f'"{text}" is not a month. Write it like 2025-03.')

    @property
    def last(self) -> datetime.date:
        return self.first.replace(day=calendar.monthrange(self.first.year, self.first.month)[1])


class HapContents(Written):
    """The HAP in some waste, written like `Toluene=20; Xylenes=5-10`.

    `shares` has each one's part of the weight, with a range at its lower end.
    """

    __slots__ = ("shares",)

    def __init__(self, text: str) -> None:
        self.shares: dict[str, Fraction] = {}
        given = set()
        for part in filter(str.strip, text.split(";")):
            name, _, amount = (piece.strip() for piece in re.sub("(?<=[<>])=", "", part).rpartition("="))
            if not name:
                raise ValueError(f'"{part.strip()}" needs a name and a figure, like Toluene=20; Xylenes=5.')
            hap, pct = read_hap(name), Range(amount.removesuffix("%").strip()).low
            if not 0 <= pct <= 100 or name.casefold() in given:
                raise ValueError(f'Give "{name}" once, with a percentage from 0 to 100.')
            given.add(name.casefold())
            self.shares[hap] = self.shares.get(hap, Fraction(0)) + pct / 100
        if 100 * sum(self.shares.values()) > MOST_PARTS_PCT:
            raise ValueError("These add up to more than the whole shipment. Check the analysis.")
        super().__init__(text, frozenset(self.shares.items()))


class Waste(Record):
    """A shipment of waste. Solvent that was recorded as recovered is not waste."""

    KIND = "waste"
    TITLE = "Waste shipments"
    NOUN = "waste shipment"

    date: Annotated[datetime.date, Column("Date", "Waste gathered over months is entered as a row for each.")]
    line: Annotated[str, Column("Line", names="line")]
    shipped: Annotated[Figure, Column("Shipped", "Solvent that was recorded as recovered is not waste.")]
    unit: Annotated[str, Column("Unit", units=QUANTITY_UNITS)]
    manifest: Annotated[str, Column("Manifest", "Its tracking number.")]
    density_lb_gal: Annotated[
        Figure | None, Column("Density, lb/gal", "Needed for a volume.", lowest=4, highest=35)
    ] = None
    voc_wt_pct: Annotated[
        Range | None, Column("VOC, % by weight", "A range counts at its lower end.", highest=100)
    ] = None
    hap_wt_pct: Annotated[HapContents | None, Column("HAP, % by weight", "Like Toluene=20; Xylenes=5.")] = (
        None
    )
    approval: Annotated[
        str, Column("Approval", "The permit condition that allows a credit. With none, it earns no credit.")
    ] = ""

    @property
    def pounds(self) -> Fraction:
        if self.unit in LB_PER_UNIT:
            return self.shipped.value * LB_PER_UNIT[self.unit]
        density = self.density_lb_gal.value if self.density_lb_gal else 0
        return self.shipped.value * GAL_PER_UNIT[self.unit] * density

    @property
    def credited_lb(self) -> dict[str, Fraction]:
        """The pounds of each pollutant for which the shipment earns credit. Empty without an approval."""
        shares = dict(self.hap_wt_pct.shares) if self.hap_wt_pct else {}
        if self.voc_wt_pct:
            shares[VOC] = self.voc_wt_pct.low / 100
        return {name: self.pounds * share for name, share in shares.items() if self.approval}

    def faults(self) -> Iterator[tuple[str, str]]:
        if self.unit in GAL_PER_UNIT and self.density_lb_gal is None:
            yield "density_lb_gal", "A volume needs a density to become pounds. Give one, or give the weight."


class StatedTotal(Record):
    """A month's pounds of one pollutant, from before the records begin or computed elsewhere."""

    KIND = "stated_totals"
    TITLE = "Stated totals"
    NOUN = "stated total"
    IDENTITY = ("month", "line", "pollutant")
    MANAGERS_ONLY = True

    month: Annotated[Month, Column("Month", "Like 2025-03.")]
    pollutant: Annotated[str, Column("Pollutant", "VOC, HAP, or one HAP.", reader=read_pollutant)]
    emitted_lb: Annotated[Figure, Column("Emitted, lb")]
    basis: Annotated[str, Column("Basis", "Where the figure comes from.")]
    line: Annotated[
        str, Column("Line", "Blank is the whole plant, for months before the records begin.", names="line")
    ] = ""
    used_lb: Annotated[Figure | None, Column("Used, lb", "Blank is the same as emitted.")] = None

    @property
    def day(self) -> datetime.date:
        return self.month.first

    @property
    def last_day(self) -> datetime.date:
        return self.month.last
