"""Declaring a study's inputs and results, once for its form, command, API route and sheet.

Declaring an input makes a field of `core.values.fields`, which a form parses and shows, and gives
pydantic the same limits for JSON. Every number states its unit: the `_l_s` of a name such as
`flow_l_s` is only there for whoever reads the JSON. Texts are marked with `N_`.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import Annotated, Any, ClassVar, TypeVar

import pydantic
from pydantic.fields import FieldInfo

from assetapp.core.values.fields import Choice, Field, Number, Text, yes_or_no
from assetapp.engineering.studies.calculation import StrictModel
from assetapp.engineering.studies.fields import Limits, MeasuredNumber
from assetapp.engineering.studies.tables import SHIPPED, Table
from assetapp.engineering.studies.terms import Measure, Term

MAX_ROWS = 200
_MAX_COUNT = 1_000_000
_MAX_CHARACTERS = 200
REQUIRED: Any = ...  # pydantic's mark for a field that has no default
Count = Annotated[int, pydantic.Field(ge=0, le=_MAX_COUNT)]
Spec = TypeVar("Spec")


class Shape(Enum):
    """How many values an input has, and how they are arranged."""

    SINGLE = auto()
    NUMBERS = auto()  # a list of numbers
    ROWS = auto()  # a list of rows, each a `StudyInput`
    COUNTS = auto()  # a count for each name in a table


@dataclass(frozen=True)
class InputSpec:
    """The description of an input.

    `field` describes its value, or each of its values. A form gives that field its name and
    translates its texts. For rows, it only has the label and the hint, as each column has its own.
    `table` holds the names that the input takes, or figures for the user to look up.
    """

    field: Field
    symbol: str = ""
    table: Table | None = None
    shape: Shape = Shape.SINGLE


@dataclass(frozen=True)
class ResultSpec:
    """The description of a result. One that is not a number has no `measure`."""

    label: str
    symbol: str = ""
    measure: Measure | None = None
    is_headline: bool = False  # It is shown in a tile, above the working.
    is_pressure: bool = False  # It is a head that is set or read on a gauge.
    converted_from: str = ""  # the result of which this is the same amount in another unit


def input_spec(model: type[StrictModel], name: str) -> InputSpec:
    return _specs(model.model_fields[name], InputSpec)[0]


def result_spec(model: type[StrictModel], name: str) -> ResultSpec:
    return _specs(model.model_fields[name], ResultSpec)[0]


def _specs(info: FieldInfo, kind: type[Spec]) -> list[Spec]:
    return [mark for mark in info.metadata if isinstance(mark, kind)]


class StudyInput(StrictModel):
    """A study's input, or one row of it."""

    # True for a base class whose fields a form asks for after those of its subclasses.
    asked_last: ClassVar[bool] = False

    @classmethod
    def form_order(cls) -> list[str]:
        """The names of the fields, in the order in which a form asks for them."""
        last: set[str] = set()
        for base in cls.__mro__:
            if issubclass(base, StudyInput) and vars(base).get("asked_last"):
                last.update(base.model_fields)
        return sorted(cls.model_fields, key=lambda name: name in last)

    @classmethod
    def measure(cls, name: str) -> Measure:
        """The unit that was declared for a number, or for a list of numbers."""
        field = input_spec(cls, name).field
        assert isinstance(field, MeasuredNumber), f"{name} is not a number"
        return field.measure

    def term(self, name: str) -> Term:
        """A number, with its unit and symbol."""
        return self._as_term(name, getattr(self, name))

    def terms(self, name: str) -> list[Term]:
        """A list of numbers, each with its unit and symbol."""
        return [self._as_term(name, value) for value in getattr(self, name)]

    def _as_term(self, name: str, value: float) -> Term:
        return (value * self.measure(name)).named(input_spec(type(self), name).symbol)


# Inputs


def number(
    label: str,
    symbol: str,
    measure: Measure,
    limits: tuple[float, float],
    *,
    default: Any = REQUIRED,
    hint: str = "",
    table: Table | None = None,
) -> Any:
    """A number. Its limits and its default are in the measure's stored unit."""
    least, most = limits
    field = MeasuredNumber.within(Limits(least, most), measure, label=label, hint=hint)
    return _input(InputSpec(field, symbol, table), default, ge=least, le=most)


def choice(
    label: str, options: Mapping[Any, str], *, default: Any = REQUIRED, hint: str = ""
) -> Any:
    """One of the options, which map each value to its label."""
    field = Choice("", label, options, hint=hint, prompt=default is REQUIRED)
    return _input(InputSpec(field), default)


