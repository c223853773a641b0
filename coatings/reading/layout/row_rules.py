"""A layout's rules for totals, notes and titles.

A rule knows a row by its pattern, in which dates and numbers are blanked. It therefore serves next month's
file too, where the total is another figure in another row.
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from msgspec.structs import replace

from coatings.reading.cells import Row, filled
from coatings.reading.layout.context import (
    DAY,
    MONTH,
    Context,
    period_under,
    purpose_under,
    under_another_title,
)
from coatings.reading.layout.known_names import Known
from coatings.reading.layout.table_plan import TablePlan
from coatings.reading.layout_schema import IN_TITLE, LEAVE_OUT, UNANSWERED, TitleRule
from coatings.reading.values.dates import looks_like_date

MOST_RULES = 60

_NUMBER = re.compile(r"[-+($]*[\d.,]*[1-9][\d.,]*[-)%]*")
_MONTH_OR_YEAR = re.compile(rf"\b(?:{MONTH})\b(?:[ ,]+20\d\d\b)?|\b20\d\d\b")


class Title(NamedTuple):
    """A title or a tab's name, with its pattern and what it seems to say by itself."""

    pattern: str
    text: str
    guess: Context


def row_pattern(row: Row, known: Known) -> str:
    """Return a pattern such as `total |  | <number>`. Zeros and known names stay as they are."""
    cells = [cell.strip() for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return " | ".join(cell.casefold() if known.is_name(cell) else _cell_pattern(cell) for cell in cells)


def title_of(row: Row, guess: Context, known: Known, prefix: str = "") -> Title:
    cells = filled(row)
    return Title(prefix + row_pattern(cells, known), " ".join(cells), guess)


def follow_title_rules(
    plan: TablePlan, titles: Sequence[Title], guess: Context, above: Context, tab: Context
) -> Context:
    """Add rules for new titles to the plan's layout, and return the context that the rules give.

    `guess` is what the titles seem to say together, and `above` is what held before them.
    """
    guessed = [_guess_rule(plan, title.guess, guess) for title in titles]
    rules = [_complete_rule(plan, title.pattern, one) for title, one in zip(titles, guessed, strict=True)]
    edited = {
        name
        for rule, one in zip(rules, guessed, strict=True)
        for name in rule.__struct_fields__
        if getattr(rule, name) != getattr(one, name)
    }
    context = guess
    if "line" in edited:
        lines = _stated([rule.line for rule in rules])
        context = context._replace(
            lines=tuple(dict.fromkeys([*tab.lines, *lines])) if lines else above.lines,
            has_line_from_title=bool(lines) or above.has_line_from_title,
        )
    if "unit" in edited:
        context = context._replace(unit=_only_one([rule.unit for rule in rules], above.unit))
    if "date" in edited:
        dated = (title for title, rule in zip(titles, rules, strict=True) if rule.date == IN_TITLE)
        days = [title.guess.day or day for title in dated for day in DAY.findall(title.text)]
        context = context._replace(day=_only_one(days, tab.day))
    if edited & {"year", "month"}:
        year, month = _period(titles, rules, above, tab)
        context = context._replace(year=year, month=month)
    if "zone" in edited:
        context = context._replace(zone=next(iter(_stated([rule.zone for rule in rules])), above.zone))
    if "purpose" in edited:
        context = context._replace(
            purpose=_last([rule.purpose for rule in rules], purpose_under(tab, above, []))
        )
    if "kind" in edited:
        context = context._replace(
            kind=_last([rule.kind for rule in rules], under_another_title(tab.kind, above.kind))
        )
    if "less_water" in edited:
        context = context._replace(less_water=any(rule.less_water for rule in rules))
    plan.has_day_in_title |= bool(context.day)
    return context


def _period(
    titles: Sequence[Title], rules: Sequence[TitleRule], above: Context, tab: Context
) -> tuple[int | None, int | None]:
    """Return the year and month that the rules give. A number in a rule wins over the titles and the tab."""
    given: list[int | None] = []
    own: list[int | None] = []
    for name in ("year", "month"):
        said = [getattr(rule, name) for rule in rules]
        found = {
            getattr(title.guess, name) for title, one in zip(titles, said, strict=True) if one == IN_TITLE
        }
        given.append(next((one for one in said if isinstance(one, int)), None))
        found.discard(None)
        own.append(found.pop() if len(found) == 1 and not given[-1] else None)
    year, month = period_under(tab, above, own[0], own[1])
    return given[0] or year, given[1] or month


def _guess_rule(plan: TablePlan, own: Context, together: Context) -> TitleRule:
    """Guess a title's rule: what it supplies that this table can use."""
    missing, kind = plan.missing, plan.kind.KIND
    stated: dict[str, Any] = {name: IN_TITLE for name in ("year", "month") if getattr(own, name)}
    if kind == "usage":
        stated |= {"purpose": own.purpose, "less_water": own.less_water or None}
    elif kind == "materials":
        stated["kind"] = own.kind
    lacks_unit = any(name.endswith("unit") for name in missing)
    return TitleRule(
        line=own.lines[0] if "line" in missing and len(own.lines) == 1 else "",
        unit=own.unit if lacks_unit and own.unit == together.unit else "",
        date=IN_TITLE if "date" in missing and own.day and own.day == together.day else "",
        zone=own.zone,
        **stated,
    )


def _complete_rule(plan: TablePlan, pattern: str, guess: TitleRule) -> TitleRule:
    """Return the layout's rule for a title, after writing the guess into whatever it leaves open."""
    titles = plan.layout.titles
    said = titles.get(pattern, TitleRule())
    left_open = [name for name in said.__struct_fields__ if getattr(said, name) in ("", None, UNANSWERED)]
    rule = replace(said, **{name: getattr(guess, name) for name in left_open})
    if rule != said and len(titles) < MOST_RULES:
        plan.layout.titles = titles | {pattern: rule}
    return rule


def _stated(values: list[str]) -> list[str]:
    return [value for value in dict.fromkeys(values) if value not in ("", LEAVE_OUT)]


def _last(values: list[str], otherwise: str) -> str:
    return next((value for value in reversed(values) if value not in ("", LEAVE_OUT)), otherwise)


def _only_one(values: list[str], otherwise: str) -> str:
    """Return the one value that is stated, `otherwise` if there is none, or "" if they disagree."""
    stated = _stated(values) or [otherwise]
    return stated[0] if len(stated) == 1 else ""


@lru_cache(maxsize=4096)
def _cell_pattern(cell: str) -> str:
    if _NUMBER.fullmatch(cell):
        return "<number>"
    if looks_like_date(cell):
        return "<date>"
    return _MONTH_OR_YEAR.sub("<period>", DAY.sub("<date>", " ".join(cell[:300].casefold().split())))
