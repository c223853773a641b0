"""Run one of EPA's estimating methods on a scenario file."""

import argparse
from pathlib import Path

from coatings.core.problems import Problem, Refused
from coatings.core.record import Origin
from compliance.planning.estimates import output
from compliance.planning.estimates.methods import METHODS
from compliance.planning.estimates.scenario import run_scenario

_FORMATS = {"text": output.as_text, "json": output.as_json}


def configure(parser: argparse.ArgumentParser) -> None:
    methods = ", ".join(METHODS)
    parser.add_argument("file", metavar="FILE.toml", type=Path, help=f"a method ({methods}) and its inputs")
    parser.add_argument("--format", choices=_FORMATS, default="text", help="default: text, with the workings")


def run(arguments: argparse.Namespace) -> int:
    try:
        content = arguments.file.read_bytes()
    except OSError as error:
        problem = Problem(f"The file cannot be read: {error.strerror}.", Origin(str(arguments.file)))
        raise Refused([problem]) from None
    print(_FORMATS[arguments.format](run_scenario(arguments.file.name, content)))
    return 0
