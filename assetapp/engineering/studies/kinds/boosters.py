"""Sets that hold a pressure with no large vessel. Their pump curve is H = H₀ − a Q²."""

from typing import Any, Literal

from scipy.optimize import brentq

from analytics.arrays import Floats
from assetapp.core.language.i18n import N_, _
from assetapp.engineering.studies.declare import (
    StudyInput,
    converted,
    figure,
    flag,
    headline,
    number,
    outcome,
)
from assetapp.engineering.studies.design import Design, Duty
from assetapp.engineering.studies.kinds import common, hydraulics
from assetapp.engineering.studies.measures import (
    CELSIUS,
    CV,
    GPM,
    INCH,
    KW,
    L_S,
    M_PER_L_S_SQUARED,
    M_S,
    MM,
    RPM,
    SHARE,
    M,
)
from assetapp.engineering.studies.results import StudyResult
from assetapp.engineering.studies.study import study
from assetapp.engineering.studies.tables import Tables
from assetapp.engineering.studies.terms import PLAIN, Term, largest, square_root
from assetapp.engineering.studies.worksheet import AnyWorksheet, Line, Point, Worksheet

_FRICTION_EXPONENT = 1.852  # of flow, by Hazen-Williams


def _shutoff_m() -> Any:
    return common.head_m(N_("Shut-off head"), "H₀")


def _add_steepness(sheet: AnyWorksheet, flow: Term, head: Term) -> Term:
    """The curve's a = (H₀ − H) / Q², through the input `shutoff_head_m` and this point."""
    sheet.add_note(
        _("The pump's curve is taken as a parabola through its shut-off and design points.")
    )
    steepness = (sheet.shutoff_head_m - head) / flow**2
    return sheet.add_step(_("Steepness of the curve"), "a", steepness, M_PER_L_S_SQUARED)


def _pump_curve(name: str, shutoff_m: float, steepness_s2_m5: float, flows: Floats) -> Line:
    """The curve as far as it gives any head."""
    heads = shutoff_m - steepness_s2_m5 * flows**2
    has_head = heads >= 0
    return Line(name, flows[has_head], heads[has_head])


def _parallel_curves(pump_count: int, shutoff: Term, steepness: Term, flows: Floats) -> list[Line]:
    """A curve for each number n of pumps that run: H = H₀ − a (Q / n)²."""
    curves = []
    for running in range(1, pump_count + 1):
        name = _("%(count)s running", count=running)
        curves.append(_pump_curve(name, shutoff.si, steepness.si / running**2, flows))
    return curves


class Staged(StudyInput):
    """The inputs for fixed-speed pumps that start in stages."""

    peak_flow_l_s: float = common.flow_l_s(N_("Peak flow"), "Qd")
    estimated_min_flow_l_s: float = number(
        N_("Estimated least demand"), "Qe", L_S, (0, 100_000), default=0
    )
    main_pump_count: int = number(N_("Main pumps"), "n", PLAIN, (1, 12), default=2)
    pilot_share: float | None = number(
        N_("Pilot pump's share of the peak"), "s", SHARE, (0.01, 1), default=None
    )
    design_head_m: float = common.head_m(N_("Design head"), "Hd")
    shutoff_head_m: float = _shutoff_m()
    pump_efficiency: float = common.efficiency(N_("Pump efficiency"), "η")
    efficiency_at_85pct_head: float = common.efficiency(
        N_("Efficiency at 85 % of that head"), "η₈₅"
    )
    has_reducing_stations: bool = flag(N_("The network has pressure-reducing stations"))
    relief_head_m: float | None = common.head_m(
        N_("Relief valve opens at"), "Hr", default=None, hint=N_("The shut-off limit, if empty.")
    )


