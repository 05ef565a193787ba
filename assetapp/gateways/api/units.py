"""The API's units. They are part of its field names, so they stay whatever pages come to show."""

import math

from assetapp.core.values.display import exact
from assetapp.core.values.units import Dimension, Unit, find_unit

# The ending of an attribute in SI, the ending that the API gives it, and the unit that means.
_UNITS = {
    Dimension.FLOW: ("_m3_s", "_m3_h", "m3/h"),
    Dimension.PRESSURE: ("_pa", "_bar", "bar"),
    Dimension.ABSOLUTE_PRESSURE: ("_pa", "_kpa", "kPa"),
    Dimension.HEIGHT: ("_m", "_m", "m"),
    Dimension.BORE: ("_m", "_mm", "mm"),
    Dimension.POWER: ("_w", "_kw", "kW"),
    Dimension.SHAFT_POWER: ("_w", "_kw", "kW"),
    Dimension.CURRENT: ("_a", "_a", "A"),
    Dimension.VOLTAGE: ("_v", "_v", "V"),
    Dimension.SPEED: ("_rpm", "_rpm", "rpm"),
    Dimension.FREQUENCY: ("_hz", "_hz", "Hz"),
    Dimension.VELOCITY: ("_m_s", "_mm_s", "mm/s"),
    Dimension.ACCELERATION: ("_m_s2", "_g", "g"),
    Dimension.TEMPERATURE: ("_c", "_c", "C"),
    Dimension.WARMING: ("_k", "_k", "K"),
    Dimension.DENSITY: ("_kg_m3", "_kg_m3", "kg/m3"),
    Dimension.SHARE: ("_share", "_pct", "%"),
    Dimension.DURATION: ("_s", "_h", "h"),
    Dimension.PLAIN: ("", "", ""),
}
UNIT = {dimension: find_unit(dimension, symbol) for dimension, (*_, symbol) in _UNITS.items()}


def name_with_unit(attribute: str, dimension: Dimension) -> str:
    """
    >>> name_with_unit("rated_flow_m3_s", Dimension.FLOW)
    'rated_flow_m3_h'
    >>> name_with_unit("efficiency", Dimension.SHARE)
    'efficiency_pct'
    """
    in_si, in_api, _symbol = _UNITS[dimension]
    return attribute.removesuffix(in_si) + in_api


def from_si(value: float | None, unit: Unit) -> float | None:
    """Without a conversion's last digits, so that a value comes back as it was sent."""
    converted = math.nan if value is None else unit.from_si(value)
    return float(exact(converted)) if math.isfinite(converted) else None
