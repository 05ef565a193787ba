"""A pump's motor and its speed drive."""

from typing import Any, Literal

from assetapp.core.language.i18n import N_, _
from assetapp.core.values.units import Unit
from assetapp.engineering.studies.declare import Given, choice, figure, flag, headline, number, twin
from assetapp.engineering.studies.kinds import usual
from assetapp.engineering.studies.kinds.usual import G
from assetapp.engineering.studies.measures import ALWAYS_KW, CELSIUS, SHARE, SI_FLOW, SI_LENGTH, M
from assetapp.engineering.studies.shipped_tables import MOTORS_IEC, MOTORS_NEMA
from assetapp.engineering.studies.study import study
from assetapp.engineering.studies.tables import Tables, looked_up
from assetapp.engineering.studies.terms import PI, Measure, Term, largest, root
from assetapp.engineering.studies.worksheet import Result, Sheet, Worksheet

SERIES = {"iec": MOTORS_IEC, "nema": MOTORS_NEMA}
_MARGINS = {
    "by_size": N_("By size, from 50 to 10 %"),
    "three_phase": N_("Buildings, three-phase: 30 %"),
    "single_phase": N_("Buildings, single-phase: 50 %"),
}
_FACTORS = {"three_phase": usual.MOTOR_FACTORS[3], "single_phase": usual.MOTOR_FACTORS[1]}
# Speeds are held in rpm, not in SI.
_MINUTE = Term(60, measure=Measure(Unit("s/min", 1)))


def series() -> Any:
    return choice(N_("Series of motors"), {key: one.title for key, one in SERIES.items()}, "iec")


def correction_share() -> Any:
    hint = N_("The points that the maker takes off for few stages, such as −2.")
    return number(N_("Correction of efficiency"), "Δη", -0.2, 0, 0, hint=hint)


def corrected(w: Sheet, efficiency: Term) -> Term:
    if not w.correction_share.si:
        return efficiency
    if efficiency + w.correction_share <= 0:
        w.refuse("correction_share", _("This leaves the pump no efficiency."))
    return w.step(_("Corrected efficiency"), "ηc", efficiency + w.correction_share, SHARE)


def specific_speed_of(w: Sheet, flow: Term, head: Term, stages: Term, eyes: int = 1) -> Term:
    flow, head = flow.named(flow.symbol, SI_FLOW), head.named(head.symbol, SI_LENGTH)
    flow, head = flow / eyes if eyes > 1 else flow, head / stages if stages > 1 else head
    found = w.speed_rpm * root(flow) / head**0.75
    w.note(_("The specific speed is in rpm, m³/s and m, and takes the duty as the pump's best."))
    if found < 10 or found > 300:
        w.find(_("The specific speed is outside the usual 10 to 300. Try other stages or speed."))
    elif found <= 40:
        w.find(_("The specific speed is that of a radial impeller."))
    elif found <= 140:
        w.find(_("The specific speed is that of a mixed-flow impeller."))
    else:
        w.find(_("The specific speed is that of an axial impeller."))
    return found


def _torque(power: Term, speed: Term) -> Term:
    return power / (2 * PI * speed / _MINUTE)


def _speed_rpm(label: str, symbol: str, default: Any = ...) -> Any:
    return number(label, symbol, 60, 50_000, default)


def _power_kw(label: str, symbol: str, default: Any = ..., **more: Any) -> Any:
    return number(label, symbol, 0.001, 50_000, default, **more)


def _current_a(label: str, symbol: str) -> Any:
    return number(label, symbol, 0.01, 200_000, None)


class Load(Given):
    flow_m3_h: float = number(N_("Flow"), "Q", 0.01, 360_000)
    head_m: float = usual.head_m(N_("Total head"), "H")
    density_kg_m3: float = usual.density_kg_m3()
    pump_efficiency: float | None = usual.efficiency(N_("Pump efficiency"), "η", None)
    catalogue_power_kw: float | None = _power_kw(
        N_("Catalogue's shaft power"), "Pc", None, hint=N_("In place of the efficiency.")
    )
    correction_share: float = correction_share()
    curve_peak_kw: float | None = _power_kw(N_("Highest power on the curve"), "Px", None)
    margin_rule: Literal["by_size", "three_phase", "single_phase"] = choice(
        N_("Motor margin"), _MARGINS, "by_size"
    )
    motor_series: Literal["iec", "nema"] = series()
    motor_efficiency: float | None = usual.efficiency(N_("Motor efficiency"), "ηm", None)
    speed_rpm: float | None = _speed_rpm(N_("Speed"), "N", None)
    stages_count: int = number(N_("Stages"), "n", 1, 500, 1)
    double_suction: bool = flag(N_("Double suction"))
    altitude_m: float = usual.altitude_m()
    air_temperature_c: float = number(N_("Hottest air"), "", -40, 80, 30)


