"""Loading all that a site's energy account is made from, in a fixed number of queries."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime

import numpy as np
import sqlalchemy as sa
from sqlmodel import Session, col, select

from analytics.energy.metering import Sums
from assetapp.core.values.times import start_of_day, to_ms
from assetapp.engineering.energy.counters import CountedHours, counted_hours
from assetapp.engineering.energy.estimates import MONTHS_BACK, Estimator, PumpInterval
from assetapp.engineering.energy.models import EnergyDay, StatedUse
from assetapp.engineering.energy.months import by_month, month_after
from assetapp.plant.assets.engineering import Machine
from assetapp.plant.assets.models import Asset, Site
from assetapp.plant.assets.tariffs import Prices


class SiteHistory:
    """A site's pumps through a period, and through the months before it that estimates use.

    Time is cut into intervals at the start of each month and at both ends of the period.
    A pump is known by its row, which is its index in `pumps`.
    """

    def __init__(self, session: Session, site: Site, first: date, last: date, now: datetime):
        self.zone = site.zone
        self.prices = Prices(session, site)
        query = select(Asset).where(Asset.site_id == site.id).order_by(Asset.tag)
        assets = session.exec(query).all()
        self.pumps = [asset for asset in assets if asset.is_pump]
        self.estimators = _estimators(session, self.pumps, assets)

        earliest = month_after(first, -MONTHS_BACK)
        month_ends = [end for _start, end in by_month(earliest, last)]
        self._edges = sorted({earliest, first, *month_ends})
        self._edges_ms = [min(self.midnight_ms(day), to_ms(now)) for day in self._edges]
        pump_ids = [pump.id for pump in self.pumps]
        self._counted = counted_hours(session, pump_ids, self._edges_ms, to_ms(now))

        self._sums = np.zeros((len(self.pumps), len(self._edges), len(Sums._fields)))
        # For each day, the row and the stored `EnergyDay.quarters` of each pump that has them.
        self.quarters: dict[date, list[tuple[int, bytes]]] = defaultdict(list)
        # The peak is that of the whole month, even if the period ends earlier.
        self._load_days(session, earliest, min(month_after(last), site.today(now)))

    def _load_days(self, session: Session, first: date, last: date) -> None:
        rows = {pump.id: row for row, pump in enumerate(self.pumps)}
        names = ("asset_id", "day", "quarters", *Sums._fields)
        query = sa.select(*(getattr(EnergyDay, name) for name in names)).where(
            col(EnergyDay.asset_id).in_(list(rows)), col(EnergyDay.day).between(first, last)
        )
        for asset_id, day, quarters, *sums in session.connection().execute(query):
            interval = bisect_right(self._edges, day) - 1
            self._sums[rows[asset_id], interval] += sums
            self.quarters[day].append((rows[asset_id], quarters))

    def midnight_ms(self, day: date) -> int:
        """The instant at which a day begins on the site's clock."""
        return to_ms(start_of_day(day, self.zone))

    def span_s(self, start: date) -> float:
        """The length of the interval that starts on that day, up to now."""
        index = self._edges.index(start)
        return (self._edges_ms[index + 1] - self._edges_ms[index]) / 1000

    def intervals(self, row: int, start: date) -> list[PumpInterval]:
        """A pump's interval that starts on that day, then the earlier ones, latest first."""
        pump = self.pumps[row]
        installed_ms = self.midnight_ms(pump.installed_on or self._edges[0])
        counted = self._counted.get(pump.id)
        if counted is None:
            counted = CountedHours(np.zeros(len(self._edges)), np.zeros(len(self._edges)))

        latest = self._edges.index(start)
        intervals = []
        for index in range(latest, latest - MONTHS_BACK - 1, -1):
            sums = Sums(*self._sums[row, index].tolist())
            begin_ms = self._edges_ms[index]
            # Readings from before its installation are those of the pump that it replaced.
            if not any(sums):
                begin_ms = max(begin_ms, installed_ms)
            intervals.append(
                PumpInterval(
                    span_s=max(self._edges_ms[index + 1] - begin_ms, 0) / 1000,
                    sums=sums,
                    counted_s=float(counted.spanned_s[index]),
                    counted_run_s=float(counted.run_s[index]),
                )
            )
        return intervals


def _estimators(
    session: Session, pumps: Sequence[Asset], site_assets: Sequence[Asset]
) -> list[Estimator]:
    """An estimator for each pump. Its motor may be a part of it, among the site's assets."""
    parts: dict[int | None, list[Asset]] = defaultdict(list)
    for asset in site_assets:
        parts[asset.parent_id].append(asset)
    query = select(StatedUse).where(col(StatedUse.asset_id).in_([pump.id for pump in pumps]))
    stated = {use.asset_id: use for use in session.exec(query)}
    return [
        Estimator(
            motor=Machine(pump, parts[pump.id]).motor,
            rated_flow_m3_s=pump.rated_flow_m3_s,
            stated=stated.get(pump.id) or StatedUse(asset_id=pump.id),
        )
        for pump in pumps
    ]
