"""The first page: what needs attention, the most urgent first."""

from collections.abc import Callable
from datetime import date, datetime, timedelta
from functools import partial

from flask import render_template
from flask.typing import ResponseReturnValue
from sqlmodel import select

from analytics.signals import Quantity
from assetapp.condition.health.condition import KEY_FIGURES, Condition, conditions
from assetapp.core.files.spreadsheets import Cell, on_clock
from assetapp.core.language.i18n import _
from assetapp.core.pages.listing import Columns, measured_column, offer_export
from assetapp.core.pages.web import asked_id, db
from assetapp.core.values.times import utc_now
from assetapp.maintenance.parts.models import IS_LOW, Stock
from assetapp.maintenance.work_orders.models import WorkOrder
from assetapp.plant.accounts.access import requires
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.service import site_names
from assetapp.plant.readings.quantities import QUANTITIES
from assetapp.reporting.overview.blueprint import blueprint

_SOON = timedelta(days=7)


@blueprint.get("/")
@requires(Role.VIEWER)
def dashboard() -> ResponseReturnValue:
    now = utc_now()
    site_id = asked_id("site")
    fleet = conditions(db(), now)
    low_stock = db().exec(select(Stock).where(IS_LOW)).all()
    if site_id is not None:
        fleet = [condition for condition in fleet if condition.asset.site_id == site_id]
        low_stock = [stock for stock in low_stock if stock.store.site_id == site_id]

    pumps = [
        condition for condition in fleet if condition.asset.is_pump and not condition.asset.retired
    ]
    orders = [order for condition in fleet for order in condition.orders]
    orders.sort(key=lambda order: (order.due or date.max, order.id))
    return render_template(
        "reporting/overview/dashboard.html",
        sites=site_names(db()),
        site_id=site_id,
        fleet=fleet,
        figures=KEY_FIGURES,
        attention=[condition for condition in fleet if condition.needs_attention],
        pumps=pumps,
        files=offer_export(_pump_columns(), lambda: pumps),
        orders=orders,
        low_stock=low_stock,
        overdue=[order for order in orders if order.days_late(now)],
        soon=[order for order in orders if _is_due_soon(order, now)],
    )


def _is_due_soon(order: WorkOrder, now: datetime) -> bool:
    return order.due is not None and order.due <= order.asset.site.today(now) + _SOON


def _pump_columns() -> Columns[Condition]:
    """The columns in which the table of pumps is exported."""
    figures: dict[str, Callable[[Condition], Cell]] = {}
    for quantity in KEY_FIGURES:
        about = QUANTITIES[quantity]
        figures |= measured_column(about.label, about.dimension, partial(_last_value, quantity))
    return Columns(
        "pumps",
        {
            _("Pump"): lambda pump: pump.asset.tag,
            _("Name"): lambda pump: pump.asset.name,
            _("Condition"): lambda pump: pump.label,
            _("Health"): lambda pump: pump.score.health if pump.score else None,
            _("Risk"): lambda pump: pump.score.risk if pump.score else None,
            **figures,
            _("Estimated"): _estimated_figures,
            _("Last reading"): lambda pump: on_clock(pump.last_reading, pump.asset.site.zone),
        },
    )


def _last_value(quantity: Quantity, pump: Condition) -> float | None:
    last = pump.value(quantity)
    return last.value if last else None


def _estimated_figures(pump: Condition) -> str:
    """The names of the pump's key figures that are estimates."""
    names = []
    for quantity in KEY_FIGURES:
        last = pump.value(quantity)
        if last and last.estimated:
            names.append(str(QUANTITIES[quantity].label))
    return ", ".join(names)
