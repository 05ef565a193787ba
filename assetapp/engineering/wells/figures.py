"""A well's headline figures, for its page and for reports."""

from analytics.hydraulics.well_log import Seen
from analytics.hydraulics.wells import Levels
from assetapp.core.language.i18n import _
from assetapp.core.values.display import UNKNOWN, Tile, amount, day
from assetapp.core.values.times import from_ms
from assetapp.core.values.units import Dimension
from assetapp.engineering.wells.survey import Survey


def tiles(survey: Survey) -> list[Tile]:
    """Each with the day on which it was seen, or else what it needs."""

    def tile(label: str, seen: Seen | Levels | None, name: str, lacks: str) -> Tile:
        if seen is None:
            return Tile(label, UNKNOWN, lacks)
        dimension = Dimension.SPECIFIC_CAPACITY if "capacity" in name else Dimension.HEIGHT
        when = survey.asset.site.today(from_ms(seen.time_ms))
        return Tile(label, amount(getattr(seen, name), dimension), day(when))

    return [
        tile(_("Static level"), survey.static, "value", _("Needs a depth at rest")),
        tile(_("Pumping level"), survey.pumping, "pumping_m", _("Needs a depth while pumping")),
        tile(_("Drawdown"), survey.drawdown, "drawdown_m", _("Needs both levels together")),
        tile(
            _("Specific capacity"),
            survey.capacity,
            "specific_capacity_m2_s",
            _("Needs a drawdown and a measured flow"),
        ),
    ]
