"""What an analysis says of the water, in figures and words."""

from dataclasses import dataclass
from typing import NamedTuple

from analytics.water_use import scaling
from analytics.water_use.scaling import Hardness, Potability, Tendency
from assetapp.core.language.i18n import _, _l
from assetapp.core.values import display
from assetapp.core.values.units import Dimension
from assetapp.engineering.water.models import WaterAnalysis
from assetapp.engineering.water.service import ANALYSES

_HARDNESS = {
    Hardness.SOFT: _l("Soft"),
    Hardness.SLIGHTLY_HARD: _l("Slightly hard"),
    Hardness.MODERATELY_HARD: _l("Moderately hard"),
    Hardness.HARD: _l("Hard"),
    Hardness.VERY_HARD: _l("Very hard"),
}
_POTABILITY = {
    Potability.DESIRABLE: _l("within the hardness desirable for drinking"),
    Potability.ACCEPTABLE: _l("within the hardness acceptable for drinking"),
    Potability.UNACCEPTABLE: _l("too hard for drinking"),
}
_LANGELIER = {
    Tendency.HEAVY_SCALE: _l("Marked tendency to scale"),
    Tendency.SCALE: _l("Slight tendency to scale"),
    Tendency.BALANCED: _l("Balanced"),
    Tendency.AGGRESSIVE: _l("Slight tendency to dissolve scale"),
    Tendency.VERY_AGGRESSIVE: _l("Dissolves scale, and may corrode"),
}
_RYZNAR = {
    Tendency.HEAVY_SCALE: _l("Heavy scale"),
    Tendency.SCALE: _l("Scale"),
    Tendency.BALANCED: _l("Balanced"),
    Tendency.AGGRESSIVE: _l("Aggressive"),
    Tendency.VERY_AGGRESSIVE: _l("Very aggressive"),
}
# The indices take the logarithm of each of these, so none may be zero.
_INDEX_CONCENTRATIONS = ("dissolved_kg_m3", "calcium_kg_m3", "alkalinity_kg_m3")
_INDEX_INPUTS = ("ph", "temperature_c", *_INDEX_CONCENTRATIONS)
# The most dissolved solids that count as fresh water.
_MAX_FRESH_KG_M3 = 10.0


@dataclass(frozen=True)
class Quality:
    """An analysis with its hardness and its two scaling indices, each in figures and in words.

    Where a figure is None, its words say which results it needs.
    """

    analysis: WaterAnalysis
    hardness_kg_m3: float | None
    hardness_words: str
    langelier: float | None
    langelier_words: str
    ryznar: float | None
    ryznar_words: str
    doubts: list[str]


class _Figure(NamedTuple):
    value: float | None
    words: str


def quality_of(analysis: WaterAnalysis) -> Quality:
    hardness = _hardness(analysis)
    langelier, ryznar = _scaling_indices(analysis)
    return Quality(
        analysis=analysis,
        hardness_kg_m3=hardness.value,
        hardness_words=hardness.words,
        langelier=langelier.value,
        langelier_words=langelier.words,
        ryznar=ryznar.value,
        ryznar_words=ryznar.words,
        doubts=_doubts(analysis, has_indices=langelier.value is not None),
    )


def _hardness(analysis: WaterAnalysis) -> _Figure:
    """The total hardness in kg/m³: as measured, or else the sum of calcium and magnesium."""
    total_kg_m3 = analysis.hardness_kg_m3
    if total_kg_m3 is None:
        if analysis.calcium_kg_m3 is None or analysis.magnesium_kg_m3 is None:
            return _Figure(None, _("Needs the total hardness, or calcium and magnesium"))
        total_kg_m3 = analysis.calcium_kg_m3 + analysis.magnesium_kg_m3
    grade = _HARDNESS[scaling.hardness_class(total_kg_m3)]
    potability = _POTABILITY[scaling.potability(total_kg_m3)]
    return _Figure(total_kg_m3, f"{grade}; {potability}")


def _scaling_indices(analysis: WaterAnalysis) -> tuple[_Figure, _Figure]:
    """The Langelier index and the Ryznar index."""
    missing = _missing_for_indices(analysis)
    if missing:
        unknown = _Figure(None, _("Needs: %(results)s", results=", ".join(missing)))
        return unknown, unknown
    results = {name: getattr(analysis, name) for name in _INDEX_INPUTS}
    ph = results.pop("ph")
    saturation_ph = scaling.saturation_ph(**results)
    langelier = scaling.langelier(ph, saturation_ph)
    ryznar = scaling.ryznar(ph, saturation_ph)
    return (
        _Figure(langelier, str(_LANGELIER[scaling.langelier_tendency(langelier)])),
        _Figure(ryznar, str(_RYZNAR[scaling.ryznar_tendency(ryznar)])),
    )


def _missing_for_indices(analysis: WaterAnalysis) -> list[str]:
    """The labels of the results that the indices still need, in the order of the form."""
    missing = []
    for field in ANALYSES.fields:
        if field.name not in _INDEX_INPUTS:
            continue
        value = getattr(analysis, field.name)
        if value is None:
            missing.append(str(field.label))
        elif value == 0 and field.name in _INDEX_CONCENTRATIONS:
            missing.append(_("%(result)s above zero", result=field.label))
    return missing


def _doubts(analysis: WaterAnalysis, *, has_indices: bool) -> list[str]:
    """The reasons to distrust an analysis or its indices."""
    doubts = []
    total = analysis.hardness_kg_m3
    calcium = analysis.calcium_kg_m3
    magnesium = analysis.magnesium_kg_m3
    if (
        total is not None
        and calcium is not None
        and magnesium is not None
        and not scaling.parts_agree(total, calcium, magnesium)
    ):
        parts = display.amount(calcium + magnesium, Dimension.CONCENTRATION)
        doubts.append(_("Calcium and magnesium add up to %(sum)s, not to the total.", sum=parts))
    if has_indices and (analysis.dissolved_kg_m3 or 0) > _MAX_FRESH_KG_M3:
        doubts.append(_("The indices are for fresh water, and this is too salty for them."))
    return doubts
