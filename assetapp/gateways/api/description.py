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
_SCHEMA_PREFIX = "#/components/schemas/"
_REFERENCED_NAME = re.compile(rf"(?<={_SCHEMA_PREFIX})[\w.]+")
# Generated clients name their types after the schemas, so a schema keeps its released name
# whatever its class is called.
_RELEASED_NAMES = {"AlertKind": "Kind"}
_INTRODUCTION = _l(
    "Times are ISO 8601 with an offset, and are answered in UTC. Dates are the site's. "
    "A number's unit is in its name, and unknown is null. "
    "A list gives a page of items: pass its “next” as “after” until it is null. "
    "PATCH changes only the fields that it is sent, and null clears one."
)


def init_app(api: APIFlask) -> None:
    api.description = _INTRODUCTION
    api.security_schemes = {SECURITY: {"type": "http", "scheme": "bearer"}}
    # Each operation lists its own errors, and only a request knows the server's address.
    for name in ("404_RESPONSE", "AUTH_ERROR_RESPONSE", "VALIDATION_ERROR_RESPONSE", "SERVERS"):
        api.config[f"AUTO_{name}"] = False
    api.config["AUTO_OPERATION_DESCRIPTION"] = False


def response_of(model: type[BaseModel], meaning: str) -> Json:
    """The description of a response whose body is a model."""
    schema = {"$ref": _SCHEMA_PREFIX + model.__name__}
    return {"description": meaning, "content": {"application/json": {"schema": schema}}}


def describe(api: APIFlask) -> Json:
    """A copy of the description, in the current language, that the caller may change."""
    if "description" not in api.extensions:
        api.extensions["description"] = _build_description(api)
    text = json.dumps(api.extensions["description"], default=str)  # This translates the texts.
    text = _REFERENCED_NAME.sub(lambda name: _public_name(name[0]), text)
    description: Json = json.loads(text)
    return description


def _build_description(api: APIFlask) -> Json:
    spec = api.spec
    assert isinstance(spec, dict)
    error_schema = Error.model_json_schema(ref_template=_SCHEMA_PREFIX + "{model}")
    error_parts = error_schema.pop("$defs")
    schemas = spec["components"]["schemas"] | error_parts | {Error.__name__: error_schema}
    spec["components"]["schemas"] = _plain_schemas(schemas)
    for operation_by_method in spec["paths"].values():
        for operation in operation_by_method.values():
            if "requestBody" in operation:
                operation["requestBody"]["required"] = True
            operation["parameters"] = list(map(_plain_parameter, operation["parameters"]))
    return spec


def _plain_schemas(schemas: Json) -> Json:
    """Each model's schema once, in order of name, without what is no help to a caller."""
    schema_by_name = {_public_name(name): schema for name, schema in schemas.items()}
    for name, schema in schema_by_name.items():
        if name in _RELEASED_NAMES.values():
            schema["title"] = name
        schema.pop("description", None)  # It is the model's docstring, which is written for us.
        for field in schema.get("properties", {}).values():
            field.pop("title", None)  # It only repeats the field's name.
    return dict(sorted(schema_by_name.items()))


def _public_name(schema_name: str) -> str:
    """The name that callers see for one of APIFlask's schemas."""
    # APIFlask copies a model for each one that holds it, as `AssetPage.Asset`. One will do.
    class_name = schema_name.split(".")[-1]
    return _RELEASED_NAMES.get(class_name, class_name)


def _plain_parameter(parameter: Json) -> Json:
    """A parameter without null, which an address cannot have: an unwanted one is left out."""
    schema = {key: value for key, value in parameter["schema"].items() if value is not None}
    if "anyOf" in schema:  # Its type, and then null.
        schema |= schema.pop("anyOf")[0]
    schema.pop("title", None)
    plain = dict(parameter)
    if "description" in schema:
        plain["description"] = schema.pop("description")
    plain["schema"] = schema
    return plain
