"""Pipes and valves: bore, pressure class, water hammer and cavitation."""

# ruff: noqa: RUF001 - Greek letters are the trade's symbols.

from typing import Any

import numpy as np

from assetapp.core.language.i18n import N_, _
from assetapp.core.values.units import Unit
from assetapp.engineering.studies.declare import Given, figure, headline, number, twin
from assetapp.engineering.studies.kinds import usual
from assetapp.engineering.studies.measures import BAR, BORE_M, CELSIUS, KGF_CM2, SECOND, SHARE
from assetapp.engineering.studies.shipped_tables import PIPES, PVC
from assetapp.engineering.studies.study import study
from assetapp.engineering.studies.tables import Tables, looked_up
from assetapp.engineering.studies.terms import PI, Measure, Term, root
from assetapp.engineering.studies.worksheet import Result, Worksheet

_TARGET_M_S, _STEEL_WAVE_M_S = 1.65, 1200
_STEADY, _OCCASIONAL = 0.5, 0.75  # of the yield stress
_PVC_CLASS = Measure(KGF_CM2.own)  # Classes are named in this unit everywhere.
_PVC_STRESS = (100 * _PVC_CLASS).named("σ")
_PVC_GROWTH = Term(8e-5, "α", Measure(Unit("mm/(m·K)", 1e-3), Unit("in/(100 ft·°F)", 1.8 / 1200)))


def _bore_m(default: Any = ...) -> Any:
    return number(N_("Bore"), "d", 0.003, 5, default, measure=BORE_M, table=PIPES)


class Conduit(Given):
    flow_m3_h: float = number(N_("Flow"), "Q", 0.01, 360_000)
    target_velocity_m_s: float = number(
        N_("Target velocity"),
        "vt",
        0.1,
        10,
        _TARGET_M_S,
        hint=N_("The default is inferred from one study."),
    )
    bore_m: float | None = _bore_m(None)


class PipeBore(Result):
    recommended_bore_m: float = headline(N_("Least bore"), "dmin", measure=BORE_M)
    nps_in: float | None = headline(N_("Nominal size"), "", None)
    velocity_m_s: float | None = headline(N_("Velocity in the present pipe"), "v", None)


@study(
    N_("Pipe bore"),
    N_("The bore for a velocity, and whether the present pipe is too small."),
    flow_m3_h=104.6,
    bore_m=0.1,
)
def pipe_bore(given: Conduit, tables: Tables) -> PipeBore:
    w = Worksheet(given, PipeBore, tables)
    w.recommended_bore_m = root(4 * w.flow_m3_h / (PI * w.target_velocity_m_s))
    if given.target_velocity_m_s == _TARGET_M_S:
        w.note(_("This target velocity is inferred from one study's main."))
    w.check("target_velocity_m_s", usual.SLOWEST, usual.FASTEST)
    if row := w.table(PIPES).covering("bore_mm", w.recommended_bore_m):
        w.nps_in = looked_up(row.size_in, w.recommended_bore_m)
    else:
        w.find(_("It is larger than any pipe in the table."))
    if w.has("bore_m"):
        w.velocity_m_s = usual.velocity(w.flow_m3_h, w.bore_m)
        w.check("bore_m", least=w.recommended_bore_m, otherwise=_("Take a larger pipe."))
    return w.done()


class SteelPipe(Given):
    outside_diameter_mm: float = number(N_("Outside diameter"), "D", 3, 5000)
    wall_mm: float = number(N_("Wall"), "e", 0.1, 500)
    yield_kgf_mm2: float = number(N_("Yield stress"), "σy", 1, 300, 21.1)
    stress_factor: float = number(
        N_("Share of it allowed"),
        "Ka",
        0.01,
        1,
        _STEADY,
        hint=N_("50 % for steady pressure, and 75 % only for occasional loads."),
        measure=SHARE,
    )
    working_pressure_psi: float = number(N_("Working pressure"), "p", 0, 100_000)
    surge_psi: float = number(N_("Surge"), "Δp", 0, 100_000, 0)


class SteelRating(Result):
    max_pressure_kpa: float = headline(N_("Pressure rating"), "pmax")
    max_pressure_psi: float = twin(N_("Pressure rating"), "max_pressure_kpa")
    wall_min_mm: float = headline(N_("Least wall"), "emin")
    peak_pressure_kpa: float | None = figure(N_("Peak pressure"), "", None)
    occasional_pressure_kpa: float | None = headline(N_("Rating for surges"), "", None)
    adequate: bool = figure(N_("The pipe is strong enough"))


