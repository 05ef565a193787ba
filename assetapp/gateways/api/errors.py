"""The one form that every error takes."""

from collections.abc import Iterable
from itertools import islice

from apiflask import APIFlask, HTTPError
from flask import current_app
from flask.typing import ResponseReturnValue
from sqlalchemy.exc import OperationalError
from werkzeug.exceptions import HTTPException

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, _l, lazily
from assetapp.gateways.api import MOST_BODY_MB
from assetapp.gateways.api.schema import Output, about

MEANINGS = {
    400: _l("The body is not a JSON object or list."),
    401: _l("Send a token that works, as “Authorization: Bearer TOKEN”."),
    403: _l("The token's role does not allow this."),
    404: _l("There is nothing at this address."),
    405: _l("This address does not take that method."),
    409: _l("This conflicts with what is stored. Nothing was saved."),
    413: lazily(lambda: _("The body is larger than %(size)s MB.", size=MOST_BODY_MB)),
    422: _l("Some of the input is not valid. Nothing was saved."),
    500: _l("Something went wrong. The server's log has the details."),
    503: _l("The database is busy or out of reach. Try again."),
}
_MOST_PROBLEMS = 100


class Problem(Output):
    field: str | None = about(_l("The input at fault: a parameter, or a path such as 0.time."))
    message: str


class Error(Output):
    status: int = about(_l("The HTTP status."))
    message: str = about(_l("For people to read. Its wording may change."))
    problems: list[Problem] = about(_l("What is wrong with each input, up to the first 100."))


class ApiError(Exception):
    """An answer that is not a success. `problems` are pairs of a field and a message."""

    def __init__(
        self,
        status: int,
        message: str = "",
        problems: Iterable[tuple[str | None, str]] = (),
        headers: dict[str, str] | None = None,
    ) -> None:
        super().__init__(message or str(MEANINGS[status]))
        self.status, self.headers = status, headers or {}
        self.problems = list(islice(problems, _MOST_PROBLEMS))


def init_app(api: APIFlask) -> None:
    api.register_error_handler(ApiError, _answer)
    api.register_error_handler(RefusedError, _refused)
    api.register_error_handler(HTTPError, _invalid)
    api.register_error_handler(HTTPException, _aborted)
    api.register_error_handler(OperationalError, _unavailable)


def _answer(error: ApiError) -> ResponseReturnValue:
    problems = [Problem(field=field, message=message) for field, message in error.problems]
    body = Error(status=error.status, message=str(error), problems=problems)
    return body.model_dump(), error.status, error.headers


def _refused(error: RefusedError) -> ResponseReturnValue:
    """A service's refusal that blames no input is about the state of the record."""
    if error.field is None:
        return _answer(ApiError(409, str(error)))
    # Where a service has `site_id`, the API has `site`.
    return _answer(ApiError(422, problems=[(error.field.removesuffix("_id"), str(error))]))


def _invalid(error: HTTPError) -> ResponseReturnValue:
    """APIFlask gives pydantic's messages by location and then by field."""
    problems = (
        (None if field == "_schema" else field, message)
        for fields in error.detail.values()
        for field, messages in fields.items()
        for message in messages
    )
    return _answer(ApiError(error.status_code, problems=problems))


def _aborted(error: HTTPException) -> ResponseReturnValue:
    status = error.code or 500
    headers = {name: value for name, value in error.get_headers() if name != "Content-Type"}
    return _answer(ApiError(status, str(MEANINGS.get(status, error.name)), headers=headers))


def _unavailable(error: OperationalError) -> ResponseReturnValue:
    current_app.logger.error("The database could not be used", exc_info=error)
    return _answer(ApiError(503, headers={"Retry-After": "30"}))
