"""The water that a factory or a hospital needs."""

from typing import Any

from assetapp.core.language.i18n import N_, _
from assetapp.engineering.studies.declare import StudyInput, figure, flag, headline, number, rows
from assetapp.engineering.studies.kinds import common
from assetapp.engineering.studies.kinds.demand import suggest_supply_studies
from assetapp.engineering.studies.measures import L_DAY, L_S, M2, M3_H, SHARE
from assetapp.engineering.studies.results import StudyResult
from assetapp.engineering.studies.shipped_tables import AREA_ALLOWANCES, UNIT_ALLOWANCES, WASHROOMS
from assetapp.engineering.studies.study import study
from assetapp.engineering.studies.tables import Tables, looked_up
from assetapp.engineering.studies.terms import PLAIN, Term, largest, rounded_up, total
from assetapp.engineering.studies.worksheet import AnyWorksheet, Worksheet

_WORKERS_PER_EXTRA_FIXTURE = 35  # past the end of the table of washrooms


def _area_m2(label: str) -> Any:
    return number(label, "A", M2, (0, 1e8), default=0)


def _count(label: str, *, symbol: str = "n", hint: str = "") -> Any:
    return number(label, symbol, PLAIN, (0, 1_000_000), default=0, hint=hint)


class Workplace(StudyInput):
    office_m2: float = _area_m2(N_("Offices"))
    warehouse_m2: float = _area_m2(N_("Warehouses"))
    warehouse_shifts_count: int = number(
        N_("Shifts in the warehouses"), "n", PLAIN, (1, 3), default=1
    )
    worker_shifts_count: int = _count(
        N_("Workers' shifts a day"),
        hint=N_("One for each 8 hours, or part of them, of each worker."),
    )
    consulting_rooms_count: int = _count(N_("Consulting rooms"))
    hospital_beds_count: int = _count(N_("Hospital beds"))
    dental_units_count: int = _count(N_("Dental units"))
    green_area_m2: float = _area_m2(N_("Green areas"))
    canteen_m2: float = _area_m2(N_("Canteens"))
    pool_m2: float = _area_m2(N_("Pools"))
    pool_recirculates: bool = flag(N_("The pools' overflow is recirculated"))
    pool_has_changing_rooms: bool = flag(N_("The pools have changing rooms"))
    safety_factor: float = number(N_("Safety factor"), "f", PLAIN, (1, 20), default=2)
    men_count: int = _count(N_("Men on the largest shift"), symbol="nm")
    women_count: int = _count(N_("Women on the largest shift"), symbol="nw")


class GeneralDemand(StudyResult):
    office_l_day: float = figure(N_("Offices"), "D₁", L_DAY, default=0)
    warehouse_l_day: float = figure(N_("Warehouses"), "D₂", L_DAY, default=0)
    workers_l_day: float = figure(N_("Workers"), "D₃", L_DAY, default=0)
    clinic_l_day: float = figure(N_("Clinic"), "D₄", L_DAY, default=0)
    irrigation_l_day: float = figure(N_("Green areas"), "D₅", L_DAY, default=0)
    canteen_l_day: float = figure(N_("Canteens"), "D₆", L_DAY, default=0)
    pool_l_day: float = figure(N_("Pools"), "D₇", L_DAY, default=0)
    total_l_day: float = headline(N_("Daily allowance"), "D", L_DAY)
    total_l_s: float = headline(N_("Mean flow"), "Qm", L_S)
    design_l_s: float = headline(N_("Design flow"), "Qd", L_S)
    toilets_count: int | None = figure(N_("Toilets"), "", PLAIN, default=None)
    urinals_count: int | None = figure(N_("Urinals"), "", PLAIN, default=None)
    basins_count: int | None = figure(N_("Basins"), "", PLAIN, default=None)
    showers_count: int | None = figure(N_("Showers"), "", PLAIN, default=None)


