"""Lists with search, filters, sorting, pages and export, all held in the address.

A list's file is its page's own address with `export=NAME.csv` or `export=NAME.xlsx` added, so it
has the page's role rule and shows nothing that the page hides.
"""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import partial
from tempfile import TemporaryFile
from typing import Any, Generic, TypeVar
from urllib.parse import urlencode

import sqlalchemy as sa
from flask import Response, abort, current_app, redirect, request, send_file, url_for
from sqlmodel import Session, select
from sqlmodel.sql.expression import SelectOfScalar

from assetapp.core.files.spreadsheets import MEDIA_TYPES, Cell, Sheet, for_programs, write_file
from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import flashing_refusals
from assetapp.core.pages.web import db
from assetapp.core.values.fields import Day, Field, Number
from assetapp.core.values.parsing import plain_letters
from assetapp.core.values.units import Dimension, Unit, shown_unit

T = TypeVar("T")
# By the title of each column of a file, the function that gets its cell from a record
Cells = dict[str, Callable[[Any], Cell]]
PAGE_SIZE = 50
# A key of `app.extensions`. Under it `exports`, which lower areas may not import, leaves the
# function that makes the sheet of each `ImportFormat`.
IMPORT_FORMATS = "import formats"
# A list's file has all its pages, so these arguments of the address do not apply to it.
_NOT_FOR_EXPORT = ("export", "page", "until")
_RECORDS_AT_ONCE = 1000
_MAX_SEARCH_LENGTH = 200
_MAX_SEARCH_WORDS = 10


@dataclass(frozen=True)
class Columns(Generic[T]):
    """A list's file: its name, and for each column's title, how to get its cell from a record."""

    name: str
    cells: Mapping[str, Callable[[T], Cell]]

    def sheet(self, records: Iterable[T]) -> Sheet:
        return Sheet(list(self.cells), (self._row(record) for record in records))

    def _row(self, record: T) -> list[Cell]:
        row = []
        for cell_of in self.cells.values():
            cell = cell_of(record)
            if isinstance(cell, bool):
                cell = _("Yes") if cell else _("No")
            row.append(cell)
        return row


@dataclass(frozen=True)
class ImportFormat:
    """A list's file with the columns of a kind of import, so that it can go in again."""

    kind: str
    part: str = ""  # tells apart the lists of one kind on a page

    @property
    def name(self) -> str:
        return f"{self.kind}-{self.part}" if self.part else self.kind

    def sheet(self, records: Iterable[Any]) -> Sheet:
        make_sheet = current_app.extensions[IMPORT_FORMATS][self.kind]
        return for_programs(lambda: make_sheet(db(), records))


def measured_column(
    label: str, dimension: Dimension, value_si: Callable[[Any], float | None]
) -> Cells:
    """A column of numbers in the user's unit for the dimension."""
    return column_in_unit(label, shown_unit(dimension), value_si)


def column_in_unit(label: str, unit: Unit, value_si: Callable[[Any], float | None]) -> Cells:
    """A column of numbers, with their unit in its title."""

    def cell_of(record: Any) -> float | None:
        value = value_si(record)
        return None if value is None else unit.from_si(value)

    title = f"{label} [{unit.symbol}]" if unit.symbol else str(label)
    return {title: cell_of}


def field_columns(fields: Iterable[Field]) -> Cells:
    """A column for each of a record's fields, in the words and units of its form."""
    cells: Cells = {}
    for field in fields:
        if isinstance(field, Number):
            cells |= measured_column(field.label, field.dimension, partial(_field_cell, field))
        else:
            cells[str(field.label)] = partial(_field_cell, field)
    return cells


def _field_cell(field: Field, record: Any) -> Any:
    """Numbers and dates keep their types, for a spreadsheet. Anything else is put into words."""
    value = getattr(record, field.name)
    if value in (None, "") or isinstance(field, Number | Day):
        return value
    return field.show(value)


def offer_export(
    export: Columns[T] | ImportFormat,
    records: Callable[[], Iterable[T]],
    *,
    of: str = "",
    count: Callable[[], int] | None = None,
) -> dict[str, str]:
    """The links to a list's files, by ending. If the address is one of them, the view ends here.

    `of` names whose list it is, such as an asset's, and `count` is as in `Sheet`.
    """
    arguments = {name: value for name, value in request.args.items() if name not in _NOT_FOR_EXPORT}
    links = {}
    for ending in MEDIA_TYPES:
        file_name = f"{export.name}.{ending}"
        links[ending] = "?" + urlencode({**arguments, "export": file_name})
        if request.args.get("export") != file_name:
            continue
        # Given a response, `abort` ends the view with it.
        with flashing_refusals():
            sheet = replace(export.sheet(records()), count=count)
            abort(download({export.name: sheet}, ending, f"{of} {export.name}"))
        abort(redirect(f"{request.base_url}?{urlencode(arguments)}"))  # The file was refused.
    return links


