"""CAS registry numbers, by which chemicals are told apart."""


def plain_cas(text: str) -> str:
    """Return the number with its hyphens and no leading zeros, or "" if the text is not shaped like one."""
    digits = "".join(text.replace("-", " ").split()).lstrip("0")
    if not (digits.isascii() and digits.isdigit() and 5 <= len(digits) <= 10):
        return ""
    return f"{digits[:-3]}-{digits[-3:-1]}-{digits[-1]}"


def passes_check_digit(cas: str) -> bool:
    """Return whether the last digit fits the others, each weighted by its place from the right."""
    *digits, check = map(int, cas.replace("-", ""))
    return sum(place * digit for place, digit in enumerate(reversed(digits), 1)) % 10 == check
