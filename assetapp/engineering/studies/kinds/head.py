"""Losses in pipes, total head, and pumping from a low tank to the roof."""

from dataclasses import replace
from typing import Annotated

from pydantic import Field

from analytics.condition.standards import Service
from analytics.hydraulics.pipes import TURBULENT_ABOVE
from analytics.hydraulics.wells import NPSH_MARGIN_M
from assetapp.core.language.i18n import N_, _
from assetapp.engineering.studies.declare import (
    Count,
    Given,
    counts,
    figure,
    flag,
    headline,
    number,
    rows,
    words,
)
from assetapp.engineering.studies.design import Design, Duty, Tank
from assetapp.engineering.studies.kinds import usual
from assetapp.engineering.studies.kinds.usual import RHO, Driven, Powered
from assetapp.engineering.studies.measures import CELSIUS, DAY, HOUR, M_S, SHARE, M
from assetapp.engineering.studies.shipped_tables import FITTINGS, HAZEN_WILLIAMS, PIPES
from assetapp.engineering.studies.study import study
from assetapp.engineering.studies.tables import Tables, looked_up
from assetapp.engineering.studies.terms import Term, call, total
from assetapp.engineering.studies.worksheet import Result, Sheet, Worksheet

_UNFIT = N_("Hazen-Williams does not hold here. Use Darcy-Weisbach, as a system does.")


class PipeRun(Given):
    flow_l_min: float = number(N_("Flow"), "Q", 0.01, 6e6)
    bore_mm: float = usual.bore_mm(N_("Bore"), "d")
    length_m: float = usual.length_m(N_("Length"), "L", 100)
    material: str | None = words(N_("Material"), None, table=HAZEN_WILLIAMS)
    hazen_williams_c: float | None = number(
        N_("Hazen-Williams C"), "C", 10, 200, None, hint=N_("In place of a material.")
    )
    fittings: dict[str, Count] = counts(N_("Fittings"), FITTINGS)
    other_k: float = number(
        N_("K of other fittings"), "", 0, 10_000, 0, hint=N_("Such as a foot valve or a reducer.")
    )
    widens_to_mm: float | None = usual.bore_mm(N_("It suddenly widens to"), "d₂", None)
    water_temperature_c: float = usual.temperature_c()


class PipeLoss(Result):
    hazen_williams_c: float = figure(N_("Hazen-Williams C"), "C")
    velocity_m_s: float = headline(N_("Velocity"), "v")
    velocity_ok: bool = figure(N_("The velocity is within its limits"))
    reynolds: float = figure(N_("Reynolds number"), "Re")
    loss_m_per_100m: float = headline(N_("Friction gradient"), "J")
    k_sum: float = figure(N_("K of the fittings"), "ΣK", 0)
    widening_loss_m: float = figure(N_("Loss where it widens"), "he", 0)
    loss_m: float = headline(N_("Losses"), "hf")


@study(
    N_("Losses in a pipe"),
    N_("Velocity, friction by Hazen-Williams, and the losses of fittings."),
    flow_l_min=200,
    bore_mm=52.48,
    length_m=45,
    material="steel_welded_or_seamless",
    fittings={"elbow_90_short": 4, "swing_check_valve": 1, "gate_valve": 1},
)
def pipe_loss(given: PipeRun, tables: Tables) -> PipeLoss:
    w = Worksheet(given, PipeLoss, tables)
    flow, bore = w.flow_l_min, w.bore_mm
    if w.one_of("material", "hazen_williams_c"):
        row = w.table(HAZEN_WILLIAMS).named(given.material or "", "material")
        w.hazen_williams_c = row.low
        w.note(_("The lowest C of the material is taken."))
    else:
        w.hazen_williams_c = given.hazen_williams_c
    w.velocity_m_s = usual.velocity(flow, bore)
    speed = w.velocity_m_s
    w.reynolds = speed * bore / usual.viscosity(given.water_temperature_c)
    w.loss_m_per_100m = usual.hazen_williams(flow, bore, w.hazen_williams_c)
    losses = [w.loss_m_per_100m * w.length_m]
    each = usual.counted(w, FITTINGS, given.fittings, "fittings")
    if each := each + [w.other_k] * bool(given.other_k):
        w.k_sum = total(each, "Σ(n × K)")
        losses.append(w.k_sum * usual.velocity_head(speed))
    if w.has("widens_to_mm"):
        w.need_above("widens_to_mm", "bore_mm")
        w.widening_loss_m = usual.velocity_head(speed - usual.velocity(flow, w.widens_to_mm))
        losses.append(w.widening_loss_m)
    w.loss_m = total(losses)
    w.velocity_ok = usual.check_velocity(w)
    w.check("reynolds", least=TURBULENT_ABOVE, otherwise=_(_UNFIT))
    _check_temperature(w)
    return w.done()


