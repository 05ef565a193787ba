"""What a manager has to decide today, and what waiting costs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from assetapp.condition.health.condition import Condition
from assetapp.condition.health.predicted import Wastes
from assetapp.condition.health.wording import prospect
from assetapp.core.language.i18n import _
from assetapp.engineering.savings.ranking import Measure
from assetapp.engineering.savings.wording import money
from assetapp.maintenance.alerts import wording
from assetapp.maintenance.work_orders.models import OrderType
from assetapp.plant.assets.models import Asset
from assetapp.plant.readings.quantities import label
from assetapp.reporting.indicators.period import Period
from assetapp.reporting.indicators.wording import hours


@dataclass(frozen=True)
class Decision:
    """One for each asset. `per_month` is the energy that waiting wastes, in the site's money."""

    asset: Asset
    standing: str
    tone: str
    action: str
    reason: str
    per_month: float | None
    risk: str


def decisions(
    fleet: Sequence[Condition], wastes: Wastes, measures: Sequence[Measure], year: Period
) -> list[Decision]:
    """Faults in order of need, then savings by their worth. `year` prices a breakdown."""
    # A measure that is known not to pay is no decision.
    paying = {m.asset.id: m for m in measures if m.appraisal and (m.appraisal.npv or 0) >= 0}
    found = []
    for one in fleet:
        faults = [order for order in one.pressing if order.type == OrderType.CORRECTIVE]
        if one.alerts or faults:
            action = [*(f"{order.title} ({order.number})" for order in faults), *_actions(one)]
            reason = wording.summary(one.alerts[0]) if one.alerts else ""
            waste, measure = wastes.get(one.asset.id), paying.pop(one.asset.id, None)
            # Wear and a measure may be the same energy, so they are never added.
            yearly = waste.cost_per_year if waste else None
            if measure and (measure.money_per_year or 0) > (yearly or 0):
                yearly = measure.money_per_year
                action.append(measure.title)
            fault = one.alerts or one.out_of_service
            found.append(
                Decision(
                    one.asset,
                    one.label if fault else _("Fault"),
                    one.tone if fault else "warning",
                    "\n".join(action),
                    reason,
                    yearly and yearly / 12,
                    " ".join(_risks(one, year)),
                )
            )
    for measure in paying.values():
        monthly = (measure.money_per_year or 0) / 12
        why = f"{measure.action} {measure.verdict}"
        found.append(Decision(measure.asset, _("Saving"), "good", measure.title, why, monthly, ""))
    return found


def _actions(one: Condition) -> Iterator[str]:
    for alert in one.alerts:
        order = alert.order
        if alert.awaits_reading:
            yield _("Confirm the repair with a reading")
        else:
            yield wording.task(alert) + (f" ({order.number})" if order and order.unfinished else "")


def _risks(one: Condition, year: Period) -> Iterator[str]:
    if one.out_of_service:
        yield _("It is out of service.")
        return
    if drift := one.outlook.next_limit:
        yield f"{label(drift.signal)}: {prospect(drift, one.asset)}"
    own = [failure for failure in year.failures if failure.asset is one.asset]
    costs = [cost for f in own if (cost := sum(year.cost_of(order) or 0 for order in f.orders))]
    stops_s = [failure.down_s for failure in own if failure.down_s]
    means = [money(sum(costs) / len(costs), one.asset.site.currency)] if costs else []
    means += [hours(sum(stops_s) / len(stops_s))] if stops_s else []
    if means:
        yield _("Its average failure in the last year took %(cost)s.", cost=", ".join(means))
