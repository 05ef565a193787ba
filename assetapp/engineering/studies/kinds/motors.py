"""A pump's motor: its size, its current and its start."""

from typing import Any, Literal

from assetapp.core.language.i18n import N_, _
from assetapp.core.values.units import Unit
from assetapp.engineering.studies.declare import (
    StudyInput,
    choice,
    converted,
    figure,
    flag,
    headline,
    number,
)
from assetapp.engineering.studies.kinds import common, hydraulics
from assetapp.engineering.studies.kinds.hydraulics import G
from assetapp.engineering.studies.measures import (
    ALWAYS_HP,
    ALWAYS_KW,
    ALWAYS_M,
    ALWAYS_M3_S,
    AMPERE,
    CELSIUS,
    KW,
    M3_H,
    N_M,
    RPM,
    SHARE,
    VOLT,
    M,
)
from assetapp.engineering.studies.results import StudyResult
from assetapp.engineering.studies.shipped_tables import MOTORS_IEC, MOTORS_NEMA
from assetapp.engineering.studies.study import study
from assetapp.engineering.studies.tables import Tables, looked_up
from assetapp.engineering.studies.terms import PI, PLAIN, Measure, Term, largest, square_root
from assetapp.engineering.studies.worksheet import AnyWorksheet, Worksheet

POWER_LIMITS_KW = (0.001, 50_000)
SPEED_LIMITS_RPM = (60, 50_000)
CURRENT_LIMITS_A = (0.01, 200_000)
SERIES = {"iec": MOTORS_IEC, "nema": MOTORS_NEMA}
_MARGIN_RULES = {
    "by_size": N_("By size, from 50 to 10 %"),
    "three_phase": N_("Buildings, three-phase: 30 %"),
    "single_phase": N_("Buildings, single-phase: 50 %"),
}
_BUILDING_FACTORS = {
    "three_phase": hydraulics.MOTOR_FACTORS[3],
    "single_phase": hydraulics.MOTOR_FACTORS[1],
}
# Speeds are held in rpm, not in SI.
_SECONDS_A_MINUTE = Term(60, measure=Measure(Unit("s/min", 1)))


def motor_series() -> Any:
    """The input that chooses the table of standard motor sizes."""
    titles = {key: table.title for key, table in SERIES.items()}
    return choice(N_("Series of motors"), titles, default="iec")


def correction_share() -> Any:
    """The input that `corrected_efficiency` adds to a pump's efficiency."""
    hint = N_("The points that the maker takes off for few stages, such as −2.")
    return number(N_("Correction of efficiency"), "Δη", SHARE, (-0.2, 0), default=0, hint=hint)


def corrected_efficiency(sheet: AnyWorksheet, efficiency: Term) -> Term:
    """The efficiency with the input `correction_share` added. Only a correction adds a step."""
    if not sheet.correction_share.si:
        return efficiency
    if efficiency + sheet.correction_share <= 0:
        sheet.refuse("correction_share", _("This leaves the pump no efficiency."))
    return sheet.add_step(
        _("Corrected efficiency"), "ηc", efficiency + sheet.correction_share, SHARE
    )


def specific_speed(
    sheet: AnyWorksheet, flow: Term, head: Term, *, double_suction: bool = False
) -> Term:
    """The specific speed Ns = N √Q / H^0.75, in rpm, m³/s and m.

    Q is the flow through one eye of the impeller, and H the head of one stage. The sheet gives
    `speed_rpm` and `stages_count`.
    """
    flow = flow.shown_in(ALWAYS_M3_S)
    if double_suction:
        flow = flow / 2
    head = head.shown_in(ALWAYS_M)
    if sheet.stages_count > 1:
        head = head / sheet.stages_count
    speed = sheet.speed_rpm * square_root(flow) / head**0.75
    sheet.add_note(
        _("The specific speed is in rpm, m³/s and m, and takes the duty as the pump's best.")
    )
    sheet.add_finding(_describe_impeller(speed))
    return speed


