"""The side menu: what each role is offered. The pages themselves decide who may open them."""

from dataclasses import dataclass
from typing import NamedTuple

from django.urls import reverse

from vocledger.accounts.access import Audience
from vocledger.accounts.models import Membership
from vocledger.ledger.models import StoredRecord


class _Page(NamedTuple):
    route: str
    label: str
    icon: str
    audience: Audience = Audience.READERS
    # If given, the page is offered only to a plant that has a record of one of these kinds.
    kinds: tuple[str, ...] = ()


@dataclass
class Link:
    url: str
    label: str
    icon: str
    current: bool = False


_MENU = {
    "Every day": [
        _Page("overview", "Overview", "calendar-check"),
        _Page("daily-log", "Daily log", "clipboard-pen", Audience.STAFF),
        _Page("deviations", "Deviations", "triangle-alert"),
    ],
    "The plant": [
        _Page("lines", "Lines", "factory"),
        _Page("materials", "Materials", "flask-conical"),
        _Page("totals", "Totals", "gauge"),
        _Page("permit", "Permit", "scroll-text", kinds=("permits", "conditions", "checks", "tasks")),
        _Page("records", "Records", "table-2"),
        _Page("uploads", "Import", "upload", Audience.STAFF),
    ],
    "Planning": [
        _Page("planner", "Planner", "sliders-horizontal"),
        _Page("estimates", "Estimates", "calculator"),
    ],
    "Evidence": [
        _Page("reports", "Reports", "file-text"),
        _Page("inspection", "Inspection", "search-check"),
        _Page("audit-trail", "Audit trail", "link"),
        _Page("jobs", "Downloads", "download"),
    ],
    "Settings": [
        _Page("plant-settings", "Plant", "settings"),
        _Page("accounts", "Accounts", "users", Audience.MANAGERS),
        _Page("mail", "Mail", "mail", Audience.MANAGERS),
        _Page("api-tokens", "API tokens", "key-round", Audience.EMPLOYEES),
    ],
}


def sections(access: Membership, path: str) -> dict[str, list[Link]]:
    menu = {title: _links(pages, access) for title, pages in _MENU.items()}
    enclosing = [link for links in menu.values() for link in links if path.startswith(link.url)]
    if enclosing:
        max(enclosing, key=lambda link: len(link.url)).current = True
    return {title: links for title, links in menu.items() if links}


def _links(pages: list[_Page], access: Membership) -> list[Link]:
    offered = [page for page in pages if page.audience.admits(access) and _is_in_use(page, access)]
    return [Link(reverse(page.route, args=[access.plant_id]), page.label, page.icon) for page in offered]


def _is_in_use(page: _Page, access: Membership) -> bool:
    return not page.kinds or StoredRecord.objects.filter(plant=access.plant_id, kind__in=page.kinds).exists()
