"""The inputs of a well and of its tests."""

from scipy.constants import day, hour, mega, minute

from assetapp.core.language.i18n import _l
from assetapp.core.values.fields import Day, Field, Number, Text, yes_or_no
from assetapp.core.values.units import Dimension, Unit

_D = Dimension
_DAYS, _MINUTES = Unit("d", day), Unit("min", minute)
_DEEPEST_M = 3000
_PUBLISHED = _l("The default is published for submersible sets, second-hand.")


def _depth(name: str, label: str, hint: str = "", low: float = 0.1) -> Number:
    return Number(name, label, _D.HEIGHT, low, _DEEPEST_M, hint=hint)


# fmt: off
WELL_SECTIONS: list[tuple[str, list[Field]]] = [
    (_l("Well and pump"), [
        _depth("depth_m", _l("Depth of the well"), _l("All depths are below the wellhead.")),
        _depth("setting_m", _l("Pump setting"), _l("The depth of the first impeller.")),
        _depth("top_flange_m", _l("Top flange"), _l("The depth at which the riser begins.")),
        yes_or_no("cooling_sleeve", _l("Cooling sleeve")),
        Number("yield_m3_s", _l("Yield"), _D.FLOW, 1e-5, 10,
               hint=_l("The flow that the well can keep up.")),
        Number("specific_capacity_m2_s", _l("Specific capacity when new"), _D.SPECIFIC_CAPACITY,
               1e-6, 10, hint=_l("At the usual flow. If empty, the first measurements serve.")),
        Number("daily_volume_m3", _l("Water needed on the peak day"), _D.VOLUME, 0.1, 1e6),
        Number("daily_pumping_s", _l("Pumping time allowed a day"), _D.DURATION, hour / 10, day,
               required=True, hint=_l("Design practice is 12 hours or less.")),
    ]),
    (_l("Aquifer and season"), [
        Number("transmissivity_m2_s", _l("Transmissivity"), _D.PLAIN, 0.01 / day, 1e6 / day,
               typed_in=Unit("m²/d", 1 / day), hint=_l("From the driller's pumping test.")),
        Number("storativity", _l("Storativity"), _D.PLAIN, 1e-7, 0.5,
               typed_in=Unit("", 1), hint=_l("Such as 0.0002 in a confined aquifer.")),
        Number("bore_m", _l("Bore at the screen"), _D.BORE, 0.02, 20),
        Number("season_s", _l("Pumping season"), _D.DURATION, day, 3660 * day, required=True,
               typed_in=_DAYS, hint=_l("The default of half a year is assumed.")),
    ]),
    (_l("Limits"), [
        Number("recovery_s", _l("Recovery time"), _D.DURATION, minute, 168 * hour, required=True,
               hint=_l("A logged level is static this long after a stop. 4 hours is assumed.")),
        Number("most_capacity_loss", _l("Greatest loss of specific capacity"), _D.SHARE, 0.01, 0.99,
               required=True, hint=_l("The default of a fifth is assumed.")),
        Number("longest_standstill_s", _l("Longest standstill"), _D.DURATION, day, 3660 * day,
               required=True, typed_in=_DAYS, hint=_PUBLISHED),
        Number("most_sand_kg_m3", _l("Most sand"), _D.CONCENTRATION, 1e-4, 10, required=True,
               hint=_PUBLISHED),
        Number("least_rest_s", _l("Least rest before a restart"), _D.DURATION, 6, 4 * hour,
               typed_in=_MINUTES, hint=_l("If empty, it follows the motor's size and poles.")),
        _depth("least_cover_m", _l("Least water over the top flange"),
               _l("If empty, NPSH required less 10 m, and at least 0.5 m."), 0),
    ]),
]
INSULATION = Number("insulation_ohm", _l("Insulation"), _D.PLAIN, 0, 1e13,
                    typed_in=Unit("MΩ", mega), hint=_l("Of the motor and its cable, warm."))
TEST_FIELDS: list[Field] = [
    Day("day", _l("Date"), required=True),
    _depth("static_m", _l("Static depth"), _l("Down to the water, once it has recovered."), -100),
    _depth("pumping_m", _l("Pumping depth"), _l("Down to the water, once it is steady."), -100),
    Number("flow_m3_s", _l("Flow"), _D.FLOW, 1e-5, 10),
    Text("datum", _l("Measured from"), longest=60, hint=_l("Such as the top of the dip tube.")),
    Number("datum_m", _l("Its height above the wellhead"), _D.HEIGHT, -50, 50, required=True),
    Number("sand_kg_m3", _l("Sand"), _D.CONCENTRATION, 0, 100, hint=_l("The same as g/m³.")),
    INSULATION,
    Text("notes", _l("Notes"), longest=2000, lines=2),
]
# fmt: on
WELL_FIELDS = [field for _title, fields in WELL_SECTIONS for field in fields]
