"""Linking a condition to its evidence, by ticking what the plant has set up."""

from datetime import date, timedelta
from itertools import groupby
from typing import NamedTuple

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from msgspec.structs import replace

from coatings.core.columns import FIRST_DAY, as_text, read_date
from coatings.core.names import name_key
from coatings.core.problems import Refused
from coatings.core.record import last_begun
from coatings.records.caps import Cap
from coatings.records.permit import CAP, EVIDENCE_SORTS, LINE_SORTS, Condition, Evidence
from compliance.entry.editors.base import Editor
from compliance.entry.permit.paste import first_uncertified_day
from compliance.rules.conditions import number_order
from compliance.rules.evidence_offers import EvidenceSource, sources
from compliance.services.changes import Change
from compliance.services.commit import Conflict, store_now
from vocledger.accounts.access import for_managers
from vocledger.accounts.models import Membership


class LinkChoice(NamedTuple):
    source: EvidenceSource
    is_ticked: bool
    note: str


class LinksEditor(Editor):
    """Adds the links that are ticked, and ends or voids those that no longer are."""

    def __init__(self, request: HttpRequest, access: Membership) -> None:
        super().__init__(request, access, store_now(access.plant), request.method == "POST")
        self.book = self.store.standing
        if not (versions := self.book.of(Condition, request.GET.get("number", ""))):
            raise Http404
        self.condition = max(versions, key=lambda one: one.day)
        own = self.book.of(Evidence, self.condition.condition)
        self.links = [one for one in own if one.end is None or one.end >= self.store.today]
        self.linked = {EvidenceSource.of(one).key: EvidenceSource.of(one) for one in self.links}
        self.ticked = set(self.linked if self.data is None else self.data.getlist("link"))
        self.since = as_text(first_uncertified_day(self.store)) if self.data is None else self.sent("since")

    @property
    def offered(self) -> dict[str, EvidenceSource]:
        """All that can be ticked, by key. Where a sort has several lines, "every line" comes first."""
        known = sources(self.book)
        several = [sort for sort in LINE_SORTS if sum(one.sort == sort for one in known) > 1]
        return self.linked | {one.key: one for one in (*map(EvidenceSource, several), *known)}

    def groups(self) -> list[list[LinkChoice]]:
        order = list(EVIDENCE_SORTS)
        every = sorted(self.offered.values(), key=lambda one: (order.index(one.sort), one.key))
        return [
            [LinkChoice(one, one.key in self.ticked, self._note(one)) for one in same]
            for _sort, same in groupby(every, lambda one: one.sort)
        ]

    def _note(self, source: EvidenceSource) -> str:
        caps = self.book.of(Cap, source.line) if source.sort == CAP else ()
        cap = last_begun(one for one in caps if one.key[0] == name_key(source.name))
        if cap is None:
            return ""
        is_named = name_key(cap.permit_condition) == name_key(self.condition.condition)
        return cap.sentence() + (" Its record names this condition." if is_named else "")

    @property
    def next_number(self) -> str:
        numbers = sorted(self.book.names(Condition).values(), key=number_order)
        own = number_order(self.condition.condition)
        return next((one for one in numbers if number_order(one) > own), "")

    @property
    def is_unchanged(self) -> bool:
        return self.ticked & self.offered.keys() == self.linked.keys()

    def check_unchanged(self) -> None:
        if any(one.origin.number > self.seen for one in self.links):
            self.resend("seen", self.store.as_of)
            raise Conflict(
                "Somebody else has just linked this condition. Look at it in another tab, then save again."
            )

    def build(self) -> Change:
        since = self._since()
        new = [one for key, one in self.offered.items() if key in self.ticked and key not in self.linked]
        gone = [one for one in self.links if EvidenceSource.of(one).key not in self.ticked]
        ended = [one for one in gone if since and one.day < since]
        return Change(
            add=[Evidence(self.condition.condition, *one, since) for one in new],
            correct={
                one.origin.number: replace(one, end=(since or FIRST_DAY) - timedelta(1)) for one in ended
            },
            void=[one.origin.number for one in gone if one not in ended],
            reason=f"No longer evidence for condition {self.condition.condition}" if gone and since else "",
        )

    def _since(self) -> date | None:
        try:
            return read_date(self.since) if self.since else None
        except ValueError as error:
            raise Refused(str(error)) from None


@for_managers
def link_evidence(request: HttpRequest, access: Membership) -> HttpResponse:
    editor = LinksEditor(request, access)
    if request.method == "POST" and (editor.is_unchanged or editor.submit()):
        if not editor.is_unchanged:
            messages.success(request, f"The evidence for condition {editor.condition.condition} is saved.")
        if "onward" in request.POST and editor.next_number:
            return redirect(
                reverse("link-evidence", args=[access.plant_id], query={"number": editor.next_number})
            )
        return redirect("permit", access.plant_id)
    return render(request, "compliance/entry/permit/links.html", {"editor": editor})
