"""The inputs of a system and of its sections."""

from analytics.hydraulics.duty import Arrangement
from analytics.hydraulics.fittings import SCHEDULES
from assetapp.core.language.i18n import _l, lazy_pgettext
from assetapp.core.values.fields import Choice, Day, Field, Number, Text
from assetapp.core.values.units import Dimension
from assetapp.engineering.systems.models import Control, Side

ARRANGEMENTS = {Arrangement.PARALLEL: _l("In parallel"), Arrangement.SERIES: _l("In series")}
CONTROLS = {
    Control.PIPEWORK: _l("The pipework, as into a tank"),
    Control.DEMAND: _l("Taps or a control valve"),
}
SIDES = {
    Side.COMMON_SUCTION: _l("Suction"),
    Side.SUCTION: _l("Suction, one for each pump"),
    Side.DISCHARGE: _l("Discharge, one for each pump"),
    Side.COMMON_DISCHARGE: _l("Discharge"),
}
MATERIAL_NAMES = {
    "steel": _l("New steel"),
    "used steel": _l("Used steel"),
    "galvanised steel": _l("Galvanised steel"),
    "cast iron": _l("Cast iron"),
    "concrete": _l("Concrete"),
    "plastic": _l("PVC or polyethylene"),
    "copper": _l("Copper"),
    "scaled": _l("Scaled or rusted"),
}
FITTING_NAMES = {
    "elbow_90": _l("90° elbow"),
    "elbow_45": _l("45° elbow"),
    "long_bend_90": _l("Long 90° bend"),
    "return_180": _l("Return bend"),
    "tee_run": _l("Tee, straight through"),
    "tee_branch": _l("Tee, through the branch"),
    "gate_valve": _l("Gate valve"),
    "ball_valve": _l("Ball valve"),
    "butterfly_valve": _l("Butterfly valve"),
    "globe_valve": _l("Globe valve"),
    "swing_check_valve": _l("Swing check valve"),
    "foot_valve": _l("Foot valve with strainer"),
    "entrance": _l("Entrance from a tank"),
    "exit": _l("Exit into a tank or the open"),
}
_FRICTION_LAWS = {False: _l("Darcy-Weisbach"), True: _l("Hazen-Williams")}
FRICTION = Choice("hazen_williams", _l("Friction law"), _FRICTION_LAWS, required=True)
_LEVEL_HINT = _l("Above the impeller centre, and negative below it.")
_PRESSURE_HINT = _l("Empty for an open tank.")
SYSTEM_FIELDS: list[Field] = [
    Text("name", _l("Name"), required=True),
    Choice("control", _l("What sets the flow"), CONTROLS, required=True),
    Choice("arrangement", _l("Several pumps run"), ARRANGEMENTS, required=True),
    Number("required_flow_m3_s", _l("Flow required"), Dimension.FLOW, low=1e-6, high=100),
    Number(
        "suction_level_m",
        _l("Level at the source"),
        Dimension.HEIGHT,
        low=-50,
        high=3000,
        hint=_LEVEL_HINT,
    ),
    Number(
        "suction_pressure_pa",
        _l("Pressure on the source"),
        Dimension.PRESSURE,
        low=-1e5,
        high=1e8,
        hint=_PRESSURE_HINT,
    ),
    Number(
        "delivery_level_m",
        _l("Level of the delivery"),
        Dimension.HEIGHT,
        low=-3000,
        high=5000,
        hint=_LEVEL_HINT,
    ),
    Number(
        "delivery_pressure_pa",
        _l("Pressure needed there"),
        Dimension.PRESSURE,
        low=-1e5,
        high=1e8,
        hint=_PRESSURE_HINT,
    ),
    Number(
        "specific_capacity_m2_s",
        _l("Specific capacity of a well"),
        Dimension.SPECIFIC_CAPACITY,
        low=1e-6,
        high=10,
        hint=_l("Only if the source is a well. Its level is then the one at rest."),
    ),
    FRICTION,
    Day(
        "sound_from",
        _l("Sound from"),
        hint=_l("Changes count from the four weeks after this day, or else the first readings."),
    ),
    Text("notes", _l("Notes"), longest=5000, lines=2),
]
SECTION_FIELDS: list[Field] = [
    Text("name", _l("Name"), required=True),
    Choice("side", _l("Side"), SIDES, required=True),
    Number("length_m", _l("Length"), Dimension.HEIGHT, low=0, high=1e6),
    Number("nominal_in", _l("Nominal size, in inches"), low=0.1, high=100),
    Choice(
        "schedule",
        lazy_pgettext("pipe", "Schedule"),
        {name: name for name in SCHEDULES},
        required=True,
    ),
    Choice(
        "material",
        _l("Material"),
        MATERIAL_NAMES,
        required=True,
        hint=_l("It gives a usual roughness and C, which are second-hand figures."),
    ),
]
FITTING_FIELDS: list[Field] = [
    Number(name, label, high=1000, whole=True) for name, label in FITTING_NAMES.items()
]
RARER_FIELDS: list[Field] = [
    Number(
        "bore_m",
        _l("Bore"),
        Dimension.BORE,
        low=0.002,
        high=10,
        hint=_l("In place of the nominal size."),
    ),
    Number(
        "roughness_m",
        _l("Roughness"),
        Dimension.ROUGHNESS,
        low=0,
        high=0.1,
        hint=_l("In place of the material's."),
    ),
    Number("hazen_williams_c", _l("Hazen-Williams C"), low=20, high=170),
    Number(
        "from_bore_m",
        _l("Bore before it"),
        Dimension.BORE,
        low=0.002,
        high=10,
        hint=_l("Only where the bore changes in a step."),
    ),
    Number("loss_k", _l("Other fittings, as K"), high=1e6),
    Number(
        "equipment_loss_m",
        _l("Head lost in equipment"),
        Dimension.HEIGHT,
        low=0,
        high=5000,
        hint=_l("A filter or a heat exchanger, from its data sheet."),
    ),
    Number("equipment_flow_m3_s", _l("… at a flow of"), Dimension.FLOW, low=1e-7, high=100),
    Number("copies", _l("Alike and side by side"), low=1, high=200, whole=True, required=True),
    Text(
        "parallel_group",
        _l("Parallel group"),
        longest=40,
        hint=_l("Sections with the same name here share the flow."),
    ),
    Text(
        "branch",
        _l("Branch of that group"),
        longest=40,
        hint=_l("Sections with the same name here follow one another."),
    ),
]
