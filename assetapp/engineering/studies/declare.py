"""Declaring a study's inputs and results, once for its form, command, API route and sheet."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar

from pydantic import BaseModel, Field
from pydantic.fields import FieldInfo

from assetapp.engineering.studies.calculation import Fields
from assetapp.engineering.studies.measures import measure_of
from assetapp.engineering.studies.tables import SHIPPED, Table
from assetapp.engineering.studies.terms import Measure, Term

MOST_ROWS = 200
Count = Annotated[int, Field(ge=0, le=1_000_000)]


@dataclass(frozen=True)
class About:
    """Texts are marked with `N_`. With no `measure`, the field's name gives it."""

    label: str
    symbol: str = ""
    hint: str = ""
    measure: Measure | None = None
    options: Mapping[Any, str] | None = None
    table: Table | None = None  # whose names the field takes, or in which to find its number
    headline: bool = False
    is_pressure: bool = False  # A head that is set or read on a gauge.
    twin: str = ""  # The result of which this is the same amount in another unit.

    def field(self, default: Any = ..., **bounds: Any) -> Any:
        info = Field(default, description=f"{self.label}. {self.hint}".strip(), **bounds)
        info.metadata.append(self)
        return info


def about(model: type[BaseModel], name: str) -> About:
    return next(one for one in model.model_fields[name].metadata if isinstance(one, About))


def measure(model: type[BaseModel], name: str) -> Measure:
    return about(model, name).measure or measure_of(name)


def limits(field: FieldInfo) -> list[float]:
    """The least and the most, of those that it has."""
    return [
        getattr(one, end) for end in ("ge", "le") for one in field.metadata if hasattr(one, end)
    ]


def allowed(field: FieldInfo) -> str:
    """For a command's help: the field's range, or the words that it takes."""
    if len(ends := limits(field)) == 2:
        return f" [{ends[0]:g} to {ends[1]:g}]"
    spec = next((one for one in field.metadata if isinstance(one, About)), About(""))
    words = spec.options or (spec.table and SHIPPED[spec.table].names)
    return f" [{', '.join(map(str, words))}]" if words else ""


class Given(Fields):
    """A study's input, or one row of it."""

    # A base whose fields are details, which a form asks for after those of its heirs.
    details: ClassVar[bool] = False

    @classmethod
    def in_order(cls) -> list[str]:
        bases = (one for one in cls.__mro__ if issubclass(one, Given) and vars(one).get("details"))
        last = {name for base in bases for name in base.model_fields}
        return sorted(cls.model_fields, key=lambda name: name in last)

    def term(self, name: str) -> Term:
        return self._as_term(name, getattr(self, name))

    def terms(self, name: str) -> list[Term]:
        return [self._as_term(name, value) for value in getattr(self, name)]

    def _as_term(self, name: str, value: float) -> Term:
        return (value * measure(type(self), name)).named(about(type(self), name).symbol)


def number(
    label: str, symbol: str, low: float, high: float, default: Any = ..., **more: Any
) -> Any:
    """The limits and the default are in the unit of the field's name."""
    return About(label, symbol, **more).field(default, ge=low, le=high)


def choice(label: str, options: Mapping[Any, str], default: Any = ..., **more: Any) -> Any:
    return About(label, options=options, **more).field(default)


def flag(label: str, *, default: bool = False, hint: str = "") -> Any:
    return About(label, hint=hint).field(default)


def words(label: str, default: Any = ..., **more: Any) -> Any:
    """Free text; or, with a `table`, one of its names."""
    return About(label, **more).field(default, min_length=1, max_length=200)


def rows(label: str, symbol: str = "", **more: Any) -> Any:
    """A list of numbers, or of `Given` rows."""
    return About(label, symbol, **more).field([], max_length=MOST_ROWS)


def counts(label: str, table: Table, hint: str = "") -> Any:
    """How many there are of each of a table's names."""
    return About(label, hint=hint, table=table).field({}, max_length=MOST_ROWS)


def figure(label: str, symbol: str = "", default: Any = ..., **more: Any) -> Any:
    """A result. One that is not always worked out has None as its default."""
    return About(label, symbol, **more).field(default)


def headline(label: str, symbol: str = "", default: Any = ..., **more: Any) -> Any:
    return figure(label, symbol, default, headline=True, **more)


def twin(label: str, of: str, default: Any = ...) -> Any:
    return figure(label, default=default, twin=of)
