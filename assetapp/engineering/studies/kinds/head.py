"""Losses in pipes, total head, and the power for a known duty."""

from dataclasses import replace

from analytics.condition.standards import Service
from analytics.hydraulics.pipes import TURBULENT_ABOVE
from analytics.hydraulics.wells import NPSH_MARGIN_M
from assetapp.core.language.i18n import N_, _
from assetapp.engineering.studies.declare import (
    Count,
    StudyInput,
    counts,
    figure,
    flag,
    headline,
    name_from,
    number,
    numbers,
    outcome,
)
from assetapp.engineering.studies.design import Design, Duty
from assetapp.engineering.studies.kinds import common, hydraulics
from assetapp.engineering.studies.kinds.common import MotorInputs
from assetapp.engineering.studies.kinds.hydraulics import RHO
from assetapp.engineering.studies.measures import (
    CELSIUS,
    KW,
    L_MIN,
    M3_H,
    M_PER_100_M,
    M_S,
    SHARE,
    M,
)
from assetapp.engineering.studies.results import StudyResult
from assetapp.engineering.studies.shipped_tables import FITTINGS, HAZEN_WILLIAMS
from assetapp.engineering.studies.study import study
from assetapp.engineering.studies.tables import Tables
from assetapp.engineering.studies.terms import PLAIN, Term, total
from assetapp.engineering.studies.worksheet import AnyWorksheet, Worksheet

_USE_DARCY = N_("Hazen-Williams does not hold here. Use Darcy-Weisbach, as a system does.")


class PipeRun(StudyInput):
    flow_l_min: float = number(N_("Flow"), "Q", L_MIN, (0.01, 6e6))
    bore_mm: float = common.bore_mm(N_("Bore"), "d")
    length_m: float = common.length_m(N_("Length"), "L", default=100)
    material: str | None = name_from(N_("Material"), HAZEN_WILLIAMS, default=None)
    hazen_williams_c: float | None = number(
        N_("Hazen-Williams C"),
        "C",
        PLAIN,
        (10, 200),
        default=None,
        hint=N_("In place of a material."),
    )
    fittings: dict[str, Count] = counts(N_("Fittings"), FITTINGS)
    other_k: float = number(
        N_("K of other fittings"),
        "",
        PLAIN,
        (0, 10_000),
        default=0,
        hint=N_("Such as a foot valve or a reducer."),
    )
    widens_to_mm: float | None = common.bore_mm(N_("It suddenly widens to"), "d₂", default=None)
    water_temperature_c: float = common.temperature_c()


class PipeLoss(StudyResult):
    hazen_williams_c: float = figure(N_("Hazen-Williams C"), "C", PLAIN)
    velocity_m_s: float = headline(N_("Velocity"), "v", M_S)
    velocity_ok: bool = outcome(N_("The velocity is within its limits"))
    reynolds: float = figure(N_("Reynolds number"), "Re", PLAIN)
    loss_m_per_100m: float = headline(N_("Friction gradient"), "J", M_PER_100_M)
    k_sum: float = figure(N_("K of the fittings"), "ΣK", PLAIN, default=0)
    widening_loss_m: float = figure(N_("Loss where it widens"), "he", M, default=0)
    loss_m: float = headline(N_("Losses"), "hf", M)


