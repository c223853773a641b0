"""Spans of dates, counts and lists of names, written out for messages and reports."""

from collections.abc import Sequence
from datetime import date


def span(first: date, last: date) -> str:
    return str(first) if first == last else f"{first} to {last}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Sequence[str], joint: str = "and") -> str:
    return f"{', '.join(names[:-1])} {joint} {names[-1]}" if len(names) > 1 else "".join(names)
