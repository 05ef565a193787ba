"""Importing any kind of record that is described by fields, in one transaction."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace

from sqlmodel import Session

from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, _l
from assetapp.core.values import parsing
from assetapp.core.values.display import precise
from assetapp.core.values.fields import Choice, Day, Field, Moment, Number, Text, Values
from assetapp.core.values.times import Stamp
from assetapp.core.values.units import Dimension, find_unit, metric_unit
from assetapp.gateways.imports.cells import without_unit
from assetapp.gateways.imports.headers import (
    Column,
    column_error,
    join_header,
    missing_column,
    repeated_column,
)
from assetapp.gateways.imports.source import Format, Source
from assetapp.gateways.imports.table import Chunk
from assetapp.gateways.imports.vocabulary import header_key, other_names, usual_choice
from assetapp.plant.assets.models import Asset
from assetapp.plant.assets.service import require_asset

ASSET = Text("asset", _l("Asset"), header="asset")
MAX_ROWS = 200_000
_READ_SHARE = 0.1  # the progress that is shown once the file is read


class _NotSavedError(Exception):
    """Rolls back an import that was refused or only tried."""


class Rows:
    """A file of records, parsed.

    `good` has the number and the values of each row whose cells could all be read. An empty cell
    gives no value, so it leaves a record as it is.
    """

    def __init__(self, session: Session, source: Source[Field], stamp: Stamp) -> None:
        self.session = session
        self.source = source
        self.stamp = stamp
        self._saved_count = 0

        self._columns: dict[str, Column[Field]] = {}  # by the name of the field
        for column in source.columns():
            name = column.meaning.name
            if name in self._columns:
                raise repeated_column(self._columns[name], column)
            self._columns[name] = replace(column, meaning=_field_in_column_unit(column, source))

        self.conventions = parsing.Conventions(
            decimal_mark=source.decimal_mark(self._columns_of(Number)),
            date_order=source.date_order(self._columns_of(Day, Moment)),
        )
        self.good = list(self._parse_rows())

    def has(self, name: str) -> bool:
        """Whether the file has a column for the field of that name."""
        return name in self._columns

    @contextmanager
    def checking(self, row_number: int) -> Iterator[None]:
        """Wrap the work on one row, so that a refusal is noted against that row."""
        try:
            yield
        except RefusedError as error:
            column = self._columns.get(error.field or "")
            self.source.reject(row_number, column.title if column else "", error)

    @contextmanager
    def saving(self, row_number: int) -> Iterator[None]:
        """Wrap the saving of one row. A refusal is noted, and undoes what the row had saved."""
        with self.checking(row_number), self.session.begin_nested():
            yield
        self._saved_count += 1
        share_saved = self._saved_count / len(self.good)
        self.source.progress(_READ_SHARE + (1 - _READ_SHARE) * share_saved)

    def count(self, *, new: bool, changed: bool) -> None:
        """Count a record in the outcome."""
        outcome = self.source.outcome
        if new:
            outcome.added += 1
        elif changed:
            outcome.changed += 1
        else:
            outcome.unchanged += 1

    def asset_of(self, values: Values) -> Asset:
        """The asset that a row is for. Its tag is taken out of the row's values."""
        tag_in_row = values.pop("asset", None)
        chosen_tag = self.source.options.asset
        tag = tag_in_row or chosen_tag
        if not tag:
            raise RefusedError(_("The asset is missing."), "asset")
        if chosen_tag and tag.lower() != chosen_tag.lower():
            message = _("This row is for %(text)s, not %(tag)s.", text=tag, tag=chosen_tag)
            raise RefusedError(message, "asset")
        return require_asset(self.session, tag)

    def _columns_of(self, *field_types: type[Field]) -> list[Column[Field]]:
        columns = self._columns.values()
        return [column for column in columns if isinstance(column.meaning, field_types)]

    def _parse_rows(self) -> Iterator[tuple[int, Values]]:
        row_count = 0
        for chunk in self.source.chunks(_READ_SHARE):
            row_count += chunk.numbers.size
            if row_count > MAX_ROWS:
                raise RefusedError(_("The file has over %(most)s rows.", most=precise(MAX_ROWS)))
            for position, row_number in enumerate(chunk.numbers.tolist()):
                values = self._parse_row(chunk, position)
                if values is not None and row_number not in chunk.stray:
                    yield row_number, values

    def _parse_row(self, chunk: Chunk, position: int) -> Values | None:
        """A row's values, or None if any of its cells is bad. Every bad cell is noted."""
        values = {}
        is_good = True
        for name, column in self._columns.items():
            try:
                value = self._parse_cell(column, chunk.columns[column.index][position])
            except RefusedError as error:
                self.source.reject(chunk.numbers[position], column.title, error)
                is_good = False
                continue
            if value is not None:
                values[name] = value
        return values if is_good else None

    def _parse_cell(self, column: Column[Field], text: str) -> object:
        """A cell's value, or None if the cell is empty or says that there is no value."""
        if not text:
            return None
        field = column.meaning
        if isinstance(field, Number):
            if self.conventions.decimal_mark is None:
                self.source.warn_of_ambiguous_point([text])
            text = without_unit(text, field.unit)
        elif isinstance(field, Day | Moment):
            self.source.warn_of_assumed_date(text)

        try:
            return field.parse(text, self.conventions)
        except RefusedError:
            if isinstance(field, Text):
                raise
            usual_word = usual_choice(text) if isinstance(field, Choice) else None
            if usual_word:
                with suppress(RefusedError):
                    return field.parse(usual_word, self.conventions)
            if self.source.missing.count_if_missing(column.title, text):
                return None
            raise


