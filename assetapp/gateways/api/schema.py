"""What the models of requests and answers are made of."""

import re
from collections.abc import Callable
from datetime import UTC, date, datetime
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field
from pydantic_core import PydanticCustomError

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.fields import Text, Values
from assetapp.core.values.parsing import Conventions, parse_time

_DAY = re.compile(r"\d{4}-\d\d-\d\d", re.ASCII)
_INSTANT = re.compile(
    rf"{_DAY.pattern}T\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)", re.ASCII | re.IGNORECASE
)


class Input(BaseModel):
    """A body. A misspelt field or a value of another type is refused, never passed over."""

    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)

    def given(self) -> Values:
        """The fields that were sent, as the services name them."""
        return {name: value for name, value in self if name in self.model_fields_set}


class Query(BaseModel):
    """The parameters of an address, which are all sent as text."""

    model_config = ConfigDict(extra="forbid")


class Output(BaseModel):
    """An answer. It has every field every time."""


def about(text: str, **options: Any) -> Any:
    """A field with its description."""
    return Field(description=text, **options)


def optional(text: str, **options: Any) -> Any:
    """A field that may be left out, which is not the same as sending null."""
    return about(text, default_factory=lambda: None, **options)


def refusing(check: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """A validator from one of our own checks, so that pydantic reports its refusal."""

    def validate(value: Any) -> Any:
        try:
            return check(value)
        except RefusedError as error:
            raise PydanticCustomError("refused", "{message}", {"message": str(error)}) from None

    return validate


def parse_text(field: Text, text: str) -> str:
    """A text, cleaned and checked as the field's form would."""
    text = text.strip()
    if text:
        text = field.parse(text, Conventions())
    if field.required and not text:
        raise RefusedError(_("This is required."))
    return text


def _parse_day(value: Any) -> date:
    if not (isinstance(value, str) and _DAY.fullmatch(value)):
        raise RefusedError(_("Write a date as 2026-03-31."))
    return parse_time(value).date()


def _parse_instant(value: Any) -> datetime:
    if not (isinstance(value, str) and _INSTANT.fullmatch(value)):
        raise RefusedError(
            _("Write a time with its offset, as 2026-03-31T14:30:00Z or 2026-03-31T09:30:00-05:00.")
        )
    return parse_time(value).astimezone(UTC)


def _parse_flag(value: str) -> bool:
    if value not in ("true", "false"):
        raise RefusedError(_("Write true or false."))
    return value == "true"


Date = Annotated[date, BeforeValidator(refusing(_parse_day))]
Instant = Annotated[datetime, BeforeValidator(refusing(_parse_instant))]
# A yes or no in an address, where it is sent as text.
Flag = Annotated[bool, BeforeValidator(refusing(_parse_flag))]
_NAME = Text("", "", required=True)
# What a record or a measurement is called: a tag, a number, an e-mail address, a header.
Name = Annotated[
    str,
    Field(min_length=1, max_length=_NAME.longest),
    AfterValidator(refusing(lambda text: parse_text(_NAME, text))),
]