@study(
    N_("Losses in a pipe"),
    N_("Velocity, friction by Hazen-Williams, and the losses of fittings."),
    flow_l_min=200,
    bore_mm=52.48,
    length_m=45,
    material="steel_welded_or_seamless",
    fittings={"elbow_90_short": 4, "swing_check_valve": 1, "gate_valve": 1},
)
def pipe_loss(inputs: PipeRun, tables: Tables) -> PipeLoss:
    """Work out the loss hf = J L + ΣK v² / (2 g), plus (v − v₂)² / (2 g) at a sudden widening.

    The gradient J is by Hazen-Williams, which holds for turbulent water from 15 to 24 °C.
    """
    sheet = Worksheet(inputs, PipeLoss, tables)
    flow = sheet.flow_l_min
    bore = sheet.bore_mm
    sheet.require_either("material", "hazen_williams_c")
    if inputs.material:
        material = sheet.table(HAZEN_WILLIAMS).row_named(inputs.material, "material")
        sheet.hazen_williams_c = material.low
        sheet.add_note(_("The lowest C of the material is taken."))
    else:
        sheet.hazen_williams_c = inputs.hazen_williams_c
    sheet.velocity_m_s = hydraulics.velocity(flow, bore)
    speed = sheet.velocity_m_s
    sheet.reynolds = speed * bore / hydraulics.water_viscosity(inputs.water_temperature_c)
    sheet.loss_m_per_100m = hydraulics.hazen_williams(flow, bore, sheet.hazen_williams_c)

    losses = [sheet.loss_m_per_100m * sheet.length_m]
    coefficients = hydraulics.counted_figures(sheet, FITTINGS, inputs.fittings, "fittings")
    if inputs.other_k:
        coefficients.append(sheet.other_k)
    if coefficients:
        sheet.k_sum = total(coefficients, "Σ(n × K)")
        losses.append(sheet.k_sum * hydraulics.velocity_head(speed))
    if sheet.has("widens_to_mm"):
        sheet.require_above("widens_to_mm", "bore_mm")
        speed_after = hydraulics.velocity(flow, sheet.widens_to_mm)
        sheet.widening_loss_m = hydraulics.velocity_head(speed - speed_after)
        losses.append(sheet.widening_loss_m)
    sheet.loss_m = total(losses)

    sheet.velocity_ok = hydraulics.check_velocity(sheet)
    sheet.check("reynolds", least=TURBULENT_ABOVE, otherwise=_(_USE_DARCY))
    _check_temperature(sheet)
    return sheet.finish()


def _check_temperature(sheet: AnyWorksheet) -> None:
    sheet.check(
        "water_temperature_c", least=15 * CELSIUS, most=24 * CELSIUS, otherwise=_(_USE_DARCY)
    )


class Circuit(MotorInputs):
    """The inputs for a pump between two tanks."""

    flow_l_s: float = common.flow_l_s(N_("Flow"), "Q")
    hazen_williams_c: float = common.hazen_williams_c()
    suction_lift_m: float = number(
        N_("Suction lift"),
        "hs",
        M,
        (-1000, 15),
        hint=N_("Negative if the water is above the pump."),
    )
    suction_pressure_m: float = number(
        N_("Pressure over the supply"),
        "ps",
        M,
        (-10, 5000),
        default=0,
        hint=N_("0 for an open tank."),
    )
    suction_bore_mm: float = common.bore_mm(N_("Suction bore"), "ds")
    suction_length_m: float = common.length_m(N_("Suction length"), "Ls")
    suction_k_sum: float = common.loss_k(N_("Suction K"), "Ks")
    discharge_height_m: float = number(N_("Delivery above the pump"), "hd", M, (-1000, 5000))
    discharge_pressure_m: float = number(
        N_("Pressure at the delivery"),
        "pd",
        M,
        (-10, 5000),
        default=0,
        hint=N_("0 for an open tank."),
    )
    discharge_bore_mm: float = common.bore_mm(N_("Discharge bore"), "dd")
    discharge_length_m: float = common.length_m(N_("Discharge length"), "Ld")
    discharge_k_sum: float = common.loss_k(N_("Discharge K"), "Kd")
    altitude_m: float = common.altitude_m()
    water_temperature_c: float = common.temperature_c()


class TwoPipes(StudyResult):
    """The results for a suction pipe and a discharge pipe."""

    suction_velocity_m_s: float = figure(N_("Suction velocity"), "vs", M_S)
    discharge_velocity_m_s: float = figure(N_("Discharge velocity"), "vd", M_S)
    suction_loss_m: float = figure(N_("Suction losses"), "hfs", M)
    discharge_loss_m: float = figure(N_("Discharge losses"), "hfd", M)
    velocity_head_m: float = figure(N_("Velocity head"), "hv", M)
    total_head_m: float = headline(N_("Total head"), "H", M)


class TotalHead(TwoPipes):
    npsha_m: float = headline(N_("NPSH available"), "NPSHa", M)
    shaft_power_kw: float | None = figure(N_("Shaft power"), "P", KW, default=None)
    motor_min_kw: float | None = headline(N_("Least motor"), "Pm", KW, default=None)


