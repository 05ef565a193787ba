"""The water that a factory or a hospital needs."""

from typing import Any

from assetapp.core.language.i18n import N_, _
from assetapp.engineering.studies.declare import Given, figure, flag, headline, number, rows
from assetapp.engineering.studies.kinds import usual
from assetapp.engineering.studies.kinds.demand import lead_on
from assetapp.engineering.studies.measures import L_DAY, L_S
from assetapp.engineering.studies.shipped_tables import AREA_ALLOWANCES, UNIT_ALLOWANCES, WASHROOMS
from assetapp.engineering.studies.study import study
from assetapp.engineering.studies.tables import Tables, looked_up
from assetapp.engineering.studies.terms import Term, largest, rounded_up, total
from assetapp.engineering.studies.worksheet import Result, Sheet, Worksheet

_WORKERS_A_FIXTURE = 35  # past the table's end


def _area(label: str) -> Any:
    return number(label, "A", 0, 1e8, 0)


def _count(label: str, hint: str = "", symbol: str = "n") -> Any:
    return number(label, symbol, 0, 1_000_000, 0, hint=hint)


class Workplace(Given):
    office_m2: float = _area(N_("Offices"))
    warehouse_m2: float = _area(N_("Warehouses"))
    warehouse_shifts_count: int = number(N_("Shifts in the warehouses"), "n", 1, 3, 1)
    worker_shifts_count: int = _count(
        N_("Workers' shifts a day"), N_("One for each 8 hours, or part of them, of each worker.")
    )
    consulting_rooms_count: int = _count(N_("Consulting rooms"))
    hospital_beds_count: int = _count(N_("Hospital beds"))
    dental_units_count: int = _count(N_("Dental units"))
    green_area_m2: float = _area(N_("Green areas"))
    canteen_m2: float = _area(N_("Canteens"))
    pool_m2: float = _area(N_("Pools"))
    pool_recirculates: bool = flag(N_("The pools' overflow is recirculated"))
    pool_has_changing_rooms: bool = flag(N_("The pools have changing rooms"))
    safety_factor: float = number(N_("Safety factor"), "f", 1, 20, 2)
    men_count: int = _count(N_("Men on the largest shift"), symbol="nm")
    women_count: int = _count(N_("Women on the largest shift"), symbol="nw")


class GeneralDemand(Result):
    office_l_day: float = figure(N_("Offices"), "D₁", 0)
    warehouse_l_day: float = figure(N_("Warehouses"), "D₂", 0)
    workers_l_day: float = figure(N_("Workers"), "D₃", 0)
    clinic_l_day: float = figure(N_("Clinic"), "D₄", 0)
    irrigation_l_day: float = figure(N_("Green areas"), "D₅", 0)
    canteen_l_day: float = figure(N_("Canteens"), "D₆", 0)
    pool_l_day: float = figure(N_("Pools"), "D₇", 0)
    total_l_day: float = headline(N_("Daily allowance"), "D")
    total_l_s: float = headline(N_("Mean flow"), "Qm")
    design_l_s: float = headline(N_("Design flow"), "Qd")
    toilets_count: int | None = figure(N_("Toilets"), "", None)
    urinals_count: int | None = figure(N_("Urinals"), "", None)
    basins_count: int | None = figure(N_("Basins"), "", None)
    showers_count: int | None = figure(N_("Showers"), "", None)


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
def demand_industrial(given: Workplace, tables: Tables) -> GeneralDemand:
    w = Worksheet(given, GeneralDemand, tables)

    def by_area(use: str) -> Term:
        return w.table(AREA_ALLOWANCES).named(use).allowance_l_day_m2.named("q")

    def each(use: str) -> Term:
        return w.table(UNIT_ALLOWANCES).named(use).allowance_l_day

    stores = w.warehouse_m2 * w.warehouse_shifts_count * by_area("warehouse")
    kinds = ("consulting_room", "hospital_bed", "dental_unit")
    rooms = [one for one in kinds if getattr(given, f"{one}s_count")]
    pool = ["pool_recirculated" if given.pool_recirculates else "pool"]
    pool += ["changing_rooms"] * given.pool_has_changing_rooms
    uses = {
        "office_l_day": w.office_m2 * by_area("office"),
        "warehouse_l_day": largest(stores, each("least_warehouse")) if stores.si else stores,
        "workers_l_day": w.worker_shifts_count * each("worker_shift").named("q"),
        "clinic_l_day": total(
            (getattr(w, f"{one}s_count") * each(one) for one in rooms), "Σ(n × q)"
        ),
        "irrigation_l_day": w.green_area_m2 * by_area("green_area"),
        "canteen_l_day": w.canteen_m2 * by_area("canteen"),
        "pool_l_day": w.pool_m2 * total(map(by_area, pool), "Σq"),
    }
    used = [name for name, term in uses.items() if term.si]
    if not used:
        w.refuse("office_m2", _("Give at least one use of water."))
    for name in used:
        setattr(w, name, uses[name])
    w.total_l_day = total(getattr(w, name) for name in used)
    w.total_l_s = w.total_l_day
    w.design_l_s = w.safety_factor * w.total_l_s
    if given.men_count or given.women_count:
        for fixture in ("toilets", "urinals", "basins", "showers"):
            groups = (one for one in ("men", "women") if getattr(given, f"{one}_count"))
            setattr(w, f"{fixture}_count", total(_fixtures(w, one, fixture) for one in groups))
    w.note(_("Process and cooling water are not included."))
    w.lead_to("tank-to-tank", allowance_l_day=w.total_l_day)
    lead_on(w, w.design_l_s)
    return w.done()


