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

_DAY_S = 86_400


@dataclass(frozen=True)
class WaterMonth:
    """One month's water. It has no figures without a bill, and no charge without a tariff."""

    month: date
    bill: WaterBill | None = None
    charge: float | None = None
    allowance_left_m3: float | None = None  # of its year or quarter; below zero, the excess
    # An earlier month of that year or quarter is missing, so less may be left and more be due.
    after_gap: bool = False

    @property
    def supply_efficiency(self) -> float | None:
        """The water used, as a share of the water taken. A fall points to leaks."""
        if self.bill is None or not self.bill.taken_m3 or self.bill.used_m3 is None:
            return None
        return self.bill.used_m3 / self.bill.taken_m3


@dataclass(frozen=True)
class WaterAccount:
    """A site's water over a period.

    Totals cover the months that have a bill. The balance is as it is described today.
    """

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
    def has_gap(self) -> bool:
        """Whether a missing month may have used some allowance, so that more may be due."""
        return any(month.after_gap for month in self.months)

    @property
    def taken_m3(self) -> float | None:
        return sum_of_known(bill.taken_m3 for bill in self.bills)

    @property
    def paid(self) -> float | None:
        """What the bills came to. None if any bill lacks its amount."""
        return sum_of_all(bill.amount for bill in self.bills)

    @property
    def charge(self) -> float | None:
        """What the water costs by the tariffs. None if any billed month lacks a tariff."""
        return sum_of_all(month.charge for month in self.months if month.bill)

    @property
    def against_norm(self) -> AgainstNorm | None:
        """The mean flow taken beside the norm. With no bills, the balance's make-up is used."""
        if not self.norms:
            return None
        if self.taken_m3 is not None:
            billed_days = sum(days_in(bill.month) for bill in self.bills)
            flow_m3_s = self.taken_m3 / (_DAY_S * billed_days)
        elif self.balance:
            flow_m3_s = self.balance.makeup_m3_s
        else:
            return None
        # Several norms count different things, so together they are taken as a single unit.
        count = 1.0
        if len(self.norms) == 1:
            count = self.norms[0].count or 1.0
        allowed_m3_s = sum(use_of(norm).demand_m3_s for norm in self.norms)
        return AgainstNorm(flow_m3_s, count, each_m3_s=allowed_m3_s / count)


def water_account(
    session: Session, site: Site, first: date, last: date, now: datetime
) -> WaterAccount:
    """A site's account from day `first` to day `last`, or to today if that is earlier.

    Water is entered by the month, so each month that the period touches counts whole.
    """
    last = min(last, site.today(now))
    tariffs = service.TARIFFS.records(session, site)
    bills = {bill.month: bill for bill in service.BILLS.records(session, site)}
    months = [start.replace(day=1) for start, _end in by_month(first, last)]
    analyses = service.ANALYSES.records(session, site)
    return WaterAccount(
        site=site,
        first=first,
        last=last,
        balance=_balance(session, site),
        norms=service.NORMS.records(session, site),
        months=[_water_month(month, bills, tariffs) for month in months],
        analyses=[quality_of(analysis) for analysis in analyses if analysis.sampled_on <= last],
    )


def use_of(item: WaterItem) -> Use:
    """A stored use or norm, as the balance takes it."""
    return Use(
        flow_m3_s=item.flow_m3_s or 0.0,
        returnable=item.returnable,
        outlets=item.count or 1,
        simultaneity=1.0 if item.simultaneity is None else item.simultaneity,
    )


def _balance(session: Session, site: Site) -> Balance | None:
    uses = [use_of(item) for item in service.USES.records(session, site)]
    if not uses:
        return None
    sources = service.SOURCES.records(session, site)
    tanks = service.STORAGE.records(session, site)
    return Balance(
        uses,
        supply_m3_s=sum_of_known(source.flow_m3_s for source in sources),
        storage_m3=sum_of_known(tank.volume_m3 for tank in tanks),
    )


def _water_month(
    month: date, bills: dict[date, WaterBill], tariffs: Sequence[WaterTariff]
) -> WaterMonth:
    """A month's charge and the allowance left after it. `tariffs` has the newest first.

    The allowance is used up month by month, so the excess falls in the months that pass it.
    """
    bill = bills.get(month)
    tariff = next((tariff for tariff in tariffs if tariff.month <= month), None)
    if bill is None or tariff is None:
        return WaterMonth(month, bill)

    allowance_m3, first_month = _allowance(tariff, month)
    if allowance_m3 is None:
        charge = water_charge(
            bill.taken_m3, tariff.price_per_m3, allowance_m3=None, excess_per_m3=None
        )
        return WaterMonth(month, bill, charge)

    earlier_months = [month.replace(month=number) for number in range(first_month, month.month)]
    earlier_bills = [bills[earlier] for earlier in earlier_months if earlier in bills]
    left_before_m3 = allowance_m3 - sum(earlier.taken_m3 for earlier in earlier_bills)
    charge = water_charge(
        bill.taken_m3,
        tariff.price_per_m3,
        allowance_m3=max(left_before_m3, 0),
        excess_per_m3=tariff.excess_per_m3,
    )
    return WaterMonth(
        month,
        bill,
        charge,
        allowance_left_m3=left_before_m3 - bill.taken_m3,
        after_gap=len(earlier_bills) < len(earlier_months),
    )


def _allowance(tariff: WaterTariff, month: date) -> tuple[float | None, int]:
    """The allowance in m³ for a month's year or quarter, and the number of its first month."""
    if not tariff.quarters_m3:
        return tariff.allowance_m3, 1
    quarter = (month.month - 1) // 3
    return tariff.quarters_m3[quarter], 3 * quarter + 1
