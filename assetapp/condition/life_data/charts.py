"""The probability plot, and the cost of replacing at each age."""

import numpy as np

from analytics.arrays import Floats
from analytics.reliability.replacement import AgeReplacement
from analytics.reliability.weibull import Fit, plotting_positions
from assetapp.condition.life_data.ages import HOUR_S, YEAR_S
from assetapp.condition.life_data.components import Component
from assetapp.core.charts import Chart, Trace
from assetapp.core.language.i18n import _

_CURVE_POINTS = 120


def failure_chart(component: Component, fit: Fit) -> Chart:
    """The chance of having failed by each age.

    The axes are linear, as Weibull paper takes training to read.
    """
    ages_s = np.linspace(0, 1.1 * component.oldest_s, _CURVE_POINTS)
    # A row for each age, and a column for each distribution on the edge of the confidence region.
    plausible_percent = 100 * fit.ring.failed_by(ages_s[:, None])
    fitted = Trace(
        _("Fit and its likely range"),
        _in_shown_unit(component, ages_s),
        100 * fit.best.failed_by(ages_s),
        spread=(plausible_percent.min(axis=1), plausible_percent.max(axis=1)),
    )
    failure_ages_s, shares = plotting_positions(component.failures_s, component.suspensions_s)
    failure_ages = _in_shown_unit(component, failure_ages_s)
    observed = Trace(_("Failures"), failure_ages, 100 * shares, style="dots", colour=1)
    title = _("Chance of having failed, by age")
    return Chart(title, "%", [fitted, observed], x_label=_age_label(component))


def cost_chart(
    component: Component, policy: AgeReplacement, currency: str, *, mark_best: bool
) -> Chart:
    """The long-run cost of replacing at each age, beside the cost of running to failure."""
    currency_label = currency or _("Cost")
    if component.by_run_hours:
        period_s = 1000 * HOUR_S
        cost_label = _("%(currency)s per 1,000 run hours", currency=currency_label)
    else:
        period_s = YEAR_S
        cost_label = _("%(currency)s a year", currency=currency_label)

    best_age_s = policy.best_age if mark_best else None
    last_age_s = 1.1 * component.oldest_s
    if best_age_s:
        last_age_s = max(last_age_s, 1.5 * best_age_s)
    ages_s = np.linspace(0, last_age_s, _CURVE_POINTS)[1:]
    costs = period_s * policy.rate_at(ages_s)
    run_to_failure_cost = period_s * policy.run_to_failure_rate
    # The cost has no bound at the youngest ages, and would flatten the rest of the curve.
    highest_shown = 2 * max(run_to_failure_cost, costs.min())
    costs[costs > highest_shown] = np.nan

    ages = _in_shown_unit(component, ages_s)
    traces = [
        Trace(_("Replace at that age"), ages, costs),
        Trace(_("Run to failure"), ages, np.full_like(costs, run_to_failure_cost), colour=4),
    ]
    if best_age_s:
        point_s = np.array([best_age_s])
        best_age = _in_shown_unit(component, point_s)
        least_cost = period_s * policy.rate_at(point_s)
        traces.append(Trace(_("Best age"), best_age, least_cost, style="highlight", colour=2))
    title = _("Cost, by age at replacement")
    return Chart(title, cost_label, traces, x_label=_age_label(component))


def _in_shown_unit(component: Component, ages_s: Floats) -> list[float]:
    return [float(f"{age:.4g}") for age in ages_s / component.unit.seconds]


def _age_label(component: Component) -> str:
    return _("Age in %(unit)s", unit=component.unit.name)
