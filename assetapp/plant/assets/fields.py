"""The inputs of the register."""

from dataclasses import dataclass

from analytics.condition.standards import Service
from assetapp.core.language.i18n import _l
from assetapp.core.values.fields import Choice, Day, Field, Number, Text, yes_or_no
from assetapp.core.values.units import Dimension
from assetapp.plant.assets.models import AssetType, Criticality, Duty, Status

TYPES = {
    AssetType.PUMP: _l("Pump"),
    AssetType.MOTOR: _l("Motor"),
    AssetType.VALVE: _l("Valve"),
    AssetType.PIPE: _l("Pipe"),
    AssetType.TANK: _l("Tank"),
    AssetType.WELL: _l("Well"),
    AssetType.OTHER: _l("Other"),
    AssetType.ROUTE: _l("Inspection route"),
}
CRITICALITIES = {
    Criticality.LOW: _l("Low"),
    Criticality.MEDIUM: _l("Medium"),
    Criticality.HIGH: _l("High"),
}
DUTIES = {Duty.DUTY: _l("Duty"), Duty.STANDBY: _l("Standby")}
STATUSES = {Status.IN_SERVICE: _l("In service"), Status.RETIRED: _l("Retired")}

SERVICES = {
    Service.WATER: _l("Water"),
    Service.WASTEWATER: _l("Wastewater"),
    Service.BUILDING: _l("Building services"),
    Service.CHEMICAL: _l("Chemical process"),
    Service.HYDROCARBON: _l("Hydrocarbon process"),
    Service.PULP: _l("Pulp and paper"),
}

SITE_FIELDS: list[Field] = [
    Text("name", _l("Name"), header="site", required=True),
    Text(
        "time_zone",
        _l("Time zone"),
        header="time zone",
        required=True,
        hint=_l("Such as America/Guayaquil. Due dates and typed times follow this clock."),
    ),
    Number(
        "altitude_m",
        _l("Altitude"),
        Dimension.HEIGHT,
        -500,
        6000,
        header="altitude",
        hint=_l("Thinner air lowers the NPSH available by about 1.1 m for each 1,000 m."),
    ),
    Text("currency", _l("Currency"), header="currency", longest=12),
    Number("energy_price_per_kwh", _l("Energy price per kWh"), header="energy price"),
    Number("labour_rate_per_h", _l("Labour cost per hour"), header="labour rate"),
    Number(
        "crew_week_s",
        _l("Crew hours a week"),
        Dimension.DURATION,
        1800,
        3.6e8,
        header="crew hours",
        hint=_l("What the whole crew can give to work orders. It turns the backlog into weeks."),
    ),
]

TAG = Text("tag", _l("Tag"), header="tag", required=True, longest=60, hint=_l("Such as P-101."))
IDENTITY: list[Field] = [
    TAG,
    Text("name", _l("Name"), header="name"),
    Choice("type", _l("Type"), TYPES, header="type", required=True),
    Choice("criticality", _l("Criticality"), CRITICALITIES, header="criticality", required=True),
    Choice("duty", _l("Duty or standby"), DUTIES, header="duty", required=True),
    Choice("status", _l("Status"), STATUSES, header="status", required=True),
    Text("notes", _l("Notes"), header="notes", longest=5000, lines=2),
    Text(
        "isolation",
        _l("Isolation points"),
        header="isolation",
        longest=5000,
        lines=2,
        hint=_l("One a line, such as “Lock breaker Q12 open”. They head its job cards."),
    ),
]


@dataclass(frozen=True)
class Section:
    """Fields that belong together, and the types of asset that have them."""

    title: str
    types: tuple[AssetType, ...]
    fields: list[Field]
    hint: str = ""


def _number(
    name: str,
    header: str,
    label: str,
    dimension: Dimension,
    low: float,
    high: float,
    hint: str = "",
) -> Number:
    return Number(name, label, dimension, low, high, header=header, hint=hint)


