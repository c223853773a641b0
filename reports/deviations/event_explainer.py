"""Explains one event on one form: its deviations of every kind, and the decision on a cold oxidizer."""

import secrets
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby

from django.contrib import messages
from django.http import HttpRequest

from coatings.core.phrases import counted, listed, span
from coatings.core.problems import Problem, Refused
from coatings.core.record import NOWHERE, Record
from coatings.core.schedule import Hours
from coatings.records.monitoring import Decision
from coatings.records.reporting import CAP_EXCEEDED, DEVIATION_KINDS, LATE_NOTICE, Explanation
from compliance.deviations.kinds import LOW_TEMPERATURE, Deviation
from compliance.deviations.one_event import kinds_with
from compliance.results.queries import stored_results
from compliance.services.changes import Change, record
from compliance.services.decision_effects import explanations_after
from compliance.web.form_errors import show_refusal
from reports.deviations.forms import ExplanationForm
from reports.standard.forms import put
from vocledger.accounts.models import Membership
from vocledger.digests import digest
from vocledger.ledger import chain
from vocledger.ledger.chain import Actor
from vocledger.ledger.models import Touch


class EventExplainer:
    """The form that explains a deviation's `days`. `every` are all the deviations of its line and dates."""

    def __init__(
        self, request: HttpRequest, access: Membership, days: Sequence[Deviation], every: Sequence[Deviation]
    ) -> None:
        self._request, self._access, self._days = request, access, days
        self.waiting = [one for one in days if not one.explanation]
        dates, own = {one.date for one in self.waiting}, {_series(one) for one in days}
        self._near = [one for one in every if one.date in dates]
        # What the plant found is explained in its own record.
        self._others: dict[str, list[Deviation]] = {}
        for one in self._near:
            if not (one.explanation or one.first_record or _series(one) in own):
                self._others.setdefault(_series(one), []).append(one)
        self.cold_hours = self._undecided()

    def form(self) -> ExplanationForm | None:
        """Return the form, or None if none is needed or the account may not give an explanation."""
        waiting, is_sent = self.waiting, self._request.method == "POST"
        is_early = all(one.is_so_far for one in waiting) and "early" not in self._request.GET
        if not self._access.can_record or not (is_sent or (waiting and not is_early)):
            return None
        form = ExplanationForm(self._request.POST) if is_sent else ExplanationForm(initial=self._initial())
        days = [Touch("", waiting[0].date, waiting[-1].date)] if waiting else []
        form.keep(
            others={name: _label(some) for name, some in self._others.items()},
            decision=bool(self.cold_hours) and self._access.can_manage,
            reason=bool(days and chain.locks_on(self._access.plant, days)),
        )
        return form

    def save(self, form: ExplanationForm) -> bool:
        """Store what the form says, or put the refusal on it. Raises Unconfirmed."""
        typed, actor = form.cleaned_data, Actor.of(self._access)
        try:
            if typed["seen"] != self._digest():
                put(form, seen=self._digest())
                raise Refused(
                    "These days changed while you were writing, and nothing was saved. Look at them again."
                )
            if not (runs := list(_runs(self._days, *form.days))):
                raise Refused("No day between these dates is waiting for an explanation. Check the dates.")
            more = [[one] for name in typed.get("others", ()) for one in self._others[name]]
            told = [_explanation(run, typed) for run in runs]
            told += (_explanation(run, typed) for run in more if form.days[0] <= run[0].date <= form.days[1])
            decisions = self._decisions(form)
            told += explanations_after(self._access.plant, decisions, told[0])
            added: list[Record] = [*told, *decisions]
            change = Change(add=added, reason=typed.get("reason", ""), token=typed["token"])
            record(self._access.plant, actor, change, confirmed=self._request.POST.get("confirmed", ""))
        except Refused as refusal:
            show_refusal(form, refusal)
            return False
        messages.success(self._request, _saved(runs, told, bool(decisions)))
        return True

    def _initial(self) -> dict[str, object]:
        """Return what a new form holds. The cause may be known already, as a malfunction's is."""
        waiting = self.waiting
        together = kinds_with(waiting[0].kind, [one.kind for one in self._near])
        together |= {LATE_NOTICE} & {waiting[0].kind}  # One letter would have served them all.
        related = (one for one in self._near if not one.about or one.about == waiting[0].about)
        known = next((one for one in (*waiting, *related) if one.cause), waiting[0])
        return {
            "from": waiting[0].date,
            "to": waiting[-1].date,
            "seen": self._digest(),
            "token": secrets.token_hex(),
            "cause": known.cause,
            "corrective_action": known.corrective_action,
            "preventive_measure": known.preventive_measure,
            "others": [name for name, some in self._others.items() if some[0].kind in together],
        }

    def _undecided(self) -> dict[date, str]:
        """Return each day's cold hours that no decision covers."""
        cold = [one for one in self._near if one.kind == LOW_TEMPERATURE]
        if not cold:
            return {}
        results = stored_results(self._access.plant, cold[0].date, cold[-1].date, cold[0].line)
        found = results.filter(date__in=[one.date for one in cold]).order_by("date")
        days = ((result.date, result.workings.monitoring) for result in found)
        return {day: seen.undecided_hours for day, seen in days if seen and seen.undecided_hours}

    def _decisions(self, form: ExplanationForm) -> list[Decision]:
        typed, (first, last) = form.cleaned_data, form.days
        if not (decision := typed.get("decision")):
            return []
        if decision == "stands" and not typed["decision_reason"]:
            raise Refused([Problem("Say why its control still counts.", NOWHERE, "decision_reason")])
        why = typed["decision_reason"] or typed["cause"]
        return [
            Decision(day, self.waiting[0].line, decision, why, Hours(hours))
            for day, hours in self.cold_hours.items()
            if first <= day <= last
        ]

    def _digest(self) -> str:
        """Return a digest of what the form showed, so that nothing is covered that its writer did not see."""
        others = (f"{_series(one)} {one.date}" for some in self._others.values() for one in some)
        shown = *(str(one.date) for one in self.waiting), *others, *self.cold_hours.values()
        return digest(" ".join(shown))


