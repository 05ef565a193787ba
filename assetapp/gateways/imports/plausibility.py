"""Noticing readings that are possible, yet were more likely taken in another unit."""

import numpy as np
from sqlmodel import Session

from analytics.arrays import Floats
from analytics.signals import Quantity, Signal
from assetapp.core.language.i18n import _
from assetapp.core.values import display
from assetapp.core.values.units import UNITS, Unit
from assetapp.plant.assets.engineering import Machine
from assetapp.plant.assets.models import Asset
from assetapp.plant.readings.quantities import QUANTITIES
from assetapp.plant.results.models import Latest

# What a water pump of any size shows while running, in SI.
_USUAL_RANGES = {
    Quantity.FLOW: (1e-5, 5.0),
    Quantity.SUCTION_PRESSURE: (-1e5, 25e5),
    Quantity.DISCHARGE_PRESSURE: (0.15e5, 60e5),
    Quantity.POWER: (30.0, 5e6),
    Quantity.CURRENT: (0.1, 3000.0),
    Quantity.VOLTAGE: (90.0, 15e3),
    Quantity.SPEED: (100.0, 15e3),
    Quantity.VIBRATION: (0.15e-3, 45e-3),
    Quantity.BEARING_TEMPERATURE: (-10.0, 115.0),
    Quantity.MOTOR_TEMPERATURE: (-10.0, 180.0),
    Quantity.LIQUID_TEMPERATURE: (-10.0, 130.0),
}
# No change of duty moves these by as much as a wrong unit does. So they are held to a range about
# the value that is expected of the pump.
_STEADY = (Quantity.FLOW, Quantity.DISCHARGE_PRESSURE, Quantity.POWER, Quantity.CURRENT)
_MAX_TIMES_MORE = 3.0
_MAX_TIMES_LESS = 3.5
_UNITS_TRIED = 5
_UNITS_SUGGESTED = 3


def unit_warning(
    session: Session, asset: Asset, signal: Signal, unit: Unit, values_si: Floats
) -> str | None:
    """A warning if the values, which were read in `unit`, are unlikely for the asset.

    They are judged by the upper quartile of those that are not zero, as the pump may often stop.
    """
    running = values_si[values_si != 0]
    if signal.quantity not in _USUAL_RANGES or not running.size:
        return None
    low, high = _likely_range(session, asset, signal)
    typical_si = float(np.quantile(running, 0.75))
    # Low values are no sign of a wrong unit if the pump reaches its range at times.
    if low <= typical_si <= high or (typical_si < low <= running.max() <= high):
        return None

    typical_in_file = unit.from_si(typical_si)
    warning = _(
        "values such as %(value)s are unlikely for %(tag)s. Check the unit.",
        value=f"{display.number(typical_in_file)} {unit.symbol}",
        tag=asset.tag,
    )
    usual_units = UNITS[QUANTITIES[signal.quantity].dimension][:_UNITS_TRIED]
    fitting = [other.symbol for other in usual_units if low <= other.to_si(typical_in_file) <= high]
    if fitting:
        warning += " " + _("%(units)s would fit.", units=" / ".join(fitting[:_UNITS_SUGGESTED]))
    return warning


def _likely_range(session: Session, asset: Asset, signal: Signal) -> tuple[float, float]:
    """The lowest and highest values, in SI, that are likely while the asset runs."""
    expected = _expected_value(session, asset, signal) if signal.quantity in _STEADY else None
    if expected:
        return expected / _MAX_TIMES_LESS, expected * _MAX_TIMES_MORE
    return _USUAL_RANGES[signal.quantity]


def _expected_value(session: Session, asset: Asset, signal: Signal) -> float | None:
    """What the point last read while running, or else what the nameplate or the curve gives."""
    if latest := session.get(Latest, (asset.id, signal.quantity, signal.place)):
        return max(latest.value, 0)
    pump = Machine.load(session, asset).pump(session)
    rated = {
        Quantity.FLOW: asset.rated_flow_m3_s or pump.best_flow_m3_s,
        Quantity.POWER: pump.motor.power_w,
        Quantity.CURRENT: pump.motor.current_a,
    }
    return rated.get(signal.quantity)
