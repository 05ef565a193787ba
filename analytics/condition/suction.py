"""A pump's usual suction conditions, and where its NPSH margin has gone since."""

from dataclasses import dataclass

import numpy as np

from analytics.arrays import Bools, Floats, Ints, first_known, floats
from analytics.condition.baseline import Learning
from analytics.condition.rules import Rules
from analytics.signals import Quantity

# With no NPSH required to go by, losing this share of what was available counts as short.
_SHORT_LOSS_SHARE = 1 / 3
_COMPARED_READINGS = 24


@dataclass(frozen=True)
class UsualSuction:
    """Absolute suction head = static − k Q². A figure that was never known is None."""

    until_ms: int
    static_m: float
    loss_k_s2_m5: float
    flow_m3_s: float | None
    vapour_m: float
    npshr_m: float | None
    level_m: float | None
    short_share: float  # of its readings, with less margin than the service needs


@dataclass(frozen=True)
class MarginLost:
    """Metres lost to each cause. `unplaced` is a loss or a lower level, and nothing tells which."""

    suction_loss_m: float = 0.0
    low_level_m: float = 0.0
    unplaced_m: float = 0.0
    hot_liquid_m: float = 0.0
    excess_flow_m: float = 0.0


class Suction:
    """The suction side over one timeline, at the `rows` where it is known."""

    def __init__(self, rules: Rules) -> None:
        line, result = rules.line, rules.result
        known = line.steady & rules.delivery.sound & ~np.isnan(result.npsha_m)
        # A fixed suction level gives an NPSH for every row, but measures nothing.
        known &= line.was_read(Quantity.SUCTION_PRESSURE, Quantity.LEVEL)
        self._rules, self.rows = rules, np.flatnonzero(known)
        self.time_ms: Ints = line.time_ms[known]
        self._head_m = (result.npsha_m + result.vapour_head_m)[known]
        self._flow, self._vapour_m = result.flow_m3_s[known], result.vapour_head_m[known]
        self._npshr_m, self._level_m = rules.npshr_m[known], line.joined(Quantity.LEVEL)[known]

    def fit(self, positions: Ints, _before: UsualSuction | None) -> UsualSuction:
        head_m, squared = self._head_m[positions], self._flow[positions] ** 2
        known, loss_k = ~np.isnan(squared), 0.0
        if known.sum() > 2 and squared[known].std() > 0.05 * squared[known].mean():
            loss_k = max(-float(np.polyfit(squared[known], head_m[known], 1)[0]), 0.0)
        return UsualSuction(
            until_ms=int(self.time_ms[positions[-1]]),
            static_m=_median(head_m + (loss_k * squared if loss_k else 0)) or 0.0,
            loss_k_s2_m5=loss_k,
            flow_m3_s=_median(self._flow[positions]),
            vapour_m=_median(self._vapour_m[positions]) or 0.0,
            npshr_m=_median(self._npshr_m[positions]),
            level_m=_median(self._level_m[positions]),
            short_share=float(self._rules.starved[self.rows[positions]].mean()),
        )

    def newly_short(self, learning: Learning[UsualSuction]) -> Bools:
        """Rows of the timeline with too little margin, on a pump that used to have enough."""
        rules = self._rules
        short = rules.starved.copy()
        for rows, usual in learning.in_force(rules.line.time_ms):
            if usual and usual.short_share > 0.25:
                short[rows] = False
            elif usual:
                usual_m = self._usual_head_m(usual, floats(usual.flow_m3_s)) - usual.vapour_m
                lost = rules.result.npsha_m[rows] < (1 - _SHORT_LOSS_SHARE) * usual_m
                short[rows] |= lost & np.isnan(rules.npshr_m[rows])
        return short | (rules.margin_m < 0)

    def margin_lost(self, learning: Learning[UsualSuction], time_ms: int) -> MarginLost | None:
        """At the last reading up to a time, against the baseline; None without either."""
        end = int(np.searchsorted(self.time_ms, time_ms, side="right"))
        usual = next((one for _, one in learning.in_force(np.array([time_ms]))), None)
        if not (end and usual):
            return None
        now, recent = end - 1, slice(max(0, end - _COMPARED_READINGS), end)
        expected_m = self._usual_head_m(usual, self._flow[recent])
        shortfall_m = expected_m - self._head_m[recent]
        by_flow_m = self._usual_head_m(usual, floats(usual.flow_m3_s)) - expected_m[-1]
        by_flow_m += np.nan_to_num(self._npshr_m[now] - floats(usual.npshr_m))

        lost_m, level_m = shortfall_m[-1], floats(usual.level_m) - self._level_m[now]
        if np.isnan(level_m):
            level_m = lost_m * _level_share(self.time_ms[recent], self._flow[recent], shortfall_m)
        parts = (
            lost_m - level_m,
            level_m,
            lost_m * np.isnan(level_m),
            self._vapour_m[now] - usual.vapour_m,
            by_flow_m,
        )
        return MarginLost(*(float(np.fmax(part, 0)) for part in parts))

    @staticmethod
    def _usual_head_m(usual: UsualSuction, flow_m3_s: Floats) -> Floats:
        flow = first_known(flow_m3_s, usual.flow_m3_s, 0.0)
        return usual.static_m - usual.loss_k_s2_m5 * flow**2


def _level_share(time_ms: Ints, flow_m3_s: Floats, shortfall_m: Floats) -> float:
    """A loss grows with the square of the flow, and a lower level does not: which fits better?

    Unknown with few readings, or with no flow, as against a shut valve.
    """
    known = ~np.isnan(flow_m3_s + shortfall_m)
    if known.sum() < 10 or not flow_m3_s[known].mean() > 0:
        return np.nan
    age = (time_ms[known] - time_ms[-1]) / (time_ms[-1] - time_ms[0])
    drift, squared = np.vander(age, 3), (flow_m3_s[known] / flow_m3_s[known].mean()) ** 2
    as_level, as_loss = (
        np.sum((basis @ np.linalg.lstsq(basis, shortfall_m[known])[0] - shortfall_m[known]) ** 2)
        for basis in (drift, drift * squared[:, None])
    )
    return 1.0 if 2 * as_level < as_loss else 0.0 if 2 * as_loss < as_level else np.nan


def _median(values: Floats) -> float | None:
    known = values[~np.isnan(values)]
    return float(np.median(known)) if known.size else None
