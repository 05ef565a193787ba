"""Lift stations for sewage and rainwater, with a submersible pump."""

from analytics.condition.standards import Service
from assetapp.core.language.i18n import N_, _
from assetapp.engineering.studies.declare import StudyInput, figure, headline, number, outcome
from assetapp.engineering.studies.design import Buffer, Design, Tank
from assetapp.engineering.studies.kinds import common, hydraulics
from assetapp.engineering.studies.kinds.common import MotorInputs, MotorResults, PipeResults
from assetapp.engineering.studies.measures import HOUR, L_S, M2, M3, MINUTE, RAIN_MM_H, M
from assetapp.engineering.studies.study import study
from assetapp.engineering.studies.tables import Tables
from assetapp.engineering.studies.terms import PLAIN, Term, largest, total
from assetapp.engineering.studies.worksheet import AnyWorksheet, Worksheet

_MIN_LEVEL_BAND = 0.6 * M


class Lift(MotorInputs):
    """The inputs of every lift station: its wet well and its rising main."""

    start_interval_min: float = number(
        N_("Time between starts"), "T", MINUTE, (0.5, 600), default=5
    )
    well_area_m2: float = number(N_("Plan area of the wet well"), "Aw", M2, (0.01, 10_000))
    static_head_m: float = common.head_m(N_("Static head"), "hz")
    bore_mm: float = common.bore_mm(N_("Bore"), "d")
    length_m: float = common.length_m(N_("Length"), "L")
    k_sum: float = common.loss_k(N_("K of the fittings"), "ΣK")
    hazen_williams_c: float = common.hazen_williams_c()


class LiftStation(PipeResults, MotorResults):
    pump_flow_l_s: float = headline(N_("Pump flow"), "Qb", L_S)
    cycle_volume_m3: float = figure(N_("Volume for one cycle"), "Vc", M3)
    working_volume_m3: float = headline(N_("Working volume"), "V", M3)
    detention_min: float | None = figure(N_("Detention"), "t", MINUTE, default=None)
    detention_ok: bool | None = outcome(N_("The detention is short enough"), default=None)
    level_band_m: float = headline(N_("From stop to start level"), "Δh", M)
    level_band_ok: bool = outcome(N_("The levels are far enough apart"))
    max_starts_per_h: float = headline(N_("Most starts an hour"), "Z", PLAIN)


def _size_station(sheet: AnyWorksheet, inputs: Lift, peak_inflow: Term) -> None:
    """Size the pump for twice the peak inflow, and the wet well for the time T between starts.

    A pump of flow Qb starts most often when the inflow is half of that, so V = T Qb / 4.
    """
    sheet.pump_flow_l_s = 2 * peak_inflow
    sheet.cycle_volume_m3 = sheet.start_interval_min * sheet.pump_flow_l_s / 4
    _add_working_volume(sheet, peak_inflow)
    _add_level_band(sheet)
    sheet.max_starts_per_h = 1 * HOUR * sheet.pump_flow_l_s / (4 * sheet.working_volume_m3)

    hydraulics.add_single_pipe_head(sheet, sheet.pump_flow_l_s, sheet.static_head_m)
    duty = hydraulics.add_motor(sheet, inputs, sheet.pump_flow_l_s, sheet.total_head_m)
    sheet.add_to_checklist(_("The pump maker's submergence, added under the stop level"))
    sheet.set_design(
        Design(
            duty,
            standby=1,
            service=Service.WASTEWATER,
            tanks=(Tank(N_("Wet well"), sheet.working_volume_m3.si),),
            buffer=Buffer.WET_WELL,
            most_starts_per_h=sheet.max_starts_per_h.si,
        )
    )


def _add_working_volume(sheet: AnyWorksheet, peak_inflow: Term) -> None:
    """Take the cycle's volume, or more if the mean inflow would stay under 10 minutes."""
    if not sheet.has("mean_inflow_l_s"):
        sheet.working_volume_m3 = sheet.cycle_volume_m3
        sheet.add_note(_("With no mean inflow, leaving out the detention is inferred."))
        return
    mean_inflow = sheet.mean_inflow_l_s
    if mean_inflow > peak_inflow:
        sheet.refuse("mean_inflow_l_s", _("The mean inflow cannot be above the peak."))
    sheet.working_volume_m3 = largest(sheet.cycle_volume_m3, 10 * MINUTE * mean_inflow)
    sheet.add_note(_("Taking the larger of the cycle and detention volumes is inferred."))
    sheet.detention_min = sheet.working_volume_m3 / mean_inflow
    sheet.detention_ok = sheet.check(
        "detention_min",
        least=10 * MINUTE,
        most=30 * MINUTE,
        otherwise=_("The water stands too long and turns foul."),
    )


