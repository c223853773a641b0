"""The questions that a doubtful reading adds to the material's form."""

from django import forms
from django.http import QueryDict

from compliance.sheets.proposals import Proposal

STORE, LEAVE_OUT = "store", "leave_out"
_LEAVE_OUT = "Leave the ingredients out for now"
_SCAN_UNCHECKED = "This is a scan. Compare each figure with the picture, then tick this."
_LIST_UNCHECKED = "This list may lack rows. Compare it with the sheet, then choose one."


class ReadingQuestions(forms.Form):
    scan_checked = forms.BooleanField(
        label="I have compared every figure with the scan", error_messages={"required": _SCAN_UNCHECKED}
    )
    ingredient_list = forms.ChoiceField(
        label="Is this the whole list?",
        help_text="Without a list, its HAP are not known. An earlier list, if it has one, stays in force.",
        widget=forms.RadioSelect,
        error_messages={"required": _LIST_UNCHECKED},
    )

    def __init__(self, data: QueryDict | None, proposal: Proposal) -> None:
        """Set up the questions that this proposal needs.

        A list that was not read whole has no answer ready, so Confirm alone cannot store it.
        """
        is_whole = proposal.is_list_whole
        answer = STORE if is_whole else None if proposal.rows else LEAVE_OUT
        super().__init__(data, initial={"ingredient_list": answer}, use_required_attribute=False)
        store = "Yes: store it" if is_whole else "Yes: I have compared it with the sheet, row by row"
        field = self.fields["ingredient_list"]
        assert isinstance(field, forms.ChoiceField)
        field.choices = {STORE: store, LEAVE_OUT: _LEAVE_OUT}
        if not proposal.has_scanned_figures:
            del self.fields["scan_checked"]

    @property
    def stores_list(self) -> bool:
        return bool(self["ingredient_list"].value() == STORE)