def _check_temperature(w: Sheet) -> None:
    w.check("water_temperature_c", 15 * CELSIUS, 24 * CELSIUS, _(_UNFIT))


class Circuit(Driven):
    flow_l_s: float = usual.flow_l_s(N_("Flow"), "Q")
    hazen_williams_c: float = usual.hazen_williams_c()
    suction_lift_m: float = number(
        N_("Suction lift"), "hs", -1000, 15, hint=N_("Negative if the water is above the pump.")
    )
    suction_pressure_m: float = number(
        N_("Pressure over the supply"), "ps", -10, 5000, 0, hint=N_("0 for an open tank.")
    )
    suction_bore_mm: float = usual.bore_mm(N_("Suction bore"), "ds")
    suction_length_m: float = usual.length_m(N_("Suction length"), "Ls")
    suction_k_sum: float = usual.loss_k(N_("Suction K"), "Ks")
    discharge_height_m: float = number(N_("Delivery above the pump"), "hd", -1000, 5000)
    discharge_pressure_m: float = number(
        N_("Pressure at the delivery"), "pd", -10, 5000, 0, hint=N_("0 for an open tank.")
    )
    discharge_bore_mm: float = usual.bore_mm(N_("Discharge bore"), "dd")
    discharge_length_m: float = usual.length_m(N_("Discharge length"), "Ld")
    discharge_k_sum: float = usual.loss_k(N_("Discharge K"), "Kd")
    altitude_m: float = usual.altitude_m()
    water_temperature_c: float = usual.temperature_c()


class TwoPipes(Result):
    suction_velocity_m_s: float = figure(N_("Suction velocity"), "vs")
    discharge_velocity_m_s: float = figure(N_("Discharge velocity"), "vd")
    suction_loss_m: float = figure(N_("Suction losses"), "hfs")
    discharge_loss_m: float = figure(N_("Discharge losses"), "hfd")
    velocity_head_m: float = figure(N_("Velocity head"), "hv")
    total_head_m: float = headline(N_("Total head"), "H")


class TotalHead(TwoPipes):
    npsha_m: float = headline(N_("NPSH available"), "NPSHa")
    shaft_power_kw: float | None = figure(N_("Shaft power"), "P", None)
    motor_min_kw: float | None = headline(N_("Least motor"), "Pm", None)


def _two_pipes(w: Sheet, flow: Term) -> None:
    for side in ("suction", "discharge"):
        bore, length, k = (getattr(w, f"{side}_{one}") for one in ("bore_mm", "length_m", "k_sum"))
        setattr(w, f"{side}_velocity_m_s", usual.velocity(flow, bore))
        speed = getattr(w, f"{side}_velocity_m_s")
        setattr(w, f"{side}_loss_m", usual.pipe_loss(w, flow, bore, length, k, speed))
    w.velocity_head_m = usual.velocity_head(w.discharge_velocity_m_s)
    usual.check_velocity(w, "discharge_velocity_m_s")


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
def total_head(given: Circuit, tables: Tables) -> TotalHead:
    w = Worksheet(given, TotalHead, tables)
    _two_pipes(w, w.flow_l_s)
    static = w.discharge_height_m + w.suction_lift_m + w.discharge_pressure_m - w.suction_pressure_m
    w.total_head_m = static + w.suction_loss_m + w.discharge_loss_m + w.velocity_head_m
    w.npsha_m = usual.air_head(w, RHO) + w.suction_pressure_m - w.suction_lift_m - w.suction_loss_m
    _check_temperature(w)
    w.check("suction_velocity_m_s", most=2 * M_S, otherwise=_("Take a larger pipe."))
    w.check("npsha_m", least=NPSH_MARGIN_M * M, otherwise=_("No pump can draw this. Set it lower."))
    usual.system_chart(w, w.flow_l_s, static, w.total_head_m)
    if w.total_head_m <= 0:
        w.find(_("No pump is needed: the water flows by itself."))
    else:
        duty = usual.drive(w, given, w.flow_l_s, w.total_head_m)
        w.install(Design(replace(duty, npsha_m=w.npsha_m.si), service=Service.WATER))
    return w.done()


