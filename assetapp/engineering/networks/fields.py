"""The inputs of a network and of its parts."""

from collections.abc import Mapping

from assetapp.core.language.i18n import _, _l
from assetapp.core.values.fields import Choice, Field, Number, Text, yes_or_no
from assetapp.core.values.units import Dimension
from assetapp.engineering.networks.models import Passage
from assetapp.engineering.systems.fields import FRICTION, MATERIAL_NAMES

_NAME = Text("name", _l("Name"), required=True, longest=60)
_PASSAGES = {
    Passage.OPEN: _l("Open"),
    Passage.CLOSED: _l("Closed"),
    Passage.ONE_WAY: _l("One way, by a check valve"),
}


def network_fields(sites: Mapping[int, str], *, imported: bool) -> list[Field]:
    """The inputs of a network. An imported network's file has its own law of friction."""
    inputs: list[Field] = [
        Text("name", _("Name"), required=True),
        Choice("site_id", _("Site"), sites, required=True),
        Number(
            "least_pressure_pa",
            _("Least pressure at an outlet"),
            Dimension.PRESSURE,
            low=0,
            high=1e7,
        ),
    ]
    if not imported:
        inputs.append(FRICTION)
    inputs.append(Text("notes", _("Notes"), longest=2000, lines=2))
    return inputs


def node_fields() -> list[Field]:
    kinds = {False: _("Junction or outlet"), True: _("Tank or reservoir")}
    return [
        _NAME,
        Choice("source", _("Kind"), kinds, required=True),
        Number(
            "elevation_m",
            _("Elevation"),
            Dimension.HEIGHT,
            low=-1e4,
            high=1e4,
            required=True,
            hint=_("Above any one datum. For a tank, that of its water surface."),
        ),
        Number("demand_m3_s", _("Fixed demand"), Dimension.FLOW, low=-100, high=100),
        Number(
            "outlet_flow_m3_s",
            _("Open outlet: its flow"),
            Dimension.FLOW,
            low=1e-7,
            high=100,
            hint=_("For a nozzle or a tap left open, whose flow follows the pressure."),
        ),
        Number(
            "outlet_pressure_pa", _("… at a pressure of"), Dimension.PRESSURE, low=100, high=1e7
        ),
        Number("least_pressure_pa", _("Least pressure"), Dimension.PRESSURE, low=0, high=1e7),
        Number("least_flow_m3_s", _("Least flow"), Dimension.FLOW, low=1e-7, high=100),
    ]


def pipe_fields(nodes: Mapping[int, str]) -> list[Field]:
    """The inputs of a pipe. `nodes` has the names of the network's nodes, by id."""
    return [
        _NAME,
        *_end_fields(nodes),
        Number("length_m", _("Length"), Dimension.HEIGHT, low=0.001, high=1e6),
        Number("bore_m", _("Bore"), Dimension.BORE, low=0.001, high=10, hint=_("When clean.")),
        Choice("material", _("Material"), MATERIAL_NAMES, required=True),
        Number("loss_k", _("Fittings, as the sum of their K"), high=1e6),
        Number(
            "equipment_loss_m", _("Head lost in equipment"), Dimension.HEIGHT, low=1e-6, high=1e4
        ),
        Number("equipment_flow_m3_s", _("… at a flow of"), Dimension.FLOW, low=1e-7, high=100),
        Number(
            "scale_m",
            _("Thickness of scale"),
            Dimension.BORE,
            high=1,
            hint=_("It narrows the pipe and its equipment, and roughens the wall."),
        ),
        Number(
            "least_flow_m3_s",
            _("Least flow"),
            Dimension.FLOW,
            low=1e-7,
            high=100,
            hint=_("For a pipe that serves something, such as a cooler."),
        ),
        Choice("passage", _("State"), _PASSAGES, required=True),
    ]


def pump_fields(nodes: Mapping[int, str], pumps: Mapping[int, str]) -> list[Field]:
    """The inputs of a pump. `pumps` has the names of the assets to choose from, by id."""
    return [
        _NAME,
        asset_field(pumps, required=True),
        *_end_fields(nodes),
        Number(
            "speed",
            _("Share of its rated speed"),
            Dimension.SHARE,
            low=0.1,
            high=1.5,
            required=True,
        ),
        yes_or_no("running", _("Running")),
    ]


def asset_field(pumps: Mapping[int, str], *, required: bool) -> Choice:
    hint = _("Its curve is used, with today's wear.")
    return Choice("asset_id", _("Pump"), pumps, required=required, prompt=True, hint=hint)


def _end_fields(nodes: Mapping[int, str]) -> list[Field]:
    return [
        Choice("start_id", _("From node"), nodes, required=True, prompt=True),
        Choice("end_id", _("To node"), nodes, required=True, prompt=True),
    ]
