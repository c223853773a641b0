"""What an estimate comes to: its steps, findings and cautions."""

from fractions import Fraction

import msgspec

from coatings.core.json_codec import decode
from coatings.records.saved_estimates import SavedEstimate
from compliance.planning.estimates.terms import Term, amount, percent, shown

DISCLAIMER = "This is an estimate. It does not decide or change any day's verdict."


class Step(msgspec.Struct, frozen=True):
    """One calculated figure of an estimate, with its formula. `key` is its name in JSON output."""

    key: str
    label: str
    value: Fraction
    unit: str
    words: str = ""
    numbers: str = ""
    limit: Fraction | None = None

    @property
    def text(self) -> str:
        return shown(self.value, beside=self.limit)


class Finding(msgspec.Struct, frozen=True):
    """A question that is answered yes or no."""

    key: str
    label: str
    value: bool
    words: str
    unit: str = ""

    @property
    def text(self) -> str:
        return "Yes" if self.value else "No"


class Worksheet(msgspec.Struct):
    """An estimate's inputs, steps and results.

    A saved estimate keeps this as JSON, so a field's name never changes and a new one has a default.
    """

    method: str
    title: str
    source: str
    headline_keys: tuple[str, ...]
    inputs: list[tuple[str, str]] = []
    steps: list[Step] = []
    findings: list[Finding] = []
    warnings: list[str] = []
    notes: list[str] = []

    def add(self, key: str, label: str, term: Term, unit: str, *, limit: Fraction | None = None) -> Term:
        """Write down a step, and give its result for use in later ones."""
        value = term.value * 100 if unit == "%" else term.value
        is_plain = term.numbers.removesuffix(" %") == shown(value)
        self.steps.append(Step(key, label, value, unit, term.words, "" if is_plain else term.numbers, limit))
        name = label if label[1].isupper() else label[0].lower() + label[1:]
        return percent(name, value) if unit == "%" else amount(name, value)

    def find(self, key: str, label: str, answer: bool, reason: str) -> None:
        self.findings.append(Finding(key, label, answer, reason))

    @property
    def results(self) -> dict[str, Step | Finding]:
        results: list[Step | Finding] = [*self.steps, *self.findings]
        return {result.key: result for result in results}

    @property
    def headlines(self) -> list[Step | Finding]:
        return [self.results[key] for key in self.headline_keys if key in self.results]


def saved_worksheet(saved: SavedEstimate) -> Worksheet:
    return decode(Worksheet, saved.worksheet)
