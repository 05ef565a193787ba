"""An induction motor at part load, from its nameplate alone.

This is the US DOE's method: find the load at which a typical motor of that size draws the
measured power or current, and take the efficiency there. The typical motors are 4-pole 60 Hz
energy-efficient ones, computed with DOE MEASUR. Current tells the load on the mains only, not
behind a speed drive.
"""

import math
from dataclasses import dataclass

import numpy as np
from fluids.pump import VFD_efficiency

from analytics.arrays import Floats, Values, first_known, floats, ratio

# The tables have a row for each size of motor, and a column for each load over the rated one.
_SIZES_W = floats([3.7e3, 18.7e3, 75e3])
_LOADS = floats([0, 0.25, 0.5, 0.75, 1, 1.25])
# Current over the full-load current.
_CURRENT_SHARE = floats(
    [
        [0.437, 0.502, 0.628, 0.798, 1, 1.251],
        [0.332, 0.409, 0.574, 0.774, 1, 1.251],
        [0.293, 0.375, 0.560, 0.768, 1, 1.251],
    ]
)
# Efficiency over the full-load efficiency, from 25 % load up.
_EFFICIENCY_SHARE = floats(
    [
        [0.938, 0.996, 1.007, 1, 0.99],
        [0.968, 0.999, 1.005, 1, 0.99],
        [0.971, 0.996, 1.002, 1, 0.99],
    ]
)
# The loss with no load, over the loss at 25 % load.
_IDLE_LOSS_SHARE = 0.8
# Past the tables, their last step is continued to this load. No motor keeps running beyond it.
_TOP_LOAD = 2.0
# Further from the rated voltage than this, a reading is phase to neutral or the nameplate is wrong.
_MAX_VOLTAGE_DEVIATION = 0.2
_LOAD_ITERATIONS = 6
# The loads at which `fluids` tabulates a speed drive's efficiency.
_DRIVE_LOADS = (0.016, 0.125, 0.25, 0.42, 0.5, 0.75, 1.0)


def electrical_power_w(
    voltage_v: Values, current_a: Values, power_factor: Values, phases: int = 3
) -> Floats:
    """The power that a balanced load draws from the mains.

        P = √3 V I cos φ for three phases, and P = V I cos φ for one

    Args:
        voltage_v: Voltage V, in volts. For three phases it is line to line.
        current_a: Line current I, A.
        power_factor: cos φ, as a fraction.
        phases: 1 or 3.

    Returns:
        Active power, W.

    >>> print(electrical_power_w(400, 10, 0.85).round())
    5889.0
    """
    return floats(math.sqrt(phases) * voltage_v * current_a * power_factor)


def unbalance(*phases: Values) -> Floats:
    """The unbalance of the phases' voltages or currents, as a fraction, by NEMA MG-1.

        unbalance = largest deviation from the mean / mean

    Here the mean is 460 V, and the largest deviation 5 V:

    >>> print(unbalance(462, 463, 455).round(3))
    0.011
    """
    values = np.stack([floats(phase) for phase in phases])
    mean = values.mean(axis=0)
    largest_deviation = np.abs(values - mean).max(axis=0)
    return ratio(largest_deviation, mean)


