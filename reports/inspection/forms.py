"""Choosing a period, within the reader's range."""

from collections.abc import Mapping
from datetime import date, timedelta
from typing import Any

from django import forms

from coatings.core.columns import FIRST_DAY, LAST_DAY
from compliance.access.visibility import within
from vocledger.accounts.models import Membership

_USUAL_DAYS = timedelta(365)


class PeriodForm(forms.Form):
    """The form that chooses the period of an inspection.

    A date left blank is the end of the reader's range, or else of the last twelve months.
    """

    def __init__(self, access: Membership, given: Mapping[str, Any]) -> None:
        self._access = access
        last = min(access.last_day or LAST_DAY, access.plant.today())
        self._usual = min(access.first_day or last - _USUAL_DAYS, last), last
        super().__init__(
            {name: given.get(name) or str(day) for name, day in zip(("from", "to"), self._usual, strict=True)}
        )
        self.fields["from"] = forms.DateField(label="From")
        self.fields["to"] = forms.DateField(label="To")

    @property
    def period(self) -> tuple[date, date]:
        """Return the chosen period, or the default one if the form has errors, cut to the account's range."""
        days = (self.cleaned_data["from"], self.cleaned_data["to"]) if self.is_valid() else self._usual
        return within(self._access, *days)

    def clean(self) -> None:
        first, last = self.cleaned_data.get("from"), self.cleaned_data.get("to")
        if not (first and last):
            return
        if first > last:
            self.add_error("to", f"This is before {first}. Swap the two days.")
        elif last < FIRST_DAY or first > LAST_DAY:
            self.add_error("from", "No records are that far off. Check the years.")
        elif (cut := within(self._access, first, last))[0] > cut[1]:
            self.add_error("from", "These days are outside those that your account may see. Choose others.")
