"""The pump of a deep well: its duty, its column, and what a season of pumping costs."""

from dataclasses import replace
from typing import Any

from analytics.condition.standards import Service
from analytics.energy.appraisal import Terms
from analytics.hydraulics import water, well_limits
from analytics.hydraulics.pipes import LAMINAR_BELOW, TURBULENT_ABOVE, friction_factor
from analytics.hydraulics.wells import NPSH_MARGIN_M, Season
from assetapp.core.language.i18n import N_, _
from assetapp.engineering.studies.declare import (
    Count,
    Given,
    counts,
    figure,
    headline,
    number,
    rows,
)
from assetapp.engineering.studies.design import Design, Duty
from assetapp.engineering.studies.kinds import motors, usual
from assetapp.engineering.studies.kinds.usual import G
from assetapp.engineering.studies.measures import DAY, HOUR, INCH, KG_M3, M_S, MM, MONEY, SHARE, M
from assetapp.engineering.studies.shipped_tables import EQUIVALENT_LENGTHS
from assetapp.engineering.studies.study import study
from assetapp.engineering.studies.tables import Tables
from assetapp.engineering.studies.terms import (
    PI,
    PLAIN,
    Measure,
    Term,
    call,
    rounded_up,
    smallest,
    stated,
    total,
)
from assetapp.engineering.studies.worksheet import Result, Sheet, Worksheet

_ROUGHNESS = Measure(MM.own, MM.us, figures=3)


def _roughness_mm() -> Any:
    hint = N_("New steel has 0.046 mm. Design for pipe that is 10 to 15 years old.")
    return number(N_("Roughness"), "ε", 0, 10, 0.046, hint=hint, measure=_ROUGHNESS)


def _colebrook(w: Sheet, reynolds: Term, bore: Term) -> Term:
    relative = w.roughness_mm / bore
    if relative > 0.05:
        w.refuse("roughness_mm", _("The roughness is over a twentieth of the bore."))
    if reynolds < TURBULENT_ABOVE:
        w.rule(False, _("The flow is not turbulent, so the friction factor is uncertain."))
    if reynolds < LAMINAR_BELOW:
        return 64 / reynolds
    return call("Colebrook", float(friction_factor(reynolds.si, relative.si)), reynolds, relative)


class Borehole(Given):
    daily_volume_m3: float = number(N_("Water needed on the peak day"), "V", 0.1, 1e6)
    pumping_h: float = number(N_("Pumping time a day"), "t", 0.1, 24)
    static_depth_m: float = usual.height_m(
        N_("Static depth"), "zs", hint=N_("At its lowest. All depths are below the wellhead.")
    )
    specific_capacity_l_s_m: float = number(N_("Specific capacity"), "q", 0.001, 10_000)
    setting_m: float = usual.head_m(
        N_("Pump setting"), "Lc", hint=N_("The depth of the first impeller.")
    )
    casing_bore_mm: float = number(N_("Bore of the casing"), "dc", 50, 20_000)
    delivery_height_m: float = number(N_("Delivery above the wellhead"), "hd", -1000, 5000)
    delivery_pressure_m: float = usual.height_m(N_("Pressure at the delivery"), "pd", 0)
    bore_mm: float = usual.bore_mm(N_("Bore of the column and pipe"), "d")
    surface_length_m: float = usual.length_m(N_("Pipe beyond the wellhead"), "Lp")
    roughness_mm: float = _roughness_mm()
    fittings: dict[str, Count] = counts(N_("Fittings"), EQUIVALENT_LENGTHS)
    altitude_m: float = usual.altitude_m()
    water_temperature_c: float = usual.temperature_c()
    npshr_m: float = number(N_("NPSH required"), "NPSHr", 0, 200, hint=N_("Of the first stage."))
    stage_head_m: float = usual.head_m(N_("Head of one stage"), "h₁")
    speed_rpm: float = number(N_("Speed"), "N", 60, 50_000)
    pump_efficiency: float = usual.efficiency(N_("Pump efficiency"), "η")
    correction_share: float = motors.correction_share()


