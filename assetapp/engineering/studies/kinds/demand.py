"""A building's peak flow, by four methods that seldom agree."""

import math
from collections.abc import Callable
from typing import Annotated, Any, Literal

from pydantic import Field

from assetapp.core.language.i18n import N_, _
from assetapp.engineering.studies.declare import (
    Count,
    Given,
    choice,
    counts,
    figure,
    headline,
    number,
    rows,
    twin,
    words,
)
from assetapp.engineering.studies.kinds import usual
from assetapp.engineering.studies.measures import L_DAY, L_S, M2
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
from assetapp.engineering.studies.worksheet import Result, Sheet, Worksheet

# The greatest daily allowance for each peak factor.
_PEAK_FACTORS = ((50_000, 10), (100_000, 9), (math.inf, 8))
_CURVES = {"flush_tank": N_("Flush tanks"), "flush_valve": N_("Flush valves")}
_METHODS = {
    "allowance": N_("Daily allowance"),
    "fixture_count": N_("Fixture count"),
    "hunter": N_("Hunter units (IPC)"),
    "power_law": N_("Power law"),
}


class Apartments(Given):
    bedrooms: int = number(N_("Bedrooms"), "", 1, 50)
    count: int = number(N_("How many"), "", 0, 100_000)


class Allowances(Given):
    apartments: list[Apartments] = rows(N_("Apartments"))
    house_plots_m2: list[Annotated[float, Field(ge=1, le=1e6)]] = rows(
        N_("Plots of houses"), hint=N_("One for each house. Its garden is included.")
    )
    other_allowance_l_day: float = number(
        N_("Other allowances"), "", 0, 1e9, 0, hint=N_("Offices, shops, parking and so on.")
    )


class Peak(Result):
    peak_flow_l_s: float = headline(N_("Peak flow"), "Qd")
    peak_flow_gpm: float = twin(N_("Peak flow"), "peak_flow_l_s")


class ByAllowance(Peak):
    allowance_l_day: float = headline(N_("Daily allowance"), "D")
    peak_factor: int = figure(N_("Peak factor"), "K")
    mean_flow_l_s: float = headline(N_("Mean flow"), "Qm")


def _of_apartment(w: Sheet, bedrooms: int) -> Term:
    table = w.table(APARTMENTS)
    if row := table.covering("bedrooms", Term(bedrooms)):
        return row.allowance_l_day
    return table.last.allowance_l_day + 150 * L_DAY * (bedrooms - table.last.bedrooms)


def _of_house(w: Sheet, plot: Term) -> Term:
    table = w.table(HOUSES)
    if row := table.covering("plot_m2", plot):
        return row.allowance_l_day
    w.note(_("Rounding a large plot up to the next 100 m² is inferred."))
    more = rounded_up((plot - table.last.plot_m2) / (100 * M2))
    return table.last.allowance_l_day + 100 * L_DAY * more


def _by_allowance(w: Sheet, given: Allowances) -> Term:
    each = [one.count * _of_apartment(w, one.bedrooms) for one in given.apartments]
    each += [_of_house(w, plot) for plot in given.terms("house_plots_m2")]
    each += [w.other_allowance_l_day] * bool(given.other_allowance_l_day)
    if not any(one.si for one in each):
        w.refuse("other_allowance_l_day", _("Give some apartments, houses or other allowance."))
    w.allowance_l_day = total(each, "Σ(n × D)")
    w.mean_flow_l_s = w.allowance_l_day
    daily = w.allowance_l_day
    factor = next(k for most, k in _PEAK_FACTORS if most == math.inf or daily <= most * L_DAY)
    w.peak_factor = looked_up(Term(factor), daily)
    w.note(
        _(
            "The peak factor is 10 up to 50 m³ a day, 9 up to 100 m³, and 8 above. These edges "
            "are inferred, and the peak flow steps down at each."
        )
    )
    w.lead_to("tank-to-tank", allowance_l_day=daily)
    peak: Term = w.peak_factor * w.mean_flow_l_s
    return peak


def lead_on(w: Sheet, peak: Term) -> None:
    """To the sets that can supply a peak flow."""
    for name in ("hydropneumatic", "booster-fixed-speed"):
        w.lead_to(name, peak_flow_l_s=peak)
    w.lead_to("booster-variable-speed", design_flow_l_s=peak)


