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
from assetapp.gateways.imports.source import (
    Column,
    Format,
    Source,
    in_column,
    missing_column,
    repeated_column,
)
from assetapp.gateways.imports.vocabulary import header_key, other_names, usual_choice
from assetapp.plant.assets.models import Asset
from assetapp.plant.assets.service import require_asset

ASSET = Text("asset", _l("Asset"), header="asset")
MOST_ROWS = 200_000
_READING_SHARE = 0.1


class _NotSavedError(Exception):
    """Rolls back an import that was refused or only tried."""


class Rows:
    """A file's rows as values, each after its number.

    An empty cell gives no value, so it leaves a record as it is.
    """

    def __init__(self, session: Session, source: Source[Field], stamp: Stamp) -> None:
        self.session, self.source, self.stamp = session, source, stamp
        self._columns: dict[str, Column[Field]] = {}
        for column in source.columns():
            if first := self._columns.get(column.meaning.name):
                raise repeated_column(first, column)
            self._columns[column.meaning.name] = replace(
                column, meaning=_in_its_unit(column, source)
            )
        columns, self._done = self._columns.values(), 0
        self.conventions = parsing.Conventions(
            source.decimal_mark([c for c in columns if isinstance(c.meaning, Number)]),
            source.date_order([c for c in columns if isinstance(c.meaning, Day | Moment)]),
        )
        self.good = list(self._parse())

    def has(self, name: str) -> bool:
        return name in self._columns

    @contextmanager
    def checking(self, number: int) -> Iterator[None]:
        """Around the work on one row: a refusal is noted against it."""
        try:
            yield
        except RefusedError as error:
            column = self._columns.get(error.field or "")
            self.source.reject(number, column.title if column else "", error)

    @contextmanager
    def saving(self, number: int) -> Iterator[None]:
        """As `checking`, and a refusal undoes what the row had saved."""
        with self.checking(number), self.session.begin_nested():
            yield
        self._done += 1
        self.source.progress(_READING_SHARE + (1 - _READING_SHARE) * self._done / len(self.good))

    def count(self, *, new: bool, changed: bool) -> None:
        outcome = self.source.outcome
        outcome.added += new
        outcome.changed += changed and not new
        outcome.unchanged += not (new or changed)

    def asset_of(self, values: Values) -> Asset:
        """Take the row's asset out of its values."""
        tag, chosen = values.pop("asset", None), self.source.options.asset
        if not (tag or chosen):
            raise RefusedError(_("The asset is missing."), "asset")
        if tag and chosen and tag.lower() != chosen.lower():
            raise RefusedError(
                _("This row is for %(text)s, not %(tag)s.", text=tag, tag=chosen), "asset"
            )
        return require_asset(self.session, str(tag or chosen))

    def _parse(self) -> Iterator[tuple[int, Values]]:
        source, count = self.source, 0
        for chunk in source.chunks(_READING_SHARE):
            if (count := count + chunk.numbers.size) > MOST_ROWS:
                raise RefusedError(_("The file has over %(most)s rows.", most=precise(MOST_ROWS)))
            for position, number in enumerate(chunk.numbers.tolist()):
                values, bad = {}, number in chunk.stray
                for column in self._columns.values():
                    try:
                        if (
                            value := self._value(column, chunk.columns[column.index][position])
                        ) is not None:
                            values[column.meaning.name] = value
                    except RefusedError as error:
                        source.reject(number, column.title, error)
                        bad = True
                if not bad:
                    yield number, values

    def _value(self, column: Column[Field], text: str) -> object:
        field, source = column.meaning, self.source
        if not text:
            return None
        if isinstance(field, Number):
            source.note_point([text], self.conventions.decimal_mark)
            text = without_unit(text, field.unit)
        elif isinstance(field, Day | Moment):
            source.note_date(text)
        try:
            return field.parse(text, self.conventions)
        except RefusedError:
            if isinstance(field, Choice) and (usual := usual_choice(text)):
                with suppress(RefusedError):
                    return field.parse(usual, self.conventions)
            if isinstance(field, Text) or not source.is_missing(column.title, text):
                raise
            return None


class Records(Format[Field]):
    """`fields` are exported too, and `also` only read, or read in their place.

    A file must have the `needed` columns. Another program's layout is told by its `marks`:
    fields that only it has together.
    """

    def __init__(
        self,
        fields: Sequence[Field],
        needed: Sequence[str],
        save: Callable[[Rows], None],
        *,
        also: Sequence[Field] = (),
        marks: Collection[str] = (),
    ) -> None:
        self.fields, self.needed, self._save, self._marks = fields, needed, save, marks
        self._known = list({field.name: field for field in (*fields, *also)}.values())
        self._named = {name: f for f in self._known for name in other_names(f.header) if not marks}
        self._named |= {header_key(str(field.label)): field for field in self._known}
        self._named |= {header_key(field.header): field for field in self._known}

    @property
    def headers(self) -> list[str]:
        units = (
            metric_unit(f.dimension).plain if isinstance(f, Number) else "" for f in self._known
        )
        return [
            f"{f.header} [{u}]" if u else f.header for f, u in zip(self._known, units, strict=True)
        ]

    def meaning_of(self, name: str, tags: Collection[str]) -> Field | None:
        return self._named.get(header_key(name))

    def name_of(self, meaning: Field) -> str:
        return meaning.header

    def dimension_of(self, meaning: Field) -> Dimension | None:
        return meaning.dimension if isinstance(meaning, Number) else None

    def fits(self, meanings: Sequence[Field]) -> bool:
        return {field.name for field in meanings} >= set(self._marks)

    def run(self, session: Session, source: Source[Field], stamp: Stamp) -> None:
        rows = Rows(session, source, stamp)
        for field in self.fields:
            excused = field is ASSET and (source.options.asset or rows.has("model"))
            if field.name in self.needed and not (rows.has(field.name) or excused):
                raise missing_column(field.header)
        with suppress(_NotSavedError), writing(session):
            self._save(rows)
            if not source.may_save:
                raise _NotSavedError
        source.outcome.saved = source.may_save


def require(values: Values, *names: str) -> None:
    for name in names:
        if values.get(name) in (None, ""):
            raise RefusedError(
                _("A value is needed in “%(name)s”.", name=name.replace("_", " ")), name
            )


def _in_its_unit(column: Column[Field], source: Source[Field]) -> Field:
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
        raise in_column(column.title, error) from None
