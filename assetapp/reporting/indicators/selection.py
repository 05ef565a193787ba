"""Which assets and days the indicators are for."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from typing import Any

from sqlmodel import Session, col, select

from assetapp.engineering.energy.months import by_month, month_after, past_year
from assetapp.plant.assets.models import Asset, AssetType, Site

_DAY = timedelta(days=1)
_USUAL_DAYS = 90
_LEAST_MONTHS_OF_TREND = 12


def sites_of(session: Session, site: Site | None, asset: Asset | None) -> list[Site]:
    one = asset.site if asset else site
    return [one] if one else list(session.exec(select(Site).order_by(Site.name)))


def today_at(sites: Iterable[Site], now: datetime) -> date:
    return max((site.today(now) for site in sites), default=now.date())


@dataclass(frozen=True)
class Selection:
    """Both days are included, each on the clock of an asset's own site."""

    first: date
    last: date
    site: Site | None = None
    asset_type: AssetType | None = None
    asset: Asset | None = None

    @classmethod
    def asked(
        cls, session: Session, first: date | None, last: date | None, now: datetime, **which: Any
    ) -> "Selection":
        """Up to today at the latest; by default, 90 days. Raises `RefusedError`."""
        today = today_at(sites_of(session, which.get("site"), which.get("asset")), now)
        last = min(last or today, today)
        return cls(*past_year(first or last - (_USUAL_DAYS - 1) * _DAY, last, today), **which)

    @property
    def conditions(self) -> list[Any]:
        """On `Asset`."""
        wanted = [
            (Asset.site_id, self.site and self.site.id),
            (Asset.type, self.asset_type),
            (Asset.id, self.asset and self.asset.id),
        ]
        return [col(column) == value for column, value in wanted if value]

    @property
    def before(self) -> "Selection":
        """As many days, or whole months, just before.

        >>> str(Selection(date(2026, 3, 1), date(2026, 3, 31)).before.first)
        '2026-02-01'
        """
        after = self.last + _DAY
        first = self.first - (after - self.first)
        if self.first.day == after.day == 1:
            first = month_after(self.first, -len(list(by_month(self.first, self.last))))
        return replace(self, first=first, last=self.first - _DAY)

    @property
    def months(self) -> list["Selection"]:
        """For a trend: those of the period, and enough before it to make a year."""
        first = min(self.first.replace(day=1), month_after(self.last, 1 - _LEAST_MONTHS_OF_TREND))
        return [replace(self, first=a, last=b - _DAY) for a, b in by_month(first, self.last)]
