"""A building's peak flow, by four methods that seldom agree."""

from typing import Any, Literal

from assetapp.core.language.i18n import N_, _
from assetapp.engineering.studies.declare import (
    REQUIRED,
    Count,
    StudyInput,
    choice,
    converted,
    counts,
    figure,
    headline,
    name_from,
    number,
    numbers,
    rows,
)
from assetapp.engineering.studies.kinds import hydraulics
from assetapp.engineering.studies.measures import GPM, L_DAY, L_S, M2
from assetapp.engineering.studies.results import StudyResult
from assetapp.engineering.studies.shipped_tables import (
    APARTMENTS,
    FIXTURE_FACTORS,
    FIXTURE_UNITS,
    HOUSES,
    HUNTER,
)
from assetapp.engineering.studies.study import study
from assetapp.engineering.studies.tables import Tables, looked_up
from assetapp.engineering.studies.terms import PLAIN, Term, largest, rounded_up, smallest, total
from assetapp.engineering.studies.worksheet import AnyWorksheet, Axis, Line, Point, Worksheet

_CURVES = {"flush_tank": N_("Flush tanks"), "flush_valve": N_("Flush valves")}
_CURVE_COLUMNS = {"flush_tank": "flush_tank_gpm", "flush_valve": "flush_valve_gpm"}
_METHODS = {
    "allowance": N_("Daily allowance"),
    "fixture_count": N_("Fixture count"),
    "hunter": N_("Hunter units (IPC)"),
    "power_law": N_("Power law"),
}


class Apartments(StudyInput):
    bedrooms: int = number(N_("Bedrooms"), "", PLAIN, (1, 50))
    count: int = number(N_("How many"), "", PLAIN, (0, 100_000))


class Allowances(StudyInput):
    apartments: list[Apartments] = rows(N_("Apartments"))
    house_plots_m2: list[float] = numbers(
        N_("Plots of houses"),
        "",
        M2,
        (1, 1e6),
        hint=N_("One for each house. Its garden is included."),
    )
    other_allowance_l_day: float = number(
        N_("Other allowances"),
        "",
        L_DAY,
        (0, 1e9),
        default=0,
        hint=N_("Offices, shops, parking and so on."),
    )


class Peak(StudyResult):
    """The result that every method of demand gives."""

    peak_flow_l_s: float = headline(N_("Peak flow"), "Qd", L_S)
    peak_flow_gpm: float = converted(N_("Peak flow"), GPM, of="peak_flow_l_s")


class ByAllowance(Peak):
    allowance_l_day: float = headline(N_("Daily allowance"), "D", L_DAY)
    peak_factor: int = figure(N_("Peak factor"), "K", PLAIN)
    mean_flow_l_s: float = headline(N_("Mean flow"), "Qm", L_S)


def _apartment_allowance(sheet: AnyWorksheet, bedrooms: int) -> Term:
    """The table's allowance, and 150 L a day for each bedroom past its end."""
    table = sheet.table(APARTMENTS)
    if row := table.find_at_least("bedrooms", Term(bedrooms)):
        return row.allowance_l_day
    extra_bedrooms = bedrooms - table.last.bedrooms
    return table.last.allowance_l_day + 150 * L_DAY * extra_bedrooms


def _house_allowance(sheet: AnyWorksheet, plot: Term) -> Term:
    """The table's allowance, and 100 L a day for each 100 m² of plot past its end."""
    table = sheet.table(HOUSES)
    if row := table.find_at_least("plot_m2", plot):
        return row.allowance_l_day
    sheet.add_note(_("Rounding a large plot up to the next 100 m² is inferred."))
    extra_hundreds = rounded_up((plot - table.last.plot_m2) / (100 * M2))
    return table.last.allowance_l_day + 100 * L_DAY * extra_hundreds


def _peak_factor(allowance: Term) -> int:
    if allowance <= 50_000 * L_DAY:
        return 10
    if allowance <= 100_000 * L_DAY:
        return 9
    return 8


