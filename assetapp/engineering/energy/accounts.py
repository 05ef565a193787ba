"""The energy account of a site or a pump, by month and by pump, from the daily sums."""

from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import pairwise

import numpy as np
import sqlalchemy as sa
from sqlmodel import Session, col, select

from analytics.arrays import Floats, Ints
from analytics.energy.metering import QUARTER_MS, Sums
from analytics.energy.operating_cost import Audit, OperatingCost, labour_cost
from analytics.energy.tariffs import J_PER_KWH, YEAR_S, coincident_peak
from assetapp.core.values.times import from_ms, start_of_day, to_ms
from assetapp.engineering.energy.counters import counted
from assetapp.engineering.energy.estimates import MONTHS_BACK, Estimator, Stretch
from assetapp.engineering.energy.figures import Amounts, Figures, Remark, sum_of_all, sum_of_known
from assetapp.engineering.energy.models import (
    QUARTER_TYPE,
    EnergyBill,
    EnergyDay,
    SiteCosts,
    StatedUse,
)
from assetapp.engineering.energy.months import by_month, month_after
from assetapp.plant.assets.engineering import Machine
from assetapp.plant.assets.models import Asset, Site
from assetapp.plant.assets.tariffs import Prices, known

_QUARTER_S = QUARTER_MS / 1000


@dataclass(frozen=True)
class MonthLine:
    """The peak is that of all the site's pumps in the whole month, or a pump's part in it."""

    month: date  # its first day
    span_s: float  # of it, within the period and up to now
    figures: Figures
    peak_w: float | None
    peak_at: datetime | None
    bill: EnergyBill | None  # for a site, if the period has the whole month

    @property
    def share_of_bill(self) -> float | None:
        """The pumps' energy, estimates included, over that which was billed."""
        energy_j = self.figures.both.energy_j if self.figures.whole else None
        billed_j = self.bill.energy_j if self.bill else None
        return energy_j / billed_j if energy_j is not None and billed_j else None


@dataclass(frozen=True)
class PumpLine:
    asset: Asset
    figures: Figures
    by_month: dict[date, Figures]


@dataclass(frozen=True)
class Account:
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
        """The bills that give their energy, with the nameplate if they are for the pumps alone."""
        billed = [(one, one.bill) for one in self.months if one.bill and one.bill.energy_j]
        if not billed:
            return None
        return Audit(
            sum(bill.energy_j or 0.0 for _month, bill in billed),
            sum(month.span_s for month, _bill in billed),
            sum_of_all(m.figures.nameplate_j if bill.pumps_only else None for m, bill in billed),
            sum_of_all(bill.amount for _month, bill in billed),
        )

    @property
    def operating_cost(self) -> OperatingCost | None:
        """Estimates included, and yearly costs in proportion to the period."""
        if not (costs := self.costs):
            return None
        years, both = sum(month.span_s for month in self.months) / YEAR_S, self.total.both
        labour, rate = None, self.site.labour_rate_per_h
        if rate is not None and costs.operators is not None:
            each_s = (costs.operator_s_per_year or 0.0) * years
            labour = labour_cost(rate, costs.operators, each_s, costs.labour_on_cost or 0.0)
        value, upkeep = (
            sum_of_known([costs.pumps_value, costs.pipes_value]),
            costs.maintenance_per_year,
        )
        whole = self.total.whole and both.cost is not None
        return OperatingCost(
            both.cost,
            labour,
            None if value is None else value * costs.depreciation_per_year * years,
            None if upkeep is None else upkeep * years,
            both.volume_m3 if whole and Remark.NO_FLOW not in self.total.remarks else None,
            costs.pipe_length_m,
        )


