"""What a line used and recovered on a day, or that it did not run."""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Annotated

from msgspec.structs import replace

from coatings.core.columns import Column
from coatings.core.figures import Figure
from coatings.core.limits import read_category
from coatings.core.record import Record, faults_of_span, name_in
from coatings.core.schedule import Hours
from coatings.core.units import GAL_PER_UNIT, QUANTITY_UNITS, read_unit_or_container
from coatings.records.lines import CATEGORY_CHOICES

Date = Annotated[datetime.date, Column("Date")]
Line = Annotated[str, Column("Line", names="line")]
Note = Annotated[str, Column("Note")]

SOLVENT_ROLES = {"diluent": "Thinner", "cleanup": "Cleanup solvent"}
_FILLED_IN = "Filled in when the unit is a container."
NO_READINGS = {"opening": None, "added": None, "closing": None}
NO_CONTAINER = {"typed_quantity": None, "typed_unit": "", "container_held": None}


class Usage(Record):
    """A use of one material.

    One that is counted in containers is stored in the unit of their size, with the count and the size beside
    it. Its readings stay as they were typed.
    """

    KIND = "usage"
    TITLE = "Usage"
    NOUN = "usage row"
    WORKED_FROM = {"quantity": ("opening", "closing")}

    date: Date
    line: Annotated[str, Column("Line", "Or a shared supply.", names="supply")]
    material: Annotated[str, Column("Material", names="use")]
    quantity: Annotated[Figure, Column("Quantity")]
    unit: Annotated[str, Column("Unit", units=QUANTITY_UNITS, reader=read_unit_or_container)]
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
    opening: Annotated[
        Figure | None, Column("Opening reading", "With a closing reading, in place of the quantity.")
    ] = None
    added: Annotated[Figure | None, Column("Added between readings", "Blank is nothing added.")] = None
    closing: Annotated[Figure | None, Column("Closing reading")] = None
    shift: Annotated[str, Column("Shift", names="own")] = ""
    typed_quantity: Annotated[Figure | None, Column("Quantity as typed", _FILLED_IN)] = None
    typed_unit: Annotated[str, Column("Unit as typed", _FILLED_IN, names="own")] = ""
    container_held: Annotated[Figure | None, Column("One container held", _FILLED_IN, positive=True)] = None

    topic = name_in("material")

    @classmethod
    def fill_in(cls, cells: Mapping[str, Sequence[str]]) -> Mapping[str, Sequence[str]]:
        if not (any(cells.get("opening", ())) or any(cells.get("closing", ()))):
            return cells
        blanks = [""] * max(map(len, cells.values()))
        columns = (cells.get(name) or blanks for name in ("quantity", "opening", "added", "closing"))
        return {**cells, "quantity": list(map(_quantity_text, *columns))}

    @property
    def by_readings(self) -> Fraction | None:
        """Opening + added − closing, or None if the row has no readings."""
        if not (self.opening and self.closing):
            return None
        return self.opening.value + (self.added.value if self.added else 0) - self.closing.value

    @property
    def subtraction(self) -> str:
        """The readings in words, or "" if the row has none."""
        added = f" + {self.added} added" if self.added else ""
        return f"{self.opening} opening{added} − {self.closing} closing" if self.opening else ""

    @property
    def multiplication(self) -> str:
        """The count of containers and their size in words, or "" if the row has none."""
        size = f"{self.typed_unit} of {self.container_held} {self.unit}"
        return f"{self.typed_quantity} × {size}" if self.typed_unit else ""

    @property
    def measurement(self) -> str:
        """The arithmetic that gives the quantity, or "" if it was typed as it is."""
        if self.opening and self.typed_unit:
            return f"({self.subtraction}) ×{self.multiplication.partition('×')[2]}"
        return self.subtraction or self.multiplication

    def as_typed(self) -> "Usage":
        """Return the row in the containers that it was counted in, if it was."""
        if not self.typed_unit:
            return self
        return replace(self, quantity=self.typed_quantity, unit=self.typed_unit, **NO_CONTAINER)

    def texts_to_correct(self) -> dict[str, str]:
        """Return only what was typed, so that a correction works the rest out again."""
        return self.as_typed().texts() | ({"quantity": ""} if self.opening else {})

    def faults(self) -> Iterator[tuple[str, str]]:
        if self.typed_quantity or self.typed_unit or self.container_held:
            yield from self._faults_of_count()
        if self.opening or self.added or self.closing:
            yield from self._faults_of_readings(self.typed_quantity or self.quantity)

    def _faults_of_count(self) -> Iterator[tuple[str, str]]:
        count, held = self.typed_quantity, self.container_held
        cure = "Give the count as the quantity and the container as the unit, and leave these columns out."
        if not (count and held and self.typed_unit and self.unit in QUANTITY_UNITS):
            yield "typed_unit", f"typed_quantity, typed_unit and container_held go together. {cure}"
        elif count.value * held.value != self.quantity.value:
            yield "quantity", f"{self.multiplication} is not {self.quantity} {self.unit}. {cure}"

    def _faults_of_readings(self, quantity: Figure) -> Iterator[tuple[str, str]]:
        if (used := self.by_readings) is None:
            yield "closing" if self.opening else "opening", "Give both an opening and a closing reading."
        elif used < 0:
            yield (
                "closing",
                f"{self.subtraction} is less than nothing. Check the readings, or give what was added.",
            )
        elif used != quantity.value:
            said = f"{self.subtraction} is {Figure.of(used)}, not {quantity}."
            yield "quantity", f"{said} Correct one of them, or leave the quantity blank."

    def role(self, material_kind: str) -> str:
        """What the row counts as: `coating`, `diluent` or `cleanup`, given its material's kind."""
        return material_kind if material_kind == "coating" else self.used_as or material_kind


def _quantity_text(quantity: str, opening: str, added: str, closing: str) -> str:
    """The quantity as typed, or else from the readings. Bad readings give 0, and are refused later."""
    if quantity.strip() or not (opening.strip() or closing.strip()):
        return quantity
    try:
        start, more, end = (Figure(text.strip()).value for text in (opening, added.strip() or "0", closing))
        return Figure.of(max(start + more - end, Fraction(0))).text
    except ValueError:
        return "0"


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

    topic = name_in("material")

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
