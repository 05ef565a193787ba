"""The formulas and steps that several studies share."""

import numpy as np

from analytics.arrays import Floats, floats
from analytics.hydraulics import water
from analytics.hydraulics.head import G_M_S2, barometric_pressure_pa
from analytics.hydraulics.pipes import LAMINAR_BELOW, TURBULENT_ABOVE, Pipe, friction_factor
from assetapp.core.language.i18n import _
from assetapp.engineering.studies.design import Duty
from assetapp.engineering.studies.kinds.common import MotorInputs
from assetapp.engineering.studies.measures import (
    ABSOLUTE_PA,
    ALWAYS_CV,
    ALWAYS_M,
    ALWAYS_M3_S,
    KG_M3,
    M_S,
    M_S2,
    MM,
    MM2_S,
    M,
)
from assetapp.engineering.studies.shipped_tables import MOTOR_MARGINS, PIPES
from assetapp.engineering.studies.tables import Table, looked_up
from assetapp.engineering.studies.terms import PI, Term, function_value, square_root, with_formula
from assetapp.engineering.studies.worksheet import WATER_KG_M3, AnyWorksheet, Axis, Line, Point

G = (G_M_S2 * M_S2).named("g")
RHO = (WATER_KG_M3 * KG_M3).named("ρ")
MIN_VELOCITY = 0.6 * M_S  # against sediment
MAX_VELOCITY = 3 * M_S  # against noise
# The motor's power over the shaft power, by the motor's phases: Venezuela's rule for buildings.
MOTOR_FACTORS = {3: 1.3, 1: 1.5}
_CHART_POINTS = 41


def bore_area(bore: Term) -> Term:
    """The section of a bore: A = π d² / 4."""
    return PI * bore**2 / 4


def velocity(flow: Term, bore: Term) -> Term:
    """The mean velocity in a full pipe: v = 4 Q / (π d²).

    >>> round(velocity(Term(0.01), 100 * MM).si, 3)
    1.273
    """
    return 4 * flow / (PI * bore**2)


def bore_for_velocity(flow: Term, speed: Term) -> Term:
    """The bore in which a flow has this velocity: d = √(4 Q / (π v))."""
    return square_root(4 * flow / (PI * speed))


def velocity_head(speed: Term) -> Term:
    """The head of a velocity: h = v² / (2 g)."""
    return speed**2 / (2 * G)


def shaft_power(flow: Term, head: Term, efficiency: Term, density: Term = RHO) -> Term:
    """The power that a pump takes: P = ρ g Q H / η."""
    return density * G * flow * head / efficiency


def flow_per_cv(flow: Term, power: Term) -> Term:
    """So much flow for each metric horsepower (CV). The working shows the power in CV."""
    return flow * power.shown_in(ALWAYS_CV) / (1 * ALWAYS_CV)


def water_viscosity(temperature_c: float) -> Term:
    """The kinematic viscosity of water."""
    viscosity_m2_s = water.dynamic_viscosity_pa_s(temperature_c) / water.density_kg_m3(
        temperature_c
    )
    return Term(float(viscosity_m2_s), "\N{GREEK SMALL LETTER NU}", MM2_S)


def hazen_williams(flow: Term, bore: Term, coefficient: Term) -> Term:
    """The friction gradient by Hazen-Williams, in m of head for each m of pipe.

        J = 10.667 (Q / C)^1.852 / d^4.871

    The constant holds for Q in m³/s and d in m, so the working shows them in those units. The
    formula holds for turbulent water from 15 to 24 °C.
    """
    gradient = Pipe(length_m=1, bore_m=bore.si, hazen_williams_c=coefficient.si).friction_m(flow.si)
    operands = (
        10.667,
        flow.shown_in(ALWAYS_M3_S),
        coefficient,
        1.852,
        bore.shown_in(ALWAYS_M),
        4.871,
    )
    return with_formula(float(gradient), "{} × ({} ÷ {})^{} ÷ {}^{}", *operands)


def darcy_friction_factor(sheet: AnyWorksheet, reynolds: Term, bore: Term) -> Term:
    """Darcy's f for the input `roughness_mm`: 64 / Re in laminar flow, and else by Colebrook.

    A roughness over 5 % of the bore is refused, and flow that is not turbulent breaks a rule.
    """
    relative_roughness = sheet.roughness_mm / bore
    if relative_roughness > 0.05:
        sheet.refuse("roughness_mm", _("The roughness is over a twentieth of the bore."))
    if reynolds < TURBULENT_ABOVE:
        sheet.add_rule(
            _("The flow is not turbulent, so the friction factor is uncertain."), met=False
        )
    if reynolds < LAMINAR_BELOW:
        return 64 / reynolds
    factor = float(friction_factor(reynolds.si, relative_roughness.si))
    return function_value("Colebrook", factor, reynolds, relative_roughness)


def pipe_loss(
    sheet: AnyWorksheet, flow: Term, *, bore: Term, length: Term, k_sum: Term, speed: Term
) -> Term:
    """The loss of a pipe and its fittings, L J + ΣK v² / (2 g), for `hazen_williams_c`."""
    sheet.add_note(_("Hazen-Williams holds for turbulent water from 15 to 24 °C."))
    sheet.add_note(_("The velocity head stands for the loss at the exit. That is inferred."))
    gradient = hazen_williams(flow, bore, sheet.hazen_williams_c)
    return length * gradient + k_sum * velocity_head(speed)