def _describe_impeller(specific_speed: Term) -> str:
    if specific_speed < 10 or specific_speed > 300:
        return _("The specific speed is outside the usual 10 to 300. Try other stages or speed.")
    if specific_speed <= 40:
        return _("The specific speed is that of a radial impeller.")
    if specific_speed <= 140:
        return _("The specific speed is that of a mixed-flow impeller.")
    return _("The specific speed is that of an axial impeller.")


def torque(power: Term, speed: Term) -> Term:
    """The torque T = P / (2 π N / 60), for N in rpm."""
    return power / (2 * PI * speed / _SECONDS_A_MINUTE)


class Load(StudyInput):
    """The pump that a motor is to drive."""

    flow_m3_h: float = number(N_("Flow"), "Q", M3_H, (0.01, 360_000))
    head_m: float = common.head_m(N_("Total head"), "H")
    density_kg_m3: float = common.density_kg_m3()
    pump_efficiency: float | None = common.efficiency(N_("Pump efficiency"), "η", default=None)
    catalogue_power_kw: float | None = number(
        N_("Catalogue's shaft power"),
        "Pc",
        KW,
        POWER_LIMITS_KW,
        default=None,
        hint=N_("In place of the efficiency."),
    )
    correction_share: float = correction_share()
    curve_peak_kw: float | None = number(
        N_("Highest power on the curve"), "Px", KW, POWER_LIMITS_KW, default=None
    )
    margin_rule: Literal["by_size", "three_phase", "single_phase"] = choice(
        N_("Motor margin"), _MARGIN_RULES, default="by_size"
    )
    motor_series: Literal["iec", "nema"] = motor_series()
    motor_efficiency: float | None = common.efficiency(N_("Motor efficiency"), "ηm", default=None)
    speed_rpm: float | None = number(N_("Speed"), "N", RPM, SPEED_LIMITS_RPM, default=None)
    stages_count: int = number(N_("Stages"), "n", PLAIN, (1, 500), default=1)
    double_suction: bool = flag(N_("Double suction"))
    altitude_m: float = common.altitude_m()
    air_temperature_c: float = number(N_("Hottest air"), "", CELSIUS, (-40, 80), default=30)


class MotorSize(StudyResult):
    hydraulic_power_kw: float = figure(N_("Hydraulic power"), "Ph", KW)
    pump_efficiency: float = figure(N_("Pump efficiency"), "η", SHARE)
    corrected_efficiency: float = figure(N_("Corrected efficiency"), "", SHARE)
    shaft_power_kw: float = headline(N_("Shaft power"), "P", KW)
    input_power_kw: float | None = figure(N_("Input power"), "Pi", ALWAYS_KW, default=None)
    motor_margin: float = figure(N_("Motor margin"), "m", SHARE)
    motor_min_kw: float = headline(N_("Least motor"), "Pm", KW)
    min_motor_hp: float = converted(N_("Least motor"), ALWAYS_HP, of="motor_min_kw")
    standard_motor_kw: float | None = headline(N_("Standard motor"), "Pn", ALWAYS_KW, default=None)
    standard_motor_hp: float | None = headline(N_("Standard motor"), "Pn", ALWAYS_HP, default=None)
    torque_n_m: float | None = headline(N_("Torque"), "T", N_M, default=None)
    specific_speed: float | None = figure(N_("Specific speed"), "Ns", PLAIN, default=None)


@study(
    N_("Motor size"),
    N_("Shaft power, margin, the next standard motor, torque and specific speed."),
    flow_m3_h=47.5,
    head_m=76,
    pump_efficiency=0.54,
    motor_efficiency=0.91,
    speed_rpm=3500,
)
def motor_size(inputs: Load, tables: Tables) -> MotorSize:
    """Size a motor for P = ρ g Q H / η with a margin, and for the peak of the pump's curve.

    Standard ratings hold up to an altitude of 1,000 m and air of 40 °C.
    """
    sheet = Worksheet(inputs, MotorSize, tables)
    _add_shaft_power(sheet, inputs)
    shaft = sheet.shaft_power_kw
    if sheet.has("motor_efficiency"):
        sheet.input_power_kw = shaft / sheet.motor_efficiency
    _add_least_motor(sheet, inputs.margin_rule)
    _add_standard_motor(sheet, inputs.motor_series)
    if sheet.has("speed_rpm"):
        sheet.torque_n_m = torque(shaft, sheet.speed_rpm)
        sheet.specific_speed = specific_speed(
            sheet, sheet.flow_m3_h, sheet.head_m, double_suction=inputs.double_suction
        )
    advice = _("The motor needs a special rating.")
    sheet.check("altitude_m", most=1000 * M, otherwise=advice)
    sheet.check("air_temperature_c", most=40 * CELSIUS, otherwise=advice)
    sheet.suggest_study("speed-drive", shaft_power_kw=shaft)
    return sheet.finish()


