"""The addresses of a deviation's page and of its notice's."""

from django.urls import reverse

from coatings.records.reporting import CAP_EXCEEDED
from compliance.deviations.events import Event
from compliance.deviations.notices import NoticeDue


def notice_url(plant_id: int, notice: NoticeDue) -> str:
    query = {"line": notice.line, "kind": notice.kind, "from": str(notice.first), "to": str(notice.last)}
    name = {"cap" if notice.kind == CAP_EXCEEDED else "about": notice.name} if notice.name else {}
    return reverse("notice", args=[plant_id], query=query | name)


def event_url(plant_id: int, event: Event, view: str = "deviation") -> str:
    query = {"line": event.line, "kind": event.kind, "from": str(event.first), "to": str(event.last)}
    named = {name: text for name, text in (("cap", event.cap), ("about", event.about)) if text}
    return reverse(view, args=[plant_id], query=query | named)
