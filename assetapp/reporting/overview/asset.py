"""An asset's page: its condition, charts, work and data."""

from flask import render_template, request
from flask.typing import ResponseReturnValue
from sqlmodel import col, select

from analytics.arrays import DAY_MS
from assetapp.condition.health.condition import conditions
from assetapp.condition.health.predicted import waste_in
from assetapp.core.language.i18n import _l
from assetapp.core.pages.web import db, load
from assetapp.core.values.times import to_ms, utc_now
from assetapp.engineering.studies.beside_design import compared
from assetapp.engineering.studies.service import studies_about
from assetapp.maintenance.alerts.models import ABOUT_CONDITION, Alert, Verdict
from assetapp.maintenance.inspections.models import Inspection
from assetapp.maintenance.inspections.rounds import stops_of
from assetapp.maintenance.parts.service import parts_of, stocks_of
from assetapp.maintenance.plans.progress import progress_of
from assetapp.maintenance.plans.schedule import all_plans
from assetapp.plant.accounts.access import requires
from assetapp.plant.accounts.models import Role
from assetapp.plant.accounts.service import user_names
from assetapp.plant.assets.engineering import Machine
from assetapp.plant.assets.fields import IDENTITY, SECTIONS
from assetapp.plant.assets.models import Asset, StaleMark
from assetapp.plant.assets.service import children
from assetapp.plant.attachments.service import attached
from assetapp.plant.results.notes import in_words
from assetapp.plant.results.queries import last_result
from assetapp.reporting.overview.blueprint import blueprint
from assetapp.reporting.overview.charts import curve_charts, trend_charts
from assetapp.reporting.overview.gaps import gaps_of, unexplained

_PERIODS = {1: _l("Day"), 7: _l("Week"), 30: _l("Month"), 365: _l("Year"), 3650: _l("10 years")}


@blueprint.get("/assets/<int:asset_id>")
@requires(Role.VIEWER)
def asset(asset_id: int) -> ResponseReturnValue:
    session, now, asset = db(), utc_now(), load(Asset, asset_id)
    [condition] = conditions(session, now, asset)
    parts = children(session, asset)
    machine = Machine(asset, parts)
    days = request.args.get("days", 365, type=int)
    days = days if days in _PERIODS else 365
    # Charts end at the last running reading, so that an old record still shows.
    end_ms = max((value.time_ms for value in condition.values.values()), default=to_ms(now))
    span = end_ms - days * DAY_MS, end_ms
    past = select(Alert).where(Alert.asset_id == asset.id, ABOUT_CONDITION)
    past = past.where(
        col(Alert.cleared).is_not(None) | (col(Alert.verdict) == Verdict.FALSE),
        ~col(Alert.withdrawn),
    )
    stale = select(StaleMark.id).where(
        StaleMark.asset_id == asset.id, StaleMark.since_ms <= to_ms(now)
    )
    inspections = select(Inspection).where(Inspection.asset_id == asset.id)
    spares = parts_of(session, asset.id)
    result = last_result(session, asset.id) if asset.is_pump else None
    waste = waste_in(session, condition)
    gaps = gaps_of(session, machine, condition, waste, now)
    return render_template(
        "reporting/overview/asset.html",
        asset=asset,
        condition=condition,
        zones=machine.zones,
        updating=session.exec(stale.limit(1)).first() is not None and bool(condition.state),
        gaps=gaps,
        notes=in_words(unexplained(result.notes, gaps)) if result else [],
        days=days,
        periods=_PERIODS,
        curves=list(curve_charts(session, machine, span)) if asset.is_pump else [],
        trends=list(trend_charts(session, machine, list(condition.values), span)),
        past_alerts=session.exec(past.order_by(col(Alert.since).desc()).limit(5)).all(),
        plans=progress_of(session, all_plans(session, asset.id), now),
        inspections=session.exec(inspections.order_by(col(Inspection.at).desc()).limit(5)).all(),
        stops=stops_of(session, asset.id),
        files=attached(session, asset.id),
        spares=spares,
        stocks=stocks_of(session, [part.id for part in spares]),
        waste=waste,
        studies=studies_about(session, asset),
        compared=compared(session, asset, now),
        parts=parts,
        identity={field.name: field for field in IDENTITY},
        sections=[section for section in SECTIONS if asset.type in section.types],
        names=user_names(session),
    )
