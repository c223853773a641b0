"""The forms for a deviation that the plant found, a deadline for notices, and what was sent to the agency."""

from contextlib import suppress
from dataclasses import replace
from datetime import date

import msgspec
from django.utils.text import Truncator

from coatings.core.columns import read_date
from coatings.core.phrases import span
from coatings.records.notices import NOTIFIED_KINDS, REPORTS, SentNotice
from coatings.records.permit import Condition
from compliance.deviations.kinds import WHOLE_PLANT
from compliance.entry.editors.generic import RecordEditor
from compliance.entry.record_forms import FieldGroup
from compliance.rules.conditions import number_order
from compliance.services.changes import Change


class PlantDeviationEditor(RecordEditor):
    new_title, today_column = "Record a deviation", "found_on"

    def set_up(self) -> None:
        self.signing.fields["attachment"].label = "A photo or a document"
        lines = sorted(self.known["line"].values())
        self.main.offer("line", [("", WHOLE_PLANT), *((name, name) for name in lines)])
        self.main.relabel("line", "Line")
        wordings = sorted(
            self.store.standing.every(Condition), key=lambda one: (number_order(one.condition), one.day)
        )
        labels = {
            one.condition: f"{one.condition}: {Truncator(one.condition_text).chars(70)}" for one in wordings
        }
        self.main.offer("condition", [("", "None, or not sure"), *labels.items()])
        if not labels:
            self.main.hide("condition")

    def sections(self) -> list[FieldGroup]:
        later = (
            "You may add these later. A report cannot be certified without a cause and a corrective action."
        )
        return [
            FieldGroup("", ("what_happened", "line", "condition", "found_on", "start", "end", "excess_lb")),
            FieldGroup("Why, and what was done", (), later),
        ]


class NoticeRuleEditor(RecordEditor):
    today_column = "effective"


class SentNoticeEditor(RecordEditor):
    """Records one letter for the deviation that the address names, and for each that it gives in `also`."""

    new_title, today_column = "Record that a notice was sent", "sent_on"

    def set_up(self) -> None:
        self.signing.fields["attachment"].label = "The receipt, and the signed letter"
        self.signing.fields["attachment"].widget.attrs["multiple"] = True
        if self._is_named:
            self.main.hide("date", "deviation_kind", "line", "about")

    @property
    def _is_named(self) -> bool:
        return not self.stored and "date" in self.given and self.given.get("deviation_kind") in NOTIFIED_KINDS

    def sections(self) -> list[FieldGroup]:
        if not self._is_named:
            return [FieldGroup("", ())]
        named = [(self.given["deviation_kind"], self.given["date"]), *self._others()]
        what = "; ".join(f"{NOTIFIED_KINDS[kind].lower()}, {day}" for kind, day in named)
        return [FieldGroup("", (), f"{self.given.get('line') or 'Whole plant'}: {what}.")]

    def _others(self) -> list[tuple[str, date]]:
        found = []
        for kind, _space, day in (text.partition(" ") for text in self.request.GET.getlist("also")):
            with suppress(ValueError):
                found += [(kind, read_date(day))] if kind in NOTIFIED_KINDS and self._is_named else []
        return found

    def build(self) -> Change:
        change = super().build()
        more = [
            msgspec.structs.replace(sent, deviation_kind=kind, date=day)
            for sent in change.add
            for kind, day in self._others()
            if isinstance(sent, SentNotice) and day <= sent.sent_on
        ]
        return replace(change, add=[*change.add, *more])


class SubmissionEditor(RecordEditor):
    new_title, today_column = "Record that a report was submitted", "submitted_on"

    def set_up(self) -> None:
        self.signing.fields["attachment"].label = "The receipt"
        if self._report:
            self.main.hide("report", "period_start", "period_end")

    @property
    def _report(self) -> str:
        """Return the report that the address names, in words, or ""."""
        with suppress(KeyError, ValueError):
            days = span(read_date(self.given["period_start"]), read_date(self.given["period_end"]))
            return "" if self.stored else f"{REPORTS[self.given['report']]} for {days}."
        return ""

    def sections(self) -> list[FieldGroup]:
        return [FieldGroup("", (), self._report)]