class MotorSize(Result):
    hydraulic_power_kw: float = figure(N_("Hydraulic power"), "Ph")
    pump_efficiency: float = figure(N_("Pump efficiency"), "η")
    corrected_efficiency: float = figure(N_("Corrected efficiency"))
    shaft_power_kw: float = headline(N_("Shaft power"), "P")
    input_power_kw: float | None = figure(N_("Input power"), "Pi", None, measure=ALWAYS_KW)
    motor_margin: float = figure(N_("Motor margin"), "m", measure=SHARE)
    motor_min_kw: float = headline(N_("Least motor"), "Pm")
    min_motor_hp: float = twin(N_("Least motor"), "motor_min_kw")
    standard_motor_kw: float | None = headline(N_("Standard motor"), "Pn", None, measure=ALWAYS_KW)
    standard_motor_hp: float | None = headline(N_("Standard motor"), "Pn", None)
    torque_n_m: float | None = headline(N_("Torque"), "T", None)
    specific_speed: float | None = figure(N_("Specific speed"), "Ns", None)


@study(
    N_("Motor size"),
    N_("Shaft power, margin, the next standard motor, torque and specific speed."),
    flow_m3_h=47.5,
    head_m=76,
    pump_efficiency=0.54,
    motor_efficiency=0.91,
    speed_rpm=3500,
)
def motor_size(given: Load, tables: Tables) -> MotorSize:
    w = Worksheet(given, MotorSize, tables)
    w.hydraulic_power_kw = w.density_kg_m3 * G * w.flow_m3_h * w.head_m
    if w.one_of("pump_efficiency", "catalogue_power_kw"):
        w.pump_efficiency = given.pump_efficiency
    else:
        w.need_above("catalogue_power_kw", "hydraulic_power_kw")
        w.pump_efficiency = w.hydraulic_power_kw / w.catalogue_power_kw
    efficiency = corrected(w, w.pump_efficiency)
    w.corrected_efficiency = efficiency.si
    w.shaft_power_kw = w.hydraulic_power_kw / efficiency
    shaft = w.shaft_power_kw
    if w.has("motor_efficiency"):
        w.input_power_kw = shaft / w.motor_efficiency
    factor = _FACTORS.get(given.margin_rule)
    w.motor_margin = (factor - 1) * SHARE if factor else usual.motor_margin(w, shaft)
    least = shaft * (1 + w.motor_margin)
    if w.has("curve_peak_kw"):
        least = largest(least, w.curve_peak_kw)
    else:
        w.remind(_("A motor that also covers the highest power on the pump's curve"))
    w.motor_min_kw = least
    _standard_motor(w, given.motor_series)
    if w.has("speed_rpm"):
        w.torque_n_m = _torque(shaft, w.speed_rpm)
        eyes = 2 if given.double_suction else 1
        w.specific_speed = specific_speed_of(w, w.flow_m3_h, w.head_m, w.stages_count, eyes)
    special = _("The motor needs a special rating.")
    w.check("altitude_m", most=1000 * M, otherwise=special)
    w.check("air_temperature_c", most=40 * CELSIUS, otherwise=special)
    w.lead_to("speed-drive", shaft_power_kw=shaft)
    return w.done()


def _standard_motor(w: Sheet, series: str) -> None:
    """It is shown in its series' own unit, as on its nameplate."""
    column = SERIES[series].columns[0]
    least = w.motor_min_kw.named("Pm", column.measure)
    if not (row := w.table(SERIES[series]).covering(column.name, least)):
        w.find(_("It is larger than any motor in the table."))
        return
    size: Term = getattr(row, column.name)
    if series == "nema":
        w.standard_motor_hp = looked_up(size, least)
        w.standard_motor_kw = ALWAYS_KW.held(size.si)
    else:
        w.standard_motor_kw = looked_up(size, least)
    shaft = w.shaft_power_kw.named("P", column.measure)
    load = w.step(_("Motor load"), "", shaft / size.named("Pn"), SHARE)
    w.find(_("The next standard motor is of %(size)s, loaded to %(load)s.", size=size, load=load))


