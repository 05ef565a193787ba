"""What can be measured on a pump or worked out from it, and which values are possible."""

from enum import StrEnum
from typing import NamedTuple

import numpy as np

from analytics.arrays import Bools, Values


class Quantity(StrEnum):
    """What a value is a measure of.

    Values are in SI units, except speed in rpm and temperatures in °C. Pressures are gauge.
    """

    FLOW = "flow"
    SUCTION_PRESSURE = "suction pressure"
    DISCHARGE_PRESSURE = "discharge pressure"
    LEVEL = "level"
    POWER = "power"
    CURRENT = "current"
    VOLTAGE = "voltage"
    POWER_FACTOR = "power factor"
    SPEED = "speed"
    FREQUENCY = "frequency"
    VIBRATION = "vibration"
    ACCELERATION = "acceleration"
    BEARING_TEMPERATURE = "bearing temperature"
    MOTOR_TEMPERATURE = "motor temperature"
    LIQUID_TEMPERATURE = "liquid temperature"
    RUN_HOURS = "run hours"
    STARTS = "starts"
    # The rest are calculated, and never read from an instrument.
    CURVE_FLOW = "flow from curve"
    HEAD = "head"
    WIRE_TO_WATER = "wire-to-water efficiency"
    EFFICIENCY = "pump efficiency"
    BEST_FLOW_SHARE = "share of best flow"
    NPSH_AVAILABLE = "npsh available"
    NPSH_REQUIRED = "npsh required"
    NPSH_MARGIN = "npsh margin"
    PRESSURE_AT_FLOW = "discharge pressure at flow"
    CURRENT_UNBALANCE = "current unbalance"
    VOLTAGE_UNBALANCE = "voltage unbalance"


COUNTERS = (Quantity.RUN_HOURS, Quantity.STARTS)


class Signal(NamedTuple):
    """A quantity at a place on one asset, such as vibration at DE-H."""

    quantity: Quantity
    place: str = ""


_PRESSURE_PA = (-101_325.0, 1e8)
_TEMPERATURE_C = (-80.0, 500.0)
# The lowest and highest possible reading. The ranges are wide on purpose: outside them, the
# instrument or the unit is wrong, not the pump.
POSSIBLE: dict[Quantity, tuple[float, float]] = {
    Quantity.FLOW: (0.0, 100.0),
    Quantity.SUCTION_PRESSURE: _PRESSURE_PA,
    Quantity.DISCHARGE_PRESSURE: _PRESSURE_PA,
    Quantity.LEVEL: (-3000.0, 3000.0),
    Quantity.POWER: (0.0, 1e8),
    Quantity.CURRENT: (0.0, 2e4),
    Quantity.VOLTAGE: (0.0, 4e4),
    Quantity.POWER_FACTOR: (0.0, 1.0),
    Quantity.SPEED: (0.0, 5e4),
    Quantity.FREQUENCY: (0.0, 1000.0),
    Quantity.VIBRATION: (0.0, 0.5),
    Quantity.ACCELERATION: (0.0, 1e4),
    Quantity.BEARING_TEMPERATURE: _TEMPERATURE_C,
    Quantity.MOTOR_TEMPERATURE: _TEMPERATURE_C,
    Quantity.LIQUID_TEMPERATURE: _TEMPERATURE_C,
    Quantity.RUN_HOURS: (0.0, 1e7 * 3600),
    Quantity.STARTS: (0.0, 1e9),
}


def is_impossible(quantity: Quantity, values: Values) -> Bools:
    """True where no pump could give the value. An unknown value is not impossible."""
    low, high = POSSIBLE[quantity]
    return np.asarray((values < low) | (values > high))
