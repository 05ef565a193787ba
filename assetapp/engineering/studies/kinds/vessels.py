"""Pressure vessels: hydropneumatic sets, and the small vessels that let boosters rest."""

from dataclasses import replace
from typing import Any

from assetapp.core.language.i18n import N_, _
from assetapp.engineering.studies.declare import (
    StudyInput,
    figure,
    headline,
    name_from,
    number,
    outcome,
)
from assetapp.engineering.studies.design import Buffer, Design, Tank
from assetapp.engineering.studies.kinds import common, hydraulics
from assetapp.engineering.studies.kinds.common import MotorInputs, MotorResults
from assetapp.engineering.studies.kinds.hydraulics import RHO, G
from assetapp.engineering.studies.measures import (
    AIR_L_MIN,
    CV,
    GPM,
    HOUR,
    L_MIN,
    L_S,
    M_S,
    MINUTE,
    SHARE,
    L,
    M,
)
from assetapp.engineering.studies.results import StudyResult
from assetapp.engineering.studies.shipped_tables import FIXTURE_NEEDS
from assetapp.engineering.studies.study import study
from assetapp.engineering.studies.tables import Tables
from assetapp.engineering.studies.terms import PLAIN, Term, largest
from assetapp.engineering.studies.worksheet import AnyWorksheet, Axis, Line, Worksheet

_AIR_SHARE = 0.9  # of an empty vessel; the rest is its water seal
_MAX_STARTS_PER_H = 6
# Peerless: 1 to 2 cubic feet of air a minute for each 1,000 gallons of vessel.
_ONE_CFM = 28.317 * L_MIN
_TWO_CFM = 56.634 * L_MIN
_THOUSAND_GALLONS = 3785.4 * L
_MOTOR_COMPRESSOR_FROM = 1211 * L


def _atmosphere_m() -> Any:
    hint = N_("10.33 m at sea level, and about 1.1 m less for each 1,000 m.")
    return number(N_("Air pressure, as head"), "Pa", M, (4, 11.5), default=10.33, hint=hint)


class Supplied(MotorInputs):
    """The inputs of every hydropneumatic set: its worst fixture and its switches."""

    height_m: float = common.height_m(N_("Worst fixture above the vessel"), "h")
    losses_m: float | None = common.height_m(N_("Losses up to that fixture"), "hf", default=None)
    horizontal_allowance_m: float | None = common.height_m(
        N_("Allowance for horizontal runs"),
        "ha",
        default=None,
        hint=N_("In place of the losses, for one or two risers. A tenth of the height is added."),
    )
    velocity_m_s: float = number(N_("Velocity"), "v", M_S, (0, 20))
    residual_head_m: float | None = common.height_m(N_("Residual head"), "hr", default=None)
    worst_fixture: str | None = name_from(
        N_("Worst fixture"), FIXTURE_NEEDS, default=None, hint=N_("In place of the residual head.")
    )
    differential_m: float = common.head_m(N_("Cut-out over cut-in"), "ΔP", default=14)
    starts_per_h: float = number(N_("Starts an hour"), "Z", PLAIN, (0.5, 120), default=6)
    suction_side_head_m: float = number(
        N_("Suction-side head"),
        "hs",
        M,
        (-1000, 1000),
        default=0,
        hint=N_("Lift and losses up to the vessel."),
    )
    atmosphere_m: float = _atmosphere_m()


class Vessel(StudyResult):
    """The results for every vessel."""

    useful_volume_l: float = figure(N_("Useful volume"), "Vu", L)
    useful_fraction: float = figure(N_("Useful share"), "f", SHARE)
    vessel_volume_l: float = headline(N_("Vessel"), "Vt", L)


class VesselSet(Vessel, MotorResults):
    """The results for every hydropneumatic set."""

    losses_m: float = figure(N_("Losses"), "hf", M)
    residual_head_m: float = figure(N_("Residual head"), "hr", M)
    cut_in_m: float = headline(N_("Cut-in"), "Pmin", M, is_pressure=True)
    cut_out_m: float = headline(N_("Cut-out"), "Pmax", M, is_pressure=True)
    pump_head_m: float = headline(N_("Pump head"), "H", M)
    cycle_min: float = figure(N_("Shortest cycle"), "Tc", MINUTE)
    compressor_min_l_min: float = figure(N_("Compressor, at least"), "Qa₁", AIR_L_MIN)
    compressor_max_l_min: float = figure(N_("Compressor, at most"), "Qa₂", AIR_L_MIN)
    motor_compressor_advised: bool = outcome(N_("A motor-driven compressor is advised"))


