"""Maintenance plans."""

from datetime import date

from sqlmodel import select

from assetapp.core.database.transactions import writing
from assetapp.core.language.i18n import _l
from assetapp.core.pages.web import db, load
from assetapp.core.values.times import utc_now
from assetapp.gateways.api.fields import api_values, gives, takes
from assetapp.gateways.api.paging import OfAssets, Page, equality_filters, page_of
from assetapp.gateways.api.references import TAG, email_of
from assetapp.gateways.api.resource import Resource
from assetapp.gateways.api.resources.work import ASSIGNEE, PARTS, PartNeed, Work, part_needs
from assetapp.gateways.api.schema import Flag, Name, Output, about, optional
from assetapp.maintenance.plans import models
from assetapp.maintenance.plans.fields import PLAN_FIELDS
from assetapp.maintenance.plans.progress import progress_of
from assetapp.plant.accounts.access import stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.models import Asset
from assetapp.workflows.plans.setting import set_plan

resource = Resource(
    "plans",
    _l("Plans"),
    _l("Work that recurs by the calendar, run hours or starts. One that is due gets its order."),
)


@gives(PLAN_FIELDS)
class Plan(Output):
    id: int
    asset: str = about(TAG)
    next_due: date | None = about(_l("Null if it is paused, or its counter foretells nothing."))
    work_order: str | None = about(_l("The number of its unfinished order."))
    assignee: str | None = about(ASSIGNEE)
    planned_parts: list[PartNeed] = about(PARTS)


@takes(PLAN_FIELDS, new=models.Plan)
class NewPlan(Work):
    asset: Name = about(TAG)


@takes(PLAN_FIELDS, partly=True)
class PlanChanges(Work):
    pass


class PlanQuery(OfAssets):
    active: Flag | None = optional(_l("False for those that are paused."))
    basis: models.Basis | None = None


@resource.operation("GET /plans", Role.VIEWER, _l("List plans"))
def list_plans(query: PlanQuery) -> Page[Plan]:
    conditions = equality_filters(
        (models.Plan.active, query.active), (models.Plan.basis, query.basis)
    )
    plans = select(models.Plan).join(Asset).where(*query.conditions(), *conditions)
    return page_of(plans, query, _show)


@resource.operation("POST /plans", Role.PLANNER, _l("Add a plan"), status=201)
def create_plan(body: NewPlan) -> Plan:
    return _save(None, body)


@resource.operation("GET /plans/<int:id>", Role.VIEWER, _l("Read a plan"))
def get_plan(id: int) -> Plan:
    return _show(load(models.Plan, id))


@resource.operation("PATCH /plans/<int:id>", Role.PLANNER, _l("Change or pause a plan"))
def update_plan(id: int, body: PlanChanges) -> Plan:
    return _save(load(models.Plan, id), body)


def _save(plan: models.Plan | None, body: Work) -> Plan:
    with writing(db()):
        values = body.resolved(plan.assignee_id if plan else None)
        saved = set_plan(db(), plan, values, stamp())
    return _show(saved)


def _show(plan: models.Plan) -> Plan:
    [progress] = progress_of(db(), [plan], utc_now())
    return Plan(
        id=plan.id,
        asset=plan.asset.tag,
        next_due=progress.next_due if plan.running or progress.open_order else None,
        work_order=progress.open_order.number if progress.open_order else None,
        assignee=email_of(plan.assignee_id),
        planned_parts=part_needs(plan.planned_parts),
        **api_values(PLAN_FIELDS, plan),
    )
