"""Sets that hold a pressure with no large vessel. Their pump curve is H = H₀ − a Q²."""

from typing import Any, Literal

from scipy.optimize import brentq

from analytics.arrays import Floats
from assetapp.core.language.i18n import N_, _
from assetapp.engineering.studies.declare import Given, figure, flag, headline, number, twin
from assetapp.engineering.studies.design import Design, Duty
from assetapp.engineering.studies.kinds import usual
from assetapp.engineering.studies.measures import CELSIUS, GPM, L_S, M_S, SHARE, M, measure_of
from assetapp.engineering.studies.study import study
from assetapp.engineering.studies.tables import Tables
from assetapp.engineering.studies.terms import Term, largest, root
from assetapp.engineering.studies.worksheet import Line, Result, Sheet, Worksheet

_A = measure_of("m_per_l_s_squared")


def _shutoff_m() -> Any:
    return usual.head_m(N_("Shut-off head"), "H₀")


def _steepness(w: Sheet, flow: Term, head: Term) -> Term:
    w.note(_("The pump's curve is taken as a parabola through its shut-off and design points."))
    return w.step(_("Steepness of the curve"), "a", (w.shutoff_head_m - head) / flow**2, _A)


def _curve(name: str, shutoff_m: float, steepness: float, flows: Floats) -> Line:
    heads = shutoff_m - steepness * flows**2
    return name, flows[heads >= 0], heads[heads >= 0]


def _staged(count: int, shutoff: Term, steepness: Term, flows: Floats) -> list[Line]:
    return [
        _curve(_("%(count)s running", count=n), shutoff.si, steepness.si / n**2, flows)
        for n in range(1, count + 1)
    ]


class Staged(Given):
    peak_flow_l_s: float = usual.flow_l_s(N_("Peak flow"), "Qd")
    estimated_min_flow_l_s: float = number(N_("Estimated least demand"), "Qe", 0, 100_000, 0)
    main_pump_count: int = number(N_("Main pumps"), "n", 1, 12, 2)
    pilot_share: float | None = number(N_("Pilot pump's share of the peak"), "s", 0.01, 1, None)
    design_head_m: float = usual.head_m(N_("Design head"), "Hd")
    shutoff_head_m: float = _shutoff_m()
    pump_efficiency: float = usual.efficiency(N_("Pump efficiency"), "η")
    efficiency_at_85pct_head: float = usual.efficiency(
        N_("Efficiency at 85 % of that head"), "η₈₅", measure=SHARE
    )
    has_reducing_stations: bool = flag(N_("The network has pressure-reducing stations"))
    relief_head_m: float | None = usual.head_m(
        N_("Relief valve opens at"), "Hr", None, hint=N_("The shut-off limit, if empty.")
    )


class StagedSet(Result):
    min_flow_l_s: float = figure(N_("Least network flow"), "Qmin")
    pump_flow_l_s: float = headline(N_("Flow of each pump"), "Qb")
    pilot_flow_l_s: float | None = headline(N_("Pilot pump"), "Qp", None)
    shaft_power_cv: float = figure(N_("Shaft power"), "P")
    shaft_power_kw: float = twin(N_("Shaft power"), "shaft_power_cv")
    flow_at_85pct_head_l_s: float = figure(N_("Flow at 85 % of the head"), "Q₈₅")
    power_at_85pct_head_cv: float = figure(N_("Power at 85 % of the head"), "P₈₅")
    motor_min_kw: float = headline(N_("Least motor"), "Pm")
    shutoff_limit_m: float = figure(N_("Shut-off limit"), "Hmax")
    relief_valve_required: bool = figure(N_("A relief valve is needed"))
    relief_flow_l_s: float = headline(N_("Relief flow"), "Qr", 0)
    cooling_flow_l_s: float = headline(N_("Casing cooling flow"), "Qc", 0)
    header_nps_in: float = headline(N_("Header pipe"))
    header_bore_mm: float = figure(N_("Bore"), "d")
    header_velocity_m_s: float = figure(N_("Velocity in the header"), "v")


