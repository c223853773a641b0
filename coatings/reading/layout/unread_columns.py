"""Judge a column that no field is read from: it is harmless, has a role, or is asked about."""

import re
from collections.abc import Callable, Sequence
from datetime import datetime
from functools import cached_property

from coatings.core.names import letters
from coatings.core.record import columns_of
from coatings.core.units import QUANTITY_UNITS, TEMPERATURE_UNITS, read_unit
from coatings.reading.cells import Row, cell_at
from coatings.reading.layout.by_values import holds_stamps, holds_whole_dates, is_clock, is_unit
from coatings.reading.layout.header_meanings import WEAK, doubt_about, meanings_of
from coatings.reading.layout.known_names import Known, Names
from coatings.reading.layout.material_doubts import MaterialJudge
from coatings.reading.layout.series import is_less_water
from coatings.reading.layout.table_plan import HeaderCell, TablePlan, rough_size
from coatings.reading.layout.unread_figures import OWN_ROWS, FigureJudge
from coatings.reading.layout.word_lists import listed, words_in
from coatings.reading.layout_schema import HARMLESS, ColumnLayout
from coatings.reading.values.dates import spell, split_clock
from coatings.reading.values.words import says_nothing
from coatings.records.kinds import FILE_KINDS

RATIO = re.compile(r"\d+(?:\.\d+)?(?: ?(?::|to) ?\d+(?:\.\d+)?)+")
_EACH_DAY = (
    "A total for several days cannot be judged, as the limit holds for each day: give each day its own row"
)
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?/\d\d?(?:/\d+)?")
_WEEKDAY = r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?"
_WEEKDAYS = re.compile(rf"(?i){_WEEKDAY} ?(?:[-–]|to|thru|through) ?{_WEEKDAY}")


def doubt_overruled_names(plan: TablePlan, known: Known) -> None:
    """Ask about a column of lines or materials that would go unread because the headers name them too."""
    used = {source for sources, _gate in plan.parts for source in sources}
    for source in plan.sources:
        names = known.names_for(columns_of(plan.kind)[source.column])
        place = None if source in used else source.place
        if names and place is not None and any(map(names.get, plan.header[place].samples)):
            plan.doubts[place] = f"Other headers name the {source.column} too. Keep one or the other."


