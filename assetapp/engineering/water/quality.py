"""What an analysis says of the water, in figures and words."""

from dataclasses import dataclass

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
_FOR_SATURATION = ("dissolved_kg_m3", "temperature_c", "calcium_kg_m3", "alkalinity_kg_m3")
_FRESH_KG_M3 = 10.0


@dataclass(frozen=True)
class Quality:
    """Where a figure is None, its words say what it needs."""

    analysis: WaterAnalysis
    hardness_kg_m3: float | None
    hardness_words: str
    langelier: float | None
    langelier_words: str
    ryznar: float | None
    ryznar_words: str
    doubts: list[str]


def quality_of(analysis: WaterAnalysis) -> Quality:
    hardness, doubts = analysis.hardness_kg_m3, []
    calcium, magnesium = analysis.calcium_kg_m3, analysis.magnesium_kg_m3
    if calcium is not None and magnesium is not None:
        if hardness is None:
            hardness = calcium + magnesium
        elif not scaling.parts_agree(hardness, calcium, magnesium):
            parts = display.amount(calcium + magnesium, Dimension.CONCENTRATION)
            doubts.append(
                _("Calcium and magnesium add up to %(sum)s, not to the total.", sum=parts)
            )
    words = _("Needs the total hardness, or calcium and magnesium")
    if hardness is not None:
        grade, drinking = scaling.hardness_class(hardness), scaling.potability(hardness)
        words = f"{_HARDNESS[grade]}; {_POTABILITY[drinking]}"

    if analysis.ph is None or _lacking(analysis):
        needs = _("Needs: %(results)s", results=", ".join(_lacking(analysis)))
        return Quality(analysis, hardness, words, None, needs, None, needs, doubts)
    if (analysis.dissolved_kg_m3 or 0) > _FRESH_KG_M3:
        doubts.append(_("The indices are for fresh water, and this is too salty for them."))
    saturated = scaling.saturation_ph(*(getattr(analysis, name) for name in _FOR_SATURATION))
    langelier = scaling.langelier(analysis.ph, saturated)
    ryznar = scaling.ryznar(analysis.ph, saturated)
    return Quality(
        analysis,
        hardness,
        words,
        langelier,
        str(_LANGELIER[scaling.langelier_tendency(langelier)]),
        ryznar,
        str(_RYZNAR[scaling.ryznar_tendency(ryznar)]),
        doubts,
    )


def _lacking(analysis: WaterAnalysis) -> list[str]:
    """The indices take the logarithm of each concentration, so none may be zero."""
    return [
        str(field.label) if value is None else _("%(result)s above zero", result=field.label)
        for field in ANALYSES.fields
        if field.name in ("ph", *_FOR_SATURATION)
        for value in [getattr(analysis, field.name)]
        if value is None or (value == 0 and field.name.endswith("kg_m3"))
    ]
