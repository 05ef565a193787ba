"""Entering, importing and changing a network."""

from collections.abc import Callable
from typing import Any

from flask import Blueprint, abort, redirect, request, url_for
from flask.typing import ResponseReturnValue

from assetapp.core.language.i18n import _, _l
from assetapp.core.pages.forms import Form, edit_page, flashing_refusals
from assetapp.core.pages.web import db, load, load_optional
from assetapp.core.values.fields import Field, Upload
from assetapp.engineering.networks import fields, service
from assetapp.engineering.networks.models import (
    Network,
    NetworkNode,
    NetworkPipe,
    NetworkPump,
    Part,
)
from assetapp.engineering.networks.plan import parts_of
from assetapp.plant.accounts.access import requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.service import pump_names, site_names

blueprint = Blueprint("network_parts", __name__)
_PARTS: dict[str, tuple[type[Part], str]] = {
    "nodes": (NetworkNode, _l("Node")),
    "pipes": (NetworkPipe, _l("Pipe")),
    "pumps": (NetworkPump, _l("Pump")),
}


@blueprint.route("/networks/new", methods=["GET", "POST"])
@blueprint.route("/networks/<int:network_id>/edit", methods=["GET", "POST"])
@requires(Role.PLANNER)
def edit_network(network_id: int | None = None) -> ResponseReturnValue:
    network = load_optional(Network, network_id)
    imported = bool(network.file_name if network else "import" in request.args)
    inputs = fields.network_fields(site_names(db()), imported=imported)
    if imported:
        hint = _("Leave empty to keep %(name)s.", name=network.file_name) if network else ""
        upload = Upload("file", _("EPANET file"), accept=".inp", required=not network, hint=hint)
        inputs.insert(0, upload)
    form = Form(inputs, network or Network)
    if form.submitted():
        with form.refusals():
            values, text = dict(form.values), None
            if file := values.pop("file", None):
                # Solved before the transaction, which must be short.
                values["file_name"], text = file[0][:200], service.read_file(file[1])
            form.check_unchanged()
            return redirect(service.save_network(db(), network, values, stamp(), text).path)
    return form.page(
        title=network.name if network else _("Import a network") if imported else _("New network"),
        back=network.path if network else url_for("networks.networks"),
        remove=network and url_for(".remove_network", network_id=network.id),
    )


@blueprint.post("/networks/<int:network_id>/remove")
@requires(Role.PLANNER)
def remove_network(network_id: int) -> ResponseReturnValue:
    service.remove_network(db(), load(Network, network_id), stamp())
    return redirect(url_for("networks.networks"))


@blueprint.route("/networks/<int:network_id>/<name>/new", methods=["GET", "POST"])
@blueprint.route("/networks/<int:network_id>/<name>/<int:part_id>", methods=["GET", "POST"])
@requires(Role.PLANNER)
def edit_part(network_id: int, name: str, part_id: int | None = None) -> ResponseReturnValue:
    network, (model, title) = load(Network, network_id), _PARTS.get(name) or abort(404)
    part = None if part_id is None else _load_part(network, name, part_id)
    nodes = {node.id: node.name for node in parts_of(db(), network, NetworkNode)}
    inputs: dict[str, Callable[[], list[Field]]] = {
        "nodes": fields.node_fields,
        "pipes": lambda: fields.pipe_fields(nodes),
        "pumps": lambda: fields.pump_fields(nodes, pump_names(db())),
    }
    where: dict[str, Any] = {"network_id": network.id, "name": name, "part_id": part_id}
    return edit_page(
        Form(inputs[name](), part or model),
        lambda values: service.save_part(db(), network, part or model, values, stamp()),
        f"{network.path}#{name}",
        title=title,
        subtitle=network.name,
        remove=part and url_for(".remove_part", **where),
    )


@blueprint.post("/networks/<int:network_id>/<name>/<int:part_id>/remove")
@requires(Role.PLANNER)
def remove_part(network_id: int, name: str, part_id: int) -> ResponseReturnValue:
    network = load(Network, network_id)
    with flashing_refusals():
        service.remove_part(db(), _load_part(network, name, part_id), stamp())
    return redirect(network.path)


@blueprint.route("/networks/<int:network_id>/link", methods=["GET", "POST"])
@requires(Role.PLANNER)
def link_pump(network_id: int) -> ResponseReturnValue:
    network, name = load(Network, network_id), request.args.get("pump", "")
    linked = (one for one in parts_of(db(), network, NetworkPump) if one.name == name)
    return edit_page(
        Form([fields.asset_field(pump_names(db()), required=False)], next(linked, None)),
        lambda values: service.link_pump(db(), network, name, values["asset_id"], stamp()),
        f"{network.path}#pumps",
        title=_("Link to an asset"),
        subtitle=f"{network.name} · {name}",
        intro=_("With none, the pump keeps the file's curve."),
    )


def _load_part(network: Network, name: str, part_id: int) -> Part:
    part = load((_PARTS.get(name) or abort(404))[0], part_id)
    return part if part.network_id == network.id else abort(404)
