"""An order as a notice tells of it."""

from assetapp.maintenance.work_orders.models import WorkOrder
from assetapp.plant.notices.outbox import Event


def order_event(
    order: WorkOrder, kind: str, lead: str, severity: int, user_id: int | None = None
) -> Event:
    """`lead` is lazy text, so that each person is told in their own language."""
    site, body = order.asset.site, "\n".join(filter(None, [order.title, order.description[:1000]]))
    return Event(
        key=f"{kind}:{order.id}",
        site_id=site.id,
        zone=site.zone,
        severity=severity,
        words=lambda: (f"{lead}: {order.asset.label} ({site.name})", body),
        path=order.path,
        user_id=user_id,
    )