_PUMP, _DRIVEN = (AssetType.PUMP,), (AssetType.PUMP, AssetType.MOTOR)
_D = Dimension
# fmt: off
SECTIONS = [
    Section(_l("Nameplate"), tuple(set(AssetType) - {AssetType.ROUTE}), [
        Text("maker", _l("Maker"), header="maker"),
        Text("model", _l("Model"), header="model"),
        Text("serial_number", _l("Serial number"), header="serial number"),
        Day("installed_on", _l("Installed on"), header="installed"),
    ]),
    Section(_l("Pump rating"), _PUMP, [
        _number("rated_flow_m3_s", "rated flow", _l("Rated flow"), _D.FLOW, 1e-3 / 3600, 100),
        _number("rated_head_m", "rated head", _l("Rated head"), _D.HEIGHT, 0.1, 5000),
        _number("best_flow_m3_s", "best efficiency flow", _l("Best-efficiency flow"), _D.FLOW,
                1e-3 / 3600, 100, _l("Needed only if the curve has no efficiency peak.")),
        _number("overhaul_cost", "overhaul cost", _l("Cost of an overhaul"), _D.PLAIN, 0.01, 1e12,
                _l("In the site's currency. It gives a worn pump its best overhaul date.")),
    ]),
    Section(_l("Motor and drive"), _DRIVEN, [
        _number("rated_speed_rpm", "rated speed", _l("Rated speed"), _D.SPEED, 60, 50_000),
        _number("motor_power_w", "motor power", _l("Motor power"), _D.SHAFT_POWER, 1, 5e7),
        _number("motor_efficiency", "motor efficiency", _l("Motor efficiency"), _D.SHARE, 0.1, 1),
        _number("rated_voltage_v", "rated voltage", _l("Rated voltage"), _D.VOLTAGE, 6, 40_000),
        _number("rated_current_a", "rated current", _l("Rated current"), _D.CURRENT, 0.01, 20_000),
        _number("rated_power_factor", "rated power factor", _l("Rated power factor"), _D.PLAIN,
                0.1, 1),
        _number("rated_frequency_hz", "rated frequency", _l("Rated frequency"), _D.FREQUENCY,
                10, 1000),
        _number("service_factor", "service factor", _l("Service factor"), _D.PLAIN, 1, 2,
                _l("1 if empty.")),
        Choice("phases", _l("Phases"), {3: "3", 1: "1"}, header="phases", hint=_l("3 if empty.")),
        Choice("insulation_class", _l("Insulation class"), {c: c for c in "BFH"},
               header="insulation class", hint=_l("F if empty.")),
        yes_or_no("variable_speed", _l("Variable-speed drive"), header="variable speed"),
        _number("transmission_efficiency", "transmission efficiency", _l("Belt or gear efficiency"),
                _D.SHARE, 0.3, 1, _l("Empty for a direct coupling. A V-belt is about 96.")),
        _number("voltage_unbalance", "voltage unbalance", _l("Most voltage unbalance"), _D.SHARE,
                0.001, 1, _l("2 if empty. NEMA MG-1 derates a fully loaded motor from 1.")),
        _number("current_unbalance", "current unbalance", _l("Most current unbalance"), _D.SHARE,
                0.001, 1, _l("10 if empty (common practice, unconfirmed).")),
    ]),
    Section(_l("Gauges and pipes"), _PUMP, [
        _number("suction_bore_m", "suction bore", _l("Suction bore"), _D.BORE, 0.005, 5),
        _number("discharge_bore_m", "discharge bore", _l("Discharge bore"), _D.BORE, 0.005, 5),
        _number("suction_gauge_height_m", "suction gauge height", _l("Suction gauge height"),
                _D.HEIGHT, -100, 100),
        _number("discharge_gauge_height_m", "discharge gauge height", _l("Discharge gauge height"),
                _D.HEIGHT, -100, 3000),
        _number("suction_level_m", "suction level", _l("Suction level"), _D.HEIGHT, -15, 3000,
                _l("With no suction gauge: the open surface, or the level gauge's zero.")),
        _number("suction_loss_k", "suction loss coefficient", _l("Suction loss K"), _D.PLAIN,
                0, 1000, _l("From that surface to the pump, in velocity heads.")),
        _number("discharge_loss_k", "discharge loss coefficient", _l("Discharge loss K"), _D.PLAIN,
                0, 1000, _l("From the pump to its gauge, in velocity heads.")),
    ], _l("Bores are at the gauges. Heights are above the impeller centre, negative below it.")),
    Section(_l("Liquid"), _PUMP, [
        Choice("liquid", _l("Liquid"), {"water": _l("Water"), "other": _l("Other")},
               header="liquid", required=True),
        _number("liquid_temperature_c", "liquid temperature", _l("Usual temperature"),
                _D.TEMPERATURE, -60, 400, _l("Used when no temperature is read.")),
        _number("density_kg_m3", "density", _l("Density"), _D.DENSITY, 400, 3000,
                _l("Leave empty for water.")),
        _number("vapour_pressure_pa", "vapour pressure", _l("Vapour pressure (absolute)"),
                _D.ABSOLUTE_PRESSURE, 0, 2e7, _l("Leave empty for water.")),
    ]),
    Section(_l("Limits"), _PUMP, [
        Choice("vibration_category", _l("ISO 10816-7 category"),
               {2: _l("II: general duty"), 1: _l("I: critical or hazardous duty")},
               header="vibration category", required=True, synonyms={"i": 1, "ii": 2}),
        _number("least_flow_share", "least flow", _l("Least flow, of best-efficiency flow"),
                _D.SHARE, 0, 1, _l("70 if empty (ANSI/HI 9.6.3).")),
        _number("most_flow_share", "most flow", _l("Most flow, of best-efficiency flow"),
                _D.SHARE, 1, 3, _l("120 if empty (ANSI/HI 9.6.3).")),
        Choice("service", _l("Service"), SERVICES, header="service",
               hint=_l("Sets the NPSH margin after ANSI/HI 9.6.1. Water if empty.")),
        _number("npsh_margin_m", "npsh margin", _l("Least NPSH margin"), _D.HEIGHT, 0, 100,
                _l("If empty, it follows the service: 1 to 1.5 m for water (unconfirmed).")),
    ], _l("The defaults are second-hand figures from standards. The maker's limits win.")),
]
# fmt: on
ASSET_FIELDS = [*IDENTITY, *(field for section in SECTIONS for field in section.fields)]

