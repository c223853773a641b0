"""Reads a safety data sheet's composition table: each ingredient's name, CAS number and share."""

import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from coatings.core.cas_numbers import passes_check_digit, plain_cas
from coatings.reading.data_sheets.amounts import PrintedAmount, amounts_in, blanked
from coatings.reading.data_sheets.findings import SheetIngredient
from coatings.reading.data_sheets.page_text import Box, TextLine

_NUMBERED = r"\W*(?:section\W*)?(?:(?:\d{1,2}|[ivx]{1,4})\b[\W\d]*)"
_BEGINS = re.compile(
    rf"{_NUMBERED}(?:[\w/&]+\W+){{0,3}}?(?:composition|ingredients?|components?)\b"
    r"|\W*(?:composition\W+(?:and )?(?:information|data)|(?:hazardous )?(?:ingredients|components)\W*$)",
    re.I,
)
_NEXT_TITLE = (
    r"(?:emergency (?:and )?)?first\W*aid|hazards?(?:\(s\))? identif|physical\W+(?:data|and|chem|char|prop)"
    r"|fire\W*(?:and|fight|expl)|health (?:hazard|effect)"
)
_ENDS = re.compile(
    rf"(?:{_NUMBERED}|\W*)(?:{_NEXT_TITLE})[^.,]{{0,50}}$|\W*section\W*(?:[4-9]|iv|v)\W*$", re.I
)
_CAS = re.compile(r"(?<![\d.-])\d{2,7} ?- ?\d\d ?- ?\d(?![\d%]|[.-]\d)")
_OTHER_NUMBERS = re.compile(
    r"\b\d{3}-\d{3}-\d(?:\d-[\dx])?\b|\b01-\d{10}\S*|\d+/\d+(?:/\d+)?|\bpage\W*\d+(?: of \d+)?"
    r"|\d{4}-\d\d-\d\d",
    re.I,
)
# The concentration above which a hazard applies, as in "Skin Irrit. 2: C ≥ 5 %". It is not a share.
_HAZARD_LIMIT = re.compile(r"(?<=[\dA-D][:;]) ?(?:[\d.,]+ ?% ?(?:≤|<=?) ?)?C ?[≥><≤]=? ?[\d.,]+ ?%")
_SHARE_HEADING = re.compile(
    r"%|\b(?:percent\w*|pct|conc\w*|weight|wt|w/w|content|amount|range|proportion|quantity)\b", re.I
)
_SHARE_LABEL = re.compile(r"(?:%|percent\w*|pct|conc\w*|weight|wt)[^:\d]{0,15}:\s*$", re.I)
_NAME_HEADING = re.compile(
    r"\b(?:name|ingredients?|components?|chemical|material|substances?|identity)\b", re.I
)
_NO_NUMBER = re.compile(
    r"proprietary|(?:trade )?secret|confidential|mixture|withheld|\bnot? \w+|\bnon-?haz\w+|\bn/?a\b|unknown",
    re.I,
)
_NOT_A_NAME = re.compile(
    r"\(?\bcas(?:rn)?\b[\s.#:-]*(?:no|number|nr)?[\s.:)]*|\(\s*\)|(?:\. ?){2,}|\*+", re.I
)
_TWO_ENDS = re.compile(r"\b(?:min|low|from)\w*\b(?:.*\t.*|\W+)\b(?:max|high|upper|to\b)", re.I)
_NOT_WRAPPED = re.compile(r"^\*|: |:$|\b(?:osha|acgih|pel|tlv|cas|page|synonyms?)\b|(?:\S+ ){6}", re.I)
_MOST_LINES_APART = 4


class _Share(NamedTuple):
    """An amount that may be an ingredient's share. The higher its `score`, the likelier."""

    score: int
    row: int
    amount: PrintedAmount


class _Heading(NamedTuple):
    share: Box | None
    name: Box | None
    words: str
    has_two_ends: bool


def read_ingredients(lines: Sequence[TextLine], notes: list[str]) -> tuple[list[SheetIngredient], bool]:
    """Return the ingredients, and whether every row was read. Add a note for each doubt."""
    table = _section(lines)
    if table is None:
        notes.append("No table of ingredients was found.")
        return [], False
    numbers = [(index, match) for index, line in enumerate(table) for match in _CAS.finditer(line.text)]
    heading = _heading(table[: numbers[0][0] if numbers else 8])
    shares = _shares(table, heading)
    paired = _paired(table, list(dict.fromkeys(index for index, _match in numbers)), shares)
    rows = [(index, plain_cas(match[0]), paired.get(index)) for index, match in numbers]
    rows += [(one.row, "", one) for one in shares.values() if one not in paired.values() and one.score > 3]
    ingredients = [_ingredient(table, *row, heading) for row in sorted(rows, key=lambda row: row[0])]
    doubts = list(_doubts(ingredients, lines, heading))
    doubts += [
        f"Page {one.page}: no CAS number could be read for {one.name or 'one row'}."
        for one in ingredients
        if not one.cas and not any(_NO_NUMBER.search(line.text) for line in table if line.box == one.box)
    ]
    notes += doubts
    return ingredients, not doubts