def flag(label: str, *, default: bool = False, hint: str = "") -> Any:
    """Yes or no."""
    return _input(InputSpec(yes_or_no("", label, hint=hint)), default)


def text(label: str) -> Any:
    """A line of free text."""
    field = Text("", label, longest=_MAX_CHARACTERS)
    return _input(InputSpec(field), REQUIRED, min_length=1, max_length=_MAX_CHARACTERS)


def name_from(label: str, table: Table, *, default: Any = REQUIRED, hint: str = "") -> Any:
    """One of the names in a table. A plant may edit the table, so a form adds the options."""
    field = Choice("", label, {}, hint=hint, prompt=True)
    return _input(InputSpec(field, table=table), default, min_length=1, max_length=_MAX_CHARACTERS)


def numbers(
    label: str, symbol: str, measure: Measure, limits: tuple[float, float], *, hint: str = ""
) -> Any:
    """A list of numbers, each within the limits."""
    field = MeasuredNumber.within(Limits(*limits), measure, label=label, hint=hint)
    info = _input(InputSpec(field, symbol, shape=Shape.NUMBERS), [], max_length=MAX_ROWS)
    info.metadata.append(_ItemLimits(field.limits))
    return info


def rows(label: str, *, hint: str = "", required: bool = False, most: int = MAX_ROWS) -> Any:
    """A list of rows. The field's annotation names the `StudyInput` that describes a row."""
    spec = InputSpec(Text("", label, hint=hint), shape=Shape.ROWS)
    if required:
        return _input(spec, REQUIRED, min_length=1, max_length=most)
    return _input(spec, [], max_length=most)


def counts(label: str, table: Table) -> Any:
    """How many there are of each of the things that a table names."""
    field = Number("", label, high=_MAX_COUNT, whole=True)
    return _input(InputSpec(field, table=table, shape=Shape.COUNTS), {}, max_length=MAX_ROWS)


def _input(spec: InputSpec, default: Any, **constraints: Any) -> Any:
    description = f"{spec.field.label}. {spec.field.hint}".strip()
    info = pydantic.Field(default, description=description, **constraints)
    info.metadata.append(spec)
    return info


@dataclass(frozen=True)
class _ItemLimits:
    """Makes pydantic apply limits to each number of a list, and say so in the JSON schema."""

    limits: Limits

    def __get_pydantic_core_schema__(
        self, source: Any, handler: pydantic.GetCoreSchemaHandler
    ) -> Any:
        schema: Any = handler(source)
        schema["items_schema"].update(ge=self.limits.least, le=self.limits.most)
        return schema


# Results. One that is not always worked out has None as its default.


def figure(label: str, symbol: str, measure: Measure, *, default: Any = REQUIRED) -> Any:
    """A number, or a list of numbers."""
    return _result(ResultSpec(label, symbol, measure), default)


def headline(
    label: str, symbol: str, measure: Measure, *, default: Any = REQUIRED, is_pressure: bool = False
) -> Any:
    """A number that is also shown in a tile. The tile of a pressure adds a gauge's reading."""
    spec = ResultSpec(label, symbol, measure, is_headline=True, is_pressure=is_pressure)
    return _result(spec, default)


def converted(label: str, measure: Measure, *, of: str, default: Any = REQUIRED) -> Any:
    """The result that `of` names, in another unit. The worksheet fills it in."""
    return _result(ResultSpec(label, measure=measure, converted_from=of), default)


def outcome(label: str, *, default: Any = REQUIRED) -> Any:
    """A result that is not a number: yes or no, or words."""
    return _result(ResultSpec(label), default)


def _result(spec: ResultSpec, default: Any) -> Any:
    info = pydantic.Field(default, description=f"{spec.label}.")
    info.metadata.append(spec)
    return info


def allowed_values(info: FieldInfo) -> str:
    """The range of a field or the words that it takes, in brackets, for a command's help."""
    least = [mark.ge for mark in info.metadata if hasattr(mark, "ge")]
    most = [mark.le for mark in info.metadata if hasattr(mark, "le")]
    if least and most:
        return f" [{least[0]:g} to {most[0]:g}]"
    specs = _specs(info, InputSpec)
    if not specs or info.annotation is bool:
        return ""
    spec = specs[0]
    if spec.table:
        words = list(SHIPPED[spec.table].names)
    elif isinstance(spec.field, Choice):
        words = [str(value) for value in spec.field.options]
    else:
        return ""
    return f" [{', '.join(words)}]"
