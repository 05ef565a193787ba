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

# The cost is flat near its least, and lives and costs are not known more closely than this.
_WORTH_CHANGING = 0.05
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


def plans_renewing(session: Session, component: Component, among: Any) -> list[Plan]:
    """The running plans for it, on the assets whose lives were looked at."""
    history = component.history
    like = {asset.id for asset in history.assets}
    query = select(Plan).join(Asset).where(among, Plan.renews == history.item)
    plans = session.exec(query.order_by(Asset.tag, col(Plan.task)))
    return [plan for plan in plans if plan.running and plan.asset_id in like]


def general_advice(component: Component, policy: AgeReplacement | None) -> Advice:
    """There is no `policy` without a fit and both costs."""
    if (fit := component.fit) is None:
        return Advice(Verdict.UNKNOWN, component.why_no_fit)
    if policy and policy.failure_cost <= policy.planned_cost:
        return Advice(Verdict.DOES_NOT_PAY, wording.why_no_age_pays(policy))
    saves = policy is not None and policy.saving >= _WORTH_CHANGING
    if fit.pattern != Pattern.WEAR_OUT:
        if saves or (fit.pattern == Pattern.UNCLEAR and fit.shape.value > 1):
            return Advice(Verdict.KEEP, _("It may wear out, but too few have failed to be sure."))
        reason = _("So far, a new part has not proved less likely to fail than an old one.")
        return Advice(Verdict.DOES_NOT_PAY, reason)
    if policy is None:
        return Advice(Verdict.UNKNOWN, _("Give both costs to find the best age."))
    if not (saves and policy.best_age):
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
    if general.verdict == Verdict.DOES_NOT_PAY:
        reason = _("Inspect it instead, unless safety, the law or a warranty demands a new one.")
        return Advice(general.verdict, reason)
    if not (general.verdict == Verdict.REPLACE and policy and policy.best_age):
        return Advice(general.verdict, "")
    triggers, share = plan.triggers, component.running_shares.get(plan.asset_id)
    # The age that a second of running adds, and a second of the calendar.
    per_run_s = 1.0 if component.by_run_hours else share and 1 / share
    per_calendar_s = share if component.by_run_hours else 1.0
    run_s, interval = triggers.steps.get(Quantity.RUN_HOURS), triggers.interval
    if Quantity.STARTS in triggers.counts:
        return Advice(Verdict.UNKNOWN, _("It goes by starts, which cannot be compared with ages."))
    if (run_s and not per_run_s) or (interval and not per_calendar_s):
        reason = _("To compare hours with dates, it needs two months of the asset's run hours.")
        return Advice(Verdict.UNKNOWN, reason)

    ages_s, counts, best_interval = [], {}, None
    if run_s and per_run_s:
        ages_s.append(run_s * per_run_s)
        counts = {Quantity.RUN_HOURS: _rounded(policy.best_age / per_run_s / HOUR_S)}
    if interval and per_calendar_s:
        ages_s.append(interval.count * _PERIOD_S[interval.period] * per_calendar_s)
        best_interval = _as_interval(policy.best_age / per_calendar_s)
    age_s = min(ages_s)
    saving = 1 - policy.best_rate / float(policy.rate_at(age_s))
    if saving < _WORTH_CHANGING:
        return Advice(Verdict.KEEP, _("Its cost is close to the least."))
    reason = _(
        "Every %(interval)s would cost %(percent)s %% less.",
        interval=Triggers(best_interval, counts).in_words(),
        percent=round(100 * saving),
    )
    return Advice(Verdict.LENGTHEN if age_s < policy.best_age else Verdict.SHORTEN, reason)


def _as_interval(calendar_s: float) -> Interval:
    period = Period.MONTH if calendar_s >= 6 * MONTH_S else Period.DAY
    return Interval(_rounded(calendar_s / _PERIOD_S[period]), period)


def _rounded(count: float) -> int:
    """To two figures, as a planner would write it."""
    return max(round(float(f"{count:.2g}")), 1)
