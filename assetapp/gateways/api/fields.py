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
from assetapp.core.language.i18n import _, lazily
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

In = TypeVar("In", bound=Input)
Out = TypeVar("Out", bound=Output)


def takes(
    fields: Sequence[Field], *, new: type[SQLModel] | None = None, partly: bool = False
) -> Callable[[type[In]], type[In]]:
    """Add the fields to a body. Each is sent under its `api_name`, and held in SI under its own.

    A required field may be left out if the `new` record has a default for it, or if the body
    changes a record only `partly`.
    """

    def declare(field: Field) -> tuple[Any, Any]:
        text, alias = _description(field), api_name(field)
        if partly or not field.required:
            return _taken(field), optional(text, alias=alias)
        stored = new.model_fields[field.name] if new else None
        default = ... if stored is None or stored.default == "" else stored.default
        return _taken(field), about(text, alias=alias, default=default)

    return lambda model: _extended(model, {field.name: declare(field) for field in fields})


def gives(fields: Sequence[Field]) -> Callable[[type[Out]], type[Out]]:
    """Add the fields to an answer, to be filled by `shown`."""
    added = {api_name(field): (_given(field), about(_description(field))) for field in fields}
    return lambda model: _extended(model, added)


def shown(fields: Sequence[Field], record: object) -> Values:
    """A record's or a mapping's values, under the API's names and in its units."""

    def show(field: Field) -> Any:
        name = field.name
        value = record.get(name) if isinstance(record, Mapping) else getattr(record, name)
        if isinstance(field, Number):
            return from_si(value, UNIT[field.dimension])
        return None if value == "" else value

    return {api_name(field): show(field) for field in fields}


def api_name(field: Field) -> str:
    return name_with_unit(field.name, field.dimension) if isinstance(field, Number) else field.name


def parse_amount(field: Number, unit: Unit, amount: float) -> float:
    """In SI, if it is within the field's range."""
    return replace(field, typed_in=unit).parse(repr(amount), Conventions(decimal_mark="."))


def _extended(model: Any, added: dict[str, Any]) -> Any:
    return create_model(model.__name__, __base__=model, __module__=model.__module__, **added)


def _description(field: Field) -> str:
    return lazily(lambda: f"{field.label}. {field.hint}".strip())


def _given(field: Field) -> Any:
    kind: Any
    match field:
        case Number():
            kind = int if field.whole else float
        case Choice():
            first, options = next(iter(field.options)), {"enum": list(field.options)}
            kind = str if isinstance(first, str) else type(first)
            if kind is not bool:
                kind = Annotated[kind, pydantic.Field(json_schema_extra=dict(options))]
        case Day() | Moment():
            kind = date if isinstance(field, Day) else datetime
        case _:
            kind = str
    return kind if field.required else kind | None


def _taken(field: Field) -> Any:
    kind: Any = _given(replace(field, required=True))
    match field:
        case Number():
            unit = UNIT[field.dimension]
            ends = {"minimum": from_si(field.low, unit), "maximum": from_si(field.high, unit)}
            limits = pydantic.Field(json_schema_extra=dict(ends))
            kind = Annotated[kind, limits, _check(partial(parse_amount, field, unit))]
        case Choice():
            kind = Annotated[kind, _check(partial(_choose, field))]
        case Day() | Moment():
            kind = Date if isinstance(field, Day) else Instant
        case Text():
            limits = pydantic.Field(min_length=int(field.required), max_length=field.longest)
            kind = Annotated[kind, limits, _check(partial(parse_text, field))]
            if not field.required:  # A record holds no text as an empty one.
                return Annotated[kind | None, AfterValidator(lambda text: text or "")]
        case _:
            raise TypeError(f"The API has no form for {field.name}")
    return kind if field.required else kind | None


def _check(check: Callable[[Any], Any]) -> AfterValidator:
    return AfterValidator(refusing(check))


def _choose(field: Choice, value: Any) -> Any:
    """By its value alone: the labels that a file may give change with the language."""
    for option in field.options:
        if option == value:
            return option
    known = ", ".join(map(field.write, field.options))
    raise RefusedError(_("“%(text)s” is not one of: %(known)s.", text=value, known=known))
