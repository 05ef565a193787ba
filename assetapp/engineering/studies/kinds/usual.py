"""The inputs, results and steps that several studies share."""

from typing import Any, Literal

import numpy as np

from analytics.arrays import Floats, floats
from analytics.hydraulics import water
from analytics.hydraulics.curves import CATALOGUE_DENSITY_KG_M3
from analytics.hydraulics.head import G_M_S2, barometric_pressure_pa
from analytics.hydraulics.pipes import Pipe
from assetapp.core.language.i18n import N_, _
from assetapp.engineering.studies.declare import Given, choice, figure, headline, number, twin
from assetapp.engineering.studies.design import Duty
from assetapp.engineering.studies.measures import (
    ABSOLUTE_PA,
    ALWAYS_CV,
    KG_M3,
    M_S,
    M_S2,
    MM,
    SI_FLOW,
    SI_LENGTH,
    VISCOSITY,
    M,
)
from assetapp.engineering.studies.shipped_tables import (
    FITTINGS,
    HAZEN_WILLIAMS,
    MOTOR_MARGINS,
    PIPES,
)
from assetapp.engineering.studies.tables import Table, looked_up
from assetapp.engineering.studies.terms import PI, Measure, Term, call, root, stated
from assetapp.engineering.studies.worksheet import WATER_KG_M3, Result, Sheet

G = (G_M_S2 * M_S2).named("g")
RHO = (WATER_KG_M3 * KG_M3).named("ρ")
SLOWEST, FASTEST = 0.6 * M_S, 3 * M_S  # against sediment, and against noise
# Of shaft power, by the motor's phases.
MOTOR_FACTORS = {3: 1.3, 1: 1.5}


def flow_l_s(label: str, symbol: str, default: Any = ..., **more: Any) -> Any:
    return number(label, symbol, 0.001, 100_000, default, **more)


def head_m(label: str, symbol: str, default: Any = ..., **more: Any) -> Any:
    return number(label, symbol, 0.1, 5000, default, **more)


def height_m(label: str, symbol: str, default: Any = ..., **more: Any) -> Any:
    return number(label, symbol, 0, 5000, default, **more)


def length_m(label: str, symbol: str, default: Any = ..., **more: Any) -> Any:
    return number(label, symbol, 0, 100_000, default, **more)


def bore_mm(label: str, symbol: str, default: Any = ..., **more: Any) -> Any:
    return number(label, symbol, 3, 5000, default, table=PIPES, **more)


def loss_k(label: str, symbol: str, default: Any = ...) -> Any:
    hint = N_("Of all its fittings, without the exit.")
    return number(label, symbol, 0, 10_000, default, hint=hint, table=FITTINGS)


def hazen_williams_c(default: Any = ...) -> Any:
    return number(N_("Hazen-Williams C"), "C", 10, 200, default, table=HAZEN_WILLIAMS)


def efficiency(label: str, symbol: str, default: Any = ..., **more: Any) -> Any:
    return number(label, symbol, 0.01, 1, default, **more)


def pump_efficiency() -> Any:
    return efficiency(N_("Pump efficiency"), "η", 0.6, hint=N_("60 % is assumed if not known."))


def motor_phases() -> Any:
    return choice(N_("Phases"), {3: "3", 1: "1"}, 3)


def density_kg_m3() -> Any:
    return number(N_("Density"), "ρ", 400, 3000, CATALOGUE_DENSITY_KG_M3)


def temperature_c(default: float = 20) -> Any:
    return number(N_("Water temperature"), "T", 0, 100, default)


def altitude_m() -> Any:
    return number(N_("Altitude"), "z", -500, 6000, 0)


class Driven(Given):
    details = True

    pump_efficiency: float = pump_efficiency()
    motor_phases: Literal[1, 3] = motor_phases()


class Powered(Result):
    shaft_power_kw: float = figure(N_("Shaft power"), "P")
    shaft_power_cv: float = twin(N_("Shaft power"), "shaft_power_kw")
    motor_min_kw: float = headline(N_("Least motor"), "Pm")


class Piped(Result):
    velocity_m_s: float = figure(N_("Velocity"), "v")
    losses_m: float = figure(N_("Losses"), "hf")
    total_head_m: float = headline(N_("Total head"), "H")


def area(bore: Term) -> Term:
    return PI * bore**2 / 4


def velocity(flow: Term, bore: Term) -> Term:
    return 4 * flow / (PI * bore**2)


def velocity_head(speed: Term) -> Term:
    return speed**2 / (2 * G)


def viscosity(celsius: float) -> Term:
    """Kinematic, of water."""
    found = water.dynamic_viscosity_pa_s(celsius) / water.density_kg_m3(celsius)
    return Term(float(found), "\N{GREEK SMALL LETTER NU}", VISCOSITY)


