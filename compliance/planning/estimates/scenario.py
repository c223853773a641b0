"""A scenario file: TOML that names a method and gives its inputs."""

import tomllib
from decimal import Decimal, InvalidOperation

from coatings.core.columns import as_text
from coatings.core.figures import LONGEST_NUMBER
from coatings.core.names import name_key, unknown_name
from coatings.core.problems import Problem, Refused
from coatings.core.record import Origin, columns_of
from coatings.core.record_parser import parse_record
from coatings.reading.containers.text_encoding import wide_encoding
from compliance.planning.estimates.method import Method
from compliance.planning.estimates.methods import METHODS
from compliance.planning.estimates.worksheet import Worksheet


def run_scenario(name: str, content: bytes) -> Worksheet:
    """The estimate that this file asks for. Raises Refused, with the file and key of every problem."""
    try:
        return _estimate(_values(content))
    except Refused as refusal:
        raise Refused(
            Problem(problem.message, Origin(f"{name}, key {problem.column}" if problem.column else name))
            for problem in refusal.problems
        ) from None


def _estimate(values: dict[str, object]) -> Worksheet:
    method = _method(values.pop("method", None))
    keys = columns_of(method)
    cure = f"The keys of {method.KIND} are: {', '.join(keys)}."
    problems = [Problem(unknown_name("key", key, keys, cure)) for key in values if key not in keys]
    problems += (
        Problem(f"This is missing. Add a line for it ({column.label}).", column=key)
        for key, column in keys.items()
        if column.required and key not in values
    )
    try:
        inputs = parse_record(method, {key: _text(value) for key, value in values.items() if key in keys})
    except Refused as refusal:
        reported = {problem.column for problem in problems}
        raise Refused(problems + [new for new in refusal.problems if new.column not in reported]) from None
    if problems:
        raise Refused(problems)
    return inputs.estimate()


def _method(name: object) -> type[Method]:
    cure = f"The methods are: {', '.join(METHODS)}."
    if not isinstance(name, str):
        raise Refused(f'The file names no method. Begin it with a line like method = "coil". {cure}')
    if name_key(name) not in METHODS:
        raise Refused(unknown_name("method", name, METHODS, cure))
    return METHODS[name_key(name)]


def _values(content: bytes) -> dict[str, object]:
    try:
        lines = _decoded(content).replace("\N{NO-BREAK SPACE}", " ").splitlines()
        return tomllib.loads("\n".join(lines), parse_float=Decimal)
    except (ValueError, InvalidOperation, RecursionError) as error:
        raise Refused(
            f"This cannot be read as TOML: {error}. Write each line like width_ft = 3.5, with words in "
            "straight quotes and numbers with no commas or units."
        ) from None


def _decoded(content: bytes) -> str:
    """Decode a scenario file, whatever encoding an editor saved it in.

    Windows editors add a byte-order mark, or save as UTF-16 or in a code page.

    Every key and value is ASCII, so a code page's own characters can only be in a comment, or refused.
    """
    if wide := wide_encoding(content):
        return content.decode(wide)
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")


def _text(value: object) -> str:
    """Return a TOML value as the text that a form would hold, so that both are checked alike."""
    if isinstance(value, dict):
        return "; ".join(f"{name} = {_text(part)}" for name, part in value.items())
    if isinstance(value, Decimal) and value.is_finite() and abs(value.adjusted()) < LONGEST_NUMBER:
        return f"{value:f}"
    if isinstance(value, list):
        return f"[{', '.join(map(_text, value))}]"
    return as_text(value)
