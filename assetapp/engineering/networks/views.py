"""A network's page, and the list of them."""

import io
from operator import attrgetter

from flask import Blueprint, render_template, request, send_file
from flask.typing import ResponseReturnValue
from sqlmodel import col, select

from analytics.hydraulics.network_state import Kind, LinkState, NodeState, Outlet, Solution
from assetapp.core.language.i18n import _
from assetapp.core.pages.listing import (
    PAGE_SIZE,
    Cells,
    Columns,
    Listing,
    measured_column,
    offer_export,
)
from assetapp.core.pages.web import db, load
from assetapp.core.values.parsing import normalise_name
from assetapp.core.values.units import Dimension
from assetapp.engineering.networks import wording
from assetapp.engineering.networks.drawing import Drawing
from assetapp.engineering.networks.figures import SolvedNetwork
from assetapp.engineering.networks.models import Network
from assetapp.engineering.networks.plan import Case, StoredNetwork
from assetapp.engineering.networks.solver import missing_extra
from assetapp.plant.accounts.access import requires
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.views import site_filter

blueprint = Blueprint("networks", __name__)
_OUTLETS_SHOWN = 10


@blueprint.get("/networks")
@requires(Role.VIEWER)
def networks() -> ResponseReturnValue:
    cells: Cells = {
        _("Name"): attrgetter("name"),
        _("Site"): attrgetter("site.name"),
        _("File"): attrgetter("file_name"),
    }
    listing = Listing(
        select(Network),
        export=Columns("networks", cells),
        search=[col(Network.name)],
        filters=[site_filter(Network.site_id)],
        sorts={"name": Network.name},
        default_sort="name",
    )
    return render_template(
        "engineering/networks/list.html", listing=listing, missing=missing_extra()
    )


@blueprint.get("/networks/<int:network_id>")
@requires(Role.VIEWER)
def network(network_id: int) -> ResponseReturnValue:
    plan = StoredNetwork.load(db(), load(Network, network_id))
    figures = SolvedNetwork.of(plan, _asked_case(plan))
    solution = figures.solution
    name = plan.record.name

    # The lowest pressures and the largest losses come first.
    search = normalise_name(request.args.get("q", ""))
    nodes = [node for node in solution.nodes if search in normalise_name(node.name)]
    nodes.sort(key=lambda node: (node.source, node.pressure_m or 0))
    pipes = [
        link
        for link in solution.links
        if link.kind != Kind.PUMP and search in normalise_name(link.name)
    ]
    pipes.sort(key=lambda link: -(solution.loss_m(link) or 0))
    return render_template(
        "engineering/networks/network.html",
        network=plan.record,
        plan=plan,
        figures=figures,
        solution=solution,
        drawing=Drawing(figures) if solution.links else None,
        outlets=figures.outlets[:_OUTLETS_SHOWN],
        nodes=nodes[:PAGE_SIZE],
        pipes=pipes[:PAGE_SIZE],
        outlet_files=offer_export(_outlet_columns(solution), lambda: figures.outlets, of=name),
        node_files=offer_export(_node_columns(solution), lambda: nodes, of=name),
        pipe_files=offer_export(_link_columns("pipes", solution), lambda: pipes, of=name),
        pump_files=offer_export(_link_columns("pumps", solution), lambda: figures.pumps, of=name),
        words=wording,
    )


@blueprint.get("/networks/<int:network_id>/network.inp")
@requires(Role.VIEWER)
def file(network_id: int) -> ResponseReturnValue:
    """The model that was solved, to take further in EPANET itself."""
    plan = StoredNetwork.load(db(), load(Network, network_id))
    model = SolvedNetwork.of(plan, _asked_case(plan)).model
    content = io.BytesIO(model.text.encode())
    file_name = f"network-{network_id}.inp"
    return send_file(content, "text/plain", as_attachment=True, download_name=file_name)


def _asked_case(plan: StoredNetwork) -> Case:
    """The case that the address names, or today if the network has no such case."""
    for case in plan.cases:
        if case == request.args.get("case"):
            return case
    return Case.TODAY


def _outlet_columns(solution: Solution) -> Columns[Outlet]:
    def pressure_pa(outlet: Outlet) -> float | None:
        return None if outlet.pressure_m is None else outlet.pressure_m * solution.pa_per_m

    cells: Cells = {
        _("Outlet"): attrgetter("name"),
        **measured_column(_("Flow"), Dimension.FLOW, attrgetter("flow_m3_s")),
        **measured_column(_("Least flow"), Dimension.FLOW, attrgetter("least_flow_m3_s")),
        **measured_column(_("Pressure"), Dimension.PRESSURE, pressure_pa),
        **measured_column(_("Head to spare"), Dimension.HEIGHT, attrgetter("spare_m")),
        _("Starves"): attrgetter("starved"),
    }
    return Columns("outlets", cells)


def _node_columns(solution: Solution) -> Columns[NodeState]:
    cells: Cells = {
        _("Node"): attrgetter("name"),
        **measured_column(_("Elevation"), Dimension.HEIGHT, attrgetter("elevation_m")),
        **measured_column(_("Outflow"), Dimension.FLOW, attrgetter("flow_m3_s")),
        **measured_column(_("Head"), Dimension.HEIGHT, attrgetter("head_m")),
        **measured_column(_("Pressure"), Dimension.PRESSURE, solution.pressure_pa),
    }
    return Columns("nodes", cells)


def _link_columns(name: str, solution: Solution) -> Columns[LinkState]:
    return Columns(
        name,
        {
            _("Name"): attrgetter("name"),
            _("Kind"): lambda link: str(wording.KINDS[link.kind]),
            _("From node"): attrgetter("start"),
            _("To node"): attrgetter("end"),
            _("State"): wording.status,
            **measured_column(_("Flow"), Dimension.FLOW, attrgetter("flow_m3_s")),
            **measured_column(_("Velocity"), Dimension.LIQUID_SPEED, attrgetter("velocity_m_s")),
            **measured_column(_("Gain of head"), Dimension.HEIGHT, solution.gain_m),
        },
    )
