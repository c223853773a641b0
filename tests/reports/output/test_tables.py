"""A document's table as a list."""

from django.test import RequestFactory

from reports.output.document import Cell, Heading, Table, row
from reports.output.tables import ReportTable

TABLE = Table(
    "Deviation",
    (Heading("No.", is_figure=True), Heading("Excess", "lb", True), Heading("Cause")),
    [
        row("1", "1,200.0", "Wrong drum"),
        row("2", "90.5", Cell("", "By date, below.")),
        row("", "", "Burner failed"),
        row("3", "–", "=Power cut"),
    ],
)


def listed(**query):
    return ReportTable(RequestFactory().get("/", query), TABLE, "")


def numbers(**query):
    return [one.cells[0][1].text for one in listed(**query).shown]


def test_figures_sort_by_size_and_a_continued_row_stays_with_its_first():
    assert numbers(sort="column2") == ["3", "2", "", "1"]
    assert numbers(sort="-column2") == ["1", "2", "", "3"]


def test_a_search_finds_and_exports_the_whole_of_a_continued_row():
    assert list(listed(q="BURNER").export_rows()) == [
        ["No.", "Excess, lb", "Cause"],
        ["2", "90.5", "By date, below."],
        ["", "", "Burner failed"],
    ]
