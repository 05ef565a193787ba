"""A work order on paper, to take to the job."""

from sqlmodel import Session

from assetapp.core.language.i18n import _
from assetapp.core.printing import pdf
from assetapp.core.printing.paper import Letterhead
from assetapp.core.values import display
from assetapp.core.values.fields import lines_of
from assetapp.maintenance.inspections.rounds import stops_of
from assetapp.maintenance.parts.service import needed
from assetapp.maintenance.work_orders.fields import HOURS, PRIORITIES, TYPES
from assetapp.maintenance.work_orders.models import WorkOrder
from assetapp.plant.accounts.service import user_names
from assetapp.plant.assets.models import Asset
from assetapp.reporting.reports.cells import tick_rows


def job_card(session: Session, order: WorkOrder, look: Letterhead) -> pdf.Pdf:
    asset = order.asset
    subtitle = f"{order.title}\n{asset.label} · {asset.site.name}"
    document = pdf.Document(_("Job card %(number)s", number=order.number), subtitle, look)
    if asset.is_route:
        _route_stops(document, session, asset)
    else:
        _isolation(document, asset)
    _job(document, session, order)
    _on_finishing(document, asset)
    return document.finish()


def _checklist(document: pdf.Document, steps: dict[str, bool]) -> None:
    document.table([], tick_rows(steps), [1, 25])


def _route_stops(document: pdf.Document, session: Session, route: Asset) -> None:
    warning = _("Running plant: leave the guards on, and isolate before touching.")
    document.heading(_("Stops"), warning)
    _checklist(document, {stop.asset.label: False for stop in stops_of(session, route.id)})


def _isolation(document: pdf.Document, asset: Asset) -> None:
    """Print the steps of general practice, with the asset's own isolation points among them."""
    explanation = _(
        "Before opening or touching anything that moves. The site's own procedure governs."
    )
    document.heading(_("Isolate and lock out"), explanation)
    steps = [
        _("Tell the operators, and start the standby if the service must go on"),
        _("Stop it, open its isolator, and fit your own lock and tag"),
        _("Close and lock the valves on both sides; vent, drain and let it cool"),
        *lines_of(asset.isolation),
        _("Prove it dead and at zero pressure, and try a start"),
    ]
    _checklist(document, dict.fromkeys(steps, False))


def _job(document: pdf.Document, session: Session, order: WorkOrder) -> None:
    document.heading(_("The job"))
    facts = {
        _("Type"): TYPES[order.type],
        _("Priority"): PRIORITIES[order.priority],
        _("Due"): display.day(order.due),
        _("Trade"): order.trade,
        _("Hours"): HOURS.show(order.estimated_s) if order.estimated_s else "",
        _("Assigned to"): user_names(session).get(order.assignee_id or 0, ""),
    }
    document.table(list(facts), [list(facts.values())], [1, 1, 1, 1, 1, 1.5])
    if order.description:
        document.table([], [[order.description]], [1])
    if order.steps:
        document.heading(_("Checklist"))
        _checklist(document, order.steps)
    if parts := needed(session, order.planned_parts):
        document.heading(_("Parts"))
        rows = [[part.label, part.count(quantity), ""] for part, quantity in parts]
        document.table([_("Part"), _("Planned"), _("Used")], rows, [4, 1, 1])


def _on_finishing(document: pdf.Document, asset: Asset) -> None:
    document.heading(_("On finishing"))
    if not asset.is_route:
        restart = _("Refit the guards, open the valves, prime, take off your lock, and run it")
        _checklist(document, {restart: False})
    prompts = (
        _("Found and done"),
        "",
        _("Failed item and cause"),
        _("Hours worked"),
        _("Out of service from, until"),
        _("Name, date and signature"),
    )
    room_to_write = ("TOPPADDING", (0, 0), (-1, -1), 14)
    document.table([], [[prompt, ""] for prompt in prompts], [1, 2], [room_to_write])
