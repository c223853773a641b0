"""A manager's decision on a day's low temperature."""

from dataclasses import replace

from django import forms

from coatings.core.columns import read_date
from coatings.core.names import name_key
from coatings.records.monitoring import Decision
from coatings.records.reporting import Explanation
from compliance.deviations.days import find_days
from compliance.deviations.kinds import LOW_TEMPERATURE
from compliance.deviations.report_basis import Basis
from compliance.entry.editors.generic import RecordEditor
from compliance.entry.record_forms import Texts
from compliance.results.queries import stored_results
from compliance.services.changes import Change
from compliance.services.decision_effects import explanations_after


class DecisionEditor(RecordEditor):
    """The form for a decision on low temperature. A new one starts with the cold hours not yet decided."""

    def initial(self) -> Texts:
        texts = super().initial()
        return texts if self.stored else {"hours": self._undecided_hours(texts), **texts}

    def set_up(self) -> None:
        self.main.fields["hours"].help_text += " The decision settles only these hours."
        if not self.stored:
            self.main.fields["same_cause"] = forms.BooleanField(
                label="If the day is then over its limit, use the low temperature's explanation for that too",
                required=False,
                initial=True,
            )

    def build(self) -> Change:
        change = super().build()
        if self.stored or not (self.sent("same_cause") and isinstance(decision := change.add[0], Decision)):
            return change
        found = find_days(
            Basis.stored(self.access.plant), decision.date, decision.date, [name_key(decision.line)]
        )
        for cold in (one for one in found.standing if one.kind == LOW_TEMPERATURE and one.explanation):
            told = Explanation(cold.date, cold.line, cold.kind, cold.cause, cold.corrective_action)
            told.preventive_measure = cold.preventive_measure
            return replace(change, add=[decision, *explanations_after(self.access.plant, [decision], told)])
        return change

    def _undecided_hours(self, texts: Texts) -> str:
        try:
            day = read_date(texts.get("date", ""))
        except ValueError:
            return ""
        result = stored_results(self.access.plant, day, day, texts.get("line", "")).first()
        monitoring = result.workings.monitoring if result else None
        return monitoring.undecided_hours if monitoring else ""
