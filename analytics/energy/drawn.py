"""The power that a pump set would draw at a duty, from its curves and its motor."""

import numpy as np

from analytics.arrays import Floats, Values, first_known, floats, ratio
from analytics.energy.efficiency import hydraulic_power_w
from analytics.energy.motor import speed_drive_efficiency
from analytics.hydraulics.curves import CATALOGUE_DENSITY_KG_M3
from analytics.hydraulics.duty import Unit
from analytics.pump import Pump

# The inputs, over the motor's rated power, at which its output is tabulated.
_INPUT_SHARES = np.linspace(0.02, 3, 300)


def shaft_power_w(
    unit: Unit, flow_m3_s: Values, scale: Values, density_kg_m3: float = CATALOGUE_DENSITY_KG_M3
) -> Floats:
    """The power that a pump takes at its shaft, from the maker's head and efficiency curves.

        P = ρ g Q s² H(Q/s) / η(Q, s)

    Args:
        unit: The pump. Only its curves are used: wear lowers the head, but leaves the power at a
            given flow as it was.
        flow_m3_s: Flow Q, m³/s.
        scale: s, the speed ratio times the trim ratio. It is 1 on the maker's curve.
        density_kg_m3: The liquid's density ρ, kg/m³.

    Returns:
        Shaft power, W. It is NaN where the efficiency curve does not reach.
    """
    head_m = scale**2 * unit.whole(flow_m3_s / scale)
    hydraulic_w = hydraulic_power_w(flow_m3_s, head_m, density_kg_m3)
    return ratio(hydraulic_w, unit.curve.efficiency_at(flow_m3_s, scale))


def input_power_w(pump: Pump, shaft_w: Floats, *, on_drive: bool) -> Floats:
    """The electrical power, W, that it takes to give `shaft_w` to the pump's shaft.

    This adds the losses of any belt, of the motor at that load and, if `on_drive`, of a speed
    drive. It is NaN if the motor has no rating.
    """
    motor = pump.motor
    if not motor.power_w:
        return np.full_like(floats(shaft_w), np.nan)
    inputs_w = _INPUT_SHARES * motor.power_w
    outputs_w = motor.shaft_power_w(inputs_w)
    motor_input_w = floats(np.interp(shaft_w / pump.transmission_efficiency, outputs_w, inputs_w))
    drive_efficiency = speed_drive_efficiency(motor.power_w, motor_input_w) if on_drive else 1.0
    return floats(motor_input_w / first_known(drive_efficiency, 1.0))
