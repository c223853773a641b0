"""A manager's decision on a day's low temperature."""

from coatings.core.columns import read_date
from compliance.entry.editors.generic import RecordEditor
from compliance.entry.record_forms import Texts
from compliance.results.queries import stored_results


class DecisionEditor(RecordEditor):
    """The form for a decision on low temperature. A new one starts with the cold hours not yet decided."""

    def initial(self) -> Texts:
        texts = super().initial()
        return texts if self.stored else {"hours": self._undecided_hours(texts), **texts}

    def set_up(self) -> None:
        self.main.fields["hours"].help_text += " The decision settles only these hours."

    def _undecided_hours(self, texts: Texts) -> str:
        try:
            day = read_date(texts.get("date", ""))
        except ValueError:
            return ""
        result = stored_results(self.access.plant, day, day, texts.get("line", "")).first()
        monitoring = result.workings.monitoring if result else None
        return monitoring.undecided_hours if monitoring else ""
