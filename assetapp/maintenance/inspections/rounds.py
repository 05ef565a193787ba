"""Routes, and rounds. A round is a work order on a route, so plans schedule it like any job."""

from collections.abc import Mapping, Sequence

from sqlmodel import Session, col, select

from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.times import Stamp
from assetapp.maintenance.inspections.models import Inspection, Stop
from assetapp.maintenance.work_orders.models import UNFINISHED, OrderStatus, OrderType, WorkOrder
from assetapp.maintenance.work_orders.service import (
    STEPS,
    advance,
    create_order,
    require_in_service,
    unfinished_orders,
)
from assetapp.plant.assets.models import Asset, Status


def stops_of(session: Session, route_id: int) -> list[Stop]:
    """In walking order, without those that have been retired."""
    query = select(Stop).where(Stop.route_id == route_id).order_by(col(Stop.position))
    return [stop for stop in session.exec(query) if not stop.asset.retired]


def save_stops(
    session: Session, route: Asset, templates: Mapping[int, int | None], stamp: Stamp
) -> None:
    """Set a route's assets, in the order given, each with its template."""
    with writing(session):
        old = {
            stop.asset_id: stop
            for stop in session.exec(select(Stop).where(Stop.route_id == route.id))
        }
        for position, (asset_id, template_id) in enumerate(templates.items()):
            stop = old.pop(asset_id, None) or Stop(
                route_id=route.id, asset_id=asset_id, position=position
            )
            audit.save(session, stop, {"position": position, "template_id": template_id}, stamp)
        for stop in old.values():
            audit.remove(session, stop, stamp)


def start_round(session: Session, route: Asset, stamp: Stamp) -> WorkOrder:
    """The route's unfinished round, or a new one for today."""
    with writing(session):
        require_in_service(route)
        if not stops_of(session, route.id):
            raise RefusedError(_("The route has no stops yet."))
        values = {
            "asset_id": route.id,
            "title": route.name or route.tag,
            "type": OrderType.PREVENTIVE,
            "due": route.site.today(stamp.at),
        }
        return next(iter(unfinished_orders(session, route.id)), None) or create_order(
            session, values, stamp
        )


def visits(session: Session, order: WorkOrder) -> dict[int, Inspection]:
    """The round's inspections so far, by asset."""
    found = session.exec(select(Inspection).where(Inspection.round_id == order.id))
    return {inspection.asset_id: inspection for inspection in found}


def stops_left(session: Session, order: WorkOrder) -> list[Stop]:
    seen = visits(session, order)
    return [stop for stop in stops_of(session, order.asset_id) if stop.asset_id not in seen]


def usual_stop(session: Session, asset: Asset) -> tuple[Stop | None, WorkOrder | None]:
    """The asset's place on a route; by preference one whose round is waiting for it."""
    in_service = select(Asset.id).where(Asset.status == Status.IN_SERVICE)
    query = select(Stop).where(Stop.asset_id == asset.id, col(Stop.route_id).in_(in_service))
    stops: Sequence[Stop] = session.exec(query.order_by(col(Stop.id))).all()
    by_route = {stop.route_id: stop for stop in stops}
    rounds = select(WorkOrder).where(
        col(WorkOrder.asset_id).in_(by_route), col(WorkOrder.status).in_(UNFINISHED)
    )
    for order in session.exec(rounds.order_by(col(WorkOrder.due))):
        if asset.id not in visits(session, order):
            return by_route[order.asset_id], order
    return next(iter(stops), None), None


def note_visit(session: Session, order: WorkOrder, stamp: Stamp) -> None:
    """The first inspection starts the round, and the last completes it, as of when it was taken."""
    if order.status == OrderStatus.OPEN:
        advance(session, order, STEPS["start"], stamp)
    if order.unfinished and not stops_left(session, order):
        finished = min(max(visit.at for visit in visits(session, order).values()), stamp.at)
        advance(session, order, STEPS["complete"], stamp, _("Every stop was inspected."), finished)


def require_walked(session: Session, order: WorkOrder, note: str) -> None:
    """A round is completed with stops left out only if the note says why."""
    if not note and (left := stops_left(session, order)):
        tags = ", ".join(stop.asset.tag for stop in left)
        raise RefusedError(_("%(tags)s not inspected. Say why.", tags=tags), "note")
