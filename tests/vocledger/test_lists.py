"""What every list shares, tried on the list of sign-ins and exports."""

import csv
import io

import pytest
from django.urls import reverse

from vocledger.administration import activity
from vocledger.administration.models import Activity


@pytest.fixture
def visit(client_for, manager, plant):
    client = client_for(manager)
    for number in range(60):
        activity.log(manager, f"=Café {number:02}")
    return lambda **query: client.get(reverse("activity", args=[plant.pk]), query)


def shown(response):
    return [row.what[-2:] for row in response.context["table"].shown]


@pytest.mark.parametrize("page", ["x", "0", "-1", "3", "1.5", "²", "9" * 30, ""])
def test_a_page_that_does_not_exist_gives_the_first(visit, page):
    assert shown(visit(page=page)) == [f"{number:02}" for number in range(59, 9, -1)]


def test_rows_that_tie_are_each_on_one_page(visit):
    assert len({*shown(visit(sort="who")), *shown(visit(sort="who", page=2))}) == 60


def test_the_links_keep_the_search_and_the_sort(visit):
    page = visit(q="caf", sort="what").content.decode()
    assert 'href="?q=caf&amp;sort=what&amp;page=2"' in page
    assert 'href="?q=caf&amp;sort=what&amp;format=csv"' in page


@pytest.mark.parametrize("sort", ["membership__user__password", "-", "at,what", "\0"])
def test_only_a_column_can_be_sorted_by(visit, sort):
    assert shown(visit(sort=sort))[0] == "59"


def test_the_export_is_filtered_and_sorted_like_the_page_and_text_stays_text(visit):
    text = b"".join(visit(q="é 5\0", sort="what", format="csv").streaming_content).decode()
    assert text.startswith("\ufeffWhen,Who,Role,What")
    assert [row[3] for row in csv.reader(io.StringIO(text))][1:] == [f"'=Café 5{n}" for n in range(10)]
    assert Activity.objects.latest("pk").what == "Exported the list of sign-ins and exports, as CSV"
