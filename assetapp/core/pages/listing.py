"""Lists with search, filters, sorting, pages and export, all held in the address.

A list's file is its page's own address with `export=NAME.csv` or `export=NAME.xlsx` added, so it
has the page's role rule and shows nothing that the page hides.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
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
Cells = dict[str, Callable[[Any], Cell]]
PAGE_SIZE = 50
# Where `exports`, which features may not import, leaves a function for each `ImportFormat`.
IMPORT_FORMATS = "import formats"
_PAGING = ("page", "until")
_RECORDS_AT_ONCE = 1000


@dataclass(frozen=True)
class Columns(Generic[T]):
    """A list's file: its name, and for each column's title, how to get its cell from a record."""

    name: str
    cells: Mapping[str, Callable[[T], Cell]]

    def sheet(self, records: Iterable[T]) -> Sheet:
        def worded(cell: Cell) -> Cell:
            return (_("Yes") if cell else _("No")) if isinstance(cell, bool) else cell

        rows = ([worded(cell(record)) for cell in self.cells.values()] for record in records)
        return Sheet(list(self.cells), rows)


@dataclass(frozen=True)
class ImportFormat:
    """A list's file with the columns of a kind of import, so that it can go in again."""

    kind: str
    part: str = ""  # tells apart the lists of one kind on a page

    @property
    def name(self) -> str:
        return f"{self.kind}-{self.part}" if self.part else self.kind

    def sheet(self, records: Iterable[Any]) -> Sheet:
        make = current_app.extensions[IMPORT_FORMATS][self.kind]
        return for_programs(lambda: make(db(), records))


def measured(label: str, dimension: Dimension, value_si: Callable[[Any], float | None]) -> Cells:
    return in_unit(label, shown_unit(dimension), value_si)


def in_unit(label: str, unit: Unit, value_si: Callable[[Any], float | None]) -> Cells:
    """A column of numbers, with their unit in its title."""
    title = f"{label} [{unit.symbol}]" if unit.symbol else str(label)
    return {title: lambda one: None if (value := value_si(one)) is None else unit.from_si(value)}


def described(fields: Iterable[Field]) -> Cells:
    """A column for each of a record's fields, in the words and units of its form."""

    def column(field: Field) -> Cells:
        def cell(record: Any) -> Any:
            value = getattr(record, field.name)
            as_it_is = value in (None, "") or isinstance(field, Number | Day)
            return value if as_it_is else field.show(value)

        if isinstance(field, Number):
            return measured(field.label, field.dimension, cell)
        return {str(field.label): cell}

    return {title: cell for field in fields for title, cell in column(field).items()}


def offer(
    export: Columns[T] | ImportFormat,
    records: Callable[[], Iterable[T]],
    *,
    of: str = "",
    count: Callable[[], int] | None = None,
) -> dict[str, str]:
    """The links to a list's files, by ending. If the address is one of them, the view ends here.

    `of` names whose list it is, such as an asset's, and `count` is as in `Sheet`.
    """
    kept = {key: value for key, value in request.args.items() if key not in ("export", *_PAGING)}
    files = {ending: f"{export.name}.{ending}" for ending in MEDIA_TYPES}
    for ending, file in files.items():
        if request.args.get("export") == file:
            with flashing_refusals():
                sheet = replace(export.sheet(records()), count=count)
                abort(download({export.name: sheet}, ending, f"{of} {export.name}"))
            abort(redirect(f"{request.base_url}?{urlencode(kept)}"))
    return {ending: "?" + urlencode({**kept, "export": file}) for ending, file in files.items()}


def download(sheets: dict[str, Sheet], ending: str, name: str) -> Response:
    """The file is finished before it is sent, so a failure is never taken for a shorter list."""
    with ExitStack() as on_failure:
        file = on_failure.enter_context(TemporaryFile())
        write_file(sheets, ending, file)
        size = file.tell()
        file.seek(0)
        name = "-".join(re.findall(r"\w+", name)) + f".{ending}"
        response = send_file(file, MEDIA_TYPES[ending], as_attachment=True, download_name=name)
        response.content_length = size
        on_failure.pop_all()  # Sending the file closes it.
    return response


