"""Pipes and valves: bore, pressure class, water hammer and cavitation."""

# ruff: noqa: RUF001, RUF002 - Greek letters are the trade's symbols.

from typing import Any

import numpy as np

from assetapp.core.language.i18n import N_, _
from assetapp.core.values.units import Unit
from assetapp.engineering.studies.declare import (
    REQUIRED,
    StudyInput,
    converted,
    figure,
    headline,
    number,
    outcome,
)
from assetapp.engineering.studies.kinds import common, hydraulics
from assetapp.engineering.studies.measures import (
    ABSOLUTE_PA,
    ALWAYS_KGF_CM2,
    BAR,
    BORE_M,
    CELSIUS,
    INCH,
    KELVIN,
    KGF_CM2,
    KGF_MM2,
    KPA,
    M3_H,
    M_S,
    MM,
    PSI,
    SECOND,
    SHARE,
    M,
)
from assetapp.engineering.studies.results import StudyResult
from assetapp.engineering.studies.shipped_tables import PIPES, PVC
from assetapp.engineering.studies.study import study
from assetapp.engineering.studies.tables import Tables, looked_up
from assetapp.engineering.studies.terms import PLAIN, Measure, Term
from assetapp.engineering.studies.worksheet import AnyWorksheet, Axis, Line, Point, Worksheet

_TARGET_VELOCITY_M_S = 1.65
_STEEL_WAVE_SPEED_M_S = 1200
# The shares of the yield stress that a steel pipe may bear.
_STEADY_STRESS_SHARE = 0.5
_SURGE_STRESS_SHARE = 0.75
_PVC_DESIGN_STRESS = (100 * ALWAYS_KGF_CM2).named("σ")
_PVC_EXPANSION = Term(
    8e-5, "α", Measure(Unit("mm/(m·K)", 1e-3), us=Unit("in/(100 ft·°F)", 1.8 / 1200))
)
_PRESSURE_LIMITS_PA = (1, 1e8)


def _bore_m(*, default: Any = REQUIRED) -> Any:
    return number(N_("Bore"), "d", BORE_M, (0.003, 5), default=default, table=PIPES)


class Conduit(StudyInput):
    flow_m3_h: float = number(N_("Flow"), "Q", M3_H, (0.01, 360_000))
    target_velocity_m_s: float = number(
        N_("Target velocity"),
        "vt",
        M_S,
        (0.1, 10),
        default=_TARGET_VELOCITY_M_S,
        hint=N_("The default is inferred from one study."),
    )
    bore_m: float | None = _bore_m(default=None)


class PipeBore(StudyResult):
    recommended_bore_m: float = headline(N_("Least bore"), "dmin", BORE_M)
    nps_in: float | None = headline(N_("Nominal size"), "", INCH, default=None)
    velocity_m_s: float | None = headline(
        N_("Velocity in the present pipe"), "v", M_S, default=None
    )


@study(
    N_("Pipe bore"),
    N_("The bore for a velocity, and whether the present pipe is too small."),
    flow_m3_h=104.6,
    bore_m=0.1,
)
def pipe_bore(inputs: Conduit, tables: Tables) -> PipeBore:
    """Work out the least bore dmin = √(4 Q / (π vt)), and take the first pipe that has it."""
    sheet = Worksheet(inputs, PipeBore, tables)
    sheet.recommended_bore_m = hydraulics.bore_for_velocity(
        sheet.flow_m3_h, sheet.target_velocity_m_s
    )
    if inputs.target_velocity_m_s == _TARGET_VELOCITY_M_S:
        sheet.add_note(_("This target velocity is inferred from one study's main."))
    sheet.check("target_velocity_m_s", least=hydraulics.MIN_VELOCITY, most=hydraulics.MAX_VELOCITY)
    if row := sheet.table(PIPES).find_at_least("bore_mm", sheet.recommended_bore_m):
        sheet.nps_in = looked_up(row.size_in, by=sheet.recommended_bore_m)
    else:
        sheet.add_finding(_("It is larger than any pipe in the table."))
    if sheet.has("bore_m"):
        sheet.velocity_m_s = hydraulics.velocity(sheet.flow_m3_h, sheet.bore_m)
        sheet.check("bore_m", least=sheet.recommended_bore_m, otherwise=_("Take a larger pipe."))
    return sheet.finish()