class Nameplate(Given):
    voltage_v: float = number(N_("Voltage"), "V", 6, 40_000)
    power_factor: float = number(N_("Power factor"), "cos φ", 0.1, 1)
    motor_phases: Literal[1, 3] = usual.motor_phases()
    current_a: float | None = _current_a(N_("Current"), "I")
    input_power_kw: float | None = _power_kw(N_("Input power"), "Pi", None, measure=ALWAYS_KW)
    shaft_power_kw: float | None = _power_kw(N_("Shaft power"), "P", None)
    motor_efficiency: float | None = usual.efficiency(N_("Motor efficiency"), "ηm", None)
    speed_rpm: float | None = _speed_rpm(N_("Speed"), "N", None)
    locked_rotor_a: float | None = _current_a(N_("Locked-rotor current"), "Is")
    starting_voltage_share: float = number(N_("Starting voltage"), "u", 0.2, 1, 1)
    motor_torque_share: float | None = number(
        N_("Motor's torque while it runs up"),
        "Tm",
        0.01,
        5,
        None,
        hint=N_("Of its rated torque, at full voltage, where it is closest to the pump's."),
    )
    pump_torque_share: float | None = number(N_("Pump's torque at that speed"), "Tp", 0.01, 5, None)


class MotorFigures(Result):
    input_power_kw: float = headline(N_("Input power"), "Pi", measure=ALWAYS_KW)
    shaft_power_kw: float = headline(N_("Shaft power"), "P")
    motor_efficiency: float = headline(N_("Motor efficiency"), "ηm")
    current_a: float = headline(N_("Current"), "I")
    torque_n_m: float | None = figure(N_("Torque"), "T", None)
    starting_current_ratio: float | None = figure(N_("Starting over rated current"), "", None)
    starting_torque_ratio: float | None = figure(N_("Motor's over pump's torque"), "", None)


@study(
    N_("Motor current and start"),
    N_("Give two of current or input power, shaft power and efficiency, and get the rest."),
    voltage_v=440,
    power_factor=0.875,
    current_a=148,
    motor_efficiency=0.945,
    speed_rpm=1775,
    locked_rotor_a=907.5,
    starting_voltage_share=0.65,
    motor_torque_share=1.6,
    pump_torque_share=0.55,
)
def motor_nameplate(given: Nameplate, tables: Tables) -> MotorFigures:
    w = Worksheet(given, MotorFigures, tables)
    drawn = [w.has("current_a"), w.has("input_power_kw")]
    if all(drawn) or sum([*drawn, w.has("shaft_power_kw"), w.has("motor_efficiency")]) != 2:
        w.refuse("current_a", _("Give just two: current or input power, shaft power, efficiency."))
    per_ampere = w.voltage_v * w.power_factor
    per_ampere = root(3) * per_ampere if given.motor_phases == 3 else per_ampere
    # The two that were given are results too.
    for name in filter(
        w.has, ("current_a", "input_power_kw", "shaft_power_kw", "motor_efficiency")
    ):
        setattr(w, name, given.term(name))
    if w.has("current_a"):
        w.input_power_kw = per_ampere * w.current_a
    elif not w.has("input_power_kw"):
        w.input_power_kw = w.shaft_power_kw / w.motor_efficiency
    if not w.has("shaft_power_kw"):
        w.shaft_power_kw = w.input_power_kw * w.motor_efficiency
    if w.shaft_power_kw > w.input_power_kw:
        w.refuse("shaft_power_kw", _("A motor cannot give more than it draws."))
    if not w.has("motor_efficiency"):
        w.motor_efficiency = w.shaft_power_kw / w.input_power_kw
    if not w.has("current_a"):
        w.current_a = w.input_power_kw / per_ampere
    if w.has("speed_rpm"):
        w.torque_n_m = _torque(w.shaft_power_kw, w.speed_rpm)
    if w.has("locked_rotor_a"):
        w.starting_current_ratio = w.locked_rotor_a / w.current_a
    if w.has("motor_torque_share") or w.has("pump_torque_share"):
        w.need("motor_torque_share", "pump_torque_share")
        reduced = w.starting_voltage_share**2 * w.motor_torque_share
        w.starting_torque_ratio = reduced / w.pump_torque_share
        w.check("starting_torque_ratio", least=1.1, otherwise=_("Start it on a higher voltage."))
    w.remind(
        _("Large motors started one at a time, on reduced voltage"),
        _("A supply within 5 % of the rated frequency"),
    )
    return w.done()


