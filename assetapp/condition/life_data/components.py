"""A component's lives with their ages, and the distribution that fits them."""

from collections import defaultdict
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
from assetapp.condition.life_data.lives import History, Life, find_histories
from assetapp.core.values.times import to_ms
from assetapp.maintenance.work_orders.failures import COMPONENTS
from assetapp.plant.assets.models import Asset

_RECENT = timedelta(days=60)


@dataclass(frozen=True)
class Component:
    """One kind of component, such as the seal, with the ages of its lives and their Weibull fit.

    Ages are in seconds. They are running time if that is known for every life, and otherwise
    calendar time.
    """

    history: History
    _use_by_span: Mapping[Span, Use]

    @property
    def label(self) -> str:
        return str(COMPONENTS[self.history.item])

    @cached_property
    def without_hours(self) -> list[Asset]:
        """The assets with a life that cannot be measured in run hours.

        Either its hours are unknown, or the component failed without having run.
        """
        assets_by_id = {}
        for life in self.history.lives:
            use = self._use_by_span.get(_span_of(life))
            if use is None or (life.failed and use.run_s <= 0):
                assets_by_id[life.asset.id] = life.asset
        return list(assets_by_id.values())

    @property
    def by_run_hours(self) -> bool:
        return bool(self.history.lives) and not self.without_hours

    def age_s(self, life: Life) -> float:
        if self.by_run_hours:
            return self._use_by_span[_span_of(life)].run_s
        return life.calendar_s

    @cached_property
    def failures_s(self) -> list[float]:
        """The ages of the lives that ended in failure."""
        return [self.age_s(life) for life in self.history.lives if life.failed]

    @cached_property
    def suspensions_s(self) -> list[float]:
        """The ages of the lives without a failure. A part that has not run yet is left out."""
        ages_s = (self.age_s(life) for life in self.history.lives if not life.failed)
        return [age_s for age_s in ages_s if age_s > 0]

    @property
    def other_lives(self) -> int:
        """The number of lives that did not end in failure."""
        return len(self.history.lives) - len(self.failures_s)

    @property
    def oldest_s(self) -> float:
        return max([*self.failures_s, *self.suspensions_s], default=0)

    @cached_property
    def unit(self) -> AgeUnit:
        return age_unit(self.oldest_s, running=self.by_run_hours)

    @property
    def fit(self) -> Fit | None:
        return self._fit_or_reason if isinstance(self._fit_or_reason, Fit) else None

    @property
    def why_no_fit(self) -> str:
        return "" if isinstance(self._fit_or_reason, Fit) else self._fit_or_reason

    @cached_property
    def _fit_or_reason(self) -> Fit | str:
        failures_needed = ENOUGH_FAILURES - len(self.failures_s)
        if failures_needed > 0:
            return wording.more_failures(failures_needed)
        try:
            return fit_weibull(self.failures_s, self.suspensions_s)
        except UnfitError as error:
            return str(wording.FLAWS[error.flaw])

    @cached_property
    def running_shares(self) -> dict[int, float]:
        """The share of the time that each asset runs, by id, for the assets seen running."""
        run_s = defaultdict[int, float](float)
        watched_s = defaultdict[int, float](float)
        for span, use in self._use_by_span.items():
            run_s[span.asset_id] += use.run_s
            watched_s[span.asset_id] += use.watched_s
        return {
            asset_id: run_s[asset_id] / watched_s[asset_id]
            for asset_id in run_s
            if run_s[asset_id] > 0
        }


def find_components(
    session: Session, asset_filter: Any, now: datetime, item: str | None = None
) -> list[Component]:
    """The components of the assets that meet an SQL condition, the most often replaced first.

    With `item`, only that component is looked for.
    """
    histories = find_histories(session, asset_filter, now, item)
    histories.sort(key=lambda history: (-len(history.replacements), history.item))
    spans: set[Span] = set()
    for history in histories:
        spans |= _spans_to_measure(history, now)
    use_by_span = use_in(session, spans)
    return [Component(history, use_by_span) for history in histories]


def _spans_to_measure(history: History, now: datetime) -> set[Span]:
    """The span of each life, and each asset's last two months.

    The recent span shows how much an asset runs, even if its lives began before its readings.
    """
    spans = {_span_of(life) for life in history.lives}
    for asset in history.assets:
        spans.add(Span(asset.id, to_ms(now - _RECENT), to_ms(now), open=True))
    return spans


def _span_of(life: Life) -> Span:
    return Span(life.asset.id, to_ms(life.start), to_ms(life.end), open=life.ended_by is None)
