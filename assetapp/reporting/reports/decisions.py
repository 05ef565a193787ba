"""What a manager has to decide today, and what waiting costs."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from assetapp.condition.health.condition import Condition
from assetapp.condition.health.predicted import Wastes
from assetapp.condition.health.waste import Waste
from assetapp.condition.health.wording import prospect
from assetapp.core.language.i18n import _
from assetapp.engineering.savings.ranking import Measure
from assetapp.engineering.savings.wording import money
from assetapp.maintenance.alerts import wording
from assetapp.maintenance.alerts.models import Alert
from assetapp.maintenance.work_orders.models import OrderType, WorkOrder
from assetapp.plant.assets.models import Asset
from assetapp.plant.readings.quantities import label
from assetapp.reporting.indicators.period import Period
from assetapp.reporting.indicators.wording import hours


@dataclass(frozen=True)
class Decision:
    """What to decide about an asset. An asset has one decision at most."""

    asset: Asset
    state: str
    tone: str
    action: str
    reason: str
    waste_per_month: float | None  # the energy that waiting wastes, in the site's money
    risk: str = ""


def decisions(
    fleet: Sequence[Condition], wastes: Wastes, measures: Sequence[Measure], past_year: Period
) -> list[Decision]:
    """The faults in order of need, and then the savings by their worth.

    The failures of `past_year` show what a breakdown costs.
    """
    paying = {measure.asset.id: measure for measure in measures if _may_pay(measure)}
    about_faults = []
    for condition in fleet:
        repairs = [order for order in condition.pressing if order.type == OrderType.CORRECTIVE]
        if (
            condition.alerts
            or repairs
            or condition.analysis_failed
            or condition.stopped_by_hidden_order
        ):
            waste = wastes.get(condition.asset.id)
            measure = paying.pop(condition.asset.id, None)
            about_faults.append(_fault_decision(condition, repairs, waste, measure, past_year))
    return about_faults + [_saving_decision(measure) for measure in paying.values()]


def _may_pay(measure: Measure) -> bool:
    """Whether a measure is worth a decision: it is appraised, and not known to lose money."""
    if measure.appraisal is None:
        return False
    return (measure.appraisal.npv or 0) >= 0


def _fault_decision(
    condition: Condition,
    repairs: Sequence[WorkOrder],
    waste: Waste | None,
    measure: Measure | None,
    past_year: Period,
) -> Decision:
    actions = []
    if condition.analysis_failed:
        actions.append(condition.failure_advice)
    if condition.stopped_by_hidden_order:
        actions.append(condition.hidden_stop_note)
    actions += [f"{order.title} ({order.number})" for order in repairs]
    actions += [_action_on(alert) for alert in condition.alerts]

    # Wear and a measure may be the same energy, so the larger counts and they are never added.
    waste_per_year = waste.cost_per_year if waste else None
    if measure and (measure.money_per_year or 0) > (waste_per_year or 0):
        waste_per_year = measure.money_per_year
        actions.append(measure.title)

    if condition.alerts or condition.out_of_service or condition.analysis_failed:
        state = condition.label
        tone = condition.tone
    else:
        state = _("Fault")
        tone = "warning"
    return Decision(
        condition.asset,
        state=state,
        tone=tone,
        action="\n".join(actions),
        reason=wording.summary(condition.alerts[0]) if condition.alerts else "",
        waste_per_month=None if waste_per_year is None else waste_per_year / 12,
        risk=_risk(condition, past_year),
    )


def _saving_decision(measure: Measure) -> Decision:
    return Decision(
        measure.asset,
        state=_("Saving"),
        tone="good",
        action=measure.title,
        reason=f"{measure.action} {measure.verdict}",
        waste_per_month=(measure.money_per_year or 0) / 12,
    )


def _action_on(alert: Alert) -> str:
    if alert.awaits_reading:
        return _("Confirm the repair with a reading")
    if alert.order and alert.order.unfinished:
        return f"{wording.task(alert)} ({alert.order.number})"
    return wording.task(alert)


def _risk(condition: Condition, past_year: Period) -> str:
    """What waiting risks: the next limit to be reached, and the cost of an average failure."""
    if condition.out_of_service:
        return _("It is out of service.")
    sentences = []
    if drift := condition.outlook.next_limit:
        sentences.append(f"{label(drift.signal)}: {prospect(drift, condition.asset)}")
    if average := _average_failure(condition.asset, past_year):
        sentences.append(_("Its average failure in the last year took %(cost)s.", cost=average))
    return " ".join(sentences)


def _average_failure(asset: Asset, past_year: Period) -> str:
    """The mean cost and the mean downtime of an asset's failures, as far as they are known."""
    costs = []
    downtimes_s = []
    for failure in past_year.failures:
        if failure.asset is not asset:
            continue
        cost = sum(past_year.cost_of(order) or 0 for order in failure.orders)
        if cost:
            costs.append(cost)
        if failure.down_s:
            downtimes_s.append(failure.down_s)

    means = []
    if costs:
        means.append(money(fmean(costs), asset.site.currency))
    if downtimes_s:
        means.append(hours(fmean(downtimes_s)))
    return ", ".join(means)
