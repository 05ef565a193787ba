"""Whether an investment pays. Money is in one currency, at today's prices, due at year ends."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Terms:
    """The yearly discount `rate`, as a fraction, and the number of `years` that count.

    The defaults are those of a published study of a hospital's pumps.
    """

    rate: float = 0.08
    years: int = 5

    def present_value(self, each_year: float) -> float:
        """What a sum B that falls due `each_year` is worth today.

            PV = Σ B / (1 + rate)^t, for t from 1 to `years`

        121 a year for two years at 10 % is worth 110 + 100:

        >>> round(Terms(0.1, 2).present_value(121))
        210
        """
        return sum(each_year / (1 + self.rate) ** year for year in range(1, self.years + 1))


@dataclass(frozen=True)
class Appraisal:
    """The worth of an investment that changes one yearly cost to another.

    While the investment is unknown, the figures that depend on it are None.

    >>> appraisal = Appraisal(500, 379, investment=150, terms=Terms(0.1, 2))
    >>> appraisal.saving, round(appraisal.break_even), round(appraisal.npv)
    (121, 210, 60)
    """

    cost_before: float
    cost_after: float
    investment: float | None
    terms: Terms = Terms()

    @property
    def saving(self) -> float:
        """The saving in each year."""
        return self.cost_before - self.cost_after

    @property
    def break_even(self) -> float:
        """The most that is worth spending: the present value of the savings."""
        return self.terms.present_value(self.saving)

    @property
    def payback_years(self) -> float | None:
        """Simple payback, without discounting. It is None if nothing is saved."""
        if self.investment is None or self.saving <= 0:
            return None
        return self.investment / self.saving

    @property
    def npv(self) -> float | None:
        """Net present value: the present value of the savings, less the investment."""
        if self.investment is None:
            return None
        return self.break_even - self.investment

    @property
    def life_cycle_cost_before(self) -> float:
        """The present value of the yearly costs if nothing is changed."""
        return self.terms.present_value(self.cost_before)

    @property
    def life_cycle_cost(self) -> float | None:
        """The investment, plus the present value of the yearly costs after it."""
        if self.investment is None:
            return None
        return self.investment + self.terms.present_value(self.cost_after)
