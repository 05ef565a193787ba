"""The API's units. They are part of its field names, so they stay whatever pages come to show."""

import math
from typing import NamedTuple

from assetapp.core.values.display import exact
from assetapp.core.values.units import Dimension, Unit, find_unit


class _ApiUnit(NamedTuple):
    si_ending: str  # of the attribute that holds a value in SI
    api_ending: str  # of its name in the API
    symbol: str


_API_UNITS = {
    Dimension.FLOW: _ApiUnit("_m3_s", "_m3_h", "m3/h"),
    Dimension.PRESSURE: _ApiUnit("_pa", "_bar", "bar"),
    Dimension.ABSOLUTE_PRESSURE: _ApiUnit("_pa", "_kpa", "kPa"),
    Dimension.HEIGHT: _ApiUnit("_m", "_m", "m"),
    Dimension.BORE: _ApiUnit("_m", "_mm", "mm"),
    Dimension.POWER: _ApiUnit("_w", "_kw", "kW"),
    Dimension.SHAFT_POWER: _ApiUnit("_w", "_kw", "kW"),
    Dimension.CURRENT: _ApiUnit("_a", "_a", "A"),
    Dimension.VOLTAGE: _ApiUnit("_v", "_v", "V"),
    Dimension.SPEED: _ApiUnit("_rpm", "_rpm", "rpm"),
    Dimension.FREQUENCY: _ApiUnit("_hz", "_hz", "Hz"),
    Dimension.VELOCITY: _ApiUnit("_m_s", "_mm_s", "mm/s"),
    Dimension.ACCELERATION: _ApiUnit("_m_s2", "_g", "g"),
    Dimension.TEMPERATURE: _ApiUnit("_c", "_c", "C"),
    Dimension.WARMING: _ApiUnit("_k", "_k", "K"),
    Dimension.DENSITY: _ApiUnit("_kg_m3", "_kg_m3", "kg/m3"),
    Dimension.SHARE: _ApiUnit("_share", "_pct", "%"),
    Dimension.DURATION: _ApiUnit("_s", "_h", "h"),
    Dimension.PLAIN: _ApiUnit("", "", ""),
}
UNIT = {dimension: find_unit(dimension, unit.symbol) for dimension, unit in _API_UNITS.items()}


def name_with_unit(attribute: str, dimension: Dimension) -> str:
    """An attribute's name, ending with the API's unit in place of the SI one.

    >>> name_with_unit("rated_flow_m3_s", Dimension.FLOW)
    'rated_flow_m3_h'
    >>> name_with_unit("efficiency", Dimension.SHARE)
    'efficiency_pct'
    """
    unit = _API_UNITS[dimension]
    return attribute.removesuffix(unit.si_ending) + unit.api_ending


def from_si(value: float | None, unit: Unit) -> float | None:
    """A value in a unit, or None if it is unknown or not finite.

    The conversion's last digits are rounded off, so that a value comes back as it was sent.
    """
    if value is None:
        return None
    converted = unit.from_si(value)
    return float(exact(converted)) if math.isfinite(converted) else None