@study(
    N_("Steel pipe rating"),
    N_("The pressure that a steel pipe may carry, by Barlow's formula."),
    outside_diameter_mm=114.3,
    wall_mm=6.02,
    working_pressure_psi=500,
    surge_psi=145,
)
def pipe_steel(given: SteelPipe, tables: Tables) -> SteelRating:
    w = Worksheet(given, SteelRating, tables)
    outside, wall, stress = w.outside_diameter_mm, w.wall_mm, w.stress_factor * w.yield_kgf_mm2
    if 2 * wall >= outside:
        w.refuse("wall_mm", _("Such a wall leaves no bore."))
    w.max_pressure_kpa = 2 * stress * wall / outside
    w.wall_min_mm = w.working_pressure_psi * outside / (2 * stress)
    thicker = _("Take a thicker wall.")
    adequate = w.check("working_pressure_psi", most=w.max_pressure_kpa, otherwise=thicker)
    w.check("stress_factor", most=_STEADY, otherwise=_("More is for occasional loads only."))
    if given.surge_psi:
        w.peak_pressure_kpa = w.working_pressure_psi + w.surge_psi
        w.occasional_pressure_kpa = 2 * (_OCCASIONAL * SHARE) * w.yield_kgf_mm2 * wall / outside
        adequate &= w.check("peak_pressure_kpa", most=w.occasional_pressure_kpa, otherwise=thicker)
    w.adequate = adequate
    w.note(_("Nothing is allowed for corrosion, threads or welds. Flanges may be rated lower."))
    return w.done()


class PvcPipe(Given):
    working_pressure_kgf_cm2: float = number(
        N_("Highest pressure"), "p", 0.01, 1000, hint=N_("Such as the pump's at shut-off.")
    )
    outside_diameter_mm: float = number(N_("Outside diameter"), "D", 3, 5000)
    length_m: float = usual.length_m(N_("Length"), "L")
    temperature_swing_k: float = number(N_("Swing of temperature"), "ΔT", 0, 100)
    water_temperature_c: float = number(N_("Water temperature"), "T", 0, 70, 20)


class PvcClass(Result):
    pressure_class: float = headline(N_("Pressure class"), "PN", measure=_PVC_CLASS)
    burst_kgf_cm2: float = figure(N_("Least burst pressure"))
    wall_min_mm: float = headline(N_("Least wall"), "e")
    expansion_mm: float = headline(N_("Expansion"), "ΔL")


@study(
    N_("PVC pipe class"),
    N_("The pressure class, wall and thermal expansion of a PVC pipe."),
    working_pressure_kgf_cm2=12.6,
    outside_diameter_mm=110,
    length_m=36,
    temperature_swing_k=10,
)
def pipe_pvc(given: PvcPipe, tables: Tables) -> PvcClass:
    w = Worksheet(given, PvcClass, tables)
    pressure = w.working_pressure_kgf_cm2
    row = w.table(PVC).reaching("working_kgf_cm2", pressure, "working_pressure_kgf_cm2")
    w.pressure_class = looked_up(row.working_kgf_cm2, pressure.named("p", _PVC_CLASS))
    rated = w.pressure_class
    w.burst_kgf_cm2 = looked_up(row.burst_kgf_cm2, rated)
    w.wall_min_mm = rated * w.outside_diameter_mm / (2 * _PVC_STRESS + rated)
    w.expansion_mm = _PVC_GROWTH * w.length_m * w.temperature_swing_k
    derate = _("Warm PVC carries less. Ask the maker by how much.")
    w.check("water_temperature_c", most=25 * CELSIUS, otherwise=derate)
    w.note(_("The formula for the wall is inferred."))
    w.remind(_("Shelter from sunlight and frost, and room for the pipe to grow"))
    return w.done()


class Closure(Given):
    flow_l_s: float = usual.flow_l_s(N_("Flow"), "Q")
    bore_m: float = _bore_m()
    length_m: float = number(N_("Length"), "L", 0.1, 1e6)
    closing_time_s: float = number(N_("Closing time"), "t", 0, 3600)
    elasticity_factor: float = number(N_("Elasticity factor"), "k", 1, 2, 1.3)
    wave_speed_m_s: float = number(
        N_("Wave speed"),
        "c",
        50,
        2000,
        _STEEL_WAVE_M_S,
        hint=N_("The default is assumed, for steel."),
    )
    density_kg_m3: float = usual.density_kg_m3()
    working_pressure_kpa: float | None = number(N_("Working pressure"), "p", 0, 1e6, None)
    rating_kpa: float | None = number(N_("Rating for surges"), "", 1, 1e6, None)


