"""A study's input as the entries of a form. Forms hold SI, and inputs the units of their names."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, get_args, get_origin
from zlib import crc32

from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import Form
from assetapp.core.pages.grids import Grid
from assetapp.core.values.fields import Choice, Field, Number, Text, Values, yes_or_no
from assetapp.engineering.studies.declare import MOST_ROWS, Given, about, limits, measure
from assetapp.engineering.studies.tables import Table, Tables
from assetapp.engineering.studies.terms import Measure

Json = dict[str, Any]
_OWN_CELL = "value"  # the one column of a list of numbers


@dataclass(frozen=True, kw_only=True)
class Amount(Number):
    """A number that is stored in its measure's own unit."""

    measure: Measure
    limits: Sequence[float]

    @classmethod
    def of(
        cls, name: str, label: str, measure: Measure, limits: Sequence[float], **more: Any
    ) -> "Amount":
        low, high = map(measure.own.to_si, limits)
        return cls(
            name,
            label,
            low=low,
            high=high,
            typed_in=measure.shown,
            measure=measure,
            limits=limits,
            **more,
        )

    def held(self, value_si: float) -> float:
        # A limit that was typed in another unit must not come back just past itself.
        inside = min(max(self.measure.held(value_si), self.limits[0]), self.limits[1])
        return round(inside) if self.whole else inside

    def show(self, value: float) -> str:
        return replace(self.measure, figures=7).show(value)


def to_form(fields: Sequence[Field], data: Mapping[str, Any]) -> Values:
    def value(field: Field, held: Any) -> Any:
        converts = held is not None
        return field.measure.own.to_si(held) if converts and isinstance(field, Amount) else held

    return {one.name: value(one, data.get(one.name)) for one in fields}


def from_form(fields: Sequence[Field], values: Values) -> Json:
    """What is empty is left out."""
    return {
        one.name: one.held(value) if isinstance(one, Amount) else value
        for one in fields
        if (value := values.get(one.name)) not in (None, "")
    }


@dataclass(frozen=True)
class Entry:
    """One input. It is a single field, unless it is one of the kinds below."""

    name: str
    label: str
    symbol: str
    hint: str
    table: Table | None
    fields: Sequence[Field]
    initial: Values
    shape = "single"

    def read(self, values: Values) -> Any:
        return from_form(self.fields, values).get(self.name)

    def lines(self) -> list[str]:
        """What it was given, for reading."""
        return [one.show(value) for one, value in _filled(self.fields, self.initial)]


@dataclass(frozen=True)
class Counted(Entry):
    keys: Sequence[str] = ()
    shape = "counts"

    def read(self, values: Values) -> Any:
        found = zip(self.keys, self.fields, strict=True)
        return {key: values[one.name] for key, one in found if values[one.name]}

    def lines(self) -> list[str]:
        return [f"{count} × {one.label}" for one, count in _filled(self.fields, self.initial)]


@dataclass(frozen=True, kw_only=True)
class Listed(Entry):
    grid: Grid
    shape = "grid"

    @property
    def _of_numbers(self) -> bool:
        return [one.name for one in self.grid.columns] == [_OWN_CELL]

    def read(self, values: Values) -> Any:
        rows = [from_form(self.grid.columns, row) for row in self.grid.typed(values).values()]
        return [row[_OWN_CELL] for row in rows] if self._of_numbers else rows

    def lines(self) -> list[str]:
        def cell(column: Field, value: Any) -> str:
            return (
                column.show(value) if self._of_numbers else f"{column.label}: {column.show(value)}"
            )

        rows = (_filled(self.grid.columns, row) for row in self.grid.stored)
        return [" · ".join(cell(*pair) for pair in row) for row in rows]


