"""From completed work orders to the lives of each asset's components."""

from collections import defaultdict
from collections.abc import Sequence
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
    """The time that one part spent on an asset.

    If no replacement ended the life, the part is still in service or the asset was retired.
    """

    asset: Asset
    start: datetime
    end: datetime
    ended_by: Replacement | None
    first: bool  # counted from the asset's installation

    @property
    def failed(self) -> bool:
        return self.ended_by is not None and self.ended_by.failed

    @property
    def calendar_s(self) -> float:
        return (self.end - self.start).total_seconds()


@dataclass
class History:
    """The lives and replacements of one component, on assets of the same models.

    `unknown_start` and `unknown_end` list the assets whose first or last life is left out for
    want of a date.
    """

    item: str
    assets: list[Asset]
    lives: list[Life] = field(default_factory=list)
    replacements: list[Replacement] = field(default_factory=list)
    unknown_start: list[Asset] = field(default_factory=list)
    unknown_end: list[Asset] = field(default_factory=list)

    @property
    def model_count(self) -> int:
        return len({_model_of(life.asset) for life in self.lives})

    @property
    def older_than_records(self) -> list[Asset]:
        """The assets installed long before the first order, whose first lives may be too long."""
        fully_recorded = [life for life in self.lives if life.ended_by and not life.first]
        if len(fully_recorded) < 2:
            return []
        records_begin = min(replacement.stopped for replacement in self.replacements)
        longest_life = max(life.end - life.start for life in fully_recorded)
        return [
            life.asset
            for life in self.lives
            if life.first and records_begin - life.start > 2 * longest_life
        ]


def find_histories(
    session: Session, asset_filter: Any, now: datetime, item: str | None = None
) -> list[History]:
    """The history of each component that an order names, on the assets that meet an SQL condition.

    With `item`, only that component is looked for.
    """
    assets = session.exec(select(Asset).where(asset_filter).order_by(Asset.tag)).all()
    retired_at = _retirement_times(session, asset_filter)
    orders = _orders_by_item_and_asset(session, asset_filter, now, item)

    histories = []
    for failed_item, orders_by_asset in orders.items():
        # Nothing lists an asset's components, but assets of one model have the same components.
        models = {_model_of(asset) for asset in assets if asset.id in orders_by_asset}
        history = History(failed_item, [asset for asset in assets if _model_of(asset) in models])
        for asset in history.assets:
            replacements = _merge_into_replacements(orders_by_asset.get(asset.id, []))
            in_service_until = retired_at.get(asset.id) if asset.retired else now
            _add_lives(history, asset, replacements, in_service_until)
        histories.append(history)
    return histories


def _model_of(asset: Asset) -> tuple[str, str, str]:
    return asset.type, asset.maker, asset.model


def _orders_by_item_and_asset(
    session: Session, asset_filter: Any, now: datetime, item: str | None
) -> dict[str, dict[int, list[WorkOrder]]]:
    """The completed orders that name a component, by component and then by asset id."""
    query = (
        select(WorkOrder)
        .join(Asset)
        .where(
            asset_filter,
            col(WorkOrder.closed_at) <= now,
            WorkOrder.status == OrderStatus.COMPLETED,
            col(WorkOrder.failed_item).in_([item] if item else COMPONENTS),
        )
        .order_by(col(WorkOrder.id))
    )
    orders = defaultdict[str, dict[int, list[WorkOrder]]](dict)
    for order in session.exec(query):
        orders[order.failed_item or ""].setdefault(order.asset_id, []).append(order)
    return orders


def _retirement_times(session: Session, asset_filter: Any) -> dict[int, datetime]:
    """When each retired asset was retired, by id. An asset entered as retired has no such time."""
    retired_ids = select(Asset.id).where(asset_filter, Asset.status == Status.RETIRED)
    query = select(Change).where(
        Change.table_name == table_of(Asset).name,
        col(Change.record_id).in_(retired_ids),
        ~col(Change.created),
    )
    changes = session.exec(query.order_by(col(Change.id)))
    return {change.record_id: change.at for change in changes if "status" in change.values}


def _merge_into_replacements(orders: Sequence[WorkOrder]) -> list[Replacement]:
    """An asset's replacements, oldest first. Several orders for a job make one replacement."""
    reports = [_as_reported(order, order.closed_at) for order in orders if order.closed_at]
    reports.sort(key=lambda report: report.renewed)
    replacements = reports[:1]
    for report in reports[1:]:
        previous = replacements[-1]
        [order] = report.orders
        if report.stopped <= previous.renewed + _SAME_JOB:
            previous.stopped = min(previous.stopped, report.stopped)
            previous.renewed = report.renewed
            previous.orders.append(order)
        elif report.failed and not order.down_from and order.created_at < previous.renewed:
            # Reported before the repair and closed some time after: the same fault, not a new one.
            previous.orders.append(order)
        else:
            replacements.append(report)
    return replacements


def _as_reported(order: WorkOrder, closed_at: datetime) -> Replacement:
    """The replacement that one order reports.

    The order's downtime, where it is known, is nearer the truth than the day it was closed.
    """
    stopped = min(order.down_from or closed_at, closed_at)
    renewed = min(order.down_until or closed_at, closed_at)
    return Replacement(stopped, renewed, [order])


def _add_lives(
    history: History,
    asset: Asset,
    replacements: list[Replacement],
    in_service_until: datetime | None,
) -> None:
    """Add an asset's lives: one that ends at each replacement, and one after the last."""
    history.replacements += replacements
    installed = start_of_day(asset.installed_on, asset.site.zone) if asset.installed_on else None
    if installed and replacements and replacements[0].stopped <= installed:
        installed = None  # The date cannot be the start of the first life.

    starts = [installed, *(replacement.renewed for replacement in replacements)]
    endings = [*replacements, None]
    for position, (start, ended_by) in enumerate(zip(starts, endings, strict=True)):
        end = ended_by.stopped if ended_by else in_service_until
        if start is None:
            history.unknown_start.append(asset)
        elif end is None:
            history.unknown_end.append(asset)
        elif start < end:
            history.lives.append(Life(asset, start, end, ended_by, first=position == 0))
