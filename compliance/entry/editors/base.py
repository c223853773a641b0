"""The base class of forms that store records: no double saves, a reason, an attachment and a preview."""

import secrets
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import MAXYEAR, MINYEAR, UTC, datetime
from functools import cached_property

from django import forms
from django.http import HttpRequest, QueryDict

from coatings.core.columns import Column
from coatings.core.problems import Problem, Refused
from coatings.core.record import Origin, Record
from coatings.core.record_parser import parse_record
from compliance.entry import attachments
from compliance.entry.record_forms import RecordForm
from compliance.entry.widgets import Known
from compliance.repository import Store
from compliance.services.changes import Change, record, was_sent
from compliance.services.commit import Conflict, Receipt
from compliance.services.effects import Effects, Unconfirmed
from compliance.validation.names import known_names
from vocledger.accounts.models import Membership
from vocledger.ledger.chain import Actor, File
from vocledger.ledger.models import TYPED_AT

_HERE = "this form"


def device_time(text: str) -> datetime | None:
    """Read a time that a browser sent, or return None if it is none. Its clock may be far out."""
    with suppress(ValueError):
        if (moment := datetime.fromisoformat(text)).tzinfo and MINYEAR < moment.year < MAXYEAR:
            return moment.astimezone(UTC)
    return None


class SubmissionForm(forms.Form):
    """The fields that every editor has: the reason, the attachment and its hidden state.

    `seen` is how many records the plant had when the form was opened.
    """

    token = forms.Field(widget=forms.HiddenInput, required=False)
    seen = forms.Field(widget=forms.HiddenInput, required=False)
    held = forms.Field(widget=forms.HiddenInput, required=False)
    held_name = forms.Field(widget=forms.HiddenInput, required=False)
    attachment = forms.Field(
        widget=forms.FileInput({"accept": attachments.ACCEPTED}),
        required=False,
        help_text=f"A PDF or a picture, of up to {attachments.LARGEST_MB} MB.",
    )
    reason = forms.Field(
        widget=forms.TextInput({"autocomplete": "off"}),
        required=False,
        help_text="It is kept in the audit trail, where an inspector can read it.",
    )


