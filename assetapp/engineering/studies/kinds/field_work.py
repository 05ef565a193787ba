"""Spray nozzles, and flow measured in the field."""

import math
from typing import Any

from analytics.condition.standards import Service
from assetapp.core.language.i18n import N_, _
from assetapp.engineering.studies.declare import (
    StudyInput,
    converted,
    figure,
    headline,
    number,
    numbers,
)
from assetapp.engineering.studies.design import Design, Duty
from assetapp.engineering.studies.kinds import common, hydraulics
from assetapp.engineering.studies.kinds.hydraulics import G
from assetapp.engineering.studies.measures import (
    ALWAYS_HP,
    BAR,
    BORE_M,
    DEGREE,
    KW,
    L_MIN,
    L_S,
    M3_H,
    M_S,
    MICROSECOND,
    SECOND,
    SHARE,
    L,
)
from assetapp.engineering.studies.results import StudyResult
from assetapp.engineering.studies.shipped_tables import NOZZLES, PIPES
from assetapp.engineering.studies.study import study
from assetapp.engineering.studies.tables import Tables
from assetapp.engineering.studies.terms import PLAIN, Term, function_value, rounded_up, total
from assetapp.engineering.studies.worksheet import AnyWorksheet, Axis, Line, Point, Worksheet


class Spray(StudyInput):
    pressure_bar: float = number(
        N_("Pressure at the nozzles"), "p", BAR, (0.01, 1000), table=NOZZLES
    )
    spray_flow_m3_h: float = number(N_("Spray flow"), "Q", M3_H, (0.001, 100_000))
    head_m: float | None = common.head_m(N_("Pump head"), "H", default=None)
    pump_efficiency: float = common.pump_efficiency()
    density_kg_m3: float = common.density_kg_m3()


class Nozzles(StudyResult):
    nozzle_flow_l_min: float = headline(N_("Flow of a nozzle"), "q", L_MIN)
    nozzles_count: int = headline(N_("Nozzles"), "n", PLAIN)
    hydraulic_power_kw: float | None = figure(N_("Hydraulic power"), "Ph", KW, default=None)
    shaft_power_kw: float | None = figure(N_("Shaft power"), "P", KW, default=None)
    motor_low_kw: float | None = headline(N_("Motor, at least"), "Pm₁", KW, default=None)
    motor_high_kw: float | None = headline(N_("Motor, at most"), "Pm₂", KW, default=None)
    motor_low_hp: float | None = converted(
        N_("Motor, at least"), ALWAYS_HP, of="motor_low_kw", default=None
    )
    motor_high_hp: float | None = converted(
        N_("Motor, at most"), ALWAYS_HP, of="motor_high_kw", default=None
    )


@study(
    N_("Spray nozzles"),
    N_("How many spill-back nozzles give a flow, and the motor of their pump."),
    pressure_bar=33,
    spray_flow_m3_h=21,
    head_m=376,
    pump_efficiency=0.55,
)
def spray_nozzles(inputs: Spray, tables: Tables) -> Nozzles:
    """Count the nozzles for a flow, and size the motor at 1.3 to 1.4 times the shaft power.

    A pressure outside the nozzle's table is refused.
    """
    sheet = Worksheet(inputs, Nozzles, tables)
    table = sheet.table(NOZZLES)
    flow = sheet.spray_flow_m3_h
    pressure = sheet.pressure_bar
    sheet.nozzle_flow_l_min = table.interpolate(
        "pressure_bar", "flow_l_min", pressure, "pressure_bar"
    )
    sheet.nozzles_count = rounded_up(flow / sheet.nozzle_flow_l_min)

    curve = Line(
        _("Nozzle"), [row.pressure_bar.si for row in table], [row.flow_l_min.si for row in table]
    )
    point = Point(_("Design duty"), pressure, sheet.nozzle_flow_l_min)
    sheet.add_chart(_("Flow of a nozzle"), Axis(_("Pressure"), BAR), L_MIN, [curve], [point])

    if sheet.has("head_m"):
        sheet.hydraulic_power_kw = sheet.density_kg_m3 * G * flow * sheet.head_m
        sheet.shaft_power_kw = sheet.hydraulic_power_kw / sheet.pump_efficiency
        sheet.motor_low_kw = 1.3 * sheet.shaft_power_kw
        sheet.motor_high_kw = 1.4 * sheet.shaft_power_kw
        sheet.add_finding(
            _("Choose a flat curve: opening the return cuts the spray but raises the flow.")
        )
        duty = Duty(
            flow.si,
            sheet.head_m.si,
            steady=False,
            efficiency=inputs.pump_efficiency,
            motor_w=sheet.motor_low_kw.si,
            motor_margin=0.3,
        )
        sheet.set_design(Design(duty, standby=1, service=Service.WATER))
    return sheet.finish()


