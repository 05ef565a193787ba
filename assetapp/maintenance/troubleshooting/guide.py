"""Causes of pump trouble, ranked for a set of symptoms.

Which cause gives which symptom follows the tables of three engineering studies (a cement plant, a
hospital and a deep well); the cement plant's links are assumed from usual practice. The checks and
remedies are general practice, so the maker's manual wins.
"""

from collections.abc import Collection
from dataclasses import dataclass
from enum import StrEnum

from assetapp.core.language.i18n import _l


class Setting(StrEnum):
    SURFACE = "surface"
    WELL = "well"


SETTINGS = {Setting.SURFACE: _l("Surface pump"), Setting.WELL: _l("Deep-well or submersible pump")}
SYMPTOMS = {
    "none": _l("Delivers nothing"),
    "flow": _l("Too little flow"),
    "head": _l("Too little pressure"),
    "prime": _l("Stops pumping soon after starting"),
    "power": _l("Takes too much power"),
    "current": _l("Draws too much current"),
    "noise": _l("Vibrates or is noisy"),
    "hot": _l("Hot bearings"),
    "seizes": _l("Labours or seizes"),
    "leaks": _l("Packing leaks heavily"),
    "packing": _l("Packing or seal wears out quickly"),
    "repeat": _l("Bearings fail again and again"),
    "energy": _l("Uses too much energy for each m³"),
    "demand": _l("Supplies far more than is used"),
    "gauge": _l("A gauge is unsteady or wrong"),
}


@dataclass(frozen=True)
class Cause:
    """`symptoms` has keys of `SYMPTOMS`, with spaces between. With no setting it fits any pump."""

    setting: Setting | None
    symptoms: str
    name: str
    check: str
    remedy: str


@dataclass(frozen=True)
class Match:
    cause: Cause
    explains: list[str]


def rank(causes: Collection[Cause], symptoms: Collection[str], setting: Setting) -> list[Match]:
    """The causes that explain any of the symptoms, with those that explain the most first.

    Among equals, a cause comes first if it would show fewer other symptoms.
    """
    matches = []
    for cause in causes:
        explained = [symptom for symptom in cause.symptoms.split() if symptom in symptoms]
        if explained and cause.setting in (None, setting):
            matches.append(Match(cause, explained))
    return sorted(
        matches, key=lambda match: (-len(match.explains), len(match.cause.symptoms.split()))
    )