def _add_vessel_volume(sheet: AnyWorksheet, cut_in: Term, cut_out: Term) -> Tank:
    """Size the vessel that gives `useful_volume_l` between two gauge heads, by Boyle's law.

    Vt = Vu / f, where f = 0.9 (Pmax − Pmin) / (Pmax + Pa)
    """
    sheet.useful_fraction = _AIR_SHARE * (cut_out - cut_in) / (cut_out + sheet.atmosphere_m)
    sheet.vessel_volume_l = sheet.useful_volume_l / sheet.useful_fraction
    sheet.add_note(
        _("The vessel is a plain one, with air over water and a tenth kept as a water seal.")
    )
    return Tank(N_("Pressure vessel"), sheet.vessel_volume_l.si)


def _add_switch_pressures(sheet: AnyWorksheet, inputs: Supplied) -> None:
    """Cut in at the head that the worst fixture needs, and out at a differential above that."""
    sheet.require_either("losses_m", "horizontal_allowance_m")
    if sheet.has("horizontal_allowance_m"):
        sheet.losses_m = 0.1 * sheet.height_m + sheet.horizontal_allowance_m
        sheet.check("horizontal_allowance_m", least=5 * M, most=7 * M)
    else:
        sheet.losses_m = inputs.losses_m

    sheet.require_either("residual_head_m", "worst_fixture")
    if inputs.worst_fixture:
        fixture = sheet.table(FIXTURE_NEEDS).row_named(inputs.worst_fixture, "worst_fixture")
        sheet.residual_head_m = fixture.pressure_kpa.named("p") / (RHO * G)
    else:
        sheet.residual_head_m = inputs.residual_head_m

    velocity_head = hydraulics.velocity_head(sheet.velocity_m_s)
    sheet.cut_in_m = sheet.height_m + sheet.losses_m + velocity_head + sheet.residual_head_m
    sheet.cut_out_m = sheet.cut_in_m + sheet.differential_m
    sheet.check("differential_m", least=14 * M)
    sheet.check("velocity_m_s", least=hydraulics.MIN_VELOCITY, most=hydraulics.MAX_VELOCITY)


def _size_set(sheet: AnyWorksheet, inputs: Supplied, pump_flow: Term) -> Design:
    """Work out the `VesselSet` for a pump of flow Qb, and return its design with one pump.

    The pump starts most often when the demand is half of its flow, so a shortest cycle Tc takes a
    useful volume of Vu = Tc Qb / 4.
    """
    _add_switch_pressures(sheet, inputs)
    sheet.pump_head_m = sheet.cut_out_m + sheet.suction_side_head_m
    if sheet.pump_head_m <= 0:
        sheet.refuse("suction_side_head_m", _("No pump is needed: the water flows by itself."))
    sheet.add_note(_("Adding the suction-side head to the cut-out is inferred."))

    sheet.cycle_min = 1 * HOUR / sheet.starts_per_h
    sheet.check(
        "starts_per_h", most=_MAX_STARTS_PER_H, otherwise=_("More wears the motor and its starter.")
    )
    sheet.useful_volume_l = sheet.cycle_min * pump_flow / 4
    vessel = _add_vessel_volume(sheet, sheet.cut_in_m, sheet.cut_out_m)
    _add_compressor(sheet)
    duty = hydraulics.add_motor(sheet, inputs, pump_flow, sheet.pump_head_m)

    _add_starts_chart(sheet, pump_flow, inputs.starts_per_h)
    sheet.add_to_checklist(
        _("A vessel with a drain and a safety valve, and a pressure gauge"),
        _("Cut-in and cut-out switches, and a dry-running cut-off"),
        _("A check valve for each pump, isolating and purge valves, and flexible connectors"),
    )
    head_at_cut_in = sheet.cut_in_m + sheet.suction_side_head_m
    return Design(
        replace(duty, steady=False, least_head_m=head_at_cut_in.si),
        tanks=(vessel,),
        buffer=Buffer.VESSEL,
        most_starts_per_h=inputs.starts_per_h,
    )