class StagedSet(StudyResult):
    min_flow_l_s: float = figure(N_("Least network flow"), "Qmin", L_S)
    pump_flow_l_s: float = headline(N_("Flow of each pump"), "Qb", L_S)
    pilot_flow_l_s: float | None = headline(N_("Pilot pump"), "Qp", L_S, default=None)
    shaft_power_cv: float = figure(N_("Shaft power"), "P", CV)
    shaft_power_kw: float = converted(N_("Shaft power"), KW, of="shaft_power_cv")
    flow_at_85pct_head_l_s: float = figure(N_("Flow at 85 % of the head"), "Q₈₅", L_S)
    power_at_85pct_head_cv: float = figure(N_("Power at 85 % of the head"), "P₈₅", CV)
    motor_min_kw: float = headline(N_("Least motor"), "Pm", KW)
    shutoff_limit_m: float = figure(N_("Shut-off limit"), "Hmax", M)
    relief_valve_required: bool = outcome(N_("A relief valve is needed"))
    relief_flow_l_s: float = headline(N_("Relief flow"), "Qr", L_S, default=0)
    cooling_flow_l_s: float = headline(N_("Casing cooling flow"), "Qc", L_S, default=0)
    header_nps_in: float = headline(N_("Header pipe"), "", INCH)
    header_bore_mm: float = figure(N_("Bore"), "d", MM)
    header_velocity_m_s: float = figure(N_("Velocity in the header"), "v", M_S)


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
def booster_fixed_speed(inputs: Staged, tables: Tables) -> StagedSet:
    """Size two to four equal pumps that share the peak flow.

    Each motor covers the design point, and the point where the head has fallen to 85 %.
    """
    sheet = Worksheet(inputs, StagedSet, tables)
    sheet.require_above("shutoff_head_m", "design_head_m")
    sheet.require_above("peak_flow_l_s", "estimated_min_flow_l_s")
    peak = sheet.peak_flow_l_s
    head = sheet.design_head_m

    sheet.min_flow_l_s = largest(sheet.estimated_min_flow_l_s, 1.75 * L_S, 0.1 * peak)
    sheet.add_note(_("Taking the largest of the three least flows is inferred."))
    sheet.pump_flow_l_s = peak / sheet.main_pump_count
    sheet.check("main_pump_count", least=2, most=4)
    if sheet.has("pilot_share"):
        sheet.pilot_flow_l_s = sheet.pilot_share * peak

    steepness = _add_steepness(sheet, sheet.pump_flow_l_s, head)
    _add_motor(sheet, steepness)
    _add_relief_or_cooling(sheet, inputs, steepness)
    _add_header(sheet, peak)

    flows = hydraulics.chart_flows(peak)
    curves = _parallel_curves(inputs.main_pump_count, sheet.shutoff_head_m, steepness, flows)
    design_point = Point(_("Design duty"), peak, head)
    sheet.add_chart(_("Head"), hydraulics.flow_axis(peak), M, curves, [design_point])
    duty = Duty(
        sheet.pump_flow_l_s.si,
        head.si,
        steady=False,
        efficiency=inputs.pump_efficiency,
        motor_w=sheet.motor_min_kw.si,
    )
    sheet.set_design(Design(duty, running=inputs.main_pump_count))
    sheet.suggest_study(
        "vessel-restricted", peak_flow_l_s=peak, largest_motor_cv=sheet.motor_min_kw
    )
    sheet.suggest_study("vessel-elevated", first_pump_flow_l_s=sheet.pump_flow_l_s)
    return sheet.finish()


def _add_motor(sheet: AnyWorksheet, steepness: Term) -> None:
    head = sheet.design_head_m
    sheet.shaft_power_cv = hydraulics.shaft_power(sheet.pump_flow_l_s, head, sheet.pump_efficiency)
    lower_head = 0.85 * head
    sheet.flow_at_85pct_head_l_s = square_root((sheet.shutoff_head_m - lower_head) / steepness)
    sheet.power_at_85pct_head_cv = hydraulics.shaft_power(
        sheet.flow_at_85pct_head_l_s, lower_head, sheet.efficiency_at_85pct_head
    )
    sheet.motor_min_kw = largest(sheet.shaft_power_cv, sheet.power_at_85pct_head_cv)
    sheet.add_note(_("The motor covers the power at 85 % of the head, with no further margin."))


