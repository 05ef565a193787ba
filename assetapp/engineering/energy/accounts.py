"""The energy account of a site or a pump, by month and by pump, from the daily sums."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime

from sqlmodel import Session, select

from analytics.energy.operating_cost import Audit, OperatingCost, labour_cost
from analytics.energy.tariffs import YEAR_S
from assetapp.engineering.energy.figures import Figures, Remark, sum_of_all, sum_of_known
from assetapp.engineering.energy.history import SiteHistory
from assetapp.engineering.energy.models import EnergyBill, SiteCosts
from assetapp.engineering.energy.months import by_month
from assetapp.engineering.energy.pricing import PricedMonth
from assetapp.plant.assets.models import Asset, Site


@dataclass(frozen=True)
class MonthLine:
    """One month of an account.

    The peak is that of all the site's pumps in the whole month. In the account of one pump, it
    is what that pump drew at the time.
    """

    month: date  # its first day
    span_s: float  # the part of the month that is in the period, up to now
    figures: Figures
    peak_w: float | None
    peak_at: datetime | None
    bill: EnergyBill | None  # only for a site, and only if the period has the whole month

    @property
    def share_of_bill(self) -> float | None:
        """The pumps' energy, estimates included, over the energy that was billed."""
        energy_j = self.figures.complete_energy_j
        if energy_j is None or not (self.bill and self.bill.energy_j):
            return None
        return energy_j / self.bill.energy_j


@dataclass(frozen=True)
class PumpLine:
    """One pump of an account: its figures for the period, and for each month in service."""

    asset: Asset
    figures: Figures
    by_month: dict[date, Figures]


@dataclass(frozen=True)
class Account:
    """The energy of a site's pumps in a period, or that of one pump if `asset` is given."""

    site: Site
    asset: Asset | None
    first: date
    last: date  # today at the latest
    total: Figures
    months: list[MonthLine]
    pumps: list[PumpLine]
    costs: SiteCosts | None

    @property
    def billed(self) -> Audit | None:
        """The sum of the bills that state their energy.

        It has a nameplate figure only if every one of them is for the pumps alone.
        """
        energy_j = 0.0
        span_s = 0.0
        nameplates_j = []
        payments = []
        for month in self.months:
            bill = month.bill
            if bill and bill.energy_j:
                energy_j += bill.energy_j
                span_s += month.span_s
                nameplates_j.append(month.figures.nameplate_j if bill.pumps_only else None)
                payments.append(bill.amount)
        if not payments:
            return None
        return Audit(
            energy_j, span_s, nameplate_j=sum_of_all(nameplates_j), paid=sum_of_all(payments)
        )

    @property
    def operating_cost(self) -> OperatingCost | None:
        """The cost of pumping, with estimates, and yearly costs in proportion to the period."""
        costs = self.costs
        if costs is None:
            return None
        years = sum(month.span_s for month in self.months) / YEAR_S

        labour = None
        if self.site.labour_rate_per_h is not None and costs.operators is not None:
            labour = labour_cost(
                self.site.labour_rate_per_h,
                people=costs.operators,
                each_s=(costs.operator_s_per_year or 0.0) * years,
                on_cost=costs.labour_on_cost or 0.0,
            )
        depreciation = None
        plant_value = sum_of_known([costs.pumps_value, costs.pipes_value])
        if plant_value is not None:
            depreciation = plant_value * costs.depreciation_per_year * years
        maintenance = None
        if costs.maintenance_per_year is not None:
            maintenance = costs.maintenance_per_year * years

        # A cost per m³ needs both the cost and the volume of the whole period.
        amounts = self.total.with_estimates
        has_whole_cost = self.total.whole and amounts.cost is not None
        has_whole_volume = Remark.NO_FLOW not in self.total.remarks
        return OperatingCost(
            energy=amounts.cost,
            labour=labour,
            depreciation=depreciation,
            maintenance=maintenance,
            volume_m3=amounts.volume_m3 if has_whole_cost and has_whole_volume else None,
            length_m=costs.pipe_length_m,
        )


def energy_account(
    session: Session, subject: Site | Asset, first: date, last: date, now: datetime
) -> Account:
    """The account between two days on the site's clock, both included, up to `now`."""
    asset = subject if isinstance(subject, Asset) else None
    site = subject.site if isinstance(subject, Asset) else subject
    last = min(last, site.today(now))
    if first > last:
        nothing = Figures.total([])
        return Account(site, asset, first, last, total=nothing, months=[], pumps=[], costs=None)

    # Bills and other costs are those of the whole site, so a pump's account has none.
    bills = {}
    costs = None
    if asset is None:
        site_bills = session.exec(select(EnergyBill).where(EnergyBill.site_id == site.id))
        bills = {bill.month: bill for bill in site_bills}
        costs = session.exec(select(SiteCosts).where(SiteCosts.site_id == site.id)).first()

    # Even one pump's account needs the others, which share the peak.
    history = SiteHistory(session, site, first, last, now)
    rows = [row for row, pump in enumerate(history.pumps) if asset is None or pump.id == asset.id]
    figures_by_row: dict[int, dict[date, Figures]] = defaultdict(dict)
    months = []
    for start, end in by_month(first, last):
        month = PricedMonth(history, start, end)
        of_pumps = []
        for row in rows:
            if month.in_service(row):
                figures = month.figures(row)
                figures_by_row[row][month.first_day] = figures
                of_pumps.append(figures)
        is_whole_month = start.day == 1 and end.day == 1
        months.append(
            MonthLine(
                month=month.first_day,
                span_s=month.span_s,
                figures=Figures.total(of_pumps),
                peak_w=float(month.drawn_at_peak_w[rows].sum()) if month.peak_at else None,
                peak_at=month.peak_at,
                bill=bills.get(month.first_day) if is_whole_month else None,
            )
        )

    pumps = [
        PumpLine(history.pumps[row], Figures.total(list(monthly.values())), by_month=monthly)
        for row, monthly in sorted(figures_by_row.items())
    ]
    total = Figures.total([pump.figures for pump in pumps])
    return Account(site, asset, first, last, total=total, months=months, pumps=pumps, costs=costs)
