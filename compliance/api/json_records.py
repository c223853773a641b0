"""A batch's JSON as typed records. No number passes through a float."""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from typing import Any, NoReturn

from django.http import HttpRequest
from ninja.parser import Parser

from coatings.core.columns import Column
from coatings.core.figures import LONGEST_NUMBER, Figure
from coatings.core.names import unknown_name
from coatings.core.problems import Problem, Refused
from coatings.core.record import Origin, Record, columns_of
from coatings.core.record_parser import TextTable, parse_table
from coatings.core.typed_numbers import plain_number

# Where a problem with an item is said to be. Its row is the item's place, counted from 1.
_BATCH = "the batch"


@dataclass(frozen=True)
class JsonNumber:
    """A JSON number, as it was written."""

    text: str


class ExactParser(Parser):
    def parse_body(self, request: HttpRequest) -> Any:
        return json.loads(
            request.body,
            parse_float=JsonNumber,
            parse_int=JsonNumber,
            parse_constant=_refuse_constant,
            object_pairs_hook=_without_repeats,
        )


def read_items(kind: type[Record], items: Sequence[object]) -> list[Record]:
    """Turn a batch's JSON items into records. Raises Refused, with the problems of every item."""
    problems: list[Problem] = []
    rows = {
        row: texts
        for row, item in enumerate(items, 1)
        if (texts := _texts(kind, item, Origin(_BATCH, row), problems)) is not None
    }
    cells = {name: [texts.get(name, "") for texts in rows.values()] for name in columns_of(kind)}
    records = parse_table(TextTable(kind, _BATCH, list(rows), cells), problems)
    if problems:
        raise Refused(problems)
    return records


def _texts(
    kind: type[Record], item: object, origin: Origin, problems: list[Problem]
) -> dict[str, str] | None:
    columns = columns_of(kind)
    if not isinstance(item, dict):
        problems.append(Problem(f"This is not an object. Send one with: {', '.join(columns)}.", origin))
        return None
    texts = {}
    for name, value in item.items():
        try:
            if name not in columns:
                raise ValueError(unknown_name("field", name, list(columns), "Correct it, or leave it out."))
            texts[name] = _text(columns[name], value)
        except ValueError as error:
            problems.append(Problem(str(error), origin, name))
    return texts if len(texts) == len(item) else None


def _text(column: Column, value: object) -> str:
    if value is None or isinstance(value, str):
        return plain_number(column, value or "")
    if column.type is not Figure:
        raise ValueError("This must be text. Put it in double quotes.")
    if not isinstance(value, JsonNumber):
        raise ValueError('This must be a number. Write it like 12.5 or "12.5".')
    return _without_exponent(value.text)


def _without_exponent(text: str) -> str:
    """Write a number such as 1e-05 out in full, as 0.00001."""
    try:
        number = Decimal(text)
    except InvalidOperation:
        number = None
    if number is None or abs(number.adjusted()) > LONGEST_NUMBER:
        raise ValueError(f"Written out, the number is longer than {LONGEST_NUMBER} characters. Check it.")
    return format(number, "f")


def _refuse_constant(name: str) -> NoReturn:
    raise ValueError(f"{name} is not a number; leave out a reading that failed")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Build a JSON object, and refuse a key that appears twice. Python would silently keep the last."""
    found = dict(pairs)
    if len(found) < len(pairs):
        name = Counter(name for name, _value in pairs).most_common(1)[0][0]
        raise ValueError(f'one object has "{name}" twice')
    return found