class DriveLoad(Given):
    shaft_power_kw: float = _power_kw(N_("Shaft power"), "P", hint=N_("At the highest speed."))
    rated_speed_rpm: float = _speed_rpm(N_("Rated speed"), "N")
    load_speed_rpm: float | None = _speed_rpm(N_("Lower working speed"), "n", None)
    held_head_m: float | None = usual.head_m(N_("Static or held head"), "Hs", None)
    shutoff_head_m: float | None = usual.head_m(N_("Shut-off head"), "H₀", None)
    motor_power_kw: float | None = _power_kw(N_("Motor power"), "", None)
    motor_current_a: float | None = _current_a(N_("Motor's rated current"), "")
    drive_power_kw: float | None = _power_kw(N_("Drive's rated power"), "", None)
    drive_current_a: float | None = _current_a(N_("Drive's rated current"), "")


class DriveSize(Result):
    motor_margin: float = figure(N_("Motor margin"), "m", measure=SHARE)
    motor_min_kw: float = headline(N_("Least motor"), "Pm")
    rated_torque_n_m: float = headline(N_("Torque"), "T")
    load_torque_n_m: float | None = figure(N_("Torque of full power at that speed"), "Tn", None)
    torque_ratio: float | None = figure(N_("Ratio of the torques"), "r", None)
    constant_power_motor_kw: float | None = figure(
        N_("Motor for full power at that speed"), "", None
    )
    lowest_speed_rpm: float | None = headline(N_("Lowest speed that delivers"), "nmin", None)


@study(
    N_("Speed drive"),
    N_("Its ratings against the motor's, its lowest speed and its settings."),
    shaft_power_kw=13.7,
    rated_speed_rpm=3500,
    load_speed_rpm=2600,
    held_head_m=60,
    shutoff_head_m=126,
    motor_power_kw=18.5,
    motor_current_a=31,
    drive_power_kw=18.5,
    drive_current_a=34,
)
def speed_drive(given: DriveLoad, tables: Tables) -> DriveSize:
    w = Worksheet(given, DriveSize, tables)
    shaft, rated = w.shaft_power_kw, w.rated_speed_rpm
    w.motor_margin = usual.motor_margin(w, shaft)
    w.motor_min_kw = shaft * (1 + w.motor_margin)
    w.rated_torque_n_m = _torque(shaft, rated)
    if w.has("held_head_m") or w.has("shutoff_head_m"):
        w.need("held_head_m", "shutoff_head_m")
        w.need_above("shutoff_head_m", "held_head_m")
        w.lowest_speed_rpm = rated * root(w.held_head_m / w.shutoff_head_m)
        w.note(_("The lowest speed is inferred: under it the pump gives no flow."))
    if w.has("load_speed_rpm"):
        w.load_torque_n_m = _torque(shaft, w.load_speed_rpm)
        w.torque_ratio = w.load_torque_n_m / w.rated_torque_n_m
        w.constant_power_motor_kw = shaft * w.torque_ratio
        w.check("load_speed_rpm", w.lowest_speed_rpm if w.has("held_head_m") else None, rated)
        w.note(_("A centrifugal pump never needs full power at a low speed. Do not size by that."))
    if w.has("motor_power_kw"):
        w.check("motor_power_kw", least=w.motor_min_kw)
    if w.has("drive_power_kw"):
        w.check("drive_power_kw", w.motor_power_kw if w.has("motor_power_kw") else w.motor_min_kw)
    if w.has("drive_current_a"):
        w.need("motor_current_a")
        w.check("drive_current_a", least=w.motor_current_a)
    w.remind(
        _("A drive for quadratic torque, given the motor's nameplate and then self-tested"),
        _("Top speed at the rated one, ramps of 10 s, and switching at 7.5 kHz or less"),
        _("Overload set to 150 % for 60 s, and 100 % continuously"),
        _("Trips for dry running, blockage and reverse rotation"),
    )
    return w.done()
