"""Keeping a session to some sites, in every query and write at once.

What belongs to a site is found from the foreign keys, so a new table is covered by itself.
"""

from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any

import sqlalchemy as sa
from sqlalchemy.orm import ORMExecuteState, with_loader_criteria
from sqlmodel import Session, SQLModel

from assetapp.core.database.tables import table_of
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.plant.assets.models import Site

# For a check that has to hold across sites, such as that a tag is free.
EVERYWHERE: dict[str, Any] = {"everywhere": True}
# Whoever causes an event, all who follow its site are told. Only admins can list these.
_SHARED = {"destination", "notice"}


@cache
def _owners(table: sa.Table) -> tuple[sa.ForeignKey, ...]:
    """Its keys that lead to a site."""
    others = (key for key in table.foreign_keys if key.column.table is not table)
    found = (key for key in others if _is_owned(key.column.table))
    return () if table.name in _SHARED else tuple(sorted(found, key=lambda key: key.parent.name))


def _is_owned(table: sa.Table) -> bool:
    return table is table_of(Site) or bool(_owners(table))


def _within(table: sa.Table, columns: Any, site_ids: Sequence[int]) -> Any:
    """A row has an owner, and all that it has are at those sites."""
    if table is table_of(Site):
        return columns.id.in_(site_ids)
    conditions, keys = [], _owners(table)
    for key in keys:
        column, owner = getattr(columns, key.parent.name), key.column.table.alias()
        ids = sa.select(owner.c[key.column.name]).where(
            _within(key.column.table, owner.c, site_ids)
        )
        conditions.append(
            column.is_(None) | column.in_(ids) if key.parent.nullable else column.in_(ids)
        )
    has_one = sa.or_(*(getattr(columns, key.parent.name).is_not(None) for key in keys))
    return sa.and_(has_one, *conditions)


@lru_cache(maxsize=64)
def _criteria(site_ids: tuple[int, ...]) -> list[Any]:
    models = (mapper.class_ for mapper in SQLModel._sa_registry.mappers)
    return [
        with_loader_criteria(model, _within(table_of(model), model, site_ids), include_aliases=True)
        for model in sorted(models, key=lambda model: model.__name__)
        if _is_owned(table_of(model))
    ]


def confine(session: Session, site_ids: Sequence[int]) -> None:
    """From now on the session finds nothing of any other site, so it can change nothing there."""
    criteria = _criteria(tuple(site_ids))
    session.info["confined"] = True

    @sa.event.listens_for(session, "do_orm_execute")
    def narrow(query: ORMExecuteState) -> None:
        refreshes = query.is_select and query.is_column_load
        if not (query.is_insert or refreshes or query.execution_options.get("everywhere")):
            query.statement = query.statement.options(*criteria)

    @sa.event.listens_for(session, "after_flush")
    def refuse_strays(_session: Session, _context: object) -> None:
        for record in (*session.new, *session.dirty):
            keys = _owners(table_of(type(record)))
            ownerless = keys and all(getattr(record, key.parent.name) is None for key in keys)
            if ownerless or (isinstance(record, Site) and record.id not in site_ids):
                raise RefusedError(_("Your account is limited to some sites. Choose one of them."))
