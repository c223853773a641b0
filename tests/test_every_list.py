"""Finds the lists on every page of a plant, and holds them all to the same behaviour."""

import re
from pathlib import Path

from tests.routes import furnish, routes
from vocledger.lists import lists_of

TEMPLATES = Path(__file__).parent.parent / "templates"
BY_HAND = {
    "a worked sum": "planning/answer planning/part planning/sheet planning/what_if parts/derivation"
    " totals/year",
    "part of a form, where a link would lose what was typed": "entry/approval entry/line_form live/answers"
    " live/performance entry/opening_months parts/effects week/page week/sheet planning/estimate"
    " planning/planner uploads/preview uploads/table",
    "a calendar or a spreadsheet's own grid": "pages/overview pages/temperatures uploads/source_row",
    "the frame of every list": "parts/table",
}


def pages_with_lists(client, values):
    for route in routes():
        if "plant_id" in route.arguments and set(route.arguments) <= {"plant_id", "kind"}:
            for path in route.paths(values):
                page = client.get(path)
                if page.status_code == 200:
                    yield from ((path, table) for table in lists_of(page.wsgi_request))


def test_every_list_sorts_pages_and_exports_alike(client_for, manager, staff):
    client = client_for(manager)
    found = list(pages_with_lists(client, furnish(manager, staff)))
    assert len(found) > 15
    for path, table in found:
        for column in table.columns.iterorderable():
            query = {table.prefixed_order_by_field: f"-{column.name}", table.prefixed_page_field: "x"}
            page = client.get(path, query)
            assert page.status_code == 200, (path, query)
            assert not table.shown or not column.visible or 'aria-sort="descending"' in page.text, (
                path,
                query,
            )
        if table.can_export:
            text = client.get(path, {table.export_parameter: "csv"}).getvalue().decode()
            assert text.startswith("\ufeff") and text.count("\r\n") > len(table.shown), (path, table.title)
        for html in re.findall(r"<table.*?</table>", client.get(path).text, re.DOTALL):
            widths = {
                len(re.findall(r"<t[dh][ >]", row))
                for row in html.split("</tr>")[:-1]
                if "colspan" not in row
            }
            assert len(widths) == 1, (path, table.title)


def test_no_list_is_written_by_hand():
    found = [one for one in TEMPLATES.rglob("*.html") if "<table" in one.read_text()]
    assert {f"{one.parent.name}/{one.stem}" for one in found} == set(" ".join(BY_HAND.values()).split())
