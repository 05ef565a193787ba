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
from assetapp.maintenance.parts import views as part_views
from assetapp.maintenance.parts.models import Part
from assetapp.maintenance.work_orders import views as order_views
from assetapp.maintenance.work_orders.models import UNFINISHED, WorkOrder
from assetapp.plant.accounts.access import requires
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets import views as asset_views
from assetapp.plant.assets.models import Asset, Status
from assetapp.reporting.overview.blueprint import blueprint

T = TypeVar("T")
# The most matches of each kind. The rest are in that kind's list, which searches the same columns.
_MAX_SHOWN = 10


@dataclass(frozen=True)
class Matches(Generic[T]):
    items: list[T]
    exact: list[T]  # those whose tag or number is what was typed
    has_more: bool


@blueprint.get("/search")
@requires(Role.VIEWER)
def search() -> ResponseReturnValue:
    words = asked_words()
    if not words:
        return render_template("reporting/overview/search.html", words=words)
    is_retired = col(Asset.status) == Status.RETIRED
    is_closed = col(WorkOrder.status).not_in(UNFINISHED)
    assets = _find(
        select(Asset), asset_views.SEARCH_COLUMNS, words, order_by=[is_retired, Asset.tag]
    )
    orders = _find(
        select(WorkOrder).join(Asset),
        order_views.SEARCH_COLUMNS,
        words,
        order_by=[is_closed, col(WorkOrder.id).desc()],
    )
    parts = _find(select(Part), part_views.SEARCH_COLUMNS, words, order_by=[Part.number])
    exact_urls = [
        *(url_for(".asset", asset_id=asset.id) for asset in assets.exact),
        *(url_for(".order", order_id=order.id) for order in orders.exact),
        *(url_for(".part", part_id=part.id) for part in parts.exact),
    ]
    if len(exact_urls) == 1:
        return redirect(exact_urls[0])
    return render_template(
        "reporting/overview/search.html", words=words, assets=assets, orders=orders, parts=parts
    )


def _find(
    query: SelectOfScalar[T], columns: Sequence[Any], words: str, order_by: Sequence[Any]
) -> Matches[T]:
    """Search the columns in one query. A match is exact if the first column equals the words."""
    is_exact = equals(columns[0], words)
    matching = with_words(query, columns, words).add_columns(is_exact)
    rows = db().execute(matching.order_by(is_exact.desc(), *order_by).limit(_MAX_SHOWN + 1)).all()
    return Matches(
        items=[record for record, _exact in rows[:_MAX_SHOWN]],
        exact=[record for record, exact in rows if exact],
        has_more=len(rows) > _MAX_SHOWN,
    )
