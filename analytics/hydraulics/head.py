"""Total head and NPSH available, from gauges or from a liquid surface.

Heights are above the impeller centre and pressures are gauge. The forms are those of ISO 9906
as the US DOE's MEASUR tool states them.
"""

import math
from dataclasses import dataclass

from fluids.atmosphere import ATMOSPHERE_1976

from analytics.arrays import Floats, Values, floats

G_M_S2 = 9.80665


def barometric_pressure_pa(altitude_m: float) -> float:
    """The air's absolute pressure, Pa, at a height above sea level: the 1976 standard atmosphere.

    >>> round(barometric_pressure_pa(2000), -2)
    79500.0
    """
    return float(ATMOSPHERE_1976(altitude_m).P)


@dataclass(frozen=True)
class Tapping:
    """Where a pressure is measured: a gauge on a pipe, or the surface of the suction tank.

    `loss_k` is the loss between here and the pump flange, in velocity heads of the bore.
    Without a bore, velocity head and loss are left out.
    """

    height_m: Values = 0.0
    bore_m: float | None = None
    loss_k: float = 0.0
    at_surface: bool = False

    def velocity_head_m(self, flow_m3_s: Values) -> Floats:
        """The velocity head v²/2g, m, of a flow in the bore; 0 if the bore is unknown."""
        if self.bore_m is None:
            return floats(0.0)
        velocity_m_s = flow_m3_s / (math.pi / 4 * self.bore_m**2)
        return floats(velocity_m_s**2 / (2 * G_M_S2))


def suction_head_m(
    tapping: Tapping, pressure_pa: Values, flow_m3_s: Values, density_kg_m3: Values
) -> Floats:
    """The head at the pump's suction flange.

        h = p/ρg + z + v²/2g − K v²/2g

    Args:
        tapping: The suction gauge, or the tank's surface, which has no v²/2g of its own.
        pressure_pa: The gauge pressure p there, Pa.
        flow_m3_s: Flow, m³/s.
        density_kg_m3: The liquid's density ρ, kg/m³.

    Returns:
        Head above atmospheric pressure, m.
    """
    velocity_heads = (0 if tapping.at_surface else 1) - tapping.loss_k
    static_m = pressure_pa / (density_kg_m3 * G_M_S2) + tapping.height_m
    return static_m + velocity_heads * tapping.velocity_head_m(flow_m3_s)


def discharge_head_m(
    tapping: Tapping, pressure_pa: Values, flow_m3_s: Values, density_kg_m3: Values
) -> Floats:
    """The head at the pump's discharge flange.

        h = p/ρg + z + v²/2g + K v²/2g

    Args:
        tapping: The discharge gauge.
        pressure_pa: The gauge pressure p there, Pa.
        flow_m3_s: Flow, m³/s.
        density_kg_m3: The liquid's density ρ, kg/m³.

    Returns:
        Head above atmospheric pressure, m.
    """
    static_m = pressure_pa / (density_kg_m3 * G_M_S2) + tapping.height_m
    return static_m + (1 + tapping.loss_k) * tapping.velocity_head_m(flow_m3_s)


def total_head_m(
    suction: Tapping,
    discharge: Tapping,
    suction_pa: Values,
    discharge_pa: Values,
    flow_m3_s: Values,
    density_kg_m3: Values,
) -> Floats:
    """The head that the pump adds between its flanges.

        H = discharge head − suction head

    Args:
        suction: The suction gauge, or the tank's surface.
        discharge: The discharge gauge.
        suction_pa: The gauge pressure at `suction`, Pa.
        discharge_pa: The gauge pressure at `discharge`, Pa.
        flow_m3_s: Flow, m³/s.
        density_kg_m3: The liquid's density, kg/m³.

    Returns:
        Total head, m.

    A rise in pressure of 10 m of water, read on a gauge that is 0.4 m above the other:

    >>> print(total_head_m(Tapping(0.2), Tapping(0.6), 0, 98066.5, 0.01, 1000).round(2))
    10.4
    """
    discharge_m = discharge_head_m(discharge, discharge_pa, flow_m3_s, density_kg_m3)
    return discharge_m - suction_head_m(suction, suction_pa, flow_m3_s, density_kg_m3)


def npsh_available_m(
    suction_m: Values, barometric_pa: Values, vapour_pa: Values, density_kg_m3: Values
) -> Floats:
    """The net positive suction head available: how far the suction is from boiling.

        NPSHa = h_suction + (p_barometric − p_vapour) / ρg

    Args:
        suction_m: The head at the suction flange, from `suction_head_m`, m.
        barometric_pa: The air's absolute pressure, Pa.
        vapour_pa: The liquid's vapour pressure, Pa.
        density_kg_m3: The liquid's density ρ, kg/m³.

    Returns:
        NPSH available, m.

    Water at 20 °C, lifted 3 m at sea level:

    >>> print(npsh_available_m(-3, 101325, 2339, 998.2).round(2))
    7.11
    """
    return floats(suction_m + (barometric_pa - vapour_pa) / (density_kg_m3 * G_M_S2))