def _add_header(sheet: AnyWorksheet, peak: Term) -> None:
    sheet.header_nps_in, sheet.header_bore_mm = hydraulics.smallest_pipe(
        sheet, peak, hydraulics.MAX_VELOCITY, "peak_flow_l_s"
    )
    sheet.header_velocity_m_s = hydraulics.velocity(peak, sheet.header_bore_mm)
    sheet.check("header_velocity_m_s", least=1 * M_S, most=hydraulics.MAX_VELOCITY)


def _add_relief_or_cooling(sheet: AnyWorksheet, inputs: Staged, steepness: Term) -> None:
    """Protect the network from too high a shut-off head, or else the pump from its own heat.

    The shut-off may be 15 m over the design head, or 20 m if that is above 70.3 m (100 psi).
    """
    head = sheet.design_head_m
    allowed_rise = 15 * M if head <= 70.3 * M else 20 * M
    sheet.shutoff_limit_m = head + allowed_rise
    needs_relief = False
    if not inputs.has_reducing_stations:
        advice = _("A relief valve must return water.")
        needs_relief = not sheet.check(
            "shutoff_head_m", most=sheet.shutoff_limit_m, otherwise=advice
        )
    sheet.relief_valve_required = needs_relief

    if needs_relief:
        opening_head = sheet.shutoff_limit_m
        if sheet.has("relief_head_m"):
            sheet.require_above("shutoff_head_m", "relief_head_m")
            sheet.check("relief_head_m", least=head, most=sheet.shutoff_limit_m)
            opening_head = sheet.relief_head_m
        sheet.relief_flow_l_s = square_root((sheet.shutoff_head_m - opening_head) / steepness)
    else:
        sheet.cooling_flow_l_s = hydraulics.flow_per_cv(1 * GPM, sheet.shaft_power_cv)
        sheet.add_note(
            _(
                "The cooling flow of 1 gpm for each CV is inferred: 60 gpm is printed, which "
                "is more than such a pump gives. It keeps the water's warming to 2.8 K."
            )
        )


class Modulated(StudyInput):
    """The inputs for a pump on a speed drive."""

    design_flow_l_s: float = common.flow_l_s(N_("Design flow"), "Qd")
    static_plus_residual_m: float = common.head_m(N_("Static and residual head"), "Hs")
    design_losses_m: float = common.height_m(N_("Losses at the design flow"), "hf")
    shutoff_head_m: float = _shutoff_m()
    rated_speed_rpm: float = number(N_("Rated speed"), "N", RPM, (60, 50_000))
    demand_l_s: float = number(N_("Demand to look at"), "q", L_S, (0, 100_000))


class PartLoad(StudyResult):
    design_head_m: float = headline(N_("Design head"), "Hd", M)
    required_head_m: float = headline(N_("Head at that demand"), "H", M)
    speed_ratio: float = headline(N_("Share of the rated speed"), "s", SHARE)
    speed_rpm: float = headline(N_("Speed"), "n", RPM)
    little_benefit: bool = outcome(N_("A speed drive gains little"))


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
def booster_variable_speed(inputs: Modulated, tables: Tables) -> PartLoad:
    """Find the speed at which one pump meets a part load q.

    The system needs H = Hs + hf (q / Qd)^1.852, by Hazen-Williams. At a share s of its speed the
    pump gives H = s² H₀ − a q², by the affinity laws, so s = √((H + a q²) / H₀).
    """
    sheet = Worksheet(inputs, PartLoad, tables)
    design_flow = sheet.design_flow_l_s
    demand = sheet.demand_l_s
    static = sheet.static_plus_residual_m
    losses = sheet.design_losses_m

    sheet.design_head_m = static + losses
    sheet.require_above("shutoff_head_m", "design_head_m")
    steepness = _add_steepness(sheet, design_flow, sheet.design_head_m)
    sheet.required_head_m = static + losses * (demand / design_flow) ** _FRICTION_EXPONENT
    sheet.speed_ratio = square_root(
        (sheet.required_head_m + steepness * demand**2) / sheet.shutoff_head_m
    )
    sheet.speed_rpm = sheet.speed_ratio * sheet.rated_speed_rpm
    sheet.check("speed_ratio", most=1, otherwise=_("The pump cannot meet this demand."))

    near_full_speed = sheet.speed_ratio >= 0.95
    sheet.little_benefit = near_full_speed
    if near_full_speed and sheet.speed_ratio <= 1:
        sheet.add_finding(
            _("A drive gains little: it pays only with wide swings of flow and high losses.")
        )
    sheet.add_note(
        _("These equations are inferred from the square law. Only one pump of a set modulates.")
    )
    _add_part_load_chart(sheet, steepness)
    duty = Duty(design_flow.si, sheet.design_head_m.si, steady=False, variable_speed=True)
    sheet.set_design(Design(duty, standby=1))
    return sheet.finish()


