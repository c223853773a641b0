"""Judge a column that no field is read from: it is harmless, has a role, or is asked about."""

import re
from collections.abc import Callable, Sequence
from datetime import datetime
from functools import cached_property

from coatings.core.record import columns_of
from coatings.core.units import QUANTITY_UNITS, TEMPERATURE_UNITS, read_unit
from coatings.reading.cells import Row, cell_at
from coatings.reading.choices import CHECK_QUANTITY, CHECK_VOC, HARMLESS, ColumnLayout
from coatings.reading.layout.by_values import holds_whole_dates, is_clock, is_money, is_unit
from coatings.reading.layout.header_meanings import WEAK, doubt_about, meanings_of
from coatings.reading.layout.known_names import Known, Names
from coatings.reading.layout.series import is_less_water, may_be_use
from coatings.reading.layout.table_plan import HeaderCell, TablePlan, rough_size
from coatings.reading.layout.word_lists import listed, words_in
from coatings.reading.values.dates import spell, split_clock
from coatings.reading.values.words import choice_for, letters, says_nothing
from coatings.records.kinds import FILE_KINDS

RATIO = re.compile(r"\d+(?:\.\d+)?(?: ?(?::|to) ?\d+(?:\.\d+)?)+")
_OWN_ROWS = (
    'Give each material a row of its own, or a column headed with its name and unit, like "Toluene (gal)".'
)
_LIKE_A_USE = f"This looks like a quantity used, but is not understood. {_OWN_ROWS}"
_EACH_DAY = (
    "A total for several days cannot be judged, as the limit holds for each day: give each day its own row"
)
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?/\d\d?(?:/\d+)?")
_MOST_VOC_LB_GAL = 9
_MOST_COMPARED = 2000


def judge(plan: TablePlan, cell: HeaderCell, rows: Sequence[Row], known: Known) -> ColumnLayout | str:
    """The column's layout, or else the question about it. The cell's samples are its values in these rows."""
    return _Judge(plan, cell, rows, known).verdict()


def doubt_overruled_names(plan: TablePlan, known: Known) -> None:
    """Where every figure's header names the line or the material, a column of them would go unread."""
    used = {source for sources, _gate in plan.parts for source in sources}
    for source in plan.sources:
        names = known.names_for(columns_of(plan.kind)[source.column])
        place = None if source in used else source.place
        if names and place is not None and any(map(names.get, plan.header[place].samples)):
            plan.doubts[place] = f"Other headers name the {source.column} too. Keep one or the other."