_Length = Annotated[float, Field(ge=0, le=100_000)]
_LENGTHS = N_("The pipe's, and each fitting's equivalent.")


class Gradients(Given):
    suction_lift_m: float = number(N_("Suction lift"), "hs", -1000, 15)
    discharge_height_m: float = usual.height_m(N_("Delivery above the pump"), "hd")
    suction_gradient: float = number(N_("Suction gradient"), "Js", 0, 1, measure=SHARE)
    discharge_gradient: float = number(N_("Discharge gradient"), "Jd", 0, 1, measure=SHARE)
    safety_fraction: float = number(N_("Safety margin"), "f", 0, 1, 0.05)
    suction_lengths_m: list[_Length] = rows(N_("Suction lengths"), hint=_LENGTHS)
    discharge_lengths_m: list[_Length] = rows(N_("Discharge lengths"), hint=_LENGTHS)


class RoughHead(Result):
    suction_loss_m: float = figure(N_("Suction losses"), "hfs")
    discharge_loss_m: float = figure(N_("Discharge losses"), "hfd")
    suction_head_m: float = headline(N_("Suction head"), "Hs")
    discharge_head_m: float = headline(N_("Discharge head"), "Hd")
    design_head_m: float = headline(N_("Design head"), "H")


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
def head_by_gradient(given: Gradients, tables: Tables) -> RoughHead:
    w = Worksheet(given, RoughHead, tables)
    w.need("suction_lengths_m", "discharge_lengths_m")
    w.suction_loss_m = w.suction_gradient * total(given.terms("suction_lengths_m"), "ΣL")
    w.discharge_loss_m = w.discharge_gradient * total(given.terms("discharge_lengths_m"), "ΣL")
    w.suction_head_m = w.suction_lift_m + w.suction_loss_m
    w.discharge_head_m = w.discharge_height_m + w.discharge_loss_m
    w.design_head_m = (w.suction_head_m + w.discharge_head_m) * (1 + w.safety_fraction)
    w.check("suction_lift_m", most=7 * M, otherwise=_("Set the pump lower, or submerge it."))
    w.note(_("The velocity head is left out, which suits rough work above 50 m of static head."))
    if w.design_head_m <= 0:
        w.find(_("No pump is needed: the water flows by itself."))
    else:
        w.lead_to("pump-duty", head_m=w.design_head_m)
    return w.done()


class RoofSupply(Driven):
    allowance_l_day: float = number(N_("Daily allowance"), "D", 1, 1e9)
    fill_time_h: float = number(N_("Time to fill the roof tank"), "t", 0.05, 24, 2)
    max_velocity_m_s: float = number(N_("Greatest velocity"), "vmax", 0.1, 10, 2)
    static_head_m: float = usual.head_m(
        N_("Static head"), "hz", hint=N_("From the foot valve to the roof tank's top level.")
    )
    residual_head_m: float = usual.height_m(N_("Residual head"), "hr", 2)
    hazen_williams_c: float = usual.hazen_williams_c()
    suction_length_m: float = usual.length_m(N_("Suction length"), "Ls")
    suction_k_sum: float = usual.loss_k(N_("Suction K"), "Ks")
    discharge_length_m: float = usual.length_m(N_("Discharge length"), "Ld")
    discharge_k_sum: float = usual.loss_k(N_("Discharge K"), "Kd")


class RoofSet(TwoPipes, Powered):
    low_tank_l: float = headline(N_("Low tank"), "Vl")
    roof_tank_l: float = headline(N_("Roof tank"), "Vr")
    mains_flow_l_s: float = headline(N_("Flow from the mains"), "Qm")
    pump_flow_l_s: float = headline(N_("Pump flow"), "Q")
    discharge_nps_in: float = headline(N_("Discharge pipe"), "Dd")
    suction_nps_in: float = headline(N_("Suction pipe"), "Ds")
    discharge_bore_mm: float = figure(N_("Discharge bore"), "dd")
    suction_bore_mm: float = figure(N_("Suction bore"), "ds")
    losses_m: float = figure(N_("Losses"), "hf")


