"""A record's fields as JSON, so that the API takes just what the record's form does."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime
from functools import partial
from typing import Annotated, Any, TypeVar

import pydantic
from pydantic import AfterValidator, create_model
from sqlmodel import SQLModel

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, lazy_text
from assetapp.core.values.fields import Choice, Day, Field, Moment, Number, Text, Values
from assetapp.core.values.parsing import Conventions
from assetapp.core.values.units import Unit
from assetapp.gateways.api.schema import (
    Date,
    Input,
    Instant,
    Output,
    about,
    optional,
    parse_text,
    refusing,
)
from assetapp.gateways.api.units import UNIT, from_si, name_with_unit

InputT = TypeVar("InputT", bound=Input)
OutputT = TypeVar("OutputT", bound=Output)
_ModelT = TypeVar("_ModelT", bound=pydantic.BaseModel)


def takes(
    fields: Sequence[Field], *, new: type[SQLModel] | None = None, partly: bool = False
) -> Callable[[type[InputT]], type[InputT]]:
    """A decorator that adds fields to a request's body.

    Each is sent under its `api_name`, and held in SI under its own name. A required field may be
    left out if the `new` record has a default for it, or if the body changes a record `partly`.
    """

    def declaration(field: Field) -> Any:
        description = _description(field)
        alias = api_name(field)
        if partly or not field.required:
            return optional(description, alias=alias)
        default = new.model_fields[field.name].default if new else ""
        if default == "":  # A record's empty text is no value, so the field stays required.
            return about(description, alias=alias)
        return about(description, alias=alias, default=default)

    def add_fields(model: type[InputT]) -> type[InputT]:
        added = {field.name: (_input_type(field), declaration(field)) for field in fields}
        return _extended(model, added)

    return add_fields


def gives(fields: Sequence[Field]) -> Callable[[type[OutputT]], type[OutputT]]:
    """A decorator that adds fields to an answer. `api_values` gives their values."""

    def add_fields(model: type[OutputT]) -> type[OutputT]:
        added = {
            api_name(field): (_output_type(field), about(_description(field))) for field in fields
        }
        return _extended(model, added)

    return add_fields


def api_values(fields: Sequence[Field], record: object) -> Values:
    """A record's or a mapping's values, under the API's names and in its units."""
    values = {}
    for field in fields:
        value = (
            record.get(field.name) if isinstance(record, Mapping) else getattr(record, field.name)
        )
        if isinstance(field, Number):
            value = from_si(value, UNIT[field.dimension])
        elif value == "":
            value = None
        values[api_name(field)] = value
    return values


def api_name(field: Field) -> str:
    """A field's name in JSON. That of a number ends with the API's unit."""
    return name_with_unit(field.name, field.dimension) if isinstance(field, Number) else field.name


def parse_amount(field: Number, unit: Unit, amount: float) -> float:
    """An amount in SI. Refuses one that is outside the field's range."""
    return replace(field, typed_in=unit).parse(repr(amount), Conventions(decimal_mark="."))


def _extended(model: type[_ModelT], added: dict[str, Any]) -> type[_ModelT]:
    """A subclass with more fields. It keeps the model's name, as that names its schema."""
    return create_model(model.__name__, __base__=model, __module__=model.__module__, **added)


def _description(field: Field) -> str:
    return lazy_text(lambda: f"{field.label}. {field.hint}".strip())


def _output_type(field: Field) -> Any:
    """A field's annotation in an answer."""
    return _value_type(field) if field.required else _value_type(field) | None


def _value_type(field: Field) -> Any:
    """The type of a field's value, with no checks."""
    match field:
        case Number():
            return int if field.whole else float
        case Choice():
            return _choice_type(field)
        case Day():
            return date
        case Moment():
            return datetime
    return str


def _choice_type(field: Choice) -> Any:
    first_option = next(iter(field.options))
    if isinstance(first_option, bool):
        return bool
    option_type = str if isinstance(first_option, str) else type(first_option)
    return Annotated[option_type, pydantic.Field(json_schema_extra={"enum": list(field.options)})]


def _input_type(field: Field) -> Any:
    """A field's annotation in a body."""
    checked_type = _checked_type(field)
    if field.required:
        return checked_type
    if isinstance(field, Text):  # A record holds no text as an empty one.
        return Annotated[checked_type | None, AfterValidator(lambda text: text or "")]
    return checked_type | None


def _checked_type(field: Field) -> Any:
    """The type of a field's value, with the checks that its form makes."""
    match field:
        case Number():
            unit = UNIT[field.dimension]
            # The range is only described here. The field checks it, and words the refusal.
            described_range = pydantic.Field(
                json_schema_extra={
                    "minimum": from_si(field.low, unit),
                    "maximum": from_si(field.high, unit),
                }
            )
            to_si = _validator(partial(parse_amount, field, unit))
            return Annotated[_value_type(field), described_range, to_si]
        case Choice():
            return Annotated[_value_type(field), _validator(partial(_parse_choice, field))]
        case Day():
            return Date
        case Moment():
            return Instant
        case Text():
            min_length = 1 if field.required else 0
            length = pydantic.Field(min_length=min_length, max_length=field.longest)
            return Annotated[str, length, _validator(partial(parse_text, field))]
    raise TypeError(f"The API has no form for {field.name}")


def _validator(check: Callable[[Any], Any]) -> AfterValidator:
    return AfterValidator(refusing(check))


def _parse_choice(field: Choice, value: Any) -> Any:
    """The option with that value. Labels, which a file may give, change with the language."""
    for option in field.options:
        if option == value:
            return option
    known = ", ".join(map(field.write, field.options))
    raise RefusedError(_("“%(text)s” is not one of: %(known)s.", text=value, known=known))
