"""An asset's page: its condition, charts, work and data."""

from collections.abc import Sequence
from datetime import datetime

from flask import render_template, request
from flask.typing import ResponseReturnValue
from sqlmodel import Session, col, select

from analytics.arrays import DAY_MS
from assetapp.condition.health.condition import Condition, conditions
from assetapp.condition.health.predicted import waste_of_condition
from assetapp.condition.health.refresh import is_pending
from assetapp.core.language.i18n import _l
from assetapp.core.pages.web import db, load
from assetapp.core.values.times import to_ms, utc_now
from assetapp.engineering.studies.beside_design import design_comparison_tiles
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
from assetapp.plant.assets.models import Asset
from assetapp.plant.assets.service import children
from assetapp.plant.attachments.service import attached
from assetapp.plant.readings.queries import Span
from assetapp.plant.results.notes import in_words
from assetapp.plant.results.queries import last_result
from assetapp.reporting.overview.blueprint import blueprint
from assetapp.reporting.overview.charts import curve_charts, trend_charts
from assetapp.reporting.overview.gaps import gaps_of, unexplained

# The lengths that the charts offer, by their number of days.
_PERIODS = {1: _l("Day"), 7: _l("Week"), 30: _l("Month"), 365: _l("Year"), 3650: _l("10 years")}
_DEFAULT_DAYS = 365
# Of past alerts and of inspections. The life record has them all.
_MAX_LISTED = 5


@blueprint.get("/assets/<int:asset_id>")
@requires(Role.VIEWER)
def asset(asset_id: int) -> ResponseReturnValue:
    session = db()
    now = utc_now()
    asset = load(Asset, asset_id)
    [condition] = conditions(session, now, asset)
    child_assets = children(session, asset)
    machine = Machine(asset, child_assets)
    days = _asked_days()
    span = _chart_span(condition, days, now)
    spares = parts_of(session, asset.id)
    result = last_result(session, asset.id) if asset.is_pump else None
    waste = waste_of_condition(session, condition)
    gaps = gaps_of(session, machine, condition, waste, now)
    return render_template(
        "reporting/overview/asset.html",
        asset=asset,
        condition=condition,
        zones=machine.zones,
        updating=is_pending(session, asset.id, now) and condition.state is not None,
        gaps=gaps,
        notes=in_words(unexplained(result.notes, gaps)) if result else [],
        days=days,
        periods=_PERIODS,
        curves=list(curve_charts(session, machine, span)) if asset.is_pump else [],
        trends=list(trend_charts(session, machine, list(condition.values), span)),
        past_alerts=_past_alerts(session, asset),
        plans=progress_of(session, all_plans(session, asset.id), now),
        inspections=_last_inspections(session, asset),
        stops=stops_of(session, asset.id),
        files=attached(session, asset.id),
        spares=spares,
        stocks=stocks_of(session, [part.id for part in spares]),
        waste=waste,
        studies=studies_about(session, asset),
        compared=design_comparison_tiles(session, asset, now),
        child_assets=child_assets,
        identity={field.name: field for field in IDENTITY},
        sections=[section for section in SECTIONS if asset.type in section.types],
        names=user_names(session),
    )


def _asked_days() -> int:
    days = request.args.get("days", _DEFAULT_DAYS, type=int)
    return days if days in _PERIODS else _DEFAULT_DAYS


def _chart_span(condition: Condition, days: int, now: datetime) -> Span:
    # Charts end at the last running reading, so that an old record still shows.
    end_ms = max((value.time_ms for value in condition.values.values()), default=to_ms(now))
    return end_ms - days * DAY_MS, end_ms


def _past_alerts(session: Session, asset: Asset) -> Sequence[Alert]:
    """The latest condition alerts that were cleared, or marked as false alarms."""
    query = select(Alert).where(
        Alert.asset_id == asset.id,
        ABOUT_CONDITION,
        col(Alert.cleared).is_not(None) | (col(Alert.verdict) == Verdict.FALSE),
        ~col(Alert.withdrawn),
    )
    return session.exec(query.order_by(col(Alert.since).desc()).limit(_MAX_LISTED)).all()


def _last_inspections(session: Session, asset: Asset) -> Sequence[Inspection]:
    query = select(Inspection).where(Inspection.asset_id == asset.id)
    return session.exec(query.order_by(col(Inspection.at).desc()).limit(_MAX_LISTED)).all()
