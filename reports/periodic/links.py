"""The address of a periodic report's page."""

from datetime import date

from django.urls import reverse


def periodic_url(plant_id: int, first: date, last: date, route: str = "periodic-report") -> str:
    return reverse(route, args=[plant_id], query={"from": str(first), "to": str(last)})
