"""How often the condition alerts were right, by the verdicts of those who looked."""

from collections import Counter, defaultdict
from dataclasses import dataclass

import sqlalchemy as sa
from sqlmodel import Session, col, func, select

from analytics.arrays import DAY_MS
from analytics.condition.findings import AlertKind
from assetapp.maintenance.alerts.models import ABOUT_CONDITION, Alert, Verdict
from assetapp.plant.assets.models import Asset
from assetapp.plant.results.models import Rollup

# A rate from less than a month of one asset would be mostly chance.
_MIN_ASSET_YEARS = 1 / 12


@dataclass(frozen=True)
class Tally:
    """A count of alerts by their verdict."""

    confirmed: int
    false: int
    unmarked: int

    @classmethod
    def of(cls, counts: Counter[Verdict | None]) -> "Tally":
        return cls(counts[Verdict.CONFIRMED], counts[Verdict.FALSE], counts[None])

    @property
    def raised(self) -> int:
        return self.confirmed + self.false + self.unmarked

    @property
    def false_share(self) -> float | None:
        """The share of false alarms among the alerts that have a verdict."""
        marked = self.confirmed + self.false
        return self.false / marked if marked else None


@dataclass(frozen=True)
class TrackRecord:
    by_kind: dict[AlertKind, Tally]
    total: Tally
    asset_years: float  # from each asset's first running reading to its last

    @property
    def false_per_asset_year(self) -> float | None:
        known = self.total.false_share is not None and self.asset_years >= _MIN_ASSET_YEARS
        return self.total.false / self.asset_years if known else None


def track_record(session: Session, site_id: int | None) -> TrackRecord:
    """The record of one site, or with None of all. A withdrawn alert counts only with a verdict."""
    at_site = sa.true() if site_id is None else col(Asset.site_id) == site_id
    counted = ~col(Alert.withdrawn) | col(Alert.verdict).is_not(None)
    query = (
        select(Alert.kind, Alert.verdict, func.count())
        .join(Asset)
        .where(ABOUT_CONDITION, counted, at_site)
        .group_by(Alert.kind, col(Alert.verdict))
    )
    counts: dict[AlertKind, Counter[Verdict | None]] = defaultdict(Counter)
    for kind, verdict, count in session.exec(query):
        counts[AlertKind(kind)][Verdict(verdict) if verdict else None] = count

    watched_ms_by_asset = (
        select(func.max(Rollup.last_ms) - func.min(Rollup.day_ms))
        .join(Asset)
        .where(at_site)
        .group_by(col(Rollup.asset_id))
    )
    return TrackRecord(
        by_kind={kind: Tally.of(counts[kind]) for kind in AlertKind if kind in counts},
        total=Tally.of(sum(counts.values(), Counter())),
        asset_years=sum(session.exec(watched_ms_by_asset)) / (365.25 * DAY_MS),
    )