def _peak_by_allowance(sheet: AnyWorksheet, inputs: Allowances) -> Term:
    """The peak flow Qd = K Qm: the allowances' mean flow, times a peak factor of 8 to 10.

    The allowances are those of Venezuela's Gaceta Oficial 4.044. It holds for any building.
    """
    allowances = []
    for apartments in inputs.apartments:
        allowances.append(apartments.count * _apartment_allowance(sheet, apartments.bedrooms))
    for plot in inputs.terms("house_plots_m2"):
        allowances.append(_house_allowance(sheet, plot))
    if inputs.other_allowance_l_day:
        allowances.append(sheet.other_allowance_l_day)
    if not any(allowance.si for allowance in allowances):
        sheet.refuse("other_allowance_l_day", _("Give some apartments, houses or other allowance."))

    sheet.allowance_l_day = total(allowances, "Σ(n × D)")
    daily = sheet.allowance_l_day
    sheet.mean_flow_l_s = daily  # the same flow, in another unit
    sheet.peak_factor = looked_up(Term(_peak_factor(daily)), by=daily)
    sheet.add_note(
        _(
            "The peak factor is 10 up to 50 m³ a day, 9 up to 100 m³, and 8 above. These edges "
            "are inferred, and the peak flow steps down at each."
        )
    )
    sheet.suggest_study("tank-to-tank", allowance_l_day=daily)
    peak: Term = sheet.peak_factor * sheet.mean_flow_l_s
    return peak


def suggest_supply_studies(sheet: AnyWorksheet, peak: Term) -> None:
    """Offer the studies of the sets that can supply a peak flow."""
    for name in ("hydropneumatic", "booster-fixed-speed"):
        sheet.suggest_study(name, peak_flow_l_s=peak)
    sheet.suggest_study("booster-variable-speed", design_flow_l_s=peak)


def _set_peak(sheet: AnyWorksheet, peak: Term) -> None:
    sheet.peak_flow_l_s = peak
    suggest_supply_studies(sheet, sheet.peak_flow_l_s)


_EXAMPLE_APARTMENTS = [{"bedrooms": 2, "count": 20}, {"bedrooms": 3, "count": 24}]


@study(
    N_("Demand by daily allowance"),
    N_("The peak flow of any building, from the water that it is allowed a day."),
    apartments=_EXAMPLE_APARTMENTS,
    other_allowance_l_day=1800,
)
def demand_allowance(inputs: Allowances, tables: Tables) -> ByAllowance:
    sheet = Worksheet(inputs, ByAllowance, tables)
    _set_peak(sheet, _peak_by_allowance(sheet, inputs))
    return sheet.finish()


class Fixtures(StudyInput):
    building_type: str = name_from(N_("Building"), FIXTURE_FACTORS)
    fixture_count: int = number(N_("Fixtures"), "N", PLAIN, (1, 100_000))


class ByCount(Peak):
    k_gpm_per_fixture: float = figure(N_("Flow for each fixture"), "k", GPM)
    raw_flow_gpm: float = figure(N_("Flow before the band's limits"), "Qr", GPM)


def _peak_by_count(sheet: AnyWorksheet, building: str) -> Term:
    """The peak flow Qd = N k, for N fixtures (Peerless).

    The flow k of a fixture depends on the kind of building and on the band that N falls in. A band
    may also set a least and a greatest flow.
    """
    count = sheet.fixture_count
    bands = sheet.table(FIXTURE_FACTORS).rows_named(building, "building_type")
    reached = [band for band in bands if band.least_fixtures <= count]
    if not reached:
        sheet.refuse("fixture_count", _("The table has no row for so few fixtures."))
    band = reached[-1]
    sheet.k_gpm_per_fixture = looked_up(band.each_gpm, by=count)
    sheet.raw_flow_gpm = count * sheet.k_gpm_per_fixture
    sheet.add_note(_("Holding the flow within its band's limits comes from the substitute table."))
    flow: Term = sheet.raw_flow_gpm
    if band.has("least_gpm"):
        flow = largest(flow, band.least_gpm)
    if band.has("most_gpm"):
        flow = smallest(flow, band.most_gpm)
    return flow


