"""The routes that read. A page begins where the last one ended, so none is lost or repeated meanwhile."""

from collections.abc import Collection
from datetime import date, timedelta

from django.db.models import F, QuerySet
from django.db.models.lookups import GreaterThan
from django.http import HttpRequest
from ninja import Query, Router
from pydantic import BaseModel

from coatings.core.columns import FIRST_DAY, LAST_DAY, read_date
from coatings.core.names import name_key, unknown_name
from coatings.core.problems import Problem, Refused
from coatings.core.record import Record
from coatings.records.kinds import FILE_KINDS, STORED_KINDS
from coatings.records.lines import LineSettings
from coatings.records.materials import Material, Mix
from coatings.records.usage import Usage
from compliance.access.visibility import is_limited, records_for, within
from compliance.api import query_schemas, response_schemas
from compliance.api.authentication import Bearer, token_of
from compliance.api.errors import Refusal
from compliance.models import DayResult
from compliance.repository import Store
from compliance.results.queries import Freshness, stored_results
from vocledger.accounts.models import Membership
from vocledger.administration import activity
from vocledger.ledger.models import RecordQuerySet, StoredRecord

_FEW_DAYS = timedelta(92)
_REFUSALS = {frozenset({401, 422, 503}): Refusal}

router = Router(auth=Bearer(), tags=["Read"])


@router.get("/account", response={200: response_schemas.Account, **_REFUSALS}, operation_id="account")
def account(request: HttpRequest) -> response_schemas.Account:
    """Whose token this is, and at which plant."""
    access = token_of(request).membership
    terms = ("role", "can_record", "first_day", "last_day", "expires_at")
    return response_schemas.Account(
        plant=access.plant.name,
        time_zone=access.plant.time_zone,
        today=access.plant.today(),
        username=access.user.username,
        **{name: getattr(access, name) for name in terms},
    )


@router.get("/lines", response={200: response_schemas.Records, **_REFUSALS}, operation_id="lines")
def lines(request: HttpRequest, asked: Query[query_schemas.RecordPage]) -> response_schemas.Records:
    """The lines: a record for each line's settings from each date."""
    return _record_page(
        request, records_for(checked_reader(request, asked)).filter(kind=LineSettings.KIND), asked
    )


@router.get("/materials", response={200: response_schemas.Records, **_REFUSALS}, operation_id="materials")
def materials(request: HttpRequest, asked: Query[query_schemas.RecordPage]) -> response_schemas.Records:
    """What usage can name: a record for each composition of a material, and each recipe of a mix."""
    found = records_for(checked_reader(request, asked)).filter(kind__in=[Material.KIND, Mix.KIND])
    return _record_page(request, found, asked)


@router.get("/records", response={200: response_schemas.Records, **_REFUSALS}, operation_id="records")
def records(request: HttpRequest, asked: Query[query_schemas.RecordQuestion]) -> response_schemas.Records:
    """Records in the order of entry. To keep up, ask for all versions after the last you have."""
    access = checked_reader(request, asked)
    if asked.kind and asked.kind not in FILE_KINDS:
        message = f'There is no kind "{asked.kind}". Use one of: {", ".join(FILE_KINDS)}.'
        raise Refused([Problem(message, column="kind")])
    kinds = [asked.kind] if asked.kind else list(FILE_KINDS)
    if (asked.first, asked.last) == (FIRST_DAY, LAST_DAY):
        found = records_for(access).filter(kind__in=kinds)
    else:
        found = _about_days(records_for(access), kinds, asked.first, asked.last)
    found = found.filter(subject=name_key(asked.line)) if asked.line else found
    are_few = bool(asked.line) or Usage.KIND not in kinds or asked.last - asked.first <= _FEW_DAYS
    return _record_page(request, found, asked, are_few=are_few)