class WellPump(Result):
    mean_flow_l_s: float = figure(N_("Mean flow"), "Qm")
    flow_l_s: float = headline(N_("Pump flow"), "Q")
    drawdown_m: float = figure(N_("Drawdown"), "s")
    pumping_depth_m: float = headline(N_("Pumping depth"), "zd")
    casing_velocity_m_s: float = figure(N_("Velocity in the casing"), "vc")
    velocity_m_s: float = figure(N_("Velocity"), "v")
    reynolds: float = figure(N_("Reynolds number"), "Re")
    friction_factor: float = figure(N_("Friction factor"), "f")
    equivalent_length_m: float = figure(N_("Equivalent length of the fittings"), "Le")
    losses_m: float = figure(N_("Losses"), "hf")
    velocity_head_m: float = figure(N_("Velocity head"), "hv")
    total_head_m: float = headline(N_("Total head"), "H")
    submergence_m: float = headline(N_("Submergence"), "S")
    npsha_m: float = figure(N_("NPSH available"), "NPSHa")
    npsh_margin_m: float = figure(N_("NPSH margin"))
    npsh_ok: bool = figure(N_("The NPSH margin is enough"))
    submergence_min_m: float = figure(N_("Least submergence for the NPSH"), "Smin")
    stages_count: int = headline(N_("Stages"), "n")
    specific_speed: float = figure(N_("Specific speed"), "Ns")
    shaft_power_kw: float = figure(N_("Shaft power"), "P")
    motor_margin: float = figure(N_("Motor margin"), "m", measure=SHARE)
    motor_min_kw: float = headline(N_("Least motor"), "Pm")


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
        **{"gate_valve": 1, "check_valve": 1, "air_valve": 1},
        **{"elbow_90": 1, "elbow_45": 4, "meter": 1},
    },
    altitude_m=2000,
    npshr_m=9.8,
    stage_head_m=25.6,
    speed_rpm=1760,
    pump_efficiency=0.81,
    correction_share=-0.02,
)
def well_pump(given: Borehole, tables: Tables) -> WellPump:
    w = Worksheet(given, WellPump, tables)
    density = Term(float(water.density_kg_m3(given.water_temperature_c)), "ρ", KG_M3)
    w.mean_flow_l_s = w.daily_volume_m3 / (1 * DAY)
    w.flow_l_s = w.daily_volume_m3 / w.pumping_h
    w.check("pumping_h", most=12 * HOUR)
    w.drawdown_m = w.flow_l_s / w.specific_capacity_l_s_m
    w.pumping_depth_m = w.static_depth_m + w.drawdown_m
    w.note(_("The drawdown is taken to grow in step with the flow. A step test tells better."))
    w.need_above("setting_m", "pumping_depth_m")
    w.need_above("casing_bore_mm", "bore_mm")
    _head(w, given)
    _submergence(w, density)

    flow, head = w.flow_l_s, w.total_head_m
    w.stages_count = rounded_up(head / w.stage_head_m)
    w.specific_speed = motors.specific_speed_of(w, flow, head, w.stages_count)
    efficiency = motors.corrected(w, w.pump_efficiency)
    w.shaft_power_kw = usual.shaft_power(flow, head, efficiency, density)
    w.motor_margin = usual.motor_margin(w, w.shaft_power_kw)
    w.motor_min_kw = w.shaft_power_kw * (1 + w.motor_margin)
    _advise(w)

    duty = Duty(flow.si, head.si, efficiency=efficiency.si, motor_w=w.motor_min_kw.si)
    w.note(_("The bowls are assumed to need an inch less than the casing's bore."))
    duty = replace(duty, npsha_m=w.npsha_m.si, widest_m=(w.casing_bore_mm - 1 * INCH).si)
    well = {
        "setting_m": given.setting_m,
        "bore_m": w.casing_bore_mm.si,
        "specific_capacity_m2_s": w.specific_capacity_l_s_m.si,
        "daily_volume_m3": given.daily_volume_m3,
        "daily_pumping_s": w.pumping_h.si,
    }
    w.install(Design(duty, service=Service.WATER, well=well))
    w.lead_to(
        "well-shaft", total_head_m=head, stages_count=w.stages_count, shaft_length_m=w.setting_m
    )
    w.lead_to("well-column", flow_l_s=flow, length_m=w.setting_m, pump_efficiency=efficiency)
    w.lead_to("well-hoist", riser_length_m=w.setting_m, riser_bore_mm=w.bore_mm)
    w.lead_to("air-valve", flow_l_s=flow)
    return w.done()