@study(
    N_("Demand by fixture count"),
    N_("The peak flow from the number of fixtures and the kind of building (Peerless)."),
    building_type="apartment",
    fixture_count=320,
)
def demand_fixture_count(inputs: Fixtures, tables: Tables) -> ByCount:
    sheet = Worksheet(inputs, ByCount, tables)
    _set_peak(sheet, _peak_by_count(sheet, inputs.building_type))
    return sheet.finish()


class Loads(StudyInput):
    """The inputs of Hunter's method."""

    fixture_counts: dict[str, Count] = counts(N_("Fixtures by kind"), FIXTURE_UNITS)
    other_units: float = number(
        N_("Units of other fixtures"),
        "",
        PLAIN,
        (0, 1e6),
        default=0,
        hint=N_("For those that are not listed."),
    )
    curve: Literal["flush_tank", "flush_valve"] = choice(
        N_("Most toilets have"), _CURVES, default="flush_tank"
    )


class ByUnits(Peak):
    fixture_units: float = headline(N_("Fixture units"), "U", PLAIN)


def _peak_by_hunter(sheet: AnyWorksheet, inputs: Loads) -> Term:
    """The flow on Hunter's curve for the sum of the fixtures' units, both from the IPC.

    As shipped, the curve runs from 1 to 5,000 units, or from 5 with flush valves.
    """
    units = hydraulics.counted_figures(
        sheet, FIXTURE_UNITS, inputs.fixture_counts, "fixture_counts"
    )
    if inputs.other_units:
        units.append(sheet.other_units)
    sheet.fixture_units = total(units, "Σ(n × u)")
    column = _CURVE_COLUMNS[inputs.curve]
    flow = sheet.table(HUNTER).interpolate("units", column, sheet.fixture_units, "fixture_counts")
    sheet.add_note(
        _(
            "Hunter's method is meant for pipes, sewage peaks and flush valves. For dwellings "
            "it often gives half as much again as the allowance or the fixture count."
        )
    )
    return flow


_EXAMPLE_FIXTURES = {
    "bathroom_group_tank_private": 68,
    "kitchen_sink_private": 44,
    "washer_8lb_private": 44,
}


@study(
    N_("Demand by Hunter units (IPC)"),
    N_("The peak flow from each fixture's weight, for pipes, sewage and flush valves."),
    fixture_counts=_EXAMPLE_FIXTURES,
)
def demand_hunter(inputs: Loads, tables: Tables) -> ByUnits:
    sheet = Worksheet(inputs, ByUnits, tables)
    _set_peak(sheet, _peak_by_hunter(sheet, inputs))
    _add_hunter_chart(sheet, inputs.curve)
    sheet.suggest_study("sewage-station", peak_inflow_l_s=sheet.peak_flow_l_s)
    return sheet.finish()


def _add_hunter_chart(sheet: AnyWorksheet, curve: str) -> None:
    """Draw the building on the part of Hunter's curve that is near it."""
    column = _CURVE_COLUMNS[curve]
    most_units = largest(3 * sheet.fixture_units, 20)
    drawn = [row for row in sheet.table(HUNTER) if row.has(column) and row.units <= most_units]
    units = [row.units.si for row in drawn]
    flows = [row.term(column).si for row in drawn]
    line = Line(_(_CURVES[curve]), units, flows)
    building = Point(_("This building"), sheet.fixture_units, sheet.peak_flow_l_s)
    sheet.add_chart(_("Peak flow"), Axis(_("Fixture units"), PLAIN), L_S, [line], [building])


def _pacific_units(*, default: Any = REQUIRED) -> Any:
    hint = N_("In the Pacific Pump Company's own weights, which could not be had.")
    return number(
        N_("Fixture units of the power law"), "U", PLAIN, (0.01, 1e6), default=default, hint=hint
    )


class PacificUnits(StudyInput):
    fixture_units: float = _pacific_units()


