"""One method's page: its inputs, what the records fill in, and the estimate."""

from fractions import Fraction

from django.http import QueryDict
from msgspec.structs import replace

from coatings.core.figures import Figure, fixed, readable
from coatings.core.problems import Refused
from coatings.records.lines import LineSettings
from compliance.access import visibility
from compliance.planning import fields
from compliance.planning.estimate_forms import FillForm, MethodForm
from compliance.planning.estimates.method import Method
from compliance.planning.estimates.methods.balance import MaterialBalance
from compliance.planning.estimates.worksheet import Worksheet
from compliance.planning.logged_totals import FILLERS, LoggedTotals
from compliance.planning.what_if_forms import last_twelve_months
from compliance.repository import Store
from vocledger.accounts.models import Membership


class EstimatePage:
    """The forms and the result on one estimating method's page.

    `sheet` is None until the inputs are sound. `filled` has the labels of what the records gave.
    """

    def __init__(self, access: Membership, method: type[Method], query: QueryDict) -> None:
        self._access, self._query = access, query.dict()
        self.method = method
        self.filled: list[str] = []
        self.caveats: list[str] = []
        is_filling = "fill" in query and method.KIND in FILLERS
        self.fill_form = self._fill_form(is_filling) if method.KIND in FILLERS else None
        if self.fill_form and is_filling:
            self.form = MethodForm(method, initial=self._query | self._fill(self.fill_form))
        else:
            self.form = MethodForm(method, self._query or None)
        self.sheet = self._estimate() if self.form.is_valid() else None

    def _fill_form(self, is_bound: bool) -> FillForm:
        self._lines = fields.names_in_sight(self._access, Store(self._access.plant).standing, LineSettings)
        first, last = last_twelve_months(self._access)
        usual = {"line": "", "first": first, "last": last}
        initial = {name: self._query.get(f"records-{name}", value) for name, value in usual.items()}
        return FillForm(self._access, self._lines, self._query if is_bound else None, initial)

    def _fill(self, form: FillForm) -> dict[str, str]:
        if not form.is_valid():
            return {}
        logged = LoggedTotals(self._access.plant, **form.cleaned_data)
        inputs = FILLERS[self.method.KIND](logged)
        self.filled = [str(field.label) for field in MethodForm(self.method) if inputs.get(field.name)]
        self.caveats = list(logged.caveats())
        return inputs

    def _estimate(self) -> Worksheet | None:
        try:
            inputs = self.form.inputs()
            return (
                self._beside_the_records(inputs) if isinstance(inputs, MaterialBalance) else inputs.estimate()
            )
        except Refused as refusal:
            self.form.refuse(refusal)
            return None

    def _beside_the_records(self, balance: MaterialBalance) -> Worksheet:
        first, last = balance.start, balance.end
        line = str(self._query.get("records-line", "")) if balance.scope == "line" else ""
        if balance.logged_lb:
            return balance.estimate()
        if not first or not last:
            return _alone(balance, "Give the first and last day")
        if visibility.within(self._access, first, last) != (first, last):
            return _alone(balance, "Choose days that your account can see")
        if balance.scope == "line" and line not in self._lines:
            return _alone(balance, "Choose the line under “Records of”")
        logged = LoggedTotals(self._access.plant, first, last, line)
        sheet = replace(balance, logged_lb=Figure.of(Fraction(fixed(logged.emitted_lb, 4)))).estimate()
        sheet.warnings += logged.caveats()
        if logged.destroyed_lb and balance.destroyed_lb is None:
            sheet.warnings.append(
                f"The daily records credit oxidizers with {readable(logged.destroyed_lb, 1)} lb, and this "
                "balance does not. That much of the gap is not unlogged use."
            )
        sheet.notes.append(
            f"The daily records' total is for {line or 'the whole plant'}, with cleanup solvent."
        )
        return sheet


def _alone(balance: MaterialBalance, cure: str) -> Worksheet:
    sheet = balance.estimate()
    sheet.notes.append(f"{cure} to set this beside the daily records.")
    return sheet
