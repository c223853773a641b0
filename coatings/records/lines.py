"""A coating line and its dated settings."""

from collections.abc import Iterator
from datetime import date
from typing import Annotated

from coatings.core.columns import Column
from coatings.core.figures import Figure, Written, fixed
from coatings.core.limits import CATEGORY_NAMES, EDITIONS, FIRST_EDITION, LimitsEdition, read_category
from coatings.core.record import Record, faults_of_end
from coatings.core.schedule import MINUTES_A_DAY, Averaging, Hours, Weekdays
from coatings.core.units import LB_GAL_PER_KG_L

CONTROLS = {
    "none": "No control device",
    "thermal": "Thermal oxidizer",
    "catalytic": "Catalytic oxidizer",
    "recovery": "Solvent recovery",
}
_INCINERATORS = {"thermal": "Thermal incinerator", "catalytic": "Catalytic incinerator"}
OPTIONS = {
    "daily_average": "Average of the coatings used",
    "each_coating": "Each coating by itself",
    "overall_control": "Overall control efficiency",
    "totals_only": "No lb/gal limit: it counts only in the totals",
}
BASES = {"less_water": "Per gallon less water", "solids": "Per gallon of solids"}


def _with_default(key: str, name: str) -> str:
    """A category's name, with its limit if every edition that has it gives the same."""
    limits = {edition.categories[key].lb_gal for edition in EDITIONS.values() if key in edition.categories}
    return f"{name} ({limits.pop()} lb/gal)" if len(limits) == 1 else name


CATEGORY_CHOICES = {key: _with_default(key, name) for key, name in CATEGORY_NAMES.items()}
EDITION_CHOICES = {name: f"Edition {name}, of {edition.recorded}" for name, edition in EDITIONS.items()}
DAILY, _MONTHLY = Averaging("day"), Averaging("month")
_USUAL_CONTROL_PCT = Figure("85")
_FULL_TRANSFER_PCT = Figure("100")
_USUAL_DROP_C = Figure("28")
_USUAL_RISE_PCT = Figure("80")
# Pure solvent weighs under 10 lb/gal. Per gallon of solids a true limit can be several times that.
_HIGHEST_LIMIT_LB_GAL = {"less_water": 10, "solids": 50}


class OtherCategories(Written):
    """A line's further categories, like `metal; wood=0.4`.

    Each has the permit's limit, or None for the table's.
    """

    __slots__ = ("permit_limits",)

    def __init__(self, text: str) -> None:
        self.permit_limits: dict[str, Figure | None] = {}
        for part in filter(str.strip, text.split(";")):
            name, equals, figure = (piece.strip() for piece in part.partition("="))
            key = read_category(name)
            limit = Figure(figure) if equals else None
            if (limit and limit.value <= 0) or self.permit_limits.setdefault(key, limit) != limit:
                raise ValueError(f'Give "{name}" one limit, of more than 0.')
        super().__init__(text, frozenset(self.permit_limits.items()))