def _add_part_load_chart(sheet: AnyWorksheet, steepness: Term) -> None:
    design_flow = sheet.design_flow_l_s
    shutoff_m = sheet.shutoff_head_m.si
    flows = hydraulics.chart_flows(largest(design_flow, sheet.demand_l_s), times=1.2)
    losses_m = sheet.design_losses_m.si * (flows / design_flow.si) ** _FRICTION_EXPONENT
    lines = [
        Line(_("System"), flows, sheet.static_plus_residual_m.si + losses_m),
        _pump_curve(_("Full speed"), shutoff_m, steepness.si, flows),
        _pump_curve(str(sheet.speed_rpm), shutoff_m * sheet.speed_ratio.si**2, steepness.si, flows),
    ]
    points = [
        Point(_("Design duty"), design_flow, sheet.design_head_m),
        Point(_("Demand"), sheet.demand_l_s, sheet.required_head_m),
    ]
    sheet.add_chart(_("Head"), hydraulics.flow_axis(design_flow), M, lines, points)


class Switched(StudyInput):
    """The inputs for two pumps on pressure switches."""

    shutoff_head_m: float = _shutoff_m()
    curve_a_m_per_l_s_squared: float = number(
        N_("Steepness of the curve"),
        "a",
        M_PER_L_S_SQUARED,
        (1e-9, 1e6),
        hint=N_("Shut-off head less a point's head, over the square of its flow."),
    )
    floor_head_m: float = common.head_m(N_("Lowest pressure"), "P₁")
    demand_exponent: float = number(
        N_("Exponent of demand"),
        "m",
        PLAIN,
        (0.1, 1),
        default=0.5,
        hint=N_("How the demand grows with pressure."),
    )
    switch_margin_m: float = common.head_m(N_("Switch margin"), "Δ", default=1)
    pump_power_cv: float = number(N_("Pump power"), "P", CV, (0.01, 10_000))