@study(
    N_("Low tank to roof tank"),
    N_("Both tanks, the pipes and the pump of a building that is fed by gravity from its roof."),
    allowance_l_day=47_600,
    static_head_m=38,
    hazen_williams_c=100,
    suction_length_m=5,
    suction_k_sum=3.4,
    discharge_length_m=52,
    discharge_k_sum=6.3,
)
def tank_to_tank(given: RoofSupply, tables: Tables) -> RoofSet:
    w = Worksheet(given, RoofSet, tables)
    day = w.allowance_l_day * (1 * DAY)
    w.low_tank_l = 2 * day / 3
    w.roof_tank_l = day / 3
    w.mains_flow_l_s = day / (4 * HOUR)
    w.pump_flow_l_s = w.roof_tank_l / w.fill_time_h
    w.check("fill_time_h", most=2 * HOUR)
    w.check("max_velocity_m_s", most=usual.FASTEST)
    w.check("residual_head_m", 2 * M, 4 * M)

    w.discharge_nps_in, w.discharge_bore_mm = usual.smallest_pipe(
        w, w.pump_flow_l_s, w.max_velocity_m_s, "allowance_l_day"
    )
    if not (larger := [row for row in w.table(PIPES) if row.bore_mm > w.discharge_bore_mm]):
        w.refuse("allowance_l_day", _("The table has no larger pipe for the suction."))
    w.suction_nps_in = call(_("next size"), larger[0].size_in.si, w.discharge_nps_in)
    w.suction_bore_mm = looked_up(larger[0].bore_mm, w.suction_nps_in)
    w.note(_("Taking the smallest pipe under the velocity limit is inferred."))
    _two_pipes(w, w.pump_flow_l_s)
    w.losses_m = w.suction_loss_m + w.discharge_loss_m
    static = w.static_head_m + w.residual_head_m
    w.total_head_m = static + w.losses_m + w.velocity_head_m
    duty = usual.drive(w, given, w.pump_flow_l_s, w.total_head_m)
    usual.system_chart(w, w.pump_flow_l_s, static, w.total_head_m)
    w.remind(
        _("A rising main that is separate from the distribution pipes"),
        _("A check valve and a gate valve right after the pump"),
        _("A foot valve, if the pump is above the water"),
        _("The gravity pressure checked on every floor"),
    )
    tanks = Tank(N_("Low tank"), w.low_tank_l.si), Tank(N_("Roof tank"), w.roof_tank_l.si)
    w.install(Design(duty, standby=1, tanks=tanks))
    return w.done()


class KnownDuty(Given):
    flow_m3_h: float = number(N_("Flow of each pump"), "Q", 0.01, 360_000)
    head_m: float = usual.head_m(N_("Total head"), "H")
    pump_efficiency: float = usual.pump_efficiency()
    steady: bool = flag(
        N_("The flow is steady"), default=True, hint=N_("No, if it follows the demand.")
    )


class DutyPower(Result):
    shaft_power_kw: float = headline(N_("Shaft power"), "P")
    motor_margin: float = figure(N_("Motor margin"), "m", measure=SHARE)
    motor_min_kw: float = headline(N_("Least motor"), "Pm")


@study(
    N_("Pump for a known duty"),
    N_("Go straight to the catalogue with a flow and a head."),
    flow_m3_h=36,
    head_m=42,
)
def pump_duty(given: KnownDuty, tables: Tables) -> DutyPower:
    w = Worksheet(given, DutyPower, tables)
    w.shaft_power_kw = usual.shaft_power(w.flow_m3_h, w.head_m, w.pump_efficiency)
    w.motor_margin = usual.motor_margin(w, w.shaft_power_kw)
    w.motor_min_kw = w.shaft_power_kw * (1 + w.motor_margin)
    duty = Duty(
        w.flow_m3_h.si, given.head_m, given.steady, given.pump_efficiency, w.motor_min_kw.si
    )
    w.install(Design(duty, service=Service.WATER))
    return w.done()