class _Judge:
    def __init__(self, plan: TablePlan, cell: HeaderCell, rows: Sequence[Row], known: Known) -> None:
        self._plan, self._cell, self._known, self._kind = plan, cell, known, plan.kind.KIND
        self._all_rows = rows
        self._is_passed_over = bool(meanings_of(plan.kind, cell.readings[-1]))  # For a better column.
        self._is_harmless_by_header = bool(cell.words & listed("harmless"))

    def verdict(self) -> ColumnLayout | str:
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
            checks += [self._names, self._units, self._temperature]
        elif self._kind == "materials":
            checks += [self._about_materials]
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
        absent = [name for name in columns_of(self._plan.kind) if name not in given]
        return "" if self._is_passed_over else doubt_about(self._plan.kind, self._cell.text, absent)

    def _limit(self) -> str:
        """Left out, a permit's own figure would give way to the category's, which may be laxer."""
        is_like_limit = self._cell.unit in ("lb/gal", "g/L") and self._cell.holds_figures
        if self._kind == "lines" and not self._plan.places("limit_lb_gal") and is_like_limit:
            return "This may be the permit's limit. If it is, head it limit_lb_gal; if not, remove it."
        return ""

    def _hours(self) -> str:
        """Other tables have a date, a line and hours too, and must not pass for these."""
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
        if (
            has_times
            and set(map(letters, self._cell.samples)) <= {"am", "pm"}
            and "shift" not in self._cell.words
        ):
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
                f"{_OWN_ROWS}"
            )
        is_of_thinner = cell.words & {"thinner", "diluent", "reducer", "thinned", "diluted"}
        if self._kind == "usage" and is_of_thinner and not cell.holds_figures and self._says_something():
            return (
                "This says that thinner was added, but not how much, and thinner counts in the VOC. "
                f"{_OWN_ROWS}"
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
                is_headed or not (is_clock(text) or self._is_harmless_by_header)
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
                return "This names containers, so the quantity may be a count of them. Give it in gal or lb."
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
            is_range = len(_DATE.findall(text)) > 1 and len(text) < 30 and not self._labels_a_period(text)
            if is_range or (
                len(words) < 3 and words & {"weekly", "monthly"} and not self._is_harmless_by_header
            ):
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
        is_end = words & listed("several_days") or (words & {"completion", "completed"} and self._has_start())
        return bool(is_end) and "time" not in words

    def _has_start(self) -> bool:
        own = (self._plan.header[at].words for at in self._plan.places("date"))
        return any(words & {"start", "started", "from", "first", "begin", "beginning"} for words in own)

    def _labels_a_period(self, text: str) -> bool:
        """ "Week ending" beside a plain "Date" only files the day under its week."""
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
        cell, words = self._cell, self._cell.words
        sizes = [size for text in cell.samples if (size := rough_size(text)) is not None]
        if holds_whole_dates(cell) or not any(sizes) or all(map(is_clock, cell.samples)):
            return ""
        if not cell.holds_figures and not (cell.unit in QUANTITY_UNITS or words & listed("multiplier")):
            return ""
        if words & listed("money") or is_money(cell, self._plan.header):
            return ""
        if self._kind == "usage" and self._states_voc():
            return self._voc_check()
        if self._is_multiplier() and set(sizes) != {1}:
            return (
                "These figures may multiply the quantity or take from it, as a container's size, a count "
                "or a return does. Give the quantity that was used, or have it multiplied by this column."
            )
        if self._kind == "usage" and (verdict := self._second_quantity()) is not None:
            return verdict
        is_about_use = cell.unit in ("", "%", "lb/gal", "g/L", *QUANTITY_UNITS)
        if self._is_harmless_by_header or "voc" in words or not is_about_use or _are_labels(cell, sizes):
            return ""
        if self._is_passed_over and meanings_of(self._plan.kind, cell.readings[-1])[0].target != "quantity":
            return ""
        return (
            "The header is not understood, and these figures could be a quantity, a multiplier of it or a "
            "VOC content. Head the column with what it is."
        )

    def _states_voc(self) -> bool:
        cell = self._cell
        if "voc" not in cell.words or cell.words & {
            "limit",
            "allowed",
            "allowable",
            "average",
            "daily",
            "day",
        }:
            return False
        is_small = all((rough_size(text) or 0) < _MOST_VOC_LB_GAL for text in cell.samples)
        is_content = "content" in cell.words or (
            is_small and not cell.words & (listed("harmless") | {"total"})
        )
        return cell.unit in ("lb/gal", "g/L", "%") or (not cell.unit and is_content)

    def _voc_check(self) -> ColumnLayout | str:
        """Among several materials in a row, it is that of the one that it names or follows."""
        cell, columns = self._cell, self._plan.columns
        named = self._known.materials.find(cell.text)[0]
        own = [at for at, column in columns.items() if named and column.fixed.get("material") == named]
        pairs = {
            column.beside["material"]: at for at, column in columns.items() if "material" in column.beside
        }
        own = own or [pairs[name] for name in sorted(pairs) if name < cell.index][-1:]
        own = own or [at for at in self._plan.places("quantity") if not columns[at].gives_own_record]
        if not own and not self._plan.places("material"):
            return (
                "This states a VOC content, but not of which material. Put the material's name in its header."
            )
        return ColumnLayout(CHECK_VOC, unit=cell.unit, of=own[0] if own and self._plan.series else None)

    def _is_multiplier(self) -> bool:
        cell = self._cell
        if cell.words & {"tip", "nozzle", "voc", "emission", "part", "serial"}:
            return False
        is_count = bool(re.search(r"(?i)(?:#|no\.?|number) of|count|how many", cell.text))
        is_label = "number" in cell.words and not is_count  # "Drum No." names a drum.
        is_in_gallons = any(self._plan.columns[at].unit for at in self._plan.places("quantity"))
        is_size = bool(cell.words & {"size"}) and is_in_gallons and self._is_plainly_used()
        return bool(cell.words & listed("multiplier")) and not is_label and not is_size

    def _is_plainly_used(self) -> bool:
        """ "Gallons used" is the whole quantity, whatever the size of the drum that it came from."""
        return all(
            self._plan.header[at].words & {"used", "applied", "consumed"}
            for at in self._plan.places("quantity")
        )

    def _second_quantity(self) -> ColumnLayout | str | None:
        """None unless it looks like a quantity of something."""
        cell, plan = self._cell, self._plan
        if cell.words & listed("never_use", "harmless_with_a_unit") or is_less_water(cell.words):
            return ""
        if self._repeats_quantities():
            return ""
        is_plain = cell.words <= listed("of_use", "of_amount", "filler") | {"total"}
        if is_plain and cell.unit in QUANTITY_UNITS and not plan.series:
            return ColumnLayout(CHECK_QUANTITY, unit=cell.unit)
        if cell.words & {"total", "totals", "sum"} and not cell.words & listed("thinner_names"):
            return ""
        if may_be_use(cell, self._known, needs_unit=True) and (cell.unit or not self._is_harmless_by_header):
            return _LIKE_A_USE
        return _LIKE_A_USE if cell.words & listed("thinner_names") else None

    def _repeats_quantities(self) -> bool:
        """Whether it is the row's quantities added up, or one of the parts that add up to its quantity."""
        plan, cell = self._plan, self._cell
        parts = [c.index for c in plan.header if c.index not in plan.places("quantity") and _is_part(c)]
        own = parts if cell.index in parts and len(parts) > 1 else [cell.index]
        if own == [cell.index] and not cell.words <= listed("of_use", "of_amount", "around_a_quantity"):
            return False

        def total(row: Row, places: list[int]) -> float:
            return sum(rough_size(cell_at(row, at)) or 0 for at in places)

        places = plan.places("quantity")
        return all(abs(total(row, own) - total(row, places)) < 1e-6 for row in self._rows[:_MOST_COMPARED])

    def _temperature(self) -> str:
        cell = self._cell
        if (
            not cell.holds_figures
            or cell.words & listed("other_channel")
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

    def _about_materials(self) -> str:
        cell = self._cell
        other = next((text for text in cell.samples if choice_for(text) in ("diluent", "cleanup")), "")
        if other and not self._plan.places("kind"):
            return (
                f'This says "{other}" of some materials, which are otherwise read as coatings. Head it kind.'
            )
        is_content = cell.unit in ("lb/gal", "g/L") and cell.holds_figures and not self._is_passed_over
        if is_content and not (self._is_harmless_by_header or cell.words & {"voc", "allowable", "water"}):
            return "These figures could be the VOC content. Head the column with what it is."
        return ""


def _is_part(cell: HeaderCell) -> bool:
    """A mixer's "A Volume (cc)" and "B Volume (cc)"."""
    words = cell.words - listed("of_use", "of_amount") - {"part", "component"}
    return cell.holds_figures and bool(words) and words <= {"a", "b", "resin", "catalyst", "hardener", "base"}


def _are_labels(cell: HeaderCell, sizes: list[float]) -> bool:
    """Whether the numbers are such as name things: long and of one length, or counting the rows."""
    texts = [text.strip() for text in cell.samples]
    if (
        all(re.fullmatch(r"\d+[-/]?[A-Za-z]{1,2}\d*|\d{3,}-\d+", text) for text in texts)
        and not cell.holds_units
    ):
        return True
    if cell.unit or not all(map(str.isdigit, texts)):
        return False
    counts_rows = len(sizes) > (3 if cell.text else 1) and sizes == [
        sizes[0] + step for step in range(len(sizes))
    ]
    return counts_rows or (len(set(map(len, texts))) == 1 and (len(texts[0]) > 4 or texts[0][0] == "0"))
