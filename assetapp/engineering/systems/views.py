"""A system's page, and the list of them."""

from dataclasses import dataclass

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import col, select

from analytics.energy.regulation import SLOWEST
from analytics.energy.staging import Choice
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _l
from assetapp.core.pages.listing import Listing, offer_export
from assetapp.core.pages.web import db, load
from assetapp.core.values.fields import Number
from assetapp.core.values.parsing import form_conventions
from assetapp.core.values.times import utc_now
from assetapp.core.values.units import Dimension
from assetapp.engineering.systems import columns, rotation
from assetapp.engineering.systems.charts import system_charts
from assetapp.engineering.systems.fields import MATERIAL_NAMES, SIDES
from assetapp.engineering.systems.figures import Figures, station_of
from assetapp.engineering.systems.layout import Layout, Member, bore_of
from assetapp.engineering.systems.measured import recent_points
from assetapp.engineering.systems.models import PumpSystem, SystemPump
from assetapp.engineering.systems.watch import last_check
from assetapp.engineering.systems.wording import STATES
from assetapp.plant.accounts.access import requires
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.models import Asset
from assetapp.plant.assets.views import site_filter

blueprint = Blueprint("systems", __name__)
_SPEED = Number("speed", _l("Speed on a drive"), Dimension.SHARE, low=SLOWEST / 2, high=1.2)
_DEMAND = Number("demand", _l("Demand"), Dimension.FLOW, low=1e-6, high=100)
_CHOICES_SHOWN = 6


@dataclass(frozen=True)
class _Staging:
    """The ways to meet a demand, cheapest first. A choice names pumps by index in `available`."""

    demand_m3_s: float | None
    available: list[Member]
    choices: list[Choice]


@blueprint.get("/systems")
@requires(Role.VIEWER)
def systems() -> ResponseReturnValue:
    pumps: dict[int, list[Asset]] = {}
    for link in db().exec(select(SystemPump).order_by(col(SystemPump.id))):
        pumps.setdefault(link.system_id, []).append(link.asset)
    listing = Listing(
        select(PumpSystem),
        export=columns.system_columns(pumps),
        search=[col(PumpSystem.name)],
        filters=[site_filter(PumpSystem.site_id)],
        sorts={"name": PumpSystem.name},
        default_sort="name",
    )
    return render_template("engineering/systems/list.html", listing=listing, pumps=pumps)


@blueprint.get("/assets/<int:asset_id>/system")
@requires(Role.VIEWER)
def of_pump(asset_id: int) -> ResponseReturnValue:
    """Go to a pump's system, or say that it has none."""
    asset = load(Asset, asset_id)
    if link := db().exec(select(SystemPump).where(SystemPump.asset_id == asset.id)).first():
        return redirect(url_for(".system", system_id=link.system_id))
    return render_template("engineering/systems/none.html", asset=asset)


@blueprint.get("/systems/<int:system_id>")
@requires(Role.VIEWER)
def system(system_id: int) -> ResponseReturnValue:
    """A system's page. Its address may ask for other pumps, another speed or another demand."""
    session = db()
    now = utc_now()
    record = load(PumpSystem, system_id)
    layout = Layout.load(session, record)
    with_curves = [member for member in layout.members if member.has_curve]
    asked_ids = request.args.getlist("run", type=int)
    chosen = [member for member in with_curves if member.asset.id in asked_ids]
    figures = Figures(layout, chosen, speed=_asked_number(_SPEED) or 1.0)
    measured = recent_points(session, layout, now)
    diagnosis = last_check(session, record)

    uses = rotation.pump_uses(session, layout, now) if len(layout.members) > 1 else []
    demand_m3_s = _asked_number(_DEMAND) or record.required_flow_m3_s
    has_drive = any(member.pump.variable_speed for member in with_curves)
    staging = None
    if len(with_curves) > 1 or has_drive:
        unfit_ids = {use.member.asset.id for use in uses if not use.available}
        available = [member for member in with_curves if member.asset.id not in unfit_ids]
        staging = _staging(layout, available, demand_m3_s)

    return render_template(
        "engineering/systems/system.html",
        system=record,
        layout=layout,
        figures=figures,
        verdict=list(figures.verdict(measured, diagnosis)),
        diagnosis=diagnosis,
        has_readings=measured.time_ms.size > 0,
        charts=system_charts(figures, measured, diagnosis),
        uses=uses,
        next_to_run=rotation.next_to_run(uses),
        staging=staging,
        speed_field=_SPEED,
        demand_field=_DEMAND,
        pump_files=offer_export(columns.pump_columns(), lambda: figures.pumps, of=record.name),
        loss_files=offer_export(columns.loss_columns(), lambda: figures.losses, of=record.name),
        state_words=STATES,
        side_names=SIDES,
        material_names=MATERIAL_NAMES,
        bore_of=bore_of,
    )


def _staging(layout: Layout, available: list[Member], demand_m3_s: float | None) -> _Staging:
    station = station_of(layout, available)
    choices = station.choices(demand_m3_s) if station and demand_m3_s else []
    return _Staging(demand_m3_s, available, choices[:_CHOICES_SHOWN])


def _asked_number(field: Number) -> float | None:
    """The field's value in the address. One that is not valid is None, and the page says why."""
    text = request.args.get(field.name, "").strip()
    if not text:
        return None
    try:
        return field.parse(text, form_conventions())
    except RefusedError as error:
        flash(f"{field.label}: {error}", "danger")
        return None
