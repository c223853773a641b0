"""The standard reports in the API. The API's URLs are made here, since this is its last router."""

import tempfile
from datetime import date
from typing import Annotated, Any, Literal

from django.http import FileResponse, HttpRequest
from ninja import Query, Router
from pydantic import BaseModel, BeforeValidator, Field

from coatings.core.columns import LONGEST_NAME, read_date
from coatings.core.problems import Problem, Refused
from compliance.access.visibility import within
from compliance.api import routes, urls
from compliance.api.authentication import Bearer
from compliance.api.errors import Refusal
from compliance.api.read_routes import checked_reader
from compliance.deviations.report_basis import basis_of
from reports.standard.exports import CONTENT_TYPES, Report
from reports.standard.forms import ReportFilter

_Day = Annotated[date, BeforeValidator(read_date)]
_IN_MEMORY = 4_000_000
_FILES: dict[str, Any] = {"responses": {200: {"content": {kind: {} for kind in CONTENT_TYPES.values()}}}}

router = Router(auth=Bearer(), tags=["Read"])


class ReportQuestion(BaseModel):
    first: _Day = Field(None, alias="from", description="The first day.")  # type: ignore[assignment]
    last: _Day = Field(None, alias="to", description="The last day.")  # type: ignore[assignment]
    as_of: _Day = Field(None, description="As the records stood at the end of this day.")  # type: ignore[assignment]
    line: str = Field(
        "", max_length=LONGEST_NAME, pattern=r"^[^\x00-\x1f]*$", description="Only this line's."
    )
    format: Literal["json", "csv", "xlsx", "pdf"] = "json"


@router.get(
    "/reports/{kind}",
    response={200: list[dict[str, Any]], frozenset({401, 422, 503}): Refusal},
    operation_id="report",
    openapi_extra=_FILES,
)
def report(
    request: HttpRequest,
    kind: Literal["daily", "deviations", "monthly", "emissions", "materials", "caps"],
    asked: Query[ReportQuestion],
) -> FileResponse:
    """A report with the rows that `vocledger report` gives, within the account's dates."""
    access = checked_reader(request, asked)
    if errors := ReportFilter(request.GET, access).errors:
        raise Refused(Problem(str(text), column=name) for name, texts in errors.items() for text in texts)
    file = tempfile.SpooledTemporaryFile(_IN_MEMORY)  # noqa: SIM115  The response closes it.
    with basis_of(access.plant, asked.as_of) as basis:
        made = Report.of(basis, kind, asked.first, asked.last, asked.line or None, within(access))
        made.write(asked.format, file)
    file.seek(0)
    answer = FileResponse(file, filename=f"{kind}.{asked.format}", content_type=CONTENT_TYPES[asked.format])
    if basis.caution:
        answer["Vocledger-Caution"] = basis.caution
    return answer


routes.api.add_router("", router)
urlpatterns = urls.patterns()
