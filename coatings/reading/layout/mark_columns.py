"""Whether a column marks what each row is, such as a status or a quality, and how to read its values."""

import re
from collections.abc import Callable

from coatings.reading.layout import marks
from coatings.reading.layout.known_names import Known
from coatings.reading.layout.signs import QuantitySigns
from coatings.reading.layout.table_plan import HeaderCell, TablePlan, rough_size
from coatings.reading.layout.word_lists import listed, purpose_of, purposes_in, words_in
from coatings.reading.layout_schema import READ, UNANSWERED, Mark
from coatings.reading.values.words import choice_for

MOST_MARKS = 200
_PRICE = re.compile(r"\$ ?[\d,]*[1-9][\d,.]*")
Guess = Callable[[str], Mark]


class MarkColumns:
    def __init__(self, plan: TablePlan, known: Known, signs: QuantitySigns) -> None:
        self._plan, self._known, self._signs = plan, known, signs

    def guess(self, cell: HeaderCell, values: list[str]) -> Guess | None:
        """How to guess the meaning of each value, if the column marks rows."""
        kind, filled = self._plan.kind.KIND, list(filter(None, values))
        column = self._plan.columns.get(cell.index)
        if column and any(isinstance(mark, dict) and "sensor" in mark for mark in column.values.values()):
            return lambda text: marks.tag_mark(text, self._known)
        if kind in ("usage", "temperatures") and self._holds_zones(cell, filled):
            return marks.zone_mark
        if cell.words & listed("cancelling") and cell.unit == "" and not cell.words & listed("of_use"):
            return marks.flag_mark
        if kind == "materials":
            return marks.material_status_mark if marks.is_material_status(cell, filled) else None
        if kind == "temperatures":
            return self._quality_guess(cell, values)
        return self._log_guess(cell, values) if kind in ("usage", "recovery") else None

    def _holds_zones(self, cell: HeaderCell, filled: list[str]) -> bool:
        if (
            cell.words >= {"time", "zone"}
            or cell.words & {"timezone", "tz"}
            or cell.words >= {"utc", "offset"}
        ):
            return True
        return all(
            (":" in text or rough_size(text) is None) and len(text) > 2 and marks.zone_named(text)
            for text in filled
        ) and (
            self._plan.kind.KIND == "temperatures"
            or any("/" in text or "UTC" in text.upper() for text in filled)
        )

    def _quality_guess(self, cell: HeaderCell, values: list[str]) -> Guess | None:
        if cell.words & listed("other_channel"):
            is_alarm = cell.words & listed("other_channel") <= {"alarm", "event", "events"}
            of_sensor = {text for text in values if is_alarm and words_in(text) & listed("of_a_reading")}
            return (lambda text: UNANSWERED if text in of_sensor else READ) if of_sensor else None
        channel = self.channel_of(cell)
        if channel is not None and channel not in self._plan.places("temperature"):
            return None
        if any(len(words) < 3 and words & {"sp", "setpoint"} for words in map(words_in, values)):
            return marks.attribute_mark
        says_good = len(values) > 1 and any(
            text.casefold() in ("good", "ok", "valid", "192") for text in values[:4]
        )
        is_of_quality = (says_good and len(values) < 5) or any(
            words_in(text) & (listed("bad_reading") | {"bypass"}) for text in values
        )
        is_headed = bool(cell.words & (listed("quality", "bad_reading") | {"good"}))
        is_sure = bool(cell.words & {"quality", "validity", "valid"})
        is_flag = (
            len(values) > 1 and _are_flags(values) and not cell.words & {"burner", "flame", "end", "logged"}
        )
        if is_of_quality or is_sure or (is_headed and len(values) > 1) or is_flag:
            return lambda text: (
                marks.quality_mark(cell, text, values) if is_headed or is_of_quality else UNANSWERED
            )
        return None

    def channel_of(self, cell: HeaderCell) -> int | None:
        """The index of the channel that this column of quality is about, or None if it is about all."""
        plan = self._plan
        if not plan.series or plan.kind.KIND != "temperatures":
            return None
        others = [c for c in plan.header if c.index != cell.index and c.words & listed("quality")]
        is_own = bool(others) or bool(cell.words & listed("inlet", "outlet", "firebox"))
        before = [c.index for c in plan.header[: cell.index] if c.holds_figures and c not in others]
        return before[-1] if is_own and before else None

    def _purpose_guess(self, cell: HeaderCell, values: list[str]) -> Guess | None:
        """How to read a column of purposes. Unknown words mean coating, which counts in the average."""
        if self._plan.kind.KIND != "usage" or self._plan.places("used_as"):
            return None
        if purposes_in(cell.words) == ["cleanup"] and _are_flags(values) and "gun" not in cell.words:
            return (
                marks.cleanup_flag_mark
                if cell.words <= {"cleanup", "clean", "up", "used", "solvent"}
                else None
            )
        is_headed = bool(cell.words & listed("purpose")) and not cell.words & listed("harmless", "status")
        if (
            is_headed
            and not cell.holds_figures
            and not _are_flags(values)
            and cell.words <= listed("purpose", "filler") | {"type"}
        ):
            return lambda text: marks.purpose_mark(text, {"used_as": "coating"})
        is_harmless = cell.words & listed("harmless")
        purposes = set(map(purpose_of, values))
        if not is_harmless and not cell.words & (listed("role") | {"description", "note"}):
            purposes.update(choice_for(text) or "" for text in values[:MOST_MARKS] if len(words_in(text)) < 4)
        if not purposes & {"diluent", "cleanup"}:
            return None
        return lambda text: marks.purpose_mark(text, READ if is_harmless else marks.status_mark(text, False))

    def _log_guess(self, cell: HeaderCell, values: list[str]) -> Guess | None:
        filled, is_harmless = list(filter(None, values)), bool(cell.words & listed("harmless"))
        if any(map(self._known.is_name, filled)) and not cell.holds_figures:
            return None
        if guess := self._purpose_guess(cell, values):
            return guess
        if all(_PRICE.fullmatch(text) for text in values):
            return None
        if len(values) > 1 and _are_flags(values) and cell.words & listed("counting"):
            return lambda text: READ if text.casefold() in listed("yes") else UNANSWERED
        is_of_stock = any(len(words) < 5 and words & listed("of_stock") for words in map(words_in, filled))
        is_of_stock &= not is_harmless or bool(cell.words & {"type", "code"})
        is_status = is_of_stock or _is_status(cell, filled)
        says_other = any(marks.is_not_a_use(t) and (not is_harmless or len(words_in(t)) == 1) for t in filled)
        if self._plan.kind.KIND == "recovery":
            says_other = any(words_in(text) & listed("cancelling") for text in filled)
        is_coded = is_status and (len(values) > 1 or is_of_stock or self._plan.layout.use_is == "negative")
        if says_other or is_coded or (is_status and set(filled) & listed("reversal")):
            return lambda text: self._status(cell, text, is_status)
        is_harmless &= not cell.words & listed("indicator")
        return marks.flag_mark if len(values) > 1 and _are_flags(values) and not is_harmless else None

    def _status(self, cell: HeaderCell, text: str, is_status: bool) -> Mark:
        if not is_status and not marks.is_not_a_use(text) and text not in listed("reversal"):
            return READ
        signs = self._signs.beside(cell.index)
        mark = marks.status_mark(text, signs.get(text) == {False})
        is_only_issue = [value for value, found in signs.items() if True in found] == [text]
        if mark == UNANSWERED and is_only_issue and self._plan.layout.use_is == "negative":
            return UNANSWERED if marks.is_not_a_use(text) else READ
        return mark


def _is_status(cell: HeaderCell, filled: list[str]) -> bool:
    """Whether its header, or its short codes, show that it says what sort of row each is."""
    if cell.words & (listed("money") | {"date", "time", "number", "quantity"}):
        return False
    texts = {text.casefold() for text in filled}
    if texts == {"in", "out"} or (1 < len(texts) < 6 and texts & listed("only_a_status")):
        return True
    if cell.words & listed("status"):
        return not all(re.search(r"\d{4}", text) for text in filled)  # Those would be transactions' numbers.
    if len(filled) < 2 or not cell.words:
        return False
    if "type" in cell.words and cell.words <= {"type", "doc", "document", "entry", "record", "row"}:
        return all(len(text) < 4 for text in filled)
    return not cell.words & listed("harmless") and all(len(text) == 1 and text.isalpha() for text in filled)


def _are_flags(values: list[str]) -> bool:
    return all(text.casefold() in listed("yes", "no") or text in ("", "*") for text in values)
