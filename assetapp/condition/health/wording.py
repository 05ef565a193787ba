"""Drifts, forecasts, baselines and repairs in words."""

from dataclasses import dataclass
from typing import NamedTuple

from analytics.condition.assessment import Memory
from analytics.condition.baseline import LEAST_READINGS, Baseline, in_order
from analytics.condition.drift import TEMPERATURES, Drift
from analytics.condition.model import Driver, Model
from analytics.condition.signs import WARMER_K
from analytics.signals import Quantity, Signal
from assetapp.condition.health.outlook import Outlook
from assetapp.condition.health.repairs import RepairResult
from assetapp.core.language.i18n import _, _l
from assetapp.core.values import display
from assetapp.core.values.times import from_ms
from assetapp.core.values.units import Dimension
from assetapp.plant.assets.models import Asset
from assetapp.plant.readings.quantities import QUANTITIES, shown

# Each result's sentence, and the name of its colour.
REPAIRS = {
    RepairResult.AWAITED: (_l("Take readings to see whether the repair worked."), "neutral"),
    RepairResult.WORKED: (_l("The repair worked."), "good"),
    RepairResult.PARTLY: (_l("The repair worked in part."), "warning"),
    RepairResult.FAILED: (_l("The problem is still there."), "critical"),
    RepairResult.WORSE: (_l("The asset is worse than before this work."), "critical"),
}


def change_in(signal: Signal) -> Dimension:
    """What a signal's change is measured in: degrees for a temperature, or else a share."""
    return Dimension.WARMING if signal.quantity in TEMPERATURES else Dimension.SHARE


def change(signal: Signal, amount: float) -> str:
    """A change with its sign and unit, such as "−5.9 %"."""
    sign = "−" if amount < 0 else "+"
    return sign + display.amount(abs(amount), change_in(signal), figures=2)


def prospect(drift: Drift, asset: Asset) -> str:
    """A sentence that gives the forecast, or says why there is none."""
    forecast = drift.forecast
    if forecast is None:
        return _why_no_forecast(drift)
    return _(
        "Reaches %(limit)s about %(likely)s (%(earliest)s to %(latest)s).",
        limit=shown(drift.signal.quantity, drift.limit),
        likely=_day(asset, forecast.likely_ms),
        earliest=_day(asset, forecast.earliest_ms),
        latest=_day(asset, forecast.latest_ms),
    )


def _why_no_forecast(drift: Drift) -> str:
    if drift.past_limits:
        return _("Past its limits, and getting worse.")
    if drift.trend:
        return _("Getting worse, with no limit ahead within ten years.")
    if drift.shown:
        return _("Off normal, with no significant trend.")
    if 0 < abs(drift.present - drift.usual) <= drift.doubt:
        return _("Any change is too small for the instruments to show.")
    if drift.signal.quantity in TEMPERATURES and drift.change > WARMER_K:
        return _("Warmer, but by no more than the seasons could explain.")
    return _("No sign of a fault.")


@dataclass(frozen=True)
class Learned:
    """One signal's baseline in words."""

    state: str
    tone: str  # the name of the state's colour
    about: str  # the readings that it was learned from
    duty: str = ""  # the range of speed and load that it covers
    alerts_at: str = ""  # the least change that raises an alert


class _State(NamedTuple):
    label: str
    tone: str
    note: str = ""


def learned(asset: Asset, memory: Memory, outlook: Outlook, signal: Signal) -> Learned:
    """Describe the baseline that judges a signal, or say why the signal has none."""
    # A declared period does away with all that was learned before it.
    start_ms = max(period.start_ms for period in in_order(memory.periods) if not period.repair)
    baselines = [
        baseline
        for baseline in memory.normal.signals
        if baseline.signal == signal and baseline.period.start_ms >= start_ms
    ]
    fitted = [baseline for baseline in baselines if baseline.models]
    if not fitted:
        about = _(
            "%(count)s readings so far. It takes %(least)s and four weeks, or 400 from a sensor.",
            count=baselines[-1].count if baselines else 0,
            least=LEAST_READINGS,
        )
        return Learned(_("Too little data"), "neutral", about)

    in_use = fitted[-1]
    model = in_use.models[-1]
    state = _state_of(baselines[-1], outside_duty=signal in outlook.outside_duty)
    about = _(
        "Learned from %(first)s to %(last)s.",
        first=_day(asset, in_use.first_ms),
        last=_day(asset, model.until_ms),
    )
    ranges = [_range_of(driver) for driver in model.drivers]
    return Learned(
        state=state.label,
        tone=state.tone,
        about=f"{about} {state.note}".strip(),
        duty="; ".join(text for text in ranges if text),
        alerts_at=change(signal, model.alerts_at),
    )


def _range_of(driver: Driver) -> str:
    """The learned range of one measure of duty. Empty for a speed that did not vary."""
    if driver.quantity != Quantity.SPEED:
        return _(
            "%(name)s %(low)s to %(high)s",
            name=QUANTITIES[driver.quantity].label,
            low=shown(driver.quantity, driver.low),
            high=shown(driver.quantity, driver.high),
        )
    slowest_share = driver.low / driver.high if driver.high else 1
    if slowest_share >= 0.99:
        return ""
    share = display.amount(slowest_share, Dimension.SHARE)
    return _("Speed down to %(share)s of the fastest", share=share)


def _state_of(latest: Baseline[Model], *, outside_duty: bool) -> _State:
    if outside_duty:
        note = _("It now runs outside that duty, so only fixed limits apply.")
        return _State(_("Outside the learned duty"), "warning", note)
    if latest.refused:
        note = _("It was not renewed after the last repair, as the fault was still there.")
        return _State(_("Not renewed"), "warning", note)
    if latest.complete:
        return _State(_("In use"), "good")
    note = _("A new one is being learned since the last repair.") if latest.period.repair else ""
    return _State(_("Still learning"), "active", note)


def _day(asset: Asset, time_ms: int) -> str:
    return display.day(asset.site.today(from_ms(time_ms)))