class LineSettings(Record):
    """A line's whole settings from one date on. A blank is the default, never the earlier row's value."""

    KIND = "lines"
    TITLE = "Line settings"
    NOUN = "line settings"
    IDENTITY = ("line", "effective")
    STANDING = True
    MANAGERS_ONLY = True
    ONE_OF = ("category", "limit_lb_gal", "option")

    line: Annotated[str, Column("Line", names="own")]
    category: Annotated[
        str, Column("Category", "Gives the default limit.", choices=CATEGORY_CHOICES, reader=read_category)
    ] = ""
    limit_lb_gal: Annotated[
        Figure | None,
        Column(
            "Permit limit, lb/gal",
            "The permit's figure. It is used instead of the category's.",
            positive=True,
        ),
    ] = None
    control: Annotated[
        str,
        Column(
            "Control device",
            "The rule calls an oxidizer an incinerator.",
            choices=CONTROLS,
            former_labels=_INCINERATORS,
        ),
    ] = "none"
    effective: Annotated[date | None, Column("In force from", "Every day from this one needs a record.")] = (
        None
    )
    end: Annotated[date | None, Column("Last day", "Only for a line that has been shut down.")] = None
    days: Annotated[Weekdays | None, Column("Operating days", "Like Mon-Fri. Blank is every day.")] = None
    hours: Annotated[Hours | None, Column("Operating hours", "Like 07:00-15:30. Blank is all day.")] = None
    exempt_as_water: Annotated[
        bool, Column("Exempt solvents count as water", "Takes acetone and the like out of the volume.")
    ] = False
    rounding: Annotated[bool, Column("A value that rounds to the limit passes", "Needs an approval.")] = False
    other_categories: Annotated[
        OtherCategories | None,
        Column("Other categories", "Like metal; wood=0.4, the figure being the permit's."),
    ] = None
    option: Annotated[str, Column("Way of complying", choices=OPTIONS)] = "daily_average"
    required_control_pct: Annotated[
        Figure, Column("Required overall control, %", positive=True, highest=100)
    ] = _USUAL_CONTROL_PCT
    averaging: Annotated[
        Averaging,
        Column("Averaging period", "day, month, or like 7 days. More than a day needs an approval."),
    ] = DAILY
    approval: Annotated[
        str,
        Column(
            "Approval", "The permit condition or letter that allows a departure from the standard method."
        ),
    ] = ""
    basis: Annotated[str, Column("Basis of the limit", choices=BASES)] = "less_water"
    transfer_pct: Annotated[
        Figure, Column("Transfer efficiency, %", "For the solids basis.", positive=True, highest=100)
    ] = _FULL_TRANSFER_PCT
    system: Annotated[
        str, Column("Shared supply", "The name of a supply system that also feeds other lines.", names="own")
    ] = ""
    max_drop_c: Annotated[
        Figure,
        Column(
            "Allowed drop under the test's temperature, °C",
            "For an oxidizer's three-hour mean.",
            celsius="difference",
        ),
    ] = _USUAL_DROP_C
    min_rise_pct: Annotated[
        Figure, Column("Least rise across the catalyst, % of the test's", highest=100)
    ] = _USUAL_RISE_PCT
    withdraw_if_missing: Annotated[bool, Column("Hours with no temperature record earn no credit")] = False
    limit_confirmed: Annotated[bool, Column("I have checked this limit against the permit")] = False
    max_gap_minutes: Annotated[
        Figure | None,
        Column(
            "Longest gap allowed between readings, min",
            "A longer gap counts as having no record. Blank asks only for a reading in each three hours.",
            lowest=1,
            highest=MINUTES_A_DAY,
        ),
    ] = None
    limits_edition: Annotated[
        str,
        Column(
            "Edition of the default limits",
            "A line keeps its own until you change it from a date.",
            choices=EDITION_CHOICES,
        ),
    ] = FIRST_EDITION

    @property
    def edition(self) -> LimitsEdition:
        return EDITIONS[self.limits_edition]

    @property
    def is_totals_only(self) -> bool:
        return self.option == "totals_only"

    @property
    def is_entered_monthly(self) -> bool:
        """Return whether one entry a month is enough for this source.

        A source with a control device needs daily records, or one entry could hide a bypass.
        """
        return self.is_totals_only and self.control == "none"

    @property
    def reach(self) -> Averaging:
        """The period whose records a day's result depends on."""
        return _MONTHLY if self.is_entered_monthly else self.averaging

    @property
    def limit(self) -> Figure | None:
        """Return the limit in lb/gal: the permit's, or else the category's. None if the source has none."""
        if self.is_totals_only:
            return None
        return self.limit_lb_gal or self.edition.categories[self.category].lb_gal

    @property
    def other_limits(self) -> dict[str, Figure]:
        """The limit of each of its other categories: the permit's, or else that of the line's edition."""
        return {
            key: limit or self.edition.categories[key].lb_gal
            for key, limit in self.other_permit_limits.items()
        }

    @property
    def other_permit_limits(self) -> dict[str, Figure | None]:
        return self.other_categories.permit_limits if self.other_categories else {}

    @property
    def incinerates(self) -> bool:
        return self.control in ("thermal", "catalytic")

    def limit_for(self, category: str) -> Figure | None:
        """The limit of a usage row that names this category; None if the line may not use it."""
        if not category or category == self.category:
            return self.limit
        return self.other_limits.get(category)

    def works_on(self, day: date) -> bool:
        return self.days is None or day.weekday() in self.days.numbers

    def faults(self) -> Iterator[tuple[str, str]]:
        if not (self.category or self.limit_lb_gal or self.is_totals_only):
            yield "category", "The line has no limit. Give its category, or the permit's limit_lb_gal."
        yield from self._impossible_limits()
        for key, limit in [(self.category, self.limit_lb_gal), *self.other_permit_limits.items()]:
            if key and not limit and key not in self.edition.categories:
                message = f'This edition has no limit for "{key}". Choose another, or give the permit\'s.'
                yield "limits_edition", message
        yield from faults_of_end(self.effective, self.end)
        if self.option == "overall_control" and self.control == "none":
            yield "option", "Overall control needs a control device. Set the line's control."
        departures = {
            "Rounding to the limit": self.rounding,
            "An averaging period longer than a day": self.averaging != DAILY,
            "The overall control option": self.option == "overall_control",
            "A source with no lb/gal limit": self.is_totals_only,
        }
        for departure, is_taken in departures.items():
            if is_taken and not self.approval:
                yield "approval", f"{departure} needs an approval. Name the permit condition or letter."

    def _impossible_limits(self) -> Iterator[tuple[str, str]]:
        highest = _HIGHEST_LIMIT_LB_GAL[self.basis]
        for column, limit in [
            ("limit_lb_gal", self.limit_lb_gal),
            *(("other_categories", one) for one in self.other_permit_limits.values()),
        ]:
            if limit and limit.value > highest:
                converted = fixed(limit.value * LB_GAL_PER_KG_L / 1000, 3)
                message = (
                    f"A limit of {limit} lb/gal cannot be: none is over {highest}. If the permit says"
                    f" {limit} g/L, that is {converted} lb/gal. Give that, or the permit's own lb/gal figure."
                )
                yield column, message
