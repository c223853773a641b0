"""The filters of the list of deviations, and the form that explains one."""

from collections.abc import Mapping
from typing import cast

from django import forms
from django.http import QueryDict

from coatings.records.monitoring import DECISIONS
from coatings.records.reporting import CAP_EXCEEDED, DEVIATION_KINDS, DUTY_KINDS
from compliance.deviations.duties import kinds_in_use
from compliance.deviations.events import STATES
from reports.standard.forms import DateRangeForm, LineFilter, TextField
from vocledger.accounts.models import Membership

ORDERS = {"": "Newest first", "oldest": "Oldest first", "line": "By line"}


class EventFilter(LineFilter):
    kind = forms.ChoiceField(choices={"": "All kinds", **DEVIATION_KINDS}, required=False)
    state = forms.ChoiceField(choices={"": "All states", **STATES}, required=False)
    order = forms.ChoiceField(choices=ORDERS, required=False, widget=forms.HiddenInput)

    def __init__(self, query: QueryDict, access: Membership) -> None:
        super().__init__(query, access)
        kinds = kinds_in_use(access.plant)
        self.has_duties = not DUTY_KINDS.keys().isdisjoint(kinds)
        offered = {
            kind: title for kind, title in DEVIATION_KINDS.items() if kind in (*kinds, query.get("kind"))
        }
        cast(forms.ChoiceField, self.fields["kind"]).choices = {"": "All kinds", **offered}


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
    corrective_action = TextField("Corrective action", "What was done about it.", rows=3)
    preventive_measure = TextField(
        "Preventive measure",
        "Optional. What was done, or will be, so that it does not recur.",
        rows=2,
        required=False,
    )
    others = forms.MultipleChoiceField(
        label="The same explanation also covers", required=False, widget=forms.CheckboxSelectMultiple
    )
    decision = forms.ChoiceField(
        label="Decision on the cold hours",
        choices={**DECISIONS, "": "Decide later"},
        required=False,
        widget=forms.RadioSelect,
        help_text="If the day is then over its limit, this explanation covers that too.",
    )
    decision_reason = TextField("Why", "Needed if the control still counts.", rows=2, required=False)
    reason = TextField("Reason for changing a certified period", required=False)
    seen = forms.CharField(widget=forms.HiddenInput)
    token = forms.CharField(widget=forms.HiddenInput, max_length=64)

    def keep(self, others: Mapping[str, str], decision: bool, reason: bool) -> None:
        """Offer these other deviations, and drop the fields that this event does not need."""
        cast(forms.ChoiceField, self.fields["others"]).choices = list(others.items())
        needed = {"others": others, "decision": decision, "decision_reason": decision, "reason": reason}
        for name in (name for name, is_needed in needed.items() if not is_needed):
            del self.fields[name]