class Editor:
    """The base of a page's form that stores records.

    A subclass lists its forms in `parts`, and turns them into a change in `build`.
    """

    needs_reason = False
    nothing_to_store = "Nothing differs from what is stored, so nothing was saved."

    def __init__(self, request: HttpRequest, access: Membership, store: Store, is_sent: bool) -> None:
        self.request, self.access, self.store = request, access, store
        self.data: QueryDict | None = request.POST.copy() if is_sent else None
        self.signing = SubmissionForm(
            self.data, initial={"token": secrets.token_hex(16), "seen": store.as_of}
        )
        self.errors: list[str] = []
        self.effects: Effects | None = None
        self.is_conflict = False

    def parts(self) -> Sequence[RecordForm]:
        return ()

    def build(self) -> Change:
        """Return the change that the form asks for. Raises Refused."""
        raise NotImplementedError

    def check_unchanged(self) -> None:
        """Raise Refused if records changed since the form was opened, in a way its author must know."""

    @cached_property
    def known(self) -> Known:
        return known_names(self.store.standing)

    @property
    def seen(self) -> int:
        given = self.sent("seen")
        now = self.store.as_of or 0
        if self.data is None:
            return now
        return min(int(given), now) if given.isdecimal() and len(given) < 20 else 0

    @property
    def asks_reason(self) -> bool:
        return self.needs_reason or bool(self.sent("reason")) or "reason" in self.signing.errors

    @property
    def is_refused(self) -> bool:
        return bool(self.errors or self.signing.errors or any(part.errors for part in self.parts()))

    def sent(self, name: str) -> str:
        return self.data.get(name, "").strip() if self.data is not None else ""

    def resend(self, name: str, value: object) -> None:
        """Set a hidden field of the form that is shown again."""
        if self.data is not None:
            self.data[name] = str(value)

    def submit(self) -> Receipt | None:
        """Store the form's change, and return its receipt.

        Returns None if the form must be shown again: for another row, with errors, or to be confirmed.
        """
        file = self._take_file()
        try:
            if not self.sent("more") and (receipt := self._store_once(self._change(file))):
                return receipt
        except Refused as refusal:
            self.is_conflict = isinstance(refusal, Conflict)
            self.refuse(refusal.problems)
        except Unconfirmed as question:
            self.effects = question.effects
        if file and "attachment" in self.request.FILES:
            self.resend("held", attachments.hold(self.access, file))
            self.resend("held_name", file.name)
        return None

    def read(self, parts: Iterable[RecordForm]) -> list[Record]:
        """Parse the forms that are not blank into records. Raises Refused, with the problems of all."""
        records, problems = [], []
        for part in parts:
            try:
                if not part.is_blank:
                    records.append(parse_record(part.kind, part.texts(), self.origin_of(part)))
            except Refused as refusal:
                problems += refusal.problems
        if problems:
            raise Refused(problems)
        return records

    def origin_of(self, part: RecordForm) -> Origin:
        return Origin(_HERE, self.parts().index(part) + 1)

    def part_of(self, problem: Problem) -> RecordForm | None:
        return self.parts()[problem.origin.row - 1] if problem.origin.source == _HERE else None

    def refuse(self, problems: Iterable[Problem]) -> None:
        """Show each problem at its field, or at the top if the form has no such field."""
        for problem in problems:
            part, column = self.part_of(problem), problem.column
            holders = [one for one in (part, *self.parts()[:1]) if part and one and one.shows(column)]
            if holders:
                holders[0].complain(column, problem.message)
            elif column in ("reason", "attachment"):
                self.signing.add_error(column, problem.message)
            else:
                self.errors.append(part.in_labels(problem.message) if part else problem.message)
        self.errors = list(dict.fromkeys(self.errors))

    def _take_file(self) -> File | None:
        try:
            if uploads := self.request.FILES.getlist("attachment"):
                self.resend("held", "")
                return attachments.accept_all(uploads)
            if self.sent("held") and not self.sent("detach"):
                return attachments.held(self.access, self.sent("held"), self.sent("held_name"))
        except ValueError as error:
            self.signing.add_error("attachment", str(error))
        self.resend("held", "")
        return None

    def _change(self, file: File | None) -> Change:
        reason = self._reason()
        change = self.build()
        reason, file = reason or change.reason, file or change.attachment
        change = replace(change, reason=reason, attachment=file, token=self.sent("token"))
        if typed_at := device_time(self.sent("kept_at")):
            change = replace(
                change, detail={**change.detail, TYPED_AT: typed_at.isoformat(timespec="seconds")}
            )
        if self.signing.errors:
            raise Refused([])
        return change

    def _reason(self) -> str:
        try:
            if self.needs_reason and not self.sent("reason"):
                raise ValueError("Say why: a correction or a void needs a reason.")
            return str(Column("Reason", default="").read(self.sent("reason")))
        except ValueError as error:
            self.signing.add_error("reason", str(error))
            return ""

    def _store_once(self, change: Change) -> Receipt:
        """Store the change, unless the same form has already been stored.

        The second click of two may be checked just before the first is stored, and then clash with it.
        """
        plant, actor = self.access.plant, Actor.of(self.access)
        try:
            if not was_sent(plant, actor, change.token):
                return self._store(change, actor)
        except (Refused, Unconfirmed):
            if not was_sent(plant, actor, change.token):
                raise
        self.resend("token", secrets.token_hex(16))
        return record(plant, actor, change, confirmed="")

    def _store(self, change: Change, actor: Actor) -> Receipt:
        confirmed = self.sent("confirmed")
        receipt = record(self.access.plant, actor, change, confirmed=confirmed, check=self.check_unchanged)
        if receipt.entry is None:
            raise Refused(self.nothing_to_store)
        return receipt