def add_two_pipes(sheet: AnyWorksheet, flow: Term) -> None:
    """Work out the velocity and the losses of each pipe, and the velocity head at the exit."""
    sheet.suction_velocity_m_s = hydraulics.velocity(flow, sheet.suction_bore_mm)
    sheet.suction_loss_m = hydraulics.pipe_loss(
        sheet,
        flow,
        bore=sheet.suction_bore_mm,
        length=sheet.suction_length_m,
        k_sum=sheet.suction_k_sum,
        speed=sheet.suction_velocity_m_s,
    )
    sheet.discharge_velocity_m_s = hydraulics.velocity(flow, sheet.discharge_bore_mm)
    sheet.discharge_loss_m = hydraulics.pipe_loss(
        sheet,
        flow,
        bore=sheet.discharge_bore_mm,
        length=sheet.discharge_length_m,
        k_sum=sheet.discharge_k_sum,
        speed=sheet.discharge_velocity_m_s,
    )
    sheet.velocity_head_m = hydraulics.velocity_head(sheet.discharge_velocity_m_s)
    hydraulics.check_velocity(sheet, "discharge_velocity_m_s")


@study(
    N_("Total head"),
    N_("The head, NPSH available and motor for a flow between two tanks, open or closed."),
    flow_l_s=5,
    hazen_williams_c=120,
    suction_lift_m=3,
    suction_bore_mm=62.68,
    suction_length_m=6,
    suction_k_sum=3.4,
    discharge_height_m=28,
    discharge_bore_mm=52.48,
    discharge_length_m=45,
    discharge_k_sum=6.3,
)
def total_head(inputs: Circuit, tables: Tables) -> TotalHead:
    """Work out the head and the NPSH available between two tanks, with friction by Hazen-Williams.

    H = hd + hs + pd − ps + hfs + hfd + hv
    NPSHa = (pa − pv) / (ρ g) + ps − hs − hfs
    """
    sheet = Worksheet(inputs, TotalHead, tables)
    flow = sheet.flow_l_s
    add_two_pipes(sheet, flow)
    rise = sheet.discharge_height_m + sheet.suction_lift_m
    static = rise + sheet.discharge_pressure_m - sheet.suction_pressure_m
    sheet.total_head_m = (
        static + sheet.suction_loss_m + sheet.discharge_loss_m + sheet.velocity_head_m
    )
    at_surface = hydraulics.head_above_vapour_pressure(sheet, RHO) + sheet.suction_pressure_m
    sheet.npsha_m = at_surface - sheet.suction_lift_m - sheet.suction_loss_m

    _check_temperature(sheet)
    sheet.check("suction_velocity_m_s", most=2 * M_S, otherwise=_("Take a larger pipe."))
    sheet.check(
        "npsha_m", least=NPSH_MARGIN_M * M, otherwise=_("No pump can draw this. Set it lower.")
    )
    hydraulics.add_system_chart(sheet, flow, static, sheet.total_head_m)
    if sheet.total_head_m <= 0:
        sheet.add_finding(_("No pump is needed: the water flows by itself."))
    else:
        duty = hydraulics.add_motor(sheet, inputs, flow, sheet.total_head_m)
        sheet.set_design(Design(replace(duty, npsha_m=sheet.npsha_m.si), service=Service.WATER))
    return sheet.finish()


_LENGTHS_HINT = N_("The pipe's, and each fitting's equivalent.")


class Gradients(StudyInput):
    suction_lift_m: float = number(N_("Suction lift"), "hs", M, (-1000, 15))
    discharge_height_m: float = common.height_m(N_("Delivery above the pump"), "hd")
    suction_gradient: float = number(N_("Suction gradient"), "Js", SHARE, (0, 1))
    discharge_gradient: float = number(N_("Discharge gradient"), "Jd", SHARE, (0, 1))
    safety_fraction: float = number(N_("Safety margin"), "f", SHARE, (0, 1), default=0.05)
    suction_lengths_m: list[float] = numbers(
        N_("Suction lengths"), "", M, common.LENGTH_LIMITS_M, hint=_LENGTHS_HINT
    )
    discharge_lengths_m: list[float] = numbers(
        N_("Discharge lengths"), "", M, common.LENGTH_LIMITS_M, hint=_LENGTHS_HINT
    )


