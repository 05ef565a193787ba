"""The first page: what needs attention, most first."""

from collections.abc import Callable
from datetime import date, timedelta

from flask import render_template
from flask.typing import ResponseReturnValue
from sqlmodel import select

from analytics.signals import Quantity
from assetapp.condition.health.condition import KEY_FIGURES, Condition, conditions
from assetapp.core.files.spreadsheets import Cell, on_clock
from assetapp.core.language.i18n import _
from assetapp.core.pages.listing import Columns, measured, offer
from assetapp.core.pages.web import asked_id, db
from assetapp.core.values.times import utc_now
from assetapp.maintenance.parts.models import IS_LOW, Stock
from assetapp.plant.accounts.access import requires
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.service import site_names
from assetapp.plant.readings.quantities import QUANTITIES
from assetapp.reporting.overview.blueprint import blueprint


@blueprint.get("/")
@requires(Role.VIEWER)
def dashboard() -> ResponseReturnValue:
    now, site_id = utc_now(), asked_id("site")
    fleet = [one for one in conditions(db(), now) if site_id in (None, one.asset.site_id)]
    orders = sorted(
        (o for one in fleet for o in one.orders), key=lambda o: (o.due or date.max, o.id)
    )
    pumps = [one for one in fleet if one.asset.is_pump and not one.asset.retired]
    week = timedelta(days=7)
    return render_template(
        "reporting/overview/dashboard.html",
        sites=site_names(db()),
        site_id=site_id,
        fleet=fleet,
        figures=KEY_FIGURES,
        attention=[one for one in fleet if one.needs_attention],
        pumps=pumps,
        files=offer(_pump_columns(), lambda: pumps),
        orders=orders,
        low_stock=[
            s for s in db().exec(select(Stock).where(IS_LOW)) if site_id in (None, s.store.site_id)
        ],
        overdue=[order for order in orders if order.days_late(now)],
        soon=[o for o in orders if o.due and o.due <= o.asset.site.today(now) + week],
    )


def _pump_columns() -> Columns[Condition]:
    def figure(quantity: Quantity) -> dict[str, Callable[[Condition], Cell]]:
        about = QUANTITIES[quantity]
        return measured(
            about.label, about.dimension, lambda one: (last := one.value(quantity)) and last.value
        )

    def estimated(one: Condition) -> str:
        found = ((quantity, one.value(quantity)) for quantity in KEY_FIGURES)
        return ", ".join(str(QUANTITIES[q].label) for q, last in found if last and last.estimated)

    return Columns(
        "pumps",
        {
            _("Pump"): lambda one: one.asset.tag,
            _("Name"): lambda one: one.asset.name,
            _("Condition"): lambda one: one.label,
            _("Health"): lambda one: one.score.health if one.score else None,
            _("Risk"): lambda one: one.score.risk if one.score else None,
            **{title: cell for quantity in KEY_FIGURES for title, cell in figure(quantity).items()},
            _("Estimated"): estimated,
            _("Last reading"): lambda one: on_clock(one.last_reading, one.asset.site.zone),
        },
    )
