"""An asset's measuring points and their limits."""

from collections.abc import Sequence

from sqlalchemy import bindparam
from sqlmodel import Session, select

from analytics.condition.rules import Limits
from analytics.condition.standards import Limit, Origin, Service
from analytics.signals import Signal
from analytics.timeline import DECISIVE
from analytics.uncertainty import Accuracy
from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, _l
from assetapp.core.values.parsing import fold
from assetapp.core.values.times import Stamp
from assetapp.plant.assets.engineering import Machine
from assetapp.plant.assets.service import mark_stale
from assetapp.plant.readings.models import Point
from assetapp.plant.readings.quantities import in_order

LONGEST_PLACE = 40
ORIGINS = {
    Origin.ISO_10816_7_I: _l("ISO 10816-7 category I, second-hand"),
    Origin.ISO_10816_7_II: _l("ISO 10816-7 category II, second-hand"),
    Origin.ISO_20816_3: _l("ISO 20816-3 on a rigid base, second-hand"),
    Origin.ISO_10816_1: _l("ISO 10816-1 class I, second-hand"),
    Origin.NEMA_MG_1: _l("after NEMA MG-1, second-hand"),
    Origin.PRACTICE: _l("common practice, unconfirmed"),
    Origin.NAMEPLATE: _l("the nameplate"),
    Origin.OWN: _l("set for this point"),
}
_OF_QUANTITY = select(Point).filter_by(
    asset_id=bindparam("asset_id"), quantity=bindparam("quantity")
)


def points_of(session: Session, asset_id: int) -> list[Point]:
    points = session.exec(select(Point).where(Point.asset_id == asset_id))
    return sorted(points, key=lambda point: in_order(point.signal))


def find_point(session: Session, asset_id: int, signal: Signal) -> Point | None:
    """`DE-H` and `de h` are one place."""
    found = session.exec(_OF_QUANTITY, params={"asset_id": asset_id, "quantity": signal.quantity})
    return next((p for p in found if fold(p.place) == fold(signal.place)), None)


def ensure_point(session: Session, asset_id: int, signal: Signal) -> Point:
    """The point, made on first use."""
    with writing(session):
        if (point := find_point(session, asset_id, signal)) is None:
            point = Point(asset_id=asset_id, quantity=signal.quantity, place=signal.place)
            session.add(point)
            if signal.quantity in DECISIVE:
                mark_stale(session, asset_id)
    return point


def limit_of(machine: Machine, point: Point) -> Limit | None:
    if point.warning is None:
        return machine.default_limit(point.signal)
    return Limit(
        point.warning, float("inf") if point.critical is None else point.critical, Origin.OWN
    )


def limits_of(machine: Machine, points: Sequence[Point]) -> Limits:
    """All that the checks hold an asset to."""
    return Limits(
        by_signal={p.signal: limit for p in points if (limit := limit_of(machine, p))},
        flow_region=machine.flow_region,
        npsh_margin_m=machine.asset.npsh_margin_m,
        service=Service(machine.asset.service or Service.WATER),
        unbalance=machine.unbalance_limits,
        accuracy={
            p.signal: Accuracy(p.accuracy_share or 0.0, p.accuracy or 0.0)
            for p in points
            if p.accuracy_share or p.accuracy
        },
    )


def set_limits(
    session: Session, point: Point, warning: float | None, critical: float | None, stamp: Stamp
) -> None:
    """Give a point limits of its own, or with none return it to the default."""
    if critical is not None and (warning is None or warning > critical):
        raise RefusedError(_("Give a warning limit, no higher than the critical one."), "warning")
    _edit(session, point, {"warning": warning, "critical": critical}, stamp)


def set_accuracy(
    session: Session, point: Point, share: float | None, amount: float | None, stamp: Stamp
) -> None:
    _edit(session, point, {"accuracy_share": share, "accuracy": amount}, stamp)


def _edit(session: Session, point: Point, values: dict[str, float | None], stamp: Stamp) -> None:
    with writing(session):
        if audit.save(session, point, values, stamp):
            mark_stale(session, point.asset_id)
