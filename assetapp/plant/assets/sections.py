"""The sections of an asset's form that hold its ratings, installation and limits."""

from dataclasses import dataclass

from analytics.condition.standards import Service
from assetapp.core.language.i18n import _l
from assetapp.core.values.fields import Choice, Day, Field, Number, Text, yes_or_no
from assetapp.core.values.units import Dimension
from assetapp.plant.assets.models import AssetType

_ONE_LITRE_AN_HOUR = 1e-3 / 3600
_EQUIPMENT = tuple(asset_type for asset_type in AssetType if asset_type != AssetType.ROUTE)
_PUMPS = (AssetType.PUMP,)
_PUMPS_AND_MOTORS = (AssetType.PUMP, AssetType.MOTOR)
SERVICES = {
    Service.WATER: _l("Water"),
    Service.WASTEWATER: _l("Wastewater"),
    Service.BUILDING: _l("Building services"),
    Service.CHEMICAL: _l("Chemical process"),
    Service.HYDROCARBON: _l("Hydrocarbon process"),
    Service.PULP: _l("Pulp and paper"),
}


@dataclass(frozen=True)
class Section:
    """Fields that belong together, and the types of asset that have them."""

    title: str
    types: tuple[AssetType, ...]
    fields: list[Field]
    hint: str = ""


NAMEPLATE = Section(
    title=_l("Nameplate"),
    types=_EQUIPMENT,
    fields=[
        Text("maker", _l("Maker"), header="maker"),
        Text("model", _l("Model"), header="model"),
        Text("serial_number", _l("Serial number"), header="serial number"),
        Day("installed_on", _l("Installed on"), header="installed"),
    ],
)

PUMP_RATING = Section(
    title=_l("Pump rating"),
    types=_PUMPS,
    fields=[
        Number(
            "rated_flow_m3_s",
            _l("Rated flow"),
            Dimension.FLOW,
            low=_ONE_LITRE_AN_HOUR,
            high=100,
            header="rated flow",
        ),
        Number(
            "rated_head_m",
            _l("Rated head"),
            Dimension.HEIGHT,
            low=0.1,
            high=5000,
            header="rated head",
        ),
        Number(
            "best_flow_m3_s",
            _l("Best-efficiency flow"),
            Dimension.FLOW,
            low=_ONE_LITRE_AN_HOUR,
            high=100,
            header="best efficiency flow",
            hint=_l("Needed only if the curve has no efficiency peak."),
        ),
        Number(
            "overhaul_cost",
            _l("Cost of an overhaul"),
            low=0.01,
            high=1e12,
            header="overhaul cost",
            hint=_l("In the site's currency. It gives a worn pump its best overhaul date."),
        ),
    ],
)

MOTOR_AND_DRIVE = Section(
    title=_l("Motor and drive"),
    types=_PUMPS_AND_MOTORS,
    fields=[
        Number(
            "rated_speed_rpm",
            _l("Rated speed"),
            Dimension.SPEED,
            low=60,
            high=50_000,
            header="rated speed",
        ),
        Number(
            "motor_power_w",
            _l("Motor power"),
            Dimension.SHAFT_POWER,
            low=1,
            high=5e7,
            header="motor power",
        ),
        Number(
            "motor_efficiency",
            _l("Motor efficiency"),
            Dimension.SHARE,
            low=0.1,
            high=1,
            header="motor efficiency",
        ),
        Number(
            "rated_voltage_v",
            _l("Rated voltage"),
            Dimension.VOLTAGE,
            low=6,
            high=40_000,
            header="rated voltage",
        ),
        Number(
            "rated_current_a",
            _l("Rated current"),
            Dimension.CURRENT,
            low=0.01,
            high=20_000,
            header="rated current",
        ),
        Number(
            "rated_power_factor",
            _l("Rated power factor"),
            low=0.1,
            high=1,
            header="rated power factor",
        ),
        Number(
            "rated_frequency_hz",
            _l("Rated frequency"),
            Dimension.FREQUENCY,
            low=10,
            high=1000,
            header="rated frequency",
        ),
        Number(
            "service_factor",
            _l("Service factor"),
            low=1,
            high=2,
            header="service factor",
            hint=_l("1 if empty."),
        ),
        Choice("phases", _l("Phases"), {3: "3", 1: "1"}, header="phases", hint=_l("3 if empty.")),
        Choice(
            "insulation_class",
            _l("Insulation class"),
            {"B": "B", "F": "F", "H": "H"},
            header="insulation class",
            hint=_l("F if empty."),
        ),
        yes_or_no("variable_speed", _l("Variable-speed drive"), header="variable speed"),
        Number(
            "transmission_efficiency",
            _l("Belt or gear efficiency"),
            Dimension.SHARE,
            low=0.3,
            high=1,
            header="transmission efficiency",
            hint=_l("Empty for a direct coupling. A V-belt is about 96."),
        ),
        Number(
            "voltage_unbalance",
            _l("Most voltage unbalance"),
            Dimension.SHARE,
            low=0.001,
            high=1,
            header="voltage unbalance",
            hint=_l("2 if empty. NEMA MG-1 derates a fully loaded motor from 1."),
        ),
        Number(
            "current_unbalance",
            _l("Most current unbalance"),
            Dimension.SHARE,
            low=0.001,
            high=1,
            header="current unbalance",
            hint=_l("10 if empty (common practice, unconfirmed)."),
        ),
    ],
)

