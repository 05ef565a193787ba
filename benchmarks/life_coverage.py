"""How often Weibull limits hold the truth on simulated lives; see docs/reference/life-data.md."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from analytics.reliability.weibull import Fit, Pattern, UnfitError, Weibull, fit_weibull

SAMPLES = 2000
_INSPECTION_INTERVAL = 0.25  # as a share of the true scale, which is 1
_FIGURES = ("shape", "scale", "mean", "b10")


class Records(NamedTuple):
    """How much a plant knows of its parts' lives."""

    failures: int
    suspensions: int
    inspected: bool  # whether a failure is only found at the next inspection


_PLANTS = (
    Records(failures=5, suspensions=0, inspected=False),
    Records(failures=5, suspensions=15, inspected=False),
    Records(failures=10, suspensions=10, inspected=False),
    Records(failures=30, suspensions=30, inspected=False),
    Records(failures=10, suspensions=10, inspected=True),
)


def simulated_fit(random: np.random.Generator, shape: float, records: Records) -> Fit:
    """Fit parts that enter service at random times, at the moment when enough have failed."""
    installed_at = random.uniform(0, 1, records.failures + records.suspensions)
    lives = random.weibull(shape, installed_at.size)
    fails_at = installed_at + lives
    now = np.sort(fails_at)[records.failures - 1]
    failed = fails_at <= now
    running_ages = (now - installed_at)[~failed & (installed_at < now)].tolist()
    if not records.inspected:
        return fit_weibull(lives[failed].tolist(), running_ages)
    last_sound = lives[failed] // _INSPECTION_INTERVAL * _INSPECTION_INTERVAL
    return fit_weibull([], running_ages, [(age, age + _INSPECTION_INTERVAL) for age in last_sound])


def holds(fit: Fit, truth: Weibull, figure: str) -> bool:
    """Whether a fit's limits for one of `_FIGURES` contain its true value."""
    limits = getattr(fit, figure)
    return bool(limits.low <= getattr(truth, figure) <= limits.high)


def main() -> None:
    random = np.random.default_rng(1)
    print("true shape, failures, others, inspected", *_FIGURES, "called wear-out", sep=", ")
    for truth in (Weibull(shape=1.0, scale=1.0), Weibull(shape=2.5, scale=1.0)):
        for records in _PLANTS:
            fits = []
            for _ in range(SAMPLES):
                with suppress(UnfitError):
                    fits.append(simulated_fit(random, float(truth.shape), records))
            held = [np.mean([holds(fit, truth, figure) for fit in fits]) for figure in _FIGURES]
            called_wear_out = np.mean([fit.pattern == Pattern.WEAR_OUT for fit in fits])
            shares = [f"{share:.1%}" for share in (*held, called_wear_out)]
            print(truth.shape, *records, *shares, f"{SAMPLES - len(fits)} refused", sep=", ")


if __name__ == "__main__":
    main()
