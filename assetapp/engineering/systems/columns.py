"""The list of systems, and the tables of a system's page, as files."""

from collections.abc import Mapping, Sequence

from assetapp.core.language.i18n import _
from assetapp.core.pages.listing import Columns, measured_column
from assetapp.core.values.units import Dimension
from assetapp.engineering.systems.figures import PumpPoint, SectionLoss
from assetapp.engineering.systems.layout import bore_of
from assetapp.engineering.systems.models import PumpSystem
from assetapp.engineering.systems.wording import STATES
from assetapp.plant.assets.models import Asset


def system_columns(pumps_by_system: Mapping[int, Sequence[Asset]]) -> Columns[PumpSystem]:
    def tags(system: PumpSystem) -> str:
        return ", ".join(pump.tag for pump in pumps_by_system.get(system.id, ()))

    return Columns(
        "systems",
        {
            _("Name"): lambda system: system.name,
            _("Site"): lambda system: system.site.name,
            _("Pumps"): tags,
            **measured_column(
                _("Flow required"), Dimension.FLOW, lambda system: system.required_flow_m3_s
            ),
        },
    )


def pump_columns() -> Columns[PumpPoint]:
    return Columns(
        "duty-point",
        {
            _("Pump"): lambda point: point.member.asset.tag,
            _("State"): lambda point: str(STATES[point.state].label),
            **measured_column(_("Flow"), Dimension.FLOW, lambda point: point.flow_m3_s),
            **measured_column(_("Head"), Dimension.HEIGHT, lambda point: point.head_m),
            **measured_column(_("Power"), Dimension.POWER, lambda point: point.input_power_w),
            **measured_column(_("NPSH available"), Dimension.HEIGHT, lambda point: point.npsha_m),
            **measured_column(_("NPSH required"), Dimension.HEIGHT, lambda point: point.npshr_m),
        },
    )


def loss_columns() -> Columns[SectionLoss]:
    return Columns(
        "losses",
        {
            _("Section"): lambda loss: loss.section.name,
            **measured_column(_("Length"), Dimension.HEIGHT, lambda loss: loss.section.length_m),
            **measured_column(_("Bore"), Dimension.BORE, lambda loss: bore_of(loss.section)),
            **measured_column(_("Flow"), Dimension.FLOW, lambda loss: loss.flow_m3_s),
            **measured_column(
                _("Velocity"), Dimension.LIQUID_SPEED, lambda loss: loss.velocity_m_s
            ),
            **measured_column(_("Friction"), Dimension.HEIGHT, lambda loss: loss.friction_m),
            **measured_column(_("Loss"), Dimension.HEIGHT, lambda loss: loss.loss_m),
            _("Warning"): lambda loss: loss.warning,
        },
    )
