"""What goes round a pump: its sump, its air valves and the budget for it all."""

from assetapp.core.language.i18n import N_, _
from assetapp.engineering.studies.declare import (
    StudyInput,
    figure,
    flag,
    headline,
    number,
    rows,
    text,
)
from assetapp.engineering.studies.design import Design, Tank
from assetapp.engineering.studies.kinds import common, hydraulics
from assetapp.engineering.studies.measures import M2, M3, M_S, MINUTE, MM, MONEY, SHARE, M
from assetapp.engineering.studies.results import StudyResult
from assetapp.engineering.studies.shipped_tables import AIR_VALVES
from assetapp.engineering.studies.study import study
from assetapp.engineering.studies.tables import Tables, looked_up
from assetapp.engineering.studies.terms import PLAIN, largest, total
from assetapp.engineering.studies.worksheet import Worksheet

_BELL_VELOCITY = 0.9 * M_S


class Intake(StudyInput):
    flow_l_s: float = common.flow_l_s(N_("Flow"), "Q")
    suction_bore_mm: float = common.bore_mm(N_("Suction bore"), "d")
    retention_min: float = number(N_("Retention"), "t", MINUTE, (0.1, 1440), default=4)
    axial: bool = flag(
        N_("It is an axial pump"), hint=N_("Its submergence is measured to the rotor.")
    )


class Sump(StudyResult):
    velocity_m_s: float = figure(N_("Suction velocity"), "v", M_S)
    bell_diameter_min_mm: float = headline(N_("Least bell diameter"), "db", MM)
    submergence_min_m: float = headline(N_("Least submergence"), "S", M)
    plan_area_min_m2: float = headline(N_("Least plan area"), "A", M2)
    approach_area_min_m2: float = figure(N_("Least approach section"), "Aa", M2)
    side_wall_min_m: float = figure(N_("Pipe axis to the side walls, at least"), "", M)
    back_wall_min_m: float = figure(N_("Pipe axis to the back wall, at least"), "", M)
    back_wall_max_m: float = figure(N_("Pipe axis to the back wall, at most"), "", M)
    volume_m3: float = headline(N_("Volume"), "V", M3)


@study(
    N_("Suction sump"),
    N_("The bell, submergence, walls and volume of a clean-water sump for one pump."),
    flow_l_s=126,
    suction_bore_mm=304.8,
)
def sump(inputs: Intake, tables: Tables) -> Sump:
    """Size a sump in proportion to the bore d of its one suction pipe, for clean water.

    The bell takes the flow at 0.9 m/s. The submergence is the largest of v² / (2 g) + 0.2 m, 2 d
    (1.5 d for an axial pump) and 0.5 m. The volume holds 3 to 5 minutes of flow.
    """
    sheet = Worksheet(inputs, Sump, tables)
    flow = sheet.flow_l_s
    bore = sheet.suction_bore_mm
    sheet.velocity_m_s = hydraulics.velocity(flow, bore)
    sheet.check("velocity_m_s", most=2 * M_S, otherwise=_("Take a larger pipe."))
    sheet.bell_diameter_min_mm = hydraulics.bore_for_velocity(flow, _BELL_VELOCITY)

    by_velocity = hydraulics.velocity_head(sheet.velocity_m_s) + 0.2 * M
    by_bore = 1.5 * bore if inputs.axial else 2 * bore
    sheet.submergence_min_m = largest(by_velocity, by_bore, 0.5 * M)

    sheet.plan_area_min_m2 = 12.5 * hydraulics.bore_area(bore)
    sheet.approach_area_min_m2 = 10 * hydraulics.bore_area(bore)
    sheet.side_wall_min_m = 1.5 * bore
    sheet.back_wall_min_m = 1.1 * bore
    sheet.back_wall_max_m = 1.2 * bore
    sheet.volume_m3 = flow * sheet.retention_min
    sheet.check("retention_min", least=3 * MINUTE, most=5 * MINUTE)

    sheet.add_note(
        _("The volume holds only if the source keeps up. The method gives no floor clearance.")
    )
    sheet.add_to_checklist(
        _("An even approach, with no sharp turn and no free fall beside the intake")
    )
    sheet.set_design(Design(tanks=(Tank(N_("Suction sump"), sheet.volume_m3.si),)))
    return sheet.finish()


