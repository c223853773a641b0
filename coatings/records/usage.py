"""What a line used and recovered on a day, or that it did not run."""

import datetime
from collections.abc import Iterator
from typing import Annotated

from coatings.core.columns import Column
from coatings.core.figures import Figure
from coatings.core.limits import read_category
from coatings.core.record import Record, faults_of_span
from coatings.core.schedule import Hours
from coatings.core.units import GAL_PER_UNIT, QUANTITY_UNITS
from coatings.records.lines import CATEGORY_CHOICES

Date = Annotated[datetime.date, Column("Date")]
Line = Annotated[str, Column("Line", names="line")]
Note = Annotated[str, Column("Note")]

SOLVENT_ROLES = {"diluent": "Thinner", "cleanup": "Cleanup solvent"}


class Usage(Record):
    KIND = "usage"
    TITLE = "Usage"
    NOUN = "usage row"

    date: Date
    line: Annotated[str, Column("Line", "Or a shared supply.", names="supply")]
    material: Annotated[str, Column("Material", names="use")]
    quantity: Annotated[Figure, Column("Quantity")]
    unit: Annotated[str, Column("Unit", units=QUANTITY_UNITS)]
    batch: Annotated[str, Column("Batch", names="own")] = ""
    category: Annotated[
        str,
        Column(
            "Category", "Only on a line with several limits.", choices=CATEGORY_CHOICES, reader=read_category
        ),
    ] = ""
    added_to: Annotated[str, Column("Added to", "The coating that this thinner went into.", names="use")] = ""
    note: Note = ""
    mix: Annotated[str, Column("Part of mix", "Filled in when a mix is logged.", names="own")] = ""
    used_as: Annotated[
        str, Column("Used as", "Only for a solvent that was not put to its usual use.", choices=SOLVENT_ROLES)
    ] = ""

    @property
    def topic(self) -> str:
        return self.material

    def role(self, material_kind: str) -> str:
        """What the row counts as: `coating`, `diluent` or `cleanup`, given its material's kind."""
        return material_kind if material_kind == "coating" else self.used_as or material_kind


class Recovery(Record):
    KIND = "recovery"
    TITLE = "Solvent recovered"
    NOUN = "recovery record"

    date: Date
    line: Line
    recovered: Annotated[Figure, Column("Recovered", "0 if nothing was recovered.")]
    unit: Annotated[str, Column("Unit", units=QUANTITY_UNITS)]
    density_lb_gal: Annotated[Figure | None, Column("Density, lb/gal", lowest=4, highest=35)] = None
    material: Annotated[str, Column("Solvent", "Gives the density, if that is blank.", names="material")] = ""
    voc_wt_pct: Annotated[
        Figure | None,
        Column("VOC, % by weight", "Blank is the solvent's own, or else all of it.", highest=100),
    ] = None

    @property
    def topic(self) -> str:
        return self.material

    def faults(self) -> Iterator[tuple[str, str]]:
        if self.unit in GAL_PER_UNIT and self.recovered.value and not (self.density_lb_gal or self.material):
            yield (
                "density_lb_gal",
                "A volume needs a density to become pounds. Give one, or name the material.",
            )


class Idle(Record):
    KIND = "idle"
    TITLE = "Idle days"
    NOUN = "idle record"

    date: Date
    line: Line
    idle_reason: Annotated[str, Column("Why it did not run")]
    through: Annotated[datetime.date | None, Column("Through", "The last day, if there are several.")] = None

    @property
    def last_day(self) -> datetime.date:
        return self.through or self.date

    def faults(self) -> Iterator[tuple[str, str]]:
        return faults_of_span(self.date, self.last_day)


class DayHours(Record):
    """A day's own hours, such as overtime. They take the place of the line's."""

    KIND = "hours"
    TITLE = "A day's own hours"
    NOUN = "day's hours"
    IDENTITY = ("date", "line")

    date: Date
    line: Line
    hours: Annotated[Hours, Column("Hours worked", "Like 07:00-19:30.")]
