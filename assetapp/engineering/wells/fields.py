"""The inputs of a well and of its tests."""

from scipy.constants import day, hour, mega, minute

from assetapp.core.language.i18n import _l
from assetapp.core.values.fields import Day, Field, Number, Text, yes_or_no
from assetapp.core.values.units import Dimension, Unit

_DAYS = Unit("d", day)
_MINUTES = Unit("min", minute)
_MAX_DEPTH_M = 3000
# The water of an artesian well stands above the point that it is measured from.
_MIN_WATER_DEPTH_M = -100
_PUBLISHED_HINT = _l("The default is published for submersible sets, second-hand.")


def _depth(name: str, label: str, hint: str = "", low: float = 0.1) -> Number:
    return Number(name, label, Dimension.HEIGHT, low=low, high=_MAX_DEPTH_M, hint=hint)


WELL_SECTIONS: list[tuple[str, list[Field]]] = [
    (
        _l("Well and pump"),
        [
            _depth("depth_m", _l("Depth of the well"), _l("All depths are below the wellhead.")),
            _depth("setting_m", _l("Pump setting"), _l("The depth of the first impeller.")),
            _depth("top_flange_m", _l("Top flange"), _l("The depth at which the riser begins.")),
            yes_or_no("cooling_sleeve", _l("Cooling sleeve")),
            Number(
                "yield_m3_s",
                _l("Yield"),
                Dimension.FLOW,
                low=1e-5,
                high=10,
                hint=_l("The flow that the well can keep up."),
            ),
            Number(
                "specific_capacity_m2_s",
                _l("Specific capacity when new"),
                Dimension.SPECIFIC_CAPACITY,
                low=1e-6,
                high=10,
                hint=_l("At the usual flow. If empty, the first measurements serve."),
            ),
            Number(
                "daily_volume_m3",
                _l("Water needed on the peak day"),
                Dimension.VOLUME,
                low=0.1,
                high=1e6,
            ),
            Number(
                "daily_pumping_s",
                _l("Pumping time allowed a day"),
                Dimension.DURATION,
                low=hour / 10,
                high=day,
                required=True,
                hint=_l("Design practice is 12 hours or less."),
            ),
        ],
    ),
    (
        _l("Aquifer and season"),
        [
            Number(
                "transmissivity_m2_s",
                _l("Transmissivity"),
                Dimension.PLAIN,
                low=0.01 / day,
                high=1e6 / day,
                typed_in=Unit("m²/d", 1 / day),
                hint=_l("From the driller's pumping test."),
            ),
            Number(
                "storativity",
                _l("Storativity"),
                Dimension.PLAIN,
                low=1e-7,
                high=0.5,
                typed_in=Unit("", 1),
                hint=_l("Such as 0.0002 in a confined aquifer."),
            ),
            Number("bore_m", _l("Bore at the screen"), Dimension.BORE, low=0.02, high=20),
            Number(
                "season_s",
                _l("Pumping season"),
                Dimension.DURATION,
                low=day,
                high=3660 * day,
                required=True,
                typed_in=_DAYS,
                hint=_l("The default of half a year is assumed."),
            ),
        ],
    ),
    (
        _l("Limits"),
        [
            Number(
                "recovery_s",
                _l("Recovery time"),
                Dimension.DURATION,
                low=minute,
                high=168 * hour,
                required=True,
                hint=_l("A logged level is static this long after a stop. 4 hours is assumed."),
            ),
            Number(
                "most_capacity_loss",
                _l("Greatest loss of specific capacity"),
                Dimension.SHARE,
                low=0.01,
                high=0.99,
                required=True,
                hint=_l("The default of a fifth is assumed."),
            ),
            Number(
                "longest_standstill_s",
                _l("Longest standstill"),
                Dimension.DURATION,
                low=day,
                high=3660 * day,
                required=True,
                typed_in=_DAYS,
                hint=_PUBLISHED_HINT,
            ),
            Number(
                "most_sand_kg_m3",
                _l("Most sand"),
                Dimension.CONCENTRATION,
                low=1e-4,
                high=10,
                required=True,
                hint=_PUBLISHED_HINT,
            ),
            Number(
                "least_rest_s",
                _l("Least rest before a restart"),
                Dimension.DURATION,
                low=6,
                high=4 * hour,
                typed_in=_MINUTES,
                hint=_l("If empty, it follows the motor's size and poles."),
            ),
            _depth(
                "least_cover_m",
                _l("Least water over the top flange"),
                _l("If empty, NPSH required less 10 m, and at least 0.5 m."),
                low=0,
            ),
        ],
    ),
]
INSULATION = Number(
    "insulation_ohm",
    _l("Insulation"),
    Dimension.PLAIN,
    low=0,
    high=1e13,
    typed_in=Unit("MΩ", mega),
    hint=_l("Of the motor and its cable, warm."),
)
TEST_FIELDS: list[Field] = [
    Day("day", _l("Date"), required=True),
    _depth(
        "static_m",
        _l("Static depth"),
        _l("Down to the water, once it has recovered."),
        low=_MIN_WATER_DEPTH_M,
    ),
    _depth(
        "pumping_m",
        _l("Pumping depth"),
        _l("Down to the water, once it is steady."),
        low=_MIN_WATER_DEPTH_M,
    ),
    Number("flow_m3_s", _l("Flow"), Dimension.FLOW, low=1e-5, high=10),
    Text("datum", _l("Measured from"), longest=60, hint=_l("Such as the top of the dip tube.")),
    Number(
        "datum_m",
        _l("Its height above the wellhead"),
        Dimension.HEIGHT,
        low=-50,
        high=50,
        required=True,
    ),
    Number(
        "sand_kg_m3",
        _l("Sand"),
        Dimension.CONCENTRATION,
        low=0,
        high=100,
        hint=_l("The same as g/m³."),
    ),
    INSULATION,
    Text("notes", _l("Notes"), longest=2000, lines=2),
]
WELL_FIELDS = [field for _title, fields in WELL_SECTIONS for field in fields]
