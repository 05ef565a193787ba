"""What users enter about savings."""

from analytics.energy.tariffs import YEAR_S
from assetapp.core.language.i18n import _l
from assetapp.core.values.fields import Number, Text
from assetapp.core.values.units import Dimension

TERMS_FIELDS = (
    Number("rate", _l("Discount rate"), Dimension.SHARE, low=0, high=1, required=True),
    Number("years", _l("Years"), low=1, high=50, whole=True, required=True),
)
STATED_FIELDS = (
    Number(
        "run_s_per_year",
        _l("Run hours a year"),
        Dimension.DURATION,
        low=3600,
        high=YEAR_S,
        hint=_l("Leave empty to go by the hour counter, the readings or the stated use."),
    ),
    Number(
        "pump_efficiency",
        _l("Attainable pump efficiency"),
        Dimension.SHARE,
        low=0.1,
        high=0.93,
        hint=_l("Of another pump at this duty. Used if none in the catalogue saves energy."),
    ),
    Number(
        "motor_efficiency",
        _l("Efficiency of a new motor"),
        Dimension.SHARE,
        low=0.5,
        high=0.98,
        hint=_l("At full load. Leave empty for a NEMA Premium motor."),
    ),
    Number(
        "bore_m",
        _l("Bore of an enlarged pipe"),
        Dimension.BORE,
        low=0.01,
        high=3,
        hint=_l("Leave empty for the next standard size."),
    ),
)
QUOTE_FIELDS = (
    Number("investment", _l("Investment"), hint=_l("Equipment, engineering and fitting.")),
    Number(
        "upkeep_per_year",
        _l("Added upkeep a year"),
        low=-1e12,
        hint=_l("Negative if the measure saves upkeep."),
    ),
    Text("source", _l("Source of the price")),
)