class Inputs:
    """The entries of a model, filled from `data` and its defaults."""

    def __init__(self, model: type[Given], data: Mapping[str, Any], tables: Tables) -> None:
        self.entries = [
            _entry(model, name, data.get(name, _default(model, name)), tables)
            for name in model.in_order()
        ]

    def form(
        self, record: object = None, also: Sequence[Field] = (), initial: Values | None = None
    ) -> Form:
        return Form(
            [*(field for one in self.entries for field in one.fields), *also],
            record,
            {name: value for one in self.entries for name, value in one.initial.items()}
            | (initial or {}),
            added={
                name for one in self.entries if isinstance(one, Listed) for name in one.grid.added
            },
        )

    def read(self, form: Form) -> Json:
        """Raises `RefusedError`."""
        found = {one.name: one.read(form.values) for one in self.entries}
        return {name: value for name, value in found.items() if value is not None}


def in_readers_words(model: type[Given], example: Mapping[str, Any]) -> Json:
    """A worked example, with its free text translated."""

    def worded(name: str, value: Any) -> Any:
        spec = about(model, name)
        if isinstance(value, list) and (row := _row_model(model, name)):
            return [in_readers_words(row, one) for one in value]
        return _(value) if isinstance(value, str) and not (spec.table or spec.options) else value

    return {name: worded(name, value) for name, value in example.items()}


def _filled(fields: Sequence[Field], values: Mapping[str, Any]) -> Iterator[tuple[Field, Any]]:
    return ((one, values[one.name]) for one in fields if values.get(one.name) is not None)


def _default(model: type[Given], name: str) -> Any:
    info = model.model_fields[name]
    return None if info.is_required() else info.default


def _row_model(model: type[Given], name: str) -> type[Given] | None:
    [item] = get_args(model.model_fields[name].annotation)
    return item if isinstance(item, type) and issubclass(item, Given) else None


def _entry(model: type[Given], name: str, value: Any, tables: Tables) -> Entry:
    spec, container = about(model, name), get_origin(model.model_fields[name].annotation)
    head = name, _(spec.label), spec.symbol, spec.hint and _(spec.hint), spec.table
    if container is dict and spec.table:
        # By their keys, so that no count changes its row if the table is edited meanwhile.
        names = tables[spec.table].names
        cells = {key: f"{name}-{crc32(key.encode()):x}" for key in names}
        counts = [Number(cells[key], names[key], high=1e6, whole=True) for key in names]
        return Counted(*head, counts, {cells[key]: value.get(key) for key in names}, list(names))
    if container is list:
        if row := _row_model(model, name):
            columns = [_field(row, column, tables) for column in row.model_fields]
        else:
            [item] = get_args(model.model_fields[name].annotation)
            ends = limits(get_args(item)[1])
            columns = [Amount.of(_OWN_CELL, _(spec.label), measure(model, name), ends)]
            value = [{_OWN_CELL: one} for one in value]
        grid = Grid(name, columns, [to_form(columns, one) for one in value], MOST_ROWS)
        return Listed(*head, grid.fields, grid.initial, grid=grid)
    field = _field(model, name, tables)
    field = replace(field, required=field.required or bool(_default(model, name)))
    return Entry(*head, [field], to_form([field], {name: value}))


def _field(model: type[Given], name: str, tables: Tables) -> Field:
    spec, info = about(model, name), model.model_fields[name]
    label, kinds = _(spec.label), {info.annotation, *get_args(info.annotation)}
    common: Json = {"required": info.is_required(), "hint": spec.hint and _(spec.hint)}
    if bool in kinds:
        return yes_or_no(name, label, hint=common["hint"])
    if spec.options:
        options = {value: _(text) for value, text in spec.options.items()}
        return Choice(name, label, options, prompt=info.is_required(), **common)
    if str in kinds and spec.table:
        return Choice(name, label, tables[spec.table].names, prompt=True, **common)
    if str in kinds:
        return Text(name, label, **common)
    return Amount.of(name, label, measure(model, name), limits(info), whole=int in kinds, **common)