@study(
    N_("Demand of a factory"),
    N_("General-service water for offices, stores, workers and grounds, and their washrooms."),
    office_m2=2155,
    warehouse_m2=1100,
    worker_shifts_count=291,
    consulting_rooms_count=2,
    green_area_m2=3000,
    canteen_m2=65,
    men_count=110,
    women_count=24,
)
def demand_industrial(inputs: Workplace, tables: Tables) -> GeneralDemand:
    """Add up the daily allowances of Venezuela's Gaceta Oficial 4.044, with a safety factor."""
    sheet = Worksheet(inputs, GeneralDemand, tables)
    allowances = {
        "office_l_day": sheet.office_m2 * _area_allowance(sheet, "office"),
        "warehouse_l_day": _warehouse_allowance(sheet),
        "workers_l_day": sheet.worker_shifts_count
        * _unit_allowance(sheet, "worker_shift").named("q"),
        "clinic_l_day": _clinic_allowance(sheet),
        "irrigation_l_day": sheet.green_area_m2 * _area_allowance(sheet, "green_area"),
        "canteen_l_day": sheet.canteen_m2 * _area_allowance(sheet, "canteen"),
        "pool_l_day": _pool_allowance(sheet, inputs),
    }
    uses = []
    for name, allowance in allowances.items():
        if allowance.si:
            uses.append(sheet.record(name, allowance))
    if not uses:
        sheet.refuse("office_m2", _("Give at least one use of water."))
    sheet.total_l_day = total(uses)
    sheet.total_l_s = sheet.total_l_day  # the same flow, in another unit
    sheet.design_l_s = sheet.safety_factor * sheet.total_l_s

    _add_washroom_fixtures(sheet)
    sheet.add_note(_("Process and cooling water are not included."))
    sheet.suggest_study("tank-to-tank", allowance_l_day=sheet.total_l_day)
    suggest_supply_studies(sheet, sheet.design_l_s)
    return sheet.finish()


def _area_allowance(sheet: AnyWorksheet, use: str) -> Term:
    """The daily allowance for each square metre."""
    return sheet.table(AREA_ALLOWANCES).row_named(use).allowance_l_day_m2.named("q")


def _unit_allowance(sheet: AnyWorksheet, use: str) -> Term:
    """The daily allowance for one person or room."""
    return sheet.table(UNIT_ALLOWANCES).row_named(use).allowance_l_day


def _warehouse_allowance(sheet: AnyWorksheet) -> Term:
    by_area = (
        sheet.warehouse_m2 * sheet.warehouse_shifts_count * _area_allowance(sheet, "warehouse")
    )
    if not by_area.si:
        return by_area
    return largest(by_area, _unit_allowance(sheet, "least_warehouse"))


def _clinic_allowance(sheet: AnyWorksheet) -> Term:
    room_counts = {
        "consulting_room": sheet.consulting_rooms_count,
        "hospital_bed": sheet.hospital_beds_count,
        "dental_unit": sheet.dental_units_count,
    }
    allowances = [
        count * _unit_allowance(sheet, use) for use, count in room_counts.items() if count.si
    ]
    return total(allowances, "Σ(n × q)")


def _pool_allowance(sheet: AnyWorksheet, inputs: Workplace) -> Term:
    use = "pool_recirculated" if inputs.pool_recirculates else "pool"
    allowances = [_area_allowance(sheet, use)]
    if inputs.pool_has_changing_rooms:
        allowances.append(_area_allowance(sheet, "changing_rooms"))
    return sheet.pool_m2 * total(allowances, "Σq")


def _add_washroom_fixtures(sheet: AnyWorksheet) -> None:
    """Count each kind of fixture, for the men and the women of the largest shift together."""
    groups = {"men": sheet.men_count, "women": sheet.women_count}
    groups = {group: workers for group, workers in groups.items() if workers.si}
    if not groups:
        return
    for fixture in ("toilets", "urinals", "basins", "showers"):
        needed = [
            _fixtures_for(sheet, fixture, group, workers) for group, workers in groups.items()
        ]
        sheet.record(f"{fixture}_count", total(needed))


def _fixtures_for(sheet: AnyWorksheet, fixture: str, group: str, workers: Term) -> Term:
    """The table's count of a fixture, and one more for each 35 workers past its end."""
    table = sheet.table(WASHROOMS).rows_named(group)
    if row := table.find_at_least("workers", workers):
        return looked_up(row.term(fixture), by=workers)
    last_count = table.last.term(fixture)
    if not last_count.si:  # The group has none of these, however large it is.
        return looked_up(last_count, by=workers)
    return last_count + rounded_up((workers - table.last.workers) / _WORKERS_PER_EXTRA_FIXTURE)


