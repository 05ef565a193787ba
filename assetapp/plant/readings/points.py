"""An asset's measuring points and their limits."""

import math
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
from assetapp.core.values.parsing import normalise_name
from assetapp.core.values.times import Stamp
from assetapp.plant.assets.engineering import Machine
from assetapp.plant.assets.service import mark_stale
from assetapp.plant.readings.models import Point
from assetapp.plant.readings.quantities import in_order

MAX_PLACE_LENGTH = 40
# Where a limit comes from, in words.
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
    """An asset's points, in the order in which pages show them."""
    points = session.exec(select(Point).where(Point.asset_id == asset_id))
    return sorted(points, key=lambda point: in_order(point.signal))


def find_point(session: Session, asset_id: int, signal: Signal) -> Point | None:
    """The asset's point for a signal, if it has one. `DE-H` and `de h` are one place."""
    parameters = {"asset_id": asset_id, "quantity": signal.quantity}
    for point in session.exec(_OF_QUANTITY, params=parameters).all():
        if normalise_name(point.place) == normalise_name(signal.place):
            return point
    return None


def ensure_point(session: Session, asset_id: int, signal: Signal) -> Point:
    """The asset's point for a signal, which is made on first use."""
    with writing(session):
        point = find_point(session, asset_id, signal)
        if point is None:
            point = Point(asset_id=asset_id, quantity=signal.quantity, place=signal.place)
            session.add(point)
            # Having such an instrument at all decides how the asset's other readings are taken.
            if signal.quantity in DECISIVE:
                mark_stale(session, asset_id)
    return point


def limit_of(machine: Machine, point: Point) -> Limit | None:
    """The point's own limit, or else the default one, if there is any."""
    if point.warning is None:
        return machine.default_limit(point.signal)
    critical = math.inf if point.critical is None else point.critical
    return Limit(point.warning, critical, Origin.OWN)


def limits_of(machine: Machine, points: Sequence[Point]) -> Limits:
    """All the limits that the checks hold an asset to, and the accuracy of its instruments."""
    by_signal = {}
    accuracy = {}
    for point in points:
        if limit := limit_of(machine, point):
            by_signal[point.signal] = limit
        if point.accuracy_share or point.accuracy:
            accuracy[point.signal] = Accuracy(point.accuracy_share or 0.0, point.accuracy or 0.0)
    return Limits(
        by_signal=by_signal,
        flow_region=machine.flow_region,
        npsh_margin_m=machine.asset.npsh_margin_m,
        service=Service(machine.asset.service or Service.WATER),
        unbalance=machine.unbalance_limits,
        accuracy=accuracy,
    )


def set_limits(
    session: Session, point: Point, warning: float | None, critical: float | None, stamp: Stamp
) -> None:
    """Give a point limits of its own. With neither, it goes back to the default."""
    if critical is not None and (warning is None or warning > critical):
        raise RefusedError(_("Give a warning limit, no higher than the critical one."), "warning")
    _edit(session, point, {"warning": warning, "critical": critical}, stamp)


def set_accuracy(
    session: Session, point: Point, share: float | None, amount: float | None, stamp: Stamp
) -> None:
    """State that the instrument is right to ± a share of the reading, plus an amount in SI."""
    _edit(session, point, {"accuracy_share": share, "accuracy": amount}, stamp)


def _edit(session: Session, point: Point, values: dict[str, float | None], stamp: Stamp) -> None:
    with writing(session):
        if audit.save(session, point, values, stamp):
            mark_stale(session, point.asset_id)
