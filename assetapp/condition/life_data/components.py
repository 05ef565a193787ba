"""A component's lives with their ages, and the distribution that fits them."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any

from sqlmodel import Session

from analytics.reliability.weibull import ENOUGH_FAILURES, Fit, UnfitError, fit_weibull
from assetapp.condition.life_data import wording
from assetapp.condition.life_data.ages import AgeUnit, age_unit
from assetapp.condition.life_data.hours import Span, Use, use_in
from assetapp.condition.life_data.lives import History, Life, histories
from assetapp.core.values.times import to_ms
from assetapp.maintenance.work_orders.failures import COMPONENTS
from assetapp.plant.assets.models import Asset

_RECENT = timedelta(days=60)


@dataclass(frozen=True)
class Component:
    """Ages are in seconds: of running where that is known for every life, else of the calendar."""

    history: History
    _use: Mapping[Span, Use]

    @property
    def label(self) -> str:
        return str(COMPONENTS[self.history.item])

    @cached_property
    def without_hours(self) -> list[Asset]:
        """The assets that keep the ages on the calendar, such as one that failed standing idle."""
        lacking = (
            life.asset
            for life in self.history.lives
            if (use := self._use.get(_span(life))) is None or (life.failed and use.run_s <= 0)
        )
        return list({asset.id: asset for asset in lacking}.values())

    @property
    def by_run_hours(self) -> bool:
        return bool(self.history.lives) and not self.without_hours

    def age_s(self, life: Life) -> float:
        return self._use[_span(life)].run_s if self.by_run_hours else life.calendar_s

    @cached_property
    def failures_s(self) -> list[float]:
        return [self.age_s(life) for life in self.history.lives if life.failed]

    @cached_property
    def suspensions_s(self) -> list[float]:
        """One that has not run yet tells nothing."""
        ages = (self.age_s(life) for life in self.history.lives if not life.failed)
        return [age for age in ages if age > 0]

    @property
    def oldest_s(self) -> float:
        return max([*self.failures_s, *self.suspensions_s], default=0)

    @cached_property
    def unit(self) -> AgeUnit:
        return age_unit(self.oldest_s, running=self.by_run_hours)

    @property
    def failures_needed(self) -> int:
        return max(ENOUGH_FAILURES - len(self.failures_s), 0)

    @property
    def fit(self) -> Fit | None:
        return self._fitted if isinstance(self._fitted, Fit) else None

    @property
    def why_no_fit(self) -> str:
        return "" if isinstance(self._fitted, Fit) else self._fitted

    @cached_property
    def _fitted(self) -> Fit | str:
        if self.failures_needed:
            return wording.more_failures(self.failures_needed)
        try:
            return fit_weibull(self.failures_s, self.suspensions_s)
        except UnfitError as error:
            return str(wording.FLAWS[error.flaw])

    @cached_property
    def running_shares(self) -> dict[int, float]:
        """By asset, where any of its running is known: the share of the time that it runs."""
        sums: dict[int, tuple[float, float]] = {}
        for span, use in self._use.items():
            run_s, watched_s = sums.get(span.asset_id, (0, 0))
            sums[span.asset_id] = run_s + use.run_s, watched_s + use.watched_s
        return {asset_id: run / watched for asset_id, (run, watched) in sums.items() if run > 0}


def find_components(
    session: Session, among: Any, now: datetime, item: str | None = None
) -> list[Component]:
    """On the assets that meet a condition, with the most often replaced first."""
    found = histories(session, among, now, item)
    found.sort(key=lambda history: (-len(history.replacements), history.item))
    use = use_in(session, {span for history in found for span in _spans(history, now)})
    return [Component(history, use) for history in found]


def _spans(history: History, now: datetime) -> set[Span]:
    """With the last weeks too, which tell how much an asset runs if its lives go further back."""
    recent = (
        Span(asset.id, to_ms(now - _RECENT), to_ms(now), open=True) for asset in history.assets
    )
    return {*map(_span, history.lives), *recent}


def _span(life: Life) -> Span:
    return Span(life.asset.id, to_ms(life.start), to_ms(life.end), life.ended_by is None)
