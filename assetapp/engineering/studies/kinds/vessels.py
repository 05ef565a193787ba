"""Pressure vessels: hydropneumatic sets, and the small vessels that let boosters rest."""

from dataclasses import replace
from typing import Any

from assetapp.core.language.i18n import N_, _
from assetapp.engineering.studies.declare import Given, figure, headline, number, words
from assetapp.engineering.studies.design import Buffer, Design, Tank
from assetapp.engineering.studies.kinds import usual
from assetapp.engineering.studies.kinds.usual import RHO, Driven, G, Powered
from assetapp.engineering.studies.measures import AIR, GPM, HOUR, L_MIN, MINUTE, L, M
from assetapp.engineering.studies.shipped_tables import FIXTURE_NEEDS
from assetapp.engineering.studies.study import study
from assetapp.engineering.studies.tables import Tables
from assetapp.engineering.studies.terms import PLAIN, Term, largest
from assetapp.engineering.studies.worksheet import Result, Sheet, Worksheet

_AIR_SHARE = 0.9  # The rest is the water seal.
_MOST_STARTS = 6
# Peerless: 1 to 2 cubic feet of air a minute for each 1,000 gallons of vessel.
_AIR, _OF_VESSEL = (28.317 * L_MIN, 56.634 * L_MIN), 3785.4 * L
_MOTOR_COMPRESSOR_FROM = 1211 * L


def _atmosphere_m() -> Any:
    hint = N_("10.33 m at sea level, and about 1.1 m less for each 1,000 m.")
    return number(N_("Air pressure, as head"), "Pa", 4, 11.5, 10.33, hint=hint)


class Supplied(Driven):
    height_m: float = usual.height_m(N_("Worst fixture above the vessel"), "h")
    losses_m: float | None = usual.height_m(N_("Losses up to that fixture"), "hf", None)
    horizontal_allowance_m: float | None = usual.height_m(
        N_("Allowance for horizontal runs"),
        "ha",
        None,
        hint=N_("In place of the losses, for one or two risers. A tenth of the height is added."),
    )
    velocity_m_s: float = number(N_("Velocity"), "v", 0, 20)
    residual_head_m: float | None = usual.height_m(N_("Residual head"), "hr", None)
    worst_fixture: str | None = words(
        N_("Worst fixture"), None, table=FIXTURE_NEEDS, hint=N_("In place of the residual head.")
    )
    differential_m: float = usual.head_m(N_("Cut-out over cut-in"), "ΔP", 14)
    starts_per_h: float = number(N_("Starts an hour"), "Z", 0.5, 120, 6)
    suction_side_head_m: float = number(
        N_("Suction-side head"), "hs", -1000, 1000, 0, hint=N_("Lift and losses up to the vessel.")
    )
    atmosphere_m: float = _atmosphere_m()


class Vessel(Result):
    useful_volume_l: float = figure(N_("Useful volume"), "Vu")
    useful_fraction: float = figure(N_("Useful share"), "f")
    vessel_volume_l: float = headline(N_("Vessel"), "Vt")


class VesselSet(Vessel, Powered):
    losses_m: float = figure(N_("Losses"), "hf")
    residual_head_m: float = figure(N_("Residual head"), "hr")
    cut_in_m: float = headline(N_("Cut-in"), "Pmin", is_pressure=True)
    cut_out_m: float = headline(N_("Cut-out"), "Pmax", is_pressure=True)
    pump_head_m: float = headline(N_("Pump head"), "H")
    cycle_min: float = figure(N_("Shortest cycle"), "Tc")
    compressor_min_l_min: float = figure(N_("Compressor, at least"), "Qa₁", measure=AIR)
    compressor_max_l_min: float = figure(N_("Compressor, at most"), "Qa₂", measure=AIR)
    motor_compressor_advised: bool = figure(N_("A motor-driven compressor is advised"))


def _vessel(w: Sheet, cut_in: Term, cut_out: Term) -> Tank:
    w.useful_fraction = _AIR_SHARE * (cut_out - cut_in) / (cut_out + w.atmosphere_m)
    w.vessel_volume_l = w.useful_volume_l / w.useful_fraction
    w.note(_("The vessel is a plain one, with air over water and a tenth kept as a water seal."))
    return Tank(N_("Pressure vessel"), w.vessel_volume_l.si)


