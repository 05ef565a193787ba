"""The indicators of one period. None, or money in no currency, is "no data"."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property

from sqlmodel import Session

from analytics.energy.tariffs import YEAR_S
from analytics.reliability.spans import Span, covered_s
from assetapp.condition.life_data import hours
from assetapp.core.values.times import start_of_day, to_ms
from assetapp.engineering.energy.accounts import Account, energy_account
from assetapp.engineering.energy.figures import Figures
from assetapp.engineering.savings.promises import Ordered
from assetapp.maintenance.work_orders.models import OrderStatus, OrderType, WorkOrder
from assetapp.plant.assets.models import Asset, AssetType, Site
from assetapp.reporting.indicators.ledger import Failure, Ledger, Owed, opened_at
from assetapp.reporting.indicators.selection import Selection

Money = dict[str, float]  # by currency, as sites may differ and no rate of exchange is known


def by_currency(amounts: Iterable[tuple[str, float | None]]) -> Money:
    total: Money = defaultdict(float)
    for currency, amount in amounts:
        if amount is not None:
            total[currency] += amount
    return dict(sorted(total.items()))


def _ratio(part: float, whole: float) -> float | None:
    return part / whole if whole else None


@dataclass(frozen=True)
class Service:
    """An asset's time in service within the period."""

    asset: Asset
    span: Span
    down_s: float

    @property
    def required_s(self) -> float:
        return covered_s([self.span])

    @property
    def up_s(self) -> float:
        return self.required_s - self.down_s


@dataclass(frozen=True)
class AssetLine:
    asset: Asset
    failures: int
    down_s: float
    cost: float | None


@dataclass(frozen=True)
class ModeLine:
    mode: str | None
    failures: int
    down_s: float


