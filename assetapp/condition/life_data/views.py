"""The pages of life data: the list of components, and each component's fit and advice."""

from datetime import date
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
from assetapp.core.charts import Chart
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.pages.listing import PAGE_SIZE, Columns, Filter, offer_export
from assetapp.core.pages.web import asked_id, db, load_optional
from assetapp.core.values.fields import Number
from assetapp.core.values.parsing import form_conventions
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
    """The assets that the address asks for. Raises 404 if it names an unknown asset."""

    def __init__(self) -> None:
        self.asset = load_optional(Asset, asked_id("asset"))
        make = func.trim(col(Asset.maker) + " " + col(Asset.model))
        make_names = db().exec(select(make).where(make != "").distinct().order_by(make))
        self.filters = [
            site_filter(),
            Filter.on("type", _("Type"), Asset.type, TYPES),
            Filter.on("model", _("Model"), make, {name: name for name in make_names}),
        ]
        self._active_filters = [
            drop_down for drop_down in self.filters if drop_down.chosen in drop_down.options
        ]

    @property
    def condition(self) -> Any:
        """The SQL condition that the assets meet."""
        conditions = [col(Asset.id) == self.asset.id] if self.asset else []
        for drop_down in self._active_filters:
            _label, condition = drop_down.options[drop_down.chosen]
            conditions.append(condition)
        return sa.and_(sa.true(), *conditions)

    @property
    def arguments(self) -> dict[str, Any]:
        """The arguments that keep this scope in a link."""
        arguments: dict[str, Any] = {"asset": self.asset.id} if self.asset else {}
        for drop_down in self._active_filters:
            arguments[drop_down.name] = drop_down.chosen
        return arguments

    @property
    def like_assets(self) -> dict[str, Any]:
        """The arguments that widen one asset to all of its model."""
        if self.asset is None:
            return {}
        make = f"{self.asset.maker} {self.asset.model}".strip()
        return {"type": self.asset.type, "model": make or None}


class _CostInput:
    """A cost typed into the page's form, or the usual cost if none was typed."""

    def __init__(self, name: str, label: str, usual: UsualCost) -> None:
        self.field = Number(name, label, low=0.01)
        self.usual = usual
        self.typed = request.args.get(name, "").strip()
        self.value = usual.mean
        self.error = ""
        if self.typed:
            try:
                self.value = self.field.parse(self.typed, form_conventions())
            except RefusedError as error:
                self.value = None
                self.error = str(error)


@blueprint.get("")
@requires(Role.VIEWER)
def components() -> ResponseReturnValue:
    scope = _Scope()
    listed = find_components(db(), scope.condition, utc_now())
    return render_template(
        "condition/life_data/components.html",
        scope=scope,
        components=listed,
        files=offer_export(_component_columns(), lambda: listed),
        repairs_without_item=_count_repairs_without_item(scope),
        wording=wording,
    )


@blueprint.get("/<item>")
@requires(Role.VIEWER)
def component(item: str) -> ResponseReturnValue:
    """Raises 404 for an item that is not a component."""
    if item not in COMPONENTS:
        abort(404)
    scope = _Scope()
    context = {"item": item, "label": COMPONENTS[item], "scope": scope, "wording": wording}
    matches = find_components(db(), scope.condition, utc_now(), item)
    if matches:
        context |= _analysis_context(matches[0], scope)
    return render_template("condition/life_data/component.html", **context)


def _analysis_context(component: Component, scope: _Scope) -> dict[str, Any]:
    """What the page shows of a component that has a history."""
    lives = sorted(component.history.lives, key=lambda life: life.end, reverse=True)
    files = offer_export(_life_columns(component), lambda: lives, of=component.history.item)

    usual = usual_costs(db(), component.history, scope.condition)
    planned_cost = _CostInput("planned_cost", _("Planned replacement"), usual.planned)
    failure_cost = _CostInput("failure_cost", _("Replacement after failure"), usual.failure)
    policy = None
    if component.fit and planned_cost.value and failure_cost.value:
        policy = AgeReplacement(component.fit.best, planned_cost.value, failure_cost.value)
    general = advice.general_advice(component, policy)
    plans = advice.plans_renewing(db(), component, scope.condition)

    figures: list[Chart] = []
    if component.fit:
        figures.append(charts.failure_chart(component, component.fit))
    if policy:
        pays = general.verdict == advice.Verdict.REPLACE
        figures.append(charts.cost_chart(component, policy, usual.currency, mark_best=pays))

    return {
        "component": component,
        "confidence": CONFIDENCE,
        "usual": usual,
        "costs": [planned_cost, failure_cost],
        "general": general,
        "plans": [(plan, advice.plan_advice(component, policy, general, plan)) for plan in plans],
        "charts": figures,
        "files": files,
        "lives": lives if "all" in request.args else lives[:PAGE_SIZE],
    }


def _count_repairs_without_item(scope: _Scope) -> int:
    query = (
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
    return db().exec(query).one()


def _component_columns() -> Columns[Component]:
    def mean_life(component: Component) -> float | None:
        return component.fit.mean.value / component.unit.seconds if component.fit else None

    def b10_life(component: Component) -> float | None:
        return component.fit.b10.value / component.unit.seconds if component.fit else None

    def pattern(component: Component) -> str:
        return wording.PATTERNS[component.fit.pattern] if component.fit else component.why_no_fit

    return Columns(
        "life-data",
        {
            _("Component"): lambda component: component.label,
            _("Failures"): lambda component: len(component.failures_s),
            _("Other lives"): lambda component: component.other_lives,
            _("Mean life"): mean_life,
            _("1 in 10 fails by"): b10_life,
            _("Unit"): lambda component: component.unit.name,
            _("How it fails"): pattern,
        },
    )


def _life_columns(component: Component) -> Columns[Life]:
    unit = component.unit

    def last_day(life: Life) -> date | None:
        has_ended = life.ended_by or life.asset.retired
        return life.asset.site.today(life.end) if has_ended else None

    def ending(life: Life) -> str:
        if life.ended_by:
            return _("Failure") if life.failed else _("Renewal")
        return _("Retirement") if life.asset.retired else _("Still in service")

    def order_numbers(life: Life) -> str:
        orders = life.ended_by.orders if life.ended_by else []
        return ", ".join(order.number for order in orders)

    return Columns(
        "lives",
        {
            _("Asset"): lambda life: life.asset.tag,
            _("From"): lambda life: life.asset.site.today(life.start),
            _("Until"): last_day,
            f"{_('Age')} [{unit.name}]": lambda life: component.age_s(life) / unit.seconds,
            _("Ended by"): ending,
            _("Work orders"): order_numbers,
        },
    )
