"""A line's settings: a new line, a change from a date, and the check of its limit against the permit."""

from collections.abc import Sequence

from coatings.core import limits
from coatings.core.problems import Problem, Refused
from coatings.records.lines import LineSettings
from compliance.entry.editors.generic import RecordEditor
from compliance.entry.editors.temperature_form import TemperatureForm
from compliance.entry.record_forms import FieldGroup, Texts
from compliance.repository import typed
from compliance.services.changes import Change
from compliance.services.commit import Receipt
from compliance.web.links import line_url

_LIMIT = ("category", "limit_lb_gal", "limit_confirmed")
_SECTIONS = (
    FieldGroup("The line", ("line", "control", "effective", "days", "hours")),
    FieldGroup(
        "Its limit",
        (*_LIMIT, "limits_edition", "exempt_as_water"),
        "The permit decides. Choose a category for its default limit, or type the permit's own figure.",
    ),
    FieldGroup(
        "Other ways of complying",
        ("option", "required_control_pct", "averaging", "basis", "transfer_pct", "rounding", "approval"),
        "Only as the permit or a letter from the agency allows.",
        is_folded=True,
    ),
    FieldGroup(
        "Oxidizer temperatures",
        ("max_drop_c", "temp_unit", "min_rise_pct", "max_gap_minutes", "withdraw_if_missing"),
        is_folded=True,
    ),
    FieldGroup("Several limits, a shared supply, shutting down", (), is_folded=True),
)
_SECTIONS_WITH_NO_LIMIT = (
    FieldGroup(
        "The source",
        ("line", "control", "effective", "approval"),
        "With no control device, its use may be entered once a month. With one, it needs daily records.",
    ),
    FieldGroup("More", (), is_folded=True),
)


class LineEditor(RecordEditor):
    template = "compliance/entry/line_form.html"
    form_class = TemperatureForm

    @property
    def edition(self) -> limits.LimitsEdition:
        """The edition whose default limits are listed beside the form."""
        return limits.EDITIONS.get(self.main.text("limits_edition")) or limits.latest_edition()

    def obvious(self) -> dict[str, str]:
        return super().obvious() | {"limits_edition": limits.latest_edition().name}

    def fixed(self) -> Texts:
        """Fix the edition of the limits where the form offers no choice of it.

        A correction keeps its edition, as another is adopted only from a date.
        """
        if self.stored:
            return {"limits_edition": typed(self.stored).texts()["limits_edition"]}
        return {} if len(limits.EDITIONS) > 1 else {"limits_edition": limits.FIRST_EDITION}

    def set_up(self) -> None:
        self.signing.fields["attachment"].label = "The permit's page, or the approval"
        if self.latest:
            self.main.attribute("line", "readonly")
            self.main.relabel("effective", "In force from", "Earlier days keep the settings that they had.")
        elif not self.stored and self.main.shows("effective"):
            self.main.relabel("line", "Line", "Its name, which cannot be changed once records use it.")
            self.main.fields["effective"].help_text += " Blank is its first day with a record."
        if self.has_no_limit:
            self.main.relabel("approval", "Why no limit applies", "The permit condition that says so.")

    @property
    def has_no_limit(self) -> bool:
        return self.main.text("option") == "totals_only"

    def sections(self) -> Sequence[FieldGroup]:
        return _SECTIONS_WITH_NO_LIMIT if self.has_no_limit else _SECTIONS

    def build(self) -> Change:
        change, origin = super().build(), self.origin_of(self.main)
        if self.latest and not self.main.text("effective"):
            raise Refused([Problem("Say from which day the change holds.", origin, "effective")])
        return change

    def check_unchanged(self) -> None:
        if not (self.stored or self.latest) and self.store.standing.of(LineSettings, self.main.text("line")):
            message = "There is a line of this name. Choose another, or change that line from its own page."
            raise Refused([Problem(message, self.origin_of(self.main), "line")])

    @property
    def title(self) -> str:
        if self.latest:
            return super().title
        if self.stored:
            return f"Correct the settings of {typed(self.stored).subject}"
        return "New source with no lb/gal limit" if self.has_no_limit else "New line"

    def leads_to(self, receipt: Receipt) -> str:
        return line_url(self.access.plant_id, self.main.text("line"))


class LimitEditor(LineEditor):
    """The form that corrects only a line's limit."""

    def fixed(self) -> Texts:
        texts = typed(self.stored).texts() if self.stored else {}
        return {name: text for name, text in texts.items() if name not in _LIMIT}

    def set_up(self) -> None:
        super().set_up()
        self.signing.initial["reason"] = "Checked the limit against the permit"

    def sections(self) -> Sequence[FieldGroup]:
        text = "Find this line's limit in the permit. If it differs from the category's, type the permit's."
        return [FieldGroup("Its limit", _LIMIT, text)]

    def build(self) -> Change:
        if self.main.text("limit_confirmed") != "yes":
            message = "Tick this when you have checked it."
            raise Refused([Problem(message, self.origin_of(self.main), "limit_confirmed")])
        return super().build()

    @property
    def title(self) -> str:
        return f"Confirm the limit of {self.main.text('line')}"