class Main(StudyInput):
    """The flow of a rising main."""

    flow_l_s: float = common.flow_l_s(N_("Flow"), "Q")


class AirValves(StudyResult):
    at_pump_discharge_mm: float | None = headline(
        N_("At the pump's discharge"), "", MM, default=None
    )
    on_pipeline_mm: float = headline(N_("On the pipeline"), "", MM)


@study(N_("Air valves"), N_("Their sizes at the pump and along the line."), flow_l_s=126)
def air_valve(inputs: Main, tables: Tables) -> AirValves:
    """Look up the smallest air valves that take the flow. A flow past the table is refused."""
    sheet = Worksheet(inputs, AirValves, tables)
    valves = sheet.table(AIR_VALVES)
    flow = sheet.flow_l_s
    if at_pump := valves.find_at_least("at_pump_l_s", flow):
        sheet.at_pump_discharge_mm = looked_up(at_pump.size_mm, by=flow)
    else:
        sheet.add_rule(
            _("The table has no valve for this flow at the pump. Ask the maker."), met=False
        )
    on_line = valves.require_at_least("on_line_l_s", flow, "flow_l_s")
    sheet.on_pipeline_mm = looked_up(on_line.size_mm, by=flow)
    return sheet.finish()


class BudgetLine(StudyInput):
    item: str = text(N_("Quoted item"))
    quantity: float = number(N_("Quantity"), "n", PLAIN, (0, 1e9))
    unit_price: float = number(N_("Unit price"), "c", MONEY, (0, 1e12))


class Quotation(StudyInput):
    lines: list[BudgetLine] = rows(N_("Quoted items"))
    vat_share: float = number(N_("Sales tax"), "t", SHARE, (0, 1), default=0)
    index_from: float | None = number(
        N_("Price index when quoted"), "I₀", PLAIN, (1e-6, 1e12), default=None
    )
    index_to: float | None = number(N_("Price index now"), "I₁", PLAIN, (1e-6, 1e12), default=None)


class Budget(StudyResult):
    quoted: float = figure(N_("As quoted"), "C₀", MONEY)
    subtotal: float = headline(N_("Before tax"), "C", MONEY)
    vat: float = headline(N_("Sales tax"), "T", MONEY)
    total: float = headline(N_("Total"), "", MONEY)


@study(
    N_("Budget"),
    N_("A quotation's total with tax, brought up to date by a price index."),
    lines=[
        {"item": N_("Pump"), "quantity": 1, "unit_price": 420_000},
        {"item": N_("Motor"), "quantity": 1, "unit_price": 70_000},
        {"item": N_("Column pipe"), "quantity": 27, "unit_price": 1925},
        {"item": N_("Installation"), "quantity": 1, "unit_price": 43_000},
    ],
    vat_share=0.15,
)
def budget(inputs: Quotation, tables: Tables) -> Budget:
    """Add up a quotation: Σ(n c) × I₁ / I₀ × (1 + t), for the price indices I and the tax t."""
    sheet = Worksheet(inputs, Budget, tables)
    sheet.require("lines")
    amounts = [
        sheet.add_step(line.item, "", line.term("quantity") * line.term("unit_price"), MONEY)
        for line in inputs.lines
    ]
    sheet.quoted = total(amounts, "Σ(n × c)")
    if sheet.has("index_from") or sheet.has("index_to"):
        sheet.require("index_from", "index_to")
        sheet.subtotal = sheet.quoted * sheet.index_to / sheet.index_from
    else:
        sheet.subtotal = sheet.quoted
    sheet.vat = sheet.vat_share * sheet.subtotal
    sheet.total = sheet.subtotal + sheet.vat
    return sheet.finish()
