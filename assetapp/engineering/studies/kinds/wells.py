"""The pump of a deep well: its flow, head, submergence, stages and motor."""

from analytics.condition.standards import Service
from analytics.hydraulics import water, well_limits
from analytics.hydraulics.wells import NPSH_MARGIN_M
from assetapp.core.language.i18n import N_, _
from assetapp.engineering.studies.declare import (
    Count,
    StudyInput,
    counts,
    figure,
    headline,
    number,
    outcome,
)
from assetapp.engineering.studies.design import Design, Duty
from assetapp.engineering.studies.kinds import common, hydraulics, motors
from assetapp.engineering.studies.kinds.hydraulics import G
from assetapp.engineering.studies.measures import (
    DAY,
    HOUR,
    INCH,
    KG_M3,
    KW,
    L_S,
    L_S_M,
    M3,
    M_S,
    MM,
    RPM,
    SHARE,
    M,
)
from assetapp.engineering.studies.results import StudyResult
from assetapp.engineering.studies.shipped_tables import EQUIVALENT_LENGTHS
from assetapp.engineering.studies.study import study
from assetapp.engineering.studies.tables import Tables
from assetapp.engineering.studies.terms import PLAIN, Term, rounded_up, total
from assetapp.engineering.studies.worksheet import AnyWorksheet, Line, Point, Worksheet


class Borehole(StudyInput):
    daily_volume_m3: float = number(N_("Water needed on the peak day"), "V", M3, (0.1, 1e6))
    pumping_h: float = number(N_("Pumping time a day"), "t", HOUR, (0.1, 24))
    static_depth_m: float = common.height_m(
        N_("Static depth"), "zs", hint=N_("At its lowest. All depths are below the wellhead.")
    )
    specific_capacity_l_s_m: float = number(N_("Specific capacity"), "q", L_S_M, (0.001, 10_000))
    setting_m: float = common.head_m(
        N_("Pump setting"), "Lc", hint=N_("The depth of the first impeller.")
    )
    casing_bore_mm: float = number(N_("Bore of the casing"), "dc", MM, (50, 20_000))
    delivery_height_m: float = number(N_("Delivery above the wellhead"), "hd", M, (-1000, 5000))
    delivery_pressure_m: float = common.height_m(N_("Pressure at the delivery"), "pd", default=0)
    bore_mm: float = common.bore_mm(N_("Bore of the column and pipe"), "d")
    surface_length_m: float = common.length_m(N_("Pipe beyond the wellhead"), "Lp")
    roughness_mm: float = common.roughness_mm()
    fittings: dict[str, Count] = counts(N_("Fittings"), EQUIVALENT_LENGTHS)
    altitude_m: float = common.altitude_m()
    water_temperature_c: float = common.temperature_c()
    npshr_m: float = number(
        N_("NPSH required"), "NPSHr", M, (0, 200), hint=N_("Of the first stage.")
    )
    stage_head_m: float = common.head_m(N_("Head of one stage"), "h₁")
    speed_rpm: float = number(N_("Speed"), "N", RPM, (60, 50_000))
    pump_efficiency: float = common.efficiency(N_("Pump efficiency"), "η")
    correction_share: float = motors.correction_share()


class WellPump(StudyResult):
    mean_flow_l_s: float = figure(N_("Mean flow"), "Qm", L_S)
    flow_l_s: float = headline(N_("Pump flow"), "Q", L_S)
    drawdown_m: float = figure(N_("Drawdown"), "s", M)
    pumping_depth_m: float = headline(N_("Pumping depth"), "zd", M)
    casing_velocity_m_s: float = figure(N_("Velocity in the casing"), "vc", M_S)
    velocity_m_s: float = figure(N_("Velocity"), "v", M_S)
    reynolds: float = figure(N_("Reynolds number"), "Re", PLAIN)
    friction_factor: float = figure(N_("Friction factor"), "f", PLAIN)
    equivalent_length_m: float = figure(N_("Equivalent length of the fittings"), "Le", M)
    losses_m: float = figure(N_("Losses"), "hf", M)
    velocity_head_m: float = figure(N_("Velocity head"), "hv", M)
    total_head_m: float = headline(N_("Total head"), "H", M)
    submergence_m: float = headline(N_("Submergence"), "S", M)
    npsha_m: float = figure(N_("NPSH available"), "NPSHa", M)
    npsh_margin_m: float = figure(N_("NPSH margin"), "", M)
    npsh_ok: bool = outcome(N_("The NPSH margin is enough"))
    submergence_min_m: float = figure(N_("Least submergence for the NPSH"), "Smin", M)
    stages_count: int = headline(N_("Stages"), "n", PLAIN)
    specific_speed: float = figure(N_("Specific speed"), "Ns", PLAIN)
    shaft_power_kw: float = figure(N_("Shaft power"), "P", KW)
    motor_margin: float = figure(N_("Motor margin"), "m", SHARE)
    motor_min_kw: float = headline(N_("Least motor"), "Pm", KW)


