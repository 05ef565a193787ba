"""The inputs and results that several studies share, each with its unit and its limits."""

from typing import Any, Literal

from analytics.hydraulics.curves import CATALOGUE_DENSITY_KG_M3
from assetapp.core.language.i18n import N_
from assetapp.engineering.studies.declare import (
    REQUIRED,
    StudyInput,
    choice,
    converted,
    figure,
    headline,
    number,
)
from assetapp.engineering.studies.measures import (
    CELSIUS,
    CV,
    KG_M3,
    KW,
    L_S,
    M_S,
    MM,
    ROUGHNESS_MM,
    SHARE,
    M,
)
from assetapp.engineering.studies.results import StudyResult
from assetapp.engineering.studies.shipped_tables import FITTINGS, HAZEN_WILLIAMS, PIPES
from assetapp.engineering.studies.terms import PLAIN

LENGTH_LIMITS_M = (0, 100_000)


def flow_l_s(label: str, symbol: str, *, default: Any = REQUIRED, hint: str = "") -> Any:
    return number(label, symbol, L_S, (0.001, 100_000), default=default, hint=hint)


def head_m(label: str, symbol: str, *, default: Any = REQUIRED, hint: str = "") -> Any:
    """A head or a depth that cannot be zero."""
    return number(label, symbol, M, (0.1, 5000), default=default, hint=hint)


def height_m(label: str, symbol: str, *, default: Any = REQUIRED, hint: str = "") -> Any:
    """A height or a loss that may be zero."""
    return number(label, symbol, M, (0, 5000), default=default, hint=hint)


def length_m(label: str, symbol: str, *, default: Any = REQUIRED) -> Any:
    return number(label, symbol, M, LENGTH_LIMITS_M, default=default)


def bore_mm(label: str, symbol: str, *, default: Any = REQUIRED) -> Any:
    return number(label, symbol, MM, (3, 5000), default=default, table=PIPES)


def loss_k(label: str, symbol: str) -> Any:
    """The sum of the loss coefficients of a pipe's fittings."""
    hint = N_("Of all its fittings, without the exit.")
    return number(label, symbol, PLAIN, (0, 10_000), hint=hint, table=FITTINGS)


def hazen_williams_c() -> Any:
    return number(N_("Hazen-Williams C"), "C", PLAIN, (10, 200), table=HAZEN_WILLIAMS)


def roughness_mm() -> Any:
    hint = N_("New steel has 0.046 mm. Design for pipe that is 10 to 15 years old.")
    return number(N_("Roughness"), "ε", ROUGHNESS_MM, (0, 10), default=0.046, hint=hint)


def efficiency(label: str, symbol: str, *, default: Any = REQUIRED, hint: str = "") -> Any:
    return number(label, symbol, SHARE, (0.01, 1), default=default, hint=hint)


def pump_efficiency() -> Any:
    hint = N_("60 % is assumed if not known.")
    return efficiency(N_("Pump efficiency"), "η", default=0.6, hint=hint)


def motor_phases() -> Any:
    return choice(N_("Phases"), {3: "3", 1: "1"}, default=3)


def density_kg_m3() -> Any:
    return number(N_("Density"), "ρ", KG_M3, (400, 3000), default=CATALOGUE_DENSITY_KG_M3)


def temperature_c() -> Any:
    return number(N_("Water temperature"), "T", CELSIUS, (0, 100), default=20)


def altitude_m() -> Any:
    return number(N_("Altitude"), "z", M, (-500, 6000), default=0)


class MotorInputs(StudyInput):
    """The inputs that `hydraulics.add_motor` needs."""

    asked_last = True

    pump_efficiency: float = pump_efficiency()
    motor_phases: Literal[1, 3] = motor_phases()


class MotorResults(StudyResult):
    """The results that `hydraulics.add_motor` works out."""

    shaft_power_kw: float = figure(N_("Shaft power"), "P", KW)
    shaft_power_cv: float = converted(N_("Shaft power"), CV, of="shaft_power_kw")
    motor_min_kw: float = headline(N_("Least motor"), "Pm", KW)


class PipeResults(StudyResult):
    """The results that `hydraulics.add_single_pipe_head` works out."""

    velocity_m_s: float = figure(N_("Velocity"), "v", M_S)
    losses_m: float = figure(N_("Losses"), "hf", M)
    total_head_m: float = headline(N_("Total head"), "H", M)
