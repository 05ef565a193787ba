"""What a well costs to pump: the size of its column, and a season's energy."""

from dataclasses import replace
from typing import NamedTuple

from analytics.energy.appraisal import Terms
from analytics.hydraulics.wells import Season
from assetapp.core.language.i18n import N_, _
from assetapp.engineering.studies.declare import StudyInput, figure, headline, number, rows
from assetapp.engineering.studies.kinds import common, hydraulics
from assetapp.engineering.studies.measures import (
    DAY,
    HOUR,
    KWH,
    M2_DAY,
    M_S,
    MM,
    MONEY,
    MONEY_PER_KWH,
    MONEY_PER_M,
    SHARE,
    M,
)
from assetapp.engineering.studies.results import StudyResult
from assetapp.engineering.studies.study import study
from assetapp.engineering.studies.tables import Tables
from assetapp.engineering.studies.terms import (
    PI,
    PLAIN,
    Term,
    function_value,
    smallest,
    with_formula,
)
from assetapp.engineering.studies.worksheet import AnyWorksheet, Axis, Line, Worksheet

_CHART_STEPS = 40


class ColumnSize(StudyInput):
    bore_mm: float = common.bore_mm(N_("Bore"), "d")
    price_per_m: float = number(N_("Price"), "c", MONEY_PER_M, (0, 1e12))


class Riser(StudyInput):
    flow_l_s: float = common.flow_l_s(N_("Flow"), "Q")
    length_m: float = common.head_m(N_("Length"), "L")
    roughness_mm: float = common.roughness_mm()
    sizes: list[ColumnSize] = rows(N_("Sizes on offer"))
    bowl_outlet_mm: float | None = number(
        N_("Outlet of the bowls"), "do", MM, (3, 5000), default=None
    )
    pump_efficiency: float = common.pump_efficiency()
    motor_efficiency: float = common.efficiency(N_("Motor efficiency"), "ηm", default=0.9)
    yearly_h: float = number(N_("Running hours a year"), "t", HOUR, (1, 8784))
    price_per_kwh: float = number(N_("Energy price"), "e", MONEY_PER_KWH, (0, 1e9))
    years: int = number(N_("Years"), "N", PLAIN, (1, 50), default=10)
    rate_share: float = number(N_("Discount rate"), "i", SHARE, (0, 1), default=Terms.rate)


class BestColumn(StudyResult):
    costs: list[float] = figure(N_("Life-cycle cost of each size"), "", MONEY)
    best_bore_mm: float = headline(N_("Cheapest bore"), "d", MM)
    best_cost: float = headline(N_("Life-cycle cost"), "C", MONEY)
    velocity_m_s: float = headline(N_("Velocity"), "v", M_S)


@study(
    N_("Well column"),
    N_("Whether the energy that a larger column saves repays its price."),
    flow_l_s=126,
    length_m=80.8,
    sizes=[
        {"bore_mm": 202.74, "price_per_m": 480},
        {"bore_mm": 260.35, "price_per_m": 630},
        {"bore_mm": 311.15, "price_per_m": 860},
    ],
    bowl_outlet_mm=254,
    pump_efficiency=0.79,
    yearly_h=2000,
    price_per_kwh=1.2,
)
def well_column(inputs: Riser, tables: Tables) -> BestColumn:
    """Find the size of least cost: its price, and the present value of the energy it loses.

    C = c L + F e t ρ g Q hf / (η ηm), where F is the present value of 1 a year.
    """
    sheet = Worksheet(inputs, BestColumn, tables)
    sheet.require("sizes")
    present_value = Terms(inputs.rate_share, inputs.years).present_value(1)
    annuity = with_formula(present_value, "Σ(1 + {})^−k, k = 1…{}", sheet.rate_share, sheet.years)
    annuity = sheet.add_step(_("Present value of 1 a year"), "F", annuity, PLAIN)
    columns = [
        _cost_column(sheet, size, annuity, symbol=f"C{position}")
        for position, size in enumerate(inputs.sizes, start=1)
    ]

    sheet.costs = [MONEY.to_stored(column.cost.si) for column in columns]
    sheet.best_cost = smallest(*(column.cost for column in columns))
    sheet.best_bore_mm = min(columns, key=lambda column: column.cost.si).bore
    sheet.velocity_m_s = hydraulics.velocity(sheet.flow_l_s, sheet.best_bore_mm)
    hydraulics.check_velocity(sheet)
    if sheet.has("bowl_outlet_mm"):
        sheet.check("best_bore_mm", least=sheet.bowl_outlet_mm)
    sheet.add_note(_("Comparing the sizes by present value, with water at 20 °C, is inferred."))
    sheet.add_note(_("A line shaft inside the column adds losses that are not counted."))
    sheet.add_bar_chart(
        _("Life-cycle cost"), MONEY, {str(column.bore): column.cost for column in columns}
    )
    return sheet.finish()


class _CostedColumn(NamedTuple):
    bore: Term
    cost: Term