def _switch_pressures(w: Sheet, given: Supplied) -> None:
    if w.one_of("losses_m", "horizontal_allowance_m"):
        w.losses_m = given.losses_m
    else:
        w.losses_m = 0.1 * w.height_m + w.horizontal_allowance_m
        w.check("horizontal_allowance_m", 5 * M, 7 * M)
    if w.one_of("residual_head_m", "worst_fixture"):
        w.residual_head_m = given.residual_head_m
    else:
        fixture = w.table(FIXTURE_NEEDS).named(given.worst_fixture or "", "worst_fixture")
        w.residual_head_m = fixture.pressure_kpa.named("p") / (RHO * G)
    w.cut_in_m = w.height_m + w.losses_m + usual.velocity_head(w.velocity_m_s) + w.residual_head_m
    w.cut_out_m = w.cut_in_m + w.differential_m
    w.check("differential_m", least=14 * M)
    w.check("velocity_m_s", usual.SLOWEST, usual.FASTEST)


def _set(w: Sheet, given: Supplied, flow: Term) -> Design:
    _switch_pressures(w, given)
    w.pump_head_m = w.cut_out_m + w.suction_side_head_m
    if w.pump_head_m <= 0:
        w.refuse("suction_side_head_m", _("No pump is needed: the water flows by itself."))
    w.note(_("Adding the suction-side head to the cut-out is inferred."))
    w.cycle_min = 1 * HOUR / w.starts_per_h
    w.check("starts_per_h", most=_MOST_STARTS, otherwise=_("More wears the motor and its starter."))
    w.useful_volume_l = w.cycle_min * flow / 4
    vessel = _vessel(w, w.cut_in_m, w.cut_out_m)
    w.compressor_min_l_min, w.compressor_max_l_min = (
        air * w.vessel_volume_l / _OF_VESSEL for air in _AIR
    )
    w.motor_compressor_advised = advised = w.vessel_volume_l >= _MOTOR_COMPRESSOR_FROM
    if advised:
        w.find(
            _(
                "Fit a motor-driven compressor of %(low)s to %(high)s, with level and pressure "
                "control. It must deliver above the cut-out.",
                low=w.compressor_min_l_min,
                high=w.compressor_max_l_min,
            )
        )
    duty = usual.drive(w, given, flow, w.pump_head_m)
    demands = usual.flows_to(flow, 1)
    starts = 4 * given.starts_per_h * demands * (flow.si - demands) / flow.si**2
    w.chart(_("Starts an hour"), (_("Demand"), flow.measure), PLAIN, [("", demands, starts)])
    w.remind(
        _("A vessel with a drain and a safety valve, and a pressure gauge"),
        _("Cut-in and cut-out switches, and a dry-running cut-off"),
        _("A check valve for each pump, isolating and purge valves, and flexible connectors"),
    )
    return Design(
        replace(duty, steady=False, least_head_m=(w.cut_in_m + w.suction_side_head_m).si),
        tanks=(vessel,),
        buffer=Buffer.VESSEL,
        most_starts_per_h=given.starts_per_h,
    )


class HouseFixtures(Given):
    fixture_count: int = number(N_("Fixtures"), "N", 5, 30)
    largest_fixture_flow_l_min: float = number(
        N_("Flow of the largest fixture"), "Qf", 0.1, 1000, table=FIXTURE_NEEDS
    )


class House(Supplied, HouseFixtures):
    pass


class HouseSet(VesselSet):
    formula_flow_l_min: float = figure(N_("Flow by the formula"), "Qn")
    pump_flow_l_min: float = headline(N_("Pump flow"), "Qb")


@study(
    N_("Hydropneumatic set for a house"),
    N_("One pump and its vessel, for 5 to 30 fixtures."),
    fixture_count=28,
    largest_fixture_flow_l_min=19,
    height_m=6,
    losses_m=3,
    velocity_m_s=1.2,
    residual_head_m=7,
    suction_side_head_m=2,
    motor_phases=1,
)
def hydropneumatic_house(given: House, tables: Tables) -> HouseSet:
    w = Worksheet(given, HouseSet, tables)
    w.formula_flow_l_min = 0.83 * L_MIN * w.fixture_count
    w.pump_flow_l_min = largest(w.formula_flow_l_min, w.largest_fixture_flow_l_min)
    w.note(
        _(
            "The flow formula is doubtful as printed: its unit may have been gpm. Never going "
            "under the largest fixture, and sizing the rest as for a building, are inferred."
        )
    )
    w.install(_set(w, given, w.pump_flow_l_min))
    return w.done()


class BuildingPeak(Given):
    peak_flow_l_s: float = usual.flow_l_s(N_("Peak flow"), "Qd")
    pump_count: int = number(N_("Pumps"), "n", 2, 12, 2, hint=N_("One of them is the standby."))


class Building(Supplied, BuildingPeak):
    pass


class BuildingSet(VesselSet):
    pump_flow_l_s: float = headline(N_("Flow of each pump"), "Qb")