def download(sheets: dict[str, Sheet], ending: str, name: str) -> Response:
    """A response with the sheets as a file, which is named by the words of `name`.

    The file is finished before it is sent, so a failure is never taken for a shorter list.
    """
    file_name = "-".join(re.findall(r"\w+", name)) + f".{ending}"
    with ExitStack() as on_failure:
        file = on_failure.enter_context(TemporaryFile())
        write_file(sheets, ending, file)
        size = file.tell()
        file.seek(0)
        response = send_file(file, MEDIA_TYPES[ending], as_attachment=True, download_name=file_name)
        response.content_length = size
        on_failure.pop_all()  # Sending the file closes it.
    return response


def streamed(session: Session, query: Any) -> Iterator[Any]:
    """Yield all that a query finds, without holding it in memory."""
    with session.exec(query.execution_options(yield_per=_RECORDS_AT_ONCE)) as result:
        # Left half read, it would keep an old snapshot on a connection that others use next.
        sa.event.listen(session.connection(), "rollback", lambda _connection: result.close())
        yield from result


@dataclass(frozen=True)
class Filter:
    """A drop-down above a list. Each option is a label and the condition that it adds, or None."""

    name: str
    label: str
    options: Mapping[str, tuple[str, Any]]
    default: str = ""

    @classmethod
    def on(cls, name: str, label: str, column: Any, labels: Mapping[Any, str]) -> "Filter":
        """A filter with one option for each value of a column."""
        options = {str(value): (text, column == value) for value, text in labels.items()}
        return cls(name, label, options)

    @property
    def chosen(self) -> str:
        """The option that the address asks for."""
        return request.args.get(self.name, self.default)

    def narrow(self, query: SelectOfScalar[T]) -> SelectOfScalar[T]:
        """The query with the condition of the chosen option."""
        if self.chosen not in self.options:
            return query
        _label, condition = self.options[self.chosen]
        return query if condition is None else query.where(condition)


class Listing(Generic[T]):
    """The page of a query that the address asks for, with its search, filters and order.

    `sorts` maps names to columns. In the address and in `default_sort`, `-name` reverses one.
    If the address asks for the list's file, the view ends here with that; see `offer_export`.
    """

    def __init__(
        self,
        query: SelectOfScalar[T],
        *,
        export: Columns[T] | ImportFormat,
        sorts: Mapping[str, Any],
        default_sort: str,
        search: Sequence[Any] = (),
        filters: Sequence[Filter] = (),
        of: str = "",
    ) -> None:
        self.filters = filters
        self.searchable = bool(search)
        self.words = asked_words()
        if search:
            query = with_words(query, search, self.words)
        for drop_down in filters:
            query = drop_down.narrow(query)

        asked_sort = request.args.get("sort", "")
        self.sort = asked_sort if asked_sort.removeprefix("-") in sorts else default_sort
        ordered = _sorted(query, sorts, self.sort)
        self.files = offer_export(export, lambda: streamed(db(), ordered), of=of)

        self.total = db().exec(select(sa.func.count()).select_from(query.subquery())).one()
        self.pages = max(1, math.ceil(self.total / PAGE_SIZE))
        asked_page = request.args.get("page", 1, type=int)
        self.page = min(max(asked_page, 1), self.pages)
        self.items = db().exec(ordered.offset((self.page - 1) * PAGE_SIZE).limit(PAGE_SIZE)).all()

    @property
    def narrowed(self) -> bool:
        """Whether the user has searched, or changed a filter."""
        return bool(self.words or self._changed_filters())

    def url(self, **changes: Any) -> str:
        """This list's address with some of its arguments changed."""
        arguments: dict[str, Any] = {
            **self._changed_filters(),
            "q": self.words or None,
            "sort": self.sort,
            **changes,
        }
        return url_for(request.endpoint or "", **(request.view_args or {}), **arguments)

    def _changed_filters(self) -> dict[str, str]:
        return {
            drop_down.name: drop_down.chosen
            for drop_down in self.filters
            if drop_down.chosen != drop_down.default
        }


def _sorted(query: SelectOfScalar[T], sorts: Mapping[str, Any], sort: str) -> SelectOfScalar[T]:
    column = sorts[sort.removeprefix("-")]
    order = sa.desc(column) if sort.startswith("-") else sa.asc(column)
    # Ties fall back on the key, so that no row repeats or goes missing between pages.
    model = query.column_descriptions[0]["entity"]
    return query.order_by(order.nulls_last(), *sa.inspect(model).primary_key)


def asked_words() -> str:
    """What the address asks to search for."""
    text = request.args.get("q", "").replace("\0", "")  # PostgreSQL refuses that character.
    return text[:_MAX_SEARCH_LENGTH].strip()


def with_words(query: SelectOfScalar[T], columns: Sequence[Any], words: str) -> SelectOfScalar[T]:
    """Narrow a query to the records that have each of the words in one of the columns."""
    for word in words.split()[:_MAX_SEARCH_WORDS]:
        plain_word = plain_letters(word)
        matches = [_plain(column).contains(plain_word, autoescape=True) for column in columns]
        query = query.where(sa.or_(*matches))
    return query


def equals(column: Any, text: str) -> Any:
    """The condition that a column holds this text, whatever its case and accents."""
    return _plain(column) == plain_letters(text)


def _plain(column: Any) -> Any:
    """A column without case or accents. Both databases are given the function `plain_letters`."""
    return sa.func.plain_letters(sa.func.coalesce(column, ""), type_=sa.String)
