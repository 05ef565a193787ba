"""The indicators of one period.

A figure that is None, or money that is an empty dictionary, means "no data". The definitions
that users read are in `wording.INDICATORS`.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from typing import NamedTuple

from sqlmodel import Session

from analytics.energy.tariffs import YEAR_S
from analytics.reliability.spans import Span, covered_s
from assetapp.condition.life_data import hours
from assetapp.core.values.times import start_of_day, to_ms
from assetapp.engineering.energy.accounts import Account, energy_account
from assetapp.engineering.energy.figures import Figures
from assetapp.engineering.savings.promises import OrderedMeasure
from assetapp.maintenance.work_orders.models import OrderStatus, OrderType, WorkOrder
from assetapp.plant.assets.models import Asset, AssetType, Site
from assetapp.reporting.indicators.ledger import DueTask, Failure, Ledger, Stop, opened_at
from assetapp.reporting.indicators.selection import Selection

# Amounts by currency, as sites may differ and no rate of exchange is known.
Money = dict[str, float]


def by_currency(amounts: Iterable[tuple[str, float | None]]) -> Money:
    """Add up pairs of a currency and an amount, leaving out the unknown amounts."""
    total: Money = defaultdict(float)
    for currency, amount in amounts:
        if amount is not None:
            total[currency] += amount
    return dict(sorted(total.items()))


def _ratio(part: float, whole: float) -> float | None:
    return part / whole if whole else None


@dataclass(frozen=True)
class ServiceTime:
    """An asset's time in service within the period, and how much of that it was down."""

    asset: Asset
    span: Span
    down_s: float

    @property
    def required_s(self) -> float:
        return covered_s([self.span])

    @property
    def up_s(self) -> float:
        return self.required_s - self.down_s


class StopInPeriod(NamedTuple):
    stop: Stop
    within_s: float


class SavingInPeriod(NamedTuple):
    measure: OrderedMeasure
    amount: float


@dataclass(frozen=True)
class AssetLine:
    """A line of the table of worst assets."""

    asset: Asset
    failures: int
    down_s: float
    cost: float | None


@dataclass(frozen=True)
class ModeLine:
    """A line of the table of worst failure modes."""

    mode: str | None
    failures: int
    down_s: float