@study(
    N_("Hydropneumatic set for a building"),
    N_("Pumps, switch pressures, vessel and compressor."),
    peak_flow_l_s=5.5,
    height_m=30,
    horizontal_allowance_m=6,
    velocity_m_s=2,
    residual_head_m=7,
)
def hydropneumatic(given: Building, tables: Tables) -> BuildingSet:
    w = Worksheet(given, BuildingSet, tables)
    peak, pumps = w.peak_flow_l_s, w.pump_count
    w.pump_flow_l_s = largest(peak / (pumps - 1), 1.4 * peak / pumps)
    w.note(
        _(
            "The flow of each pump is inferred from two rules: those on duty cover the peak, "
            "and all together give 1.4 times it."
        )
    )
    w.install(replace(_set(w, given, w.pump_flow_l_s), running=given.pump_count - 1, standby=1))
    w.remind(
        _("Filtered air make-up with automatic control, as the water dissolves the air"),
        _("A sight glass and a motor panel"),
    )
    return w.done()


def _compensating(w: Sheet, cut_in: Term, cut_out: Term) -> None:
    tanks = (_vessel(w, cut_in, cut_out),)
    w.note(_("The volume is for six starts an hour at most."))
    w.install(Design(tanks=tanks, buffer=Buffer.VESSEL, most_starts_per_h=_MOST_STARTS))


class Throttled(Given):
    peak_flow_l_s: float = usual.flow_l_s(N_("Peak flow"), "Qd")
    largest_motor_cv: float = number(N_("Largest motor"), "Pm", 0.01, 10_000)
    cut_in_m: float = usual.head_m(N_("Cut-in"), "Pmin")
    cut_out_m: float = usual.head_m(N_("Cut-out"), "Pmax")
    atmosphere_m: float = _atmosphere_m()


class RestrictedVessel(Vessel):
    fill_flow_l_s: float = headline(N_("Filling flow"), "Qf")


@study(
    N_("Compensating vessel, restricted filling"),
    N_("A slowly filled vessel that lets constant-pressure pumps stop when demand does."),
    peak_flow_l_s=25,
    largest_motor_cv=15,
    cut_in_m=50,
    cut_out_m=64,
)
def vessel_restricted(given: Throttled, tables: Tables) -> RestrictedVessel:
    w = Worksheet(given, RestrictedVessel, tables)
    w.need_above("cut_out_m", "cut_in_m")
    by_motor = usual.for_each_cv(1.5 * GPM, w.largest_motor_cv)
    w.fill_flow_l_s = largest(0.05 * w.peak_flow_l_s, by_motor)
    w.note(_("Taking the larger of the two filling flows is inferred."))
    w.useful_volume_l = 10 * MINUTE * w.fill_flow_l_s
    _compensating(w, w.cut_in_m, w.cut_out_m)
    return w.done()


class OnTheRoof(Given):
    first_pump_flow_l_s: float = usual.flow_l_s(N_("Flow of the first pump"), "Q₁")
    flow_fraction: float = number(N_("Share of it to size for"), "s", 0.01, 1, 0.5)
    cut_in_at_pumps_m: float = usual.head_m(N_("Cut-in, at the pumps"), "P₁")
    cut_out_at_pumps_m: float = usual.head_m(N_("Cut-out, at the pumps"), "P₂")
    vessel_elevation_m: float = usual.height_m(N_("Vessel above the pumps"), "z")
    atmosphere_m: float = _atmosphere_m()


class ElevatedVessel(Vessel):
    sizing_flow_l_s: float = figure(N_("Sizing flow"), "Q")
    vessel_cut_in_m: float = headline(N_("Cut-in, at the vessel"), "Pmin", is_pressure=True)
    vessel_cut_out_m: float = headline(N_("Cut-out, at the vessel"), "Pmax", is_pressure=True)


@study(
    N_("Compensating vessel, on the roof"),
    N_("A vessel at the top of the building, where the lower pressure makes it smaller."),
    first_pump_flow_l_s=8,
    cut_in_at_pumps_m=65,
    cut_out_at_pumps_m=79,
    vessel_elevation_m=50,
)
def vessel_elevated(given: OnTheRoof, tables: Tables) -> ElevatedVessel:
    w = Worksheet(given, ElevatedVessel, tables)
    w.need_above("cut_out_at_pumps_m", "cut_in_at_pumps_m")
    w.need_above("cut_in_at_pumps_m", "vessel_elevation_m")
    w.sizing_flow_l_s = w.flow_fraction * w.first_pump_flow_l_s
    w.check("flow_fraction", most=0.5)
    w.vessel_cut_in_m = w.cut_in_at_pumps_m - w.vessel_elevation_m
    w.vessel_cut_out_m = w.cut_out_at_pumps_m - w.vessel_elevation_m
    w.note(_("Taking the vessel's height off the pumps' pressures is inferred."))
    w.useful_volume_l = 10 * MINUTE * w.sizing_flow_l_s / 4
    _compensating(w, w.vessel_cut_in_m, w.vessel_cut_out_m)
    return w.done()
