"""Routes and rounds. A round is a work order on a route, so plans schedule it like any job."""

from collections.abc import Mapping

from sqlmodel import Session, col, select

from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.times import Stamp
from assetapp.maintenance.inspections.models import Inspection, Stop
from assetapp.maintenance.work_orders.models import UNFINISHED, OrderType, WorkOrder
from assetapp.maintenance.work_orders.service import (
    create_order,
    require_in_service,
    unfinished_orders,
)
from assetapp.maintenance.work_orders.visibility import RestrictedOrderError, including_restricted
from assetapp.plant.assets.models import Asset, Status


def stops_of(session: Session, route_id: int) -> list[Stop]:
    """A route's stops in walking order, without the assets that have been retired."""
    query = select(Stop).where(Stop.route_id == route_id).order_by(col(Stop.position))
    return [stop for stop in session.exec(query) if not stop.asset.retired]


def save_stops(
    session: Session, route: Asset, template_by_asset: Mapping[int, int | None], stamp: Stamp
) -> None:
    """Set a route's stops, in the order given. The mapping is from asset id to template id."""
    with writing(session):
        stored = session.exec(select(Stop).where(Stop.route_id == route.id))
        unused_stops = {stop.asset_id: stop for stop in stored}
        for position, (asset_id, template_id) in enumerate(template_by_asset.items()):
            stop = unused_stops.pop(asset_id, None)
            if stop is None:
                stop = Stop(route_id=route.id, asset_id=asset_id, position=position)
            audit.save(session, stop, {"position": position, "template_id": template_id}, stamp)
        for stop in unused_stops.values():
            audit.remove(session, stop, stamp)


def start_round(session: Session, route: Asset, stamp: Stamp) -> WorkOrder:
    """The route's unfinished round, or else a new one for today."""
    with writing(session):
        require_in_service(route)
        if not stops_of(session, route.id):
            raise RefusedError(_("The route has no stops yet."))
        if rounds_under_way := unfinished_orders(session, route.id):
            return rounds_under_way[0]

        hidden_round = select(WorkOrder.id).where(
            WorkOrder.asset_id == route.id, col(WorkOrder.status).in_(UNFINISHED)
        )
        if session.exec(including_restricted(hidden_round)).first():
            raise RestrictedOrderError

        values = {
            "asset_id": route.id,
            "title": route.name or route.tag,
            "type": OrderType.PREVENTIVE,
            "due": route.site.today(stamp.at),
        }
        return create_order(session, values, stamp)


def visits(session: Session, order: WorkOrder) -> dict[int, Inspection]:
    """The round's inspections so far, by asset id."""
    inspections = session.exec(select(Inspection).where(Inspection.round_id == order.id))
    return {inspection.asset_id: inspection for inspection in inspections}


def stops_left(session: Session, order: WorkOrder) -> list[Stop]:
    """The stops that a round has still to inspect. An order that is no round has none."""
    visited = visits(session, order)
    return [stop for stop in stops_of(session, order.asset_id) if stop.asset_id not in visited]


def usual_stop(session: Session, asset: Asset) -> tuple[Stop | None, WorkOrder | None]:
    """The asset's stop on a route, and the round that is waiting for it, if there is one.

    Of several routes, one with such a round is preferred.
    """
    in_service = select(Asset.id).where(Asset.status == Status.IN_SERVICE)
    query = select(Stop).where(Stop.asset_id == asset.id, col(Stop.route_id).in_(in_service))
    stops = session.exec(query.order_by(col(Stop.id))).all()
    if not stops:
        return None, None

    stop_by_route = {stop.route_id: stop for stop in stops}
    rounds = select(WorkOrder).where(
        col(WorkOrder.asset_id).in_(stop_by_route), col(WorkOrder.status).in_(UNFINISHED)
    )
    for order in session.exec(rounds.order_by(col(WorkOrder.due))):
        if asset.id not in visits(session, order):
            return stop_by_route[order.asset_id], order
    return stops[0], None
