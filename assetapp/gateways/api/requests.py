"""What any request must keep to, before its operation looks at it."""

from typing import Any

from flask import Flask, request
from flask.json.provider import DefaultJSONProvider
from pydantic_core import from_json

from assetapp.core.language.i18n import _
from assetapp.gateways.api import MAX_BODY_MB
from assetapp.gateways.api.errors import ApiError


class _StrictJson(DefaultJSONProvider):
    """Reads only well-formed objects and lists, and writes fields in their own order."""

    sort_keys = False
    ensure_ascii = False

    def loads(self, s: str | bytes, **kwargs: Any) -> Any:
        # Python's own parser lets in NaN and half characters, and overflows on deep nesting.
        try:
            body = from_json(s, allow_inf_nan=False)
        except ValueError as error:
            raise ApiError(400, problems=[(None, str(error))]) from None
        if not isinstance(body, dict | list):
            raise ApiError(400)
        return body


def init_app(api: Flask) -> None:
    api.json = _StrictJson(api)
    api.config["MAX_CONTENT_LENGTH"] = MAX_BODY_MB * 2**20
    api.before_request(_refuse_repeated_parameters)


def _refuse_repeated_parameters() -> None:
    """Refuse a parameter that comes twice: heeding only one would give a wrong answer."""
    repeated = [name for name, values in request.args.lists() if len(values) > 1]
    if repeated:
        raise ApiError(422, problems=[(name, _("Give this only once.")) for name in repeated])