class Records(Format[Field]):
    """A layout of file with a row for each record.

    - `fields` are the columns that are both imported and exported.
    - `needed` are the names of the fields that a file must have.
    - `save` saves the parsed rows, within the import's transaction.
    - `also` are fields that are only imported. One with the name of an exported field is read in
      that field's place.
    - `recognised_by` tells another program's layout: names of fields that only it has together.
    """

    def __init__(
        self,
        fields: Sequence[Field],
        needed: Sequence[str],
        save: Callable[[Rows], None],
        *,
        also: Sequence[Field] = (),
        recognised_by: Collection[str] = (),
    ) -> None:
        self.fields = fields
        self.needed = needed
        self._save = save
        self._recognised_by = recognised_by
        field_by_name = {field.name: field for field in (*fields, *also)}
        self._read_fields = list(field_by_name.values())

        # Where two fields share a spelling, a header wins over a label, and a label over a
        # synonym. Another program writes its own headers, so its layout takes no synonyms.
        self._field_by_key: dict[str, Field] = {}
        if not recognised_by:
            for field in self._read_fields:
                self._field_by_key |= dict.fromkeys(other_names(field.header), field)
        self._field_by_key |= {header_key(str(field.label)): field for field in self._read_fields}
        self._field_by_key |= {header_key(field.header): field for field in self._read_fields}

    @property
    def headers(self) -> list[str]:
        headers = []
        for field in self._read_fields:
            unit = metric_unit(field.dimension).plain if isinstance(field, Number) else None
            headers.append(join_header(field.header, unit))
        return headers

    def meaning_of(self, name: str, asset_tags: Collection[str]) -> Field | None:
        return self._field_by_key.get(header_key(name))

    def name_of(self, meaning: Field) -> str:
        return meaning.header

    def dimension_of(self, meaning: Field) -> Dimension | None:
        return meaning.dimension if isinstance(meaning, Number) else None

    def fits(self, meanings: Sequence[Field]) -> bool:
        return {field.name for field in meanings}.issuperset(self._recognised_by)

    def run(self, session: Session, source: Source[Field], stamp: Stamp) -> None:
        rows = Rows(session, source, stamp)
        self._check_needed_columns(rows)
        with suppress(_NotSavedError), writing(session):
            self._save(rows)
            if not source.may_save:
                raise _NotSavedError
        source.outcome.saved = source.may_save

    def _check_needed_columns(self, rows: Rows) -> None:
        for field in self.fields:
            if field.name not in self.needed or rows.has(field.name):
                continue
            # The options may name the asset, and a row may be for a model and not for an asset.
            if field is ASSET and (rows.source.options.asset or rows.has("model")):
                continue
            raise missing_column(field.header)


def require(values: Values, *names: str) -> None:
    """Refuse a row that has no value for one of the named fields."""
    for name in names:
        if values.get(name) in (None, ""):
            message = _("A value is needed in “%(name)s”.", name=name.replace("_", " "))
            raise RefusedError(message, name)


def take_values(values: Values, fields: Sequence[Field]) -> Values:
    """Take the values of some fields out of a row, and return them."""
    return {field.name: values.pop(field.name) for field in fields if field.name in values}


def _field_in_column_unit(column: Column[Field], source: Source[Field]) -> Field:
    """The column's field, set to parse numbers in the unit that the column has."""
    field = column.meaning
    if not isinstance(field, Number):
        return field
    if field.dimension == Dimension.PLAIN and column.unit != "%":
        return field  # What follows a count or a sum of money, such as a currency, is no unit.
    if field.dimension == Dimension.SHARE and source.holds_fractions(column):
        return replace(field, typed_in=find_unit(field.dimension, "fraction"))
    try:
        return replace(field, typed_in=find_unit(field.dimension, column.unit))
    except RefusedError as error:
        raise column_error(column.title, error) from None