@study(
    N_("Constant pressure, fixed speed"),
    N_("Two to four pumps that start in stages as the flow rises."),
    peak_flow_l_s=15,
    estimated_min_flow_l_s=1,
    design_head_m=55,
    shutoff_head_m=66,
    pump_efficiency=0.65,
    efficiency_at_85pct_head=0.6,
)
def booster_fixed_speed(given: Staged, tables: Tables) -> StagedSet:
    w = Worksheet(given, StagedSet, tables)
    w.need_above("shutoff_head_m", "design_head_m")
    w.need_above("peak_flow_l_s", "estimated_min_flow_l_s")
    peak, head, shutoff = w.peak_flow_l_s, w.design_head_m, w.shutoff_head_m
    w.min_flow_l_s = largest(w.estimated_min_flow_l_s, 1.75 * L_S, 0.1 * peak)
    w.note(_("Taking the largest of the three least flows is inferred."))
    w.pump_flow_l_s = peak / w.main_pump_count
    w.check("main_pump_count", 2, 4)
    if w.has("pilot_share"):
        w.pilot_flow_l_s = w.pilot_share * peak
    steepness = _steepness(w, w.pump_flow_l_s, head)
    w.shaft_power_cv = usual.shaft_power(w.pump_flow_l_s, head, w.pump_efficiency)
    w.flow_at_85pct_head_l_s = root((shutoff - 0.85 * head) / steepness)
    w.power_at_85pct_head_cv = usual.shaft_power(
        w.flow_at_85pct_head_l_s, 0.85 * head, w.efficiency_at_85pct_head
    )
    w.motor_min_kw = largest(w.shaft_power_cv, w.power_at_85pct_head_cv)
    w.note(_("The motor covers the power at 85 % of the head, with no further margin."))
    _protect(w, given, steepness)

    w.header_nps_in, w.header_bore_mm = usual.smallest_pipe(w, peak, usual.FASTEST, "peak_flow_l_s")
    w.header_velocity_m_s = usual.velocity(peak, w.header_bore_mm)
    w.check("header_velocity_m_s", 1 * M_S, usual.FASTEST)
    lines = _staged(given.main_pump_count, shutoff, steepness, usual.flows_to(peak))
    w.chart(_("Head"), usual.flow_axis(peak), M, lines, [(_("Design duty"), peak, head)])
    duty = Duty(w.pump_flow_l_s.si, head.si, False, given.pump_efficiency, w.motor_min_kw.si)
    w.install(Design(duty, running=given.main_pump_count))
    w.lead_to("vessel-restricted", peak_flow_l_s=peak, largest_motor_cv=w.motor_min_kw)
    w.lead_to("vessel-elevated", first_pump_flow_l_s=w.pump_flow_l_s)
    return w.done()


def _protect(w: Sheet, given: Staged, steepness: Term) -> None:
    """The network from the shut-off head, or else the pump from its own heat."""
    head, shutoff = w.design_head_m, w.shutoff_head_m
    w.shutoff_limit_m = head + (15 if head <= 70.3 * M else 20) * M
    too_high = not given.has_reducing_stations and not w.check(
        "shutoff_head_m", most=w.shutoff_limit_m, otherwise=_("A relief valve must return water.")
    )
    w.relief_valve_required = too_high
    if too_high:
        opens = w.shutoff_limit_m
        if w.has("relief_head_m"):
            w.need_above("shutoff_head_m", "relief_head_m")
            w.check("relief_head_m", head, opens)
            opens = w.relief_head_m
        w.relief_flow_l_s = root((shutoff - opens) / steepness)
    else:
        w.cooling_flow_l_s = usual.for_each_cv(1 * GPM, w.shaft_power_cv)
        w.note(
            _(
                "The cooling flow of 1 gpm for each CV is inferred: 60 gpm is printed, which "
                "is more than such a pump gives. It keeps the water's warming to 2.8 K."
            )
        )


