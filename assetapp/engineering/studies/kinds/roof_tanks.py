"""Pumping from a low tank to a tank on the roof."""

from assetapp.core.language.i18n import N_, _
from assetapp.engineering.studies.declare import figure, headline, number
from assetapp.engineering.studies.design import Design, Tank
from assetapp.engineering.studies.kinds import common, hydraulics
from assetapp.engineering.studies.kinds.common import MotorInputs, MotorResults
from assetapp.engineering.studies.kinds.head import TwoPipes, add_two_pipes
from assetapp.engineering.studies.measures import DAY, HOUR, INCH, L_DAY, L_S, M_S, MM, L, M
from assetapp.engineering.studies.shipped_tables import PIPES
from assetapp.engineering.studies.study import study
from assetapp.engineering.studies.tables import Tables, looked_up
from assetapp.engineering.studies.terms import Term, function_value
from assetapp.engineering.studies.worksheet import AnyWorksheet, Worksheet


class RoofSupply(MotorInputs):
    allowance_l_day: float = number(N_("Daily allowance"), "D", L_DAY, (1, 1e9))
    fill_time_h: float = number(N_("Time to fill the roof tank"), "t", HOUR, (0.05, 24), default=2)
    max_velocity_m_s: float = number(N_("Greatest velocity"), "vmax", M_S, (0.1, 10), default=2)
    static_head_m: float = common.head_m(
        N_("Static head"), "hz", hint=N_("From the foot valve to the roof tank's top level.")
    )
    residual_head_m: float = common.height_m(N_("Residual head"), "hr", default=2)
    hazen_williams_c: float = common.hazen_williams_c()
    suction_length_m: float = common.length_m(N_("Suction length"), "Ls")
    suction_k_sum: float = common.loss_k(N_("Suction K"), "Ks")
    discharge_length_m: float = common.length_m(N_("Discharge length"), "Ld")
    discharge_k_sum: float = common.loss_k(N_("Discharge K"), "Kd")


class RoofSet(TwoPipes, MotorResults):
    low_tank_l: float = headline(N_("Low tank"), "Vl", L)
    roof_tank_l: float = headline(N_("Roof tank"), "Vr", L)
    mains_flow_l_s: float = headline(N_("Flow from the mains"), "Qm", L_S)
    pump_flow_l_s: float = headline(N_("Pump flow"), "Q", L_S)
    discharge_nps_in: float = headline(N_("Discharge pipe"), "Dd", INCH)
    suction_nps_in: float = headline(N_("Suction pipe"), "Ds", INCH)
    discharge_bore_mm: float = figure(N_("Discharge bore"), "dd", MM)
    suction_bore_mm: float = figure(N_("Suction bore"), "ds", MM)
    losses_m: float = figure(N_("Losses"), "hf", M)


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
def tank_to_tank(inputs: RoofSupply, tables: Tables) -> RoofSet:
    """Store a day's water, two thirds below and a third on the roof, and size the pump between.

    The mains bring the day's water in 4 hours, and the pump fills the roof tank in 2 at most.
    """
    sheet = Worksheet(inputs, RoofSet, tables)
    daily_volume = sheet.allowance_l_day * (1 * DAY)
    sheet.low_tank_l = 2 * daily_volume / 3
    sheet.roof_tank_l = daily_volume / 3
    sheet.mains_flow_l_s = daily_volume / (4 * HOUR)
    sheet.pump_flow_l_s = sheet.roof_tank_l / sheet.fill_time_h
    flow = sheet.pump_flow_l_s
    sheet.check("fill_time_h", most=2 * HOUR)
    sheet.check("max_velocity_m_s", most=hydraulics.MAX_VELOCITY)
    sheet.check("residual_head_m", least=2 * M, most=4 * M)

    _choose_pipes(sheet, flow)
    add_two_pipes(sheet, flow)
    sheet.losses_m = sheet.suction_loss_m + sheet.discharge_loss_m
    static = sheet.static_head_m + sheet.residual_head_m
    sheet.total_head_m = static + sheet.losses_m + sheet.velocity_head_m
    duty = hydraulics.add_motor(sheet, inputs, flow, sheet.total_head_m)

    hydraulics.add_system_chart(sheet, flow, static, sheet.total_head_m)
    sheet.add_to_checklist(
        _("A rising main that is separate from the distribution pipes"),
        _("A check valve and a gate valve right after the pump"),
        _("A foot valve, if the pump is above the water"),
        _("The gravity pressure checked on every floor"),
    )
    low_tank = Tank(N_("Low tank"), sheet.low_tank_l.si)
    roof_tank = Tank(N_("Roof tank"), sheet.roof_tank_l.si)
    sheet.set_design(Design(duty, standby=1, tanks=(low_tank, roof_tank)))
    return sheet.finish()


def _choose_pipes(sheet: AnyWorksheet, flow: Term) -> None:
    """Take the smallest discharge pipe under the velocity limit, and the next size for suction."""
    sheet.discharge_nps_in, sheet.discharge_bore_mm = hydraulics.smallest_pipe(
        sheet, flow, sheet.max_velocity_m_s, "allowance_l_day"
    )
    larger_pipes = [row for row in sheet.table(PIPES) if row.bore_mm > sheet.discharge_bore_mm]
    if not larger_pipes:
        sheet.refuse("allowance_l_day", _("The table has no larger pipe for the suction."))
    suction = larger_pipes[0]
    sheet.suction_nps_in = function_value(
        _("next size"), suction.size_in.si, sheet.discharge_nps_in
    )
    sheet.suction_bore_mm = looked_up(suction.bore_mm, by=sheet.suction_nps_in)
    sheet.add_note(_("Taking the smallest pipe under the velocity limit is inferred."))