@dataclass(frozen=True)
class Motor:
    """A motor's nameplate, any part of which may be unknown. `power_w` is the output."""

    power_w: float | None = None
    efficiency: float | None = None
    voltage_v: float | None = None
    current_a: float | None = None
    power_factor: float | None = None
    phases: int = 3

    @property
    def rated_efficiency(self) -> float | None:
        """The stated efficiency, or else the one that the other ratings imply, if believable."""
        if self.efficiency:
            return self.efficiency
        if not (self.power_w and self.voltage_v and self.current_a and self.power_factor):
            return None
        input_w = electrical_power_w(self.voltage_v, self.current_a, self.power_factor, self.phases)
        implied = self.power_w / float(input_w)
        return implied if 0.3 < implied < 0.99 else None

    def shaft_power_w(self, input_w: Floats) -> Floats:
        """The output, W, at a measured electrical input.

        It is NaN for an input under the idle loss or over that of twice the rated load. If the
        rated power is unknown, the rated efficiency is taken to hold at every load.

        >>> print(Motor(power_w=9000, efficiency=0.9).shaft_power_w(floats(10_000)).round())
        9000.0
        """
        if not (self.power_w and self.rated_efficiency):
            return input_w * floats(self.rated_efficiency)
        loads, inputs_w = _load_table(self.power_w, self.rated_efficiency)
        load = np.interp(input_w, inputs_w, loads, left=np.nan, right=np.nan)
        return self.power_w * floats(load)

    def input_power_w(self, current_a: Floats, voltage_v: Floats) -> Floats:
        """The electrical input, W, at a measured current and voltage.

        An unknown voltage is taken as the rated one. The result is NaN if the nameplate lacks the
        power, efficiency or current, or if the readings do not fit the nameplate.

        >>> motor = Motor(power_w=9000, efficiency=0.9, voltage_v=400, current_a=17)
        >>> print(motor.input_power_w(floats(17), floats(400)).round())
        10000.0
        """
        if not (self.power_w and self.rated_efficiency and self.current_a):
            return np.full_like(current_a, np.nan)
        loads, inputs_w = _load_table(self.power_w, self.rated_efficiency)
        current_shares = _extended_to_top_load(_row_for_size(_CURRENT_SHARE, self.power_w))
        overvoltage = first_known(ratio(voltage_v, self.voltage_v) - 1, 0.0)
        overvoltage = np.where(np.abs(overvoltage) > _MAX_VOLTAGE_DEVIATION, np.nan, overvoltage)

        # A high voltage raises the current at light load and lowers it at full load. So the
        # correction depends on the load, which is found by iteration.
        load = np.full_like(current_a, 0.5)
        for _ in range(_LOAD_ITERATIONS):
            voltage_effect = 1 + overvoltage * (1 - 2 * np.minimum(load, _LOADS[-1]))
            load = np.interp(current_a / self.current_a / voltage_effect, current_shares, loads)
        within_table = (load > 0) & (load < _TOP_LOAD)
        return floats(np.where(within_table, np.interp(load, loads, inputs_w), np.nan))


def speed_drive_efficiency(rated_w: float | None, input_w: Floats) -> Floats:
    """The efficiency of a typical variable-frequency drive, from the DOE table in `fluids`.

    Args:
        rated_w: The rated power of the drive's motor, W.
        input_w: The power that passes through the drive, W.

    Returns:
        Efficiency as a fraction, or NaN with no rating. Beyond the table, its nearest end holds.
    """
    if not rated_w:
        return np.full_like(input_w, np.nan)
    efficiencies = [VFD_efficiency(rated_w, load) for load in _DRIVE_LOADS]
    return floats(np.interp(input_w / rated_w, _DRIVE_LOADS, efficiencies))


def _load_table(rated_w: float, rated_efficiency: float) -> tuple[Floats, Floats]:
    """Loads from none to `_TOP_LOAD`, and a typical motor's input in W at each."""
    efficiencies = np.minimum(rated_efficiency * _row_for_size(_EFFICIENCY_SHARE, rated_w), 1)
    # The losses, like the loads, are fractions of the rated power.
    losses = _LOADS[1:] * (1 / efficiencies - 1)
    idle_loss = _IDLE_LOSS_SHARE * losses[0]
    inputs = _LOADS + np.insert(losses, 0, idle_loss)
    return _extended_to_top_load(_LOADS), rated_w * _extended_to_top_load(inputs)


def _row_for_size(table: Floats, rated_w: float) -> Floats:
    """A table's row for a motor of any size, interpolated on the logarithm of the size."""
    return floats([np.interp(math.log(rated_w), np.log(_SIZES_W), column) for column in table.T])


def _extended_to_top_load(by_load: Floats) -> Floats:
    """A value for each of `_LOADS`, with one more for `_TOP_LOAD` on the line of the last two."""
    slope = (by_load[-1] - by_load[-2]) / (_LOADS[-1] - _LOADS[-2])
    return np.append(by_load, by_load[-1] + slope * (_TOP_LOAD - _LOADS[-1]))
