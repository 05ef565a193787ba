"""The inputs of the register."""

from assetapp.core.language.i18n import _l
from assetapp.core.values.fields import Choice, Field, Number, Text
from assetapp.core.values.units import Dimension
from assetapp.plant.assets import sections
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

TIME_ZONE = Text(
    "time_zone",
    _l("Time zone"),
    header="time zone",
    required=True,
    hint=_l("Such as America/Guayaquil. Due dates and typed times follow this clock."),
)
SITE_FIELDS: list[Field] = [
    Text("name", _l("Name"), header="site", required=True),
    TIME_ZONE,
    Number(
        "altitude_m",
        _l("Altitude"),
        Dimension.HEIGHT,
        low=-500,
        high=6000,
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
        low=1800,
        high=3.6e8,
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

SECTIONS = [
    sections.NAMEPLATE,
    sections.PUMP_RATING,
    sections.MOTOR_AND_DRIVE,
    sections.GAUGES_AND_PIPES,
    sections.LIQUID,
    sections.LIMITS,
]
ASSET_FIELDS = [*IDENTITY, *(field for section in SECTIONS for field in section.fields)]

CURVE_SPEED = Number(
    "speed_rpm",
    _l("Speed of the curve"),
    Dimension.SPEED,
    low=60,
    high=50_000,
    header="speed",
    hint=_l("Leave empty if it is the pump's rated speed."),
)
CURVE_FIELDS = [
    Number("flow_m3_s", _l("Flow"), Dimension.FLOW, low=0, high=100, header="flow", required=True),
    Number("head_m", _l("Head"), Dimension.HEIGHT, low=0, high=5000, header="head"),
    Number("efficiency", _l("Efficiency"), Dimension.SHARE, low=0, high=1, header="efficiency"),
    Number("npshr_m", _l("NPSH required"), Dimension.HEIGHT, low=0, high=200, header="npshr"),
    Number(
        "shaft_power_w", _l("Shaft power"), Dimension.SHAFT_POWER, low=0.1, high=5e7, header="power"
    ),
]
MODEL = Text("model", _l("Model"), header="model")
IMPELLER = Number(
    "impeller_m", _l("Impeller"), Dimension.BORE, low=0.01, high=10, header="impeller"
)
STAGES = Number("stages", _l("Stages"), low=1, high=500, whole=True, header="stages")
# What a catalogue says of a pump beside its curves.
OFFER_FIELDS = [
    Number(
        "motor_power_w",
        _l("Motor power"),
        Dimension.SHAFT_POWER,
        low=1,
        high=5e7,
        header="motor power",
        hint=_l("Leave empty if the motor is chosen apart."),
    ),
    Number(
        "outside_diameter_m",
        _l("Outside diameter"),
        Dimension.BORE,
        low=0.01,
        high=20,
        header="outside diameter",
        hint=_l("Of a pump that goes into a well."),
    ),
    Number(
        "price", _l("Price"), header="price", hint=_l("It is taken to be in a site's currency.")
    ),
]
