"""Entering, importing and changing a network."""

from typing import NamedTuple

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
_MAX_FILE_NAME_LENGTH = 200


class _PartKind(NamedTuple):
    model: type[Part]
    title: str


# By the `name` in a part's address.
_PART_KINDS = {
    "nodes": _PartKind(NetworkNode, _l("Node")),
    "pipes": _PartKind(NetworkPipe, _l("Pipe")),
    "pumps": _PartKind(NetworkPump, _l("Pump")),
}


@blueprint.route("/networks/new", methods=["GET", "POST"])
@blueprint.route("/networks/<int:network_id>/edit", methods=["GET", "POST"])
@requires(Role.PLANNER)
def edit_network(network_id: int | None = None) -> ResponseReturnValue:
    """Add or change a network. With `?import`, a new network comes from an EPANET file."""
    network = load_optional(Network, network_id)
    imported = bool(network.file_name) if network else "import" in request.args
    inputs = fields.network_fields(site_names(db()), imported=imported)
    if imported:
        hint = _("Leave empty to keep %(name)s.", name=network.file_name) if network else ""
        upload = Upload("file", _("EPANET file"), accept=".inp", required=not network, hint=hint)
        inputs.insert(0, upload)

    form = Form(inputs, network or Network)
    if form.submitted():
        with form.refusals():
            return redirect(_save_network(form, network).path)
    if network:
        remove_url = url_for(".remove_network", network_id=network.id)
        return form.page(title=network.name, back=network.path, remove=remove_url)
    title = _("Import a network") if imported else _("New network")
    return form.page(title=title, back=url_for("networks.networks"), remove=None)


def _save_network(form: Form, network: Network | None) -> Network:
    values = dict(form.values)
    upload = values.pop("file", None)
    text = None
    if upload:
        file_name, content = upload
        values["file_name"] = file_name[:_MAX_FILE_NAME_LENGTH]
        # Reading solves the network, so it comes before the transaction, which must be short.
        text = service.read_file(content)
    form.check_unchanged()
    return service.save_network(db(), network, values, stamp(), text)


@blueprint.post("/networks/<int:network_id>/remove")
@requires(Role.PLANNER)
def remove_network(network_id: int) -> ResponseReturnValue:
    service.remove_network(db(), load(Network, network_id), stamp())
    return redirect(url_for("networks.networks"))


@blueprint.route("/networks/<int:network_id>/<name>/new", methods=["GET", "POST"])
@blueprint.route("/networks/<int:network_id>/<name>/<int:part_id>", methods=["GET", "POST"])
@requires(Role.PLANNER)
def edit_part(network_id: int, name: str, part_id: int | None = None) -> ResponseReturnValue:
    """Add or change a node, a pipe or a pump."""
    network = load(Network, network_id)
    kind = _part_kind(name)
    part: Part | type[Part] = kind.model
    remove_url = None
    if part_id is not None:
        part = _load_part(network, name, part_id)
        remove_url = url_for(".remove_part", network_id=network.id, name=name, part_id=part_id)
    return edit_page(
        Form(_part_fields(network, kind.model), part),
        lambda values: service.save_part(db(), network, part, values, stamp()),
        f"{network.path}#{name}",
        title=kind.title,
        subtitle=network.name,
        remove=remove_url,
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
    """Choose the asset whose curve a pump of an imported network takes."""
    network = load(Network, network_id)
    name = request.args.get("pump", "")
    linked_pump = service.find_pump(db(), network, name)
    return edit_page(
        Form([fields.asset_field(pump_names(db()), required=False)], linked_pump),
        lambda values: service.link_pump(db(), network, name, values["asset_id"], stamp()),
        f"{network.path}#pumps",
        title=_("Link to an asset"),
        subtitle=f"{network.name} · {name}",
        intro=_("With none, the pump keeps the file's curve."),
    )


def _part_kind(name: str) -> _PartKind:
    """Raises 404 for a name that is no kind of part."""
    if name not in _PART_KINDS:
        abort(404)
    return _PART_KINDS[name]


def _load_part(network: Network, name: str, part_id: int) -> Part:
    """Raises 404 unless the network has such a part."""
    part = load(_part_kind(name).model, part_id)
    if part.network_id != network.id:
        abort(404)
    return part


def _part_fields(network: Network, model: type[Part]) -> list[Field]:
    if model is NetworkNode:
        return fields.node_fields()
    node_names = {node.id: node.name for node in parts_of(db(), network, NetworkNode)}
    if model is NetworkPipe:
        return fields.pipe_fields(node_names)
    return fields.pump_fields(node_names, pump_names(db()))
