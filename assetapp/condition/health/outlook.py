"""Where an asset stands against its baseline and its curve, and where it is heading."""

from dataclasses import dataclass, field

import numpy as np
from sqlmodel import Session

from analytics.arrays import END_MS, Floats
from analytics.condition.assessment import Assessment
from analytics.condition.drift import FORECAST, Drift, drift_of
from analytics.condition.rules import Rules
from analytics.condition.tracks import CLEAR_SHARE
from analytics.signals import Quantity, Signal
from assetapp.condition.health import spells

# Enough to tell whether a signal is off normal. Only then is its whole record searched for a trend.
_RECENT_SPELLS = 16
_RECENT_READINGS = 5


@dataclass(frozen=True)
class Outlook:
    """How an asset's signals compare with normal. It is stored as JSON, under these names."""

    drifts: list[Drift] = field(default_factory=list)
    # The signals whose last readings were too far from the learned duty to be judged.
    outside_duty: list[Signal] = field(default_factory=list)
    # Head and efficiency, as shares of the maker's.
    of_curve: dict[Quantity, float] = field(default_factory=dict)
    # The uncertainty of the last head and efficiencies, in SI.
    doubt: dict[Quantity, float] = field(default_factory=dict)

    def drift(self, quantity: Quantity) -> Drift | None:
        """The drift of the first signal of that quantity, if it has one."""
        return next((drift for drift in self.drifts if drift.signal.quantity == quantity), None)

    @property
    def next_limit(self) -> Drift | None:
        """The drift of the signal that is forecast to reach its limit first."""
        by_time = {drift.forecast.likely_ms: drift for drift in self.drifts if drift.forecast}
        return by_time[min(by_time)] if by_time else None


def outlook_of(session: Session, asset_id: int, assessment: Assessment) -> Outlook:
    """Work out the outlook from the assessment and the stored spells, which must be up to date."""
    drifts = []
    for signal in assessment.models:
        if signal.quantity in FORECAST:
            drift = _drift_of(session, asset_id, assessment, signal)
            if drift:
                drifts.append(drift)
    return Outlook(
        drifts=drifts,
        outside_duty=[track.sample.signal for track in assessment.tracks if track.outside_duty],
        of_curve=_recent_medians(assessment.rules.against_curve, _RECENT_READINGS),
        doubt=_recent_medians(_uncertainties(assessment.rules), 1),
    )


def _drift_of(
    session: Session, asset_id: int, assessment: Assessment, signal: Signal
) -> Drift | None:
    """The signal's drift since its last learning period began."""
    span = (assessment.models[signal].periods[-1].start_ms, END_MS)
    limit = assessment.rules.limits.by_signal.get(signal)
    recent = spells.load(session, asset_id, signal, span, _RECENT_SPELLS)
    drift = drift_of(signal, recent, limit)
    if drift and drift.excess >= CLEAR_SHARE:
        return drift_of(signal, spells.load(session, asset_id, signal, span), limit)
    return drift


def _uncertainties(rules: Rules) -> dict[Quantity, Floats]:
    """The ± of head and efficiency at each row that has a plausible value."""
    result = rules.result
    has_head = ~np.isnan(result.believable(result.head_m))
    share = rules.uncertainty.efficiency_share
    return {
        Quantity.HEAD: np.where(has_head, rules.uncertainty.head_m, np.nan),
        Quantity.EFFICIENCY: share * result.believable(result.efficiency),
        Quantity.WIRE_TO_WATER: share * result.believable(result.wire_to_water),
    }


def _recent_medians(columns: dict[Quantity, Floats], count: int) -> dict[Quantity, float]:
    """The median of each column's last `count` known values, unless none of them is above zero."""
    medians = {}
    for quantity, values in columns.items():
        recent = values[~np.isnan(values)][-count:]
        if (recent > 0).any():
            medians[quantity] = float(np.median(recent))
    return medians