CURVE_SPEED = Number(
    "speed_rpm",
    _l("Speed of the curve"),
    Dimension.SPEED,
    60,
    50_000,
    header="speed",
    hint=_l("Leave empty if it is the pump's rated speed."),
)
CURVE_FIELDS = [
    Number("flow_m3_s", _l("Flow"), Dimension.FLOW, 0, 100, header="flow", required=True),
    Number("head_m", _l("Head"), Dimension.HEIGHT, 0, 5000, header="head"),
    Number("efficiency", _l("Efficiency"), Dimension.SHARE, 0, 1, header="efficiency"),
    Number("npshr_m", _l("NPSH required"), Dimension.HEIGHT, 0, 200, header="npshr"),
    Number("shaft_power_w", _l("Shaft power"), Dimension.SHAFT_POWER, 0.1, 5e7, header="power"),
]
MODEL = Text("model", _l("Model"), header="model")
IMPELLER = Number("impeller_m", _l("Impeller"), Dimension.BORE, 0.01, 10, header="impeller")
STAGES = Number("stages", _l("Stages"), low=1, high=500, whole=True, header="stages")
# What a catalogue says of a pump beside its curves.
OFFER_FIELDS = [
    Number(
        "motor_power_w",
        _l("Motor power"),
        Dimension.SHAFT_POWER,
        1,
        5e7,
        header="motor power",
        hint=_l("Leave empty if the motor is chosen apart."),
    ),
    Number(
        "outside_diameter_m",
        _l("Outside diameter"),
        Dimension.BORE,
        0.01,
        20,
        header="outside diameter",
        hint=_l("Of a pump that goes into a well."),
    ),
    Number(
        "price", _l("Price"), header="price", hint=_l("It is taken to be in a site's currency.")
    ),
]
