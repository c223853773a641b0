"""What is wrong with some input, and where."""

from collections.abc import Iterable
from typing import NamedTuple

from coatings.core.record import NOWHERE, Origin

MOST_PROBLEMS = 100


class Problem(NamedTuple):
    """A reason to refuse input, or a warning about it. The message gives the cause and the cure."""

    message: str
    origin: Origin = NOWHERE
    column: str = ""

    def __str__(self) -> str:
        place = ", ".join(filter(None, (str(self.origin), self.column and f"column {self.column}")))
        return f"{place}: {self.message}" if place else self.message


class Refused(Exception):
    """Input that cannot be taken. Nothing of it has been stored."""

    def __init__(self, problems: Iterable[Problem] | str) -> None:
        found = [Problem(problems)] if isinstance(problems, str) else list(dict.fromkeys(problems))
        found.sort(key=lambda problem: (problem.origin.source, problem.origin.row))
        self.problems = found[:MOST_PROBLEMS]
        self.has_more = len(found) > MOST_PROBLEMS
        more = [f"Only the first {MOST_PROBLEMS} problems are listed."] if self.has_more else []
        super().__init__("\n".join([*map(str, self.problems), *more]))
