"""Looking up inspections, with their readings and the repairs that they led to."""

from collections.abc import Sequence

from sqlmodel import Session, col, select

from assetapp.core.values.times import to_ms
from assetapp.maintenance.inspections.models import FailedCheck, Inspection
from assetapp.maintenance.work_orders.models import WorkOrder
from assetapp.plant.readings.models import Point, Reading
from assetapp.plant.readings.quantities import in_order


def find_inspection(session: Session, key: str) -> Inspection | None:
    return session.exec(select(Inspection).where(Inspection.key == key)).first()


def repairs_of(session: Session, inspection: Inspection) -> dict[str, WorkOrder]:
    """The order for each of an inspection's failed checks, by the check's label."""
    query = select(FailedCheck.label, WorkOrder).join(WorkOrder)
    return dict(session.exec(query.where(FailedCheck.inspection_id == inspection.id)).all())


def inspections_behind(session: Session, order: WorkOrder) -> Sequence[Inspection]:
    """The inspections whose failed checks the order deals with, oldest first."""
    query = select(Inspection).join(FailedCheck).where(FailedCheck.order_id == order.id)
    return session.exec(query.order_by(col(Inspection.at))).all()


def readings_of(session: Session, inspection: Inspection) -> list[tuple[Point, Reading]]:
    """The asset's readings at the inspection's time, with any corrections made since."""
    query = select(Point, Reading).where(
        Point.asset_id == inspection.asset_id,
        col(Reading.point_id) == Point.id,
        Reading.time_ms == to_ms(inspection.at),
    )
    return sorted(session.exec(query), key=lambda row: in_order(row[0].signal))
