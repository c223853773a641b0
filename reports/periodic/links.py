"""The addresses of the pages of deviations and reports."""

from datetime import date

from django.urls import reverse

from compliance.deviations.events import Event


def event_url(plant_id: int, event: Event) -> str:
    query = {"line": event.line, "kind": event.kind, "from": str(event.first), "to": str(event.last)}
    return reverse("deviation", args=[plant_id], query=query)


def periodic_url(plant_id: int, first: date, last: date, route: str = "periodic-report") -> str:
    return reverse(route, args=[plant_id], query={"from": str(first), "to": str(last)})