def energy_account(
    session: Session, of: Site | Asset, first: date, last: date, now: datetime
) -> Account:
    """Between two days on the site's clock, both included. Time after `now` is left out."""
    site, asset = (of, None) if isinstance(of, Site) else (of.site, of)
    last = min(last, site.today(now))
    if first > last:
        return Account(site, asset, first, last, Figures.total([]), [], [], None)
    books = _Books(session, site, first, last, now)
    query = select(EnergyBill).where(EnergyBill.site_id == site.id)
    bills = {} if asset else {bill.month: bill for bill in session.exec(query)}
    costs = session.exec(select(SiteCosts).where(SiteCosts.site_id == site.id)).first()

    rows = [row for row, pump in enumerate(books.pumps) if asset is None or pump.id == asset.id]
    cells: dict[int, dict[date, Figures]] = defaultdict(dict)
    months = []
    for start, end in by_month(first, last):
        month = _Month(books, start, end)
        found = {row: month.figures(row) for row in rows if month.in_service(row)}
        for row, figures in found.items():
            cells[row][month.first] = figures
        peak_w = float(month.peak_shares_w[rows].sum()) if month.peak_at else None
        bill = bills.get(month.first) if (start.day, end.day) == (1, 1) else None
        total = Figures.total([*found.values()])
        months.append(MonthLine(month.first, month.span_s, total, peak_w, month.peak_at, bill))
    pumps = [
        PumpLine(books.pumps[row], Figures.total([*by.values()]), by)
        for row, by in sorted(cells.items())
    ]
    total = Figures.total([pump.figures for pump in pumps])
    return Account(site, asset, first, last, total, months, pumps, None if asset else costs)


class _Books:
    """All that a site's account is made from, in a fixed number of queries."""

    def __init__(self, session: Session, site: Site, first: date, last: date, now: datetime):
        self.zone, self.prices = site.zone, Prices(session, site)
        assets = session.exec(select(Asset).where(Asset.site_id == site.id).order_by(Asset.tag))
        parts: dict[int | None, list[Asset]] = defaultdict(list)
        self.pumps: list[Asset] = []
        for one in assets:
            parts[one.parent_id].append(one)
            self.pumps += [one] if one.is_pump else []
        ids = [pump.id for pump in self.pumps]
        query = select(StatedUse).where(col(StatedUse.asset_id).in_(ids))
        stated = {use.asset_id: use for use in session.exec(query)}
        self.estimators = [
            Estimator(
                Machine(pump, parts[pump.id]).motor,
                pump.rated_flow_m3_s,
                stated.get(pump.id) or StatedUse(asset_id=pump.id),
            )
            for pump in self.pumps
        ]

        since = month_after(first, -MONTHS_BACK)
        self.edges = sorted({since, first, *(end for _start, end in by_month(since, last))})
        edges_ms = [min(self.midnight_ms(day), to_ms(now)) for day in self.edges]
        self.edges_ms, self._counted = edges_ms, counted(session, ids, edges_ms, to_ms(now))
        self._sums = np.zeros((len(ids), len(self.edges), len(Sums._fields)))
        self.quarters: dict[date, list[tuple[int, bytes]]] = defaultdict(list)
        columns = [getattr(EnergyDay, name) for name in ("asset_id", "day", "quarters")]
        days = sa.select(*columns, *(getattr(EnergyDay, name) for name in Sums._fields)).where(
            col(EnergyDay.asset_id).in_(ids),
            col(EnergyDay.day).between(since, min(month_after(last), site.today(now))),
        )
        rows = {asset_id: row for row, asset_id in enumerate(ids)}
        for asset_id, day, quarters, *sums in session.connection().execute(days):
            self._sums[rows[asset_id], bisect_right(self.edges, day) - 1] += sums
            self.quarters[day].append((rows[asset_id], quarters))

    def midnight_ms(self, day: date) -> int:
        return to_ms(start_of_day(day, self.zone))

    def stretches(self, row: int, start: date) -> list[Stretch]:
        """A pump's stretch that starts on that day, and then those before it."""
        pump, own = self.pumps[row], self.edges.index(start)
        installed_ms = self.midnight_ms(pump.installed_on or self.edges[0])
        counter = self._counted.get(pump.id, np.zeros((2, len(self.edges))))
        found = []
        for n in range(own, own - MONTHS_BACK - 1, -1):
            sums = Sums(*self._sums[row, n].tolist())
            # Readings from before its installation are those of the pump that it replaced.
            begin_ms = self.edges_ms[n] if any(sums) else max(self.edges_ms[n], installed_ms)
            span_s = max(self.edges_ms[n + 1] - begin_ms, 0) / 1000
            found.append(Stretch(span_s, sums, float(counter[0][n]), float(counter[1][n])))
        return found


