"""Guess the columns that a header's words did not settle, from the values under it."""

from collections.abc import Callable

from coatings.core.record import columns_of
from coatings.core.units import QUANTITY_UNITS, TEMPERATURE_UNITS, read_unit
from coatings.reading.layout.header_meanings import WEAK, meanings_of, zone_in_header
from coatings.reading.layout.known_names import Known
from coatings.reading.layout.marks import tag_mark
from coatings.reading.layout.series import is_less_water, is_whole_oxidizer, sensor_in
from coatings.reading.layout.table_plan import HeaderCell, TablePlan, rough_size
from coatings.reading.layout.word_lists import listed
from coatings.reading.layout_schema import MARKS, ColumnLayout
from coatings.reading.values.dates import looks_like_date, split_clock
from coatings.reading.values.words import choice_for
from coatings.records.materials import MATERIAL_KINDS
from coatings.records.monitoring import SENSORS

_DAY_WORDS = frozenset(("date", "day", "when"))
_HOTTER_THAN_AN_OVEN = 550  # In either unit.


def guess_by_values(plan: TablePlan, known: Known, said: set[int]) -> None:
    """Fill in the plan's columns. Those in `said` come from a layout, and stay as they are."""
    guesser = _Guesser(plan, known, said)
    if plan.kind.KIND == "usage":
        guesser.usage()
    elif plan.kind.KIND == "temperatures":
        guesser.temperatures()
    elif plan.kind.KIND == "materials":
        guesser.kinds()


def is_unit(text: str, units: tuple[str, ...]) -> bool:
    try:
        return bool(read_unit(text, units))
    except ValueError:
        return False


def is_clock(text: str) -> bool:
    day, clock = split_clock(text)
    return bool(clock) and not day


def holds_whole_dates(cell: HeaderCell) -> bool:
    """Return whether most cells are dates. Plain numbers count only if the header names a date or a time."""
    is_dated = bool(cell.words & (_DAY_WORDS | {"time", "timestamp"}))
    return _most(cell, lambda text: looks_like_date(text) and (is_dated or not _is_number(text)))


def holds_stamps(cell: HeaderCell) -> bool:
    """Return whether most cells have both a date and a time."""
    return _most(cell, lambda text: all(split_clock(text)))


def _is_of_a_span(cell: HeaderCell) -> bool:
    return bool(cell.words & listed("several_days")) and cell.words - {"date"} != {"end", "time"}


def _is_number(text: str) -> bool:
    return text.strip().replace(".", "", 1).replace(",", "", 1).isdigit()


def _most(cell: HeaderCell, test: Callable[[str], object]) -> bool:
    return bool(cell.samples) and 2 * sum(bool(test(text)) for text in cell.samples) >= len(cell.samples)


