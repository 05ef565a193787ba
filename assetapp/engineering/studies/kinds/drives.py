"""A pump's variable-speed drive."""

from assetapp.core.language.i18n import N_, _
from assetapp.engineering.studies.declare import StudyInput, figure, headline, number
from assetapp.engineering.studies.kinds import common, hydraulics, motors
from assetapp.engineering.studies.kinds.motors import (
    CURRENT_LIMITS_A,
    POWER_LIMITS_KW,
    SPEED_LIMITS_RPM,
)
from assetapp.engineering.studies.measures import AMPERE, KW, N_M, RPM, SHARE
from assetapp.engineering.studies.results import StudyResult
from assetapp.engineering.studies.study import study
from assetapp.engineering.studies.tables import Tables
from assetapp.engineering.studies.terms import PLAIN, square_root
from assetapp.engineering.studies.worksheet import AnyWorksheet, Worksheet


class DriveLoad(StudyInput):
    shaft_power_kw: float = number(
        N_("Shaft power"), "P", KW, POWER_LIMITS_KW, hint=N_("At the highest speed.")
    )
    rated_speed_rpm: float = number(N_("Rated speed"), "N", RPM, SPEED_LIMITS_RPM)
    load_speed_rpm: float | None = number(
        N_("Lower working speed"), "n", RPM, SPEED_LIMITS_RPM, default=None
    )
    held_head_m: float | None = common.head_m(N_("Static or held head"), "Hs", default=None)
    shutoff_head_m: float | None = common.head_m(N_("Shut-off head"), "H₀", default=None)
    motor_power_kw: float | None = number(N_("Motor power"), "", KW, POWER_LIMITS_KW, default=None)
    motor_current_a: float | None = number(
        N_("Motor's rated current"), "", AMPERE, CURRENT_LIMITS_A, default=None
    )
    drive_power_kw: float | None = number(
        N_("Drive's rated power"), "", KW, POWER_LIMITS_KW, default=None
    )
    drive_current_a: float | None = number(
        N_("Drive's rated current"), "", AMPERE, CURRENT_LIMITS_A, default=None
    )


class DriveSize(StudyResult):
    motor_margin: float = figure(N_("Motor margin"), "m", SHARE)
    motor_min_kw: float = headline(N_("Least motor"), "Pm", KW)
    rated_torque_n_m: float = headline(N_("Torque"), "T", N_M)
    load_torque_n_m: float | None = figure(
        N_("Torque of full power at that speed"), "Tn", N_M, default=None
    )
    torque_ratio: float | None = figure(N_("Ratio of the torques"), "r", PLAIN, default=None)
    constant_power_motor_kw: float | None = figure(
        N_("Motor for full power at that speed"), "", KW, default=None
    )
    lowest_speed_rpm: float | None = headline(
        N_("Lowest speed that delivers"), "nmin", RPM, default=None
    )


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
def speed_drive(inputs: DriveLoad, tables: Tables) -> DriveSize:
    """Check a drive and its motor against a centrifugal pump's load.

    By the affinity laws, the pump stops delivering at nmin = N √(Hs / H₀).
    """
    sheet = Worksheet(inputs, DriveSize, tables)
    shaft = sheet.shaft_power_kw
    rated_speed = sheet.rated_speed_rpm
    sheet.motor_margin = hydraulics.motor_margin(sheet, shaft)
    sheet.motor_min_kw = shaft * (1 + sheet.motor_margin)
    sheet.rated_torque_n_m = motors.torque(shaft, rated_speed)

    lowest_speed = None
    if sheet.has("held_head_m") or sheet.has("shutoff_head_m"):
        sheet.require("held_head_m", "shutoff_head_m")
        sheet.require_above("shutoff_head_m", "held_head_m")
        sheet.lowest_speed_rpm = rated_speed * square_root(sheet.held_head_m / sheet.shutoff_head_m)
        lowest_speed = sheet.lowest_speed_rpm
        sheet.add_note(_("The lowest speed is inferred: under it the pump gives no flow."))
    if sheet.has("load_speed_rpm"):
        sheet.load_torque_n_m = motors.torque(shaft, sheet.load_speed_rpm)
        sheet.torque_ratio = sheet.load_torque_n_m / sheet.rated_torque_n_m
        sheet.constant_power_motor_kw = shaft * sheet.torque_ratio
        sheet.check("load_speed_rpm", least=lowest_speed, most=rated_speed)
        sheet.add_note(
            _("A centrifugal pump never needs full power at a low speed. Do not size by that.")
        )

    _check_ratings(sheet)
    sheet.add_to_checklist(
        _("A drive for quadratic torque, given the motor's nameplate and then self-tested"),
        _("Top speed at the rated one, ramps of 10 s, and switching at 7.5 kHz or less"),
        _("Overload set to 150 % for 60 s, and 100 % continuously"),
        _("Trips for dry running, blockage and reverse rotation"),
    )
    return sheet.finish()


def _check_ratings(sheet: AnyWorksheet) -> None:
    """The motor must cover the load, and the drive must cover the motor's power and current."""
    motor_power = sheet.motor_min_kw
    if sheet.has("motor_power_kw"):
        sheet.check("motor_power_kw", least=sheet.motor_min_kw)
        motor_power = sheet.motor_power_kw
    if sheet.has("drive_power_kw"):
        sheet.check("drive_power_kw", least=motor_power)
    if sheet.has("drive_current_a"):
        sheet.require("motor_current_a")
        sheet.check("drive_current_a", least=sheet.motor_current_a)
