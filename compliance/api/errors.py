"""Every refusal in one shape: what happened, and each problem with its item and field."""

from collections.abc import Iterable, Mapping
from string import Template
from typing import Any

from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from django.http import HttpRequest, HttpResponse, JsonResponse
from ninja import NinjaAPI
from ninja.errors import AuthenticationError, HttpError, ValidationError
from pydantic import BaseModel, Field

from coatings.core.problems import MOST_PROBLEMS, Problem, Refused
from compliance.services.commit import Conflict

_SHAPE = 'Send one JSON object, like {"items": [{...}, {...}]}.'
# In place of pydantic's own words, by its type of error.
_CAUSES = {
    "missing": f"This is missing. {_SHAPE}",
    "model_type": f"This is not an object. {_SHAPE}",
    "list_type": f"This is not a list. {_SHAPE}",
    "extra_forbidden": "There is no such field or parameter. Check its spelling, or leave it out.",
    "too_short": "The batch is empty. Send at least one item.",
    "too_long": "The batch has more than $max_length items. Send it in parts.",
    "string_pattern_mismatch": "This holds a character that it cannot have. Use plain text.",
    "value_error": "$error",
}


class Remark(BaseModel):
    item: int | None = Field(description="Which of the batch's items, counted from 1. Null if no one item.")
    field: str | None
    message: str = Field(description="The cause and the cure.")


class Refusal(BaseModel):
    detail: str
    problems: list[Remark] = []


def remarks(problems: Iterable[Problem]) -> list[dict[str, Any]]:
    """Return problems in the API's form. One about a stored record names that record in its message."""
    return [
        _remark(str(problem))
        if problem.origin.number
        else _remark(problem.message, problem.column, problem.origin.row)
        for problem in problems
    ]


def install(api: NinjaAPI) -> None:
    handlers: dict[Any, Any] = {
        AuthenticationError: _unknown_token,
        Conflict: _key_reused,
        HttpError: _plain,
        Refused: _refused,
        RequestDataTooBig: _too_large,
        ValidationError: _malformed,
    }
    for kind, handler in handlers.items():
        api.add_exception_handler(kind, handler)


def _unknown_token(request: HttpRequest, error: AuthenticationError) -> HttpResponse:
    response = _answer(
        401,
        'Send the header "Authorization: Bearer TOKEN". If you did, the token is mistyped or revoked, or its '
        'account has ended. Make another on the page "API tokens".',
    )
    response["WWW-Authenticate"] = "Bearer"
    return response


def _key_reused(request: HttpRequest, error: Conflict) -> HttpResponse:
    message = "This key came with another batch, which was stored. Give each batch a key of its own."
    return _answer(409, "Nothing was stored.", [_remark(message, "Idempotency-Key")])


def _plain(request: HttpRequest, error: HttpError) -> HttpResponse:
    """Answer one of Ninja's HTTP errors. One that has a cause means that the body was not valid JSON."""
    if error.__cause__:
        return _answer(400, f"The body cannot be read as JSON in UTF-8: {error.__cause__}. {_SHAPE}")
    return _answer(error.status_code, error.message)


def _refused(request: HttpRequest, error: Refused) -> HttpResponse:
    return _problems(request, remarks(error.problems), error.has_more)


def _too_large(request: HttpRequest, error: RequestDataTooBig) -> HttpResponse:
    return _answer(413, f"The body is over {settings.DATA_UPLOAD_MAX_MEMORY_SIZE:,} bytes. Send it in parts.")


def _malformed(request: HttpRequest, error: ValidationError) -> HttpResponse:
    found = [_remark(_cause(one), _field(one["loc"])) for one in error.errors[:MOST_PROBLEMS]]
    return _problems(request, found, len(error.errors) > MOST_PROBLEMS)


def _cause(error: Mapping[str, Any]) -> str:
    if error["type"] in _CAUSES:
        return Template(_CAUSES[error["type"]]).substitute(error.get("ctx", {}))
    return f"{error['msg']}."


def _field(place: tuple[object, ...]) -> str:
    """Return the name of the field that a validation error is about, or "" for the body as a whole."""
    return "" if place[0] == "body" and len(place) < 3 else str(place[-1])


def _problems(request: HttpRequest, found: list[dict[str, Any]], has_more: bool) -> HttpResponse:
    outcome = "Nothing was stored." if request.method == "POST" else "The request was refused."
    more = f" Only the first {MOST_PROBLEMS} are listed." if has_more else ""
    return _answer(422, f"{outcome} Mend these problems, and send it again.{more}", found)


def _remark(message: str, field: str = "", item: int = 0) -> dict[str, Any]:
    return {"item": item or None, "field": field or None, "message": message}


def _answer(status: int, detail: str, problems: Iterable[dict[str, Any]] = ()) -> HttpResponse:
    return JsonResponse({"detail": detail, "problems": list(problems)}, status=status)
