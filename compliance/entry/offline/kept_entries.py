"""Receiving a Daily log entry that a device kept until it could be sent.

It is the log's own form, with these fields beside it:

- `kept_id` names it on the device, and `kept_by` is the user name of who typed it.
- `kept_at` is when it was typed, by the device's clock. An entry that is sent at once has none.
- `kept_now` is that clock's time on sending, if the clock also chose the entry's date.
- `kept_beside` has the numbers of the ledger entries that its author saw listed on the device.

A script asks for JSON, whose `state` is "stored" or "waiting". A page is answered as any form is.
"""

import hashlib
import json
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta

from django.http import HttpRequest, HttpResponse, HttpResponseRedirect, JsonResponse
from django.utils import timezone

from coatings.core.names import name_key
from coatings.records.usage import Usage
from compliance.entry.editors.base import Editor, device_time
from compliance.entry.log.log_day import LogDay
from compliance.repository import typed
from compliance.services.changes import entry_sent
from vocledger.accounts.models import Membership
from vocledger.ledger.chain import Actor

# Fields that say nothing of what was used.
_NOT_TYPED = ("csrfmiddlewaretoken", "draft", "seen", "confirmed", "kept_")
_CLOCK_TOLERANCE = timedelta(minutes=10)


class KeptEntry:
    """A request of the Daily log, which may or may not bring a kept entry."""

    def __init__(self, request: HttpRequest, access: Membership) -> None:
        self._request, self._access = request, access
        self._is_kept = "kept_id" in request.POST and not request.headers.get("HX-Request")
        self.wants_json = self._is_kept and request.headers.get("Accept") == "application/json"
        if self._is_kept:
            self._set("token", self._token())

    def early_answer(self) -> HttpResponse | None:
        """Return the answer to an entry that is somebody else's, is stored, or has a doubtful date."""
        if not self._is_kept:
            return None
        if self._request.POST.get("kept_by") != self._access.user.username:
            text = "Somebody else typed this entry. It is sent when they sign in on this device."
            return HttpResponse(text, "text/plain", status=403)
        if stored := self.stored():
            return stored
        doubt = self._clock_doubt()
        return self.misplaced(doubt) if doubt and self.wants_json else None

    def stored(self) -> HttpResponse | None:
        """Return the answer to a kept entry that is in the ledger, or None."""
        actor, token = Actor.of(self._access), self._request.POST.get("token", "")
        if not (entry := self._is_kept and entry_sent(self._access.plant, actor, token)):
            return None
        query = self._request.GET.copy()
        query["saved"] = "1"
        url = f"{self._request.path}?{query.urlencode()}"
        if self.wants_json:
            return JsonResponse({"state": "stored", "entry": entry.number, "url": url})
        return HttpResponseRedirect(url)

    def misplaced(self, why: str) -> HttpResponse:
        """Return the answer to an entry whose line or date a person must check."""
        return JsonResponse({"state": "waiting", "why": why, "asks": "place"})

    def refused(self, editor: Editor) -> HttpResponse:
        why = " ".join(dict.fromkeys(_reasons(editor))) or "It needs an answer before it is saved."
        return JsonResponse({"state": "waiting", "why": why, "asks": "form"})

    def pass_over_known(self, sheet: LogDay) -> None:
        """Count as seen the day's newer records, if all are of another shift or were listed on the device."""
        posted = self._request.POST
        if not (self._is_kept and "kept_at" in posted):
            return
        seen, shift = posted.get("seen", ""), name_key(posted.get("shift", ""))
        since = int(seen) if seen.isdecimal() and len(seen) < 20 else 0
        newer = [
            one
            for some in sheet.versions()
            for one in some.until(sheet.store.as_of).select_related("entry")
            if one.number > since
        ]
        known = set(posted.getlist("kept_beside"))
        for one in newer if shift else ():
            use = typed(one)
            if isinstance(use, Usage) and name_key(use.shift) not in ("", shift) and not one.supersedes:
                known.add(str(one.entry.number))
        if newer and all(str(one.entry.number) in known for one in newer):
            self._set("seen", str(max(one.number for one in newer)))

    def _token(self) -> str:
        """Return a token for this form with these values, so that other values never pass for a repeat."""
        fields = sorted(one for one in self._request.POST.lists() if not one[0].startswith(_NOT_TYPED))
        files = sorted((name, [one.size for one in some]) for name, some in self._request.FILES.lists())
        return hashlib.sha256(json.dumps([fields, files]).encode()).hexdigest()

    def _clock_doubt(self) -> str:
        """Say so if the device's clock is wrong enough to have given the entry another day."""
        typed_at, said = (device_time(self._request.POST.get(name, "")) for name in ("kept_at", "kept_now"))
        if typed_at and said and abs(error := timezone.now() - said) > _CLOCK_TOLERANCE:
            with suppress(OverflowError):
                if (really := timezone.localdate(typed_at + error)) != timezone.localdate(typed_at):
                    return (
                        f"This device's clock is wrong: it says {_local(said)}. So this was probably typed"
                        f" on {really}. Check its date, and set the clock."
                    )
        return ""

    def _set(self, name: str, value: str) -> None:
        posted = self._request.POST.copy()
        posted[name] = value
        self._request.POST = posted  # type: ignore[assignment]


def _local(moment: datetime) -> str:
    return f"{timezone.localtime(moment):%Y-%m-%d %H:%M}"


def _reasons(editor: Editor) -> Iterator[str]:
    """Yield why a form came back, in words that make sense away from it."""
    if editor.is_conflict and editor.sent("seen") != editor.request.POST.get("seen"):
        yield "The day has records that you did not see when you typed this. Check that nothing is in twice."
        return
    yield from editor.errors
    for form in (*editor.parts(), editor.signing):
        material = form["material"].value() if "material" in form.fields else ""
        for name, messages in form.errors.items():
            label = form[name].label if name in form.fields else ""
            place = f"{label} of {material}" if label and material and name != "material" else label
            yield from (f"{place}: {one}" if place else str(one) for one in messages)
    if editor.effects:
        yield from editor.effects.messages or [
            "It changes a day that is over, so you are asked to confirm it."
        ]
    if getattr(editor, "idle_to_replace", ()):
        yield "The day is recorded as idle."