def _cost_column(
    sheet: AnyWorksheet, size: ColumnSize, annuity: Term, *, symbol: str
) -> _CostedColumn:
    """Add the steps for one size: its velocity, its loss by Darcy-Weisbach, and its cost."""
    bore = size.term("bore_mm")
    speed = hydraulics.velocity(sheet.flow_l_s, bore)
    speed = sheet.add_step(_("Velocity in %(bore)s", bore=bore), "v", speed, M_S)

    reynolds = (speed * bore / hydraulics.water_viscosity(temperature_c=20)).named("Re")
    friction = hydraulics.darcy_friction_factor(sheet, reynolds, bore)
    loss = friction * sheet.length_m / bore * hydraulics.velocity_head(speed)
    loss = sheet.add_step(_("Losses in %(bore)s", bore=bore), "hf", loss, M)

    efficiency = sheet.pump_efficiency * sheet.motor_efficiency
    lost_power = hydraulics.shaft_power(sheet.flow_l_s, loss, efficiency)
    price = size.term("price_per_m") * sheet.length_m
    energy_cost = annuity * sheet.price_per_kwh * sheet.yearly_h * lost_power
    cost = sheet.add_step(_("Cost in %(bore)s", bore=bore), symbol, price + energy_cost, MONEY)
    return _CostedColumn(bore, cost)


class Aquifer(StudyInput):
    flow_l_s: float = common.flow_l_s(N_("Flow"), "Q")
    transmissivity_m2_d: float = number(N_("Transmissivity"), "T", M2_DAY, (0.01, 1e6))
    storativity: float = number(N_("Storativity"), "S", PLAIN, (1e-7, 0.5))
    radius_m: float = number(N_("Radius of the well"), "r", M, (0.01, 10))
    season_d: float = number(N_("Pumping season"), "t", DAY, (0.01, 3660))
    static_head_m: float = common.height_m(
        N_("Static head"), "hz", hint=N_("The lift at rest, and every loss but the aquifer's.")
    )
    set_efficiency: float = common.efficiency(N_("Wire-to-water efficiency"), "η")
    price_per_kwh: float = number(N_("Energy price"), "e", MONEY_PER_KWH, (0, 1e9))


class SeasonCost(StudyResult):
    drawdown_m: float = headline(N_("Drawdown at the end"), "s", M)
    energy_kwh: float = headline(N_("Energy"), "E", KWH)
    cost: float = headline(N_("Cost"), "C", MONEY)


@study(
    N_("Season of a well"),
    N_("Drawdown and energy of steady pumping from a confined aquifer (Cooper and Jacob)."),
    flow_l_s=11.6,
    transmissivity_m2_d=150,
    storativity=0.0002,
    radius_m=0.4,
    season_d=182.5,
    static_head_m=20,
    set_efficiency=0.7,
    price_per_kwh=0.09,
)
def well_season(inputs: Aquifer, tables: Tables) -> SeasonCost:
    """Work out a season's drawdown by Cooper and Jacob, and the energy to pump against it.

    s = m ln(2.25 T t / (r² S)), where m = Q / (4 π T)

    It holds in a confined aquifer while r² S / (4 T t) is under 0.01, and is refused otherwise.
    """
    sheet = Worksheet(inputs, SeasonCost, tables)
    flow = sheet.flow_l_s
    time = sheet.season_d
    transmissivity = sheet.transmissivity_m2_d
    season = Season(
        transmissivity_m2_s=transmissivity.si,
        storativity=inputs.storativity,
        radius_m=inputs.radius_m,
        flow_m3_s=flow.si,
        length_s=time.si,
    )
    if not season.valid:
        sheet.refuse(
            "season_d", _("The formula does not hold for so short a time in this aquifer.")
        )

    slope = sheet.add_step(_("Slope of the drawdown"), "m", flow / (4 * PI * transmissivity), M)
    argument = 2.25 * transmissivity * time / (sheet.radius_m**2 * sheet.storativity)
    sheet.drawdown_m = slope * function_value("ln", season.drawdown_m / slope.si, argument)
    # Over the season, the mean of m ln(t) is its last value less m.
    mean_head = sheet.static_head_m + sheet.drawdown_m - slope
    sheet.energy_kwh = hydraulics.shaft_power(flow, mean_head, sheet.set_efficiency) * time
    sheet.cost = sheet.price_per_kwh * sheet.energy_kwh
    sheet.add_note(_("The aquifer is taken to have recovered fully before the season."))
    _add_drawdown_chart(sheet, season)
    return sheet.finish()


def _add_drawdown_chart(sheet: AnyWorksheet, season: Season) -> None:
    """Draw the drawdown through the season, from when the formula first holds."""
    times_s = []
    drawdowns_m = []
    for step in range(1, _CHART_STEPS + 1):
        so_far = replace(season, length_s=season.length_s * step / _CHART_STEPS)
        if so_far.valid:
            times_s.append(so_far.length_s)
            drawdowns_m.append(so_far.drawdown_m)
    sheet.add_chart(_("Drawdown"), Axis(_("Time"), DAY), M, [Line("", times_s, drawdowns_m)])