def _design_flow_l_s() -> Any:
    return common.flow_l_s(N_("Design flow"), "Qd", default=None, hint=N_("To compare with."))


class Gauged(StudyResult):
    """The result that every measurement of flow gives."""

    design_share: float | None = headline(N_("Share of the design flow"), "", SHARE, default=None)


def _compare_with_design(sheet: AnyWorksheet, flow: Term) -> None:
    if sheet.has("design_flow_l_s"):
        sheet.design_share = flow / sheet.design_flow_l_s
        sheet.add_note(
            _("A share that falls over the years points to scale. No limit is published.")
        )


class Fills(StudyInput):
    volume_l: float = number(N_("Volume of the container"), "V", L, (0.01, 1e9))
    fill_times_s: list[float] = numbers(N_("Times to fill it"), "t", SECOND, (0.1, 1e6))
    design_flow_l_s: float | None = _design_flow_l_s()


class TimedFlow(Gauged):
    flow_l_s: float = headline(N_("Flow"), "Q", L_S)


@study(
    N_("Flow by timed fill"),
    N_("The flow from a bucket or a tank, and a stopwatch."),
    volume_l=20,
    fill_times_s=[12.3, 12.6, 12.5],
)
def flow_timed_fill(inputs: Fills, tables: Tables) -> TimedFlow:
    """Take the flow as the mean of V / t over the fills."""
    sheet = Worksheet(inputs, TimedFlow, tables)
    sheet.require("fill_times_s")
    flows = [sheet.volume_l / time for time in inputs.terms("fill_times_s")]
    sheet.flow_l_s = total(flows, "Σ(V ÷ t)") / len(flows)
    sheet.add_rule(_("The fill should be timed more than once."), met=len(flows) > 1)
    _compare_with_design(sheet, sheet.flow_l_s)
    return sheet.finish()


class Transits(StudyInput):
    path_length_m: float = number(N_("Length of the sound's path"), "L", BORE_M, (0.001, 100))
    path_angle_deg: float = number(N_("Its angle to the pipe"), "θ", DEGREE, (0, 85))
    downstream_time_us: float = number(N_("Time with the flow"), "t₁", MICROSECOND, (0.1, 1e6))
    upstream_time_us: float = number(N_("Time against the flow"), "t₂", MICROSECOND, (0.1, 1e6))
    bore_m: float = number(N_("Bore"), "d", BORE_M, (0.003, 5), table=PIPES)
    design_flow_l_s: float | None = _design_flow_l_s()


class TransitFlow(Gauged):
    velocity_m_s: float = headline(N_("Velocity"), "v", M_S)
    flow_m3_h: float = headline(N_("Flow"), "Q", M3_H)


@study(
    N_("Flow by transit time"),
    N_("The flow from the two times of an ultrasonic meter."),
    path_length_m=0.14462,
    path_angle_deg=45,
    downstream_time_us=97.4348,
    upstream_time_us=97.7341,
    bore_m=0.10226,
)
def flow_transit_time(inputs: Transits, tables: Tables) -> TransitFlow:
    """Find the velocity v = L (1 / t₁ − 1 / t₂) / (2 cos θ), taken as even across the pipe."""
    sheet = Worksheet(inputs, TransitFlow, tables)
    sheet.require_above("upstream_time_us", "downstream_time_us")
    cosine = function_value("cos", math.cos(sheet.path_angle_deg.si), sheet.path_angle_deg)
    reciprocal_difference = 1 / sheet.downstream_time_us - 1 / sheet.upstream_time_us
    sheet.velocity_m_s = sheet.path_length_m * reciprocal_difference / (2 * cosine)
    if sheet.velocity_m_s > 15 * M_S:
        sheet.add_rule(
            _("No pipe carries water this fast. Check the times and the path."), met=False
        )
    sheet.flow_m3_h = sheet.velocity_m_s * hydraulics.bore_area(sheet.bore_m)
    _compare_with_design(sheet, sheet.flow_m3_h)
    sheet.add_note(
        _("The velocity is taken to be even across the pipe. Measure on a long straight run.")
    )
    return sheet.finish()