class TanklessSet(StudyResult):
    q1_l_s: float = headline(N_("Flow of one pump"), "Q₁", L_S)
    transfer_head_m: float = figure(N_("Pressure once the second starts"), "P₂", M)
    q2_l_s: float = figure(N_("Flow once the second starts"), "Q₂", L_S)
    ceiling_head_m: float = headline(N_("The second stops at"), "Pc", M, is_pressure=True)
    swing_m: float = figure(N_("Swing of pressure"), "ΔP", M)
    regulating_valves_required: bool = outcome(N_("Pressure-regulating valves are needed"))
    recirculation_l_s: float = headline(N_("Recirculation"), "Qr", L_S)
    protection: Literal["relief_valve", "thermostat_solenoid"] = outcome(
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
def booster_tankless(inputs: Switched, tables: Tables) -> TanklessSet:
    """Set the pressure switches of two equal pumps.

    The second pump starts when the first alone has fallen to the lowest pressure P₁. It stops a
    margin above the pressure P₂ at which the two then settle.
    """
    sheet = Worksheet(inputs, TanklessSet, tables)
    sheet.require_above("shutoff_head_m", "floor_head_m")
    shutoff = sheet.shutoff_head_m
    steepness = sheet.curve_a_m_per_l_s_squared
    floor = sheet.floor_head_m

    sheet.q1_l_s = square_root((shutoff - floor) / steepness)
    _add_two_pump_point(sheet)
    sheet.ceiling_head_m = sheet.transfer_head_m + sheet.switch_margin_m
    rule = _(
        "The second pump stops at %(ceiling)s. It must be under the shut-off, %(shutoff)s.",
        ceiling=sheet.ceiling_head_m,
        shutoff=shutoff,
    )
    sheet.add_rule(rule, met=sheet.ceiling_head_m < shutoff)
    sheet.swing_m = sheet.ceiling_head_m - floor
    advice = _("Fit pressure-regulating valves, and add their loss to the lowest pressure.")
    sheet.regulating_valves_required = not sheet.check("swing_m", most=14 * M, otherwise=advice)
    _add_recirculation(sheet)

    sheet.add_note(
        _(
            "The square-root law of demand, its sharing between two pumps and the switch margin "
            "are inferred. The method prints an exponent of 1, which gives a lower and less safe "
            "pressure."
        )
    )
    sheet.add_to_checklist(_("Main pumps only: a pilot pump does not suit this set"))
    curves = _parallel_curves(2, shutoff, steepness, hydraulics.chart_flows(sheet.q1_l_s, times=2))
    points = [
        Point(_("The second starts"), sheet.q1_l_s, floor),
        Point(_("It settles"), sheet.q2_l_s, sheet.transfer_head_m),
    ]
    sheet.add_chart(_("Head"), hydraulics.flow_axis(sheet.q1_l_s), M, curves, points)
    duty = Duty(sheet.q1_l_s.si, floor.si, steady=False, motor_w=sheet.pump_power_cv.si)
    sheet.set_design(Design(duty, running=2))
    return sheet.finish()


def _add_two_pump_point(sheet: AnyWorksheet) -> None:
    """Solve for where two pumps, P = H₀ − a (Q / 2)², meet the demand, Q = Q₁ (P / P₁)^m."""
    shutoff = sheet.shutoff_head_m
    floor = sheet.floor_head_m

    def demand_at(pressure: Term) -> Term:
        return sheet.q1_l_s * (pressure / floor) ** sheet.demand_exponent

    def head_of_two_pumps(pressure: Term) -> Term:
        return shutoff - sheet.curve_a_m_per_l_s_squared * (demand_at(pressure) / 2) ** 2

    def excess_head_m(pressure_m: float) -> float:
        return head_of_two_pumps(pressure_m * M).si - pressure_m

    settled_m = brentq(excess_head_m, floor.si, shutoff.si)
    # Put back into its equation, so that the working shows the solution to hold.
    sheet.transfer_head_m = head_of_two_pumps((settled_m * M).named("P₂"))
    sheet.q2_l_s = demand_at(sheet.transfer_head_m)


def _add_recirculation(sheet: AnyWorksheet) -> None:
    """Size the flow that cools a pump with no demand, and choose what opens its way."""
    sheet.recirculation_l_s = hydraulics.flow_per_cv(0.15 * L_S, sheet.pump_power_cv)
    if sheet.shutoff_head_m - sheet.ceiling_head_m > 7 * M:
        sheet.protection = "relief_valve"
        sheet.add_finding(_("Recirculate through a flow-limited relief valve."))
    else:
        sheet.protection = "thermostat_solenoid"
        sheet.add_finding(
            _(
                "Recirculate through a solenoid valve on a casing thermostat, open at %(hot)s "
                "and shut at %(cool)s.",
                hot=55 * CELSIUS,
                cool=35 * CELSIUS,
            )
        )
