"""The filters of the list of deviations, and the form that explains one."""

from django import forms

from coatings.records.reporting import CAP_EXCEEDED, DEVIATION_KINDS, DUTY_KINDS
from compliance.deviations.events import STATES
from reports.standard.forms import DateRangeForm, LineFilter, TextField

ORDERS = {"": "Newest first", "oldest": "Oldest first", "line": "By line"}


class EventFilter(LineFilter):
    kind = forms.ChoiceField(choices={"": "All kinds", **DEVIATION_KINDS}, required=False)
    state = forms.ChoiceField(choices={"": "All states", **STATES}, required=False)
    order = forms.ChoiceField(choices=ORDERS, required=False, widget=forms.HiddenInput)


class EventChoice(LineFilter):
    needs_days = True
    kind = forms.ChoiceField(choices=DEVIATION_KINDS)
    cap = TextField("Cap", required=False)
    about = TextField("About", required=False, rows=1)

    def clean(self) -> None:
        super().clean()
        given = self.cleaned_data
        if not self.errors and not given["line"] and given["kind"] not in (CAP_EXCEEDED, *DUTY_KINDS):
            self.add_error("line", "Choose a line.")


class ExplanationForm(DateRangeForm):
    """The form for a deviation's cause and corrective action.

    `seen` tells which days were shown, so that no explanation covers one that its writer did not see.
    """

    needs_days = True
    cause = TextField("Cause", "What happened, and why. It is printed in the report to the agency.", rows=3)
    corrective_action = TextField(
        "Corrective action", "What was done, or will be, so that it does not recur.", rows=3
    )
    reason = TextField("Reason for changing a certified period", required=False)
    seen = forms.CharField(widget=forms.HiddenInput)
    token = forms.CharField(widget=forms.HiddenInput, max_length=64)
