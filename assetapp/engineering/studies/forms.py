"""A study's input as a form. A form holds SI, and the study's JSON holds each field's own unit."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar, get_args
from zlib import crc32

from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import Form
from assetapp.core.pages.grids import Grid
from assetapp.core.values.fields import Choice, Field, Number, Text, Values
from assetapp.engineering.studies.calculation import Json
from assetapp.engineering.studies.declare import MAX_ROWS, InputSpec, Shape, StudyInput, input_spec
from assetapp.engineering.studies.fields import to_form_values, to_stored_values
from assetapp.engineering.studies.tables import Tables

_VALUE_COLUMN = "value"  # the only column of a list of numbers


class Entry(ABC):
    """One input of a study, with the form's fields for it and their first values."""

    layout: ClassVar[str]  # tells the template how to draw the fields
    fields: Sequence[Field]
    initial: Values

    def __init__(self, name: str, spec: InputSpec) -> None:
        self.name = name
        self.label = _(spec.field.label)
        self.hint = _translated_hint(spec.field)
        self.symbol = spec.symbol
        self.table = spec.table

    @abstractmethod
    def read(self, values: Values) -> Any:
        """The input as the study takes it, from the form's values. None means it was left empty."""

    @abstractmethod
    def lines(self) -> list[str]:
        """The input's first value as lines of text, for reading."""


class _SingleEntry(Entry):
    layout = "single"

    def __init__(self, name: str, spec: InputSpec, field: Field, value: Any) -> None:
        super().__init__(name, spec)
        self.fields = [field]
        self.initial = to_form_values(self.fields, {name: value})

    def read(self, values: Values) -> Any:
        return to_stored_values(self.fields, values).get(self.name)

    def lines(self) -> list[str]:
        return [field.show(value) for field, value in _filled(self.fields, self.initial)]


class _CountsEntry(Entry):
    layout = "counts"

    def __init__(
        self, name: str, spec: InputSpec, labels: Mapping[str, str], counts: Mapping[str, int]
    ) -> None:
        super().__init__(name, spec)
        self._fields_by_key = {}
        self.initial = {}
        for key, label in labels.items():
            # Named by its key, so that no count changes its row if the table is edited meanwhile.
            field = replace(spec.field, name=f"{name}-{crc32(key.encode()):x}", label=label)
            self._fields_by_key[key] = field
            self.initial[field.name] = counts.get(key)
        self.fields = list(self._fields_by_key.values())

    def read(self, values: Values) -> Any:
        counts = {key: values[field.name] for key, field in self._fields_by_key.items()}
        return {key: count for key, count in counts.items() if count}

    def lines(self) -> list[str]:
        return [f"{count} × {field.label}" for field, count in _filled(self.fields, self.initial)]


class _RowsEntry(Entry):
    layout = "grid"

    def __init__(
        self, name: str, spec: InputSpec, columns: Sequence[Field], rows: Sequence[Json]
    ) -> None:
        super().__init__(name, spec)
        self.grid = Grid(name, columns, [to_form_values(columns, row) for row in rows], MAX_ROWS)
        self.fields = self.grid.fields
        self.initial = self.grid.initial

    def read(self, values: Values) -> Any:
        typed_rows = self.grid.typed(values).values()
        return [to_stored_values(self.grid.columns, row) for row in typed_rows]

    def lines(self) -> list[str]:
        return [self._line(row) for row in self.grid.stored]

    def _line(self, row: Mapping[str, Any]) -> str:
        cells = _filled(self.grid.columns, row)
        return " · ".join(f"{column.label}: {column.show(value)}" for column, value in cells)


class _NumbersEntry(_RowsEntry):
    """A list of numbers, as a grid of one column."""

    def __init__(self, name: str, spec: InputSpec, numbers: Sequence[float]) -> None:
        column = replace(spec.field, name=_VALUE_COLUMN, label=_(spec.field.label), hint="")
        super().__init__(name, spec, [column], [{_VALUE_COLUMN: value} for value in numbers])

    def read(self, values: Values) -> Any:
        return [row[_VALUE_COLUMN] for row in super().read(values)]

    def _line(self, row: Mapping[str, Any]) -> str:
        return self.grid.columns[0].show(row[_VALUE_COLUMN])


