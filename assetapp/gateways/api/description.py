"""The OpenAPI description: what APIFlask gathers, made plain for readers and code generators."""

import json
import re
from typing import Any

from apiflask import APIFlask
from pydantic import BaseModel

from assetapp.core.language.i18n import _l
from assetapp.gateways.api.errors import Error

Json = dict[str, Any]
SECURITY = "token"
_SCHEMAS = "#/components/schemas/"
_ABOUT = _l(
    "Times are ISO 8601 with an offset, and are answered in UTC. Dates are the site's. "
    "A number's unit is in its name, and unknown is null. "
    "A list gives a page of items: pass its “next” as “after” until it is null. "
    "PATCH changes only the fields that it is sent, and null clears one."
)


def init_app(api: APIFlask) -> None:
    api.description = _ABOUT
    api.security_schemes = {SECURITY: {"type": "http", "scheme": "bearer"}}
    # Each operation lists its own errors, and only a request knows the server's address.
    for name in ("404_RESPONSE", "AUTH_ERROR_RESPONSE", "VALIDATION_ERROR_RESPONSE", "SERVERS"):
        api.config[f"AUTO_{name}"] = False
    api.config["AUTO_OPERATION_DESCRIPTION"] = False


def answer(model: type[BaseModel], meaning: str) -> Json:
    schema = {"$ref": _SCHEMAS + model.__name__}
    return {"description": meaning, "content": {"application/json": {"schema": schema}}}


def describe(api: APIFlask) -> Json:
    if "description" not in api.extensions:
        api.extensions["description"] = _gather(api)
    text = json.dumps(api.extensions["description"], default=str)
    described: Json = json.loads(re.sub(rf"(?<={_SCHEMAS})\w+\.", "", text))
    return described


def _gather(api: APIFlask) -> Json:
    spec = api.spec
    assert isinstance(spec, dict)
    error = Error.model_json_schema(ref_template=_SCHEMAS + "{model}")
    schemas = spec["components"]["schemas"] | error.pop("$defs") | {Error.__name__: error}
    # APIFlask copies a model for each one that holds it, as `AssetPage.Asset`. One will do.
    by_name = {name.rpartition(".")[2]: schema for name, schema in schemas.items()}
    spec["components"]["schemas"] = dict(sorted(by_name.items()))
    for schema in by_name.values():
        # Docstrings are written for us, and these titles only repeat the names.
        schema.pop("description", None)
        for field in schema.get("properties", {}).values():
            field.pop("title", None)
    for operation in (one for path in spec["paths"].values() for one in path.values()):
        if "requestBody" in operation:
            operation["requestBody"]["required"] = True
        operation["parameters"] = list(map(_parameter, operation["parameters"]))
    return spec


def _parameter(parameter: Json) -> Json:
    """An address has no null: a parameter that is not wanted is left out."""
    schema = {key: value for key, value in parameter["schema"].items() if value is not None}
    schema |= schema.pop("anyOf", [{}])[0]
    schema.pop("title", None)
    about = {"description": schema.pop("description")} if "description" in schema else {}
    return parameter | about | {"schema": schema}
