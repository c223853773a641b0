"""The addresses of a year's certification, of a condition, and of the records behind its evidence."""

from datetime import date

from django.urls import reverse

from coatings.records import permit
from compliance.rules.condition_compliance import EvidenceSummary
from reports.periodic.links import periodic_url


def year_url(plant_id: int, first: date, last: date, route: str = "annual-certification") -> str:
    return periodic_url(plant_id, first, last, route)


def condition_url(plant_id: int, number: str, first: date, last: date, as_of: date | None = None) -> str:
    query = {"number": number, "from": str(first), "to": str(last)} | ({"as_of": str(as_of)} if as_of else {})
    return reverse("condition", args=[plant_id], query=query)


def evidence_url(plant_id: int, shown: EvidenceSummary, first: date, last: date) -> str:
    """Return the page that lists the records which this evidence counts."""
    days = {"from": str(first), "to": str(last)}
    routes: dict[str, tuple[str, list[str], dict[str, str]]] = {
        permit.TEMPERATURE: ("temperatures", [], {"line": shown.line, **days}),
        permit.TEST: ("line", [], {"name": shown.line, **days}),
        permit.CAP: ("report", ["caps"], days),
        permit.CHECK: ("check", [], {"check": shown.name, "line": shown.line, **days}),
        permit.REPORT: ("record-list", ["submissions"], {}),
        permit.TASK: ("record-list", ["completions"], days),
    }
    if (shown.sort, shown.name) == (permit.REPORT, permit.NOTICES):
        return reverse("notices", args=[plant_id])
    route, arguments, query = routes.get(shown.sort, ("report", ["daily"], {"line": shown.line, **days}))
    return reverse(route, args=[plant_id, *arguments], query=query)
