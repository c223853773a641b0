"""A record's row, as it stands in the file that it was imported from."""

from bisect import bisect_left
from typing import NamedTuple

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from coatings.reading.cells import Row, Sheet, cell_at, column_letters, source_name
from coatings.reading.containers.file_types import open_sheets
from coatings.reading.layout.known_names import Known, Names
from coatings.reading.layout_schema import FileLayout
from coatings.reading.size_limits import Unreadable
from coatings.reading.workbooks import first_block
from compliance.access.visibility import attachments_for, is_limited, records_for
from compliance.repository import typed
from compliance.services.imports.differences import summary
from compliance.uploads.saved_choices import known_names
from vocledger.accounts.access import for_readers
from vocledger.accounts.models import Membership

_AROUND = 3
_MOST_COLUMNS = 60


class RowShown(NamedTuple):
    number: int
    cells: list[str]
    follows_gap: bool


@for_readers
@require_safe
def source_row(request: HttpRequest, access: Membership, number: int) -> HttpResponse:
    stored = get_object_or_404(records_for(access), number=number)
    if is_limited(access):
        raise PermissionDenied(
            "An imported file may hold other days than those that you were invited to see."
        )
    if not stored.source_file:
        raise Http404
    file = get_object_or_404(attachments_for(access), sha256=stored.source_file)
    try:
        rows = _rows(open_sheets(file.read()), stored.source, stored.row, access)
    except Unreadable:
        rows = {}
    width = min(max(map(len, rows.values()), default=0), _MOST_COLUMNS)
    context = {
        "stored": stored,
        "summary": summary(typed(stored)),
        "letters": [column_letters(index) for index in range(width)],
        "rows": [
            RowShown(at, [str(cell_at(rows[at], index)) for index in range(width)], at > before + 1)
            for before, at in zip([0, *sorted(rows)], sorted(rows), strict=False)
        ],
    }
    return render(request, "compliance/uploads/source_row.html", context)


def _rows(sheets: list[Sheet], source: str, row: int, access: Membership) -> dict[int, Row]:
    """Return the file's header rows and the rows around the record's, by row number."""
    sheet = next((sheet for sheet in sheets if source.endswith(source_name("", sheet))), None)
    if sheet is None:
        return {}
    names = known_names(access.plant)
    block = first_block(sheet, Known(Names(names.lines, {}), Names(names.materials, {})), FileLayout())
    last = block.section.header_row if block else 1
    header = range(last - len(block.section.header) + 1 if block else 1, last + 1)
    rows: dict[int, Row] = {}
    for numbers, cells in sheet.chunks():
        for wanted in (header, range(row - _AROUND, row + _AROUND + 1)):
            part = slice(bisect_left(numbers, wanted.start), bisect_left(numbers, wanted.stop))
            rows |= zip(numbers[part], cells[part], strict=True)
        if numbers[-1] >= row + _AROUND:
            break
    return rows
