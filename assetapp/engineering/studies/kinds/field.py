"""Spray nozzles, and flow measured in the field."""

import math
from typing import Annotated, Any

from pydantic import Field

from analytics.condition.standards import Service
from assetapp.core.language.i18n import N_, _
from assetapp.engineering.studies.declare import Given, figure, headline, number, rows, twin
from assetapp.engineering.studies.design import Design, Duty
from assetapp.engineering.studies.kinds import usual
from assetapp.engineering.studies.kinds.usual import G
from assetapp.engineering.studies.measures import BAR, BORE_M, L_MIN, M_S
from assetapp.engineering.studies.shipped_tables import NOZZLES, PIPES
from assetapp.engineering.studies.study import study
from assetapp.engineering.studies.tables import Tables
from assetapp.engineering.studies.terms import Term, call, rounded_up, total
from assetapp.engineering.studies.worksheet import Result, Sheet, Worksheet


class Spray(Given):
    pressure_bar: float = number(N_("Pressure at the nozzles"), "p", 0.01, 1000, table=NOZZLES)
    spray_flow_m3_h: float = number(N_("Spray flow"), "Q", 0.001, 100_000)
    head_m: float | None = usual.head_m(N_("Pump head"), "H", None)
    pump_efficiency: float = usual.pump_efficiency()
    density_kg_m3: float = usual.density_kg_m3()


class Nozzles(Result):
    nozzle_flow_l_min: float = headline(N_("Flow of a nozzle"), "q")
    nozzles_count: int = headline(N_("Nozzles"), "n")
    hydraulic_power_kw: float | None = figure(N_("Hydraulic power"), "Ph", None)
    shaft_power_kw: float | None = figure(N_("Shaft power"), "P", None)
    motor_low_kw: float | None = headline(N_("Motor, at least"), "Pm₁", None)
    motor_high_kw: float | None = headline(N_("Motor, at most"), "Pm₂", None)
    motor_low_hp: float | None = twin(N_("Motor, at least"), "motor_low_kw", None)
    motor_high_hp: float | None = twin(N_("Motor, at most"), "motor_high_kw", None)


@study(
    N_("Spray nozzles"),
    N_("How many spill-back nozzles give a flow, and the motor of their pump."),
    pressure_bar=33,
    spray_flow_m3_h=21,
    head_m=376,
    pump_efficiency=0.55,
)
def spray_nozzles(given: Spray, tables: Tables) -> Nozzles:
    w = Worksheet(given, Nozzles, tables)
    table, flow = w.table(NOZZLES), w.spray_flow_m3_h
    w.nozzle_flow_l_min = table.between(
        "pressure_bar", "flow_l_min", w.pressure_bar, "pressure_bar"
    )
    w.nozzles_count = rounded_up(flow / w.nozzle_flow_l_min)
    line = _("Nozzle"), [row.pressure_bar.si for row in table], [row.flow_l_min.si for row in table]
    here = _("Design duty"), w.pressure_bar, w.nozzle_flow_l_min
    w.chart(_("Flow of a nozzle"), (_("Pressure"), BAR), L_MIN, [line], [here])
    if w.has("head_m"):
        w.hydraulic_power_kw = w.density_kg_m3 * G * flow * w.head_m
        w.shaft_power_kw = w.hydraulic_power_kw / w.pump_efficiency
        w.motor_low_kw, w.motor_high_kw = 1.3 * w.shaft_power_kw, 1.4 * w.shaft_power_kw
        w.find(_("Choose a flat curve: opening the return cuts the spray but raises the flow."))
        duty = Duty(flow.si, w.head_m.si, False, given.pump_efficiency, w.motor_low_kw.si, 0.3)
        w.install(Design(duty, standby=1, service=Service.WATER))
    return w.done()


def _design_flow_l_s() -> Any:
    return usual.flow_l_s(N_("Design flow"), "Qd", None, hint=N_("To compare with."))


class Gauged(Result):
    design_share: float | None = headline(N_("Share of the design flow"), "", None)


def _compare(w: Sheet, flow: Term) -> None:
    if w.has("design_flow_l_s"):
        w.design_share = flow / w.design_flow_l_s
        w.note(_("A share that falls over the years points to scale. No limit is published."))


class Fills(Given):
    volume_l: float = number(N_("Volume of the container"), "V", 0.01, 1e9)
    fill_times_s: list[Annotated[float, Field(ge=0.1, le=1e6)]] = rows(N_("Times to fill it"), "t")
    design_flow_l_s: float | None = _design_flow_l_s()


class TimedFlow(Gauged):
    flow_l_s: float = headline(N_("Flow"), "Q")


@study(
    N_("Flow by timed fill"),
    N_("The flow from a bucket or a tank, and a stopwatch."),
    volume_l=20,
    fill_times_s=[12.3, 12.6, 12.5],
)
def flow_timed_fill(given: Fills, tables: Tables) -> TimedFlow:
    w = Worksheet(given, TimedFlow, tables)
    w.need("fill_times_s")
    flows = [w.volume_l / time for time in given.terms("fill_times_s")]
    w.flow_l_s = total(flows, "Σ(V ÷ t)") / len(flows)
    w.rule(len(flows) > 1, _("The fill should be timed more than once."))
    _compare(w, w.flow_l_s)
    return w.done()


class Transits(Given):
    path_length_m: float = number(N_("Length of the sound's path"), "L", 0.001, 100, measure=BORE_M)
    path_angle_deg: float = number(N_("Its angle to the pipe"), "θ", 0, 85)
    downstream_time_us: float = number(N_("Time with the flow"), "t₁", 0.1, 1e6)
    upstream_time_us: float = number(N_("Time against the flow"), "t₂", 0.1, 1e6)
    bore_m: float = number(N_("Bore"), "d", 0.003, 5, measure=BORE_M, table=PIPES)
    design_flow_l_s: float | None = _design_flow_l_s()


class TransitFlow(Gauged):
    velocity_m_s: float = headline(N_("Velocity"), "v")
    flow_m3_h: float = headline(N_("Flow"), "Q")


@study(
    N_("Flow by transit time"),
    N_("The flow from the two times of an ultrasonic meter."),
    path_length_m=0.14462,
    path_angle_deg=45,
    downstream_time_us=97.4348,
    upstream_time_us=97.7341,
    bore_m=0.10226,
)
def flow_transit_time(given: Transits, tables: Tables) -> TransitFlow:
    w = Worksheet(given, TransitFlow, tables)
    w.need_above("upstream_time_us", "downstream_time_us")
    along = call("cos", math.cos(w.path_angle_deg.si), w.path_angle_deg)
    gain = 1 / w.downstream_time_us - 1 / w.upstream_time_us
    w.velocity_m_s = w.path_length_m * gain / (2 * along)
    if w.velocity_m_s > 15 * M_S:
        w.rule(False, _("No pipe carries water this fast. Check the times and the path."))
    w.flow_m3_h = w.velocity_m_s * usual.area(w.bore_m)
    _compare(w, w.flow_m3_h)
    w.note(_("The velocity is taken to be even across the pipe. Measure on a long straight run."))
    return w.done()