def _head(w: Sheet, given: Borehole) -> None:
    flow, bore = w.flow_l_s, w.bore_mm
    w.casing_velocity_m_s = usual.velocity(flow, w.casing_bore_mm)
    w.velocity_m_s = usual.velocity(flow, bore)
    usual.check_velocity(w)
    w.reynolds = w.velocity_m_s * bore / usual.viscosity(given.water_temperature_c)
    w.friction_factor = _colebrook(w, w.reynolds, bore)
    each = usual.counted(w, EQUIVALENT_LENGTHS, given.fittings, "fittings")
    w.equivalent_length_m = bore * total(each, "Σ(n × Le/d)") if each else 0 * M
    length = w.setting_m + w.surface_length_m + w.equivalent_length_m
    w.losses_m = w.friction_factor * length / bore * usual.velocity_head(w.velocity_m_s)
    w.velocity_head_m = (w.velocity_m_s**2 - w.casing_velocity_m_s**2) / (2 * G)
    lift = w.pumping_depth_m + w.delivery_height_m + w.delivery_pressure_m
    w.total_head_m = lift + w.losses_m + w.velocity_head_m
    if w.total_head_m <= 0:
        w.refuse("delivery_height_m", _("No pump is needed: the water flows by itself."))

    share = usual.flows_to(flow) / flow.si
    lifts = lift.si + w.drawdown_m.si * (share - 1)
    lines = [
        (_("System"), share * flow.si, lifts + (w.total_head_m - lift).si * share**2),
        (_("Lift alone"), share * flow.si, lifts),
    ]
    point = _("Design duty"), flow, w.total_head_m
    w.chart(_("Head needed"), usual.flow_axis(flow), M, lines, [point])


def _submergence(w: Sheet, density: Term) -> None:
    w.submergence_m = w.setting_m - w.pumping_depth_m
    from_air = w.step(_("Head from the air"), "ha", usual.air_head(w, density), M)
    w.npsha_m = from_air + w.submergence_m
    w.npsh_margin_m = w.npsha_m - w.npshr_m
    w.submergence_min_m = w.npshr_m + NPSH_MARGIN_M * M - from_air
    lower = _("Set the pump deeper.")
    w.npsh_ok = w.check("npsh_margin_m", least=NPSH_MARGIN_M * M, otherwise=lower)
    w.check("submergence_m", least=well_limits.LEAST_COVER_M * M, otherwise=lower)


def _advise(w: Sheet) -> None:
    depth = w.pumping_depth_m
    if depth <= 7 * M:
        w.find(_("At this depth a horizontal pump at the surface may do, and is cheaper."))
    elif depth <= 20 * M:
        w.find(_("At this depth a line-shaft turbine is the more efficient, in a straight well."))
    else:
        w.find(_("At this depth a submersible pump is usual, unless the water carries sand."))
    if w.total_head_m > 150 * M:
        w.find(_("At this head the pump's bowls should be of steel, not cast iron."))
    if w.total_head_m > 200 * M:
        w.find(_("This head is beyond the usual reach of a line-shaft pump."))
    w.remind(
        _("A second full-size unit, if a town depends on it"),
        _("A motor that also covers the highest power on the pump's curve"),
        _("The duty checked with new pipe and the highest level, where the flow is greater"),
        _("The maker's confirmation"),
    )


class ColumnSize(Given):
    bore_mm: float = usual.bore_mm(N_("Bore"), "d")
    price_per_m: float = number(N_("Price"), "c", 0, 1e12)


class Riser(Given):
    flow_l_s: float = usual.flow_l_s(N_("Flow"), "Q")
    length_m: float = usual.head_m(N_("Length"), "L")
    roughness_mm: float = _roughness_mm()
    sizes: list[ColumnSize] = rows(N_("Sizes on offer"))
    bowl_outlet_mm: float | None = number(N_("Outlet of the bowls"), "do", 3, 5000, None)
    pump_efficiency: float = usual.pump_efficiency()
    motor_efficiency: float = usual.efficiency(N_("Motor efficiency"), "ηm", 0.9)
    yearly_h: float = number(N_("Running hours a year"), "t", 1, 8784)
    price_per_kwh: float = number(N_("Energy price"), "e", 0, 1e9)
    years: int = number(N_("Years"), "N", 1, 50, 10)
    rate_share: float = number(N_("Discount rate"), "i", 0, 1, Terms.rate)


class BestColumn(Result):
    costs: list[float] = figure(N_("Life-cycle cost of each size"))
    best_bore_mm: float = headline(N_("Cheapest bore"), "d")
    best_cost: float = headline(N_("Life-cycle cost"), "C", measure=MONEY)
    velocity_m_s: float = headline(N_("Velocity"), "v")


