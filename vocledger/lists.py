"""What every list shares: how it is filtered, sorted, paged and exported from the page's address."""

import csv
import io
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import Any

import django_tables2 as tables
from django.core.paginator import InvalidPage
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.text import slugify
from django_tables2.rows import BoundRow

from vocledger.administration import activity
from vocledger.formula_escape import guard

FIGURES = {"cell": {"class": "num"}}  # The `attrs` of a column of figures.
_LONGEST_PAGE_NUMBER = 7
_LONGEST_SEARCH = 200
_ROWS_AT_A_TIME = 400


def page_of(request: HttpRequest, rows: Any, size: int, parameter: str = "page") -> Any:
    """Return the page that the address asks for, or else the first. The rows are never counted."""
    paginator, asked = tables.LazyPaginator(rows, size), request.GET.get(parameter, "")
    try:
        return paginator.page(asked if len(asked) <= _LONGEST_PAGE_NUMBER else 1)
    except InvalidPage:
        return paginator.page(1)


def search_text(request: HttpRequest, parameter: str = "q") -> str:
    return " ".join(request.GET.get(parameter, "").replace("\0", "").split())[:_LONGEST_SEARCH]


class ListTable(tables.Table):  # type: ignore[misc]
    """A list that obeys `q`, `sort`, `page` and `format=csv` in the address, each after the table's `prefix`.

    `rows` is a queryset or a list, in its usual order. `describe` turns some of them into the rows to show or
    export, so that a page's details can be fetched in one query.
    """

    title = "List"
    page_size = 50
    find_in: Sequence[str] = ()  # The fields in which `q` is looked for.
    search_label = "Find in this list"
    when_empty = ""  # What it says in place of its rows, if it has none.
    can_export = True
    anchor = ""  # The id to which its links scroll, for a list that is far down its page.

    def __init__(
        self,
        request: HttpRequest,
        rows: Any,
        describe: Callable[[list[Any]], Sequence[Any]] = list,
        *,
        usual_sort: str = "",
        **options: Any,
    ) -> None:
        super().__init__(rows, order_by=(), default="", empty_text=self.when_empty, **options)
        self.request, self._describe = request, describe
        lists_of(request).append(self)
        self.wanted = search_text(request, f"{self.prefix}q") if self.find_in else ""
        if self.wanted:
            self.data.data = self._matching(self.data.data)
        sortable = {column.name for column in self.columns.iterorderable()}
        asked = request.GET.get(self.prefixed_order_by_field, "")
        if sort := asked if asked.removeprefix("-") in sortable else usual_sort:
            self.order_by = [sort]
            if isinstance(rows, QuerySet):  # Ties keep their usual order, so that no page repeats a row.
                self.data.data = self.data.data.order_by(*self.data.data.query.order_by, *rows.query.order_by)

    def _matching(self, rows: Any) -> Any:
        if isinstance(rows, QuerySet):
            lookups = {f"{field}__icontains": self.wanted for field in self.find_in}
            return rows.filter(Q(**lookups, _connector=Q.OR))
        fields, wanted = list(map(tables.A, self.find_in)), _squeezed(self.wanted)
        return [row for row in rows if any(wanted in _squeezed(one.resolve(row)) for one in fields)]

    @cached_property
    def page(self) -> Any:
        return page_of(self.request, self.data.data, self.page_size, self.prefixed_page_field)

    @cached_property
    def shown(self) -> Sequence[Any]:
        """Return the rows to display on the current page of the table."""
        return self._describe(self.page.object_list)

    @property
    def paginated_rows(self) -> list[Any]:
        return [BoundRow(row, self) for row in self.shown]

    @property
    def is_empty(self) -> bool:
        """Whether the list has no rows at all, and not merely none that match `q`."""
        return not (self.wanted or self.page.object_list)

    @property
    def is_in_address(self) -> bool:
        """Whether the address filters, sorts or pages it, so that a folded list should be open."""
        return any(f"{self.prefix}{name}" in self.request.GET for name in ("q", "sort", "page"))

    @property
    def offers_search(self) -> bool:
        return bool(self.find_in and (self.wanted or self.page.has_other_pages() or len(self.page) > 10))

    @property
    def export_parameter(self) -> str:
        return f"{self.prefix}format"

    @property
    def kept_parameters(self) -> list[tuple[str, str]]:
        """What the search box must send again, so that the rest of the page stays as it is."""
        own = (f"{self.prefix}q", self.prefixed_page_field)
        return [(name, one) for name, values in self.request.GET.lists() if name not in own for one in values]

    def every_row(self) -> Iterator[Any]:
        """Yield the rows of all pages, holding only a few at a time."""
        rows = self.data.data
        remaining = rows.iterator(_ROWS_AT_A_TIME) if isinstance(rows, QuerySet) else iter(rows)
        while some := list(islice(remaining, _ROWS_AT_A_TIME)):
            yield from self._describe(some)

    def export_rows(self) -> Iterator[Sequence[object]]:
        """Yield the header and the rows of the CSV file. By default these are the columns' values."""
        columns = [column for column in self.columns.iterall() if not column.column.exclude_from_export]
        yield [str(column.header) for column in columns]
        for row in self.every_row():
            yield [BoundRow(row, self).get_cell_value(column.name) for column in columns]

    def export(self) -> StreamingHttpResponse:
        activity.log(vars(self.request)["access"], f"Exported {self.export_words()}, as CSV")
        download = {"Content-Disposition": f'attachment; filename="{self.file_name()}.csv"'}
        return StreamingHttpResponse(_csv(self.export_rows()), "text/csv; charset=utf-8", headers=download)

    def export_words(self) -> str:
        return f"the list of {self.title.lower()}"

    def file_name(self) -> str:
        return slugify(self.title)


def lists_of(request: HttpRequest) -> list[ListTable]:
    """Return the lists that were made for this request."""
    return vars(request).setdefault("lists", [])  # type: ignore[no-any-return]


def render_lists(
    request: HttpRequest, template: str, context: Mapping[str, Any], status: int = 200
) -> HttpResponseBase:
    """Render a page, or send one of its lists as a CSV file if the address asks for that."""
    for table in lists_of(request):
        is_offered = table.can_export and request.method != "POST"
        if is_offered and request.GET.get(table.export_parameter) == "csv" and status == 200:
            return table.export()
    return render(request, template, context, status=status)


def _squeezed(value: object) -> str:
    """Return the text without case or spacing, as names are compared."""
    return "".join(str(value).casefold().split())


def _csv(rows: Iterator[Iterable[object]]) -> Iterator[str]:
    yield "\ufeff"  # Without a byte-order mark, Excel misreads accents.
    while some := list(islice(rows, _ROWS_AT_A_TIME)):
        text = io.StringIO()
        csv.writer(text).writerows(map(_cell, row) for row in some)
        yield text.getvalue()


def _cell(value: object) -> object:
    """Guard text, so that a spreadsheet never runs it as a formula. Numbers keep their minus sign."""
    if isinstance(value, str):
        return guard(value)
    if isinstance(value, datetime):
        return f"{timezone.localtime(value):%Y-%m-%d %H:%M}"
    return f"{float(value):.6f}" if isinstance(value, Fraction) else value
