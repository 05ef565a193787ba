"""A site's water balance, and its use against a norm."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Use:
    """One use of water on a site.

    The water is `returnable` unless it is fouled, evaporated or taken into the product. With
    several `outlets`, the flow is that of one, and `simultaneity` the share that are open at once.
    """

    flow_m3_s: float
    returnable: bool = False
    outlets: float = 1
    simultaneity: float = 1.0

    @property
    def demand_m3_s(self) -> float:
        """The flow of all the outlets that are open at once."""
        return self.flow_m3_s * self.outlets * self.simultaneity


@dataclass(frozen=True)
class Balance:
    """A site's uses of water against its supply and storage, which are None if unknown.

    >>> balance = Balance([Use(0.02), Use(0.05, returnable=True)], 0.03, 720)
    >>> round(balance.margin_m3_s, 6), balance.autonomy_s / 3600
    (0.01, 10.0)
    """

    uses: Sequence[Use]
    supply_m3_s: float | None
    storage_m3: float | None

    @property
    def total_m3_s(self) -> float:
        """The demand of all the uses."""
        return sum(use.demand_m3_s for use in self.uses)

    @property
    def returnable_m3_s(self) -> float:
        """The part of the demand that can be used again."""
        return sum(use.demand_m3_s for use in self.uses if use.returnable)

    @property
    def makeup_m3_s(self) -> float:
        """What the sources must give if all that is returnable is returned."""
        return sum(use.demand_m3_s for use in self.uses if not use.returnable)

    @property
    def margin_m3_s(self) -> float | None:
        """The supply that is left after the make-up. It is negative if there is too little."""
        return None if self.supply_m3_s is None else self.supply_m3_s - self.makeup_m3_s

    @property
    def autonomy_s(self) -> float | None:
        """How long full tanks last with every source stopped."""
        if self.storage_m3 is None or not self.makeup_m3_s:
            return None
        return self.storage_m3 / self.makeup_m3_s


@dataclass(frozen=True)
class AgainstNorm:
    """A mean flow beside a norm that allows `each_m3_s` for each of `count` beds or people."""

    flow_m3_s: float
    count: float
    each_m3_s: float

    @property
    def norm_m3_s(self) -> float:
        """The flow that the norm allows in all."""
        return self.count * self.each_m3_s

    @property
    def ratio(self) -> float:
        """The flow over the norm. Well above 1, look for leaks or too much pressure."""
        return self.flow_m3_s / self.norm_m3_s

    @property
    def equivalent_count(self) -> float:
        """How many beds or people the flow would serve at the norm."""
        return self.flow_m3_s / self.each_m3_s
