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
_USUAL = {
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
# No change of duty moves these by as much as a wrong unit does.
_STEADY = (Quantity.FLOW, Quantity.DISCHARGE_PRESSURE, Quantity.POWER, Quantity.CURRENT)
_TIMES_MORE, _TIMES_LESS = 3.0, 3.5


def doubt_of_unit(
    session: Session, asset: Asset, signal: Signal, unit: Unit, values_si: Floats
) -> str | None:
    """Judged by the upper quartile of the values that are not zero, as the pump may often stop."""
    running = values_si[values_si != 0]
    if signal.quantity not in _USUAL or not running.size:
        return None
    low, high = _USUAL[signal.quantity]
    if signal.quantity in _STEADY and (expected := _expected(session, asset, signal)):
        low, high = expected / _TIMES_LESS, expected * _TIMES_MORE
    typical = float(np.quantile(running, 0.75))
    if low <= typical <= high or (typical < low and low <= running.max() <= high):
        return None
    figure = unit.from_si(typical)
    usual = UNITS[QUANTITIES[signal.quantity].dimension][:5]
    fitting = [one.symbol for one in usual if low <= one.to_si(figure) <= high][:3]
    values = {"value": f"{display.number(figure)} {unit.symbol}", "tag": asset.tag}
    message = _("values such as %(value)s are unlikely for %(tag)s. Check the unit.", **values)
    return (
        f"{message} {_('%(units)s would fit.', units=' / '.join(fitting))}" if fitting else message
    )


def _expected(session: Session, asset: Asset, signal: Signal) -> float | None:
    """What the point last read while running, or else what the nameplate or the curve gives."""
    if last := session.get(Latest, (asset.id, signal.quantity, signal.place)):
        return max(last.value, 0)
    pump = Machine.load(session, asset).pump(session)
    rated = {
        Quantity.FLOW: asset.rated_flow_m3_s or pump.best_flow_m3_s,
        Quantity.POWER: pump.motor.power_w,
        Quantity.CURRENT: pump.motor.current_a,
    }
    return rated.get(signal.quantity)