class RoughHead(StudyResult):
    suction_loss_m: float = figure(N_("Suction losses"), "hfs", M)
    discharge_loss_m: float = figure(N_("Discharge losses"), "hfd", M)
    suction_head_m: float = headline(N_("Suction head"), "Hs", M)
    discharge_head_m: float = headline(N_("Discharge head"), "Hd", M)
    design_head_m: float = headline(N_("Design head"), "H", M)


@study(
    N_("Head from loss tables"),
    N_("A quick head, from the loss gradients and equivalent lengths in a maker's tables."),
    suction_lift_m=5,
    discharge_height_m=32,
    suction_gradient=0.02,
    discharge_gradient=0.052,
    suction_lengths_m=[7, 5, 3, 28],
    discharge_lengths_m=[215, 5, 20, 1, 2.5],
)
def head_by_gradient(inputs: Gradients, tables: Tables) -> RoughHead:
    """Estimate the head as H = (hs + Js ΣL + hd + Jd ΣL) (1 + f), with no velocity head."""
    sheet = Worksheet(inputs, RoughHead, tables)
    sheet.require("suction_lengths_m", "discharge_lengths_m")
    sheet.suction_loss_m = sheet.suction_gradient * total(inputs.terms("suction_lengths_m"), "ΣL")
    sheet.discharge_loss_m = sheet.discharge_gradient * total(
        inputs.terms("discharge_lengths_m"), "ΣL"
    )
    sheet.suction_head_m = sheet.suction_lift_m + sheet.suction_loss_m
    sheet.discharge_head_m = sheet.discharge_height_m + sheet.discharge_loss_m
    sheet.design_head_m = (sheet.suction_head_m + sheet.discharge_head_m) * (
        1 + sheet.safety_fraction
    )
    sheet.check("suction_lift_m", most=7 * M, otherwise=_("Set the pump lower, or submerge it."))
    sheet.add_note(
        _("The velocity head is left out, which suits rough work above 50 m of static head.")
    )
    if sheet.design_head_m <= 0:
        sheet.add_finding(_("No pump is needed: the water flows by itself."))
    else:
        sheet.suggest_study("pump-duty", head_m=sheet.design_head_m)
    return sheet.finish()


class KnownDuty(StudyInput):
    flow_m3_h: float = number(N_("Flow of each pump"), "Q", M3_H, (0.01, 360_000))
    head_m: float = common.head_m(N_("Total head"), "H")
    pump_efficiency: float = common.pump_efficiency()
    steady: bool = flag(
        N_("The flow is steady"), default=True, hint=N_("No, if it follows the demand.")
    )


class DutyPower(StudyResult):
    shaft_power_kw: float = headline(N_("Shaft power"), "P", KW)
    motor_margin: float = figure(N_("Motor margin"), "m", SHARE)
    motor_min_kw: float = headline(N_("Least motor"), "Pm", KW)


@study(
    N_("Pump for a known duty"),
    N_("Go straight to the catalogue with a flow and a head."),
    flow_m3_h=36,
    head_m=42,
)
def pump_duty(inputs: KnownDuty, tables: Tables) -> DutyPower:
    """Work out the shaft power P = ρ g Q H / η, and add the table's margin for the motor."""
    sheet = Worksheet(inputs, DutyPower, tables)
    sheet.shaft_power_kw = hydraulics.shaft_power(
        sheet.flow_m3_h, sheet.head_m, sheet.pump_efficiency
    )
    sheet.motor_margin = hydraulics.motor_margin(sheet, sheet.shaft_power_kw)
    sheet.motor_min_kw = sheet.shaft_power_kw * (1 + sheet.motor_margin)
    duty = Duty(
        sheet.flow_m3_h.si,
        inputs.head_m,
        steady=inputs.steady,
        efficiency=inputs.pump_efficiency,
        motor_w=sheet.motor_min_kw.si,
    )
    sheet.set_design(Design(duty, service=Service.WATER))
    return sheet.finish()