class ColumnJudge:
    """Judges one unread column. The cell's samples are its values in these rows."""

    def __init__(self, plan: TablePlan, cell: HeaderCell, rows: Sequence[Row], known: Known) -> None:
        self._plan, self._cell, self._known, self._kind = plan, cell, known, plan.kind.KIND
        self._all_rows = rows
        self._is_passed_over = bool(meanings_of(plan.kind, cell.readings[-1]))  # For a better column.
        self._is_harmless_by_header = bool(cell.words & listed("harmless"))

    def verdict(self) -> ColumnLayout | str:
        """Return the column's layout, or else the question about it."""
        checks: list[Callable[[], ColumnLayout | str]] = [self._half_day, self._limit, self._hours]
        if self._kind in ("usage", "recovery"):
            checks += [
                self._names,
                self._ratio,
                self._units,
                self._span,
                self._second_date,
                self._oxidizer,
                self._figures,
            ]
        elif self._kind == "temperatures":
            checks += [self._names, self._units, self._use, self._temperature]
        elif self._kind == "materials":
            checks += [MaterialJudge(self._plan, self._cell, self._rows).doubt]
        return next(filter(None, (check() for check in [*checks, self._misspelled])), ColumnLayout(HARMLESS))

    @cached_property
    def _rows(self) -> list[Row]:
        """The rows in which the column is filled."""
        texts = ((row, cell_at(row, self._cell.index).strip()) for row in self._all_rows)
        return [row for row, text in texts if text and not says_nothing(text)]

    def _differing(self, field: str, key: Callable[[str], object]) -> str:
        """A value that is not what the row's own column for this field has, or ""."""
        places, at = self._plan.places(field), self._cell.index
        pairs = dict.fromkeys((row[at], *(cell_at(row, place) for place in places)) for row in self._rows)
        return next((own for own, *others in pairs if key(own) and key(own) not in map(key, others)), "")

    def _misspelled(self) -> str:
        given = {source.column for sources, _gate in self._plan.parts for source in sources}
        absent = [name for name in columns_of(self._plan.kind) if name not in (*given, "shift")]
        return "" if self._is_passed_over else doubt_about(self._plan.kind, self._cell.text, absent)

    def _limit(self) -> str:
        """Ask about a figure that may be the permit's limit, or the category's laxer one could apply."""
        is_like_limit = self._cell.unit in ("lb/gal", "g/L") and self._cell.holds_figures
        if self._kind == "lines" and not self._plan.places("limit_lb_gal") and is_like_limit:
            return "This may be the permit's limit. If it is, head it limit_lb_gal; if not, remove it."
        return ""

    def _hours(self) -> str:
        """Ask if a table of operating hours has a column that belongs to decisions or usage."""
        for kind in (FILE_KINDS["decisions"], FILE_KINDS["usage"]) if self._kind == "hours" else ():
            required = [name for name, column in columns_of(kind).items() if column.required]
            if any(m.target in required and m.strength > WEAK for m in meanings_of(kind, self._cell.text)):
                return (
                    f"If these are {kind.KIND}, the table needs the columns {', '.join(required)}. If they "
                    "are a day's operating hours, remove this column."
                )
        return ""

    def _half_day(self) -> str:
        has_times = any(column.type is datetime for column in columns_of(self._plan.kind).values())
        is_half = set(map(letters, self._cell.samples)) <= {"am", "pm"} and "shift" not in self._cell.words
        if has_times and is_half:
            return "AM and PM are in a column of their own. Put them in the time's cell, like 7:30 PM."
        return ""

    def _other_name(self, field: str, names: Names) -> str:
        is_named = not self._cell.holds_figures and any(map(names.get, self._cell.samples))
        return self._differing(field, names.get) if is_named else ""

    def _names(self) -> str:
        cell = self._cell
        if self._kind == "usage" and (other := self._other_name("material", self._known.materials)):
            return (
                f'This names a second material in the row, "{other}", which may have been used too. '
                f"{OWN_ROWS}"
            )
        is_of_thinner = cell.words & {"thinner", "diluent", "reducer", "thinned", "diluted"} or (
            cell.words >= {"solvent", "added"}
        )
        is_of_thinner = is_of_thinner or (
            bool(cell.words & listed("thinner_names"))
            and cell.words <= listed("thinner_names", "of_use", "filler") | {"any"}
            and any(text.casefold() in listed("yes") for text in cell.samples)
        )
        if self._kind == "usage" and is_of_thinner and not cell.holds_figures and self._says_something():
            return (
                "This says that thinner was added, but not how much, and thinner counts in the VOC. "
                f"{OWN_ROWS}"
            )
        if self._plan.places("line") and (other := self._other_name("line", self._known.lines)):
            return f'This names another line than the row\'s own, "{other}". Say which column is the line.'
        return ""

    def _says_something(self) -> bool:
        return any(not words_in(text) <= listed("no") for text in self._cell.samples)

    def _ratio(self) -> str:
        is_headed = bool(self._cell.words & listed("ratio"))
        for text in map(str.strip, self._cell.samples):
            is_ratio = RATIO.fullmatch(text) and (
                is_headed
                or self._cell.words & listed("thinner_names")
                or not (is_clock(text) or self._is_harmless_by_header)
            )
            if is_ratio or (is_headed and not words_in(text) <= listed("no")):
                return (
                    f'This holds mixing ratios like "{text}", so the quantity may include thinner or leave '
                    "it "
                    "out. Log each mixture as a mix with its recipe, or give the thinner a row of its own."
                )
        return ""

    def _units(self) -> str:
        cell, units = self._cell, TEMPERATURE_UNITS if self._kind == "temperatures" else QUANTITY_UNITS
        if cell.holds_figures or cell.words & (
            listed("money") | {"base", "stock", "shift", "operator", "initials"}
        ):
            return ""
        stated = {column.unit for column in self._plan.columns.values()}
        if any(words_in(text) & listed("containers") and len(words_in(text)) < 4 for text in cell.samples):
            if not stated & set(units) and self._kind != "temperatures" and not self._is_harmless_by_header:
                return "This names containers, so the quantity may be a count of them. Head it unit if so."
        elif all(is_unit(text, units) for text in cell.samples):
            other = self._differing("unit", lambda text: is_unit(text, units) and read_unit(text, units))
            if other and not {read_unit(text, units) for text in cell.samples} <= stated:
                return (
                    f'This holds units, and "{other}" is not the one that the row is read in. Say which '
                    "holds."
                )
        return ""

    def _span(self) -> str:
        for text in self._cell.samples:
            words = words_in(text)
            if len(words) < 6 and is_less_water(words) and "voc" not in self._cell.words:
                return f'This says "{text}". If the quantities are less water, say so in their header.'
            is_range = len(_DATE.findall(text)) > 1 and len(text) < 30 and not self._labels_a_period(text)
            is_range |= bool(_WEEKDAYS.fullmatch(text)) and not self._is_harmless_by_header
            is_of_other = self._cell.words & listed("harmless") - listed("several_days")
            if is_range or (len(words) < 3 and words & {"weekly", "monthly"} and not is_of_other):
                return f'This says "{text}". {_EACH_DAY}.'
        return ""

    def _second_date(self) -> str:
        cell = self._cell
        if not holds_whole_dates(cell) or (cell.words & listed("stamp") and not self._ends_a_span()):
            return ""
        if not (other := self._differing("date", lambda text: spell(split_clock(text)[0]))):
            return ""
        if self._labels_a_period(other):
            return ""
        return f'This holds a second date, "{other}". {_EACH_DAY}, or say which column is the day of use.'

    def _ends_a_span(self) -> bool:
        words = self._cell.words
        if words & {"modified", "updated", "edited", "changed", "saved"}:
            return False
        is_end = words & listed("several_days") or (words & {"completion", "completed"} and self._has_start())
        return bool(is_end) and "time" not in words

    def _has_start(self) -> bool:
        own = (self._plan.header[at].words for at in self._plan.places("date"))
        return any(words & {"start", "started", "from", "first", "begin", "beginning"} for words in own)

    def _labels_a_period(self, text: str) -> bool:
        """Return whether the column only says which week or month a day is in, as "Week ending" does."""
        own = [self._plan.header[at] for at in self._plan.places("date")]
        is_range = len(_DATE.findall(text)) > 1
        if not own or self._has_start() or not self._cell.words & {"week", "month", "period"}:
            return False
        return not is_range or len(own[0].samples) > len(self._cell.samples)

    def _oxidizer(self) -> str:
        cell = self._cell
        is_temperature = cell.unit in TEMPERATURE_UNITS or "temperature" in cell.words
        if (
            is_temperature
            and cell.words & listed("oxidizer")
            and any((rough_size(t) or 0) > 200 for t in cell.samples)
        ):
            return (
                "This is an oxidizer's temperature, which may show that it ran cold, but is not read from "
                "a log of "
                "uses. Give it in a file of temperatures or of paper charts, and leave it out here."
            )
        return ""

    def _figures(self) -> ColumnLayout | str:
        return FigureJudge(self._plan, self._cell, self._rows, self._known).verdict(
            has_blanks=len(self._rows) < len(self._all_rows)
        )

    def _use(self) -> str:
        """Ask about a material's quantity in a table of temperatures, which may really be a log of uses."""
        cell, materials = self._cell, self._known.materials
        has_materials = any(materials.get(text) for other in self._plan.header for text in other.samples)
        is_quantity = cell.unit in QUANTITY_UNITS or cell.words & listed("of_use")
        if cell.holds_figures and (materials.find(cell.text)[0] or (has_materials and is_quantity)):
            return (
                "This looks like a quantity used, but the table has an oxidizer's temperatures too, and is "
                "read as those. Give the uses and the temperatures in separate files or sheets."
            )
        return ""

    def _temperature(self) -> str:
        cell = self._cell
        if (
            not cell.holds_figures
            or holds_stamps(cell)
            or (cell.words & listed("other_channel") and not self._is_measured_minimum())
            or (cell.words & {"bed", "preheat"} and "sensor=firebox" in self._plan.targets.values())
            or cell.unit not in ("", *TEMPERATURE_UNITS)
        ):
            return ""
        if not any(200 <= (rough_size(text) or 0) <= 2400 for text in cell.samples) or cell.words == {
            "number"
        }:
            return ""
        return (
            "These figures could be an oxidizer's temperature, and the lowest one counts. Head the column "
            "Firebox, Catalyst inlet or Catalyst outlet if it is one of those."
        )

    def _is_measured_minimum(self) -> bool:
        """Return whether it may be the firebox's lowest reading.

        A constant minimum is the permit's, and one beside an average or a maximum only sums up an interval.
        """
        words = self._cell.words - listed("firebox") - {"temperature"}
        is_statistic = any(other.words & {"average", "max", "maximum"} for other in self._plan.header)
        return words in ({"min"}, {"minimum"}) and len(self._cell.samples) > 1 and not is_statistic
