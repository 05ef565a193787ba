"""Alembic's entry point. The caller passes the connection: see `core.database.storage`."""

from typing import Any, Literal

import sqlalchemy as sa
from alembic import context
from sqlmodel import SQLModel


def _plain_type(kind: str, item: Any, _context: Any) -> str | Literal[False]:
    """Draft migrations with plain SQL types, so that they never depend on today's code."""
    if kind == "type" and isinstance(item, sa.TypeDecorator):
        return f"sa.{item.impl_instance!r}"
    return False  # Alembic then writes the item in its own way.


def _run(connection: sa.Connection) -> None:
    context.configure(
        connection=connection,
        target_metadata=SQLModel.metadata,
        render_as_batch=True,
        render_item=_plain_type,
        transactional_ddl=True,
    )
    with context.begin_transaction():
        context.run_migrations()


_run(context.config.attributes["connection"])
