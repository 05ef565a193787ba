"""Which records an export holds."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any

import sqlalchemy as sa
from sqlmodel import Session

from assetapp.core.values.times import start_of_day, to_ms
from assetapp.plant.assets.models import Asset, Site
from assetapp.plant.assets.service import all_assets
from assetapp.plant.readings.queries import ALL_TIME, Span


@dataclass(frozen=True)
class Selection:
    """One asset or all, between two local dates that are both included."""

    session: Session
    now: datetime
    asset: Asset | None = None
    first: date | None = None
    last: date | None = None

    @property
    def assets(self) -> Sequence[Asset]:
        return [self.asset] if self.asset else all_assets(self.session)

    def has_asset(self, asset_id: Any) -> Any:
        """The SQL condition that a column of asset ids names a selected asset."""
        return asset_id == self.asset.id if self.asset else sa.true()

    def span(self, site: Site) -> Span:
        """The first and last milliseconds of the dates, on a site's clock."""
        start_ms, end_ms = ALL_TIME
        if self.first:
            start_ms = to_ms(start_of_day(self.first, site.zone))
        if self.last:
            end_ms = to_ms(start_of_day(self.last + timedelta(days=1), site.zone)) - 1
        return start_ms, end_ms
