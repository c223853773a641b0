"""The forms for a recurring check, and for one result apart from the Daily log."""

import dataclasses
from collections.abc import Sequence

from coatings.core.names import name_key
from coatings.core.record import Record
from coatings.records.checks import RecurringCheck
from coatings.records.permit import CHECK, Condition, Evidence
from compliance.entry.editors.generic import RecordEditor
from compliance.entry.record_forms import FieldGroup, RecordForm
from compliance.rules.check_schedule import schedules
from compliance.rules.conditions import linked_to
from compliance.services.changes import Change


class CheckEditor(RecordEditor):
    """The form for a check. A new one can be linked to its permit condition in the same save."""

    template = "compliance/entry/checks/form.html"
    today_column, after_adding = "effective", "checks"
    link: RecordForm | None = None

    @property
    def latest(self) -> Record | None:
        key = name_key(self.given.get("line", "")), name_key(self.given.get("check", ""))
        check = None if self.stored else schedules(self.store.standing).get(key)
        return check.versions[-1] if check else None

    @property
    def title(self) -> str:
        return f"Change {self.latest.topic} from a date" if self.latest else super().title

    def set_up(self) -> None:
        if "%" in self.main.text("reading_unit"):
            self.main.percentages = ["lowest", "highest"]
        if self.latest:
            self.main.hide("check")
        else:
            lines = sorted(self.known["line"].values())
            self.main.offer("line", [("", "The whole plant"), *zip(lines, lines, strict=True)])
            self.main.relabel("line", "Line")
        if not (self.stored or self.latest) and self.store.standing.names(Condition):
            fixed = {"evidence": CHECK, "end": ""}
            fixed |= {"evidence_name": self.main.text("check")}
            fixed |= {name: self.main.text(name) for name in ("line", "effective")}
            initial = {"condition": self.request.GET.get("condition", "")}
            self.link = RecordForm(
                Evidence,
                self.known,
                self.data,
                prefix="link",
                initial=initial,
                fixed=fixed,
                needs=["condition"],
            )
            self.link.relabel("condition", "Permit condition", "The one that asks for this check, if any.")

    def parts(self) -> Sequence[RecordForm]:
        return [self.main, *filter(None, [self.link])]

    def build(self) -> Change:
        change = super().build()
        links = self.read([self.link]) if self.link else []
        return dataclasses.replace(change, add=[*change.add, *filter(self._is_new, links)])

    def _is_new(self, link: Record) -> bool:
        """Return whether the link was not there when the form was opened."""
        assert isinstance(link, Evidence)
        book = self.store.standing
        if any(one.origin.number > self.seen for one in book.of(Evidence, link.condition)):
            return True
        linked = linked_to(book, CHECK, link.day, link.evidence_name, link.line)
        return name_key(link.condition) not in {name_key(one.condition) for one in linked}

    def sections(self) -> Sequence[FieldGroup]:
        return [
            FieldGroup("", ("check", "line", "frequency", "shifts", "effective")),
            FieldGroup(
                "If it is a reading",
                ("reading_unit", "lowest", "highest"),
                "Leave these blank for a check that passes or fails. A reading at either end passes.",
            ),
            FieldGroup("Where and how", ("place", "method")),
            FieldGroup("More", (), is_folded=True),
        ]


class CheckResultEditor(RecordEditor):
    def set_up(self) -> None:
        self.signing.fields["attachment"].label = "A photo"
        names = sorted({one.check for one in self.store.standing.every(RecurringCheck)})
        self.main.offer("check", [("", "Choose…"), *zip(names, names, strict=True)])
        self.main.relabel("check", "Check")
        lines = sorted(self.known["line"].values())
        self.main.offer("line", [("", "The whole plant"), *zip(lines, lines, strict=True)])
        self.main.relabel("line", "Line")
