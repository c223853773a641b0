"""Find the notes in a log that could change a verdict: those that cancel a row, or tell of thinner."""

import re
from collections.abc import Iterator, Sequence

from coatings.core.units import QUANTITY_UNITS
from coatings.reading.cells import Row, cell_at, column_at
from coatings.reading.layout.known_names import Known
from coatings.reading.layout.table_plan import TablePlan
from coatings.reading.layout.unread_columns import RATIO
from coatings.reading.layout.unread_figures import OWN_ROWS
from coatings.reading.layout.word_lists import listed, words_in
from coatings.reading.values.measures import read_heading

_AMOUNT = re.compile(r"(?i)[\d½¼¾] ?(?:gal|qt|quart|pint|pt\b|lb|pound|oz|lit|l\b|ml\b|kg|%)")
_PARTS = re.compile(r"(?i)\d ?(?::|to) ?[1-9]\b|\d parts?\b|\b50[/:]50\b")


def doubtful_notes(plan: TablePlan, at: int, rows: Sequence[Row], known: Known) -> Iterator[tuple[str, str]]:
    """Yield each note in the column with this index that could change a verdict, and the question on it."""
    for text in dict.fromkeys(column_at(rows, at)):
        note = text.strip()[:80]
        if (RATIO.fullmatch(note) and at in plan.places("mix")) or _cancels(text):
            yield text, f'Rows marked "{note}" may not count as they stand. Mend them in the file.'
        elif _is_another_unit(plan, at, text, rows):
            yield text, f'The note "{note}" is another unit than its row\'s. Give the units in a unit column.'
        elif _may_tell_of_thinning(text) and _lacks_own_row(plan, at, text, rows, known):
            yield text, f'The note "{note}" tells of a use that has no row on that day. {OWN_ROWS}'


def _may_tell_of_thinning(note: str) -> bool:
    """Return whether the note gives an amount or a ratio, or says "thinned with" or the like."""
    words = words_in(note)
    is_thinned = "with" in words and words & listed("thinned") and not words & {"no", "not", "never", "t"}
    return bool(_AMOUNT.search(note) or _PARTS.search(note) or is_thinned) and not words & listed(
        "not_thinning"
    )


def _cancels(note: str) -> bool:
    words = re.findall(r"[^\W_]+", note[:200].casefold())
    if not words:
        return False
    hyphenated = f"-{'-'.join(words)}-"
    is_disowned = any(f"-{phrase}-" in hyphenated for phrase in listed("disowning"))
    return is_disowned or words[0] in ("void", "voided") or listed("cancelling").issuperset(words)


def _is_another_unit(plan: TablePlan, at: int, note: str, rows: Sequence[Row]) -> bool:
    if not 2 < len(note) < 20 or not (heading := read_heading(note)).is_unit:
        return False
    stated = {column.unit for column in plan.columns.values()}
    for place in plan.places("unit"):
        stated |= {read_heading(cell_at(row, place)).unit for row in rows if cell_at(row, at) == note}
    return heading.unit in QUANTITY_UNITS and heading.unit not in stated


def _lacks_own_row(plan: TablePlan, at: int, note: str, rows: Sequence[Row], known: Known) -> bool:
    """Return whether the note mentions a material or thinner that has no usage row on the note's day."""
    named = known.materials.find(note)[0]
    if not named and not words_in(note) & listed("thinner_names"):
        return False
    used: dict[tuple[str, ...], set[str | None]] = {}
    days_with_note = set()
    day: tuple[str, ...] = ()
    keys, parts = plan.places("date"), plan.parts
    for row in rows:
        own_day = tuple(cell_at(row, place).partition(" ")[0] for place in keys)
        day = own_day if any(own_day) else day
        if cell_at(row, at) == note:
            days_with_note.add(day)
        used.setdefault(day, set()).update(
            known.materials.get(source.text if source.place is None else cell_at(row, source.place))
            for sources, gate in parts
            if gate is None or cell_at(row, gate).strip()
            for source in sources
            if source.column == "material"
        )
    if named:
        return any(named not in used[day] for day in days_with_note)
    return any(len(used[day]) < 2 and not _has_thinner(used[day]) for day in days_with_note)


def _has_thinner(names: set[str | None]) -> bool:
    return any(words_in(name or "") & listed("thinner_names") for name in names)
