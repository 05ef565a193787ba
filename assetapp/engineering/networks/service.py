"""Keeping a network: entered part by part, or imported from EPANET."""

from sqlmodel import Session, col, func, select

from analytics.hydraulics.network_state import Cause
from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.files.text import decode
from assetapp.core.language.i18n import _
from assetapp.core.values.fields import Values
from assetapp.core.values.times import Stamp
from assetapp.engineering.networks import wording
from assetapp.engineering.networks.checks import check_ends, check_pipe
from assetapp.engineering.networks.inp import Model, made_safe, pump_names
from assetapp.engineering.networks.models import (
    Network,
    NetworkFile,
    NetworkNode,
    NetworkPipe,
    NetworkPump,
    Part,
)
from assetapp.engineering.networks.plan import clean_pipe, parts_of
from assetapp.engineering.networks.solver import solve
from assetapp.engineering.systems.layout import member_of
from assetapp.plant.assets.models import Asset

MAX_FILE_MB = 20
_LINK_MODELS = (NetworkPipe, NetworkPump)


def read_file(content: bytes) -> str:
    """The safe text of an uploaded .inp file.

    A file that EPANET can read but not solve is accepted, so that its page can show the fault.
    """
    if len(content) > MAX_FILE_MB * 2**20:
        raise RefusedError(_("The file is over %(most)s MB.", most=MAX_FILE_MB), "file")
    try:
        uploaded_text, _encoding = decode(content)
        text = made_safe(uploaded_text)
    except RefusedError as error:
        raise RefusedError(str(error), "file") from None
    for problem in solve(Model(text)).problems:
        if problem.cause in (Cause.UNREADABLE, Cause.EMPTY):
            raise RefusedError(wording.problem(problem), "file")
    return text


def save_network(
    session: Session, network: Network | None, values: Values, stamp: Stamp, text: str | None = None
) -> Network:
    """Add or change a network. `text` comes from `read_file`, and replaces any earlier file."""
    with writing(session):
        same_name = select(Network).where(func.lower(Network.name) == values["name"].lower())
        if session.exec(same_name).first() not in (None, network):
            raise RefusedError(_("There is already a network with that name."), "name")
        network = network or Network(name=values["name"], site_id=values["site_id"])
        audit.save(session, network, values, stamp)
        if text is not None:
            _replace_file(session, network, text, stamp)
    return network


def _replace_file(session: Session, network: Network, text: str, stamp: Stamp) -> None:
    """Store a network's file. The pumps that the new file still has keep their assets."""
    session.merge(NetworkFile(network_id=network.id, text=text))
    names_in_file = pump_names(text)
    for pump in parts_of(session, network, NetworkPump):
        if pump.name not in names_in_file:
            audit.remove(session, pump, stamp)


def remove_network(session: Session, network: Network, stamp: Stamp) -> None:
    with writing(session):
        # Pipes and pumps go before the nodes that they refer to.
        models: tuple[type[Part], ...] = (*_LINK_MODELS, NetworkNode)
        for model in models:
            for part in parts_of(session, network, model):
                audit.remove(session, part, stamp)
        file = session.get(NetworkFile, network.id)
        if file:
            session.delete(file)
        session.flush()
        audit.remove(session, network, stamp)


def save_part(
    session: Session, network: Network, part: Part | type[Part], values: Values, stamp: Stamp
) -> Part:
    """Change a node, pipe or pump of an entered network. To add one, give its class as `part`."""
    with writing(session):
        if network.file_name:
            raise RefusedError(_("An imported network is changed by importing it again."))
        if isinstance(part, type):
            part = part(network_id=network.id, name="")
        _check_name_is_free(session, network, part, values["name"])
        audit.save(session, part, values, stamp)
        if isinstance(part, NetworkNode):
            _check_node(part)
        elif isinstance(part, NetworkPipe):
            _check_pipe(part, network)
        elif isinstance(part, NetworkPump):
            check_ends(part.name, part.start_id, part.end_id)
            _require_curve(session, part.asset_id)
    return part


def remove_part(session: Session, part: Part, stamp: Stamp) -> None:
    """Remove a node, pipe or pump. Refuses a node that a pipe or pump is joined to."""
    with writing(session):
        if isinstance(part, NetworkNode):
            _check_nothing_is_joined(session, part)
        audit.remove(session, part, stamp)


def find_pump(session: Session, network: Network, name: str) -> NetworkPump | None:
    """A network's pump by name. An imported network has only the pumps linked to an asset."""
    for pump in parts_of(session, network, NetworkPump):
        if pump.name == name:
            return pump
    return None


def link_pump(
    session: Session, network: Network, name: str, asset_id: int | None, stamp: Stamp
) -> None:
    """Give a pump of an imported network an asset's curve. With no asset, it takes the file's."""
    with writing(session):
        file = session.get(NetworkFile, network.id)
        if not file or name not in pump_names(file.text):
            raise RefusedError(_("The file has no pump “%(name)s”.", name=name))
        pump = find_pump(session, network, name)
        if asset_id:
            _require_curve(session, asset_id)
            pump = pump or NetworkPump(network_id=network.id, name=name, asset_id=asset_id)
            audit.save(session, pump, {"asset_id": asset_id}, stamp)
        elif pump:
            audit.remove(session, pump, stamp)


def _check_name_is_free(session: Session, network: Network, part: Part, name: str) -> None:
    """As in EPANET, nodes have one set of names, and pipes and pumps share another."""
    models: tuple[type[Part], ...] = _LINK_MODELS
    if isinstance(part, NetworkNode):
        models = (NetworkNode,)
    for model in models:
        for other in parts_of(session, network, model):
            if other is not part and other.name.lower() == name.lower():
                raise RefusedError(_("That name is taken in this network."), "name")


def _check_nothing_is_joined(session: Session, node: NetworkNode) -> None:
    for model in _LINK_MODELS:
        ends_here = (col(model.start_id) == node.id) | (col(model.end_id) == node.id)
        names = session.exec(select(model.name).where(ends_here)).all()
        if names:
            message = _("First remove what is joined to it: %(names)s.", names=", ".join(names))
            raise RefusedError(message)


def _require_curve(session: Session, asset_id: int) -> None:
    member = member_of(session, session.get_one(Asset, asset_id))
    if not member.has_curve:
        message = _("%(tag)s has no head curve. Enter it first.", tag=member.asset.tag)
        raise RefusedError(message, "asset_id")


def _check_node(node: NetworkNode) -> None:
    draws_water = bool(node.demand_m3_s or node.outlet_flow_m3_s)
    has_needs = bool(node.least_flow_m3_s or node.least_pressure_pa)
    if node.source and (draws_water or has_needs):
        raise RefusedError(_("A tank has only its level. Put the outlet at a node."), "source")
    if bool(node.outlet_flow_m3_s) != bool(node.outlet_pressure_pa):
        raise RefusedError(_("Give the flow together with its pressure."), "outlet_pressure_pa")
    if has_needs and not draws_water:
        raise RefusedError(_("Only an outlet has needs. Give it its demand."), "demand_m3_s")


def _check_pipe(pipe: NetworkPipe, network: Network) -> None:
    check_ends(pipe.name, pipe.start_id, pipe.end_id)
    if bool(pipe.equipment_loss_m) != bool(pipe.equipment_flow_m3_s):
        raise RefusedError(_("Give the loss together with its flow."), "equipment_flow_m3_s")
    check_pipe(clean_pipe(pipe, start="", end=""), network.hazen_williams, pipe.scale_m or 0.0)
