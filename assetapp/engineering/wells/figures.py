"""A well's headline figures, for its page and for reports."""

from analytics.hydraulics.well_log import Seen
from analytics.hydraulics.wells import Levels
from assetapp.core.language.i18n import _
from assetapp.core.values.display import UNKNOWN, Tile, amount, day
from assetapp.core.values.units import Dimension
from assetapp.engineering.wells.survey import Survey


def tiles(survey: Survey) -> list[Tile]:
    """The latest levels, each with the day on which it was seen, or else with what it needs."""

    def tile(
        label: str,
        source: Seen | Levels | None,
        attribute: str,
        lacks: str,
        dimension: Dimension = Dimension.HEIGHT,
    ) -> Tile:
        if source is None:
            return Tile(label, UNKNOWN, lacks)
        value = amount(getattr(source, attribute), dimension)
        return Tile(label, value, day(survey.day_of(source.time_ms)))

    return [
        tile(_("Static level"), survey.static, "value", _("Needs a depth at rest")),
        tile(_("Pumping level"), survey.pumping, "pumping_m", _("Needs a depth while pumping")),
        tile(_("Drawdown"), survey.drawdown, "drawdown_m", _("Needs both levels together")),
        tile(
            _("Specific capacity"),
            survey.capacity,
            "specific_capacity_m2_s",
            _("Needs a drawdown and a measured flow"),
            Dimension.SPECIFIC_CAPACITY,
        ),
    ]