class _Guesser:
    def __init__(self, plan: TablePlan, known: Known, said: set[int]) -> None:
        self._plan, self._known, self._said = plan, known, said

    def usage(self) -> None:
        if not self._plan.columns and not any(
            cell.words & (_DAY_WORDS | {"time"}) for cell in self._plan.header
        ):
            return
        self._names("material")
        self._names("line")
        self._quantity()
        self._unit(QUANTITY_UNITS)
        self._day_of_use()

    def temperatures(self) -> None:
        self._tags()
        self._whole_oxidizer()
        if self._plan.series or "sensor" in self._plan.marked_fields or self._plan.places("sensor"):
            self._time()
            self._value_of_tags()
            self._names("line")
            self._unit(TEMPERATURE_UNITS)

    def kinds(self) -> None:
        """Take a column of words like Adhesive and Thinner for the materials' kind, whatever its header."""
        plan = self._plan
        if any(self._is_said(at) or self._holds_kinds(plan.header[at]) for at in plan.places("kind")):
            return
        if found := [cell for cell in self._free() if self._holds_kinds(cell) and plan.places("material")]:
            self._drop(plan.places("kind"))
            self._take(found[0], ColumnLayout("kind"))

    def _holds_kinds(self, cell: HeaderCell) -> bool:
        return _most(cell, lambda text: choice_for(text) in MATERIAL_KINDS)

    def _is_said(self, at: int) -> bool:
        return at in self._said or self._plan.header[at].text.casefold() in columns_of(self._plan.kind)

    def _free(self) -> list[HeaderCell]:
        cells = self._plan.header
        return [c for c in cells if c.index not in self._plan.columns and c.samples and not c.is_set_aside]

    def _take(self, cell: HeaderCell, column: ColumnLayout) -> None:
        self._plan.columns[cell.index] = column
        self._plan.score += WEAK

    def _drop(self, places: list[int]) -> None:
        for at in places:
            del self._plan.columns[at]
        self._plan.score -= WEAK * bool(places)

    def _names(self, field: str) -> None:
        """Find the line or material column by the known names in its cells, unless it is already settled."""
        plan, names = self._plan, self._known.lines if field == "line" else self._known.materials
        places = plan.places(field)
        if field not in plan.missing and not places:
            return
        if any(at in self._said or any(map(names.get, plan.header[at].samples)) for at in places):
            return
        found = [cell for cell in self._free() if _most(cell, names.get)]
        if field == "material":
            found = [
                c for c in found if not c.holds_figures or c.words & {"recipe", "mix", "formula", "program"}
            ]
        else:
            found = [cell for cell in found if not cell.holds_figures or "line" in cell.words]
        if len(found) == 1 and all(self._gives_way(plan.header[at], found[0], field) for at in places):
            self._drop(places)
            self._take(found[0], ColumnLayout(field))
            plan.score += WEAK * 2 * (field == "material")  # Few other tables have a column of materials.

    def _gives_way(self, cell: HeaderCell, other: HeaderCell, field: str) -> bool:
        """Return whether `other` should replace `cell` for the field, as a description replaces a code."""
        if field == "material" and other.words & {"description", "text"}:
            return not other.words & listed("thinner_names")
        is_weak = all(one.strength <= WEAK for one in meanings_of(self._plan.kind, cell.readings[-1]))
        return is_weak and not other.words & listed("thinner_names")

    def _unit(self, units: tuple[str, ...]) -> None:
        for at in self._plan.places("line"):  # "EU" is an emission unit, or an engineering unit.
            cell = self._plan.header[at]
            if not self._is_said(at) and _most(
                cell, lambda t: is_unit(t, units) and not self._known.is_name(t)
            ):
                self._drop([at])
        found = [
            cell
            for cell in self._free()
            if _most(cell, lambda text: is_unit(text, units))
            and not cell.words & listed("money", "multiplier")
        ]
        if "unit" in self._plan.missing and len(found) == 1:
            self._take(found[0], ColumnLayout("unit"))

    def _quantity(self) -> None:
        plan = self._plan
        if plan.series or not plan.places("material"):
            return
        places = plan.places("quantity")
        others = [cell for cell in self._free() if _may_be_quantity(cell)]
        money = [at for at in places if at not in self._said and is_money(plan.header[at], plan.header)]
        if money and (len(money) < len(places) or len(others) == 1):
            self._drop(money)
        if len(others) > 1:  # Beside plain gallons, those less water only repeat them.
            others = [cell for cell in others if not is_less_water(cell.words)]
        if len(others) > 1:  # The others must then add up to it.
            others = [cell for cell in others if "total" in cell.words]
        if not plan.places("quantity") and len(others) == 1:
            cell = others[0]
            self._take(cell, ColumnLayout("quantity", unit=cell.unit, less_water=is_less_water(cell.words)))

    def _day_of_use(self) -> None:
        """Choose the column of dates, preferring the day of use to the time at which a form was filled in."""
        plan, places = self._plan, self._plan.places("date")
        if any(at in self._said for at in places) or (not places and "date" not in plan.missing):
            return
        dates = [c for c in self._free() if holds_whole_dates(c) and not _is_of_a_span(c)]
        days = [cell for cell in dates if cell.words & _DAY_WORDS and not cell.words & listed("stamp")]
        is_stamp = all(
            plan.header[at].words & listed("stamp") or not plan.header[at].holds_dates for at in places
        )
        found = days if places else days or [cell for cell in dates if not cell.words & {"due", "expiry"}]
        if len(found) == 1 and is_stamp and not any(map(self._is_said, places)):
            self._drop(places)
            self._take(found[0], ColumnLayout("date", zone=zone_in_header(found[0].text)))
        clocks = [cell for cell in self._free() if _most(cell, is_clock) and not cell.words & listed("ratio")]
        if len(clocks) == 1 and plan.places("date") and "time" in clocks[0].words | {clocks[0].text.lower()}:
            plan.columns[clocks[0].index] = ColumnLayout("date:clock", zone=zone_in_header(clocks[0].text))

    def _tags(self) -> None:
        """Find a historian's column of tags, which names each row's sensor."""
        plan = self._plan
        if plan.series or "sensor" in plan.marked_fields:
            self._drop([at for at in plan.places("sensor") if at not in self._said])
            return
        named = [plan.header[at] for at in plan.places("sensor")]
        if any(self._is_said(cell.index) for cell in named):
            return
        for cell in [*named, *self._free()]:
            if (
                cell in named
                and cell.samples
                and all((choice_for(s) or s.lower()) in SENSORS for s in cell.samples)
            ):
                return
            if not cell.holds_figures and any(sensor_in(text, self._known) for text in cell.samples):
                self._drop([other.index for other in named])
                marks = {text.strip(): tag_mark(text, self._known) for text in cell.samples}
                self._take(cell, ColumnLayout(MARKS, values=marks))
                plan.score += WEAK
                return

    def _whole_oxidizer(self) -> None:
        """Take an "Oxidizer Temp" column for the firebox's, where no column names a sensor."""
        plan = self._plan
        if plan.series or "sensor" in plan.marked_fields or plan.places("sensor"):
            return
        for cell in plan.header:
            is_open = cell.holds_figures and not cell.is_set_aside and not self._is_said(cell.index)
            is_open &= cell.unit in TEMPERATURE_UNITS or "temperature" in cell.words
            is_hot = any((rough_size(text) or 0) > _HOTTER_THAN_AN_OVEN for text in cell.samples)
            is_meant = is_hot or cell.words & listed("oxidizer")  # A "Burner" may be an oven's.
            if is_open and is_meant and is_whole_oxidizer(cell.text, self._known):
                line = self._known.lines.find(cell.text)[0]
                fixed = {"sensor": "firebox"} | ({"line": line} if line else {})
                self._take(cell, ColumnLayout("temperature", unit=cell.unit, fixed=fixed))
                plan.remarks[cell.index] = "was read as the firebox's temperature"
                plan.score += WEAK

    def _value_of_tags(self) -> None:
        figures = [
            cell
            for cell in self._free()
            if cell.holds_figures and cell.words & {"value", "floatvalue", "val", "pv"}
        ]
        if "temperature" in self._plan.missing and len(figures) == 1:
            unit = figures[0].unit if figures[0].unit in TEMPERATURE_UNITS else ""
            self._take(figures[0], ColumnLayout("temperature", unit=unit))

    def _time(self) -> None:
        """Find the column of dates, or those of dates and clock times, whatever a recorder calls them."""
        plan, places = self._plan, self._plan.places("time")
        clocks = [cell for cell in self._free() if _most(cell, is_clock)]
        dates = [cell for cell in self._free() if holds_whole_dates(cell)]
        if not places and len(dates) == 1:
            self._take(dates[0], ColumnLayout("time", zone=zone_in_header(dates[0].text)))
            places, dates = [dates[0].index], []
        if len(places) != 1 or places[0] in self._said or plan.places("time:date"):
            return
        own = plan.header[places[0]]
        if _most(own, is_clock) and len(dates) == 1:
            self._take(dates[0], ColumnLayout("time:date", zone=zone_in_header(dates[0].text)))
        elif len(clocks) == 1 and not any(split_clock(text)[1] for text in own.samples):
            zone = zone_in_header(clocks[0].text) or plan.columns[own.index].zone
            plan.columns[own.index] = ColumnLayout("time:date")
            self._take(clocks[0], ColumnLayout("time", zone=zone))


def is_money(cell: HeaderCell, header: list[HeaderCell]) -> bool:
    """Whether a bare "Amount" or "Total" is a sum of money: it has cents or a sign, or stands by a price."""
    if cell.unit or not cell.words <= {"amount", "total", "net"} or not cell.words:
        return False
    has_cents = all("$" in text or text.strip(" -()")[-3:-2] in (".", ",") for text in cell.samples)
    is_another = any(
        other is not cell and other.samples != cell.samples and _may_be_quantity(other) for other in header
    )
    return is_another and (has_cents or any(other.words & listed("money") for other in header))


def _may_be_quantity(cell: HeaderCell) -> bool:
    words = cell.words - listed("less", "water") if is_less_water(cell.words) else cell.words
    if not cell.holds_figures or holds_whole_dates(cell) or cell.unit not in ("", *QUANTITY_UNITS):
        return False
    words -= {"number"} if cell.unit else set()  # "Number of gallons"
    words -= {"unit"} if words & {"issued", "used"} else set()
    is_plain = words <= listed("filler", "of_use", "of_amount", "around_a_quantity")
    return is_plain and bool(cell.unit or words & (listed("of_use") | {"volume", "weight", "much"}))