class Modulated(Given):
    design_flow_l_s: float = usual.flow_l_s(N_("Design flow"), "Qd")
    static_plus_residual_m: float = usual.head_m(N_("Static and residual head"), "Hs")
    design_losses_m: float = usual.height_m(N_("Losses at the design flow"), "hf")
    shutoff_head_m: float = _shutoff_m()
    rated_speed_rpm: float = number(N_("Rated speed"), "N", 60, 50_000)
    demand_l_s: float = number(N_("Demand to look at"), "q", 0, 100_000)


class PartLoad(Result):
    design_head_m: float = headline(N_("Design head"), "Hd")
    required_head_m: float = headline(N_("Head at that demand"), "H")
    speed_ratio: float = headline(N_("Share of the rated speed"), "s", measure=SHARE)
    speed_rpm: float = headline(N_("Speed"), "n")
    little_benefit: bool = figure(N_("A speed drive gains little"))


@study(
    N_("Constant pressure, variable speed"),
    N_("The speed needed at part load, and whether a drive is worth having."),
    design_flow_l_s=20,
    static_plus_residual_m=30,
    design_losses_m=25,
    shutoff_head_m=70,
    rated_speed_rpm=3500,
    demand_l_s=8,
)
def booster_variable_speed(given: Modulated, tables: Tables) -> PartLoad:
    w = Worksheet(given, PartLoad, tables)
    design, demand = w.design_flow_l_s, w.demand_l_s
    static, losses, shutoff = w.static_plus_residual_m, w.design_losses_m, w.shutoff_head_m
    w.design_head_m = static + losses
    w.need_above("shutoff_head_m", "design_head_m")
    steepness = _steepness(w, design, w.design_head_m)
    w.required_head_m = static + losses * (demand / design) ** 1.852
    w.speed_ratio = root((w.required_head_m + steepness * demand**2) / shutoff)
    w.speed_rpm = w.speed_ratio * w.rated_speed_rpm
    w.check("speed_ratio", most=1, otherwise=_("The pump cannot meet this demand."))
    w.little_benefit = little = w.speed_ratio >= 0.95
    if little and w.speed_ratio <= 1:
        w.find(_("A drive gains little: it pays only with wide swings of flow and high losses."))
    w.note(_("These equations are inferred from the square law. Only one pump of a set modulates."))

    flows = usual.flows_to(largest(design, demand), 1.2)
    lines = [
        (_("System"), flows, static.si + losses.si * (flows / design.si) ** 1.852),
        _curve(_("Full speed"), shutoff.si, steepness.si, flows),
        _curve(str(w.speed_rpm), shutoff.si * w.speed_ratio.si**2, steepness.si, flows),
    ]
    points = [(_("Design duty"), design, w.design_head_m), (_("Demand"), demand, w.required_head_m)]
    w.chart(_("Head"), usual.flow_axis(design), M, lines, points)
    w.install(Design(Duty(design.si, w.design_head_m.si, False, variable_speed=True), standby=1))
    return w.done()


class Switched(Given):
    shutoff_head_m: float = _shutoff_m()
    curve_a_m_per_l_s_squared: float = number(
        N_("Steepness of the curve"),
        "a",
        1e-9,
        1e6,
        hint=N_("Shut-off head less a point's head, over the square of its flow."),
    )
    floor_head_m: float = usual.head_m(N_("Lowest pressure"), "P₁")
    demand_exponent: float = number(
        N_("Exponent of demand"), "m", 0.1, 1, 0.5, hint=N_("How the demand grows with pressure.")
    )
    switch_margin_m: float = usual.head_m(N_("Switch margin"), "Δ", 1)
    pump_power_cv: float = number(N_("Pump power"), "P", 0.01, 10_000)


