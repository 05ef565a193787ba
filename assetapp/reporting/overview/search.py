"""The header's search, over assets, work orders and spare parts."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from flask import redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import col, select
from sqlmodel.sql.expression import SelectOfScalar

from assetapp.core.pages.listing import asked_words, equals, with_words
from assetapp.core.pages.web import db
from assetapp.maintenance.parts import views as parts
from assetapp.maintenance.parts.models import Part
from assetapp.maintenance.work_orders import views as orders
from assetapp.maintenance.work_orders.models import UNFINISHED, WorkOrder
from assetapp.plant.accounts.access import requires
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets import views as assets
from assetapp.plant.assets.models import Asset, Status
from assetapp.reporting.overview.blueprint import blueprint

T = TypeVar("T")
# Of each kind. The rest are in its own list, which searches the same columns.
_MOST_SHOWN = 10


@dataclass(frozen=True)
class Found(Generic[T]):
    items: list[T]
    exact: list[T]  # those whose tag or number is what was typed
    more: bool


@blueprint.get("/search")
@requires(Role.VIEWER)
def search() -> ResponseReturnValue:
    if not (words := asked_words()):
        return render_template("reporting/overview/search.html", words=words)
    found_assets = _find(
        select(Asset), assets.SEARCHED, words, col(Asset.status) == Status.RETIRED, Asset.tag
    )
    found_orders = _find(
        select(WorkOrder).join(Asset),
        orders.SEARCHED,
        words,
        col(WorkOrder.status).not_in(UNFINISHED),
        col(WorkOrder.id).desc(),
    )
    found_parts = _find(select(Part), parts.SEARCHED, words, Part.number)
    exact = [
        *(url_for(".asset", asset_id=one.id) for one in found_assets.exact),
        *(url_for(".order", order_id=one.id) for one in found_orders.exact),
        *(url_for(".part", part_id=one.id) for one in found_parts.exact),
    ]
    if len(exact) == 1:
        return redirect(exact[0])
    return render_template(
        "reporting/overview/search.html",
        words=words,
        assets=found_assets,
        orders=found_orders,
        parts=found_parts,
    )


def _find(query: SelectOfScalar[T], columns: Sequence[Any], words: str, *order: Any) -> Found[T]:
    """In one query. The first of the columns is the one that identifies a record."""
    is_exact = equals(columns[0], words)
    ranked = with_words(query, columns, words).add_columns(is_exact)
    rows = db().execute(ranked.order_by(is_exact.desc(), *order).limit(_MOST_SHOWN + 1)).all()
    return Found(
        items=[record for record, _exact in rows[:_MOST_SHOWN]],
        exact=[record for record, exact in rows if exact],
        more=len(rows) > _MOST_SHOWN,
    )
