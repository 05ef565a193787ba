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
from assetapp.engineering.networks.plan import parts_of, pipe_of
from assetapp.engineering.networks.solver import solve
from assetapp.engineering.systems.layout import member_of
from assetapp.plant.assets.models import Asset

MOST_MB = 20
_LINKS = (NetworkPipe, NetworkPump)


def read_file(content: bytes) -> str:
    """What may be stored of an .inp file. One that reads but does not solve is kept, to be seen."""
    if len(content) > MOST_MB * 2**20:
        raise RefusedError(_("The file is over %(most)s MB.", most=MOST_MB), "file")
    try:
        text = made_safe(decode(content)[0])
    except RefusedError as error:
        raise RefusedError(str(error), "file") from None
    for problem in solve(Model(text)).problems:
        if problem.cause in (Cause.UNREADABLE, Cause.EMPTY):
            raise RefusedError(wording.problem(problem), "file")
    return text


def save_network(
    session: Session, network: Network | None, values: Values, stamp: Stamp, text: str | None = None
) -> Network:
    """`text` is from `read_file`. It replaces any earlier file, whose pumps keep their assets."""
    with writing(session):
        twin = select(Network).where(func.lower(Network.name) == values["name"].lower())
        if session.exec(twin).first() not in (None, network):
            raise RefusedError(_("There is already a network with that name."), "name")
        network = network or Network(name=values["name"], site_id=values["site_id"])
        audit.save(session, network, values, stamp)
        if text is not None:
            session.merge(NetworkFile(network_id=network.id, text=text))
            kept = pump_names(text)
            for pump in parts_of(session, network, NetworkPump):
                if pump.name not in kept:
                    audit.remove(session, pump, stamp)
    return network


def remove_network(session: Session, network: Network, stamp: Stamp) -> None:
    with writing(session):
        models: tuple[type[Part], ...] = (*_LINKS, NetworkNode)
        for model in models:
            for part in parts_of(session, network, model):
                audit.remove(session, part, stamp)
        if file := session.get(NetworkFile, network.id):
            session.delete(file)
        session.flush()
        audit.remove(session, network, stamp)


def save_part(
    session: Session, network: Network, part: Part | type[Part], values: Values, stamp: Stamp
) -> Part:
    """Give the class for a new one."""
    with writing(session):
        if network.file_name:
            raise RefusedError(_("An imported network is changed by importing it again."))
        part = part(network_id=network.id, name="") if isinstance(part, type) else part
        models: tuple[type[Part], ...] = (NetworkNode,) if isinstance(part, NetworkNode) else _LINKS
        others = (one for model in models for one in parts_of(session, network, model))
        if any(one.name.lower() == values["name"].lower() for one in others if one is not part):
            raise RefusedError(_("That name is taken in this network."), "name")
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
    with writing(session):
        for model in _LINKS if isinstance(part, NetworkNode) else ():
            ends_here = (col(model.start_id) == part.id) | (col(model.end_id) == part.id)
            if names := session.exec(select(model.name).where(ends_here)).all():
                message = _("First remove what is joined to it: %(names)s.", names=", ".join(names))
                raise RefusedError(message)
        audit.remove(session, part, stamp)


def link_pump(
    session: Session, network: Network, name: str, asset_id: int | None, stamp: Stamp
) -> None:
    """Give a pump of an imported network an asset's curve, or with none the file's again."""
    with writing(session):
        file = session.get(NetworkFile, network.id)
        if not file or name not in pump_names(file.text):
            raise RefusedError(_("The file has no pump “%(name)s”.", name=name))
        pump = next((p for p in parts_of(session, network, NetworkPump) if p.name == name), None)
        if asset_id:
            _require_curve(session, asset_id)
            pump = pump or NetworkPump(network_id=network.id, name=name, asset_id=asset_id)
            audit.save(session, pump, {"asset_id": asset_id}, stamp)
        elif pump:
            audit.remove(session, pump, stamp)


def _require_curve(session: Session, asset_id: int) -> None:
    if not (member := member_of(session, session.get_one(Asset, asset_id))).has_curve:
        message = _("%(tag)s has no head curve. Enter it first.", tag=member.asset.tag)
        raise RefusedError(message, "asset_id")


def _check_node(node: NetworkNode) -> None:
    draws = node.demand_m3_s or node.outlet_flow_m3_s
    needs = node.least_flow_m3_s or node.least_pressure_pa
    if node.source and (draws or needs):
        raise RefusedError(_("A tank has only its level. Put the outlet at a node."), "source")
    if bool(node.outlet_flow_m3_s) != bool(node.outlet_pressure_pa):
        raise RefusedError(_("Give the flow together with its pressure."), "outlet_pressure_pa")
    if needs and not draws:
        raise RefusedError(_("Only an outlet has needs. Give it its demand."), "demand_m3_s")


def _check_pipe(pipe: NetworkPipe, network: Network) -> None:
    check_ends(pipe.name, pipe.start_id, pipe.end_id)
    if bool(pipe.equipment_loss_m) != bool(pipe.equipment_flow_m3_s):
        raise RefusedError(_("Give the loss together with its flow."), "equipment_flow_m3_s")
    check_pipe(pipe_of(pipe, "", ""), network.hazen_williams, pipe.scale_m or 0.0)