def _add_compressor(sheet: AnyWorksheet) -> None:
    volume = sheet.vessel_volume_l
    sheet.compressor_min_l_min = _ONE_CFM * volume / _THOUSAND_GALLONS
    sheet.compressor_max_l_min = _TWO_CFM * volume / _THOUSAND_GALLONS
    is_large = volume >= _MOTOR_COMPRESSOR_FROM
    sheet.motor_compressor_advised = is_large
    if is_large:
        sheet.add_finding(
            _(
                "Fit a motor-driven compressor of %(low)s to %(high)s, with level and pressure "
                "control. It must deliver above the cut-out.",
                low=sheet.compressor_min_l_min,
                high=sheet.compressor_max_l_min,
            )
        )


def _add_starts_chart(sheet: AnyWorksheet, pump_flow: Term, most_starts_per_h: float) -> None:
    """Draw the starts an hour against the demand q: 4 Z q (Qb − q) / Qb²."""
    demands = hydraulics.chart_flows(pump_flow, times=1)
    starts = 4 * most_starts_per_h * demands * (pump_flow.si - demands) / pump_flow.si**2
    axis = Axis(_("Demand"), pump_flow.measure)
    sheet.add_chart(_("Starts an hour"), axis, PLAIN, [Line("", demands, starts)])


class HouseFixtures(StudyInput):
    fixture_count: int = number(N_("Fixtures"), "N", PLAIN, (5, 30))
    largest_fixture_flow_l_min: float = number(
        N_("Flow of the largest fixture"), "Qf", L_MIN, (0.1, 1000), table=FIXTURE_NEEDS
    )


class House(Supplied, HouseFixtures):
    """A house's inputs. Its form asks for the fixtures first."""


class HouseSet(VesselSet):
    formula_flow_l_min: float = figure(N_("Flow by the formula"), "Qn", L_MIN)
    pump_flow_l_min: float = headline(N_("Pump flow"), "Qb", L_MIN)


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
def hydropneumatic_house(inputs: House, tables: Tables) -> HouseSet:
    """Size a set for 0.83 L/min a fixture, and never for less than the largest fixture."""
    sheet = Worksheet(inputs, HouseSet, tables)
    sheet.formula_flow_l_min = 0.83 * L_MIN * sheet.fixture_count
    sheet.pump_flow_l_min = largest(sheet.formula_flow_l_min, sheet.largest_fixture_flow_l_min)
    sheet.add_note(
        _(
            "The flow formula is doubtful as printed: its unit may have been gpm. Never going "
            "under the largest fixture, and sizing the rest as for a building, are inferred."
        )
    )
    sheet.set_design(_size_set(sheet, inputs, sheet.pump_flow_l_min))
    return sheet.finish()


class BuildingPeak(StudyInput):
    peak_flow_l_s: float = common.flow_l_s(N_("Peak flow"), "Qd")
    pump_count: int = number(
        N_("Pumps"), "n", PLAIN, (2, 12), default=2, hint=N_("One of them is the standby.")
    )


class Building(Supplied, BuildingPeak):
    """A building's inputs. Its form asks for the peak flow first."""


class BuildingSet(VesselSet):
    pump_flow_l_s: float = headline(N_("Flow of each pump"), "Qb", L_S)


@study(
    N_("Hydropneumatic set for a building"),
    N_("Pumps, switch pressures, vessel and compressor."),
    peak_flow_l_s=5.5,
    height_m=30,
    horizontal_allowance_m=6,
    velocity_m_s=2,
    residual_head_m=7,
)
def hydropneumatic(inputs: Building, tables: Tables) -> BuildingSet:
    """Size a set of n pumps, each of Qb = max(Qd / (n − 1); 1.4 Qd / n)."""
    sheet = Worksheet(inputs, BuildingSet, tables)
    peak = sheet.peak_flow_l_s
    pumps = sheet.pump_count
    sheet.pump_flow_l_s = largest(peak / (pumps - 1), 1.4 * peak / pumps)
    sheet.add_note(
        _(
            "The flow of each pump is inferred from two rules: those on duty cover the peak, "
            "and all together give 1.4 times it."
        )
    )
    design = _size_set(sheet, inputs, sheet.pump_flow_l_s)
    sheet.set_design(replace(design, running=inputs.pump_count - 1, standby=1))
    sheet.add_to_checklist(
        _("Filtered air make-up with automatic control, as the water dissolves the air"),
        _("A sight glass and a motor panel"),
    )
    return sheet.finish()


def _size_compensating_vessel(sheet: AnyWorksheet, cut_in: Term, cut_out: Term) -> None:
    vessel = _add_vessel_volume(sheet, cut_in, cut_out)
    sheet.add_note(_("The volume is for six starts an hour at most."))
    sheet.set_design(
        Design(tanks=(vessel,), buffer=Buffer.VESSEL, most_starts_per_h=_MAX_STARTS_PER_H)
    )