class TanklessSet(Result):
    q1_l_s: float = headline(N_("Flow of one pump"), "Q₁")
    transfer_head_m: float = figure(N_("Pressure once the second starts"), "P₂")
    q2_l_s: float = figure(N_("Flow once the second starts"), "Q₂")
    ceiling_head_m: float = headline(N_("The second stops at"), "Pc", is_pressure=True)
    swing_m: float = figure(N_("Swing of pressure"), "ΔP")
    regulating_valves_required: bool = figure(N_("Pressure-regulating valves are needed"))
    recirculation_l_s: float = headline(N_("Recirculation"), "Qr")
    protection: Literal["relief_valve", "thermostat_solenoid"] = figure(
        N_("What opens the recirculation")
    )


@study(
    N_("Constant pressure, tankless"),
    N_("Two equal fixed-speed pumps on pressure switches, with no vessel."),
    shutoff_head_m=60,
    curve_a_m_per_l_s_squared=0.15,
    floor_head_m=45,
    pump_power_cv=10,
)
def booster_tankless(given: Switched, tables: Tables) -> TanklessSet:
    w = Worksheet(given, TanklessSet, tables)
    w.need_above("shutoff_head_m", "floor_head_m")
    shutoff, steepness, floor = w.shutoff_head_m, w.curve_a_m_per_l_s_squared, w.floor_head_m
    w.q1_l_s = root((shutoff - floor) / steepness)

    def demand(pressure: Term) -> Term:
        return w.q1_l_s * (pressure / floor) ** w.demand_exponent

    def two_give(pressure: Term) -> Term:
        return shutoff - steepness * (demand(pressure) / 2) ** 2

    settled = brentq(lambda head: two_give(head * M).si - head, floor.si, shutoff.si)
    w.transfer_head_m = two_give((settled * M).named("P₂"))
    w.q2_l_s = demand(w.transfer_head_m)
    w.ceiling_head_m = w.transfer_head_m + w.switch_margin_m
    w.rule(
        w.ceiling_head_m < shutoff,
        _(
            "The second pump stops at %(ceiling)s. It must be under the shut-off, %(shutoff)s.",
            ceiling=w.ceiling_head_m,
            shutoff=shutoff,
        ),
    )
    w.swing_m = w.ceiling_head_m - floor
    w.regulating_valves_required = not w.check(
        "swing_m",
        most=14 * M,
        otherwise=_("Fit pressure-regulating valves, and add their loss to the lowest pressure."),
    )
    w.recirculation_l_s = usual.for_each_cv(0.15 * L_S, w.pump_power_cv)
    if shutoff - w.ceiling_head_m > 7 * M:
        w.protection = "relief_valve"
        w.find(_("Recirculate through a flow-limited relief valve."))
    else:
        w.protection = "thermostat_solenoid"
        w.find(
            _(
                "Recirculate through a solenoid valve on a casing thermostat, open at %(hot)s "
                "and shut at %(cool)s.",
                hot=55 * CELSIUS,
                cool=35 * CELSIUS,
            )
        )
    w.note(
        _(
            "The square-root law of demand, its sharing between two pumps and the switch margin "
            "are inferred. The method prints an exponent of 1, which gives a lower and less safe "
            "pressure."
        )
    )
    w.remind(_("Main pumps only: a pilot pump does not suit this set"))
    points = [
        (_("The second starts"), w.q1_l_s, floor),
        (_("It settles"), w.q2_l_s, w.transfer_head_m),
    ]
    lines = _staged(2, shutoff, steepness, usual.flows_to(w.q1_l_s, 2))
    w.chart(_("Head"), usual.flow_axis(w.q1_l_s), M, lines, points)
    w.install(Design(Duty(w.q1_l_s.si, floor.si, False, motor_w=w.pump_power_cv.si), running=2))
    return w.done()
