"""What a notice says about a work order."""

from analytics.condition.findings import Severity
from assetapp.maintenance.work_orders.models import WorkOrder
from assetapp.plant.notices.outbox import Event

_MAX_DESCRIPTION_LENGTH = 1000


def order_event(
    order: WorkOrder, *, topic: str, headline: str, severity: Severity, user_id: int | None = None
) -> Event:
    """An event about an order. Each person hears of each `topic` of an order only once.

    `headline` is lazy text, so that each person is told in their own language.
    """
    site = order.asset.site
    paragraphs = [order.title, order.description[:_MAX_DESCRIPTION_LENGTH]]
    body = "\n".join(filter(None, paragraphs))
    return Event(
        key=f"{topic}:{order.id}",
        site_id=site.id,
        zone=site.zone,
        severity=severity.value,
        words=lambda: (f"{headline}: {order.asset.label} ({site.name})", body),
        path=order.path,
        user_id=user_id,
    )
