"""The preview's list of rows that a file adds, changes, moves and removes, and the question about them."""

from collections import Counter

from django import forms

from coatings.records.display import FieldDifference
from compliance.services.imports.differences import RowDifference, summary
from compliance.services.imports.questions import ImportReport
from compliance.uploads.preview_data import DifferenceSeen, DifferencesSeen

_MOST_LISTED, _MOST_CHANGES = 5000, 25
_MODES = {
    "replace": "A correction: make the changes that are listed",
    "whole": "A correction of the whole workbook: also remove the rows outside this file's days or lines",
    "add": "An addition: add the new rows, and keep all the stored ones",
}


def differences_seen(report: ImportReport) -> DifferencesSeen:
    counts = Counter(one.what for one in report.differences)
    rows = [_seen(one) for one in report.differences[:_MOST_LISTED]]
    return DifferencesSeen(report.follows, dict(counts), rows, report.is_partial)


def mode_field(differences: DifferencesSeen, mode: str) -> forms.ChoiceField:
    offers_whole = differences.is_partial or mode == "whole"
    return forms.ChoiceField(
        label="Where the files differ from the stored records, they are",
        choices=[choice for choice in _MODES.items() if offers_whole or choice[0] != "whole"],
        initial=mode,
        required=False,
        widget=forms.RadioSelect,
    )


def _seen(one: RowDifference) -> DifferenceSeen:
    values = f"{one.record.NOUN.capitalize()}: {summary(one.record)}"
    place = str(one.new.origin) if one.new else ""
    every = one.changes
    changes = [FieldDifference(label, old[:300], new[:300]) for label, old, new in every[:_MOST_CHANGES]]
    more = len(every) - len(changes)
    note = " ".join(filter(None, (f"And {more:,} more." if more else "", one.note[:600])))
    return DifferenceSeen(one.what, values[:300], note, place, one.number, changes)