class Period:
    def __init__(self, ledger: Ledger, selection: Selection) -> None:
        self.ledger, self.selection = ledger, selection
        self._spans = {asset.site_id: self._span(asset.site) for asset in ledger.assets}

    @classmethod
    def of(cls, session: Session, selection: Selection, now: datetime) -> "Period":
        return cls(Ledger(session, selection, now), selection)

    @cached_property
    def before(self) -> "Period":
        return Period(self.ledger, self.selection.before)

    @cached_property
    def months(self) -> list["Period"]:
        return [Period(self.ledger, one) for one in self.selection.months]

    def _span(self, site: Site) -> Span:
        days = self.selection.first, self.selection.last + timedelta(days=1)
        start, end = (start_of_day(day, site.zone) for day in days)
        return start, max(start, min(end, self.ledger.now))

    def has(self, asset: Asset, instant: datetime | None) -> bool:
        day = asset.site.today(instant) if instant and instant <= self.ledger.now else None
        return day is not None and self.selection.first <= day <= self.selection.last

    @cached_property
    def service(self) -> list[Service]:
        """Of the assets that had any order or reading by the period's end."""
        ledger, found = self.ledger, []
        for asset in ledger.assets:
            start, end = self._spans[asset.site_id]
            if asset.is_route or ledger.first_records.get(asset.id, end) >= end:
                continue
            # Before it was registered or had a record, nobody would have noted a stop.
            first = ledger.first_records[asset.id]
            start = max(start, min(first, ledger.registered_at.get(asset.id, first)))
            if asset.installed_on:
                start = max(start, start_of_day(asset.installed_on, asset.site.zone))
            if start < (end := min(end, ledger.retired_at.get(asset.id, end))):
                stops = (span for span, _order in ledger.stops.get(asset.id, ()))
                found.append(Service(asset, (start, end), covered_s(stops, (start, end))))
        return found

    @cached_property
    def stops(self) -> list[tuple[WorkOrder, Span, float]]:
        """Each with its time within the period."""
        return [
            (order, span, within_s)
            for one in self.service
            for span, order in self.ledger.stops.get(one.asset.id, ())
            if (within_s := covered_s([span], one.span))
        ]

    @property
    def down_s(self) -> float | None:
        return sum(one.down_s for one in self.service) if self.service else None

    @property
    def availability(self) -> float | None:
        up_s = sum(one.up_s for one in self.service)
        return _ratio(up_s, up_s + (self.down_s or 0))

    @cached_property
    def failures(self) -> list[Failure]:
        return [one for one in self.ledger.failures if self.has(one.asset, one.at)]

    @cached_property
    def run_s(self) -> dict[int, float]:
        """By asset, where a counter or its readings cover the period."""
        spans = [
            hours.Span(s.asset.id, to_ms(s.span[0]), to_ms(s.span[1]), False) for s in self.service
        ]
        used = hours.use_in(self.ledger.session, spans)
        up_s = {one.asset.id: one.up_s for one in self.service}
        # Readings are summed by UTC day, which may reach past the period's ends.
        return {s.asset_id: min(u.run_s, up_s[s.asset_id]) for s, u in used.items() if u.watched_s}

    @property
    def operating_s(self) -> float:
        return sum(self.run_s.get(one.asset.id, one.up_s) for one in self.service)

    @property
    def mtbf_s(self) -> float | None:
        return self.operating_s / len(self.failures) if self.failures and self.operating_s else None

    @cached_property
    def repairs(self) -> list[Failure]:
        """The failures whose stop ended in the period."""
        ended = (one for one in self.ledger.failures if one.repair_s is not None)
        return [one for one in ended if one.stop and self.has(one.asset, one.stop[1])]

    @property
    def mttr_s(self) -> float | None:
        return _ratio(sum(one.repair_s or 0 for one in self.repairs), len(self.repairs))

    @property
    def mean_downtime_s(self) -> float | None:
        return _ratio(sum(one.down_s or 0 for one in self.repairs), len(self.repairs))

    @cached_property
    def owed(self) -> list[Owed]:
        first, last, now = self.selection.first, self.selection.last, self.ledger.now
        return [o for o in self.ledger.owed if first <= o.due <= last and o.can_be_judged(now)]

    @property
    def compliance(self) -> float | None:
        return _ratio(sum(one.in_time for one in self.owed), len(self.owed))

    @cached_property
    def closed(self) -> list[WorkOrder]:
        found = [order for order in self.ledger.orders if self.has(order.asset, order.closed_at)]
        return sorted(found, key=lambda order: (order.closed_at, order.id))

    @cached_property
    def completed(self) -> list[WorkOrder]:
        return [order for order in self.closed if order.status == OrderStatus.COMPLETED]

    @property
    def corrective(self) -> int:
        return sum(order.type == OrderType.CORRECTIVE for order in self.completed)

    @property
    def planned_share(self) -> float | None:
        return _ratio(len(self.completed) - self.corrective, len(self.completed))

    @cached_property
    def backlog(self) -> list[WorkOrder]:
        """The orders that were unfinished at the period's end."""

        def was_open(order: WorkOrder) -> bool:
            end = self._spans[order.asset.site_id][1]
            return opened_at(order) <= end and (order.closed_at is None or order.closed_at > end)

        return list(filter(was_open, self.ledger.orders))

    @property
    def backlog_s(self) -> float | None:
        estimates = [order.estimated_s for order in self.backlog if order.estimated_s]
        return sum(estimates) if estimates or (self.service and not self.backlog) else None

    @cached_property
    def crew_week_s(self) -> float | None:
        """Unknown if a site that has work waiting has not given its crew's hours."""
        if not all(order.asset.site.crew_week_s for order in self.backlog):
            return None
        sites = {asset.site_id: asset.site for asset in self.ledger.assets}
        return sum(site.crew_week_s or 0 for site in sites.values()) or None

    @property
    def backlog_weeks(self) -> float | None:
        return None if self.backlog_s is None else _ratio(self.backlog_s, self.crew_week_s or 0)

    def cost_of(self, order: WorkOrder) -> float | None:
        totals = self.ledger.totals.get(order.id)
        return totals.amount if totals and (totals.complete or totals.amount) else None

    @property
    def cost(self) -> Money:
        return by_currency((o.asset.site.currency, self.cost_of(o)) for o in self.closed)

    @property
    def unpriced(self) -> int:
        """Completed orders with no cost, or with some labour or part that has no price."""
        totals = (self.ledger.totals.get(order.id) for order in self.completed)
        return sum(not (one and one.complete) for one in totals)

    @cached_property
    def by_asset(self) -> list[AssetLine]:
        """Those with a failure, a stop or a cost; the worst first."""
        failures, costs = defaultdict[int, int](int), defaultdict[int, float](float)
        for failure in self.failures:
            failures[failure.asset.id] += 1
        for order in self.closed:
            if (cost := self.cost_of(order)) is not None:
                costs[order.asset_id] += cost
        down_s = {one.asset.id: one.down_s for one in self.service}
        lines = (
            AssetLine(asset, failures[asset.id], down_s.get(asset.id, 0.0), costs.get(asset.id))
            for asset in self.ledger.assets
        )
        listed = (one for one in lines if one.failures or one.down_s or one.cost)
        return sorted(listed, key=lambda one: (-one.failures, -one.down_s, -(one.cost or 0)))

    @property
    def by_cost(self) -> list[AssetLine]:
        """The dearest first, within each currency."""
        priced = (one for one in self.by_asset if one.cost)
        return sorted(priced, key=lambda one: (one.asset.site.currency, -(one.cost or 0)))

    @cached_property
    def by_mode(self) -> list[ModeLine]:
        """The commonest first, and last the failures that were given no mode."""
        groups = defaultdict(list)
        for failure in self.failures:
            groups[failure.mode].append(failure.down_s or 0.0)
        lines = (ModeLine(mode, len(each), sum(each)) for mode, each in groups.items())
        return sorted(lines, key=lambda one: (one.mode is None, -one.failures, -one.down_s))

    @cached_property
    def accounts(self) -> Sequence[Account]:
        """Of energy, which is known for pumps alone."""
        ledger, chosen = self.ledger, self.selection
        if chosen.asset_type not in (None, AssetType.PUMP):
            return []
        sites = {asset.site.name: asset.site for asset in ledger.assets if asset.is_pump}
        return [
            energy_account(
                ledger.session, chosen.asset or site, chosen.first, chosen.last, ledger.now
            )
            for _name, site in sorted(sites.items())
        ]

    @cached_property
    def energy(self) -> Figures:
        return Figures.total([account.total for account in self.accounts])

    @property
    def energy_j(self) -> float | None:
        """Measured, with the estimate for gaps."""
        return self.energy.both.energy_j

    @property
    def energy_cost(self) -> Money:
        return by_currency((one.site.currency, one.total.both.cost) for one in self.accounts)

    @cached_property
    def savings(self) -> list[tuple[Ordered, float]]:
        """Each measured saving, for the part of the period since its work was done."""
        found = []
        for one in self.ledger.measures:
            done, yearly = one.order.closed_at, one.appraisal(one.measured_share)
            if done and yearly:
                since_s = covered_s([(done, self.ledger.now)], self._spans[one.order.asset.site_id])
                found += [(one, yearly.saving * since_s / YEAR_S)] * bool(since_s)
        return found

    @property
    def saved(self) -> Money:
        return by_currency((one.promise.currency, amount) for one, amount in self.savings)