class Period:
    """The indicators of a selection, each worked out from the ledger when it is first used."""

    def __init__(self, ledger: Ledger, selection: Selection) -> None:
        self.ledger = ledger
        self.selection = selection
        self._span_by_site = {asset.site_id: self._span_at(asset.site) for asset in ledger.assets}

    @classmethod
    def of(cls, session: Session, selection: Selection, now: datetime) -> "Period":
        """A period with a ledger of its own."""
        return cls(Ledger(session, selection, now), selection)

    @cached_property
    def before(self) -> "Period":
        return Period(self.ledger, self.selection.before)

    @cached_property
    def months(self) -> list["Period"]:
        return [Period(self.ledger, month) for month in self.selection.months]

    def _span_at(self, site: Site) -> Span:
        """The period from midnight to midnight on the site's clock, but not beyond now."""
        start = start_of_day(self.selection.first, site.zone)
        end = start_of_day(self.selection.last + timedelta(days=1), site.zone)
        end = min(end, self.ledger.now)
        return start, max(start, end)

    def contains(self, asset: Asset, instant: datetime | None) -> bool:
        """Whether an instant has passed and lies in the period, on the asset's clock."""
        if instant is None or instant > self.ledger.now:
            return False
        return self.selection.first <= asset.site.today(instant) <= self.selection.last

    # Availability

    @cached_property
    def service_times(self) -> list[ServiceTime]:
        """The time in service of each asset that had any order or reading by the period's end."""
        times = []
        for asset in self.ledger.assets:
            if span := self._span_in_service(asset):
                stops = self.ledger.stops.get(asset.id, ())
                down_s = covered_s((stop.span for stop in stops), span)
                times.append(ServiceTime(asset, span, down_s))
        return times

    def _span_in_service(self, asset: Asset) -> Span | None:
        start, end = self._span_by_site[asset.site_id]
        first_record_at = self.ledger.first_record_at.get(asset.id)
        if asset.is_route or first_record_at is None or first_record_at >= end:
            return None
        # Before the asset was registered or had a record, nobody would have noted a stop.
        registered_at = self.ledger.registered_at.get(asset.id, first_record_at)
        start = max(start, min(first_record_at, registered_at))
        if asset.installed_on:
            start = max(start, start_of_day(asset.installed_on, asset.site.zone))
        end = min(end, self.ledger.retired_at.get(asset.id, end))
        return (start, end) if start < end else None

    @cached_property
    def stops(self) -> list[StopInPeriod]:
        stops = []
        for service in self.service_times:
            for stop in self.ledger.stops.get(service.asset.id, ()):
                within_s = covered_s([stop.span], service.span)
                if within_s:
                    stops.append(StopInPeriod(stop, within_s))
        return stops

    @property
    def down_s(self) -> float | None:
        if not self.service_times:
            return None
        return sum(service.down_s for service in self.service_times)

    @property
    def availability(self) -> float | None:
        """Uptime / (uptime + downtime), from 0 to 1."""
        up_s = sum(service.up_s for service in self.service_times)
        return _ratio(up_s, up_s + (self.down_s or 0))

    # Failures and repairs

    @cached_property
    def failures(self) -> list[Failure]:
        """The failures that began in the period."""
        return [
            failure for failure in self.ledger.failures if self.contains(failure.asset, failure.at)
        ]

    @cached_property
    def run_s(self) -> dict[int, float]:
        """The running time by asset id, where a counter or readings cover the period."""
        up_s = {}
        spans = []
        for service in self.service_times:
            start, end = service.span
            up_s[service.asset.id] = service.up_s
            spans.append(hours.Span(service.asset.id, to_ms(start), to_ms(end), open=False))
        # Readings are summed by UTC day, which may reach past the period's ends.
        return {
            span.asset_id: min(use.run_s, up_s[span.asset_id])
            for span, use in hours.use_in(self.ledger.session, spans).items()
            if use.watched_s
        }

    @property
    def operating_s(self) -> float:
        """The running time of all assets. Uptime stands in where the running time is unknown."""
        return sum(self.run_s.get(service.asset.id, service.up_s) for service in self.service_times)

    @property
    def mtbf_s(self) -> float | None:
        """Mean time between failures: operating time / failures."""
        if not (self.failures and self.operating_s):
            return None
        return self.operating_s / len(self.failures)

    @cached_property
    def repairs(self) -> list[Failure]:
        """The failures whose stop ended in the period."""
        repairs = []
        for failure in self.ledger.failures:
            if failure.stop and failure.repair_s is not None:
                _start, end = failure.stop
                if self.contains(failure.asset, end):
                    repairs.append(failure)
        return repairs

    @property
    def mttr_s(self) -> float | None:
        """Mean time to repair, without the waiting."""
        return _ratio(sum(repair.repair_s or 0 for repair in self.repairs), len(self.repairs))

    @property
    def mean_downtime_s(self) -> float | None:
        """Mean time to repair, with the waiting."""
        return _ratio(sum(repair.down_s or 0 for repair in self.repairs), len(self.repairs))

    # Work done and work waiting

    @cached_property
    def due_tasks(self) -> list[DueTask]:
        """The preventive work that fell due in the period, and whose outcome is known."""
        return [
            task
            for task in self.ledger.due_tasks
            if self.selection.first <= task.due <= self.selection.last
            and task.can_be_judged(self.ledger.now)
        ]

    @property
    def compliance(self) -> float | None:
        """The share of the due tasks that were done in time."""
        in_time = [task for task in self.due_tasks if task.in_time]
        return _ratio(len(in_time), len(self.due_tasks))

    @cached_property
    def closed(self) -> list[WorkOrder]:
        """The orders that were completed or cancelled in the period."""
        orders = [
            order for order in self.ledger.orders if self.contains(order.asset, order.closed_at)
        ]
        return sorted(orders, key=lambda order: (order.closed_at, order.id))

    @cached_property
    def completed(self) -> list[WorkOrder]:
        return [order for order in self.closed if order.status == OrderStatus.COMPLETED]

    def completed_of(self, order_type: OrderType) -> list[WorkOrder]:
        return [order for order in self.completed if order.type == order_type]

    @property
    def planned_share(self) -> float | None:
        """The share of the completed orders that were not corrective."""
        planned = len(self.completed) - len(self.completed_of(OrderType.CORRECTIVE))
        return _ratio(planned, len(self.completed))

    @cached_property
    def backlog(self) -> list[WorkOrder]:
        """The orders that were unfinished at the period's end."""
        return [order for order in self.ledger.orders if self._was_open_at_end(order)]

    def _was_open_at_end(self, order: WorkOrder) -> bool:
        _start, end = self._span_by_site[order.asset.site_id]
        return opened_at(order) <= end and (order.closed_at is None or order.closed_at > end)

    @property
    def backlog_s(self) -> float | None:
        """The estimated time of the backlog, or None if none of its orders has an estimate."""
        if self.service_times and not self.backlog:
            return 0
        estimates_s = [order.estimated_s for order in self.backlog if order.estimated_s]
        return sum(estimates_s) if estimates_s else None

    @cached_property
    def crew_week_s(self) -> float | None:
        """The crews' working time a week. Unknown if a site with work waiting has not given it."""
        if not all(order.asset.site.crew_week_s for order in self.backlog):
            return None
        sites = {asset.site_id: asset.site for asset in self.ledger.assets}
        return sum(site.crew_week_s or 0 for site in sites.values()) or None

    @property
    def backlog_weeks(self) -> float | None:
        if self.backlog_s is None or self.crew_week_s is None:
            return None
        return self.backlog_s / self.crew_week_s

    # Costs

    def cost_of(self, order: WorkOrder) -> float | None:
        """What an order cost, as far as it is priced. None if nothing on it has a price."""
        totals = self.ledger.totals.get(order.id)
        if totals and (totals.complete or totals.amount):
            return totals.amount
        return None

    def total_cost_of(self, orders: Iterable[WorkOrder]) -> Money:
        return by_currency((order.asset.site.currency, self.cost_of(order)) for order in orders)

    @property
    def cost(self) -> Money:
        return self.total_cost_of(self.closed)

    @property
    def unpriced(self) -> list[WorkOrder]:
        """The completed orders with no cost, or with some labour or part that has no price."""
        fully_priced = {
            order_id for order_id, totals in self.ledger.totals.items() if totals.complete
        }
        return [order for order in self.completed if order.id not in fully_priced]

    # The worst assets and failure modes

    @cached_property
    def by_asset(self) -> list[AssetLine]:
        """The assets that had a failure, a stop or a cost, the worst first."""
        failures = Counter(failure.asset.id for failure in self.failures)
        down_s = {service.asset.id: service.down_s for service in self.service_times}
        costs: dict[int, float] = defaultdict(float)
        for order in self.closed:
            cost = self.cost_of(order)
            if cost is not None:
                costs[order.asset_id] += cost

        lines = []
        for asset in self.ledger.assets:
            line = AssetLine(
                asset,
                failures=failures[asset.id],
                down_s=down_s.get(asset.id, 0.0),
                cost=costs.get(asset.id),
            )
            if line.failures or line.down_s or line.cost:
                lines.append(line)
        return sorted(lines, key=lambda line: (-line.failures, -line.down_s, -(line.cost or 0)))

    @property
    def by_cost(self) -> list[AssetLine]:
        """The assets that had a cost, the dearest first within each currency."""
        priced = [line for line in self.by_asset if line.cost]
        return sorted(priced, key=lambda line: (line.asset.site.currency, -(line.cost or 0)))

    @cached_property
    def by_mode(self) -> list[ModeLine]:
        """The failure modes, the commonest first. Failures that were given no mode come last."""
        downtimes_s = defaultdict(list)
        for failure in self.failures:
            downtimes_s[failure.mode].append(failure.down_s or 0.0)
        lines = [
            ModeLine(mode, failures=len(times_s), down_s=sum(times_s))
            for mode, times_s in downtimes_s.items()
        ]
        return sorted(lines, key=lambda line: (line.mode is None, -line.failures, -line.down_s))

    # Energy and savings

    @cached_property
    def accounts(self) -> Sequence[Account]:
        """The energy account of each site. Energy is known for pumps alone."""
        selection = self.selection
        if selection.asset_type not in (None, AssetType.PUMP):
            return []
        sites = {asset.site.name: asset.site for asset in self.ledger.assets if asset.is_pump}
        return [
            energy_account(
                self.ledger.session,
                selection.asset or sites[name],
                selection.first,
                selection.last,
                self.ledger.now,
            )
            for name in sorted(sites)
        ]

    @cached_property
    def energy(self) -> Figures:
        return Figures.total([account.total for account in self.accounts])

    @property
    def energy_j(self) -> float | None:
        """The energy that was measured, plus the estimate for gaps."""
        return self.energy.with_estimates.energy_j

    @property
    def energy_cost(self) -> Money:
        return by_currency(
            (account.site.currency, account.total.with_estimates.cost) for account in self.accounts
        )

    @cached_property
    def savings(self) -> list[SavingInPeriod]:
        """Each measured saving, for the part of the period since its work was done."""
        savings = []
        for measure in self.ledger.measures:
            done_at = measure.order.closed_at
            yearly = measure.appraisal(measure.measured_share)
            if not (done_at and yearly):
                continue
            span = self._span_by_site[measure.order.asset.site_id]
            in_effect_s = covered_s([(done_at, self.ledger.now)], span)
            if in_effect_s:
                savings.append(SavingInPeriod(measure, yearly.saving * in_effect_s / YEAR_S))
        return savings

    @property
    def saved(self) -> Money:
        return by_currency((measure.promise.currency, amount) for measure, amount in self.savings)
