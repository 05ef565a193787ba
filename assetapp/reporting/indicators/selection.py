"""Which assets and days the indicators are for."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from typing import Any

from sqlmodel import Session, col, select

from assetapp.engineering.energy.months import by_month, month_after, past_year
from assetapp.plant.assets.models import Asset, AssetType, Site

_DAY = timedelta(days=1)
_DEFAULT_DAYS = 90
_MIN_TREND_MONTHS = 12


def sites_of(session: Session, site: Site | None, asset: Asset | None) -> list[Site]:
    """The asset's site, or else the given site, or else every site."""
    if asset:
        return [asset.site]
    if site:
        return [site]
    return list(session.exec(select(Site).order_by(Site.name)))


def today_at(sites: Iterable[Site], now: datetime) -> date:
    """Today's date at the site whose clock is furthest ahead."""
    return max((site.today(now) for site in sites), default=now.date())


@dataclass(frozen=True)
class Selection:
    """A range of days, and the assets that it is for.

    The first and the last day are both included, each on the clock of an asset's own site.
    """

    first: date
    last: date
    site: Site | None = None
    asset_type: AssetType | None = None
    asset: Asset | None = None

    @classmethod
    def asked(
        cls,
        session: Session,
        first: date | None,
        last: date | None,
        now: datetime,
        *,
        site: Site | None = None,
        asset_type: AssetType | None = None,
        asset: Asset | None = None,
    ) -> "Selection":
        """The selection that a user asked for. It ends by today, and has 90 days by default.

        Raises `RefusedError` if the period ends before it begins, or is too long.
        """
        today = today_at(sites_of(session, site, asset), now)
        last = min(last or today, today)
        if first is None:
            first = last - timedelta(days=_DEFAULT_DAYS - 1)
        first, last = past_year(first, last, today)
        return cls(first, last, site=site, asset_type=asset_type, asset=asset)

    @property
    def conditions(self) -> list[Any]:
        """The SQL conditions on `Asset` that pick the selected assets."""
        conditions = []
        if self.site:
            conditions.append(col(Asset.site_id) == self.site.id)
        if self.asset_type:
            conditions.append(col(Asset.type) == self.asset_type)
        if self.asset:
            conditions.append(col(Asset.id) == self.asset.id)
        return conditions

    @property
    def before(self) -> "Selection":
        """The period just before this one, with as many days, or as many whole months.

        >>> str(Selection(date(2026, 3, 1), date(2026, 3, 31)).before.first)
        '2026-02-01'
        """
        day_after = self.last + _DAY
        is_whole_months = self.first.day == 1 and day_after.day == 1
        if is_whole_months:
            month_count = len(list(by_month(self.first, self.last)))
            first = month_after(self.first, -month_count)
        else:
            length = day_after - self.first
            first = self.first - length
        return replace(self, first=first, last=self.first - _DAY)

    @property
    def months(self) -> list["Selection"]:
        """The months of a trend: those of the period, and enough earlier ones to make a year."""
        year_start = month_after(self.last, 1 - _MIN_TREND_MONTHS)
        trend_start = min(self.first.replace(day=1), year_start)
        return [
            replace(self, first=first, last=day_after - _DAY)
            for first, day_after in by_month(trend_start, self.last)
        ]