class Floor(StudyInput):
    outlets: int = number(N_("Outlets"), "n", PLAIN, (1, 100_000))
    mean_flow_l_s: float = common.flow_l_s(N_("Mean flow of an outlet"), "q")


class Hospital(StudyInput):
    floors: list[Floor] = rows(N_("Floors"), hint=N_("Gauge a few outlets of each with a bucket."))
    simultaneous_share: float = number(
        N_("Outlets open at once"), "s", SHARE, (0.001, 1), default=0.1
    )
    metered_flow_l_s: float = number(
        N_("Metered users"),
        "Qu",
        L_S,
        (0, 100_000),
        default=0,
        hint=N_("Such as the laundry and the boilers."),
    )
    beds: int | None = number(N_("Hospital beds"), "n", PLAIN, (1, 100_000), default=None)
    bed_l_day: float = number(N_("Allowance of a bed"), "q", L_DAY, (1, 10_000), default=600)
    measured_flow_m3_h: float | None = number(
        N_("Measured mean flow"), "Q", M3_H, (0.001, 1e5), default=None
    )


class HospitalDemand(StudyResult):
    floor_flows_l_s: list[float] = figure(N_("Flow of each floor"), "", L_S, default=[])
    riser_flow_l_s: float | None = headline(N_("Flow by outlets"), "Qd", L_S, default=None)
    norm_flow_m3_h: float | None = headline(N_("Mean flow by beds"), "Qn", M3_H, default=None)
    oversupply_ratio: float | None = headline(
        N_("Measured over the norm"), "r", PLAIN, default=None
    )
    equivalent_beds: float | None = figure(N_("Beds that it would supply"), "", PLAIN, default=None)


@study(
    N_("Demand of a hospital"),
    N_("The flow of a riser from its outlets, and the measured flow against the norm for beds."),
    floors=[
        {"outlets": 61, "mean_flow_l_s": 0.074},
        {"outlets": 60, "mean_flow_l_s": 0.069},
        {"outlets": 50, "mean_flow_l_s": 0.063},
    ],
    metered_flow_l_s=0.82,
    beds=400,
    measured_flow_m3_h=18,
)
def demand_hospital(inputs: Hospital, tables: Tables) -> HospitalDemand:
    """Work out a riser's flow from its outlets, the mean flow by beds, or both."""
    sheet = Worksheet(inputs, HospitalDemand, tables)
    if inputs.metered_flow_l_s:
        sheet.require("floors")
    if not inputs.floors or sheet.has("measured_flow_m3_h"):
        sheet.require("beds")

    if inputs.floors:
        _add_riser_flow(sheet, inputs.floors)
    if sheet.has("beds"):
        sheet.check("bed_l_day", least=450 * L_DAY, most=600 * L_DAY)
        sheet.norm_flow_m3_h = sheet.beds * sheet.bed_l_day
        sheet.add_note(
            _("The range for a bed is the WHO's, second-hand. By night demand about halves.")
        )
    if sheet.has("measured_flow_m3_h"):
        sheet.oversupply_ratio = sheet.measured_flow_m3_h / sheet.norm_flow_m3_h
        sheet.equivalent_beds = sheet.measured_flow_m3_h / sheet.bed_l_day
        if sheet.oversupply_ratio > 1:
            sheet.add_finding(
                _("More is pumped than the norm. Look for leaks, or an oversized pump.")
            )
    return sheet.finish()


def _add_riser_flow(sheet: AnyWorksheet, floors: list[Floor]) -> None:
    """Add the flow Qd = Σ(n q s) + Qu, for n outlets of flow q a floor, a share s of them open."""
    floor_flows = []
    for position, floor in enumerate(floors, start=1):
        flow = floor.term("outlets") * floor.term("mean_flow_l_s") * sheet.simultaneous_share
        label = _("Floor %(number)s", number=position)
        floor_flows.append(sheet.add_step(label, f"Q{position}", flow, L_S))
    sheet.floor_flows_l_s = [L_S.to_stored(flow.si) for flow in floor_flows]
    sheet.riser_flow_l_s = total([*floor_flows, sheet.metered_flow_l_s])
    suggest_supply_studies(sheet, sheet.riser_flow_l_s)
