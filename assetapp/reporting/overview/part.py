"""A part's page: its stock, its users, and the orders that it went to."""

from functools import cache

from flask import render_template
from flask.typing import ResponseReturnValue
from sqlmodel import col, select

from assetapp.core.files.spreadsheets import on_clock
from assetapp.core.language.i18n import _
from assetapp.core.pages.listing import Columns, Listing, described, offer
from assetapp.core.pages.web import db, load
from assetapp.maintenance.parts.fields import MINIMUM, QUANTITY, UNIT_COST
from assetapp.maintenance.parts.models import Movement, Part, Stock
from assetapp.maintenance.parts.service import stocks_of, users_of
from assetapp.maintenance.work_orders.models import WorkOrder
from assetapp.plant.accounts.access import requires
from assetapp.plant.accounts.models import Role
from assetapp.plant.accounts.service import user_names
from assetapp.reporting.overview.blueprint import blueprint


@blueprint.get("/parts/<int:part_id>")
@requires(Role.VIEWER)
def part(part_id: int) -> ResponseReturnValue:
    part, names = load(Part, part_id), user_names(db())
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
            **described([QUANTITY, MINIMUM, UNIT_COST]),
            _("Currency"): lambda stock: stock.store.site.currency,
        },
    )
    orders = select(WorkOrder).where(col(WorkOrder.id).in_([one.order_id for one in listing.items]))
    return render_template(
        "reporting/overview/part.html",
        part=part,
        stocks=stocks,
        files=offer(columns, lambda: stocks, of=part.number),
        assets=users_of(db(), part),
        listing=listing,
        orders={order.id: order for order in db().exec(orders)},
        names=names,
    )


def _movement_columns(part: Part, names: dict[int, str]) -> Columns[Movement]:
    @cache
    def orders() -> dict[int | None, tuple[str, str]]:
        query = select(WorkOrder).join(Movement).join(Stock).where(Stock.part_id == part.id)
        return {order.id: (order.number, order.asset.tag) for order in db().exec(query)}

    return Columns(
        "movements",
        {
            _("When"): lambda move: on_clock(move.at, move.stock.store.site.zone),
            _("Change"): lambda move: move.change,
            _("Store"): lambda move: move.stock.store.name,
            _("Work order"): lambda move: orders().get(move.order_id, ("", ""))[0],
            _("Asset"): lambda move: orders().get(move.order_id, ("", ""))[1],
            _("Note"): lambda move: move.note,
            _("By"): lambda move: names.get(move.user_id or 0),
        },
    )
