"""Lift stations for sewage and rainwater, with a submersible pump."""

from analytics.condition.standards import Service
from assetapp.core.language.i18n import N_, _
from assetapp.engineering.studies.declare import Given, figure, headline, number
from assetapp.engineering.studies.design import Buffer, Design, Tank
from assetapp.engineering.studies.kinds import usual
from assetapp.engineering.studies.kinds.usual import Driven, Piped, Powered
from assetapp.engineering.studies.measures import HOUR, M2, MINUTE, M
from assetapp.engineering.studies.study import study
from assetapp.engineering.studies.tables import Tables
from assetapp.engineering.studies.terms import Term, largest, total
from assetapp.engineering.studies.worksheet import Sheet, Worksheet


class Lift(Driven):
    start_interval_min: float = number(N_("Time between starts"), "T", 0.5, 600, 5)
    well_area_m2: float = number(N_("Plan area of the wet well"), "Aw", 0.01, 10_000)
    static_head_m: float = usual.head_m(N_("Static head"), "hz")
    bore_mm: float = usual.bore_mm(N_("Bore"), "d")
    length_m: float = usual.length_m(N_("Length"), "L")
    k_sum: float = usual.loss_k(N_("K of the fittings"), "ΣK")
    hazen_williams_c: float = usual.hazen_williams_c()


class LiftStation(Piped, Powered):
    pump_flow_l_s: float = headline(N_("Pump flow"), "Qb")
    cycle_volume_m3: float = figure(N_("Volume for one cycle"), "Vc")
    working_volume_m3: float = headline(N_("Working volume"), "V")
    detention_min: float | None = figure(N_("Detention"), "t", None)
    detention_ok: bool | None = figure(N_("The detention is short enough"), default=None)
    level_band_m: float = headline(N_("From stop to start level"), "Δh")
    level_band_ok: bool = figure(N_("The levels are far enough apart"))
    max_starts_per_h: float = headline(N_("Most starts an hour"), "Z")


def _station(w: Sheet, given: Lift, inflow: Term) -> None:
    w.pump_flow_l_s = 2 * inflow
    w.cycle_volume_m3 = w.start_interval_min * w.pump_flow_l_s / 4
    if w.has("mean_inflow_l_s"):
        if w.mean_inflow_l_s > inflow:
            w.refuse("mean_inflow_l_s", _("The mean inflow cannot be above the peak."))
        w.working_volume_m3 = largest(w.cycle_volume_m3, 10 * MINUTE * w.mean_inflow_l_s)
        w.note(_("Taking the larger of the cycle and detention volumes is inferred."))
        w.detention_min = w.working_volume_m3 / w.mean_inflow_l_s
        w.detention_ok = w.check(
            "detention_min",
            10 * MINUTE,
            30 * MINUTE,
            _("The water stands too long and turns foul."),
        )
    else:
        w.working_volume_m3 = w.cycle_volume_m3
        w.note(_("With no mean inflow, leaving out the detention is inferred."))
    w.level_band_m = w.working_volume_m3 / w.well_area_m2
    w.level_band_ok = w.rule(
        w.level_band_m > (least := 0.6 * M),
        _(
            "From stop to start level: %(band)s. It should exceed %(least)s, which takes a well "
            "of less than %(area)s.",
            band=w.level_band_m,
            least=least,
            area=(w.working_volume_m3 / least).named("", M2),
        ),
    )
    w.max_starts_per_h = 1 * HOUR * w.pump_flow_l_s / (4 * w.working_volume_m3)
    usual.one_pipe(w, w.pump_flow_l_s, w.static_head_m)
    w.remind(_("The pump maker's submergence, added under the stop level"))
    w.install(
        Design(
            usual.drive(w, given, w.pump_flow_l_s, w.total_head_m),
            standby=1,
            service=Service.WASTEWATER,
            tanks=(Tank(N_("Wet well"), w.working_volume_m3.si),),
            buffer=Buffer.WET_WELL,
            most_starts_per_h=w.max_starts_per_h.si,
        )
    )


class Inflows(Given):
    peak_inflow_l_s: float = usual.flow_l_s(N_("Peak inflow"), "Qa")
    mean_inflow_l_s: float = usual.flow_l_s(N_("Mean inflow"), "Qm")


class Sewer(Lift, Inflows):
    pass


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
def sewage_station(given: Sewer, tables: Tables) -> LiftStation:
    w = Worksheet(given, LiftStation, tables)
    _station(w, given, w.peak_inflow_l_s)
    return w.done()


class Catchment(Given):
    plan_area_m2: float | None = number(N_("Drained area, in plan"), "A", 0.1, 1e8, None)
    intensity_mm_h: float | None = number(
        N_("Rainfall"), "i", 0.1, 2000, None, hint=N_("The highest recorded there.")
    )
    runoff_coefficient: float = number(N_("Runoff coefficient"), "c", 0.001, 1, 1)
    groundwater_l_s: float = number(N_("Groundwater"), "Qg", 0, 100_000, 0)
    mean_inflow_l_s: float | None = usual.flow_l_s(N_("Mean inflow"), "Qm", None)


class Storm(Lift, Catchment):
    pass


class RainStation(LiftStation):
    inflow_l_s: float = figure(N_("Peak inflow"), "Qa")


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
def rain_station(given: Storm, tables: Tables) -> RainStation:
    w = Worksheet(given, RainStation, tables)
    sources = [w.groundwater_l_s] * bool(given.groundwater_l_s)
    if not sources or w.has("plan_area_m2") or w.has("intensity_mm_h"):
        w.need("plan_area_m2", "intensity_mm_h")
        sources.insert(0, w.runoff_coefficient * w.intensity_mm_h * w.plan_area_m2)
        w.note(_("The rational formula for the inflow is inferred."))
    w.inflow_l_s = total(sources)
    _station(w, given, w.inflow_l_s)
    w.remind(_("A well of its own: never share one with sewage"))
    return w.done()