def _section(lines: Sequence[TextLine]) -> Sequence[TextLine] | None:
    """Return the lines under the composition's title, or with none from five above the first CAS number."""
    sections = []
    for start, line in enumerate(lines):
        if _BEGINS.match(line.text) and len(line.text) < 100:
            sections.append((not re.match(_NUMBERED, line.text, re.I), lines[start + 1 : _end(lines, start)]))
    if not sections and (numbered := [at for at, line in enumerate(lines) if _CAS.search(line.text)]):
        start = max(numbered[0] - 5, 0)
        return lines[start : _end(lines, numbered[0])]
    sections.sort(key=lambda one: (not any(_CAS.search(line.text) for line in one[1]), one[0]))
    return sections[0][1] if sections else None


def _end(lines: Sequence[TextLine], start: int) -> int:
    return next((at for at in range(start + 1, len(lines)) if _ENDS.match(lines[at].text)), start + 60)


def _heading(lines: Sequence[TextLine]) -> _Heading:
    """Find the columns of shares and names in the lines above the first ingredient."""
    share = name = None
    words = ""
    for line in lines[-12:]:
        is_row = len(line.cells) > 1 or re.search(r"\bcas\b", line.text, re.I)
        if not is_row and len(line.words) > 3:
            continue
        if (match := _SHARE_HEADING.search(line.text)) and not list(
            amounts_in(line.text[: match.end()][-6:])
        ):
            cell = line.cells[line.text.count("\t", 0, match.start())]
            share = cell.box if len(cell.text.split()) <= 4 else line.box_of(*match.span())
            words = line.text[match.start() : match.start() + 30]
        elif share:
            words += "".join(
                f" {word.text}" for word in line.words if word.box.overlap(share) > -word.box.height
            )
        if len(line.cells) > 1 and (match := _NAME_HEADING.search(line.text)):
            name = line.cells[line.text.count("\t", 0, match.start())].box
    has_two_ends = any(_TWO_ENDS.search(line.text) for line in lines[-4:])
    return _Heading(share, name, words, has_two_ends)


def _shares(table: Sequence[TextLine], heading: _Heading) -> dict[int, _Share]:
    """Return each line's share. A range that is broken after its dash ends on the next line."""
    shares = {index: share for index, line in enumerate(table) if (share := _share(index, line, heading))}
    for index, share in list(shares.items()):
        if index in shares and re.match(r" ?- ?(?:<=?|≤)?(?:\t|$)", table[index].text[share.amount.stop :]):
            rest = (
                None
                if index + 1 not in shares or _CAS.search(table[index + 1].text)
                else shares.pop(index + 1)
            )
            shares[index] = share._replace(amount=share.amount._replace(high=rest and rest.amount.high))
    return shares


def _share(index: int, line: TextLine, heading: _Heading) -> _Share | None:
    """Return the amount in this line that is most like a share, if any is."""
    text = blanked(_OTHER_NUMBERS, blanked(_CAS, blanked(_HAZARD_LIMIT, line.text)))
    if heading.has_two_ends:
        text = re.sub(r"(?<![\w.])([\d.]+(?: ?%)?)[\t ](?=[\d.]+ ?%?(?:\t|$))", r"\1-", text, count=1)
    has_number, found = bool(_CAS.search(line.text)), []
    for amount in amounts_in(text):
        if amount.unit not in ("", "pct") or max(amount.low or 0, amount.high or 0) > 100:
            continue
        before, after = text[: amount.start].rpartition("\t")[2], text[amount.stop :].partition("\t")[0]
        is_cell = not re.search(r"\w", before + re.sub(r"(?i)trade secret|by \w+|w/w|wt", "", after))
        box = line.box_of(amount.start, amount.stop)
        is_under = heading.share is not None and box.overlap(heading.share) > -box.height
        is_labelled = bool(_SHARE_LABEL.search(text[: amount.start]))
        is_marked = amount.unit == "pct" or amount.low != amount.high
        if not (is_cell or is_labelled or (is_marked and has_number) or (is_under and has_number)):
            continue
        score = 3 * is_under + 4 * is_labelled + 2 * (amount.unit == "pct") + (amount.low != amount.high)
        if (score := score + is_cell + (is_marked and has_number)) >= 3:
            found.append(_Share(score, index, amount))
    return max(found, key=lambda share: share.score, default=None)


