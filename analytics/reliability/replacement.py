"""Replacing a part at a set age or on failure, whichever comes first, with one as good as new."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import optimize, special

from analytics.arrays import Floats, Values, floats
from analytics.reliability.weibull import Weibull

# The best age is sought between these cumulative hazards. One part in a million outlives the
# second, so to replace any later is to run to failure.
_MIN_HAZARD = 1e-300
_MAX_HAZARD = -math.log(1e-6)


@dataclass(frozen=True)
class AgeReplacement:
    """The cost of replacing a part at a set age, and the age at which that cost is least.

    Attributes:
        life: The distribution of the part's life.
        planned_cost: Cp, the cost of one planned replacement, in any currency.
        failure_cost: Cf, the cost of one replacement after a failure, in the same currency.

    A "rate" is the long-run cost for each unit of age, in the unit of the life's scale.

    >>> policy = AgeReplacement(Weibull(2.5, 1000.0), planned_cost=1, failure_cost=5)
    >>> round(policy.best_age), round(policy.best_rate, 5), round(policy.saving, 2)
    (493, 0.00346, 0.39)
    """

    life: Weibull
    planned_cost: float
    failure_cost: float

    def __post_init__(self) -> None:
        given = (self.life.shape, self.life.scale, self.planned_cost, self.failure_cost)
        if not all(0 < value < math.inf for value in given):
            raise ValueError("shape, scale and costs are finite and above zero")

    def rate_at(self, age: Values) -> Floats:
        """The cost rate of replacing at an age T above 0.

            rate = (Cp R(T) + Cf (1 − R(T))) / ∫₀ᵀ R dt

        R is the share that survives, so this is one part's mean cost over its mean time in service.
        """
        extra_cost = (self.failure_cost - self.planned_cost) * self.life.failed_by(age)
        return (self.planned_cost + extra_cost) / self._mean_service(age)

    @property
    def run_to_failure_rate(self) -> float:
        """The cost rate with no planned replacement: Cf over the mean life."""
        return float(self.failure_cost / self.life.mean)

    @cached_property
    def best_age(self) -> float | None:
        """The age with the least cost rate.

        It is None if no age pays, because the risk barely grows with age or a failure costs no more
        than a planned replacement.
        """
        if self.life.shape <= 1 or self.failure_cost <= self.planned_cost:
            return None
        cost_ratio = self.planned_cost / (self.failure_cost - self.planned_cost)

        def slope(log_hazard: float) -> float:
            """h(T) ∫₀ᵀ R dt − F(T) − Cp / (Cf − Cp), which has the sign of the rate's slope."""
            hazard = math.exp(log_hazard)
            age = self.life.age_at(hazard)
            # The hazard rate h(T) of a Weibull life is shape × cumulative hazard / T.
            rate_times_service = self.life.shape * hazard * (self._mean_service(age) / age)
            failed_share = -math.expm1(-hazard)
            return float(rate_times_service - failed_share - cost_ratio)

        if slope(math.log(_MAX_HAZARD)) <= 0:
            return None
        best_log_hazard = optimize.brentq(slope, math.log(_MIN_HAZARD), math.log(_MAX_HAZARD))
        return float(self.life.age_at(math.exp(best_log_hazard)))

    @property
    def best_rate(self) -> float:
        """The cost rate at the best age or, if there is none, that of running to failure."""
        return float(self.rate_at(self.best_age)) if self.best_age else self.run_to_failure_rate

    @property
    def saving(self) -> float:
        """The share of the cost of running to failure that the best age saves."""
        return max(1 - self.best_rate / self.run_to_failure_rate, 0.0)

    def _mean_service(self, age: Values) -> Floats:
        """∫₀ᵀ R dt: the mean time in service of parts that are replaced at the age T."""
        hazard = self.life.hazard_to(age)
        service = self.life.mean * special.gammainc(1 / self.life.shape, hazard)
        # While next to none have failed, the hazard may underflow, and the answer is T itself.
        return floats(np.where(hazard < 1e-12, age, service))