def _add_level_band(sheet: AnyWorksheet) -> None:
    sheet.level_band_m = sheet.working_volume_m3 / sheet.well_area_m2
    is_wide_enough = sheet.level_band_m > _MIN_LEVEL_BAND
    rule = _(
        "From stop to start level: %(band)s. It should exceed %(least)s, which takes a well "
        "of less than %(area)s.",
        band=sheet.level_band_m,
        least=_MIN_LEVEL_BAND,
        area=(sheet.working_volume_m3 / _MIN_LEVEL_BAND).shown_in(M2),
    )
    sheet.add_rule(rule, met=is_wide_enough)
    sheet.level_band_ok = is_wide_enough


class Inflows(StudyInput):
    peak_inflow_l_s: float = common.flow_l_s(N_("Peak inflow"), "Qa")
    mean_inflow_l_s: float = common.flow_l_s(N_("Mean inflow"), "Qm")


class Sewer(Lift, Inflows):
    """A sewage station's inputs. Its form asks for the inflows first."""


@study(
    N_("Sewage lift station"),
    N_("The wet well, its levels and its pump."),
    peak_inflow_l_s=4,
    mean_inflow_l_s=1.5,
    well_area_m2=1.2,
    static_head_m=6,
    bore_mm=77.92,
    length_m=18,
    k_sum=5.4,
    hazen_williams_c=100,
    pump_efficiency=0.5,
)
def sewage_station(inputs: Sewer, tables: Tables) -> LiftStation:
    sheet = Worksheet(inputs, LiftStation, tables)
    _size_station(sheet, inputs, sheet.peak_inflow_l_s)
    return sheet.finish()


class Catchment(StudyInput):
    plan_area_m2: float | None = number(
        N_("Drained area, in plan"), "A", M2, (0.1, 1e8), default=None
    )
    intensity_mm_h: float | None = number(
        N_("Rainfall"),
        "i",
        RAIN_MM_H,
        (0.1, 2000),
        default=None,
        hint=N_("The highest recorded there."),
    )
    runoff_coefficient: float = number(N_("Runoff coefficient"), "c", PLAIN, (0.001, 1), default=1)
    groundwater_l_s: float = number(N_("Groundwater"), "Qg", L_S, (0, 100_000), default=0)
    mean_inflow_l_s: float | None = common.flow_l_s(N_("Mean inflow"), "Qm", default=None)


class Storm(Lift, Catchment):
    """A rainwater station's inputs. Its form asks for the catchment first."""


class RainStation(LiftStation):
    inflow_l_s: float = figure(N_("Peak inflow"), "Qa", L_S)


@study(
    N_("Rainwater lift station"),
    N_("The wet well and pump for a roof, a yard or groundwater."),
    plan_area_m2=400,
    intensity_mm_h=150,
    well_area_m2=3,
    static_head_m=5,
    bore_mm=154.08,
    length_m=20,
    k_sum=5.4,
    hazen_williams_c=120,
)
def rain_station(inputs: Storm, tables: Tables) -> RainStation:
    """Size a station for the runoff, by the rational formula Q = c i A, and any groundwater."""
    sheet = Worksheet(inputs, RainStation, tables)
    inflows = []
    if sheet.has("plan_area_m2") or sheet.has("intensity_mm_h") or not inputs.groundwater_l_s:
        sheet.require("plan_area_m2", "intensity_mm_h")
        inflows.append(sheet.runoff_coefficient * sheet.intensity_mm_h * sheet.plan_area_m2)
        sheet.add_note(_("The rational formula for the inflow is inferred."))
    if inputs.groundwater_l_s:
        inflows.append(sheet.groundwater_l_s)
    sheet.inflow_l_s = total(inflows)
    _size_station(sheet, inputs, sheet.inflow_l_s)
    sheet.add_to_checklist(_("A well of its own: never share one with sewage"))
    return sheet.finish()
