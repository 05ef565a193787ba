"""A system's page, and the list of them."""

from datetime import date

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import col, select

from analytics.energy.regulation import SLOWEST
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, _l
from assetapp.core.pages.listing import Columns, Listing, measured, offer
from assetapp.core.pages.web import db, load
from assetapp.core.values.fields import Number
from assetapp.core.values.parsing import as_typed
from assetapp.core.values.times import utc_now
from assetapp.core.values.units import Dimension
from assetapp.engineering.systems import charts, rotation, wording
from assetapp.engineering.systems.fields import FITTING_NAMES, MATERIAL_NAMES, SIDES
from assetapp.engineering.systems.figures import Figures, PumpPoint, SectionLoss, station_of
from assetapp.engineering.systems.layout import Layout, bore_of
from assetapp.engineering.systems.measured import lately
from assetapp.engineering.systems.models import PumpSystem, SystemPump
from assetapp.engineering.systems.watch import last_check
from assetapp.plant.accounts.access import requires
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.models import Asset
from assetapp.plant.assets.views import site_filter

blueprint = Blueprint("systems", __name__)
_SPEED = Number("speed", _l("Speed on a drive"), Dimension.SHARE, SLOWEST / 2, 1.2)
_DEMAND = Number("demand", _l("Demand"), Dimension.FLOW, 1e-6, 100)
_SHOWN_CHOICES = 6
_D = Dimension


@blueprint.get("/systems")
@requires(Role.VIEWER)
def systems() -> ResponseReturnValue:
    pumps: dict[int, list[Asset]] = {}
    for link in db().exec(select(SystemPump).order_by(col(SystemPump.id))):
        pumps.setdefault(link.system_id, []).append(link.asset)
    columns = {
        _("Name"): lambda one: one.name,
        _("Site"): lambda one: one.site.name,
        _("Pumps"): lambda one: ", ".join(pump.tag for pump in pumps.get(one.id, ())),
        **measured(_("Flow required"), _D.FLOW, lambda one: one.required_flow_m3_s),
    }
    listing = Listing(
        select(PumpSystem),
        export=Columns[PumpSystem]("systems", columns),
        search=[col(PumpSystem.name)],
        filters=[site_filter(PumpSystem.site_id)],
        sorts={"name": PumpSystem.name},
        default_sort="name",
    )
    return render_template("engineering/systems/list.html", listing=listing, pumps=pumps)


@blueprint.get("/assets/<int:asset_id>/system")
@requires(Role.VIEWER)
def of_pump(asset_id: int) -> ResponseReturnValue:
    asset = load(Asset, asset_id)
    if link := db().exec(select(SystemPump).where(SystemPump.asset_id == asset.id)).first():
        return redirect(url_for(".system", system_id=link.system_id))
    return render_template("engineering/systems/none.html", asset=asset)


@blueprint.get("/systems/<int:system_id>")
@requires(Role.VIEWER)
def system(system_id: int) -> ResponseReturnValue:
    """The address may ask what would happen with other pumps, another speed or another demand."""
    session, now, record = db(), utc_now(), load(PumpSystem, system_id)
    layout, asked = Layout.load(session, record), request.args.getlist("run", type=int)
    curved = [one for one in layout.members if one.has_curve]
    chosen, speed = [one for one in curved if one.asset.id in asked], _asked(_SPEED) or 1.0
    figures, found = Figures(layout, chosen, speed), last_check(session, record)
    points = lately(session, layout, now)

    shares = rotation.shares_of(session, layout, now) if len(layout.members) > 1 else []
    available = [one for one in curved if all(s.available for s in shares if s.member is one)]
    demand, station = _asked(_DEMAND) or record.required_flow_m3_s, station_of(layout, available)
    staged = len(curved) > 1 or any(one.pump.variable_speed for one in curved)
    return render_template(
        "engineering/systems/system.html",
        system=record,
        layout=layout,
        figures=figures,
        verdict=figures.verdict(points, found),
        found=found,
        has_readings=bool(points.time_ms.size),
        charts=charts.of_system(figures, points, found),
        shares=shares,
        next_to_run=rotation.next_to_run(shares),
        staged=staged,
        available=available,
        demand=demand,
        choices=station.choices(demand)[:_SHOWN_CHOICES] if staged and station and demand else [],
        asks={"speed": _SPEED, "demand": _DEMAND},
        fitted_on=[
            date.fromisoformat(record.fitted_on[k]) for k in ("first", "last") if record.fitted
        ],
        pump_files=offer(_pump_columns(), lambda: figures.pumps, of=record.name),
        loss_files=offer(_loss_columns(), lambda: figures.losses, of=record.name),
        words={
            "states": wording.STATES,
            "sides": SIDES,
            "fittings": FITTING_NAMES,
            "materials": MATERIAL_NAMES,
        },
        bore_of=bore_of,
    )


def _asked(field: Number) -> float | None:
    try:
        text = request.args.get(field.name, "").strip()
        return field.parse(text, as_typed()) if text else None
    except RefusedError as error:
        flash(f"{field.label}: {error}", "danger")
        return None


def _pump_columns() -> Columns[PumpPoint]:
    return Columns(
        "duty-point",
        {
            _("Pump"): lambda one: one.member.asset.tag,
            _("State"): lambda one: str(wording.STATES[one.state][0]),
            **measured(_("Flow"), _D.FLOW, lambda one: one.flow_m3_s),
            **measured(_("Head"), _D.HEIGHT, lambda one: one.head_m),
            **measured(_("Power"), _D.POWER, lambda one: one.input_power_w),
            **measured(_("NPSH available"), _D.HEIGHT, lambda one: one.npsha_m),
            **measured(_("NPSH required"), _D.HEIGHT, lambda one: one.npshr_m),
        },
    )


def _loss_columns() -> Columns[SectionLoss]:
    return Columns(
        "losses",
        {
            _("Section"): lambda one: one.section.name,
            **measured(_("Length"), _D.HEIGHT, lambda one: one.section.length_m),
            **measured(_("Bore"), _D.BORE, lambda one: bore_of(one.section)),
            **measured(_("Flow"), _D.FLOW, lambda one: one.flow_m3_s),
            **measured(_("Velocity"), _D.LIQUID_SPEED, lambda one: one.velocity_m_s),
            **measured(_("Friction"), _D.HEIGHT, lambda one: one.friction_m),
            **measured(_("Loss"), _D.HEIGHT, lambda one: one.loss_m),
            _("Warning"): lambda one: one.warning,
        },
    )