class _Month:
    """A site's pumps in a month, by the quarter of an hour, of which some days are asked for."""

    def __init__(self, books: _Books, start: date, end: date) -> None:
        self._books, self.first = books, start.replace(day=1)
        self._stretches = [books.stretches(row, start) for row in range(len(books.pumps))]
        days = [
            self.first + timedelta(n) for n in range((month_after(start) - self.first).days + 1)
        ]
        begin_ms = books.midnight_ms(self.first)
        at = {day: (books.midnight_ms(day) - begin_ms) // QUARTER_MS for day in days}
        power_w = np.zeros((len(books.pumps), at[days[-1]]))
        self._price, self._steady, self._co2, demand = np.zeros((4, at[days[-1]]))
        for day, next_day in pairwise(days):
            rates, within = books.prices.on(day), slice(at[day], at[next_day])
            hours = _clock_hours(books, day, within.stop - within.start)
            self._price[within] = rates.week[24 * day.weekday() + hours]
            self._steady[within] = rates.steady_price_per_kwh
            self._co2[within], demand[within] = rates.co2_kg_per_kwh, rates.demand_per_kw_month
            for row, stored in books.quarters.get(day, ()):
                # Until the job has seen a change of time zone, a day may be of another length.
                quarters_w = np.frombuffer(stored, QUARTER_TYPE)[: hours.size]
                power_w[row, within.start : within.start + quarters_w.size] = quarters_w

        quarter, self.peak_shares_w = coincident_peak(power_w)
        self.peak_at = from_ms(begin_ms + quarter * QUARTER_MS) if power_w.any() else None
        n = books.edges.index(start)
        self.span_s = (books.edges_ms[n + 1] - books.edges_ms[n]) / 1000
        self._asked = slice(at[start], at[end])
        self._power_w = power_w[:, self._asked]
        # A part of a month bears that part of the month's demand charge.
        part = self.span_s / _QUARTER_S / demand.size
        self._demand_per_kw = float(demand[self._asked].mean()) * part

    def in_service(self, row: int) -> bool:
        """The day on which a pump was retired is not kept, so its readings have to show it."""
        own = self._stretches[row][0]
        if self._books.pumps[row].retired:
            return any(own.sums) or own.counted_run_s > 0
        return own.span_s > 0

    def figures(self, row: int) -> Figures:
        estimator, stretches = self._books.estimators[row], self._stretches[row]
        span_s, sums = stretches[0].span_s, stretches[0].sums
        remarks: set[Remark] = set()
        gap = estimator.gap(stretches, remarks)
        gap_kwh = np.nan if gap.energy_j is None else gap.energy_j / J_PER_KWH
        estimated = Amounts(
            gap.energy_j,
            gap.volume_m3,
            known(gap_kwh * self._steady[self._asked].mean()),
            known(gap_kwh * self._co2[self._asked].mean()),
            gap.paired_j,
            gap.paired_m3,
            frozenset(remarks),
        )
        inferred = {
            Remark.POWER_FROM_CURRENT: sums.from_current_j,
            Remark.FLOW_FROM_CURVE: sums.from_curve_m3,
        }
        demand_cost = float(self.peak_shares_w[row]) / 1000 * self._demand_per_kw
        measured = Amounts(
            sums.energy_j if sums.covered_s else None,
            sums.volume_m3 if sums.flow_covered_s else None,
            known(self._charged(row, self._price) + demand_cost) if sums.covered_s else None,
            known(self._charged(row, self._co2)) if sums.covered_s else None,
            sums.paired_j,
            sums.paired_m3,
            frozenset(remark for remark, part in inferred.items() if part > 0),
        )
        used = [one for one in (measured, estimated) if one.energy_j]
        holds = {
            Remark.NO_PRICE: any(one.cost is None for one in used),
            Remark.NO_CO2_FACTOR: any(one.co2_kg is None for one in used),
        }
        remarks.update(measured.rests_on, (remark for remark, so in holds.items() if so))
        rated_w = estimator.motor.power_w
        return Figures(
            span_s,
            min(sums.covered_s, span_s),
            measured,
            estimated,
            demand_cost,
            rated_w * span_s if rated_w else None,
            frozenset(remarks),
        )

    def _charged(self, row: int, per_kwh: Floats) -> float:
        """NaN if any of the pump's energy falls where the rate is unknown, or all rates are."""
        per_kwh, kwh = per_kwh[self._asked], self._power_w[row] * _QUARTER_S / J_PER_KWH
        return np.nan if np.isnan(per_kwh).all() else float(kwh[kwh > 0] @ per_kwh[kwh > 0])


def _clock_hours(books: _Books, day: date, quarters: int) -> Ints:
    """The hour that the site's clock shows in each quarter of the day."""
    if quarters == 96:
        return np.arange(96) // 4
    times_ms = books.midnight_ms(day) + QUARTER_MS * np.arange(quarters)
    return np.array(
        [from_ms(ms).astimezone(books.zone).hour for ms in times_ms.tolist()], dtype=np.int64
    )