def _add_shaft_power(sheet: AnyWorksheet, inputs: Load) -> None:
    sheet.hydraulic_power_kw = sheet.density_kg_m3 * G * sheet.flow_m3_h * sheet.head_m
    sheet.require_either("pump_efficiency", "catalogue_power_kw")
    if sheet.has("pump_efficiency"):
        sheet.pump_efficiency = inputs.pump_efficiency
    else:
        sheet.require_above("catalogue_power_kw", "hydraulic_power_kw")
        sheet.pump_efficiency = sheet.hydraulic_power_kw / sheet.catalogue_power_kw
    efficiency = corrected_efficiency(sheet, sheet.term("pump_efficiency"))
    sheet.corrected_efficiency = efficiency.si
    sheet.shaft_power_kw = sheet.hydraulic_power_kw / efficiency


def _add_least_motor(sheet: AnyWorksheet, margin_rule: str) -> None:
    shaft = sheet.shaft_power_kw
    if margin_rule in _BUILDING_FACTORS:
        sheet.motor_margin = (_BUILDING_FACTORS[margin_rule] - 1) * SHARE
    else:
        sheet.motor_margin = hydraulics.motor_margin(sheet, shaft)
    least = shaft * (1 + sheet.motor_margin)
    if sheet.has("curve_peak_kw"):
        least = largest(least, sheet.curve_peak_kw)
    else:
        sheet.add_to_checklist(_("A motor that also covers the highest power on the pump's curve"))
    sheet.motor_min_kw = least


def _add_standard_motor(sheet: AnyWorksheet, series: str) -> None:
    """Take the next size of the series, and show it in the series' own unit, as on a nameplate."""
    table = SERIES[series]
    [(column, measure)] = table.measures.items()
    least = sheet.motor_min_kw.shown_in(measure)
    row = sheet.table(table).find_at_least(column, least)
    if row is None:
        sheet.add_finding(_("It is larger than any motor in the table."))
        return
    size = row.term(column)
    if series == "nema":
        sheet.standard_motor_hp = looked_up(size, by=least)
        sheet.standard_motor_kw = ALWAYS_KW.to_stored(size.si)
    else:
        sheet.standard_motor_kw = looked_up(size, by=least)
    shaft = sheet.shaft_power_kw.shown_in(measure)
    load = sheet.add_step(_("Motor load"), "", shaft / size.named("Pn"), SHARE)
    sheet.add_finding(
        _("The next standard motor is of %(size)s, loaded to %(load)s.", size=size, load=load)
    )


class Nameplate(StudyInput):
    voltage_v: float = number(N_("Voltage"), "V", VOLT, (6, 40_000))
    power_factor: float = number(N_("Power factor"), "cos φ", PLAIN, (0.1, 1))
    motor_phases: Literal[1, 3] = common.motor_phases()
    current_a: float | None = number(N_("Current"), "I", AMPERE, CURRENT_LIMITS_A, default=None)
    input_power_kw: float | None = number(
        N_("Input power"), "Pi", ALWAYS_KW, POWER_LIMITS_KW, default=None
    )
    shaft_power_kw: float | None = number(N_("Shaft power"), "P", KW, POWER_LIMITS_KW, default=None)
    motor_efficiency: float | None = common.efficiency(N_("Motor efficiency"), "ηm", default=None)
    speed_rpm: float | None = number(N_("Speed"), "N", RPM, SPEED_LIMITS_RPM, default=None)
    locked_rotor_a: float | None = number(
        N_("Locked-rotor current"), "Is", AMPERE, CURRENT_LIMITS_A, default=None
    )
    starting_voltage_share: float = number(N_("Starting voltage"), "u", SHARE, (0.2, 1), default=1)
    motor_torque_share: float | None = number(
        N_("Motor's torque while it runs up"),
        "Tm",
        SHARE,
        (0.01, 5),
        default=None,
        hint=N_("Of its rated torque, at full voltage, where it is closest to the pump's."),
    )
    pump_torque_share: float | None = number(
        N_("Pump's torque at that speed"), "Tp", SHARE, (0.01, 5), default=None
    )