def _paired(table: Sequence[TextLine], numbered: list[int], shares: dict[int, _Share]) -> dict[int, _Share]:
    """Give each line that has a CAS number its share: on that line, or on one just above or below it."""
    paired = {index: shares[index] for index in numbered if index in shares}
    lacking = [index for index in numbered if index not in paired]
    spare = [index for index in shares if index not in paired and not _NO_NUMBER.search(table[index].text)]
    if lacking and len(lacking) == len(spare):
        pairs = list(zip(lacking, spare, strict=True))
    else:
        near = [(one, other) for one in lacking for other in spare if table[one].page == table[other].page]
        is_above = bool(lacking and spare) and spare[0] < lacking[0]
        pairs = sorted(near, key=lambda pair: (abs(pair[0] - pair[1]), (pair[1] < pair[0]) != is_above))
    for index, other in pairs:
        is_crossed = any(min(index, other) < one < max(index, other) for one in numbered)
        is_free = index not in paired and shares[other] not in paired.values()
        if is_free and not is_crossed and abs(index - other) <= _MOST_LINES_APART:
            paired[index] = shares[other]
    return paired


def _ingredient(
    table: Sequence[TextLine], index: int, cas: str, share: _Share | None, heading: _Heading
) -> SheetIngredient:
    line = table[share.row if share else index]
    # A name stands in its row's first line, or on a line of its own next to a labelled CAS number.
    first = min(index, share.row) if share else index
    near = [table[at] for at in (first, index, index - 1, index + 1) if 0 <= at < len(table)]
    name = next(filter(None, (_name(one, heading) for one in near)), "")
    name = _with_wrapped_lines(name, table[first : first + 5], heading)
    low, high = (share.amount.low, share.amount.high) if share else (None, None)
    if low == high and re.search(r"(?i)less than|max|<", heading.words):
        low = None
    return SheetIngredient(cas=cas or None, name=name, low=low, high=high, page=line.page, box=line.box)


def _with_wrapped_lines(name: str, lines: Sequence[TextLine], heading: _Heading) -> str:
    """Add the rest of a name that fills its cell and goes on below."""
    cell = next((one for one in lines[0].cells if one.text.strip(" ,:;-") == name), None)
    if cell is None or heading.name is None or len(lines[0].cells) < 3:
        return name
    whole, box = cell.text, cell.box
    for line, after in zip_longest(lines[1:], lines[2:]):
        rest = next((one for one in line.cells if abs(one.box.left - box.left) < 2), None)
        is_close = rest is not None and 0 < rest.box.top - box.top < 1.5 * box.height
        starts_next_row = after is not None and _CAS.search(after.text) and not _name(after, heading)
        is_own_row = _CAS.search(line.text)
        if not (rest and is_close) or starts_next_row or is_own_row or _NOT_WRAPPED.search(rest.text):
            break
        if _share(0, line, heading):
            break
        whole, box = whole + ("" if whole.endswith("-") else " ") + rest.text, rest.box
    return whole.strip(" ,:;-")


def _name(line: TextLine, heading: _Heading) -> str:
    """Return the cell with words that is under the heading of names, or else the first with words."""
    names = []
    for cell in line.cells:
        text = _NOT_A_NAME.sub(" ", _CAS.sub(" ", cell.text))
        last = [one for one in amounts_in(text) if one.unit or one.low != one.high]
        text = " ".join(text[: last[0].start if last else None].split()).strip(" ,:;-")
        if re.search(r"[A-Za-z]{3}", text) and not _SHARE_LABEL.search(f"{text}:"):
            names.append((heading.name is not None and cell.box.overlap(heading.name) <= 0, text))
    return min(names, key=lambda name: name[0])[1] if names else ""


def _doubts(
    ingredients: list[SheetIngredient], lines: Sequence[TextLine], heading: _Heading
) -> Iterator[str]:
    if not ingredients:
        yield "The section on ingredients has no row that could be read."
    if re.search(r"(?i)\bvol", heading.words):
        yield "The ingredients' shares may be by volume. They are needed by weight."
    if unread := [one.name or str(one.cas) for one in ingredients if not one.text]:
        more = f" and {len(unread) - 3} more" if len(unread) > 3 else ""
        yield f"The share of {'; '.join(unread[:3])}{more} could not be read."
    for one in ingredients:
        if one.cas and not passes_check_digit(one.cas):
            yield f"Page {one.page}: {one.cas} is not a valid CAS number. Check it against the sheet."
    if sum(one.low or 0 for one in ingredients) > 102:
        yield "The shares add up to more than 100 %. The sheet may cover several products or parts."
    listed = {one.cas for one in ingredients}
    others = {plain_cas(match[0]): line.page for line in lines for match in _CAS.finditer(line.text)}
    if unlisted := [f"{cas} (page {page})" for cas, page in others.items() if _is_unlisted(cas, listed)]:
        yield f"The sheet also names {', '.join(unlisted[:8])}. Check whether these are ingredients."


def _is_unlisted(cas: str, listed: set[str | None]) -> bool:
    return bool(cas) and cas not in listed and passes_check_digit(cas)
