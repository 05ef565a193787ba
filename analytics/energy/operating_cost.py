"""What pumping costs, and energy held against the nameplate."""

from dataclasses import dataclass

from analytics.energy.tariffs import J_PER_KWH


def nameplate_input_w(rated_w: float, load_factor: float, motor_efficiency: float) -> float:
    """A motor's electrical input, estimated from its nameplate.

        P = rated power × load factor / efficiency

    Args:
        rated_w: The motor's rated output, W.
        load_factor: The fraction of that output which the pump takes.
        motor_efficiency: The motor's efficiency at that load, as a fraction.

    Returns:
        Input power, W.

    >>> nameplate_input_w(30e3, 0.6, 0.9)
    20000.0
    """
    return rated_w * load_factor / motor_efficiency


def running_share(volume_m3_per_day: float, flow_m3_s: float) -> float:
    """The fraction of the day that it takes to pump a day's volume, m³, at a flow in m³/s.

    Above 1, the pump cannot deliver the volume.

    >>> running_share(432, 0.01)
    0.5
    """
    return volume_m3_per_day / flow_m3_s / 86_400


def labour_cost(rate_per_h: float, people: float, each_s: float, on_cost: float = 0.0) -> float:
    """The cost of a crew's time.

        cost = rate × people × hours × (1 + on-cost)

    Args:
        rate_per_h: One person's wage for an hour.
        people: How many people work.
        each_s: The time that each of them works, s.
        on_cost: The fraction that social charges, leave and bonuses add to the wage.

    Returns:
        The cost, in the wage's currency.

    >>> labour_cost(10, 2, 100 * 3600, 0.25)
    2500.0
    """
    return rate_per_h * people * each_s / 3600 * (1 + on_cost)


@dataclass(frozen=True)
class Audit:
    """The metered energy of a period, beside what the motors would draw at their rating throughout.

    The difference from `nameplate_j` is capacity that was not used. It is neither waste nor a
    saving. `paid` is the money that the metered energy cost.
    """

    energy_j: float
    span_s: float
    nameplate_j: float | None
    paid: float | None

    @property
    def mean_power_w(self) -> float:
        return self.energy_j / self.span_s

    @property
    def load_ratio(self) -> float | None:
        """The metered energy as a fraction of the nameplate's."""
        return self.energy_j / self.nameplate_j if self.nameplate_j else None

    @property
    def price_per_kwh(self) -> float | None:
        """The mean price that was paid."""
        if self.paid is None or not self.energy_j:
            return None
        return self.paid / self.energy_j * J_PER_KWH


@dataclass(frozen=True)
class OperatingCost:
    """The costs of a period in which `volume_m3` was pumped through `length_m` of pipe.

    A cost that is unknown is None, and is left out of the totals.
    """

    energy: float | None
    labour: float | None
    depreciation: float | None
    maintenance: float | None
    volume_m3: float | None = None
    length_m: float | None = None

    @property
    def operating(self) -> float:
        """The cost of energy, labour and depreciation."""
        return sum(cost for cost in (self.energy, self.labour, self.depreciation) if cost)

    @property
    def with_maintenance(self) -> float:
        return self.operating + (self.maintenance or 0.0)

    @property
    def per_m3(self) -> float | None:
        """The operating cost of a cubic metre, without maintenance."""
        return self.operating / self.volume_m3 if self.volume_m3 else None

    @property
    def per_m3_km(self) -> float | None:
        """The operating cost of carrying a cubic metre for a kilometre."""
        if not (self.per_m3 and self.length_m):
            return None
        return self.per_m3 / self.length_m * 1000
