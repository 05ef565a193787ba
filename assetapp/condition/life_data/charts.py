"""The probability plot, and the cost of replacing at each age."""

import numpy as np

from analytics.arrays import Floats
from analytics.reliability.replacement import AgeReplacement
from analytics.reliability.weibull import Fit, plotting_positions
from assetapp.condition.life_data.ages import HOUR_S, YEAR_S
from assetapp.condition.life_data.components import Component
from assetapp.core.charts import Chart, Trace
from assetapp.core.language.i18n import _

_POINTS = 120


def failure_chart(component: Component, fit: Fit) -> Chart:
    """On plain axes, which need no training to read."""
    ages_s = np.linspace(0, 1.1 * component.oldest_s, _POINTS)
    allowed = 100 * fit.ring.failed_by(ages_s[:, None])
    failed_s, shares = plotting_positions(component.failures_s, component.suspensions_s)
    fitted = Trace(
        _("Fit and its likely range"),
        _shown(component, ages_s),
        100 * fit.best.failed_by(ages_s),
        spread=(allowed.min(axis=1), allowed.max(axis=1)),
    )
    seen = Trace(_("Failures"), _shown(component, failed_s), 100 * shares, "dots", colour=1)
    return Chart(_("Chance of having failed, by age"), "%", [fitted, seen], _age_label(component))


def cost_chart(
    component: Component, policy: AgeReplacement, currency: str, *, mark_best: bool
) -> Chart:
    money = currency or _("Cost")
    if component.by_run_hours:
        per_s, label = 1000 * HOUR_S, _("%(currency)s per 1,000 run hours", currency=money)
    else:
        per_s, label = YEAR_S, _("%(currency)s a year", currency=money)
    best_s = policy.best_age if mark_best else None
    last_s = max(1.1 * component.oldest_s, 1.5 * (best_s or 0))
    ages_s = np.linspace(0, last_s, _POINTS)[1:]
    rates, to_failure = per_s * policy.rate_at(ages_s), per_s * policy.run_to_failure_rate
    # The cost has no bound at the youngest ages, and would flatten the rest.
    rates[rates > 2 * max(to_failure, rates.min())] = np.nan
    ages = _shown(component, ages_s)
    traces = [
        Trace(_("Replace at that age"), ages, rates),
        Trace(_("Run to failure"), ages, np.full_like(rates, to_failure), colour=4),
    ]
    if best_s:
        best = np.array([best_s])
        least = per_s * policy.rate_at(best)
        traces.append(Trace(_("Best age"), _shown(component, best), least, "highlight", colour=2))
    return Chart(_("Cost, by age at replacement"), label, traces, _age_label(component))


def _shown(component: Component, ages_s: Floats) -> list[float]:
    return [float(f"{age:.4g}") for age in ages_s / component.unit.seconds]


def _age_label(component: Component) -> str:
    return _("Age in %(unit)s", unit=component.unit.name)
