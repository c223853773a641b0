"""Save exceeded caps in the ledger entry of a write that may clear them, since nothing else stores them."""

from coatings.core.columns import FIRST_DAY
from coatings.core.json_codec import encode
from coatings.records.caps import Cap
from compliance.deviations.caps import PASSED_CAPS, exceeded_in
from compliance.deviations.report_basis import Basis
from compliance.rules.monthly import month_end, month_of
from compliance.services.plan import WritePlan
from compliance.services.total_changes import changed_spans


def note_exceeded_caps(plan: WritePlan) -> None:
    """Note in the plan's ledger entry the exceeded caps that it may clear.

    A write that bears only on the running month can clear none, and costs nothing here.
    """
    store = plan.store
    if not store.standing.every(Cap):
        return
    spans = [(one.first, one.last) for one in (*plan.reach(), *changed_spans(plan))]
    if plan.changed(Cap):
        spans.append((FIRST_DAY, store.today))
    first = min((first for first, _last in spans), default=store.today)
    if first < month_of(store.today):
        last = month_end(month_of(min(max(last for _first, last in spans), store.today), 11))
        basis = Basis.stored(store.plant)
        if passed := list(exceeded_in(basis, month_of(max(first, FIRST_DAY)), min(last, store.today))):
            plan.detail[PASSED_CAPS] = list(map(encode, passed))
