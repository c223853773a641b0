"""Numbers as people type them into a form: `1,250` and `4%`. A file's numbers are read by its own format."""

import re

from coatings.core.columns import Column
from coatings.core.figures import Figure, Range

# Groups of exactly three digits. Any other comma may be a decimal one, and is left to be refused.
_WITH_THOUSANDS = re.compile(r"(?<![0-9.,])[1-9][0-9]{0,2}(?:,[0-9]{3})+(?![0-9,])")
# At the end, or after the first figure of a range.
_PERCENT_SIGN = re.compile(r"(?<=[0-9.]) *%(?= *(?:$|-|±|\+/-))")


def plain_number(column: Column, text: str, *, is_percentage: bool = False) -> str:
    """Return the text without thousands separators and, for a percentage, without its sign.

    `is_percentage` is for a column whose unit is chosen beside it.
    A text that is not a number even then is returned as typed, so that its refusal quotes it.
    """
    if column.type not in (Figure, Range) or not ("," in text or "%" in text):
        return text
    plain = _WITH_THOUSANDS.sub(lambda found: found[0].replace(",", ""), text.strip())
    if is_percentage or column.is_percentage:
        plain = _PERCENT_SIGN.sub("", plain)
    try:
        Range(plain) if column.type is Range else Figure(plain)
    except ValueError:
        return text
    return plain