class SteelPipe(StudyInput):
    outside_diameter_mm: float = number(N_("Outside diameter"), "D", MM, (3, 5000))
    wall_mm: float = number(N_("Wall"), "e", MM, (0.1, 500))
    yield_kgf_mm2: float = number(N_("Yield stress"), "σy", KGF_MM2, (1, 300), default=21.1)
    stress_factor: float = number(
        N_("Share of it allowed"),
        "Ka",
        SHARE,
        (0.01, 1),
        default=_STEADY_STRESS_SHARE,
        hint=N_("50 % for steady pressure, and 75 % only for occasional loads."),
    )
    working_pressure_psi: float = number(N_("Working pressure"), "p", PSI, (0, 100_000))
    surge_psi: float = number(N_("Surge"), "Δp", PSI, (0, 100_000), default=0)


class SteelRating(StudyResult):
    max_pressure_kpa: float = headline(N_("Pressure rating"), "pmax", KPA)
    max_pressure_psi: float = converted(N_("Pressure rating"), PSI, of="max_pressure_kpa")
    wall_min_mm: float = headline(N_("Least wall"), "emin", MM)
    peak_pressure_kpa: float | None = figure(N_("Peak pressure"), "", KPA, default=None)
    occasional_pressure_kpa: float | None = headline(N_("Rating for surges"), "", KPA, default=None)
    adequate: bool = outcome(N_("The pipe is strong enough"))


@study(
    N_("Steel pipe rating"),
    N_("The pressure that a steel pipe may carry, by Barlow's formula."),
    outside_diameter_mm=114.3,
    wall_mm=6.02,
    working_pressure_psi=500,
    surge_psi=145,
)
def pipe_steel(inputs: SteelPipe, tables: Tables) -> SteelRating:
    """Rate a pipe by Barlow's formula, pmax = 2 Ka σy e / D, without corrosion.

    Ka is a half for a steady pressure, and three quarters in a surge.
    """
    sheet = Worksheet(inputs, SteelRating, tables)
    diameter = sheet.outside_diameter_mm
    wall = sheet.wall_mm
    if 2 * wall >= diameter:
        sheet.refuse("wall_mm", _("Such a wall leaves no bore."))
    allowed_stress = sheet.stress_factor * sheet.yield_kgf_mm2
    sheet.max_pressure_kpa = 2 * allowed_stress * wall / diameter
    sheet.wall_min_mm = sheet.working_pressure_psi * diameter / (2 * allowed_stress)
    advice = _("Take a thicker wall.")
    holds_steady = sheet.check(
        "working_pressure_psi", most=sheet.max_pressure_kpa, otherwise=advice
    )
    sheet.check(
        "stress_factor",
        most=_STEADY_STRESS_SHARE,
        otherwise=_("More is for occasional loads only."),
    )

    holds_surge = True
    if inputs.surge_psi:
        sheet.peak_pressure_kpa = sheet.working_pressure_psi + sheet.surge_psi
        surge_share = _SURGE_STRESS_SHARE * SHARE
        sheet.occasional_pressure_kpa = 2 * surge_share * sheet.yield_kgf_mm2 * wall / diameter
        holds_surge = sheet.check(
            "peak_pressure_kpa", most=sheet.occasional_pressure_kpa, otherwise=advice
        )
    sheet.adequate = holds_steady and holds_surge
    sheet.add_note(
        _("Nothing is allowed for corrosion, threads or welds. Flanges may be rated lower.")
    )
    return sheet.finish()


class PvcPipe(StudyInput):
    working_pressure_kgf_cm2: float = number(
        N_("Highest pressure"),
        "p",
        KGF_CM2,
        (0.01, 1000),
        hint=N_("Such as the pump's at shut-off."),
    )
    outside_diameter_mm: float = number(N_("Outside diameter"), "D", MM, (3, 5000))
    length_m: float = common.length_m(N_("Length"), "L")
    temperature_swing_k: float = number(N_("Swing of temperature"), "ΔT", KELVIN, (0, 100))
    water_temperature_c: float = number(N_("Water temperature"), "T", CELSIUS, (0, 70), default=20)


class PvcClass(StudyResult):
    # Classes are named in this unit everywhere.
    pressure_class: float = headline(N_("Pressure class"), "PN", ALWAYS_KGF_CM2)
    burst_kgf_cm2: float = figure(N_("Least burst pressure"), "", KGF_CM2)
    wall_min_mm: float = headline(N_("Least wall"), "e", MM)
    expansion_mm: float = headline(N_("Expansion"), "ΔL", MM)