@study(
    N_("Deep-well pump"),
    N_("Flow, head, submergence, stages and motor."),
    daily_volume_m3=681.4,
    pumping_h=1.5,
    static_depth_m=20.6,
    specific_capacity_l_s_m=14,
    setting_m=80.8,
    casing_bore_mm=457,
    delivery_height_m=12.4,
    bore_mm=260.35,
    surface_length_m=55.7,
    fittings={
        "gate_valve": 1,
        "check_valve": 1,
        "air_valve": 1,
        "elbow_90": 1,
        "elbow_45": 4,
        "meter": 1,
    },
    altitude_m=2000,
    npshr_m=9.8,
    stage_head_m=25.6,
    speed_rpm=1760,
    pump_efficiency=0.81,
    correction_share=-0.02,
)
def well_pump(inputs: Borehole, tables: Tables) -> WellPump:
    """Size the pump that draws a day's water in the pumping time, of 12 hours at most.

    The drawdown is s = Q / q, for the specific capacity q. The pump must be set below that level.
    """
    sheet = Worksheet(inputs, WellPump, tables)
    density = Term(float(water.density_kg_m3(inputs.water_temperature_c)), "ρ", KG_M3)
    sheet.mean_flow_l_s = sheet.daily_volume_m3 / (1 * DAY)
    sheet.flow_l_s = sheet.daily_volume_m3 / sheet.pumping_h
    sheet.check("pumping_h", most=12 * HOUR)
    sheet.drawdown_m = sheet.flow_l_s / sheet.specific_capacity_l_s_m
    sheet.pumping_depth_m = sheet.static_depth_m + sheet.drawdown_m
    sheet.add_note(
        _("The drawdown is taken to grow in step with the flow. A step test tells better.")
    )
    sheet.require_above("setting_m", "pumping_depth_m")
    sheet.require_above("casing_bore_mm", "bore_mm")

    _add_losses(sheet, inputs)
    _add_total_head(sheet)
    _add_submergence(sheet, density)

    flow = sheet.flow_l_s
    head = sheet.total_head_m
    sheet.stages_count = rounded_up(head / sheet.stage_head_m)
    sheet.specific_speed = motors.specific_speed(sheet, flow, head)
    efficiency = motors.corrected_efficiency(sheet, sheet.pump_efficiency)
    sheet.shaft_power_kw = hydraulics.shaft_power(flow, head, efficiency, density)
    sheet.motor_margin = hydraulics.motor_margin(sheet, sheet.shaft_power_kw)
    sheet.motor_min_kw = sheet.shaft_power_kw * (1 + sheet.motor_margin)

    _add_advice(sheet)
    _set_design(sheet, efficiency)
    setting = sheet.setting_m
    sheet.suggest_study(
        "well-shaft", total_head_m=head, stages_count=sheet.stages_count, shaft_length_m=setting
    )
    sheet.suggest_study("well-column", flow_l_s=flow, length_m=setting, pump_efficiency=efficiency)
    sheet.suggest_study("well-hoist", riser_length_m=setting, riser_bore_mm=sheet.bore_mm)
    sheet.suggest_study("air-valve", flow_l_s=flow)
    return sheet.finish()


def _add_losses(sheet: AnyWorksheet, inputs: Borehole) -> None:
    """Add the losses of the column, pipe and fittings by Darcy-Weisbach: f L / d × v² / (2 g)."""
    bore = sheet.bore_mm
    sheet.casing_velocity_m_s = hydraulics.velocity(sheet.flow_l_s, sheet.casing_bore_mm)
    sheet.velocity_m_s = hydraulics.velocity(sheet.flow_l_s, bore)
    hydraulics.check_velocity(sheet)
    viscosity = hydraulics.water_viscosity(inputs.water_temperature_c)
    sheet.reynolds = sheet.velocity_m_s * bore / viscosity
    sheet.friction_factor = hydraulics.darcy_friction_factor(sheet, sheet.reynolds, bore)

    lengths_in_bores = hydraulics.counted_figures(
        sheet, EQUIVALENT_LENGTHS, inputs.fittings, "fittings"
    )
    if lengths_in_bores:
        sheet.equivalent_length_m = bore * total(lengths_in_bores, "Σ(n × Le/d)")
    else:
        sheet.equivalent_length_m = 0 * M
    length = sheet.setting_m + sheet.surface_length_m + sheet.equivalent_length_m
    velocity_head = hydraulics.velocity_head(sheet.velocity_m_s)
    sheet.losses_m = sheet.friction_factor * length / bore * velocity_head


