"""The one form that every error takes."""

from collections.abc import Iterable
from itertools import islice

from apiflask import APIFlask, HTTPError
from flask import current_app
from flask.typing import ResponseReturnValue
from sqlalchemy.exc import OperationalError
from werkzeug.exceptions import HTTPException

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, _l, lazy_text
from assetapp.gateways.api import MAX_BODY_MB
from assetapp.gateways.api.schema import Output, about

MEANINGS = {
    400: _l("The body is not a JSON object or list."),
    401: _l("Send a token that works, as “Authorization: Bearer TOKEN”."),
    403: _l("The token's role does not allow this."),
    404: _l("There is nothing at this address."),
    405: _l("This address does not take that method."),
    409: _l("This conflicts with what is stored. Nothing was saved."),
    413: lazy_text(lambda: _("The body is larger than %(size)s MB.", size=MAX_BODY_MB)),
    422: _l("Some of the input is not valid. Nothing was saved."),
    500: _l("Something went wrong. The server's log has the details."),
    503: _l("The database is busy or out of reach. Try again."),
}
_MAX_PROBLEMS = 100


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
        self.status = status
        self.headers = headers or {}
        self.problems = list(islice(problems, _MAX_PROBLEMS))


def init_app(api: APIFlask) -> None:
    api.register_error_handler(ApiError, _respond)
    api.register_error_handler(RefusedError, _on_refusal)
    api.register_error_handler(HTTPError, _on_invalid_input)
    api.register_error_handler(HTTPException, _on_abort)
    api.register_error_handler(OperationalError, _on_database_failure)


def _respond(error: ApiError) -> ResponseReturnValue:
    problems = [Problem(field=field, message=message) for field, message in error.problems]
    body = Error(status=error.status, message=str(error), problems=problems)
    return body.model_dump(), error.status, error.headers


def _on_refusal(error: RefusedError) -> ResponseReturnValue:
    """A service's refusal is 422 if it blames an input, and else 409, for the record's state."""
    if error.field is None:
        return _respond(ApiError(409, str(error)))
    # Where a service has `site_id`, the API has `site`.
    return _respond(ApiError(422, problems=[(error.field.removesuffix("_id"), str(error))]))


def _on_invalid_input(error: HTTPError) -> ResponseReturnValue:
    """APIFlask gives pydantic's messages by location and then by field."""
    problems: list[tuple[str | None, str]] = []
    for messages_by_field in error.detail.values():
        for name, messages in messages_by_field.items():
            field = None if name == "_schema" else name  # That name stands for the whole body.
            problems += [(field, message) for message in messages]
    return _respond(ApiError(error.status_code, problems=problems))


def _on_abort(error: HTTPException) -> ResponseReturnValue:
    status = error.code or 500
    headers = {name: value for name, value in error.get_headers() if name != "Content-Type"}
    return _respond(ApiError(status, str(MEANINGS.get(status, error.name)), headers=headers))


def _on_database_failure(error: OperationalError) -> ResponseReturnValue:
    current_app.logger.error("The database could not be used", exc_info=error)
    return _respond(ApiError(503, headers={"Retry-After": "30"}))
