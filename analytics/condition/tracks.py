"""Learning each signal, and following it against what was learned."""

from dataclasses import dataclass, fields

import numpy as np

from analytics.arrays import Bools, Floats, Ints
from analytics.condition.baseline import Fit, Learning
from analytics.condition.findings import AlertKind, Check, Severity, Verdicts
from analytics.condition.model import LONGEST_WINDOW, RECENT_MS, Departure, Model, fit
from analytics.condition.samples import Sample

# An episode ends when the departure is back under this share of the threshold.
CLEAR_SHARE = 0.5
# A window of readings, and spares for those that go unjudged.
CONTEXT_READINGS = 6 * LONGEST_WINDOW
_MOST_FITTED = 20_000


def model_fit(sample: Sample) -> Fit[Model]:
    """A fault must not become the new normal, so what the model before finds bad is left out."""

    def fit_healthy(positions: Ints, before: Model | None) -> Model | None:
        part = sample.part(positions)
        until_ms = int(part.time_ms[-1])
        # A bare anomaly may be no more than a duty not seen yet.
        if before and sample.watch.kind != AlertKind.ANOMALY:
            seen = before.departure(part)
            after_repair = before.until_ms < part.time_ms[0]
            if after_repair and (np.abs(seen.excess) >= CLEAR_SHARE).sum() > positions.size / 2:
                return None
            suspect = np.isin(part.rows, seen.rows[np.abs(seen.excess) >= 1])
            part = part.part(~suspect | (part.time_ms <= before.until_ms))
        return fit(part.part(_spread_out(part.rows.size)), until_ms)

    return fit_healthy


def _spread_out(size: int) -> Bools:
    """Few enough rows to fit quickly, in runs, so that they keep their noise and cadence."""
    return np.asarray(np.arange(size) // 200 % -(-size // _MOST_FITTED) == 0)


@dataclass(frozen=True)
class Track:
    """A `Departure` for every reading of a sample, unknown where it was not judged."""

    sample: Sample
    found: Departure
    size: int  # of the timeline

    @classmethod
    def follow(cls, sample: Sample, learning: Learning[Model], size: int) -> "Track":
        """Judge each reading by the model in force when it was taken."""
        names = [one.name for one in fields(Departure)][1:]
        columns = {name: np.full(sample.rows.size, np.nan) for name in names}
        repairs = [period.start_ms for period in learning.periods if period.repair]
        for stretch, model in learning.in_force(sample.time_ms):
            if model is None:
                # Declaring the pump healthy ends what the old baseline found.
                columns["excess"][stretch] = columns["jitter"][stretch] = 0.0
                continue
            start_ms = sample.time_ms[stretch.start]
            recent = int(np.searchsorted(sample.time_ms, start_ms - RECENT_MS))
            first = max(0, min(recent, stretch.start - CONTEXT_READINGS))
            # Readings from before a repair, or a declaration, are not averaged with later ones.
            declared = max(p.start_ms for p in learning.periods if p.start_ms <= start_ms)
            first = max(first, int(np.searchsorted(sample.time_ms, declared)))
            cuts = np.searchsorted(sample.time_ms, repairs)
            cuts = cuts[(cuts > first) & (cuts < stretch.stop)].tolist()
            for start, stop in zip([first, *cuts], [*cuts, stretch.stop], strict=True):
                found = model.departure(sample.part(slice(start, stop)))
                positions = np.searchsorted(sample.rows, found.rows)
                own = positions >= stretch.start
                for name, column in columns.items():
                    column[positions[own]] = getattr(found, name)[own]
        return cls(sample, Departure(sample.rows, **columns), size)

    @property
    def judged(self) -> Bools:
        return ~np.isnan(self.found.excess)

    @property
    def outside_duty(self) -> bool:
        """Whether the last few readings had a model, and were all too far from what it learned."""
        last = slice(-3, None)
        unjudged = np.isnan(self.found.own_excess[last]) & ~self.judged[last]
        return bool(unjudged.size and unjudged.all())

    @property
    def high(self) -> Bools:
        """Over the threshold, and not only by readings that have gone before."""
        return (self.found.excess >= 1) & (self.found.own_excess >= CLEAR_SHARE)

    @property
    def low(self) -> Bools:
        return (self.found.excess <= -1) & (self.found.own_excess <= -CLEAR_SHARE)

    def carried(self, values: Floats | Bools) -> Floats:
        """On the whole timeline, the value at the latest judged reading; 0 before the first."""
        rows = self.sample.rows[self.judged]
        latest = np.searchsorted(rows, np.arange(self.size), side="right")
        return np.nan_to_num(np.r_[0.0, values[self.judged]])[latest]  # type: ignore[no-any-return]

    def verdicts(self, check: Check, bad: Bools, normal: Bools, severity: Severity) -> Verdicts:
        own, found = self.judged, self.found
        return Verdicts(
            check,
            self.sample.time_ms[own],
            found.measured[own],
            found.expected[own],
            np.where(bad[own], int(severity), 0),
            normal[own],
            np.abs(found.excess[own]),
        )