@study(
    N_("PVC pipe class"),
    N_("The pressure class, wall and thermal expansion of a PVC pipe."),
    working_pressure_kgf_cm2=12.6,
    outside_diameter_mm=110,
    length_m=36,
    temperature_swing_k=10,
)
def pipe_pvc(inputs: PvcPipe, tables: Tables) -> PvcClass:
    """Take the first class PN that bears the pressure. It holds for water up to 25 °C.

    The wall is e = PN D / (2 σ + PN), and the pipe grows by ΔL = α L ΔT.
    """
    sheet = Worksheet(inputs, PvcClass, tables)
    pressure = sheet.working_pressure_kgf_cm2
    row = sheet.table(PVC).require_at_least("working_kgf_cm2", pressure, "working_pressure_kgf_cm2")
    sheet.pressure_class = looked_up(row.working_kgf_cm2, by=pressure.shown_in(ALWAYS_KGF_CM2))
    pressure_class = sheet.pressure_class
    sheet.burst_kgf_cm2 = looked_up(row.burst_kgf_cm2, by=pressure_class)
    sheet.wall_min_mm = (
        pressure_class * sheet.outside_diameter_mm / (2 * _PVC_DESIGN_STRESS + pressure_class)
    )
    sheet.expansion_mm = _PVC_EXPANSION * sheet.length_m * sheet.temperature_swing_k
    advice = _("Warm PVC carries less. Ask the maker by how much.")
    sheet.check("water_temperature_c", most=25 * CELSIUS, otherwise=advice)
    sheet.add_note(_("The formula for the wall is inferred."))
    sheet.add_to_checklist(_("Shelter from sunlight and frost, and room for the pipe to grow"))
    return sheet.finish()


class Closure(StudyInput):
    flow_l_s: float = common.flow_l_s(N_("Flow"), "Q")
    bore_m: float = _bore_m()
    length_m: float = number(N_("Length"), "L", M, (0.1, 1e6))
    closing_time_s: float = number(N_("Closing time"), "t", SECOND, (0, 3600))
    elasticity_factor: float = number(N_("Elasticity factor"), "k", PLAIN, (1, 2), default=1.3)
    wave_speed_m_s: float = number(
        N_("Wave speed"),
        "c",
        M_S,
        (50, 2000),
        default=_STEEL_WAVE_SPEED_M_S,
        hint=N_("The default is assumed, for steel."),
    )
    density_kg_m3: float = common.density_kg_m3()
    working_pressure_kpa: float | None = number(
        N_("Working pressure"), "p", KPA, (0, 1e6), default=None
    )
    rating_kpa: float | None = number(N_("Rating for surges"), "", KPA, (1, 1e6), default=None)


class Surge(StudyResult):
    velocity_m_s: float = figure(N_("Velocity"), "v", M_S)
    critical_time_s: float = headline(N_("Wave's round trip"), "tc", SECOND)
    slow_closure: bool = outcome(N_("The closure is slow"))
    surge_kpa: float = headline(N_("Surge"), "Δp", KPA)
    surge_psi: float = converted(N_("Surge"), PSI, of="surge_kpa")
    sudden_surge_kpa: float = headline(N_("Surge of a sudden stop"), "Δps", KPA)
    peak_pressure_kpa: float | None = headline(N_("Peak pressure"), "", KPA, default=None)


@study(
    N_("Water hammer"),
    N_("The surge when a valve closes, slowly or at once."),
    flow_l_s=10,
    bore_m=0.0779,
    length_m=213,
    closing_time_s=3,
    working_pressure_kpa=450,
    rating_kpa=1600,
)
def water_hammer(inputs: Closure, tables: Tables) -> Surge:
    """Work out the surge of a valve that cuts the flow evenly in a time t.

    Within the wave's round trip, tc = 2 L / c, it is Joukowsky's: Δp = ρ c v.
    A slower closure gives Δp = k ρ L v / t.
    """
    sheet = Worksheet(inputs, Surge, tables)
    sheet.velocity_m_s = hydraulics.velocity(sheet.flow_l_s, sheet.bore_m)
    sheet.critical_time_s = 2 * sheet.length_m / sheet.wave_speed_m_s
    sheet.sudden_surge_kpa = sheet.density_kg_m3 * sheet.wave_speed_m_s * sheet.velocity_m_s
    impulse = sheet.elasticity_factor * sheet.density_kg_m3 * sheet.length_m * sheet.velocity_m_s
    is_slow = sheet.closing_time_s > sheet.critical_time_s
    sheet.add_rule(
        _("The valve should take longer to close than the wave's round trip."), met=is_slow
    )
    sheet.slow_closure = is_slow
    sheet.surge_kpa = impulse / sheet.closing_time_s if is_slow else sheet.sudden_surge_kpa

    if sheet.has("rating_kpa"):
        sheet.require("working_pressure_kpa")
    if sheet.has("working_pressure_kpa"):
        sheet.peak_pressure_kpa = sheet.working_pressure_kpa + sheet.surge_kpa
        sheet.suggest_study(
            "pipe-steel", working_pressure_psi=sheet.working_pressure_kpa, surge_psi=sheet.surge_kpa
        )
    if sheet.has("rating_kpa"):
        sheet.check(
            "peak_pressure_kpa", most=sheet.rating_kpa, otherwise=_("Close it more slowly.")
        )

    sheet.add_note(
        _("The flow is taken to fall evenly. A pump that trips is usually the worst case.")
    )
    if inputs.wave_speed_m_s == _STEEL_WAVE_SPEED_M_S:
        sheet.add_note(_("This wave speed is assumed, for steel. In plastic it is much lower."))
    sheet.add_to_checklist(
        _("Against power cuts: a flywheel, air vessel, relief valve or slow check valve")
    )
    _add_surge_chart(sheet, impulse)
    return sheet.finish()


