"""The query parameters of the reading routes."""

from datetime import date
from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, Field

from coatings.core.columns import FIRST_DAY, LAST_DAY, LONGEST_NAME, read_date
from coatings.records.kinds import FILE_KINDS

_PLAIN = r"^[^\x00-\x1f]*$"
_Day = Annotated[date, BeforeValidator(read_date)]


class Page(BaseModel):
    limit: int = Field(100, ge=1, le=1000, description="The most items on a page.")


class Days(Page):
    first: _Day = Field(FIRST_DAY, alias="from", description="The first day.")
    last: _Day = Field(LAST_DAY, alias="to", description="The last day.")
    line: str = Field("", max_length=LONGEST_NAME, pattern=_PLAIN, description="Only this line's.")


class RecordPage(Page):
    after: int = Field(0, ge=0, le=2**53, description="Only records with a higher number.")
    versions: Literal["live", "all"] = Field("live", description="`all` adds superseded records, and voids.")


class RecordQuestion(Days, RecordPage):
    kind: str = Field("", description=f"One of: {', '.join(FILE_KINDS)}.")


class ResultQuestion(Days):
    after: str = Field("", pattern=_PLAIN, description="Where the last page ended. `next` has it.")