@study(
    N_("Well column"),
    N_("Whether the energy that a larger column saves repays its price."),
    flow_l_s=126,
    length_m=80.8,
    sizes=[
        {"bore_mm": 202.74, "price_per_m": 480},
        {"bore_mm": 260.35, "price_per_m": 630},
        {"bore_mm": 311.15, "price_per_m": 860},
    ],
    bowl_outlet_mm=254,
    pump_efficiency=0.79,
    yearly_h=2000,
    price_per_kwh=1.2,
)
def well_column(given: Riser, tables: Tables) -> BestColumn:
    w = Worksheet(given, BestColumn, tables)
    w.need("sizes")
    worth = Terms(given.rate_share, given.years).present_value(1)
    worth_of = stated(worth, "Σ(1 + {})^−k, k = 1…{}", w.rate_share, w.years)
    factor = w.step(_("Present value of 1 a year"), "F", worth_of, PLAIN)
    viscosity, costs = usual.viscosity(20), []
    for n, size in enumerate(given.sizes, 1):
        bore = size.term("bore_mm")
        speed = usual.velocity(w.flow_l_s, bore)
        speed = w.step(_("Velocity in %(bore)s", bore=bore), "v", speed, M_S)
        friction = _colebrook(w, (speed * bore / viscosity).named("Re"), bore)
        loss = friction * w.length_m / bore * usual.velocity_head(speed)
        loss = w.step(_("Losses in %(bore)s", bore=bore), "hf", loss, M)
        drawn = usual.shaft_power(w.flow_l_s, loss, w.pump_efficiency * w.motor_efficiency)
        cost = size.term("price_per_m") * w.length_m + factor * w.price_per_kwh * w.yearly_h * drawn
        costs.append((bore, w.step(_("Cost in %(bore)s", bore=bore), f"C{n}", cost, MONEY)))
    w.costs = [MONEY.held(cost.si) for _bore, cost in costs]
    w.best_cost = smallest(*(cost for _bore, cost in costs))
    w.best_bore_mm = min(costs, key=lambda pair: pair[1].si)[0]
    w.velocity_m_s = usual.velocity(w.flow_l_s, w.best_bore_mm)
    usual.check_velocity(w)
    if w.has("bowl_outlet_mm"):
        w.check("best_bore_mm", least=w.bowl_outlet_mm)
    w.note(_("Comparing the sizes by present value, with water at 20 °C, is inferred."))
    w.note(_("A line shaft inside the column adds losses that are not counted."))
    w.bars(_("Life-cycle cost"), MONEY, {str(bore): cost for bore, cost in costs})
    return w.done()


class Aquifer(Given):
    flow_l_s: float = usual.flow_l_s(N_("Flow"), "Q")
    transmissivity_m2_d: float = number(N_("Transmissivity"), "T", 0.01, 1e6)
    storativity: float = number(N_("Storativity"), "S", 1e-7, 0.5)
    radius_m: float = number(N_("Radius of the well"), "r", 0.01, 10)
    season_d: float = number(N_("Pumping season"), "t", 0.01, 3660)
    static_head_m: float = usual.height_m(
        N_("Static head"), "hz", hint=N_("The lift at rest, and every loss but the aquifer's.")
    )
    set_efficiency: float = usual.efficiency(N_("Wire-to-water efficiency"), "η")
    price_per_kwh: float = number(N_("Energy price"), "e", 0, 1e9)


class SeasonCost(Result):
    drawdown_m: float = headline(N_("Drawdown at the end"), "s")
    energy_kwh: float = headline(N_("Energy"), "E")
    cost: float = headline(N_("Cost"), "C", measure=MONEY)


@study(
    N_("Season of a well"),
    N_("Drawdown and energy of steady pumping from a confined aquifer (Cooper and Jacob)."),
    flow_l_s=11.6,
    transmissivity_m2_d=150,
    storativity=0.0002,
    radius_m=0.4,
    season_d=182.5,
    static_head_m=20,
    set_efficiency=0.7,
    price_per_kwh=0.09,
)
def well_season(given: Aquifer, tables: Tables) -> SeasonCost:
    w = Worksheet(given, SeasonCost, tables)
    flow, time, aquifer = w.flow_l_s, w.season_d, w.transmissivity_m2_d
    season = Season(aquifer.si, given.storativity, given.radius_m, flow.si, time.si)
    if not season.valid:
        w.refuse("season_d", _("The formula does not hold for so short a time in this aquifer."))
    slope = w.step(_("Slope of the drawdown"), "m", flow / (4 * PI * aquifer), M)
    reach = 2.25 * aquifer * time / (w.radius_m**2 * w.storativity)
    w.drawdown_m = slope * call("ln", season.drawdown_m / slope.si, reach)
    mean_head = w.static_head_m + w.drawdown_m - slope
    w.energy_kwh = usual.shaft_power(flow, mean_head, w.set_efficiency) * time
    w.cost = w.price_per_kwh * w.energy_kwh
    w.note(_("The aquifer is taken to have recovered fully before the season."))
    shorter = (replace(season, length_s=time.si * n / 40) for n in range(1, 41))
    days = [one for one in shorter if one.valid]
    line = "", [one.length_s for one in days], [one.drawdown_m for one in days]
    w.chart(_("Drawdown"), (_("Time"), DAY), M, [line])
    return w.done()