class InputForm:
    """The entries for a model's inputs, filled from `data` or else from the model's defaults."""

    def __init__(self, model: type[StudyInput], data: Mapping[str, Any], tables: Tables) -> None:
        self.entries = [
            _entry(model, name, data.get(name, _default(model, name)), tables)
            for name in model.form_order()
        ]

    def form(
        self,
        record: object = None,
        *,
        other_fields: Sequence[Field] = (),
        other_values: Values | None = None,
    ) -> Form:
        """The web form of the entries, followed by any other fields with their first values."""
        fields: list[Field] = []
        initial: Values = {}
        added_cells: set[str] = set()
        for entry in self.entries:
            fields += entry.fields
            initial |= entry.initial
            if isinstance(entry, _RowsEntry):
                added_cells.update(entry.grid.added)
        fields += other_fields
        initial |= other_values or {}
        return Form(fields, record, initial, added=added_cells)

    def read(self, form: Form) -> Json:
        """The study's input, from a form that was submitted. Raises `RefusedError`."""
        values = {entry.name: entry.read(form.values) for entry in self.entries}
        return {name: value for name, value in values.items() if value is not None}


def translated_example(model: type[StudyInput], example: Mapping[str, Any]) -> Json:
    """A worked example, with its free text in the user's language."""
    translated: Json = {}
    for name, value in example.items():
        spec = input_spec(model, name)
        if spec.shape == Shape.ROWS:
            translated[name] = [translated_example(_row_model(model, name), row) for row in value]
        elif isinstance(spec.field, Text):
            translated[name] = _(value)
        else:
            translated[name] = value
    return translated


def _entry(model: type[StudyInput], name: str, value: Any, tables: Tables) -> Entry:
    spec = input_spec(model, name)
    if spec.shape == Shape.COUNTS:
        assert spec.table
        return _CountsEntry(name, spec, tables[spec.table].names, value)
    if spec.shape == Shape.NUMBERS:
        return _NumbersEntry(name, spec, value)
    if spec.shape == Shape.ROWS:
        row_model = _row_model(model, name)
        columns = [_form_field(row_model, column, tables) for column in row_model.model_fields]
        return _RowsEntry(name, spec, columns, value)
    field = _form_field(model, name, tables)
    if _default(model, name):
        # Left empty, it would take a value that the form does not show.
        field = replace(field, required=True)
    return _SingleEntry(name, spec, field, value)


def _form_field(model: type[StudyInput], name: str, tables: Tables) -> Field:
    """The field that was declared for an input, with its name and in the user's language."""
    spec = input_spec(model, name)
    info = model.model_fields[name]
    field = replace(
        spec.field,
        name=name,
        label=_(spec.field.label),
        hint=_translated_hint(spec.field),
        required=spec.field.required or info.is_required(),
    )
    if isinstance(field, Number):
        return replace(field, whole=info.annotation in (int, int | None))
    if isinstance(field, Choice) and spec.table:
        return replace(field, options=tables[spec.table].names)
    if isinstance(field, Choice) and info.annotation is not bool:  # Yes and no are lazy texts.
        return replace(field, options={value: _(label) for value, label in field.options.items()})
    return field


def _translated_hint(field: Field) -> str:
    return _(field.hint) if field.hint else ""


def _default(model: type[StudyInput], name: str) -> Any:
    info = model.model_fields[name]
    return None if info.is_required() else info.default


def _row_model(model: type[StudyInput], name: str) -> type[StudyInput]:
    row_model: type[StudyInput] = get_args(model.model_fields[name].annotation)[0]
    return row_model


def _filled(fields: Sequence[Field], values: Mapping[str, Any]) -> list[tuple[Field, Any]]:
    """Each field that has a value, with that value."""
    return [(field, values[field.name]) for field in fields if values.get(field.name) is not None]