def _peak_by_power_law(sheet: AnyWorksheet, units: Term) -> Term:
    """The peak flow Qd = 0.081 U^0.672 L/s, for U fixture units (Pacific Pump Company)."""
    sheet.add_note(_("The power law states no range in which it holds."))
    return 0.081 * L_S * units**0.672


@study(
    N_("Demand by the power law"),
    N_("The peak flow from fixture units, by the Pacific Pump Company's formula."),
    fixture_units=600,
)
def demand_power_law(inputs: PacificUnits, tables: Tables) -> Peak:
    sheet = Worksheet(inputs, Peak, tables)
    _set_peak(sheet, _peak_by_power_law(sheet, sheet.fixture_units))
    return sheet.finish()


class WholeBuilding(Loads, Allowances):
    building_type: str | None = name_from(N_("Building"), FIXTURE_FACTORS, default=None)
    fixture_count: int | None = number(N_("Fixtures"), "N", PLAIN, (1, 100_000), default=None)
    power_law_units: float | None = _pacific_units(default=None)
    method: Literal["allowance", "fixture_count", "hunter", "power_law"] = choice(
        N_("Method to design by"), _METHODS, default="allowance"
    )


class SideBySide(Peak):
    allowance_l_day: float | None = figure(N_("Daily allowance"), "D", L_DAY, default=None)
    mean_flow_l_s: float | None = figure(N_("Mean flow"), "Qm", L_S, default=None)
    peak_factor: int | None = figure(N_("Peak factor"), "K", PLAIN, default=None)
    k_gpm_per_fixture: float | None = figure(N_("Flow for each fixture"), "k", GPM, default=None)
    raw_flow_gpm: float | None = figure(
        N_("Flow before the band's limits"), "Qr", GPM, default=None
    )
    fixture_units: float | None = figure(N_("Fixture units"), "U", PLAIN, default=None)
    by_allowance_l_s: float | None = headline(N_("By daily allowance"), "Q₁", L_S, default=None)
    by_fixture_count_l_s: float | None = headline(N_("By fixture count"), "Q₂", L_S, default=None)
    by_hunter_l_s: float | None = headline(N_("By Hunter units (IPC)"), "Q₃", L_S, default=None)
    by_power_law_l_s: float | None = headline(N_("By the power law"), "Q₄", L_S, default=None)


@study(
    N_("Demand of a building"),
    N_("The peak flow by four methods, side by side. Fill in those that you have data for."),
    apartments=_EXAMPLE_APARTMENTS,
    other_allowance_l_day=1800,
    building_type="apartment",
    fixture_count=292,
    fixture_counts=_EXAMPLE_FIXTURES,
    power_law_units=600,
)
def demand_compared(inputs: WholeBuilding, tables: Tables) -> SideBySide:
    """Work out each method that has data, and design by the one that is chosen."""
    sheet = Worksheet(inputs, SideBySide, tables)
    if sheet.has("fixture_count"):
        sheet.require("building_type")

    peaks = {}
    if inputs.apartments or inputs.house_plots_m2 or inputs.other_allowance_l_day:
        sheet.by_allowance_l_s = _peak_by_allowance(sheet, inputs)
        peaks["allowance"] = sheet.by_allowance_l_s
    if inputs.fixture_count and inputs.building_type:
        sheet.by_fixture_count_l_s = _peak_by_count(sheet, inputs.building_type)
        peaks["fixture_count"] = sheet.by_fixture_count_l_s
    if inputs.fixture_counts or inputs.other_units:
        sheet.by_hunter_l_s = _peak_by_hunter(sheet, inputs)
        peaks["hunter"] = sheet.by_hunter_l_s
    if inputs.power_law_units:
        sheet.by_power_law_l_s = _peak_by_power_law(sheet, sheet.power_law_units)
        peaks["power_law"] = sheet.by_power_law_l_s

    if inputs.method not in peaks:
        sheet.refuse("method", _("Fill in the data of this method, or choose another."))
    _set_peak(sheet, peaks[inputs.method])
    bars = {_(_METHODS[method]): peak for method, peak in peaks.items()}
    sheet.add_bar_chart(_("Peak flow"), L_S, bars)
    return sheet.finish()