def _fixtures(w: Sheet, group: str, fixture: str) -> Term:
    table, workers = w.table(WASHROOMS).of(group), getattr(w, f"{group}_count")
    row = table.covering("workers", workers)
    listed: Term = getattr(row or table.last, fixture)
    if row or not listed.si:
        return looked_up(listed, workers)
    return listed + rounded_up((workers - table.last.workers) / _WORKERS_A_FIXTURE)


class Floor(Given):
    outlets: int = number(N_("Outlets"), "n", 1, 100_000)
    mean_flow_l_s: float = usual.flow_l_s(N_("Mean flow of an outlet"), "q")


class Hospital(Given):
    floors: list[Floor] = rows(N_("Floors"), hint=N_("Gauge a few outlets of each with a bucket."))
    simultaneous_share: float = number(N_("Outlets open at once"), "s", 0.001, 1, 0.1)
    metered_flow_l_s: float = number(
        N_("Metered users"), "Qu", 0, 100_000, 0, hint=N_("Such as the laundry and the boilers.")
    )
    beds: int | None = number(N_("Hospital beds"), "n", 1, 100_000, None)
    bed_l_day: float = number(N_("Allowance of a bed"), "q", 1, 10_000, 600)
    measured_flow_m3_h: float | None = number(N_("Measured mean flow"), "Q", 0.001, 1e5, None)


class HospitalDemand(Result):
    floor_flows_l_s: list[float] = figure(N_("Flow of each floor"), default=[])
    riser_flow_l_s: float | None = headline(N_("Flow by outlets"), "Qd", None)
    norm_flow_m3_h: float | None = headline(N_("Mean flow by beds"), "Qn", None)
    oversupply_ratio: float | None = headline(N_("Measured over the norm"), "r", None)
    equivalent_beds: float | None = figure(N_("Beds that it would supply"), "", None)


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
def demand_hospital(given: Hospital, tables: Tables) -> HospitalDemand:
    w = Worksheet(given, HospitalDemand, tables)
    if given.metered_flow_l_s:
        w.need("floors")
    if not given.floors or w.has("measured_flow_m3_h"):
        w.need("beds")
    floors = [
        w.step(
            _("Floor %(number)s", number=n),
            f"Q{n}",
            one.term("outlets") * one.term("mean_flow_l_s") * w.simultaneous_share,
            L_S,
        )
        for n, one in enumerate(given.floors, 1)
    ]
    if floors:
        w.floor_flows_l_s = [L_S.held(one.si) for one in floors]
        w.riser_flow_l_s = total([*floors, w.metered_flow_l_s])
        lead_on(w, w.riser_flow_l_s)
    if w.has("beds"):
        w.check("bed_l_day", 450 * L_DAY, 600 * L_DAY)
        w.norm_flow_m3_h = w.beds * w.bed_l_day
        w.note(_("The range for a bed is the WHO's, second-hand. By night demand about halves."))
    if w.has("measured_flow_m3_h"):
        w.oversupply_ratio = w.measured_flow_m3_h / w.norm_flow_m3_h
        w.equivalent_beds = w.measured_flow_m3_h / w.bed_l_day
        if w.oversupply_ratio > 1:
            w.find(_("More is pumped than the norm. Look for leaks, or an oversized pump."))
    return w.done()