GAUGES_AND_PIPES = Section(
    title=_l("Gauges and pipes"),
    types=_PUMPS,
    hint=_l("Bores are at the gauges. Heights are above the impeller centre, negative below it."),
    fields=[
        Number(
            "suction_bore_m",
            _l("Suction bore"),
            Dimension.BORE,
            low=0.005,
            high=5,
            header="suction bore",
        ),
        Number(
            "discharge_bore_m",
            _l("Discharge bore"),
            Dimension.BORE,
            low=0.005,
            high=5,
            header="discharge bore",
        ),
        Number(
            "suction_gauge_height_m",
            _l("Suction gauge height"),
            Dimension.HEIGHT,
            low=-100,
            high=100,
            header="suction gauge height",
        ),
        Number(
            "discharge_gauge_height_m",
            _l("Discharge gauge height"),
            Dimension.HEIGHT,
            low=-100,
            high=3000,
            header="discharge gauge height",
        ),
        Number(
            "suction_level_m",
            _l("Suction level"),
            Dimension.HEIGHT,
            low=-15,
            high=3000,
            header="suction level",
            hint=_l("With no suction gauge: the open surface, or the level gauge's zero."),
        ),
        Number(
            "suction_loss_k",
            _l("Suction loss K"),
            low=0,
            high=1000,
            header="suction loss coefficient",
            hint=_l("From that surface to the pump, in velocity heads."),
        ),
        Number(
            "discharge_loss_k",
            _l("Discharge loss K"),
            low=0,
            high=1000,
            header="discharge loss coefficient",
            hint=_l("From the pump to its gauge, in velocity heads."),
        ),
    ],
)

LIQUID = Section(
    title=_l("Liquid"),
    types=_PUMPS,
    fields=[
        Choice(
            "liquid",
            _l("Liquid"),
            {"water": _l("Water"), "other": _l("Other")},
            header="liquid",
            required=True,
        ),
        Number(
            "liquid_temperature_c",
            _l("Usual temperature"),
            Dimension.TEMPERATURE,
            low=-60,
            high=400,
            header="liquid temperature",
            hint=_l("Used when no temperature is read."),
        ),
        Number(
            "density_kg_m3",
            _l("Density"),
            Dimension.DENSITY,
            low=400,
            high=3000,
            header="density",
            hint=_l("Leave empty for water."),
        ),
        Number(
            "vapour_pressure_pa",
            _l("Vapour pressure (absolute)"),
            Dimension.ABSOLUTE_PRESSURE,
            low=0,
            high=2e7,
            header="vapour pressure",
            hint=_l("Leave empty for water."),
        ),
    ],
)

LIMITS = Section(
    title=_l("Limits"),
    types=_PUMPS,
    hint=_l("The defaults are second-hand figures from standards. The maker's limits win."),
    fields=[
        Choice(
            "vibration_category",
            _l("ISO 10816-7 category"),
            {2: _l("II: general duty"), 1: _l("I: critical or hazardous duty")},
            header="vibration category",
            required=True,
            synonyms={"i": 1, "ii": 2},
        ),
        Number(
            "least_flow_share",
            _l("Least flow, of best-efficiency flow"),
            Dimension.SHARE,
            low=0,
            high=1,
            header="least flow",
            hint=_l("70 if empty (ANSI/HI 9.6.3)."),
        ),
        Number(
            "most_flow_share",
            _l("Most flow, of best-efficiency flow"),
            Dimension.SHARE,
            low=1,
            high=3,
            header="most flow",
            hint=_l("120 if empty (ANSI/HI 9.6.3)."),
        ),
        Choice(
            "service",
            _l("Service"),
            SERVICES,
            header="service",
            hint=_l("Sets the NPSH margin after ANSI/HI 9.6.1. Water if empty."),
        ),
        Number(
            "npsh_margin_m",
            _l("Least NPSH margin"),
            Dimension.HEIGHT,
            low=0,
            high=100,
            header="npsh margin",
            hint=_l("If empty, it follows the service: 1 to 1.5 m for water (unconfirmed)."),
        ),
    ],
)