def streamed(session: Session, query: Any) -> Iterator[Any]:
    """All that a query finds, without holding it in memory."""
    with session.exec(query.execution_options(yield_per=_RECORDS_AT_ONCE)) as found:
        # Left half read, it would keep an old snapshot on a connection that others use next.
        sa.event.listen(session.connection(), "rollback", lambda _connection: found.close())
        yield from found


@dataclass(frozen=True)
class Filter:
    """A drop-down. Each option has a label and the condition that it adds, if any."""

    name: str
    label: str
    options: Mapping[str, tuple[str, Any]]
    default: str = ""

    @classmethod
    def on(cls, name: str, label: str, column: Any, labels: Mapping[Any, str]) -> "Filter":
        """One option for each value of a column."""
        return cls(name, label, {str(key): (text, column == key) for key, text in labels.items()})

    @property
    def chosen(self) -> str:
        return request.args.get(self.name, self.default)


class Listing(Generic[T]):
    """One page of a query. `sorts` maps names to columns; `-name` reverses one.

    If the address asks for the list's file, the view ends here with that; see `offer`.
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
        self.filters, self.searchable = filters, bool(search)
        self.words = asked_words()
        query = with_words(query, search, self.words) if search else query
        for one in filters:
            if (condition := one.options.get(one.chosen, ("", None))[1]) is not None:
                query = query.where(condition)

        asked = request.args.get("sort", "")
        self.sort = asked if asked.removeprefix("-") in sorts else default_sort
        column = sorts[self.sort.removeprefix("-")]
        order = sa.desc(column) if self.sort.startswith("-") else sa.asc(column)
        # Ties fall back on the key, so that no row repeats or goes missing between pages.
        key = sa.inspect(query.column_descriptions[0]["entity"]).primary_key
        ordered = query.order_by(order.nulls_last(), *key)
        self.files = offer(export, lambda: streamed(db(), ordered), of=of)

        self.total = db().exec(select(sa.func.count()).select_from(query.subquery())).one()
        self.pages = max(1, -(-self.total // PAGE_SIZE))
        self.page = min(max(request.args.get("page", 1, type=int), 1), self.pages)
        self.items = db().exec(ordered.offset((self.page - 1) * PAGE_SIZE).limit(PAGE_SIZE)).all()

    @property
    def narrowed(self) -> bool:
        return bool(self.words) or any(one.chosen != one.default for one in self.filters)

    def url(self, **changes: Any) -> str:
        """This list's address with some of its settings changed."""
        chosen = {one.name: one.chosen for one in self.filters if one.chosen != one.default}
        settings: dict[str, Any] = {**chosen, "q": self.words or None, "sort": self.sort, **changes}
        return url_for(request.endpoint or "", **(request.view_args or {}), **settings)


def asked_words() -> str:
    """What the address asks to search for."""
    return request.args.get("q", "").replace("\0", "")[:200].strip()


def with_words(query: SelectOfScalar[T], columns: Sequence[Any], words: str) -> SelectOfScalar[T]:
    """The records that have each of the words in one of the columns."""
    for word in words.split()[:10]:
        pairs = (_comparable(column, word) for column in columns)
        query = query.where(sa.or_(*(has.contains(part, autoescape=True) for has, part in pairs)))
    return query


def equals(column: Any, text: str) -> Any:
    stored, asked = _comparable(column, text)
    return stored == asked


def _comparable(column: Any, text: str) -> tuple[Any, str]:
    """Both without case or accents. Each database is given the function."""
    return sa.func.plain_letters(sa.func.coalesce(column, ""), type_=sa.String), plain_letters(text)
