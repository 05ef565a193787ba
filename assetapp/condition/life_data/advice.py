"""Whether replacing by age pays, and what that means for the plans that renew a component."""

from dataclasses import dataclass
from enum import StrEnum, auto
from typing import Any

from sqlmodel import Session, col, select

from analytics.reliability.recurrence import Interval, Period
from analytics.reliability.replacement import AgeReplacement
from analytics.reliability.weibull import Pattern
from analytics.signals import Quantity
from assetapp.condition.life_data import wording
from assetapp.condition.life_data.ages import DAY_S, HOUR_S, MONTH_S, YEAR_S
from assetapp.condition.life_data.components import Component
from assetapp.core.language.i18n import _
from assetapp.maintenance.plans.models import Plan
from assetapp.maintenance.plans.triggers import Triggers
from assetapp.plant.assets.models import Asset

# The smallest saving that justifies a change. The cost is flat near its minimum, and lives and
# costs are not known more closely than this.
_MIN_SAVING = 0.05
_PERIOD_S = {Period.DAY: DAY_S, Period.WEEK: 7 * DAY_S, Period.MONTH: MONTH_S, Period.YEAR: YEAR_S}


class Verdict(StrEnum):
    REPLACE = auto()
    DOES_NOT_PAY = auto()
    UNKNOWN = auto()
    LENGTHEN = auto()
    SHORTEN = auto()
    KEEP = auto()


@dataclass(frozen=True)
class Advice:
    verdict: Verdict
    reason: str


def plans_renewing(session: Session, component: Component, asset_filter: Any) -> list[Plan]:
    """The running plans that renew the component, on the assets whose lives were counted."""
    history = component.history
    asset_ids = {asset.id for asset in history.assets}
    query = select(Plan).join(Asset).where(asset_filter, Plan.renews == history.item)
    plans = session.exec(query.order_by(Asset.tag, col(Plan.task)))
    return [plan for plan in plans if plan.running and plan.asset_id in asset_ids]


def general_advice(component: Component, policy: AgeReplacement | None) -> Advice:
    """Whether to replace the component by age. `policy` is None if a cost or the fit is missing."""
    fit = component.fit
    if fit is None:
        return Advice(Verdict.UNKNOWN, component.why_no_fit)
    if policy and policy.failure_cost <= policy.planned_cost:
        return Advice(Verdict.DOES_NOT_PAY, wording.why_no_age_pays(policy))

    saves_enough = policy is not None and policy.saving >= _MIN_SAVING
    if fit.pattern != Pattern.WEAR_OUT:
        may_wear_out = fit.pattern == Pattern.UNCLEAR and fit.shape.value > 1
        if saves_enough or may_wear_out:
            return Advice(Verdict.KEEP, _("It may wear out, but too few have failed to be sure."))
        reason = _("So far, a new part has not proved less likely to fail than an old one.")
        return Advice(Verdict.DOES_NOT_PAY, reason)

    if policy is None:
        return Advice(Verdict.UNKNOWN, _("Give both costs to find the best age."))
    if not saves_enough or not policy.best_age:
        reason = _("It wears out, but at these costs the best age saves next to nothing.")
        return Advice(Verdict.DOES_NOT_PAY, reason)
    reason = _(
        "Replacing it at about %(age)s costs %(percent)s %% less than running it to failure.",
        age=component.unit.show(policy.best_age),
        percent=round(100 * policy.saving),
    )
    if policy.best_age > component.oldest_s:
        reason += " " + _("None has been run that long yet, so go there in steps.")
    return Advice(Verdict.REPLACE, reason)


def plan_advice(
    component: Component, policy: AgeReplacement | None, general: Advice, plan: Plan
) -> Advice:
    """Whether to lengthen, shorten or keep a plan's interval, given the general advice."""
    if general.verdict == Verdict.DOES_NOT_PAY:
        reason = _("Inspect it instead, unless safety, the law or a warranty demands a new one.")
        return Advice(general.verdict, reason)
    if general.verdict != Verdict.REPLACE or policy is None or not policy.best_age:
        return Advice(general.verdict, "")
    if Quantity.STARTS in plan.triggers.counts:
        return Advice(Verdict.UNKNOWN, _("It goes by starts, which cannot be compared with ages."))

    comparison = _compare_plan(component, plan, policy.best_age)
    if comparison is None:
        reason = _("To compare hours with dates, it needs two months of the asset's run hours.")
        return Advice(Verdict.UNKNOWN, reason)

    saving = 1 - policy.best_rate / float(policy.rate_at(comparison.planned_age_s))
    if saving < _MIN_SAVING:
        return Advice(Verdict.KEEP, _("Its cost is close to the least."))
    reason = _(
        "Every %(interval)s would cost %(percent)s %% less.",
        interval=comparison.best_triggers.in_words(),
        percent=round(100 * saving),
    )
    if comparison.planned_age_s < policy.best_age:
        return Advice(Verdict.LENGTHEN, reason)
    return Advice(Verdict.SHORTEN, reason)


@dataclass(frozen=True)
class _PlanComparison:
    planned_age_s: float  # the component's age when the plan's first trigger falls due
    best_triggers: Triggers  # the same kinds of trigger, set to the best age


def _compare_plan(component: Component, plan: Plan, best_age_s: float) -> _PlanComparison | None:
    """Convert between a plan's triggers and the component's age.

    Returns None if that means converting between run hours and dates, and the share of the time
    that the asset runs is unknown.
    """
    running_share = component.running_shares.get(plan.asset_id)
    age_per_run_s: float | None
    age_per_calendar_s: float | None
    if component.by_run_hours:
        age_per_run_s = 1.0
        age_per_calendar_s = running_share
    else:
        age_per_run_s = 1 / running_share if running_share else None
        age_per_calendar_s = 1.0

    due_ages_s = []
    best_counts = {}
    run_s = plan.triggers.steps.get(Quantity.RUN_HOURS)
    if run_s:
        if not age_per_run_s:
            return None
        due_ages_s.append(run_s * age_per_run_s)
        best_counts[Quantity.RUN_HOURS] = _round_count(best_age_s / age_per_run_s / HOUR_S)

    best_interval = None
    interval = plan.triggers.interval
    if interval:
        if not age_per_calendar_s:
            return None
        due_ages_s.append(interval.count * _PERIOD_S[interval.period] * age_per_calendar_s)
        best_interval = _as_interval(best_age_s / age_per_calendar_s)

    return _PlanComparison(min(due_ages_s), Triggers(best_interval, best_counts))


def _as_interval(calendar_s: float) -> Interval:
    period = Period.MONTH if calendar_s >= 6 * MONTH_S else Period.DAY
    return Interval(_round_count(calendar_s / _PERIOD_S[period]), period)


def _round_count(count: float) -> int:
    """Round to two significant figures, as a planner would, and to at least 1."""
    return max(round(float(f"{count:.2g}")), 1)
