"""Where an asset stands against its baseline and its curve, and where it is heading."""

from dataclasses import dataclass, field

import numpy as np
from sqlmodel import Session

from analytics.arrays import END_MS, Floats
from analytics.condition.assessment import Assessment
from analytics.condition.drift import FORECAST, Drift, drift_of
from analytics.condition.tracks import CLEAR_SHARE
from analytics.signals import Quantity, Signal
from assetapp.condition.health import spells

# Enough to tell whether a signal is off normal. Only then is its whole record searched for a trend.
_RECENT_SPELLS = 16
_RECENT_READINGS = 5


@dataclass(frozen=True)
class Outlook:
    """`of_curve` has head and efficiency as shares of the maker's, and `doubt` their ± in SI."""

    drifts: list[Drift] = field(default_factory=list)
    outside_duty: list[Signal] = field(default_factory=list)
    of_curve: dict[Quantity, float] = field(default_factory=dict)
    doubt: dict[Quantity, float] = field(default_factory=dict)

    def drift(self, quantity: Quantity) -> Drift | None:
        return next((one for one in self.drifts if one.signal.quantity == quantity), None)

    @property
    def next_limit(self) -> Drift | None:
        """The signal that is forecast to reach its limit first."""
        dated = {one.forecast.likely_ms: one for one in self.drifts if one.forecast}
        return dated[min(dated)] if dated else None


def outlook_of(session: Session, asset_id: int, assessment: Assessment) -> Outlook:
    """From the stored spells, which must be up to date."""
    rules, drifts = assessment.rules, []
    for signal, learning in assessment.models.items():
        if signal.quantity in FORECAST:
            span = learning.periods[-1].start_ms, END_MS
            limit = rules.limits.by_signal.get(signal)
            recent = spells.load(session, asset_id, signal, span, _RECENT_SPELLS)
            drift = drift_of(signal, recent, limit)
            if drift and drift.excess >= CLEAR_SHARE:
                drift = drift_of(signal, spells.load(session, asset_id, signal, span), limit)
            drifts += [drift] if drift else []

    result, uncertainty = rules.result, rules.uncertainty
    doubts = {
        Quantity.HEAD: uncertainty.head_m + 0 * result.believable(result.head_m),
        Quantity.EFFICIENCY: uncertainty.efficiency_share * result.believable(result.efficiency),
        Quantity.WIRE_TO_WATER: uncertainty.efficiency_share
        * result.believable(result.wire_to_water),
    }
    return Outlook(
        drifts,
        [track.sample.signal for track in assessment.tracks if track.outside_duty],
        _recent(rules.against_curve, _RECENT_READINGS),
        _recent(doubts, 1),
    )


def _recent(columns: dict[Quantity, Floats], count: int) -> dict[Quantity, float]:
    """The median of each column's last few known values, where that is above zero."""
    known = {quantity: values[~np.isnan(values)][-count:] for quantity, values in columns.items()}
    return {q: float(np.median(values)) for q, values in known.items() if (values > 0).any()}