def check_velocity(sheet: AnyWorksheet, name: str = "velocity_m_s") -> bool:
    """Add the rule that a velocity is within its limits, and return whether it is."""
    if sheet.term(name) < MIN_VELOCITY:
        advice = _("Sediment settles: take a smaller pipe.")
    else:
        advice = _("Take a larger pipe.")
    return sheet.check(name, least=MIN_VELOCITY, most=MAX_VELOCITY, otherwise=advice)


def add_single_pipe_head(sheet: AnyWorksheet, flow: Term, static_head: Term) -> None:
    """Work out the `PipeResults` for the inputs `bore_mm`, `length_m` and `k_sum`.

    The total head is the static head, the pipe's losses and the velocity head at its exit.
    """
    sheet.velocity_m_s = velocity(flow, sheet.bore_mm)
    sheet.losses_m = pipe_loss(
        sheet,
        flow,
        bore=sheet.bore_mm,
        length=sheet.length_m,
        k_sum=sheet.k_sum,
        speed=sheet.velocity_m_s,
    )
    sheet.total_head_m = static_head + sheet.losses_m + velocity_head(sheet.velocity_m_s)
    check_velocity(sheet)
    add_system_chart(sheet, flow, static_head, sheet.total_head_m)


def smallest_pipe(
    sheet: AnyWorksheet, flow: Term, max_velocity: Term, field: str
) -> tuple[Term, Term]:
    """The nominal size and the bore of the smallest pipe that keeps under a velocity.

    If the table has none, the input that `field` names is refused.
    """
    least_bore = sheet.add_step(_("Least bore"), "dmin", bore_for_velocity(flow, max_velocity), MM)
    row = sheet.table(PIPES).require_at_least("bore_mm", least_bore, field)
    return looked_up(row.size_in, by=least_bore), looked_up(row.bore_mm, by=least_bore)


def add_motor(sheet: AnyWorksheet, inputs: MotorInputs, flow: Term, head: Term) -> Duty:
    """Work out the `MotorResults` by the rule for buildings, and return the pump's duty."""
    factor = MOTOR_FACTORS[inputs.motor_phases]
    sheet.shaft_power_kw = shaft_power(flow, head, sheet.pump_efficiency)
    sheet.motor_min_kw = factor * sheet.shaft_power_kw
    sheet.add_note(
        _("The motor's factor is Venezuela's rule, second-hand: 1.3, or 1.5 on one phase.")
    )
    return Duty(
        flow.si,
        head.si,
        efficiency=inputs.pump_efficiency,
        motor_w=sheet.motor_min_kw.si,
        motor_margin=factor - 1,
        phases=inputs.motor_phases,
    )


def motor_margin(sheet: AnyWorksheet, shaft: Term) -> Term:
    """The share that the table of margins adds to a shaft power, to size its motor."""
    row = sheet.table(MOTOR_MARGINS).require_at_least("most_hp", shaft)
    sheet.add_note(
        _("The motor margin falls in steps, so a little more power may ask for less motor.")
    )
    return looked_up(row.margin_share, by=shaft)


def counted_figures(
    sheet: AnyWorksheet, table: Table, counts: dict[str, int], field: str
) -> list[Term]:
    """Each count times its figure in the table's last column. `field` names the counts' input."""
    column = table.columns[-1].name
    return [
        count * sheet.table(table).row_named(name, field).term(column)
        for name, count in counts.items()
    ]


def head_above_vapour_pressure(sheet: AnyWorksheet, density: Term) -> Term:
    """The air's part of the NPSH available: (pa − pv) / (ρ g).

    The air pressure is the standard atmosphere's (ISA) at the input `altitude_m`, and the vapour
    pressure is water's (IAPWS) at `water_temperature_c`.
    """
    altitude = sheet.altitude_m
    temperature = sheet.water_temperature_c
    air = function_value("ISA", barometric_pressure_pa(altitude.si), altitude)
    vapour = function_value("IAPWS", float(water.vapour_pressure_pa(temperature.si)), temperature)
    air = sheet.add_step(_("Air pressure"), "pa", air, ABSOLUTE_PA)
    vapour = sheet.add_step(_("Vapour pressure"), "pv", vapour, ABSOLUTE_PA)
    return (air - vapour) / (density * G)


def chart_flows(flow: Term, *, times: float = 1.4) -> Floats:
    """Flows in m³/s to draw a curve at, from zero to so many times this flow."""
    return floats(np.linspace(0, times * flow.si, _CHART_POINTS))


def flow_axis(flow: Term) -> Axis:
    """An axis of flow, in the unit of this one."""
    return Axis(_("Flow"), flow.measure)


def add_system_chart(sheet: AnyWorksheet, flow: Term, static_head: Term, total_head: Term) -> None:
    """Draw the system curve. Losses go with the square of flow, near enough for a chart."""
    flows = chart_flows(flow)
    heads = static_head.si + (total_head.si - static_head.si) * (flows / flow.si) ** 2
    system = Line(_("System"), flows, heads)
    duty = Point(_("Design duty"), flow, total_head)
    sheet.add_chart(_("Head needed"), flow_axis(flow), M, [system], [duty])
