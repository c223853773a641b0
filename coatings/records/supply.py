"""How one supply system's usage is divided among its lines."""

import datetime
from typing import Annotated

from coatings.core.columns import Column
from coatings.core.figures import Figure, Written
from coatings.core.names import name_key
from coatings.core.record import Record, date_in, name_in
from coatings.records.materials import named_figures
from coatings.records.usage import Date, Line

System = Annotated[str, Column("Shared supply", names="system")]


class Share(Record):
    KIND = "shares"
    TITLE = "Shares of a supply"
    NOUN = "share"

    date: Date
    system: System
    line: Line
    area_ft2: Annotated[Figure, Column("Area coated, ft²")]
    dry_weight_lb_ft2: Annotated[Figure, Column("Dry coating weight, lb/ft²")]

    subject = name_in("system")
    topic = name_in("line")


class Percentages(Written):
    """Each line's percentage of a supply, written like `North=60; South=40`."""

    __slots__ = ("by_line",)

    def __init__(self, text: str) -> None:
        self.by_line = {name: item[0] for name, item in named_figures(text, "North=60; South=40").items()}
        total = sum(figure.value for figure in self.by_line.values())
        if total != 100:
            raise ValueError(f"The shares add up to {float(total):g} %. Make them add up to 100.")
        super().__init__(text, frozenset((name_key(name), figure) for name, figure in self.by_line.items()))


class FixedShares(Record):
    """A fixed, approved division of a supply among its lines, for days with no shares of their own."""

    KIND = "fixed_shares"
    TITLE = "Fixed shares"
    NOUN = "fixed shares"
    IDENTITY = ("system", "effective")
    STANDING = True
    MANAGERS_ONLY = True

    system: System
    effective: Annotated[datetime.date, Column("In force from")]
    shares_pct: Annotated[Percentages, Column("Shares, %", "Like North=60; South=40.")]
    approval: Annotated[str, Column("Approval", "The Director's letter, or the permit condition.")]
    end: Annotated[datetime.date | None, Column("Last day")] = None

    subject = name_in("system")
    day = date_in("effective")
