"""What may make a report untrue, though it does not stop it from being certified."""

from typing import NamedTuple

_MOST_SHOWN = 8


class ReportDoubt(NamedTuple):
    """What may be wrong and its cure, with a label and an address for each case."""

    text: str
    cases: list[tuple[str, str]]

    @property
    def shown(self) -> list[tuple[str, str]]:
        return self.cases[:_MOST_SHOWN]

    @property
    def more(self) -> int:
        return len(self.cases) - len(self.shown)
