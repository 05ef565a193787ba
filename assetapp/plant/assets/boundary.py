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

# Execution options for a check that has to hold across sites, such as that a tag is free.
EVERYWHERE: dict[str, Any] = {"everywhere": True}
# Whoever causes an event, all who follow its site are told. Only admins can list these tables.
_TABLES_OF_ALL_SITES = {"destination", "notice"}


def confine(session: Session, site_ids: Sequence[int]) -> None:
    """Make the session find nothing of any other site, so that it can change nothing there."""
    criteria = _criteria(tuple(site_ids))
    session.info["confined"] = True

    @sa.event.listens_for(session, "do_orm_execute")
    def hide_other_sites(query: ORMExecuteState) -> None:
        reloads_a_record = query.is_select and query.is_column_load
        if query.is_insert or reloads_a_record or query.execution_options.get("everywhere"):
            return
        query.statement = query.statement.options(*criteria)

    @sa.event.listens_for(session, "after_flush")
    def refuse_records_outside(_session: Session, _context: object) -> None:
        for record in (*session.new, *session.dirty):
            keys = _keys_to_sites(table_of(type(record)))
            at_no_site = keys and all(getattr(record, key.parent.name) is None for key in keys)
            is_another_site = isinstance(record, Site) and record.id not in site_ids
            if at_no_site or is_another_site:
                raise RefusedError(_("Your account is limited to some sites. Choose one of them."))


@lru_cache(maxsize=64)
def _criteria(site_ids: tuple[int, ...]) -> list[Any]:
    """A query option for each model that belongs to a site, which keeps it to these sites."""
    models = [mapper.class_ for mapper in SQLModel._sa_registry.mappers]
    criteria = []
    for model in sorted(models, key=lambda model: model.__name__):
        table = table_of(model)
        if _belongs_to_a_site(table):
            condition = _at_sites(table, model, site_ids)
            criteria.append(with_loader_criteria(model, condition, include_aliases=True))
    return criteria


def _belongs_to_a_site(table: sa.Table) -> bool:
    return table is table_of(Site) or bool(_keys_to_sites(table))


@cache
def _keys_to_sites(table: sa.Table) -> list[sa.ForeignKey]:
    """The table's foreign keys that lead to a site, directly or through other tables."""
    if table.name in _TABLES_OF_ALL_SITES:
        return []
    keys = [
        key
        for key in table.foreign_keys
        if key.column.table is not table and _belongs_to_a_site(key.column.table)
    ]
    return sorted(keys, key=lambda key: key.parent.name)


def _at_sites(table: sa.Table, columns: Any, site_ids: Sequence[int]) -> Any:
    """The condition that a row has an owner, and that each owner it has is at one of the sites.

    `columns` is the model, or the columns of an alias of its table.
    """
    if table is table_of(Site):
        return columns.id.in_(site_ids)
    has_owner = []
    owner_at_sites = []
    for key in _keys_to_sites(table):
        owner_id = getattr(columns, key.parent.name)
        owners = key.column.table.alias()
        allowed_ids = sa.select(owners.c[key.column.name]).where(
            _at_sites(key.column.table, owners.c, site_ids)
        )
        condition = owner_id.in_(allowed_ids)
        if key.parent.nullable:
            condition = owner_id.is_(None) | condition
        has_owner.append(owner_id.is_not(None))
        owner_at_sites.append(condition)
    return sa.and_(sa.or_(*has_owner), *owner_at_sites)