class MotorFigures(StudyResult):
    input_power_kw: float = headline(N_("Input power"), "Pi", ALWAYS_KW)
    shaft_power_kw: float = headline(N_("Shaft power"), "P", KW)
    motor_efficiency: float = headline(N_("Motor efficiency"), "ηm", SHARE)
    current_a: float = headline(N_("Current"), "I", AMPERE)
    torque_n_m: float | None = figure(N_("Torque"), "T", N_M, default=None)
    starting_current_ratio: float | None = figure(
        N_("Starting over rated current"), "", PLAIN, default=None
    )
    starting_torque_ratio: float | None = figure(
        N_("Motor's over pump's torque"), "", PLAIN, default=None
    )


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
def motor_nameplate(inputs: Nameplate, tables: Tables) -> MotorFigures:
    """Complete a nameplate from Pi = √3 V I cos φ (without √3 on one phase) and P = ηm Pi."""
    sheet = Worksheet(inputs, MotorFigures, tables)
    _add_powers_and_current(sheet, inputs)
    if sheet.has("speed_rpm"):
        sheet.torque_n_m = torque(sheet.shaft_power_kw, sheet.speed_rpm)
    if sheet.has("locked_rotor_a"):
        sheet.starting_current_ratio = sheet.locked_rotor_a / sheet.current_a
    if sheet.has("motor_torque_share") or sheet.has("pump_torque_share"):
        sheet.require("motor_torque_share", "pump_torque_share")
        # A motor's torque goes with the square of its voltage.
        reduced_torque = sheet.starting_voltage_share**2 * sheet.motor_torque_share
        sheet.starting_torque_ratio = reduced_torque / sheet.pump_torque_share
        sheet.check(
            "starting_torque_ratio", least=1.1, otherwise=_("Start it on a higher voltage.")
        )
    sheet.add_to_checklist(
        _("Large motors started one at a time, on reduced voltage"),
        _("A supply within 5 % of the rated frequency"),
    )
    return sheet.finish()


def _add_powers_and_current(sheet: AnyWorksheet, inputs: Nameplate) -> None:
    """From two of current, input power, shaft power and efficiency, work out the other two."""
    names = ("current_a", "input_power_kw", "shaft_power_kw", "motor_efficiency")
    given = [name for name in names if sheet.has(name)]
    # The current and the input power say the same thing, so that pair is not enough.
    if len(given) != 2 or given == ["current_a", "input_power_kw"]:
        sheet.refuse(
            "current_a", _("Give just two: current or input power, shaft power, efficiency.")
        )
    for name in given:  # They are results too.
        sheet.record(name, inputs.term(name))

    power_per_ampere = sheet.voltage_v * sheet.power_factor
    if inputs.motor_phases == 3:
        power_per_ampere = square_root(3) * power_per_ampere
    if "current_a" in given:
        sheet.input_power_kw = power_per_ampere * sheet.current_a
    elif "input_power_kw" not in given:
        sheet.input_power_kw = sheet.shaft_power_kw / sheet.motor_efficiency
    if "shaft_power_kw" not in given:
        sheet.shaft_power_kw = sheet.input_power_kw * sheet.motor_efficiency
    if sheet.shaft_power_kw > sheet.input_power_kw:
        sheet.refuse("shaft_power_kw", _("A motor cannot give more than it draws."))
    if "motor_efficiency" not in given:
        sheet.motor_efficiency = sheet.shaft_power_kw / sheet.input_power_kw
    if "current_a" not in given:
        sheet.current_a = sheet.input_power_kw / power_per_ampere
