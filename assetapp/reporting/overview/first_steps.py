"""Leading a new installation from its site to its first pump's report.

Nothing is stored: each step is done when its data is there, however it came.
"""

from dataclasses import dataclass
from datetime import datetime, timedelta

from flask import request, url_for
from sqlmodel import Session, col, select

from assetapp.condition.health.models import HealthState
from assetapp.core.database.audit import Change
from assetapp.core.language.i18n import _
from assetapp.core.pages.web import db, returning_to
from assetapp.core.values.times import utc_now
from assetapp.maintenance.plans.models import Plan
from assetapp.maintenance.work_orders.models import OrderStatus, WorkOrder
from assetapp.plant.accounts.access import me
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.curves import curve_of
from assetapp.plant.assets.models import Asset, AssetType, Site, Status
from assetapp.reporting.overview.blueprint import blueprint

# By then, a step that is still not taken is left out by choice.
_NEW_FOR = timedelta(days=30)


@dataclass(frozen=True)
class Step:
    title: str
    hint: str
    button: str
    url: str
    done: bool
    other_way: tuple[str, str] | None = None  # a label and an address


@dataclass(frozen=True)
class Guide:
    steps: list[Step]
    next: Step


@blueprint.app_template_global()
def first_steps() -> Guide | None:
    """For those who may take the steps. The last shows only on coming back from another."""
    session, now = db(), utc_now()
    if not me().may(Role.PLANNER) or _established(session, now):
        return None
    steps = _steps(session, now)
    _site, _pump, curve, reading, _plan, report = steps
    # The maker's sheet may not be at hand, so a reading takes the guide past it.
    upcoming = next(s for s in steps if not s.done and not (s is curve and reading.done))
    return None if upcoming is report and "steps" not in request.args else Guide(steps, upcoming)


def _established(session: Session, now: datetime) -> bool:
    """It has finished a job, or has had assets for a while."""
    completed = select(WorkOrder.id).where(WorkOrder.status == OrderStatus.COMPLETED)
    first = select(Change.at).where(Change.table_name == "asset").order_by(col(Change.record_id))
    since = session.exec(first.order_by(col(Change.id)).limit(1)).first()
    return bool(since and now - since > _NEW_FOR) or bool(session.exec(completed.limit(1)).first())


def _steps(session: Session, now: datetime) -> list[Step]:
    read = select(HealthState.asset_id).where(col(HealthState.last_reading_ms).is_not(None))
    is_read = col(Asset.id).in_(read)
    pumps = select(Asset, is_read).where(
        Asset.type == AssetType.PUMP, Asset.status == Status.IN_SERVICE
    )
    found = session.exec(pumps.order_by(is_read.desc(), col(Asset.id)).limit(1)).first()
    pump, has_reading = found or (None, False)
    # Until there is a pump, the steps that need one are listed but cannot be taken.
    pump_id, tag = (pump.id, pump.tag) if pump else (0, "")
    back = returning_to(url_for("overview.dashboard", steps=1))
    inspect = url_for("overview.inspect", asset_id=pump_id)
    return [
        Step(
            _("Your site"),
            _("Its name and time zone are enough to begin."),
            _("Add the site"),
            url_for("assets.edit_site", next=back),
            done=session.exec(select(Site.id).limit(1)).first() is not None,
        ),
        Step(
            _("Your first pump"),
            _("Only its tag is required. Copy the motor's nameplate too, if it is at hand."),
            _("Add a pump"),
            url_for("assets.edit_asset", next=back),
            done=pump is not None,
            other_way=(_("Import a list"), url_for("imports.upload", kind="assets")),
        ),
        Step(
            _("The maker's curve"),
            _("Three or more points from the data sheet of %(tag)s show where it runs.", tag=tag),
            _("Enter the curve"),
            url_for("assets.edit_curve", asset_id=pump_id, next=back),
            done=bool(pump and curve_of(session, pump).points),
            other_way=(_("I do not have it: go on to the reading"), inspect),
        ),
        Step(
            _("A first reading"),
            _("With %(tag)s running, note what its gauges show. Leave the rest empty.", tag=tag),
            _("Take a reading"),
            inspect,
            done=bool(has_reading),
        ),
        Step(
            _("A first plan"),
            _("A task that repeats, such as greasing the bearings every 3 months."),
            _("Add a plan"),
            url_for("plans.edit_plan", asset=pump_id, due=pump and pump.site.today(now), next=back),
            done=session.exec(select(Plan.id).limit(1)).first() is not None,
        ),
        Step(
            _("Your pump's report"),
            _("%(tag)s is set up. Its page has this report whenever you need it.", tag=tag),
            _("Report (PDF)"),
            url_for("reports.asset", asset=pump_id),
            done=False,
            other_way=(_("Open %(tag)s", tag=tag), url_for("overview.asset", asset_id=pump_id)),
        ),
    ]
