"""Splits text that was copied from a permit into its numbered conditions. A person checks the result."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from coatings.reading.broken_words import joined_at_hyphen

# "3.2.1 ", "Condition 4: ", "12. ", "B.3 " or "(7) ". A bare "12 " is more often a wrapped sentence.
_NUMBER = re.compile(
    r"(?:(?i:condition)(?: (?i:no)\.?)? (?P<named>[A-Z]?[0-9]{1,3}(?:\.[0-9]{1,3})*[a-z]?)[.:)]?"
    r"|(?P<dotted>(?:[A-Z]{1,4}[.-]?[0-9]{1,3}|[0-9]{1,3})(?:\.[0-9]{1,3})+[a-z]?|[A-Z]{1,4}[.-][0-9]{1,3})[.:)]?"
    r"|(?P<plain>[0-9]{1,3})[.:)])(?: [-–—])?(?: (?P<text>.*))?"
)
_PAGE = re.compile(r"\bpage [0-9]+ of [0-9]+|^(?:page |- ?)?[0-9]{1,3}(?: ?-)?$", re.IGNORECASE)
_PART = re.compile(r"(?:PART|SECTION|Part|Section) [0-9IVX]+(?:\.0)?\b[^a-z]*")
_ITEM = re.compile(r"\(?(?:[a-z]|[ivx]{1,4}|[0-9]{1,2})[.)] ")
# A line that ends like this goes on with a number that is only referred to.
_REFERS = re.compile(
    r"\b(?:conditions?|sections?|parts?|paragraphs?|rules?|nos?\.|cfr|and|or|of|to|in|than)$", re.I
)
_REQUIRES = re.compile(r"\b(?:shall|must|may)\b")
_LONGEST_HEADING = 160
_LINES_IN_A_HEADER = 3


class PastedCondition(NamedTuple):
    number: str
    text: str
    method: str = ""


class PastedPermit(NamedTuple):
    """The conditions that were found, and the lines that are in none of them."""

    conditions: list[PastedCondition]
    left_out: list[str]


def split_conditions(pasted: str) -> PastedPermit:
    """Read text from a PDF, or a spreadsheet's rows of number, text and method."""
    if rows := _table_rows(pasted):
        return rows
    # A soft hyphen is shown only at the end of a line.
    lines = [line for one in pasted.splitlines() if (line := _tidy(re.sub("\u00ad *$", "-", one)))]
    margins = _margins(lines)
    found = PastedPermit([], [line for line in lines if line in margins])
    sections = list(_sections([line for line in lines if line not in margins]))
    for (number, body), (following, _body) in pairwise([*sections, ("", [])]):
        text = _joined(body)
        if number and not _is_heading(number, text, following):
            found.conditions.append(PastedCondition(number, text))
        else:
            found.left_out.append(f"{number} {text}".strip())
    return found._replace(left_out=list(dict.fromkeys(found.left_out)))


def _tidy(text: str) -> str:
    """Spell out ligatures, and drop the characters that a PDF has but does not show."""
    text = re.sub("[\ufb00-\ufb06]", lambda found: unicodedata.normalize("NFKC", found[0]), text)
    return "".join(one for one in " ".join(text.split()) if not unicodedata.category(one).startswith("C"))


def _table_rows(pasted: str) -> PastedPermit | None:
    """Return a spreadsheet's rows, if every row has a short first cell and a second one."""
    try:
        rows = [list(map(_tidy, row)) for row in csv.reader(io.StringIO(pasted, newline=""), delimiter="\t")]
    except csv.Error:
        return None
    rows = [row for row in rows if any(row)]
    if not rows or not all(len(row) > 1 and 0 < len(row[0]) <= 20 for row in rows):
        return None
    if any(_ITEM.fullmatch(f"{row[0]} ") and not row[0][0].isdecimal() for row in rows):
        return None  # A word processor's lettered list.
    numbered = [row for row in rows if re.search("[0-9]", row[0])]
    return PastedPermit(
        [PastedCondition(row[0].rstrip(".:"), *row[1:3]) for row in numbered],
        [" ".join(rest) for row in rows if any(rest := row[3:] if row in numbered else row)],
    )


def _margins(lines: Sequence[str]) -> set[str]:
    """Return the page numbers, and the lines that are repeated beside several of them."""
    pages = [at for at, line in enumerate(lines) if _PAGE.search(line) and not _NUMBER.fullmatch(line)]
    near = Counter(
        line
        for at in pages
        for line in set(lines[max(at - _LINES_IN_A_HEADER, 0) : at + _LINES_IN_A_HEADER + 1])
        if not line.endswith((".", "]", ";", ":", ",")) or line.endswith(("Inc.", "Co.", "Corp."))
    )
    everywhere = Counter(lines)
    return {lines[at] for at in pages} | {line for line in near if min(near[line], everywhere[line]) > 1}


def _sections(lines: Sequence[str]) -> Iterator[tuple[str, list[str]]]:
    """Yield each number with the lines under it. Lines that are under none have the number ""."""
    number, body, last = "", list[str](), ""
    for line in lines:
        start = _start(line, last, body)
        if start or _PART.fullmatch(line):
            if number or body:
                yield number, body
            number, body = (start[0], list(filter(None, start[1:]))) if start else ("", [line])
            last = number or last
        else:
            body.append(line)
    if number or body:
        yield number, body


def _start(line: str, last: str, before: Sequence[str]) -> tuple[str, str] | None:
    """Return the number and first words, if the line begins a condition and does not go on with one."""
    found = _NUMBER.fullmatch(line)
    if not found:
        return None
    number, text = found["named"] or found["dotted"] or found["plain"], found["text"] or ""
    if before and _REFERS.search(before[-1]) and not _follows_heading(number, last, before):
        return None
    if text[:1].islower() and not _ITEM.match(text):
        return None  # Like "2.9 pounds per gallon".
    if found["plain"] and last and (not last.isdecimal() or int(number) <= int(last)):
        return None  # A numbered list within a condition.
    return number, text


def _follows_heading(number: str, last: str, before: Sequence[str]) -> bool:
    """Return whether the lines before are this number's heading, which may end in a word like "Rule"."""
    return bool(_PART.fullmatch(before[-1])) or _is_heading(last, _joined(before), number)


def _is_heading(number: str, text: str, following: str) -> bool:
    is_parent = following.startswith(f"{number.removesuffix('.0')}.")
    is_title = len(text) <= _LONGEST_HEADING and not _REQUIRES.search(text)
    return is_parent and is_title and not text.endswith((".", ":", "]"))


def _joined(lines: Sequence[str]) -> str:
    """Join wrapped lines into sentences. A lettered item keeps a line of its own."""
    text = ""
    for line in lines:
        if _ITEM.match(line):
            text += f"\n{line}"
        else:
            text = joined_at_hyphen(text, line) if re.search(r"\w-$", text) else f"{text} {line}"
    return text.strip()
