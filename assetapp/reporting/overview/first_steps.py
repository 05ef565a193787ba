"""Leading a new installation from its site to its first pump's report.

Nothing is stored: each step is done when its data is there, however it came.
"""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

from flask import request, url_for
from sqlmodel import Session, col, select

from assetapp.condition.health.models import HealthState
from assetapp.core.database.audit import Change
from assetapp.core.language.i18n import _
from assetapp.core.pages.web import db, next_argument
from assetapp.core.values.times import utc_now
from assetapp.maintenance.plans.models import Plan
from assetapp.maintenance.work_orders.models import OrderStatus, WorkOrder
from assetapp.plant.accounts.access import acting_user
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.curves import curve_of
from assetapp.plant.assets.models import Asset, AssetType, Site, Status
from assetapp.reporting.overview.blueprint import blueprint

# After this time, a step that has not been taken is being left out by choice.
_NEW_FOR = timedelta(days=30)


class Link(NamedTuple):
    label: str
    url: str


@dataclass(frozen=True)
class Step:
    title: str
    hint: str
    button: str
    url: str
    done: bool
    other_way: Link | None = None


class Steps(NamedTuple):
    """The steps, in the order in which they are taken."""

    site: Step
    pump: Step
    curve: Step
    reading: Step
    plan: Step
    report: Step


@dataclass(frozen=True)
class Guide:
    steps: Steps
    next: Step


@blueprint.app_template_global()
def first_steps() -> Guide | None:
    """The guide, if the installation is new and the user may take its steps."""
    session = db()
    now = utc_now()
    if not acting_user().may(Role.PLANNER) or _is_established(session, now):
        return None
    steps = _steps(session, now)
    to_do = [step for step in steps if not step.done]
    # The maker's sheet may not be at hand, so a reading takes the guide past the curve.
    if steps.reading.done and not steps.curve.done:
        to_do.remove(steps.curve)
    # The report is never done, so it is offered only on coming back from another step.
    if to_do[0] is steps.report and "steps" not in request.args:
        return None
    return Guide(steps, next=to_do[0])


def _is_established(session: Session, now: datetime) -> bool:
    """Whether the installation has had assets for a while, or has completed an order."""
    asset_changes = (
        select(Change.at)
        .where(Change.table_name == "asset")
        .order_by(col(Change.record_id), col(Change.id))
    )
    first_asset_at = session.exec(asset_changes.limit(1)).first()
    if first_asset_at and now - first_asset_at > _NEW_FOR:
        return True
    completed = select(WorkOrder.id).where(WorkOrder.status == OrderStatus.COMPLETED)
    return session.exec(completed.limit(1)).first() is not None


def _first_pump(session: Session) -> tuple[Asset | None, bool]:
    """The pump that the steps are about, and whether it has a reading. One that has comes first."""
    with_reading = select(HealthState.asset_id).where(col(HealthState.last_reading_ms).is_not(None))
    has_reading = col(Asset.id).in_(with_reading)
    pumps = select(Asset, has_reading).where(
        Asset.type == AssetType.PUMP, Asset.status == Status.IN_SERVICE
    )
    row = session.exec(pumps.order_by(has_reading.desc(), col(Asset.id)).limit(1)).first()
    if row is None:
        return None, False
    pump, was_read = row
    return pump, bool(was_read)


def _steps(session: Session, now: datetime) -> Steps:
    pump, has_reading = _first_pump(session)
    # Until there is a pump, the steps that need one are listed but cannot be taken.
    pump_id = pump.id if pump else 0
    tag = pump.tag if pump else ""
    today = pump.site.today(now) if pump else None
    back = next_argument(url_for("overview.dashboard", steps=1))
    inspect_url = url_for("inspecting.inspect", asset_id=pump_id)
    return Steps(
        site=Step(
            title=_("Your site"),
            hint=_("Its name and time zone are enough to begin."),
            button=_("Add the site"),
            url=url_for("assets.edit_site", next=back),
            done=session.exec(select(Site.id).limit(1)).first() is not None,
        ),
        pump=Step(
            title=_("Your first pump"),
            hint=_("Only its tag is required. Copy the motor's nameplate too, if it is at hand."),
            button=_("Add a pump"),
            url=url_for("assets.edit_asset", next=back),
            done=pump is not None,
            other_way=Link(_("Import a list"), url_for("imports.upload", kind="assets")),
        ),
        curve=Step(
            title=_("The maker's curve"),
            hint=_(
                "Three or more points from the data sheet of %(tag)s show where it runs.", tag=tag
            ),
            button=_("Enter the curve"),
            url=url_for("assets.edit_curve", asset_id=pump_id, next=back),
            done=bool(pump and curve_of(session, pump).points),
            other_way=Link(_("I do not have it: go on to the reading"), inspect_url),
        ),
        reading=Step(
            title=_("A first reading"),
            hint=_(
                "With %(tag)s running, note what its gauges show. Leave the rest empty.", tag=tag
            ),
            button=_("Take a reading"),
            url=inspect_url,
            done=has_reading,
        ),
        plan=Step(
            title=_("A first plan"),
            hint=_("A task that repeats, such as greasing the bearings every 3 months."),
            button=_("Add a plan"),
            url=url_for("plan_forms.edit_plan", asset=pump_id, due=today, next=back),
            done=session.exec(select(Plan.id).limit(1)).first() is not None,
        ),
        report=Step(
            title=_("Your pump's report"),
            hint=_("%(tag)s is set up. Its page has this report whenever you need it.", tag=tag),
            button=_("Report (PDF)"),
            url=url_for("reports.asset", asset=pump_id),
            done=False,
            other_way=Link(_("Open %(tag)s", tag=tag), url_for("overview.asset", asset_id=pump_id)),
        ),
    )
