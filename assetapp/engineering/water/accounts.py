"""A site's water: its balance, its months and their charges, its norm and its analyses."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime

from sqlmodel import Session

from analytics.energy.tariffs import water_charge
from analytics.water_use.balance import AgainstNorm, Balance, Use
from assetapp.engineering.energy.figures import sum_of_all, sum_of_known
from assetapp.engineering.energy.months import by_month, days_in
from assetapp.engineering.water import service
from assetapp.engineering.water.models import WaterBill, WaterItem, WaterTariff
from assetapp.engineering.water.quality import Quality, quality_of
from assetapp.plant.assets.models import Site


@dataclass(frozen=True)
class WaterMonth:
    """A month with no bill has no figures, and one with no tariff no charge."""

    month: date
    bill: WaterBill | None = None
    charge: float | None = None
    allowance_left_m3: float | None = None  # of its year or quarter; below zero, the excess
    # An earlier month of that year or quarter is missing, so less may be left and more be due.
    after_gap: bool = False

    @property
    def supply_efficiency(self) -> float | None:
        """Used over taken. A fall points to leaks."""
        if not (self.bill and self.bill.taken_m3) or self.bill.used_m3 is None:
            return None
        return self.bill.used_m3 / self.bill.taken_m3


@dataclass(frozen=True)
class WaterAccount:
    """Totals are of the months that have a bill. The balance is as described today."""

    site: Site
    first: date
    last: date
    balance: Balance | None  # None with no uses
    norms: Sequence[WaterItem]
    months: list[WaterMonth]
    analyses: list[Quality]  # up to the last day, the newest first

    @property
    def bills(self) -> list[WaterBill]:
        return [month.bill for month in self.months if month.bill]

    @property
    def taken_m3(self) -> float | None:
        return sum_of_known(bill.taken_m3 for bill in self.bills)

    @property
    def paid(self) -> float | None:
        return sum_of_all(bill.amount for bill in self.bills)

    @property
    def charge(self) -> float | None:
        return sum_of_all(month.charge for month in self.months if month.bill)

    @property
    def against_norm(self) -> AgainstNorm | None:
        """The water taken, or with no bills the balance's make-up. Several norms count as one."""
        if not self.norms:
            return None
        if self.taken_m3 is not None:
            flow_m3_s = self.taken_m3 / (86_400 * sum(days_in(one.month) for one in self.bills))
        elif self.balance:
            flow_m3_s = self.balance.makeup_m3_s
        else:
            return None
        count = (self.norms[0].count or 1) if len(self.norms) == 1 else 1
        allowed_m3_s = sum(use_of(norm).demand_m3_s for norm in self.norms)
        return AgainstNorm(flow_m3_s, count, allowed_m3_s / count)


def water_account(
    session: Session, site: Site, first: date, last: date, now: datetime
) -> WaterAccount:
    """Water is entered by the month, so each month that the period touches counts whole."""
    last = min(last, site.today(now))
    uses = [use_of(item) for item in service.USES.records(session, site)]
    supply_m3_s = sum_of_known(item.flow_m3_s for item in service.SOURCES.records(session, site))
    storage_m3 = sum_of_known(item.volume_m3 for item in service.STORAGE.records(session, site))
    tariffs = service.TARIFFS.records(session, site)
    bills = {bill.month: bill for bill in service.BILLS.records(session, site)}
    analyses = service.ANALYSES.records(session, site)
    return WaterAccount(
        site,
        first,
        last,
        Balance(uses, supply_m3_s, storage_m3) if uses else None,
        service.NORMS.records(session, site),
        [_month(start.replace(day=1), bills, tariffs) for start, _end in by_month(first, last)],
        [quality_of(one) for one in analyses if one.sampled_on <= last],
    )


def use_of(item: WaterItem) -> Use:
    at_once = 1.0 if item.simultaneity is None else item.simultaneity
    return Use(item.flow_m3_s or 0.0, item.returnable, item.count or 1, at_once)


def _month(month: date, bills: dict[date, WaterBill], tariffs: Sequence[WaterTariff]) -> WaterMonth:
    """The allowance is used up month by month, so the excess falls in the months that pass it."""
    tariff = next((one for one in tariffs if one.month <= month), None)
    if not (tariff and (bill := bills.get(month))):
        return WaterMonth(month, bills.get(month))
    allowance_m3, since = tariff.allowance_m3, 1
    if tariff.quarters_m3:
        quarter = (month.month - 1) // 3
        allowance_m3, since = tariff.quarters_m3[quarter], 3 * quarter + 1
    if allowance_m3 is None:
        return WaterMonth(month, bill, water_charge(bill.taken_m3, tariff.price_per_m3, None, None))
    earlier = [bills.get(month.replace(month=number)) for number in range(since, month.month)]
    left_m3 = allowance_m3 - sum(one.taken_m3 for one in earlier if one)
    charge = water_charge(bill.taken_m3, tariff.price_per_m3, max(left_m3, 0), tariff.excess_per_m3)
    return WaterMonth(month, bill, charge, left_m3 - bill.taken_m3, not all(earlier))
