"""Apply what a layout says about rows: their marks, signs, multipliers and zones.

A block is split into groups of rows that are read alike. Nothing is guessed here.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime, time, tzinfo
from fractions import Fraction
from typing import NamedTuple
from zoneinfo import ZoneInfo

from coatings.core.figures import Figure
from coatings.core.problems import MOST_PROBLEMS, Problem
from coatings.core.record import Origin
from coatings.reading.cells import (
    DateCell,
    ErrorCell,
    MarkedCell,
    MergedCell,
    NumberCell,
    Row,
    cell_at,
    column_at,
)
from coatings.reading.layout.marks import mark_text
from coatings.reading.layout.sections import RowBlock
from coatings.reading.layout.table_plan import rough_size
from coatings.reading.layout_schema import (
    LEAVE_OUT,
    MARKS,
    MULTIPLIER,
    NO_READING,
    READ,
    RETURN,
    UNANSWERED,
    Mark,
)
from coatings.reading.tables import SheetSetting, calendar_of
from coatings.reading.values.clocks import clock_in
from coatings.reading.values.dates import has_zone, plain_date, plain_moment
from coatings.reading.values.numbers import read_amount
from coatings.reading.values.words import says_nothing

BAD_QUALITY = "bad quality"

_MINUS = re.compile(r"^\s*[-−–]\s*|[-−–]\s*$|^\s*\(|\)\s*$")
# Such a quantity is left as it is, so that the converter still knows to refuse it.
_REFUSED_LATER = (MergedCell, MarkedCell)
_WEIGHTIEST_FIRST = (LEAVE_OUT, NO_READING, UNANSWERED, RETURN, READ)


class RowGroup(NamedTuple):
    """Rows that are read alike.

    `fields` are the values that its rows' marks give, and `zone` that of times which state none.
    """

    block: RowBlock
    fields: dict[str, str]
    zone: str
    is_return: bool


def time_zone(name: str) -> tzinfo:
    """The zone for `-05:00` or `America/Chicago`. Raises ValueError."""
    try:
        return (
            ZoneInfo(name) if name[:1].isalpha() else datetime.strptime(name, "%z").tzinfo or ZoneInfo("UTC")
        )
    except (KeyError, OSError, ValueError):
        raise ValueError(f'"{name}" is not a time zone. Write it like America/Chicago or -05:00.') from None


class RowGrouper:
    """Splits one block into groups of rows. Those that it leaves out are added to `left_out`, by reason."""

    def __init__(self, block: RowBlock, setting: SheetSetting, left_out: dict[str, list[int]]) -> None:
        self._block, self._setting, self._left_out = block, setting, left_out
        self._plan = block.section.plan
        self._rows = list(block.rows)
        self._refused: set[int] = set()

    def groups(self) -> list[RowGroup]:
        plan, block = self._plan, self._block
        zone = plan.layout.zone or block.context.zone
        self._refuse_names_without_quantity()
        is_signed = plan.layout.use_is == "negative" or plan.layout.other_sign
        if not (plan.places(MARKS) or plan.places(MULTIPLIER) or is_signed or self._refused):
            return [self._group(range(len(self._rows)), {}, zone, is_return=False)]
        found: dict[tuple[bool, tuple[tuple[str, str], ...]], list[int]] = defaultdict(list)
        for at, (outcome, fields) in enumerate(self._outcomes()):
            if outcome in (READ, RETURN) and at not in self._refused:
                outcome = self._apply_sign(at, outcome)
            if outcome in (READ, RETURN) and self._multiply(at):
                found[outcome == RETURN, fields].append(at)
        groups = []
        for (is_return, pairs), places in found.items():
            given = dict(pairs)
            groups.append(self._group(places, given, given.pop("zone", zone), is_return=is_return))
        return groups

    def _group(
        self, places: Sequence[int], fields: dict[str, str], zone: str, *, is_return: bool
    ) -> RowGroup:
        if self._plan.kind.KIND == "usage":
            self._move_to_plant_days(places, zone)
        block = self._block._replace(rows=self._rows)
        if len(places) < len(self._rows):
            block = block.only(places)
        return RowGroup(block, fields, zone, is_return)

    def _refuse(self, at: int, place: int, message: str) -> None:
        self._refused.add(at)
        if len(self._refused) <= MOST_PROBLEMS + 1:
            origin = Origin(self._setting.source, self._block.numbers[at])
            self._setting.problems.append(Problem(message, origin, self._plan.header[place].title))

    def _put(self, at: int, place: int, cell: str) -> None:
        row = self._rows[at]
        self._rows[at] = [*row[:place], *[""] * (place - len(row)), cell, *row[place + 1 :]]

    def _refuse_names_without_quantity(self) -> None:
        for place, column in self._plan.columns.items():
            for at, row in enumerate(self._rows) if "material" in column.beside else ():
                name, amount = (
                    mark_text(cell_at(row, column.beside["material"])),
                    mark_text(cell_at(row, place)),
                )
                if name.casefold() in ("", "none") and rough_size(amount) == 0:
                    self._put(at, place, "")
                elif name.casefold() not in ("", "none") and not amount:
                    self._refuse(at, place, f'The quantity of "{name}" is blank. Fill it in, or write 0.')

    def _outcomes(self) -> list[tuple[str, tuple[tuple[str, str], ...]]]:
        """What becomes of each row, and the fields that its marks give."""
        places, asked = self._plan.places(MARKS), set[tuple[int, str]]()
        outcomes = []
        for at, row in enumerate(self._rows):
            marks = {place: self._mark(at, place, row) for place in places}
            outcome = next((one for one in _WEIGHTIEST_FIRST if one in marks.values()), READ)
            deciding = [
                (place, mark_text(cell_at(row, place))) for place in places if marks[place] == outcome
            ]
            if outcome == UNANSWERED:
                for place, text in sorted(set(deciding) - asked):
                    self._refuse(at, place, self._question(text))
                asked.update(deciding)
            elif outcome in (LEAVE_OUT, NO_READING):
                place, text = deciding[0]
                reason = f'{self._plan.header[place].title} is "{text}"'
                self._left_out[BAD_QUALITY if outcome == NO_READING else reason].append(
                    self._block.numbers[at]
                )
            fields = {
                name: text for mark in marks.values() if isinstance(mark, dict) for name, text in mark.items()
            }
            outcomes.append((outcome, tuple(fields.items())))
        return outcomes

    def _mark(self, at: int, place: int, row: Row) -> Mark:
        column = self._plan.columns[place]
        mark = column.values.get(mark_text(cell_at(row, place)), UNANSWERED)
        if column.of is None or mark not in (LEAVE_OUT, NO_READING):
            return mark
        self._put(at, column.of, "")
        self._left_out[BAD_QUALITY].append(self._block.numbers[at])
        return READ

    def _question(self, text: str) -> str:
        marked = f'Rows marked "{text}"' if text else "Rows with a blank here"
        if self._plan.kind.KIND == "temperatures":
            what = "may be no sound readings of the oxidizer, and one wrong reading can hide a cold spell"
        elif self._plan.kind.KIND == "usage":
            what = (
                "may be cancelled, returned, received or used for something else, which changes the day's "
                "average"
            )
        elif self._plan.kind.KIND == "materials":
            what = (
                "may have figures that no longer hold, and every use of the material is worked out from them"
            )
        else:
            what = "may not be meant to count"
        return f"{marked} {what}. Take them out of the file, or say what they are {HOW_TO_ANSWER}."

    def _apply_sign(self, at: int, outcome: str) -> str:
        """Take the sign off the quantity, and say whether the row is then a use or a return."""
        layout = self._plan.layout
        for place in self._plan.places("quantity"):
            cell = cell_at(self._rows[at], place)
            if not (size := rough_size(cell)) or isinstance(cell, _REFUSED_LATER):
                continue
            if (size < 0) != (layout.use_is == "negative") and outcome == READ:
                if not layout.other_sign and size < 0:
                    continue  # Refused later, as any negative quantity is.
                outcome = layout.other_sign or UNANSWERED
            if outcome == UNANSWERED:
                message = (
                    "Uses are negative in this table, and this is not. It may be a reversal or a receipt. "
                    f"Take it out of the file, or say which {HOW_TO_ANSWER}."
                )
                self._refuse(at, place, message)
            elif outcome == LEAVE_OUT:
                self._left_out["the other sign"].append(self._block.numbers[at])
            elif size < 0:
                self._put(at, place, type(cell)(_MINUS.sub("", cell)))
        return outcome

    def _multiply(self, at: int) -> bool:
        """Multiply the row's quantity. False if the row is refused."""
        plan = self._plan
        for by in plan.places(MULTIPLIER):
            for place in plan.places("quantity") + plan.places("recovered"):
                cell = cell_at(self._rows[at], place)
                try:
                    if mark_text(cell) and not isinstance(cell, _REFUSED_LATER):
                        count, own = self._exact(cell)
                        size, unit = self._exact(cell_at(self._rows[at], by))
                        product = f"{Figure.of(count * size).text} {unit or plan.columns[by].unit or own}"
                        self._put(at, place, NumberCell(product.strip()))
                except ValueError as error:
                    self._refuse(at, by, str(error))
        return at not in self._refused

    def _exact(self, cell: str) -> tuple[Fraction, str]:
        if isinstance(cell, MarkedCell):
            raise ValueError(f'"{cell.whole}" has a mark or is partly struck out. Leave only the number.')
        if isinstance(cell, ErrorCell | DateCell) or not (amount := read_amount(cell.strip())):
            raise ValueError(f'"{cell}" is not a number, so the quantity cannot be multiplied. Fill it in.')
        return Figure(self._setting.conventions.plain(amount, cell)).value, amount.unit

    def _move_to_plant_days(self, places: Sequence[int], table_zone: str) -> None:
        """Move each use that is stamped in another zone to the day that the plant's clocks then showed."""
        plan = self._plan
        for place in plan.places("date"):
            clock = next(iter(plan.places("date:clock")), place)
            zone = plan.columns[clock].zone or plan.columns[place].zone or table_zone
            if not zone and not any(
                ":" in cell and has_zone(cell) for cell in set(column_at(self._rows, clock))
            ):
                continue
            stamps = {at: (cell_at(self._rows[at], place), cell_at(self._rows[at], clock)) for at in places}
            moments = {pair: self._moment(*pair, zone) for pair in set(stamps.values())}
            if all(moment is None or moment.time() == time() for moment in moments.values()):
                continue  # Plain dates, which a database wrote as midnight.
            for at, pair in stamps.items():
                if moment := moments[pair]:
                    self._put(at, place, moment.astimezone(self._setting.zone).date().isoformat())
            remark = f"has times with a zone. Each was put on its day at the plant ({self._setting.zone})"
            self._setting.remarks.add((plan.header[place].title, remark))

    def _moment(self, day: str, clock: str, zone: str) -> datetime | None:
        calendar = calendar_of(self._block, self._setting)
        if clock != day and not says_nothing(clock) and (of_day := clock_in(clock)):
            day = f"{plain_date(day, calendar)} {of_day}"
        try:
            moment = datetime.fromisoformat(plain_moment(day, calendar) or "") if ":" in day else None
            if moment and not moment.tzinfo:
                moment = moment.replace(tzinfo=time_zone(zone)) if zone else None
            return moment if moment and 1 < moment.year < 9999 else None
        except ValueError:
            return None


HOW_TO_ANSWER = "in the preview or in a layout file (--save-layout)"