def _series(one: Deviation) -> str:
    return f"{one.kind} {one.cap or one.about}".strip()


def _label(some: Sequence[Deviation]) -> str:
    name = some[0].cap or some[0].about
    return (
        f"{DEVIATION_KINDS[some[0].kind]}{f': {name}' if name else ''}, {span(some[0].date, some[-1].date)}"
    )


def _runs(days: Sequence[Deviation], first: date, last: date) -> Iterator[list[Deviation]]:
    """Yield each stretch of unexplained days. One record over all would displace the explanations between."""
    chosen = (one for one in days if first <= one.date <= last)
    stretches = groupby(chosen, lambda one: bool(one.explanation))
    return (list(run) for is_explained, run in stretches if not is_explained)


def _explanation(run: list[Deviation], typed: dict[str, str]) -> Explanation:
    first, through = run[0], run[-1].date if len(run) > 1 else None
    return Explanation(
        first.date, first.line, first.kind, typed["cause"], typed["corrective_action"], through, first.cap,
        first.about, typed["preventive_measure"],
    )  # fmt: skip


def _saved(runs: list[list[Deviation]], told: list[Explanation], is_decided: bool) -> str:
    kind = runs[0][0].kind
    covered = counted(sum(map(len, runs)), "period" if kind == CAP_EXCEEDED else "day")
    others = dict.fromkeys(DEVIATION_KINDS[one.deviation_kind].lower() for one in told[len(runs) :])
    text = f"The explanation is recorded for {covered}."
    text += f" It also covers: {listed(list(others))}." if others else ""
    return text + (" The decision is recorded too." if is_decided else "")
