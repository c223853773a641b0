"""The page on which a person answers for the conditions that the records do not settle."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from coatings.core.names import name_key
from coatings.core.phrases import counted
from coatings.records.permit import COMPLIANCE, ConditionAnswer
from compliance.deviations.report_basis import basis_of
from compliance.entry.editors.base import Editor
from compliance.entry.record_forms import RecordForm
from compliance.rules.condition_compliance import allowed_answers
from compliance.services.changes import Change
from compliance.services.commit import Conflict
from reports.periodic.forms import PeriodChoice
from reports.permit import words
from reports.permit.content import AnnualReport
from reports.permit.links import year_url
from reports.permit.rows import ConditionRow
from vocledger.accounts.access import for_managers
from vocledger.accounts.models import Membership


class AnswersEditor(Editor):
    """Stores an answer for each condition that was given one. None is filled in beforehand."""

    nothing_to_store = "No answer is new, so nothing was saved."

    def __init__(self, request: HttpRequest, access: Membership, report: AnnualReport) -> None:
        super().__init__(request, access, report.basis.store, request.method == "POST")
        self.report, asked = report, name_key(request.GET.get("number", ""))
        self.rows = [one for one in report.rows if self._is_asked(one, asked)]
        self.forms = [self._form(one) for one in self.rows]
        self.needs_reason = bool(asked) and any(
            one.given and one.given.number <= self.seen for one in self.rows
        )

    def _is_asked(self, row: ConditionRow, asked: str) -> bool:
        """Whether the row is on the page. One that was sent stays, though somebody has answered it since."""
        if asked:
            return name_key(row.number) == asked
        return not row.compliance or bool(self.sent(f"{_prefix(row)}-compliance"))

    def _form(self, row: ConditionRow) -> RecordForm:
        fixed = {
            "condition": row.number,
            "period_start": str(self.report.first),
            "period_end": str(self.report.last),
        }
        initial = row.answer.record.texts() if row.answer else {}
        form = _AnswerForm(
            ConditionAnswer,
            self.known,
            self.data,
            prefix=_prefix(row),
            initial=initial,
            fixed=fixed,
            needs=("compliance", "statement"),
        )
        form.offer(
            "compliance",
            [("", "Choose…"), *((key, COMPLIANCE[key]) for key in allowed_answers(bool(row.deviations)))],
        )
        form.fields["statement"].widget = forms.Textarea({"rows": 2})
        form.relabel("statement", "How you know")
        form.usual_statement = self.sent("usual")
        return form

    def parts(self) -> Sequence[RecordForm]:
        return self.forms

    def shown(self) -> list[dict[str, Any]]:
        return [
            {"row": row, "form": form, "evidence": words.evidence_of(row)}
            for row, form in zip(self.rows, self.forms, strict=True)
        ]

    def build(self) -> Change:
        answered = [row for row, form in zip(self.rows, self.forms, strict=True) if not form.is_blank]
        pairs = list(zip(answered, self.read(self.forms), strict=True))
        # An answer that came in since the form was opened is not corrected unseen.
        correct = {row.given.number: one for row, one in pairs if row.given and row.given.number <= self.seen}
        add = [one for _row, one in pairs if one not in correct.values()]
        return Change(
            add=add, correct=correct, reason="The earlier answer no longer holds" if correct else ""
        )

    def check_unchanged(self) -> None:
        if newer := [row for row in self.rows if row.given and row.given.number > self.seen]:
            self.resend("seen", self.store.as_of)
            theirs = " ".join(f"{row.number}: {words.statement_of(row)}" for row in newer)
            raise Conflict(
                f"Somebody has answered since you opened this. {theirs} Save again to replace that."
            )


class _AnswerForm(RecordForm):
    """An answer whose statement, if it is left blank, is the one given for all."""

    usual_statement = ""

    def text(self, name: str) -> str:
        own = super().text(name)
        return self.usual_statement if name == "statement" and not own and super().text("compliance") else own


def _prefix(row: ConditionRow) -> str:
    return f"answer-{name_key(row.number).encode().hex()}"


@for_managers
def answer_conditions(request: HttpRequest, access: Membership) -> HttpResponse:
    choice = PeriodChoice(request.GET)
    if not choice.is_valid():
        return redirect("annual-certifications", access.plant_id)
    back = year_url(access.plant_id, *choice.days)
    with basis_of(access.plant) as basis:
        editor = AnswersEditor(request, access, AnnualReport(basis, *choice.days))
    if not editor.report.is_over:
        messages.info(request, f"The year ends on {editor.report.last}. Answer for it after that.")
        return redirect(back)
    if request.method == "POST" and (receipt := editor.submit()) and receipt.entry:
        messages.success(
            request, f"Saved {counted(len(receipt.entry.record_numbers), 'answer')} in your name."
        )
        return redirect(back)
    context = {"editor": editor, "back": back, "doubts": editor.report.doubts()}
    return render(request, "reports/permit/answers.html", context)
