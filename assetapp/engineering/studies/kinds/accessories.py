"""What goes round a pump: its sump, its air valves and the budget for it all."""

from assetapp.core.language.i18n import N_, _
from assetapp.engineering.studies.declare import Given, figure, flag, headline, number, rows, words
from assetapp.engineering.studies.design import Design, Tank
from assetapp.engineering.studies.kinds import usual
from assetapp.engineering.studies.measures import M_S, MINUTE, MONEY, M
from assetapp.engineering.studies.shipped_tables import AIR_VALVES
from assetapp.engineering.studies.study import study
from assetapp.engineering.studies.tables import Tables, looked_up
from assetapp.engineering.studies.terms import PI, largest, root, total
from assetapp.engineering.studies.worksheet import Result, Worksheet

_APPROACH = 0.9 * M_S


class Intake(Given):
    flow_l_s: float = usual.flow_l_s(N_("Flow"), "Q")
    suction_bore_mm: float = usual.bore_mm(N_("Suction bore"), "d")
    retention_min: float = number(N_("Retention"), "t", 0.1, 1440, 4)
    axial: bool = flag(
        N_("It is an axial pump"), hint=N_("Its submergence is measured to the rotor.")
    )


class Sump(Result):
    velocity_m_s: float = figure(N_("Suction velocity"), "v")
    bell_diameter_min_mm: float = headline(N_("Least bell diameter"), "db")
    submergence_min_m: float = headline(N_("Least submergence"), "S")
    plan_area_min_m2: float = headline(N_("Least plan area"), "A")
    approach_area_min_m2: float = figure(N_("Least approach section"), "Aa")
    side_wall_min_m: float = figure(N_("Pipe axis to the side walls, at least"))
    back_wall_min_m: float = figure(N_("Pipe axis to the back wall, at least"))
    back_wall_max_m: float = figure(N_("Pipe axis to the back wall, at most"))
    volume_m3: float = headline(N_("Volume"), "V")


@study(
    N_("Suction sump"),
    N_("The bell, submergence, walls and volume of a clean-water sump for one pump."),
    flow_l_s=126,
    suction_bore_mm=304.8,
)
def sump(given: Intake, tables: Tables) -> Sump:
    w = Worksheet(given, Sump, tables)
    flow, bore = w.flow_l_s, w.suction_bore_mm
    w.velocity_m_s = usual.velocity(flow, bore)
    w.check("velocity_m_s", most=2 * M_S, otherwise=_("Take a larger pipe."))
    w.bell_diameter_min_mm = root(4 * flow / (PI * _APPROACH))
    by_speed = usual.velocity_head(w.velocity_m_s) + 0.2 * M
    w.submergence_min_m = largest(by_speed, (1.5 if given.axial else 2) * bore, 0.5 * M)
    w.plan_area_min_m2 = 12.5 * usual.area(bore)
    w.approach_area_min_m2 = 10 * usual.area(bore)
    w.side_wall_min_m = 1.5 * bore
    w.back_wall_min_m, w.back_wall_max_m = 1.1 * bore, 1.2 * bore
    w.volume_m3 = flow * w.retention_min
    w.check("retention_min", 3 * MINUTE, 5 * MINUTE)
    w.note(_("The volume holds only if the source keeps up. The method gives no floor clearance."))
    w.remind(_("An even approach, with no sharp turn and no free fall beside the intake"))
    w.install(Design(tanks=(Tank(N_("Suction sump"), w.volume_m3.si),)))
    return w.done()


class Main(Given):
    flow_l_s: float = usual.flow_l_s(N_("Flow"), "Q")


class AirValves(Result):
    at_pump_discharge_mm: float | None = headline(N_("At the pump's discharge"), "", None)
    on_pipeline_mm: float = headline(N_("On the pipeline"))


@study(N_("Air valves"), N_("Their sizes at the pump and along the line."), flow_l_s=126)
def air_valve(given: Main, tables: Tables) -> AirValves:
    w = Worksheet(given, AirValves, tables)
    table, flow = w.table(AIR_VALVES), w.flow_l_s
    if at_pump := table.covering("at_pump_l_s", flow):
        w.at_pump_discharge_mm = looked_up(at_pump.size_mm, flow)
    else:
        w.rule(False, _("The table has no valve for this flow at the pump. Ask the maker."))
    w.on_pipeline_mm = looked_up(table.reaching("on_line_l_s", flow, "flow_l_s").size_mm, flow)
    return w.done()


class BudgetLine(Given):
    item: str = words(N_("Quoted item"))
    quantity: float = number(N_("Quantity"), "n", 0, 1e9)
    unit_price: float = number(N_("Unit price"), "c", 0, 1e12, measure=MONEY)


class Quotation(Given):
    lines: list[BudgetLine] = rows(N_("Quoted items"))
    vat_share: float = number(N_("Sales tax"), "t", 0, 1, 0)
    index_from: float | None = number(N_("Price index when quoted"), "I₀", 1e-6, 1e12, None)
    index_to: float | None = number(N_("Price index now"), "I₁", 1e-6, 1e12, None)


class Budget(Result):
    quoted: float = figure(N_("As quoted"), "C₀", measure=MONEY)
    subtotal: float = headline(N_("Before tax"), "C", measure=MONEY)
    vat: float = headline(N_("Sales tax"), "T", measure=MONEY)
    total: float = headline(N_("Total"), "", measure=MONEY)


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
def budget(given: Quotation, tables: Tables) -> Budget:
    w = Worksheet(given, Budget, tables)
    w.need("lines")
    amounts = [
        w.step(one.item, "", one.term("quantity") * one.term("unit_price"), MONEY)
        for one in given.lines
    ]
    w.quoted = total(amounts, "Σ(n × c)")
    if w.has("index_from") or w.has("index_to"):
        w.need("index_from", "index_to")
        w.subtotal = w.quoted * w.index_to / w.index_from
    else:
        w.subtotal = w.quoted
    w.vat = w.vat_share * w.subtotal
    w.total = w.subtotal + w.vat
    return w.done()
