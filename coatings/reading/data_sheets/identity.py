"""Reads whose sheet it is: the product's name and code, its maker, and the date of the revision."""

import re
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from itertools import pairwise

from coatings.reading.data_sheets.page_text import Box, TextLine

_PRODUCT = (
    r"(?:ghs )?(?:product|trade|material|commercial) ?name(?:\(s\))?(?: \(as labell?ed\))?",
    r"(?:ghs )?product identi(?:fier|ty)(?: used on the label)?|identity(?: \(.*\))?|name|product(?= ?[:\t])",
)
_CODE = (r"(?:product|item|part|stock) ?(?:code|number|no\.?|id|#)(?:\(s\))?",)
_MAKER = (
    r"(?:manufacturer|supplier|company)(?:'s)?(?: ?(?:/|and|or) ?(?:supplier|distributor|manufacturer))?"
    r"(?: name)?|manufactured (?:by|for)|distributor",
)
_COMPANY = re.compile(
    r"[A-Z0-9][\w&.' -]{1,50}?,?"
    r" (?i:inc|llc|ltd|corp(?:oration)?|company|co|gmbh|incorporated|international)\b\.?"
)
_NOT_A_VALUE = re.compile(
    r"(?i)safety data|data sheet|^section|^page|^\d\.|identif|not a|^n/?a$|^product\b|^mixture|^address"
    r"|^emergency|telephone|^details|^information|^sheet$|^version|^revis|^date"
    r"|^(?:technical|material|safety) ?(?:data)?$|^m?sds\b|^name$|emergency$"
)
_REVISED = (
    r"current revision|latest revision",
    r"revis(?:ion|ed)|\brev\b",
    r"issue|compil|prepar|\bprep\b|effective|version date|updated",
)
_DATE = re.compile(
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d)\b|\d\d?[-/ ][a-z]{3,9}[-/ ,]+\d{2,4}"
    r"|[a-z]{3,9}\.? \d\d?,? \d{4}",
    re.I,
)
# These are sheets for the United States, so the month comes first wherever it can.
_DATE_FORMS = ("%Y %m %d", "%m %d %Y", "%m %d %y", "%d %m %Y", "%d %b %Y", "%d %b %y", "%b %d %Y")
_FIRST_LINES = 70


def read_product(lines: Sequence[TextLine], is_scan: bool = False) -> str | None:
    """Return the labelled name, or else the largest words at the top, which in a scan are often a logo."""
    if (labelled := _value_of(_PRODUCT, lines, may_wrap=True)) or is_scan:
        return labelled
    cells = (cell for line in lines[:12] for cell in line.cells)
    top = [cell for cell in cells if _is_value(cell.text) and re.search("[A-Za-z]{3}", cell.text)]
    largest = max(top, key=lambda cell: round(cell.box.height), default=None)
    return largest.text if largest else None


def read_product_code(lines: Sequence[TextLine]) -> str | None:
    return _value_of(_CODE, lines, r"\d")


def read_manufacturer(lines: Sequence[TextLine]) -> str | None:
    cells = (cell.text.lstrip(": ") for line in lines[:_FIRST_LINES] for cell in line.cells)
    companies = (match[0] for text in cells if _is_value(text) and (match := _COMPANY.match(text)))
    return _value_of(_MAKER, lines) or next(companies, None)


def read_revision_date(lines: Sequence[TextLine]) -> date | None:
    dates = list(_labelled_dates(lines))
    for pattern in _REVISED:
        if found := [day for label, day in dates if re.search(pattern, label, re.I)]:
            return found[0]
    return None


def _value_of(
    patterns: Sequence[str], lines: Sequence[TextLine], holds: str = "[A-Za-z]{2}|3M", may_wrap: bool = False
) -> str | None:
    """Return what stands after the first of these labels, or under it."""
    for pattern in patterns:
        label = re.compile(
            rf"(?:^[\d.\W]*|\t)(?:{pattern})(?![a-z'])(?:[ .]*[:\t]|[ .]*$| (?=(?-i:[A-Z])))", re.I
        )
        for at, (line, below) in enumerate(pairwise(lines[:_FIRST_LINES])):
            if match := label.search(line.text):
                beside = line.text[match.end() :].lstrip("\t :.").partition("\t")[0]
                place = line.box_of(*match.span())
                under = (one.text for one in below.cells if one.box.overlap(place) > 0)
                if not beside or ":" in beside:  # The next label may stand beside this one.
                    value = _centred_on(place, lines[max(at - 1, 0)], below) or next(under, "")
                else:
                    value = f"{beside} {_wrapped(beside, line, below) if may_wrap else ''}"
                if _is_value(value := value.strip()) and re.search(holds, value):
                    return value
    return None


def _wrapped(value: str, line: TextLine, below: TextLine) -> str:
    """Return the rest of a value that goes on in the next line, under its first word."""
    start = line.text.rindex(value)
    first, rest = line.box_of(start, start + 1), below.cells[0]
    is_under = abs(rest.box.left - first.left) < 3 and 0 < rest.box.top - first.top < 1.5 * first.height
    return rest.text if is_under and len(below.cells) == 1 and _is_value(rest.text) else ""


def _centred_on(label: Box, above: TextLine, below: TextLine) -> str:
    """Return a value of two lines whose label stands half-way between them."""
    if above.page != below.page or not 0 < below.box.middle - above.box.middle < 1.6 * label.height:
        return ""
    upper, lower = above.cells[0], below.cells[0]
    is_beside = upper.box.left > label.right and abs(upper.box.left - lower.box.left) < 3
    return f"{upper.text} {lower.text}" if is_beside else ""


def _is_value(text: str) -> bool:
    return 1 < len(text) < 120 and ":" not in text and not _NOT_A_VALUE.search(text)


def _labelled_dates(lines: Sequence[TextLine]) -> Iterator[tuple[str, date]]:
    for above, line in zip([None, *lines], lines, strict=False):
        start = 0
        for match in _DATE.finditer(line.text):
            label, start = line.text[start : match.start()][-50:], match.end()
            if above and not re.search("[A-Za-z]{2}", label):
                box = line.box_of(*match.span())
                label = " ".join(cell.text for cell in above.cells if cell.box.overlap(box) > 0)
            if (day := _date(match[0])) and not re.search(
                r"(?i)previous|last issue|first issue|supersede|replaces|print", label
            ):
                yield label, day


def _date(text: str) -> date | None:
    plain = " ".join(part[:3] if part.isalpha() else part for part in re.findall(r"\w+", text))
    for form in _DATE_FORMS:
        try:
            day = datetime.strptime(plain, form).date()
        except ValueError:
            continue
        if day.year >= 1970:
            return day
    return None