@router.get("/results", response={200: response_schemas.Results, **_REFUSALS}, operation_id="results")
def results(request: HttpRequest, asked: Query[query_schemas.ResultQuestion]) -> response_schemas.Results:
    """Each line's days through today, by date and then line."""
    access = checked_reader(request, asked)
    freshness = Freshness(access.plant)
    found = _results_after(access, asked).order_by("date", "line").defer("workings_json")
    rows = list(found[: asked.limit + 1])
    page = rows[: asked.limit]
    return response_schemas.Results(
        items=[response_schemas.Result.of(row, freshness) for row in page],
        next=_next(request, f"{page[-1].date}/{page[-1].line}") if len(rows) > len(page) else None,
        is_current=freshness.is_current,
    )


def checked_reader(request: HttpRequest, asked: BaseModel) -> Membership:
    """Check the query's parameters, log an inspector's request, and return the caller's membership."""
    access = token_of(request).membership
    if problems := [*_unknown_parameters(request, asked), *_unsound_days(access, asked)]:
        raise Refused(problems)
    if access.is_inspector:
        activity.log(access, f"Read {request.get_full_path()} through the API")
    return access


def _unknown_parameters(request: HttpRequest, asked: BaseModel) -> list[Problem]:
    """Return a problem for each unknown parameter, so that a misspelt filter does not give everything."""
    known = [field.alias or name for name, field in type(asked).model_fields.items()]
    return [
        Problem(f"There is no such parameter. Use any of: {', '.join(known)}.", column=name)
        for name in request.GET
        if name not in known
    ]


def _unsound_days(access: Membership, asked: BaseModel) -> list[Problem]:
    if not isinstance(asked, query_schemas.Days):
        return []
    if asked.first > asked.last:
        return [Problem(f"{asked.first} is after the last day, {asked.last}. Swap them.", column="from")]
    if not asked.line or is_limited(access):
        return []  # Names from outside an inspector's range are not theirs to learn.
    standing = Store(access.plant).standing
    names = standing.names(LineSettings) | standing.systems()
    if name_key(asked.line) in names:
        return []
    return [Problem(unknown_name("line", asked.line, list(names.values()), "Check the name."), column="line")]


def _about_days(visible: RecordQuerySet, kinds: Collection[str], first: date, last: date) -> RecordQuerySet:
    """Keep the records of these kinds that are about any of these days, by an index if the days are few."""
    overlapping = visible.filter(day__lte=last, last_day__gte=first)
    if last - first > _FEW_DAYS:
        return overlapping.filter(kind__in=kinds)
    spanning = {kind for kind in kinds if STORED_KINDS[kind].last_day is not Record.last_day}
    single = overlapping.filter(kind__in=set(kinds) - spanning, day__gte=first).values("pk")
    return StoredRecord.objects.filter(
        pk__in=single.union(overlapping.filter(kind__in=spanning).values("pk"))
    )


def _record_page(
    request: HttpRequest, found: RecordQuerySet, asked: query_schemas.RecordPage, *, are_few: bool = True
) -> response_schemas.Records:
    """Return one page of records, in the order of entry.

    When they are few, the `+ 0` makes SQLite find them by an index and sort them, not walk all records.
    """
    place = F("number") + 0 if are_few else F("number")
    found = (found.live() if asked.versions == "live" else found).filter(GreaterThan(place, asked.after))
    later = found.with_successor().prefetch_related("entry").order_by(place)
    rows = list(later[: asked.limit + 1])
    page = rows[: asked.limit]
    return response_schemas.Records(
        items=[response_schemas.Record.of(row) for row in page],
        next=_next(request, str(page[-1].number)) if len(rows) > len(page) else None,
    )


def _results_after(access: Membership, asked: query_schemas.ResultQuestion) -> QuerySet[DayResult]:
    """Return the results that follow the last page. It filters by one date range, as SQLite seeks by one."""
    day, _slash, line = asked.after.partition("/")
    try:
        ended = read_date(day) if asked.after else FIRST_DAY
    except ValueError:
        raise Refused(
            [Problem("No page ended there. Follow `next` as it is given.", column="after")]
        ) from None
    found = stored_results(access.plant, *within(access, max(asked.first, ended), asked.last), asked.line)
    return found.exclude(date=ended, line__lte=line)


def _next(request: HttpRequest, after: str) -> str:
    parameters = request.GET.copy()
    parameters["after"] = after
    return f"{request.path}?{parameters.urlencode()}"
