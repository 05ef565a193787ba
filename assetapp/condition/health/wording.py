"""Drifts, forecasts, baselines and repairs in words."""

from dataclasses import dataclass

from analytics.condition.assessment import Memory
from analytics.condition.baseline import LEAST_READINGS, Baseline, in_order
from analytics.condition.drift import TEMPERATURES, Drift
from analytics.condition.model import Driver, Model
from analytics.condition.signs import WARMER_K
from analytics.signals import Quantity, Signal
from assetapp.condition.health.outlook import Outlook
from assetapp.condition.health.repairs import Result
from assetapp.core.language.i18n import _, _l
from assetapp.core.values import display
from assetapp.core.values.times import from_ms
from assetapp.core.values.units import Dimension
from assetapp.plant.assets.models import Asset
from assetapp.plant.readings.quantities import QUANTITIES, shown

REPAIRS = {
    Result.AWAITED: (_l("Take readings to see whether the repair worked."), "neutral"),
    Result.WORKED: (_l("The repair worked."), "good"),
    Result.PARTLY: (_l("The repair worked in part."), "warning"),
    Result.FAILED: (_l("The problem is still there."), "critical"),
    Result.WORSE: (_l("The asset is worse than before this work."), "critical"),
}


def change_in(signal: Signal) -> Dimension:
    return Dimension.WARMING if signal.quantity in TEMPERATURES else Dimension.SHARE


def change(signal: Signal, amount: float) -> str:
    sign = "−" if amount < 0 else "+"
    return sign + display.amount(abs(amount), change_in(signal), figures=2)


def prospect(drift: Drift, asset: Asset) -> str:
    """The forecast, or why there is none."""
    if (forecast := drift.forecast) is None:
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
    return _(
        "Reaches %(limit)s about %(likely)s (%(earliest)s to %(latest)s).",
        limit=shown(drift.signal.quantity, drift.limit),
        likely=_day(asset, forecast.likely_ms),
        earliest=_day(asset, forecast.earliest_ms),
        latest=_day(asset, forecast.latest_ms),
    )


@dataclass(frozen=True)
class Learned:
    """One signal's baseline: its state in a word, and what it rests on."""

    state: str
    tone: str
    about: str
    duty: str = ""
    alerts_at: str = ""


def learned(asset: Asset, memory: Memory, outlook: Outlook, signal: Signal) -> Learned:
    # A declared period does away with all that was learned before it.
    start_ms = max(p.start_ms for p in in_order(memory.periods) if not p.repair)
    own = [b for b in memory.normal.signals if b.signal == signal and b.period.start_ms >= start_ms]
    if (used := next((one for one in reversed(own) if one.models), None)) is None:
        about = _(
            "%(count)s readings so far. It takes %(least)s and four weeks, or 400 from a sensor.",
            count=own[-1].count if own else 0,
            least=LEAST_READINGS,
        )
        return Learned(_("Too little data"), "neutral", about)

    model = used.models[-1]
    first, last = _day(asset, used.first_ms), _day(asset, model.until_ms)
    state, tone, note = _state(own[-1], signal in outlook.outside_duty)
    duty = filter(None, map(_range, model.drivers))
    about = _("Learned from %(first)s to %(last)s.", first=first, last=last)
    return Learned(
        state, tone, f"{about} {note}".strip(), "; ".join(duty), change(signal, model.alerts_at)
    )


def _range(driver: Driver) -> str:
    if driver.quantity == Quantity.SPEED:
        slowest = driver.low / driver.high if driver.high else 1
        share = display.amount(slowest, Dimension.SHARE)
        return _("Speed down to %(share)s of the fastest", share=share) if slowest < 0.99 else ""
    low, high = (shown(driver.quantity, one) for one in (driver.low, driver.high))
    return _(
        "%(name)s %(low)s to %(high)s", name=QUANTITIES[driver.quantity].label, low=low, high=high
    )


def _state(latest: Baseline[Model], outside_duty: bool) -> tuple[str, str, str]:
    if outside_duty:
        note = _("It now runs outside that duty, so only fixed limits apply.")
        return _("Outside the learned duty"), "warning", note
    if latest.refused:
        note = _("It was not renewed after the last repair, as the fault was still there.")
        return _("Not renewed"), "warning", note
    if not latest.complete:
        note = _("A new one is being learned since the last repair.") * latest.period.repair
        return _("Still learning"), "active", note
    return _("In use"), "good", ""


def _day(asset: Asset, time_ms: int) -> str:
    return display.day(asset.site.today(from_ms(time_ms)))