def _finish(w: Sheet, peak: Term) -> None:
    w.peak_flow_l_s = peak
    lead_on(w, w.peak_flow_l_s)


_FLATS = [{"bedrooms": 2, "count": 20}, {"bedrooms": 3, "count": 24}]


@study(
    N_("Demand by daily allowance"),
    N_("The peak flow of any building, from the water that it is allowed a day."),
    apartments=_FLATS,
    other_allowance_l_day=1800,
)
def demand_allowance(given: Allowances, tables: Tables) -> ByAllowance:
    w = Worksheet(given, ByAllowance, tables)
    _finish(w, _by_allowance(w, given))
    return w.done()


class Fixtures(Given):
    building_type: str = words(N_("Building"), table=FIXTURE_FACTORS)
    fixture_count: int = number(N_("Fixtures"), "N", 1, 100_000)


class ByCount(Peak):
    k_gpm_per_fixture: float = figure(N_("Flow for each fixture"), "k")
    raw_flow_gpm: float = figure(N_("Flow before the band's limits"), "Qr")


def _by_count(w: Sheet, building: str) -> Term:
    count = w.fixture_count
    bands = w.table(FIXTURE_FACTORS).of(building, "building_type")
    if not (reached := [row for row in bands if row.least_fixtures <= count]):
        w.refuse("fixture_count", _("The table has no row for so few fixtures."))
    band = reached[-1]
    w.k_gpm_per_fixture = looked_up(band.each_gpm, count)
    w.raw_flow_gpm = count * w.k_gpm_per_fixture
    w.note(_("Holding the flow within its band's limits comes from the substitute table."))
    flow = largest(w.raw_flow_gpm, band.least_gpm) if band.has("least_gpm") else w.raw_flow_gpm
    return smallest(flow, band.most_gpm) if band.has("most_gpm") else flow


@study(
    N_("Demand by fixture count"),
    N_("The peak flow from the number of fixtures and the kind of building (Peerless)."),
    building_type="apartment",
    fixture_count=320,
)
def demand_fixture_count(given: Fixtures, tables: Tables) -> ByCount:
    w = Worksheet(given, ByCount, tables)
    _finish(w, _by_count(w, given.building_type))
    return w.done()


class Loads(Given):
    fixture_counts: dict[str, Count] = counts(N_("Fixtures by kind"), FIXTURE_UNITS)
    other_units: float = number(
        N_("Units of other fixtures"), "", 0, 1e6, 0, hint=N_("For those that are not listed.")
    )
    curve: Literal["flush_tank", "flush_valve"] = choice(
        N_("Most toilets have"), _CURVES, "flush_tank"
    )


class ByUnits(Peak):
    fixture_units: float = headline(N_("Fixture units"), "U")


def _by_hunter(w: Sheet, given: Loads) -> Term:
    each = usual.counted(w, FIXTURE_UNITS, given.fixture_counts, "fixture_counts")
    w.fixture_units = total([*each, *[w.other_units] * bool(given.other_units)], "Σ(n × u)")
    table, column = w.table(HUNTER), f"{given.curve}_gpm"
    flow = table.between("units", column, w.fixture_units, "fixture_counts")
    w.note(
        _(
            "Hunter's method is meant for pipes, sewage peaks and flush valves. For dwellings "
            "it often gives half as much again as the allowance or the fixture count."
        )
    )
    return flow


_BATHROOMS = {
    "bathroom_group_tank_private": 68,
    "kitchen_sink_private": 44,
    "washer_8lb_private": 44,
}


@study(
    N_("Demand by Hunter units (IPC)"),
    N_("The peak flow from each fixture's weight, for pipes, sewage and flush valves."),
    fixture_counts=_BATHROOMS,
)
def demand_hunter(given: Loads, tables: Tables) -> ByUnits:
    w = Worksheet(given, ByUnits, tables)
    _finish(w, _by_hunter(w, given))
    column = f"{given.curve}_gpm"
    known = [row for row in w.table(HUNTER) if row.has(column)]
    near = [row for row in known if row.units <= largest(3 * w.fixture_units, 20)]
    units, flows = ([getattr(row, name).si for row in near] for name in ("units", column))
    here = _("This building"), w.fixture_units, w.peak_flow_l_s
    line = _(_CURVES[given.curve]), units, flows
    w.chart(_("Peak flow"), (_("Fixture units"), PLAIN), L_S, [line], [here])
    w.lead_to("sewage-station", peak_inflow_l_s=w.peak_flow_l_s)
    return w.done()


