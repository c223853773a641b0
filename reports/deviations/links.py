"""The address of a deviation's page."""

from django.urls import reverse

from compliance.deviations.events import Event


def event_url(plant_id: int, event: Event) -> str:
    query = {"line": event.line, "kind": event.kind, "from": str(event.first), "to": str(event.last)}
    named = {name: text for name, text in (("cap", event.cap), ("about", event.about)) if text}
    return reverse("deviation", args=[plant_id], query=query | named)
