"""Copying every row from one database to another of the same format, and proving the copy."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import sqlalchemy as sa

from assetapp.core.database.bulk import CHUNK_ROWS, insert_into
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _

_FILES_PER_CHUNK = 8


@dataclass
class _Checksum:
    """A count of rows and the sum of their hashes, which is the same in any order of the rows."""

    row_count: int = 0
    hash_sum: int = 0

    def add(self, rows: Sequence[Any]) -> None:
        self.row_count += len(rows)
        for row in rows:
            text = repr([_comparable(value) for value in row])
            digest = hashlib.blake2b(text.encode(), digest_size=16).digest()
            self.hash_sum += int.from_bytes(digest)


def transfer(source: sa.Engine, target: sa.Engine) -> int:
    """Replace all that the target has with one moment of the source, and count the rows.

    It is one transaction, committed only once every table reads back the same.
    """
    row_count = 0
    with (
        source.connect() as reader,
        target.connect().execution_options(begin="BEGIN IMMEDIATE") as writer,
        writer.begin(),
    ):
        source_tables = {table.name: table for table in _tables(reader)}
        target_tables = _tables(writer)
        for table in reversed(target_tables):
            writer.execute(table.delete())
        for table in target_tables:
            written = _copy_table(reader, source_tables[table.name], writer, table)
            if _read_checksum(writer, table) != written:
                raise RefusedError(_("The copy of the table %(name)s differs.", name=table.name))
            row_count += written.row_count
        if writer.dialect.name == "postgresql":
            _update_sequences_and_statistics(writer, target_tables)
    return row_count


def _tables(connection: sa.Connection) -> list[sa.Table]:
    """The tables that hold data, each after the tables that it refers to."""
    metadata = sa.MetaData()
    metadata.reflect(connection)
    return [table for table in metadata.sorted_tables if table.name != "alembic_version"]


def _chunks(
    connection: sa.Connection, table: sa.Table, column_names: Sequence[str]
) -> Iterator[Sequence[Any]]:
    """A table's rows, in chunks that fit in memory, with the columns in the order given."""
    has_files = any(isinstance(column.type, sa.LargeBinary) for column in table.columns)
    chunk_size = _FILES_PER_CHUNK if has_files else CHUNK_ROWS
    query = sa.select(*(table.columns[name] for name in column_names))
    with connection.execute(query.execution_options(yield_per=chunk_size)) as result:
        yield from result.partitions()


def _copy_table(
    reader: sa.Connection, source: sa.Table, writer: sa.Connection, target: sa.Table
) -> _Checksum:
    """Copy the rows of one table, and return the checksum of what was read."""
    # The driver takes numbers and text as they are. Times, JSON and files need SQLAlchemy.
    needs_conversion = not all(
        isinstance(column.type, sa.Integer | sa.Float | sa.String) for column in target.columns
    )
    # A row may refer to a later row of its own table, as an asset does to its parent. Such links
    # are left empty at first, and set once every row is there.
    link_columns = [key.parent.name for key in target.foreign_keys if key.column.table is target]
    no_links = dict.fromkeys(link_columns)
    links_by_id: dict[int, dict[str, Any]] = {}

    checksum = _Checksum()
    for rows in _chunks(reader, source, target.columns.keys()):
        checksum.add(rows)
        if not needs_conversion and not link_columns:
            insert_into(writer, target, rows)
            continue
        writer.execute(target.insert(), [row._asdict() | no_links for row in rows])
        for row in rows:
            links = {name: row._mapping[name] for name in link_columns}
            if any(links.values()):
                links_by_id[row.id] = links

    for record_id, links in links_by_id.items():
        writer.execute(target.update().where(target.c.id == record_id).values(links))
    return checksum


def _read_checksum(connection: sa.Connection, table: sa.Table) -> _Checksum:
    checksum = _Checksum()
    for rows in _chunks(connection, table, table.columns.keys()):
        checksum.add(rows)
    return checksum


def _update_sequences_and_statistics(connection: sa.Connection, tables: list[sa.Table]) -> None:
    """Have PostgreSQL number new rows after the copied ones, and plan queries for full tables."""
    for table in tables:
        if "id" in table.columns:
            sequence = sa.func.pg_get_serial_sequence(table.name, "id")
            next_id = sa.func.coalesce(sa.func.max(table.c.id), 0) + 1
            connection.execute(sa.select(sa.func.setval(sequence, next_id, False)))
    connection.exec_driver_sql("ANALYZE " + ", ".join(f'"{table.name}"' for table in tables))


def _comparable(value: Any) -> Any:
    """A value as both databases give it back. SQLite keeps no negative zero and no time zone."""
    if isinstance(value, float):
        return value + 0.0  # This turns -0.0 into 0.0.
    if isinstance(value, datetime):
        return value.replace(tzinfo=None)  # All are UTC.
    return value