def _pacific_units(default: Any = ...) -> Any:
    hint = N_("In the Pacific Pump Company's own weights, which could not be had.")
    return number(N_("Fixture units of the power law"), "U", 0.01, 1e6, default, hint=hint)


class PacificUnits(Given):
    fixture_units: float = _pacific_units()


def _by_power_law(w: Sheet, units: Term) -> Term:
    w.note(_("The power law states no range in which it holds."))
    return 0.081 * L_S * units**0.672


@study(
    N_("Demand by the power law"),
    N_("The peak flow from fixture units, by the Pacific Pump Company's formula."),
    fixture_units=600,
)
def demand_power_law(given: PacificUnits, tables: Tables) -> Peak:
    w = Worksheet(given, Peak, tables)
    _finish(w, _by_power_law(w, w.fixture_units))
    return w.done()


class WholeBuilding(Loads, Allowances):
    building_type: str | None = words(N_("Building"), None, table=FIXTURE_FACTORS)
    fixture_count: int | None = number(N_("Fixtures"), "N", 1, 100_000, None)
    power_law_units: float | None = _pacific_units(None)
    method: Literal["allowance", "fixture_count", "hunter", "power_law"] = choice(
        N_("Method to design by"), _METHODS, "allowance"
    )


class SideBySide(Peak):
    allowance_l_day: float | None = figure(N_("Daily allowance"), "D", None)
    mean_flow_l_s: float | None = figure(N_("Mean flow"), "Qm", None)
    peak_factor: int | None = figure(N_("Peak factor"), "K", None)
    k_gpm_per_fixture: float | None = figure(N_("Flow for each fixture"), "k", None)
    raw_flow_gpm: float | None = figure(N_("Flow before the band's limits"), "Qr", None)
    fixture_units: float | None = figure(N_("Fixture units"), "U", None)
    by_allowance_l_s: float | None = headline(N_("By daily allowance"), "Q₁", None)
    by_fixture_count_l_s: float | None = headline(N_("By fixture count"), "Q₂", None)
    by_hunter_l_s: float | None = headline(N_("By Hunter units (IPC)"), "Q₃", None)
    by_power_law_l_s: float | None = headline(N_("By the power law"), "Q₄", None)


@study(
    N_("Demand of a building"),
    N_("The peak flow by four methods, side by side. Fill in those that you have data for."),
    apartments=_FLATS,
    other_allowance_l_day=1800,
    building_type="apartment",
    fixture_count=292,
    fixture_counts=_BATHROOMS,
    power_law_units=600,
)
def demand_compared(given: WholeBuilding, tables: Tables) -> SideBySide:
    w = Worksheet(given, SideBySide, tables)
    if w.has("fixture_count"):
        w.need("building_type")
    methods: dict[str, tuple[object, Callable[[], Term]]] = {
        "allowance": (
            given.apartments or given.house_plots_m2 or given.other_allowance_l_day,
            lambda: _by_allowance(w, given),
        ),
        "fixture_count": (given.fixture_count, lambda: _by_count(w, given.building_type or "")),
        "hunter": (given.fixture_counts or given.other_units, lambda: _by_hunter(w, given)),
        "power_law": (given.power_law_units, lambda: _by_power_law(w, w.power_law_units)),
    }
    peaks = {}
    for name, (has_data, work) in methods.items():
        if has_data:
            setattr(w, f"by_{name}_l_s", work())
            peaks[name] = getattr(w, f"by_{name}_l_s")
    if given.method not in peaks:
        w.refuse("method", _("Fill in the data of this method, or choose another."))
    _finish(w, peaks[given.method])
    w.bars(_("Peak flow"), L_S, {_(_METHODS[name]): peak for name, peak in peaks.items()})
    return w.done()
