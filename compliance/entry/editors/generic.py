"""The form that any kind of record gets from its columns."""

from collections.abc import Callable, Sequence
from datetime import date
from typing import Any

from django.http import HttpRequest
from django.urls import reverse

from coatings.core.record import Record, columns_of, last_begun
from compliance.entry.editors.base import Editor
from compliance.entry.record_forms import FieldGroup, LaidOut, RecordForm, Texts, lay_out
from compliance.repository import typed
from compliance.services.changes import Change
from compliance.services.commit import Receipt, store_now
from vocledger.accounts.models import Membership
from vocledger.ledger.models import StoredRecord

_RARE = {
    "usage": ("batch", "category", "added_to", "mix", "used_as", "opening", "added", "closing", "shift"),
    "recovery": ("voc_wt_pct",),
}
_FILES = {
    "charts": "The chart",
    "calibrations": "The calibration certificate",
    "meters": "The calibration certificate",
    "fixed_shares": "The approval",
    "permits": "The permit",
}


class RecordEditor(Editor):
    """Adds a record, or corrects the `stored` one."""

    template = "compliance/entry/form.html"
    # The part of the page that is worked out anew as one types, from `live`.
    live_template = ""
    field_groups: Sequence[FieldGroup] = ()
    form_class: Callable[..., RecordForm] = RecordForm
    # For a new record, where they are not the usual: the title, the date that starts as today's, and
    # the route that saving leads to.
    new_title = today_column = after_adding = ""

    def __init__(
        self, request: HttpRequest, access: Membership, kind: type[Record], stored: StoredRecord | None = None
    ) -> None:
        super().__init__(request, access, store_now(access.plant), request.method == "POST")
        self.kind, self.stored, self.needs_reason = kind, stored, stored is not None
        self.given = {name: request.GET[name] for name in columns_of(kind) if name in request.GET}
        self.main = self.form_class(kind, self.known, self.data, initial=self.initial(), fixed=self.fixed())
        self.signing.fields["attachment"].label = _FILES.get(kind.KIND, "A supporting document")
        if self.latest and self.main.shows("line") and columns_of(kind)["line"].names == "line":
            self.main.hide("line")  # For another line this would be a first record, which has no start date.
        self.set_up()

    def set_up(self) -> None:
        """Adjust the fields and add further forms. Subclasses override this."""

    def initial(self) -> Texts:
        if self.stored:
            return typed(self.stored).texts() | self.given
        if self.latest:
            given = {name: text for name, text in self.given.items() if not columns_of(self.kind)[name].names}
            return self.latest.texts() | {"effective": str(self.store.today)} | given
        return self.obvious() | self.given

    @property
    def latest(self) -> Record | None:
        """Return the latest version of the record, which fills the form for a change from a date.

        Each dated record is complete in itself.
        """
        *names, last = self.kind.IDENTITY or ("",)
        if self.stored or last != "effective" or (names and names[0] not in self.given):
            return None
        return last_begun(self.store.standing.of(self.kind, self.given.get(names[0], "") if names else ""))

    def fixed(self) -> Texts:
        return {}

    def parts(self) -> Sequence[RecordForm]:
        return [self.main]

    def build(self) -> Change:
        (record,) = self.read([self.main])
        return Change(correct={self.stored.number: record}) if self.stored else Change(add=[record])

    def live(self) -> dict[str, Any]:
        return {}

    def instead(self) -> int | None:
        """The number of a record to correct, where what is to be added exists already."""
        return None

    def sections(self) -> Sequence[FieldGroup]:
        rare = _RARE.get(self.kind.KIND)
        more = [FieldGroup("More", rare, is_folded=True)] if rare else []
        return self.field_groups or [FieldGroup("", ()), *more]

    def laid_out(self) -> list[LaidOut]:
        return lay_out(self.main, self.sections())

    @property
    def title(self) -> str:
        if self.latest:
            return f"Change {self.latest.subject or 'the ' + self.kind.NOUN} from a date"
        if self.stored:
            return f"Correct record {self.stored.number}"
        return self.new_title or f"New {self.kind.NOUN}"

    def leads_to(self, receipt: Receipt) -> str:
        if self.stored and receipt.entry:
            return reverse("record", args=[self.access.plant_id, receipt.entry.record_numbers[0]])
        if self.after_adding and not self.stored:
            return reverse(self.after_adding, args=[self.access.plant_id])
        return reverse("record-list", args=[self.access.plant_id, self.kind.KIND])

    def obvious(self) -> dict[str, str]:
        """Return default texts: today for a day's record, and a name where there is only one to choose."""
        texts, today = {}, self.today_column or ("" if self.kind.STANDING else "date")
        for name, column in columns_of(self.kind).items():
            names = list(self.known.get(column.names, {}).values())
            if column.required and len(names) == 1:
                texts[name] = names[0]
            elif name == today and column.type is date and column.required:
                texts[name] = str(self.store.today)
        return texts
