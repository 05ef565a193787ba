"""Selecting one signal's rows, in a table whose key is an asset, a quantity and a place.

Building a query costs more than running it. So a query is built once with `is_signal`, and is
given `signal_parameters` each time that it runs.
"""

import sqlalchemy as sa
from sqlmodel import SQLModel

from analytics.signals import Signal
from assetapp.core.database.tables import table_of


def is_signal(model: type[SQLModel]) -> sa.ColumnElement[bool]:
    """The condition that a row belongs to the signal that the parameters name."""
    columns = table_of(model).columns
    return sa.and_(
        columns.asset_id == sa.bindparam("asset_id"),
        columns.quantity == sa.bindparam("quantity"),
        columns.place == sa.bindparam("place"),
    )


def signal_parameters(asset_id: int, signal: Signal) -> dict[str, object]:
    """The values for `is_signal`."""
    return {"asset_id": asset_id, "quantity": signal.quantity, "place": signal.place}
