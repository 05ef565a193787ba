"""A part's page: its stock, the assets that use it, and the orders that it went to."""

from functools import cache
from typing import NamedTuple

from flask import render_template
from flask.typing import ResponseReturnValue
from sqlmodel import col, select

from assetapp.core.files.spreadsheets import on_clock
from assetapp.core.language.i18n import _
from assetapp.core.pages.listing import Columns, Listing, field_columns, offer_export
from assetapp.core.pages.web import db, load
from assetapp.maintenance.parts.fields import MINIMUM, QUANTITY, UNIT_COST
from assetapp.maintenance.parts.models import Movement, Part, Stock
from assetapp.maintenance.parts.service import assets_using, stocks_of
from assetapp.maintenance.work_orders.models import WorkOrder
from assetapp.plant.accounts.access import requires
from assetapp.plant.accounts.models import Role
from assetapp.plant.accounts.service import user_names
from assetapp.reporting.overview.blueprint import blueprint


@blueprint.get("/parts/<int:part_id>")
@requires(Role.VIEWER)
def part(part_id: int) -> ResponseReturnValue:
    part = load(Part, part_id)
    names = user_names(db())
    listing = Listing(
        select(Movement).join(Stock).where(Stock.part_id == part.id),
        search=[col(Movement.note)],
        sorts={"when": Movement.id},
        default_sort="-when",
        export=_movement_columns(part, names),
        of=part.number,
    )
    stocks = stocks_of(db(), [part.id])[part.id]
    columns = Columns[Stock](
        "stock",
        {
            _("Store"): lambda stock: stock.store.name,
            _("Site"): lambda stock: stock.store.site.name,
            **field_columns([QUANTITY, MINIMUM, UNIT_COST]),
            _("Currency"): lambda stock: stock.store.site.currency,
        },
    )
    order_ids = [movement.order_id for movement in listing.items]
    orders = select(WorkOrder).where(col(WorkOrder.id).in_(order_ids))
    return render_template(
        "reporting/overview/part.html",
        part=part,
        stocks=stocks,
        files=offer_export(columns, lambda: stocks, of=part.number),
        assets=assets_using(db(), part),
        listing=listing,
        orders={order.id: order for order in db().exec(orders)},
        names=names,
    )


class _OrderNames(NamedTuple):
    number: str = ""
    asset_tag: str = ""


def _movement_columns(part: Part, names: dict[int, str]) -> Columns[Movement]:
    @cache
    def orders() -> dict[int | None, _OrderNames]:
        """Read only if the file is asked for."""
        query = select(WorkOrder).join(Movement).join(Stock).where(Stock.part_id == part.id)
        return {order.id: _OrderNames(order.number, order.asset.tag) for order in db().exec(query)}

    def order_of(movement: Movement) -> _OrderNames:
        return orders().get(movement.order_id, _OrderNames())

    return Columns(
        "movements",
        {
            _("When"): lambda movement: on_clock(movement.at, movement.stock.store.site.zone),
            _("Change"): lambda movement: movement.change,
            _("Store"): lambda movement: movement.stock.store.name,
            _("Work order"): lambda movement: order_of(movement).number,
            _("Asset"): lambda movement: order_of(movement).asset_tag,
            _("Note"): lambda movement: movement.note,
            _("By"): lambda movement: names.get(movement.user_id or 0),
        },
    )
