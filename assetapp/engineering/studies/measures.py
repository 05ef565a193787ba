"""The units of studies. The end of a field's name says which it holds."""

from scipy import constants as c

from assetapp.core.values.units import Dimension, Unit, find_unit
from assetapp.engineering.studies.terms import PLAIN, Measure

_D = Dimension


def _measure(dimension: Dimension, *symbols: str) -> Measure:
    """Its own unit, and then any for US, metric and technical readers."""
    own, *others = (find_unit(dimension, symbol) for symbol in symbols)
    us, metric, technical = [*others, None, None, None][:3]
    return Measure(own, us, metric, technical)


def _pressure(own: str) -> Measure:
    return _measure(_D.PRESSURE, own, "psi", "bar", "kgf/cm²")


_LBF, _KGF = c.pound_force, c.g

L_S = _measure(_D.FLOW, "L/s", "gpm")
L_MIN = _measure(_D.FLOW, "L/min", "gpm")
M3_H = _measure(_D.FLOW, "m³/h", "gpm")
GPM = _measure(_D.FLOW, "gpm", "gpm", "L/s")
AIR = Measure(L_MIN.own, Unit("cfm", c.foot**3 / c.minute))
L_DAY = Measure(Unit("L/d", c.liter / c.day), Unit("gal/d", c.gallon / c.day))
M = _measure(_D.HEIGHT, "m", "ft")
MM = _measure(_D.BORE, "mm", "in")
BORE_M = _measure(_D.BORE, "m", "in", "mm")
INCH = _measure(_D.BORE, "in")
M2 = Measure(Unit("m²", 1), Unit("ft²", c.foot**2))
L = _measure(_D.VOLUME, "L", "gal")
M3 = _measure(_D.VOLUME, "m³", "gal")
M_S = _measure(_D.LIQUID_SPEED, "m/s", "ft/s")
M_S2 = Measure(Unit("m/s²", 1), Unit("ft/s²", c.foot))
KW = _measure(_D.POWER, "kW", "hp", "kW", "CV")
CV = _measure(_D.POWER, "CV", "hp", "kW", "CV")
ALWAYS_KW, ALWAYS_HP, ALWAYS_CV = (_measure(_D.POWER, one) for one in ("kW", "hp", "CV"))
KWH = _measure(_D.ENERGY, "kWh")
KPA, BAR, PSI, KGF_CM2 = map(_pressure, ("kPa", "bar", "psi", "kgf/cm²"))
ABSOLUTE_PA = _measure(_D.ABSOLUTE_PRESSURE, "Pa", "psi", "kPa")
KGF_MM2 = Measure(
    stress := Unit("kgf/mm²", _KGF * 1e6), Unit("ksi", 1e3 * c.psi), Unit("MPa", 1e6), stress
)
KG = _measure(_D.MASS, "kg", "lb")
KGF = Measure(Unit("kgf", _KGF), Unit("lbf", _LBF))
KG_M3 = _measure(_D.DENSITY, "kg/m³", "lb/ft³")
SECOND, MINUTE, HOUR = (_measure(_D.DURATION, one) for one in ("s", "min", "h"))
DAY = Measure(Unit("d", c.day))
RPM = _measure(_D.SPEED, "rpm")
CELSIUS = _measure(_D.TEMPERATURE, "°C", "°F")
KELVIN = _measure(_D.WARMING, "K", "°F")
VISCOSITY = Measure(Unit("mm²/s", 1e-6))
SHARE = _measure(_D.SHARE, "fraction", "%", "%")
MONEY = Measure(Unit("", 1), is_money=True)
MONEY_M = Measure(Unit("/m", 1), Unit("/ft", 1 / c.foot), is_money=True)
MONEY_KWH = Measure(Unit("/kWh", 1 / 3.6e6))
# For formulas whose constants hold in these units alone.
SI_FLOW, SI_LENGTH = _measure(_D.FLOW, "m³/s"), _measure(_D.HEIGHT, "m")

# fmt: off
_BY_ENDING = {
    "l_s": L_S, "l_min": L_MIN, "m3_h": M3_H, "gpm": GPM, "gpm_per_fixture": GPM, "l_day": L_DAY,
    "m": M, "mm": MM, "in": INCH, "m2": M2, "l": L, "m3": M3, "m_s": M_S,
    "kw": KW, "cv": CV, "hp": ALWAYS_HP, "kwh": KWH, "per_kwh": MONEY_KWH, "per_m": MONEY_M,
    "kpa": KPA, "bar": BAR, "psi": PSI, "kgf_cm2": KGF_CM2, "pa": ABSOLUTE_PA, "kgf_mm2": KGF_MM2,
    "kg": KG, "kgf": KGF, "kg_m3": KG_M3, "s": SECOND, "min": MINUTE, "h": HOUR, "d": DAY,
    "rpm": RPM, "temperature_c": CELSIUS, "swing_k": KELVIN, "rise_k": KELVIN,
    "efficiency": SHARE, "share": SHARE, "fraction": SHARE, "per_h": PLAIN,
    "a": _measure(_D.CURRENT, "A"), "v": _measure(_D.VOLTAGE, "V"),
    "deg": Measure(Unit("°", c.degree)),
    "us": Measure(Unit("µs", 1e-6), figures=7),
    "gpa": Measure(Unit("GPa", 1e9), Unit("ksi", 1e3 * c.psi)),
    "mm_h": Measure(Unit("mm/h", 1e-3 / c.hour), Unit("in/h", c.inch / c.hour)),
    "kg_m": Measure(Unit("kg/m", 1), Unit("lb/ft", c.pound / c.foot)),
    "kgf_m": Measure(Unit("kgf/m", _KGF), Unit("lbf/ft", _LBF / c.foot)),
    "n_m": Measure(Unit("N·m", 1), Unit("lbf·ft", _LBF * c.foot)),
    "m2_d": Measure(Unit("m²/d", 1 / c.day), Unit("ft²/d", c.foot**2 / c.day)),
    "l_s_m": _measure(_D.SPECIFIC_CAPACITY, "L/s/m", "gpm/ft"),
    "m_per_100m": Measure(Unit("m/100 m", 0.01), Unit("ft/100 ft", 0.01)),
    "l_day_m2": Measure(Unit("L/d/m²", c.liter / c.day),
                        Unit("gal/d/ft²", c.gallon / c.day / c.foot**2)),
    "m_per_l_s_squared": Measure(Unit("m/(L/s)²", 1e6),
                                 Unit("ft/gpm²", c.foot / (c.gallon / c.minute) ** 2)),
}
# fmt: on


def measure_of(name: str) -> Measure:
    """By the longest ending that names one.

    >>> [measure_of(name).own.symbol for name in ("flow_l_s", "time_s", "pump_count")]
    ['L/s', 's', '']
    """
    words = name.split("_")
    endings = ("_".join(words[n:]) for n in range(len(words)))
    return next((_BY_ENDING[one] for one in endings if one in _BY_ENDING), PLAIN)
