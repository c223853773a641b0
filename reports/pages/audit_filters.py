"""Which of the ledger's entries an account sees, and the filters on them."""

from datetime import date, datetime, time, timedelta

from django import forms
from django.db.models import Exists, OuterRef, Q, QuerySet

from coatings.core.columns import FIRST_DAY, LAST_DAY
from reports.pages.scope import Scope
from vocledger.ledger.models import Entry

_SORTS = {
    "entered": ("Entries", Q(action="add")),
    "corrected": ("Corrections", Q(action="correct")),
    "voided": ("Voids", Q(action__in=("void", "void_import"))),
    "imported": ("Imports", Q(action="import")),
    "recomputed": ("Changed verdicts", Q(action="recompute")),
    "other": (
        "Everything else",
        ~Q(action__in=("add", "correct", "void", "void_import", "import", "recompute")),
    ),
}


def entries_for(sight: Scope) -> QuerySet[Entry]:
    """Return the ledger entries that the account may see: with a range, those that hold a visible record."""
    entries = Entry.objects.filter(plant=sight.plant)
    if not sight.is_limited:
        return entries
    last = OuterRef("last_record")
    own = sight.records.filter(number__gt=last - OuterRef("record_count"), number__lte=last)
    return entries.filter(Exists(own))


def _date_field(label: str) -> forms.DateField:
    return forms.DateField(label=label, required=False, input_formats=["%Y-%m-%d"])


class Filters(forms.Form):
    who = forms.CharField(label="Who", required=False)
    action = forms.ChoiceField(
        label="What",
        required=False,
        choices=[("", "Anything"), *((key, one[0]) for key, one in _SORTS.items())],
    )
    reason = forms.CharField(label="Reason has", required=False)
    order = forms.ChoiceField(required=False, choices=[("oldest", "Oldest first")], widget=forms.HiddenInput)

    def __init__(self, data: dict[str, str]) -> None:
        super().__init__(data, label_suffix="")
        self.fields = {"from": _date_field("Made from"), "to": _date_field("To"), **self.fields}

    def apply(self, sight: Scope) -> QuerySet[Entry]:
        """Return the entries that match the filters, or none if a filter is invalid."""
        entries = entries_for(sight).defer("touches_json")
        if not self.is_valid():
            return entries.none().order_by("number")
        asked = self.cleaned_data
        if asked["from"]:
            entries = entries.filter(at__gte=_start_of(sight, asked["from"]))
        if asked["to"]:
            entries = entries.filter(at__lt=_start_of(sight, min(asked["to"], LAST_DAY) + timedelta(1)))
        if asked["action"]:
            entries = entries.filter(_SORTS[asked["action"]][1])
        words = {"actor__icontains": asked["who"], "reason__icontains": asked["reason"]}
        entries = entries.filter(**{lookup: text for lookup, text in words.items() if text})
        return entries.order_by("number" if asked["order"] else "-number")


def _start_of(sight: Scope, day: date) -> datetime:
    return datetime.combine(min(max(day, FIRST_DAY), LAST_DAY), time(), sight.plant.zone)
