"""A work order on paper, to take to the job."""

from sqlmodel import Session

from assetapp.core.language.i18n import _
from assetapp.core.printing import pdf
from assetapp.core.printing.paper import Look
from assetapp.core.values import display
from assetapp.core.values.fields import lines_of
from assetapp.maintenance.inspections.rounds import stops_of
from assetapp.maintenance.parts.service import needed
from assetapp.maintenance.work_orders.fields import HOURS, PRIORITIES, TYPES
from assetapp.maintenance.work_orders.models import WorkOrder
from assetapp.plant.accounts.service import user_names

_BOX = "☐"


def isolation_steps(order: WorkOrder) -> list[str]:
    """General practice around the asset's own points. The site's own procedure governs."""
    return [
        _("Tell the operators, and start the standby if the service must go on"),
        _("Stop it, open its isolator, and fit your own lock and tag"),
        _("Close and lock the valves on both sides; vent, drain and let it cool"),
        *lines_of(order.asset.isolation),
        _("Prove it dead and at zero pressure, and try a start"),
    ]


def job_card(session: Session, order: WorkOrder, look: Look) -> pdf.Pdf:
    asset = order.asset
    subtitle = f"{order.title}\n{asset.label} · {asset.site.name}"
    document = pdf.Document(_("Job card %(number)s", number=order.number), subtitle, look)

    def ticks(steps: dict[str, bool]) -> None:
        document.table([], [["☑" if done else _BOX, step] for step, done in steps.items()], [1, 25])

    if asset.is_route:
        document.heading(
            _("Stops"), _("Running plant: leave the guards on, and isolate before touching.")
        )
        ticks({stop.asset.label: False for stop in stops_of(session, asset.id)})
    else:
        explanation = _(
            "Before opening or touching anything that moves. The site's own procedure governs."
        )
        document.heading(_("Isolate and lock out"), explanation)
        ticks(dict.fromkeys(isolation_steps(order), False))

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
        ticks(order.steps)
    if parts := needed(session, order.planned_parts):
        document.heading(_("Parts"))
        rows = [[part.label, part.count(quantity), ""] for part, quantity in parts]
        document.table([_("Part"), _("Planned"), _("Used")], rows, [4, 1, 1])

    document.heading(_("On finishing"))
    if not asset.is_route:
        restart = _("Refit the guards, open the valves, prime, take off your lock, and run it")
        ticks({restart: False})
    lines = (
        _("Found and done"),
        "",
        _("Failed item and cause"),
        _("Hours worked"),
        _("Out of service from, until"),
        _("Name, date and signature"),
    )
    document.table(
        [], [[line, ""] for line in lines], [1, 2], [("TOPPADDING", (0, 0), (-1, -1), 14)]
    )
    return document.finish()