def _add_total_head(sheet: AnyWorksheet) -> None:
    """Add the lift from the pumping level, the losses, and the gain of velocity head."""
    sheet.velocity_head_m = (sheet.velocity_m_s**2 - sheet.casing_velocity_m_s**2) / (2 * G)
    lift = sheet.pumping_depth_m + sheet.delivery_height_m + sheet.delivery_pressure_m
    sheet.total_head_m = lift + sheet.losses_m + sheet.velocity_head_m
    if sheet.total_head_m <= 0:
        sheet.refuse("delivery_height_m", _("No pump is needed: the water flows by itself."))
    _add_system_chart(sheet, lift)


def _add_system_chart(sheet: AnyWorksheet, lift: Term) -> None:
    """Draw the head needed. The drawdown goes with the flow, and the losses with its square."""
    design_flow = sheet.flow_l_s
    flow_shares = hydraulics.chart_flows(design_flow) / design_flow.si
    flows = flow_shares * design_flow.si
    lifts_m = lift.si + sheet.drawdown_m.si * (flow_shares - 1)
    losses_m = (sheet.total_head_m - lift).si * flow_shares**2
    lines = [Line(_("System"), flows, lifts_m + losses_m), Line(_("Lift alone"), flows, lifts_m)]
    duty = Point(_("Design duty"), design_flow, sheet.total_head_m)
    sheet.add_chart(_("Head needed"), hydraulics.flow_axis(design_flow), M, lines, [duty])


def _add_submergence(sheet: AnyWorksheet, density: Term) -> None:
    """Check the water over the first impeller, and the NPSH that it gives with the air's head."""
    sheet.submergence_m = sheet.setting_m - sheet.pumping_depth_m
    air_head = hydraulics.head_above_vapour_pressure(sheet, density)
    air_head = sheet.add_step(_("Head from the air"), "ha", air_head, M)
    sheet.npsha_m = air_head + sheet.submergence_m
    sheet.npsh_margin_m = sheet.npsha_m - sheet.npshr_m
    sheet.submergence_min_m = sheet.npshr_m + NPSH_MARGIN_M * M - air_head
    advice = _("Set the pump deeper.")
    sheet.npsh_ok = sheet.check("npsh_margin_m", least=NPSH_MARGIN_M * M, otherwise=advice)
    sheet.check("submergence_m", least=well_limits.LEAST_COVER_M * M, otherwise=advice)


def _add_advice(sheet: AnyWorksheet) -> None:
    """Say which type of pump suits this depth and head."""
    depth = sheet.pumping_depth_m
    if depth <= 7 * M:
        sheet.add_finding(
            _("At this depth a horizontal pump at the surface may do, and is cheaper.")
        )
    elif depth <= 20 * M:
        sheet.add_finding(
            _("At this depth a line-shaft turbine is the more efficient, in a straight well.")
        )
    else:
        sheet.add_finding(
            _("At this depth a submersible pump is usual, unless the water carries sand.")
        )
    if sheet.total_head_m > 150 * M:
        sheet.add_finding(_("At this head the pump's bowls should be of steel, not cast iron."))
    if sheet.total_head_m > 200 * M:
        sheet.add_finding(_("This head is beyond the usual reach of a line-shaft pump."))
    sheet.add_to_checklist(
        _("A second full-size unit, if a town depends on it"),
        _("A motor that also covers the highest power on the pump's curve"),
        _("The duty checked with new pipe and the highest level, where the flow is greater"),
        _("The maker's confirmation"),
    )


def _set_design(sheet: AnyWorksheet, efficiency: Term) -> None:
    sheet.add_note(_("The bowls are assumed to need an inch less than the casing's bore."))
    duty = Duty(
        sheet.flow_l_s.si,
        sheet.total_head_m.si,
        efficiency=efficiency.si,
        motor_w=sheet.motor_min_kw.si,
        npsha_m=sheet.npsha_m.si,
        widest_m=(sheet.casing_bore_mm - 1 * INCH).si,
    )
    well = {
        "setting_m": sheet.setting_m.si,
        "bore_m": sheet.casing_bore_mm.si,
        "specific_capacity_m2_s": sheet.specific_capacity_l_s_m.si,
        "daily_volume_m3": sheet.daily_volume_m3.si,
        "daily_pumping_s": sheet.pumping_h.si,
    }
    sheet.set_design(Design(duty, service=Service.WATER, well=well))
