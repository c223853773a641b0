"""The forms that choose a period and certify its report."""

from typing import Any

from django import forms
from django.http import HttpRequest

from reports.standard.forms import DateRangeForm, DayField, TextField
from vocledger.accounts.forms import ConfirmPasswordForm

_LONGEST_PERIOD = 366
_MOST_CHARACTERS_NAMED = 10


class PeriodChoice(DateRangeForm):
    needs_days = True
    as_of = DayField("As it stood on")
    format = forms.ChoiceField(choices=[("pdf", "pdf")], required=False, widget=forms.HiddenInput)

    def clean(self) -> None:
        super().clean()
        if not self.errors and (self.days[1] - self.days[0]).days >= _LONGEST_PERIOD:
            self.add_error("to", "A report covers a year at most. Choose fewer days.")


class CertifyForm(ConfirmPasswordForm):
    official = TextField("Responsible official")
    title = TextField("Title")
    reason = TextField("Why it is amended", "It is printed in the amendment.", rows=2)
    accepts_overlap = forms.BooleanField(label="I know that some of these days are certified already.")
    accepts_boxes = forms.BooleanField(label="I know that some characters will print as boxes.")
    accepts_doubts = forms.BooleanField(label="I have looked at each warning above, and the report is right.")
    agreed = forms.BooleanField(label="I have read this report, and I make the certification above.")
    seen = forms.CharField(widget=forms.HiddenInput)

    field_order = [
        "official", "title", "reason", "accepts_overlap", "accepts_boxes", "accepts_doubts", "agreed",
        "password",
    ]  # fmt: skip

    def __init__(
        self,
        request: HttpRequest,
        is_amendment: bool,
        overlaps: bool,
        unprintable: str,
        has_doubts: bool,
        **named: Any,
    ) -> None:
        super().__init__(request, **named)
        if unprintable:
            self.fields["accepts_boxes"].help_text = _font_warning(unprintable)
        else:
            del self.fields["accepts_boxes"]
        if not has_doubts:
            del self.fields["accepts_doubts"]
        if not is_amendment:
            del self.fields["reason"]
        if is_amendment or not overlaps:
            del self.fields["accepts_overlap"]


def _font_warning(characters: str) -> str:
    named = ", ".join(f"{one} (U+{ord(one):04X})" for one in characters[:_MOST_CHARACTERS_NAMED])
    others = " and others" if len(characters) > _MOST_CHARACTERS_NAMED else ""
    return (
        f"No font on the server has {named}{others}, and a certified PDF cannot be changed."
        " To have them printed, first install a font that has them on the server, or correct the text."
    )