class Surge(Result):
    velocity_m_s: float = figure(N_("Velocity"), "v")
    critical_time_s: float = headline(N_("Wave's round trip"), "tc")
    slow_closure: bool = figure(N_("The closure is slow"))
    surge_kpa: float = headline(N_("Surge"), "Δp")
    surge_psi: float = twin(N_("Surge"), "surge_kpa")
    sudden_surge_kpa: float = headline(N_("Surge of a sudden stop"), "Δps")
    peak_pressure_kpa: float | None = headline(N_("Peak pressure"), "", None)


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
def water_hammer(given: Closure, tables: Tables) -> Surge:
    w = Worksheet(given, Surge, tables)
    w.velocity_m_s = usual.velocity(w.flow_l_s, w.bore_m)
    w.critical_time_s = 2 * w.length_m / w.wave_speed_m_s
    w.sudden_surge_kpa = w.density_kg_m3 * w.wave_speed_m_s * w.velocity_m_s
    impulse = w.elasticity_factor * w.density_kg_m3 * w.length_m * w.velocity_m_s
    w.slow_closure = slow = w.rule(
        w.closing_time_s > w.critical_time_s,
        _("The valve should take longer to close than the wave's round trip."),
    )
    w.surge_kpa = impulse / w.closing_time_s if slow else w.sudden_surge_kpa
    if w.has("rating_kpa"):
        w.need("working_pressure_kpa")
    if w.has("working_pressure_kpa"):
        w.peak_pressure_kpa = w.working_pressure_kpa + w.surge_kpa
        w.lead_to("pipe-steel", working_pressure_psi=w.working_pressure_kpa, surge_psi=w.surge_kpa)
    if w.has("rating_kpa"):
        w.check("peak_pressure_kpa", most=w.rating_kpa, otherwise=_("Close it more slowly."))
    w.note(_("The flow is taken to fall evenly. A pump that trips is usually the worst case."))
    if given.wave_speed_m_s == _STEEL_WAVE_M_S:
        w.note(_("This wave speed is assumed, for steel. In plastic it is much lower."))
    w.remind(_("Against power cuts: a flywheel, air vessel, relief valve or slow check valve"))
    critical = w.critical_time_s.si
    times = np.geomspace(critical, 2 * max(given.closing_time_s, 5 * critical), 40)
    sudden = [w.sudden_surge_kpa.si] * 2
    line = _("Surge"), np.r_[0, critical, times], np.r_[sudden, impulse.si / times]
    here = _("This valve"), w.closing_time_s, w.surge_kpa
    w.chart(_("Surge"), (_("Closing time"), SECOND), BAR, [line], [here])
    return w.done()


def _absolute_pa(label: str, symbol: str, default: Any = ..., **more: Any) -> Any:
    return number(label, symbol, 1, 1e8, default, **more)


class Throttle(Given):
    upstream_abs_pa: float = _absolute_pa(N_("Upstream pressure (absolute)"), "p₁")
    downstream_abs_pa: float = _absolute_pa(N_("Downstream pressure (absolute)"), "p₂")
    vapour_pressure_pa: float = _absolute_pa(
        N_("Vapour pressure (absolute)"), "pv", 2339, hint=N_("The default is water's at 20 °C.")
    )
    velocity_m_s: float = number(N_("Velocity"), "v", 0.01, 100)
    density_kg_m3: float = usual.density_kg_m3()
    sigma_min: float | None = number(N_("The maker's least index"), "", 0.001, 1000, None)


class CavitationIndices(Result):
    sigma_valve: float = headline(N_("Valve's cavitation index"), "σv")
    sigma_flow_downstream: float = headline(N_("Flow's index, downstream"), "σ")


@study(
    N_("Valve cavitation"),
    N_("The cavitation indices of a throttling valve. Smaller is worse."),
    upstream_abs_pa=500_000,
    downstream_abs_pa=130_000,
    velocity_m_s=2.08,
)
def valve_cavitation(given: Throttle, tables: Tables) -> CavitationIndices:
    w = Worksheet(given, CavitationIndices, tables)
    w.need_above("upstream_abs_pa", "downstream_abs_pa")
    above_boiling = w.downstream_abs_pa - w.vapour_pressure_pa
    w.sigma_valve = above_boiling / (w.upstream_abs_pa - w.downstream_abs_pa)
    w.sigma_flow_downstream = above_boiling / (w.density_kg_m3 * w.velocity_m_s**2 / 2)
    w.check("downstream_abs_pa", w.vapour_pressure_pa, otherwise=_("The liquid boils there."))
    if w.has("sigma_min"):
        w.check("sigma_valve", w.sigma_min, otherwise=_("Share the drop between two valves."))
    w.note(
        _(
            "The method gives no limits. Some makers measure from the upstream pressure, which "
            "makes their index larger by 1."
        )
    )
    return w.done()
