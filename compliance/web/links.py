"""The addresses of much-linked pages. A name goes in the query: it may hold a slash."""

from datetime import date

from django.urls import reverse


def day_url(plant_id: int, line: str, day: date) -> str:
    return reverse("day", args=[plant_id], query={"line": line, "date": str(day)})


def log_url(plant_id: int, line: str, day: date) -> str:
    return reverse("daily-log", args=[plant_id], query={"line": line, "date": str(day)})


def week_url(plant_id: int, line: str, day: date, route: str = "week") -> str:
    """The grid of the week that holds this day, or with "week-sheet" its blank sheet."""
    return reverse(route, args=[plant_id], query={"line": line, "date": str(day)})


def line_url(plant_id: int, line: str) -> str:
    return reverse("line", args=[plant_id], query={"name": line})


def material_url(plant_id: int, material: str) -> str:
    return reverse("material", args=[plant_id], query={"name": material})


def add_url(plant_id: int, kind: str, **filled_in: object) -> str:
    """The form for a new record of this kind, with some columns filled in. `next` is where it leads after."""
    return reverse(
        "record-add", args=[plant_id, kind], query={name: str(text) for name, text in filled_in.items()}
    )