class Throttled(StudyInput):
    """The inputs for a vessel that fills through a restriction."""

    peak_flow_l_s: float = common.flow_l_s(N_("Peak flow"), "Qd")
    largest_motor_cv: float = number(N_("Largest motor"), "Pm", CV, (0.01, 10_000))
    cut_in_m: float = common.head_m(N_("Cut-in"), "Pmin")
    cut_out_m: float = common.head_m(N_("Cut-out"), "Pmax")
    atmosphere_m: float = _atmosphere_m()


class RestrictedVessel(Vessel):
    fill_flow_l_s: float = headline(N_("Filling flow"), "Qf", L_S)


@study(
    N_("Compensating vessel, restricted filling"),
    N_("A slowly filled vessel that lets constant-pressure pumps stop when demand does."),
    peak_flow_l_s=25,
    largest_motor_cv=15,
    cut_in_m=50,
    cut_out_m=64,
)
def vessel_restricted(inputs: Throttled, tables: Tables) -> RestrictedVessel:
    """Size a vessel that takes 10 minutes to fill, at 5 % of the peak or 1.5 gpm for each CV."""
    sheet = Worksheet(inputs, RestrictedVessel, tables)
    sheet.require_above("cut_out_m", "cut_in_m")
    by_motor = hydraulics.flow_per_cv(1.5 * GPM, sheet.largest_motor_cv)
    sheet.fill_flow_l_s = largest(0.05 * sheet.peak_flow_l_s, by_motor)
    sheet.add_note(_("Taking the larger of the two filling flows is inferred."))
    sheet.useful_volume_l = 10 * MINUTE * sheet.fill_flow_l_s
    _size_compensating_vessel(sheet, sheet.cut_in_m, sheet.cut_out_m)
    return sheet.finish()


class OnTheRoof(StudyInput):
    first_pump_flow_l_s: float = common.flow_l_s(N_("Flow of the first pump"), "Q₁")
    flow_fraction: float = number(N_("Share of it to size for"), "s", SHARE, (0.01, 1), default=0.5)
    cut_in_at_pumps_m: float = common.head_m(N_("Cut-in, at the pumps"), "P₁")
    cut_out_at_pumps_m: float = common.head_m(N_("Cut-out, at the pumps"), "P₂")
    vessel_elevation_m: float = common.height_m(N_("Vessel above the pumps"), "z")
    atmosphere_m: float = _atmosphere_m()


class ElevatedVessel(Vessel):
    sizing_flow_l_s: float = figure(N_("Sizing flow"), "Q", L_S)
    vessel_cut_in_m: float = headline(N_("Cut-in, at the vessel"), "Pmin", M, is_pressure=True)
    vessel_cut_out_m: float = headline(N_("Cut-out, at the vessel"), "Pmax", M, is_pressure=True)


@study(
    N_("Compensating vessel, on the roof"),
    N_("A vessel at the top of the building, where the lower pressure makes it smaller."),
    first_pump_flow_l_s=8,
    cut_in_at_pumps_m=65,
    cut_out_at_pumps_m=79,
    vessel_elevation_m=50,
)
def vessel_elevated(inputs: OnTheRoof, tables: Tables) -> ElevatedVessel:
    """Size a vessel for a cycle of 10 minutes, Vu = Tc Q / 4, at the pressures on the roof."""
    sheet = Worksheet(inputs, ElevatedVessel, tables)
    sheet.require_above("cut_out_at_pumps_m", "cut_in_at_pumps_m")
    sheet.require_above("cut_in_at_pumps_m", "vessel_elevation_m")
    sheet.sizing_flow_l_s = sheet.flow_fraction * sheet.first_pump_flow_l_s
    sheet.check("flow_fraction", most=0.5)
    sheet.vessel_cut_in_m = sheet.cut_in_at_pumps_m - sheet.vessel_elevation_m
    sheet.vessel_cut_out_m = sheet.cut_out_at_pumps_m - sheet.vessel_elevation_m
    sheet.add_note(_("Taking the vessel's height off the pumps' pressures is inferred."))
    sheet.useful_volume_l = 10 * MINUTE * sheet.sizing_flow_l_s / 4
    _size_compensating_vessel(sheet, sheet.vessel_cut_in_m, sheet.vessel_cut_out_m)
    return sheet.finish()
