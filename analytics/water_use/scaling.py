"""Hardness, and whether a water lays down or dissolves calcium carbonate.

Concentrations are in kg/m³, which is 1,000 mg/L. Hardness and alkalinity are as CaCO₃.
"""

from enum import StrEnum
from math import log10

_KG_M3_PER_MG_L = 1e-3
# Titrations of a total and of its parts differ by less than this share.
_TITRATION_TOLERANCE = 0.1


class Hardness(StrEnum):
    """The classes of total hardness."""

    SOFT = "soft"
    SLIGHTLY_HARD = "slightly_hard"
    MODERATELY_HARD = "moderately_hard"
    HARD = "hard"
    VERY_HARD = "very_hard"


class Potability(StrEnum):
    """How fit a water's hardness is for drinking."""

    DESIRABLE = "desirable"
    ACCEPTABLE = "acceptable"
    UNACCEPTABLE = "unacceptable"


class Tendency(StrEnum):
    """Whether a water lays down scale, or is aggressive and dissolves it."""

    HEAVY_SCALE = "heavy scale"
    SCALE = "scale"
    BALANCED = "balanced"
    AGGRESSIVE = "aggressive"
    VERY_AGGRESSIVE = "very aggressive"


def hardness_class(hardness_kg_m3: float) -> Hardness:
    """The class of a total hardness: soft below 17 mg/L, then up to 60, 120 and 180 mg/L."""
    hardness_mg_l = _rounded_mg_l(hardness_kg_m3)
    if hardness_mg_l > 180:
        return Hardness.VERY_HARD
    if hardness_mg_l > 120:
        return Hardness.HARD
    if hardness_mg_l > 60:
        return Hardness.MODERATELY_HARD
    if hardness_mg_l >= 17:
        return Hardness.SLIGHTLY_HARD
    return Hardness.SOFT


def potability(hardness_kg_m3: float) -> Potability:
    """Fitness for drinking by hardness alone: desirable up to 250 mg/L, acceptable up to 500."""
    hardness_mg_l = _rounded_mg_l(hardness_kg_m3)
    if hardness_mg_l > 500:
        return Potability.UNACCEPTABLE
    if hardness_mg_l > 250:
        return Potability.ACCEPTABLE
    return Potability.DESIRABLE


def parts_agree(total_kg_m3: float, calcium_kg_m3: float, magnesium_kg_m3: float) -> bool:
    """Whether a total hardness is the sum of its parts, as it should be, to within 10 %."""
    return abs(total_kg_m3 - calcium_kg_m3 - magnesium_kg_m3) <= _TITRATION_TOLERANCE * total_kg_m3


def saturation_ph(
    dissolved_kg_m3: float, temperature_c: float, calcium_kg_m3: float, alkalinity_kg_m3: float
) -> float:
    """The pH at which a water is just saturated with calcium carbonate.

        pHs = 9.3 + A + B − C − D, with concentrations in mg/L and
        A = (log₁₀ dissolved solids − 1) / 10
        B = 34.55 − 13.12 log₁₀(°C + 273)
        C = log₁₀ calcium hardness − 0.4
        D = log₁₀ alkalinity

    Args:
        dissolved_kg_m3: Total dissolved solids, kg/m³.
        temperature_c: The water's temperature, °C.
        calcium_kg_m3: Calcium hardness as CaCO₃, kg/m³.
        alkalinity_kg_m3: Total alkalinity as CaCO₃, kg/m³.

    Returns:
        pHs. It holds for fresh water, and not for brines.

    >>> round(saturation_ph(0.320, 25, 0.150, 0.034), 2)
    8.23
    """
    solids_term = (log10(dissolved_kg_m3 / _KG_M3_PER_MG_L) - 1) / 10
    temperature_term = 34.55 - 13.12 * log10(temperature_c + 273)
    calcium_term = log10(calcium_kg_m3 / _KG_M3_PER_MG_L) - 0.4
    alkalinity_term = log10(alkalinity_kg_m3 / _KG_M3_PER_MG_L)
    return 9.3 + solids_term + temperature_term - calcium_term - alkalinity_term


def langelier(ph: float, saturated_ph: float) -> float:
    """The Langelier saturation index: pH − pHs, where pHs is from `saturation_ph`.

    >>> langelier(7.5, saturated_ph=8.25)
    -0.75
    """
    return ph - saturated_ph


def ryznar(ph: float, saturated_ph: float) -> float:
    """The Ryznar stability index: 2 pHs − pH, where pHs is from `saturation_ph`.

    >>> ryznar(7.5, saturated_ph=8.25)
    9.0
    """
    return 2 * saturated_ph - ph


def langelier_tendency(index: float) -> Tendency:
    """What a Langelier index shows: scale above 0, aggression below it, and much beyond ±0.5."""
    if round(index, 2) == 0:
        return Tendency.BALANCED
    if index > 0:
        return Tendency.HEAVY_SCALE if index > 0.5 else Tendency.SCALE
    return Tendency.VERY_AGGRESSIVE if index < -0.5 else Tendency.AGGRESSIVE


def ryznar_tendency(index: float) -> Tendency:
    """What a Ryznar index shows. The lower it is, the more scale the water lays down."""
    if index < 5.5:
        return Tendency.HEAVY_SCALE
    if index < 6.2:
        return Tendency.SCALE
    if index < 6.8:
        return Tendency.BALANCED
    if index > 8.5:
        return Tendency.VERY_AGGRESSIVE
    return Tendency.AGGRESSIVE


def _rounded_mg_l(concentration_kg_m3: float) -> float:
    """In mg/L, rounded so that the conversion cannot move a value across a class's limit."""
    return round(concentration_kg_m3 / _KG_M3_PER_MG_L, 6)
