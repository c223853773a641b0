"""What the estimating methods have in common."""

from collections.abc import Iterator
from typing import ClassVar

from coatings.core.columns import Column, as_text
from coatings.core.problems import Problem, Refused
from coatings.core.record import Record, columns_of
from compliance.planning.estimates.sources import PublishedSource
from compliance.planning.estimates.worksheet import Worksheet

Faults = Iterator[tuple[str, str]]


class Method(Record):
    """One method's inputs. Its annotated fields are the scenario file's keys and the form's fields."""

    ABOUT: ClassVar[str]
    SOURCE: ClassVar[PublishedSource]
    HEADLINES: ClassVar[tuple[str, ...]]  # The keys of the results that are shown first.
    SECTIONS: ClassVar[dict[str, str]]  # The form's headings, by the key that each stands above.

    def work(self, sheet: Worksheet) -> None:
        raise NotImplementedError

    def estimate(self) -> Worksheet:
        """Run the method and return its worksheet. Raises Refused if the inputs are impossible together."""
        sheet = Worksheet(self.KIND, self.TITLE, self.SOURCE.citation, self.HEADLINES, self._described())
        self.work(sheet)
        return sheet

    def given(self, *keys: str) -> list[str]:
        return [key for key in keys if getattr(self, key) not in (None, "")]

    def needs(self, key: str, *others: str) -> Faults:
        """Yield a fault for each of `others` that is lacking although `key`, which needs them, is given."""
        if self.given(key):
            for other in others:
                if not self.given(other):
                    yield other, f"{key} is given, and needs {other} too. Give it, or leave both out."

    def only_one(self, *keys: str) -> Faults:
        if len(given := self.given(*keys)) > 1:
            yield given[-1], f"{' and '.join(given)} state the same thing. Give only one of them."

    def _described(self) -> list[tuple[str, str]]:
        values = ((column, getattr(self, key)) for key, column in columns_of(type(self)).items())
        return [
            (column.label, column.choices.get(value) or as_text(value))
            for column, value in values
            if value != column.default
        ]


def impossible(key: str, message: str) -> Refused:
    return Refused([Problem(message, column=key)])


def quantity(label: str, help: str = "", *, positive: bool = False) -> Column:
    return Column(label, help, highest=10**12, positive=positive)


def share(label: str, help: str = "", *, positive: bool = False) -> Column:
    return Column(label, help, highest=100, positive=positive)


def density(label: str, help: str = "") -> Column:
    """Return a density column, whose bounds refuse a specific gravity or g/L typed in place of lb/gal."""
    return Column(label, help, lowest=4, highest=35)
