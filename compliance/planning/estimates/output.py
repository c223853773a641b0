"""An estimate as text and as JSON."""

import textwrap
from collections.abc import Iterator
from decimal import Context, Decimal
from fractions import Fraction

import msgspec

from compliance.planning.estimates.worksheet import DISCLAIMER, Step, Worksheet

_DIGITS = Context(prec=15)
_encoder = msgspec.json.Encoder(decimal_format="number")


def as_json(sheet: Worksheet) -> str:
    """Return an estimate as JSON: each result under its key, then its warnings, notes and workings."""
    document = {
        "method": sheet.method,
        **{key: _plain(result.value) for key, result in sheet.results.items()},
        "warnings": sheet.warnings,
        "notes": [*sheet.notes, DISCLAIMER],
        "source": sheet.source,
        "workings": [f"{step.label} = {_working(step, ' ')}" for step in sheet.steps],
    }
    return msgspec.json.format(_encoder.encode(document).decode(), indent=2)


def as_text(sheet: Worksheet) -> str:
    sections = {
        f"Estimate: {sheet.title}": [f"{it.label}: {it.text} {it.unit}".strip() for it in sheet.headlines],
        "Given": [f"{label}: {text}" for label, text in sheet.inputs],
        "Workings": list(_workings(sheet)),
        "Warnings": [_wrapped(warning) for warning in sheet.warnings],
        "Notes": [_wrapped(note) for note in (*sheet.notes, DISCLAIMER)],
        "Source": [_wrapped(sheet.source)],
    }
    return "\n\n".join(
        heading + "\n" + textwrap.indent("\n".join(lines), "  ")
        for heading, lines in sections.items()
        if lines
    )


def _workings(sheet: Worksheet) -> Iterator[str]:
    for step in sheet.steps:
        yield f"{step.label} = " + _working(step, "\n    ")
    for finding in sheet.findings:
        yield _wrapped(f"{finding.label}: {finding.text}. {finding.words}")


def _working(step: Step, between: str) -> str:
    result = f"{step.text} {step.unit}"
    return (
        f"{between}= ".join((step.words, step.numbers, result))
        if step.numbers
        else f"{result} ({step.words})"
    )


def _wrapped(text: str) -> str:
    return textwrap.fill(text, 96, subsequent_indent="  ")


def _plain(value: Fraction | bool) -> Decimal | bool:
    return value if isinstance(value, bool) else _DIGITS.divide(value.numerator, value.denominator)