def _add_surge_chart(sheet: AnyWorksheet, impulse: Term) -> None:
    """Draw the surge against the closing time: level up to the round trip, and then falling."""
    round_trip_s = sheet.critical_time_s.si
    sudden_pa = sheet.sudden_surge_kpa.si
    longest_s = 2 * max(sheet.closing_time_s.si, 5 * round_trip_s)
    slow_times_s = np.geomspace(round_trip_s, longest_s, 40)
    times_s = [0, round_trip_s, *slow_times_s]
    surges_pa = [sudden_pa, sudden_pa, *(impulse.si / slow_times_s)]
    line = Line(_("Surge"), times_s, surges_pa)
    valve = Point(_("This valve"), sheet.closing_time_s, sheet.surge_kpa)
    sheet.add_chart(_("Surge"), Axis(_("Closing time"), SECOND), BAR, [line], [valve])


class Throttle(StudyInput):
    """The inputs for a throttling valve."""

    upstream_abs_pa: float = number(
        N_("Upstream pressure (absolute)"), "p₁", ABSOLUTE_PA, _PRESSURE_LIMITS_PA
    )
    downstream_abs_pa: float = number(
        N_("Downstream pressure (absolute)"), "p₂", ABSOLUTE_PA, _PRESSURE_LIMITS_PA
    )
    vapour_pressure_pa: float = number(
        N_("Vapour pressure (absolute)"),
        "pv",
        ABSOLUTE_PA,
        _PRESSURE_LIMITS_PA,
        default=2339,
        hint=N_("The default is water's at 20 °C."),
    )
    velocity_m_s: float = number(N_("Velocity"), "v", M_S, (0.01, 100))
    density_kg_m3: float = common.density_kg_m3()
    sigma_min: float | None = number(
        N_("The maker's least index"), "", PLAIN, (0.001, 1000), default=None
    )


class CavitationIndices(StudyResult):
    sigma_valve: float = headline(N_("Valve's cavitation index"), "σv", PLAIN)
    sigma_flow_downstream: float = headline(N_("Flow's index, downstream"), "σ", PLAIN)


@study(
    N_("Valve cavitation"),
    N_("The cavitation indices of a throttling valve. Smaller is worse."),
    upstream_abs_pa=500_000,
    downstream_abs_pa=130_000,
    velocity_m_s=2.08,
)
def valve_cavitation(inputs: Throttle, tables: Tables) -> CavitationIndices:
    """Work out the cavitation indices of the valve and of the flow, from absolute pressures.

    σv = (p₂ − pv) / (p₁ − p₂)
    σ = (p₂ − pv) / (ρ v² / 2)
    """
    sheet = Worksheet(inputs, CavitationIndices, tables)
    sheet.require_above("upstream_abs_pa", "downstream_abs_pa")
    above_boiling = sheet.downstream_abs_pa - sheet.vapour_pressure_pa
    sheet.sigma_valve = above_boiling / (sheet.upstream_abs_pa - sheet.downstream_abs_pa)
    sheet.sigma_flow_downstream = above_boiling / (sheet.density_kg_m3 * sheet.velocity_m_s**2 / 2)
    sheet.check(
        "downstream_abs_pa", least=sheet.vapour_pressure_pa, otherwise=_("The liquid boils there.")
    )
    if sheet.has("sigma_min"):
        sheet.check(
            "sigma_valve", least=sheet.sigma_min, otherwise=_("Share the drop between two valves.")
        )
    sheet.add_note(
        _(
            "The method gives no limits. Some makers measure from the upstream pressure, which "
            "makes their index larger by 1."
        )
    )
    return sheet.finish()
