"""Copying every row from one database to another of the same format, and proving the copy."""

import hashlib
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any

import sqlalchemy as sa

from assetapp.core.database.bulk import CHUNK_ROWS, insert_into
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _

# With no row in these, an installation has nothing to lose.
SIGNS_OF_USE = ("account", "site", "part", "catalogue_curve")
_FILES_AT_ONCE = 8


def _tables(connection: sa.Connection) -> list[sa.Table]:
    """Each after those that it refers to."""
    found = sa.MetaData()
    found.reflect(connection)
    return [table for table in found.sorted_tables if table.name != "alembic_version"]


def in_use(engine: sa.Engine) -> bool:
    with engine.connect() as connection:
        rows = (sa.select(1).select_from(sa.table(name)).limit(1) for name in SIGNS_OF_USE)
        return any(connection.scalar(query) for query in rows)


def transfer(source: sa.Engine, target: sa.Engine) -> int:
    """Replace all that the target has with one moment of the source, and count the rows.

    It is one transaction, committed only once every table reads back the same.
    """
    writing = target.connect().execution_options(begin="BEGIN IMMEDIATE")
    with source.connect() as old, writing as new, new.begin():
        theirs, ours, count = {table.name: table for table in _tables(old)}, _tables(new), 0
        for table in reversed(ours):
            new.execute(table.delete())
        for table in ours:
            written = _copy(old, theirs[table.name], new, table)
            if written != _checksum(_chunks(new, table, table)):
                raise RefusedError(_("The copy of the table %(name)s differs.", name=table.name))
            count += written[0]
            if new.dialect.name == "postgresql" and "id" in table.c:
                serial = sa.func.pg_get_serial_sequence(table.name, "id")
                after = sa.func.coalesce(sa.func.max(table.c.id), 0) + 1
                new.execute(sa.select(sa.func.setval(serial, after, False)))
        if new.dialect.name == "postgresql":
            new.exec_driver_sql("ANALYZE " + ", ".join(f'"{table.name}"' for table in ours))
    return count


def _chunks(connection: sa.Connection, table: sa.Table, order: sa.Table) -> Iterator[Sequence[Any]]:
    """With the columns as they stand in `order`."""
    has_files = any(isinstance(column.type, sa.LargeBinary) for column in table.c)
    query = sa.select(*(table.c[column.name] for column in order.c))
    at_once = _FILES_AT_ONCE if has_files else CHUNK_ROWS
    with connection.execute(query.execution_options(yield_per=at_once)) as result:
        yield from result.partitions()


def _copy(
    old: sa.Connection, source: sa.Table, new: sa.Connection, table: sa.Table
) -> tuple[int, int]:
    plain = all(isinstance(c.type, sa.Integer | sa.Float | sa.String) for c in table.c)
    # A row may refer to a later one of its own table, as an asset does to its parent.
    own = [key.parent.name for key in table.foreign_keys if key.column.table is table]
    links: list[tuple[int, dict[str, Any]]] = []

    def written() -> Iterator[Sequence[Any]]:
        for rows in _chunks(old, source, table):
            if plain and not own:
                insert_into(new, table, rows)
            else:
                new.execute(table.insert(), [row._asdict() | dict.fromkeys(own) for row in rows])
                each = ((row, {name: row._mapping[name] for name in own}) for row in rows)
                links.extend((row.id, values) for row, values in each if any(values.values()))
            yield rows

    found = _checksum(written())
    for record_id, values in links:
        new.execute(table.update().where(table.c.id == record_id).values(values))
    return found


def _checksum(chunks: Iterator[Sequence[Any]]) -> tuple[int, int]:
    """The count of rows, and a sum of their hashes, which is the same in any order."""
    count = total = 0
    for rows in chunks:
        count += len(rows)
        for row in rows:
            total += int.from_bytes(
                hashlib.blake2b(repr([*map(_plain, row)]).encode(), digest_size=16).digest()
            )
    return count, total


def _plain(value: Any) -> Any:
    """SQLite keeps no time zone, all being UTC, and no negative zero."""
    if isinstance(value, float):
        return value + 0.0
    return value.replace(tzinfo=None) if isinstance(value, datetime) else value