def hazen_williams(flow: Term, bore: Term, c: Term) -> Term:
    """The friction gradient. Flow and bore are shown in SI, for which the constant holds."""
    gradient = Pipe(1, bore.si, hazen_williams_c=c.si).friction_m(flow.si)
    flow, bore = flow.named(flow.symbol, SI_FLOW), bore.named(bore.symbol, SI_LENGTH)
    operands = 10.667, flow, c, 1.852, bore, 4.871
    return stated(float(gradient), "{} × ({} ÷ {})^{} ÷ {}^{}", *operands)


def pipe_loss(w: Sheet, flow: Term, bore: Term, length: Term, k: Term, speed: Term) -> Term:
    w.note(_("Hazen-Williams holds for turbulent water from 15 to 24 °C."))
    w.note(_("The velocity head stands for the loss at the exit. That is inferred."))
    gradient = hazen_williams(flow, bore, w.hazen_williams_c)
    return length * gradient + k * velocity_head(speed)


def check_velocity(w: Sheet, name: str = "velocity_m_s") -> bool:
    slow = getattr(w, name) < SLOWEST
    advice = _("Sediment settles: take a smaller pipe.") if slow else _("Take a larger pipe.")
    return w.check(name, SLOWEST, FASTEST, advice)


def one_pipe(w: Sheet, flow: Term, rise: Term) -> None:
    """The figures of `Piped`, for `bore_mm`, `length_m` and `k_sum`."""
    w.velocity_m_s = velocity(flow, w.bore_mm)
    w.losses_m = pipe_loss(w, flow, w.bore_mm, w.length_m, w.k_sum, w.velocity_m_s)
    w.total_head_m = rise + w.losses_m + velocity_head(w.velocity_m_s)
    check_velocity(w)
    system_chart(w, flow, rise, w.total_head_m)


def smallest_pipe(w: Sheet, flow: Term, fastest: Term, field: str) -> tuple[Term, Term]:
    """Its nominal size and its bore."""
    least = w.step(_("Least bore"), "dmin", root(4 * flow / (PI * fastest)), MM)
    row = w.table(PIPES).reaching("bore_mm", least, field)
    return looked_up(row.size_in, least), looked_up(row.bore_mm, least)


def shaft_power(flow: Term, head: Term, pump: Term, density: Term = RHO) -> Term:
    return density * G * flow * head / pump


def drive(w: Sheet, given: Driven, flow: Term, head: Term) -> Duty:
    """The figures of `Powered`, and the duty that they are for."""
    factor = MOTOR_FACTORS[given.motor_phases]
    w.shaft_power_kw = shaft_power(flow, head, w.pump_efficiency)
    w.motor_min_kw = factor * w.shaft_power_kw
    w.note(_("The motor's factor is Venezuela's rule, second-hand: 1.3, or 1.5 on one phase."))
    return Duty(
        flow.si,
        head.si,
        efficiency=given.pump_efficiency,
        motor_w=w.motor_min_kw.si,
        motor_margin=factor - 1,
        phases=given.motor_phases,
    )


def motor_margin(w: Sheet, shaft: Term) -> Term:
    row = w.table(MOTOR_MARGINS).reaching("most_hp", shaft, None)
    w.note(_("The motor margin falls in steps, so a little more power may ask for less motor."))
    return looked_up(row.margin_share, shaft)


def for_each_cv(flow: Term, power: Term) -> Term:
    """A rule of so much flow for each metric horsepower, shown in that unit."""
    return flow * power.named(power.symbol, ALWAYS_CV) / (1 * ALWAYS_CV)


def counted(w: Sheet, table: Table, given: dict[str, int], field: str) -> list[Term]:
    """Each count times its figure in the table's last column."""
    column = table.columns[-1].name
    return [n * getattr(w.table(table).named(name, field), column) for name, n in given.items()]


def air_head(w: Sheet, density: Term) -> Term:
    """What the air gives over the vapour pressure, at `altitude_m` and `water_temperature_c`."""
    altitude, warmth = w.altitude_m, w.water_temperature_c
    air = call("ISA", barometric_pressure_pa(altitude.si), altitude)
    vapour = call("IAPWS", float(water.vapour_pressure_pa(warmth.si)), warmth)
    air = w.step(_("Air pressure"), "pa", air, ABSOLUTE_PA)
    vapour = w.step(_("Vapour pressure"), "pv", vapour, ABSOLUTE_PA)
    return (air - vapour) / (density * G)


def flows_to(most: Term, beyond: float = 1.4) -> Floats:
    return floats(np.linspace(0, beyond * most.si, 41))


def flow_axis(flow: Term) -> tuple[str, Measure]:
    return _("Flow"), flow.measure


def system_chart(w: Sheet, flow: Term, static: Term, head: Term) -> None:
    """Its losses go with the square of flow, which is near enough for a picture."""
    flows = flows_to(flow)
    curve = _("System"), flows, static.si + (head.si - static.si) * (flows / flow.si) ** 2
    w.chart(_("Head needed"), flow_axis(flow), M, [curve], [(_("Design duty"), flow, head)])
