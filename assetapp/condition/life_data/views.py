from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa
from flask import Blueprint, abort, render_template, request
from flask.typing import ResponseReturnValue
from sqlmodel import col, func, select

from analytics.reliability.replacement import AgeReplacement
from analytics.reliability.weibull import CONFIDENCE
from assetapp.condition.life_data import advice, charts, wording
from assetapp.condition.life_data.components import Component, find_components
from assetapp.condition.life_data.costs import UsualCost, usual_costs
from assetapp.condition.life_data.lives import Life
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.pages.listing import PAGE_SIZE, Columns, Filter, offer
from assetapp.core.pages.web import asked_id, db, load_optional
from assetapp.core.values.fields import Number
from assetapp.core.values.parsing import as_typed
from assetapp.core.values.times import utc_now
from assetapp.maintenance.work_orders.failures import COMPONENTS
from assetapp.maintenance.work_orders.models import OrderStatus, OrderType, WorkOrder
from assetapp.plant.accounts.access import requires
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.fields import TYPES
from assetapp.plant.assets.models import Asset
from assetapp.plant.assets.views import site_filter

blueprint = Blueprint("life_data", __name__, url_prefix="/life-data")


class _Scope:
    """The assets that the address asks for. Raises 404 for one that does not exist."""

    def __init__(self) -> None:
        self.asset = load_optional(Asset, asked_id("asset"))
        make = func.trim(col(Asset.maker) + " " + col(Asset.model))
        makes = db().exec(select(make).where(make != "").distinct().order_by(make))
        self.filters = [
            site_filter(),
            Filter.on("type", _("Type"), Asset.type, TYPES),
            Filter.on("model", _("Model"), make, {one: one for one in makes}),
        ]
        self._chosen = [one for one in self.filters if one.chosen in one.options]

    @property
    def condition(self) -> Any:
        own = col(Asset.id) == self.asset.id if self.asset else sa.true()
        return sa.and_(own, *(one.options[one.chosen][1] for one in self._chosen))

    @property
    def arguments(self) -> dict[str, Any]:
        """That keep it in a link."""
        own = {"asset": self.asset.id} if self.asset else {}
        return own | {one.name: one.chosen for one in self._chosen}

    @property
    def like_assets(self) -> dict[str, Any]:
        """The arguments that widen one asset to all of its model."""
        if self.asset is None:
            return {}
        make = f"{self.asset.maker} {self.asset.model}".strip()
        return {"type": self.asset.type, "model": make or None}


@dataclass
class _CostInput:
    """A cost from the address; if that has none, the usual one."""

    field: Number
    usual: UsualCost

    def __post_init__(self) -> None:
        self.typed, self.error = request.args.get(self.field.name, "").strip(), ""
        try:
            self.value = self.field.parse(self.typed, as_typed()) if self.typed else self.usual.mean
        except RefusedError as error:
            self.value, self.error = None, str(error)


def _component_columns() -> Columns[Component]:
    return Columns(
        "life-data",
        {
            _("Component"): lambda one: one.label,
            _("Failures"): lambda one: len(one.failures_s),
            _("Other lives"): lambda one: len(one.history.lives) - len(one.failures_s),
            _("Mean life"): lambda one: one.fit.mean.value / one.unit.seconds if one.fit else None,
            _("1 in 10 fails by"): lambda one: (
                one.fit.b10.value / one.unit.seconds if one.fit else None
            ),
            _("Unit"): lambda one: one.unit.name,
            _("How it fails"): lambda one: (
                wording.PATTERNS[one.fit.pattern] if one.fit else one.why_no_fit
            ),
        },
    )


def _life_columns(one: Component) -> Columns[Life]:
    def ending(life: Life) -> str:
        if life.ended_by:
            return _("Failure") if life.failed else _("Renewal")
        return _("Retirement") if life.asset.retired else _("Still in service")

    def orders(life: Life) -> str:
        return ", ".join(order.number for order in life.ended_by.orders) if life.ended_by else ""

    return Columns(
        "lives",
        {
            _("Asset"): lambda life: life.asset.tag,
            _("From"): lambda life: life.asset.site.today(life.start),
            _("Until"): lambda life: (
                life.asset.site.today(life.end) if life.ended_by or life.asset.retired else None
            ),
            f"{_('Age')} [{one.unit.name}]": lambda life: one.age_s(life) / one.unit.seconds,
            _("Ended by"): ending,
            _("Work orders"): orders,
        },
    )


@blueprint.get("")
@requires(Role.VIEWER)
def components() -> ResponseReturnValue:
    scope = _Scope()
    found = find_components(db(), scope.condition, utc_now())
    unnamed = (
        select(func.count())
        .select_from(WorkOrder)
        .join(Asset)
        .where(
            scope.condition,
            WorkOrder.status == OrderStatus.COMPLETED,
            WorkOrder.type == OrderType.CORRECTIVE,
            col(WorkOrder.failed_item).is_(None),
        )
    )
    return render_template(
        "condition/life_data/components.html",
        scope=scope,
        components=found,
        files=offer(_component_columns(), lambda: found),
        unnamed=db().exec(unnamed).one(),
        wording=wording,
    )


@blueprint.get("/<item>")
@requires(Role.VIEWER)
def component(item: str) -> ResponseReturnValue:
    """Raises 404 for an item that is not a component."""
    label, scope = COMPONENTS.get(item) or abort(404), _Scope()
    page = {"item": item, "label": label, "scope": scope, "wording": wording}
    if not (found := find_components(db(), scope.condition, utc_now(), item)):
        return render_template("condition/life_data/component.html", **page)

    [one] = found
    lives = sorted(one.history.lives, key=lambda life: life.end, reverse=True)
    files = offer(_life_columns(one), lambda: lives, of=item)
    usual = usual_costs(db(), one.history, scope.condition)
    planned, failure = (
        _CostInput(Number("planned_cost", _("Planned replacement"), low=0.01), usual.planned),
        _CostInput(Number("failure_cost", _("Replacement after failure"), low=0.01), usual.failure),
    )
    policy = None
    if one.fit and planned.value and failure.value:
        policy = AgeReplacement(one.fit.best, planned.value, failure.value)
    general = advice.general_advice(one, policy)
    figures = [charts.failure_chart(one, one.fit)] if one.fit else []
    if policy:
        pays = general.verdict == advice.Verdict.REPLACE
        figures.append(charts.cost_chart(one, policy, usual.currency, mark_best=pays))
    return render_template(
        "condition/life_data/component.html",
        **page,
        component=one,
        confidence=CONFIDENCE,
        usual=usual,
        costs=[planned, failure],
        general=general,
        plans=[
            (plan, advice.plan_advice(one, policy, general, plan))
            for plan in advice.plans_renewing(db(), one, scope.condition)
        ],
        charts=figures,
        files=files,
        lives=lives if "all" in request.args else lives[:PAGE_SIZE],
    )
