"""Properties of liquid water from 0 to 200 °C; unknown outside that range.

The table holds IAPWS-95 and IAPWS 2008 values computed with the `chemicals` package: at one
atmosphere below 100 °C, and at saturation from there on. Splines through it stay within 0.1 %.
"""

import numpy as np
from scipy.interpolate import CubicSpline

from analytics.arrays import Floats, Values, floats

# °C, density kg/m³, dynamic viscosity Pa·s, vapour pressure Pa
_TABLE = floats(
    [
        (0.01, 999.844, 1.79113e-3, 611.7),
        (5, 999.967, 1.51817e-3, 872.6),
        (10, 999.702, 1.30590e-3, 1228.2),
        (15, 999.103, 1.13757e-3, 1705.8),
        (20, 998.207, 1.00160e-3, 2339.3),
        (25, 997.048, 0.89002e-3, 3169.9),
        (30, 995.649, 0.79722e-3, 4247.0),
        (40, 992.216, 0.65273e-3, 7384.9),
        (50, 988.035, 0.54652e-3, 12351.9),
        (60, 983.196, 0.46604e-3, 19946.4),
        (70, 977.765, 0.40355e-3, 31200.9),
        (80, 971.790, 0.35405e-3, 47414.5),
        (90, 965.310, 0.31418e-3, 70181.8),
        (100, 958.349, 0.28158e-3, 101418.0),
        (110, 950.948, 0.25461e-3, 143378.7),
        (120, 943.107, 0.23203e-3, 198674.4),
        (130, 934.834, 0.21294e-3, 270280.0),
        (140, 926.134, 0.19664e-3, 361539.1),
        (150, 917.008, 0.18261e-3, 476164.5),
        (160, 907.450, 0.17043e-3, 618234.6),
        (170, 897.451, 0.15977e-3, 792187.0),
        (180, 886.999, 0.15038e-3, 1002810.5),
        (190, 876.076, 0.14204e-3, 1255236.2),
        (200, 864.658, 0.13458e-3, 1554927.9),
    ]
)
# All three are nearly exponential in temperature, so their logarithms interpolate best.
_LOG_DENSITY = CubicSpline(_TABLE[:, 0], np.log(_TABLE[:, 1]))
_LOG_VISCOSITY = CubicSpline(_TABLE[:, 0], np.log(_TABLE[:, 2]))
_LOG_VAPOUR_PRESSURE = CubicSpline(_TABLE[:, 0], np.log(_TABLE[:, 3]))


def _look_up(spline: CubicSpline, temperature_c: Values) -> Floats:
    in_range = (temperature_c >= 0) & (temperature_c <= _TABLE[-1, 0])
    return floats(np.exp(spline(np.where(in_range, temperature_c, np.nan))))


def density_kg_m3(temperature_c: Values) -> Floats:
    """The density of water, kg/m³, at a temperature in °C.

    >>> print(density_kg_m3(20).round(1))
    998.2
    """
    return _look_up(_LOG_DENSITY, temperature_c)


def dynamic_viscosity_pa_s(temperature_c: Values) -> Floats:
    """The dynamic viscosity of water, Pa·s, at a temperature in °C."""
    return _look_up(_LOG_VISCOSITY, temperature_c)


def vapour_pressure_pa(temperature_c: Values) -> Floats:
    """The absolute pressure, Pa, at which water boils at a temperature in °C."""
    return _look_up(_LOG_VAPOUR_PRESSURE, temperature_c)
