"""From completed work orders to the lives of each asset's components."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

from sqlmodel import Session, col, select

from assetapp.core.database.audit import Change
from assetapp.core.database.tables import table_of
from assetapp.core.values.times import start_of_day
from assetapp.maintenance.work_orders.failures import COMPONENTS
from assetapp.maintenance.work_orders.models import OrderStatus, OrderType, WorkOrder
from assetapp.plant.assets.models import Asset, Status

# Orders this close are one job. Two days, as files often give only the date.
_SAME_JOB = timedelta(days=2)


@dataclass
class Replacement:
    """One change of a component, with every order that reported it."""

    stopped: datetime
    renewed: datetime
    orders: list[WorkOrder]

    @property
    def failed(self) -> bool:
        return any(order.type == OrderType.CORRECTIVE for order in self.orders)


@dataclass(frozen=True)
class Life:
    """With no replacement at its end, it is running or its asset was retired."""

    asset: Asset
    start: datetime
    end: datetime
    ended_by: Replacement | None
    first: bool  # counted from the asset's installation

    @property
    def failed(self) -> bool:
        return bool(self.ended_by and self.ended_by.failed)

    @property
    def calendar_s(self) -> float:
        return (self.end - self.start).total_seconds()


@dataclass
class History:
    """Of one component on like assets, with those where a life had to be left out."""

    item: str
    assets: list[Asset]
    lives: list[Life] = field(default_factory=list)
    replacements: list[Replacement] = field(default_factory=list)
    unknown_start: list[Asset] = field(default_factory=list)
    unknown_end: list[Asset] = field(default_factory=list)

    @property
    def models(self) -> int:
        return len({_kind(life.asset) for life in self.lives})

    @property
    def doubtful(self) -> list[Asset]:
        """Assets that seem to be older than their records, which makes a first life too long."""
        recorded = [life for life in self.lives if life.ended_by and not life.first]
        if len(recorded) < 2:
            return []
        records_begin = min(one.stopped for one in self.replacements)
        longest = max(life.end - life.start for life in recorded)
        return [
            life.asset
            for life in self.lives
            if life.first and records_begin - life.start > 2 * longest
        ]


def histories(
    session: Session, among: Any, now: datetime, item: str | None = None
) -> list[History]:
    """Of each component, or of one, that an order names on the assets that meet a condition."""
    assets = session.exec(select(Asset).where(among).order_by(Asset.tag)).all()
    retired_at = _retirements(session, among)
    query = select(WorkOrder).join(Asset).where(among, col(WorkOrder.closed_at) <= now)
    query = query.where(
        WorkOrder.status == OrderStatus.COMPLETED,
        col(WorkOrder.failed_item).in_([item] if item else COMPONENTS),
    )
    orders = defaultdict[str, dict[int, list[WorkOrder]]](dict)
    for order in session.exec(query.order_by(col(WorkOrder.id))):
        orders[order.failed_item or ""].setdefault(order.asset_id, []).append(order)

    found = []
    for name, by_asset in orders.items():
        # Nothing lists an asset's components, but one of the same model has the same ones.
        kinds = {_kind(asset) for asset in assets if asset.id in by_asset}
        found.append(history := History(name, [one for one in assets if _kind(one) in kinds]))
        for asset in history.assets:
            until = retired_at.get(asset.id) if asset.retired else now
            _add_lives(history, asset, _replacements(by_asset.get(asset.id, [])), until)
    return found


def _kind(asset: Asset) -> tuple[str, str, str]:
    return asset.type, asset.maker, asset.model


def _retirements(session: Session, among: Any) -> dict[int, datetime]:
    """When each was last retired. That is unknown for one that was entered as retired."""
    retired = select(Asset.id).where(among, Asset.status == Status.RETIRED)
    query = select(Change).where(
        Change.table_name == table_of(Asset).name,
        col(Change.record_id).in_(retired),
        ~col(Change.created),
    )
    changes = session.exec(query.order_by(col(Change.id)))
    return {change.record_id: change.at for change in changes if "status" in change.values}


def _replacements(orders: Sequence[WorkOrder]) -> list[Replacement]:
    merged: list[Replacement] = []
    for this in sorted(_as_reported(orders), key=lambda one: one.renewed):
        last, [order] = merged[-1] if merged else None, this.orders
        if last and this.stopped <= last.renewed + _SAME_JOB:
            last.stopped, last.renewed = min(last.stopped, this.stopped), this.renewed
            last.orders.append(order)
        elif last and this.failed and not order.down_from and order.created_at < last.renewed:
            # Reported before the repair and closed some time after: the same fault, not a new one.
            last.orders.append(order)
        else:
            merged.append(this)
    return merged


def _as_reported(orders: Sequence[WorkOrder]) -> Iterator[Replacement]:
    """The downtime, where it is known, is nearer the truth than the day the order was closed."""
    for order in orders:
        if closed := order.closed_at:
            stopped, renewed = (
                min(at or closed, closed) for at in (order.down_from, order.down_until)
            )
            yield Replacement(stopped, renewed, [order])


def _add_lives(
    history: History, asset: Asset, replacements: list[Replacement], until: datetime | None
) -> None:
    history.replacements += replacements
    installed = start_of_day(asset.installed_on, asset.site.zone) if asset.installed_on else None
    starts = [installed, *(one.renewed for one in replacements)]
    for turn, (start, ended_by) in enumerate(zip(starts, [*replacements, None], strict=True)):
        end = ended_by.stopped if ended_by else until
        if start is None or (turn == 0 and ended_by and ended_by.stopped <= start):
            history.unknown_start.append(asset)
        elif end is None:
            history.unknown_end.append(asset)
        elif start < end:
            history.lives.append(Life(asset, start, end, ended_by, first=turn == 0))
