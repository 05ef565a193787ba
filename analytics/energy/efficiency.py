"""Power delivered to the liquid, efficiency, and the energy that it takes."""

from analytics.arrays import Floats, Values, floats, ratio
from analytics.hydraulics.head import G_M_S2


def hydraulic_power_w(flow_m3_s: Values, head_m: Values, density_kg_m3: Values) -> Floats:
    """The power that a pump gives to the liquid.

        P = ρ g Q H

    Args:
        flow_m3_s: Flow Q, m³/s.
        head_m: Total head H, m.
        density_kg_m3: The liquid's density ρ, kg/m³.

    Returns:
        Hydraulic power, W.

    >>> print(hydraulic_power_w(0.01, 10, 1000).round())
    981.0
    """
    return floats(density_kg_m3 * G_M_S2 * flow_m3_s * head_m)


def pump_efficiency(
    hydraulic_w: Values, motor_shaft_w: Values, transmission_efficiency: float = 1.0
) -> Floats:
    """The efficiency of the pump alone, without its motor.

        η = P_hydraulic / (P_motor η_transmission)

    Args:
        hydraulic_w: Power given to the liquid, W.
        motor_shaft_w: Power at the motor's shaft, W.
        transmission_efficiency: That of a belt or gearbox, as a fraction.

    Returns:
        Efficiency as a fraction. It is NaN unless the motor's power is above zero.

    >>> print(pump_efficiency(5700, 8000, transmission_efficiency=0.95))
    0.75
    """
    return ratio(hydraulic_w, motor_shaft_w * transmission_efficiency)


def energy_kwh(input_w: float, hours: float) -> float:
    """The energy, kWh, that a steady power in W draws in so many hours.

    >>> energy_kwh(2500, hours=4)
    10.0
    """
    return input_w / 1000 * hours
