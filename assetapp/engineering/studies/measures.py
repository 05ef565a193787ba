"""The units that the fields of studies and the columns of their tables are stored in.

Each is named for its stored unit, and follows the user's choice of units when it is shown. Those
that begin with `ALWAYS_` are shown to everyone as they are stored.
"""

from dataclasses import replace

from scipy import constants

from assetapp.core.values.units import Dimension, Unit, find_unit
from assetapp.engineering.studies.terms import Measure


def _measure(dimension: Dimension, stored: str, *, metric: str = "") -> Measure:
    """A measure whose units are all the core's. `metric` is shown in place of the stored unit."""
    metric_unit = find_unit(dimension, metric) if metric else None
    return Measure(find_unit(dimension, stored), dimension, metric=metric_unit)


def _always(dimension: Dimension, symbol: str) -> Measure:
    return Measure(find_unit(dimension, symbol))


_FOOT = constants.foot
_LITRE_A_DAY = constants.liter / constants.day
_GALLON_A_DAY = constants.gallon / constants.day
_KGF = constants.g
_LBF = constants.pound_force
_KSI = Unit("ksi", 1e3 * constants.psi)
_KGF_MM2 = Unit("kgf/mm²", _KGF * 1e6)

# Flow
L_S = _measure(Dimension.FLOW, "L/s")
L_MIN = _measure(Dimension.FLOW, "L/min")
M3_H = _measure(Dimension.FLOW, "m³/h")
GPM = _measure(Dimension.FLOW, "gpm", metric="L/s")
ALWAYS_M3_S = _always(Dimension.FLOW, "m³/s")
AIR_L_MIN = Measure(L_MIN.stored, us=Unit("cfm", _FOOT**3 / constants.minute))
L_DAY = Measure(Unit("L/d", _LITRE_A_DAY), us=Unit("gal/d", _GALLON_A_DAY))
L_DAY_M2 = Measure(Unit("L/d/m²", _LITRE_A_DAY), us=Unit("gal/d/ft²", _GALLON_A_DAY / _FOOT**2))
RAIN_MM_H = Measure(
    Unit("mm/h", 1e-3 / constants.hour), us=Unit("in/h", constants.inch / constants.hour)
)

# Length, area, volume and angle
M = _measure(Dimension.HEIGHT, "m")
ALWAYS_M = _always(Dimension.HEIGHT, "m")
MM = _measure(Dimension.BORE, "mm")
BORE_M = _measure(Dimension.BORE, "m", metric="mm")
ROUGHNESS_MM = replace(_measure(Dimension.ROUGHNESS, "mm"), figures=3)
INCH = _measure(Dimension.BORE, "in")
M2 = Measure(Unit("m²", 1), us=Unit("ft²", _FOOT**2))
L = _measure(Dimension.VOLUME, "L")
M3 = _measure(Dimension.VOLUME, "m³")
DEGREE = Measure(Unit("°", constants.degree))

# Time and speed
MICROSECOND = Measure(Unit("µs", 1e-6), figures=7)
SECOND = _measure(Dimension.DURATION, "s")
MINUTE = _measure(Dimension.DURATION, "min")
HOUR = _measure(Dimension.DURATION, "h")
DAY = Measure(Unit("d", constants.day))
M_S = _measure(Dimension.LIQUID_SPEED, "m/s")
M_S2 = Measure(Unit("m/s²", 1), us=Unit("ft/s²", _FOOT))
RPM = _measure(Dimension.SPEED, "rpm")

# Pressure and stress
KPA = _measure(Dimension.PRESSURE, "kPa", metric="bar")
BAR = _measure(Dimension.PRESSURE, "bar")
PSI = _measure(Dimension.PRESSURE, "psi", metric="bar")
KGF_CM2 = _measure(Dimension.PRESSURE, "kgf/cm²", metric="bar")
ALWAYS_KGF_CM2 = _always(Dimension.PRESSURE, "kgf/cm²")
ABSOLUTE_PA = _measure(Dimension.ABSOLUTE_PRESSURE, "Pa", metric="kPa")
KGF_MM2 = Measure(_KGF_MM2, metric=Unit("MPa", 1e6), us=_KSI, technical=_KGF_MM2)
GPA = Measure(Unit("GPa", 1e9), us=_KSI)

# Mass and force
KG = _measure(Dimension.MASS, "kg")
KG_M = Measure(Unit("kg/m", 1), us=Unit("lb/ft", constants.pound / _FOOT))
KG_M3 = _measure(Dimension.DENSITY, "kg/m³")
KGF = Measure(Unit("kgf", _KGF), us=Unit("lbf", _LBF))
KGF_M = Measure(Unit("kgf/m", _KGF), us=Unit("lbf/ft", _LBF / _FOOT))
N_M = Measure(Unit("N·m", 1), us=Unit("lbf·ft", _LBF * _FOOT))

# Power and electricity
KW = _measure(Dimension.SHAFT_POWER, "kW")
CV = _measure(Dimension.SHAFT_POWER, "CV", metric="kW")
ALWAYS_KW = _always(Dimension.POWER, "kW")
ALWAYS_HP = _always(Dimension.POWER, "hp")
ALWAYS_CV = _always(Dimension.POWER, "CV")
KWH = _measure(Dimension.ENERGY, "kWh")
AMPERE = _measure(Dimension.CURRENT, "A")
VOLT = _measure(Dimension.VOLTAGE, "V")

# Water, pipes, pump curves and aquifers
CELSIUS = _measure(Dimension.TEMPERATURE, "°C")
KELVIN = _measure(Dimension.WARMING, "K")
MM2_S = Measure(Unit("mm²/s", 1e-6))
M_PER_100_M = Measure(Unit("m/100 m", 0.01), us=Unit("ft/100 ft", 0.01))
M_PER_L_S_SQUARED = Measure(
    Unit("m/(L/s)²", 1e6), us=Unit("ft/gpm²", _FOOT / (constants.gallon / constants.minute) ** 2)
)
L_S_M = _measure(Dimension.SPECIFIC_CAPACITY, "L/s/m")
M2_DAY = Measure(Unit("m²/d", 1 / constants.day), us=Unit("ft²/d", _FOOT**2 / constants.day))

# Shares and money
SHARE = _measure(Dimension.SHARE, "fraction", metric="%")
MONEY = Measure(Unit("", 1), is_money=True)
MONEY_PER_M = Measure(Unit("/m", 1), us=Unit("/ft", 1 / _FOOT), is_money=True)
MONEY_PER_KWH = Measure(Unit("/kWh", 1 / 3.6e6))
