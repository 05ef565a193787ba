"""The figures of an account. What was measured and what is estimated are kept apart."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, auto


class Remark(Enum):
    """An assumption behind a figure, or something that it lacks."""

    POWER_FROM_CURRENT = auto()
    FLOW_FROM_CURVE = auto()
    HOURS_FROM_COUNTER = auto()
    HOURS_FROM_READINGS = auto()
    HOURS_AS_STATED = auto()
    HOURS_FROM_EARLIER = auto()
    POWER_FROM_EARLIER = auto()
    POWER_FROM_NAMEPLATE = auto()
    FLOW_FROM_NAMEPLATE = auto()
    NO_HOURS = auto()
    NO_POWER = auto()
    NO_FLOW = auto()
    NO_PRICE = auto()
    NO_CO2_FACTOR = auto()


@dataclass(frozen=True)
class Amounts:
    """Energy, water, money and CO₂, each None if unknown. `cost` includes any demand charge."""

    energy_j: float | None = None
    volume_m3: float | None = None
    cost: float | None = None
    co2_kg: float | None = None
    # Energy and volume of only the time for which both are known.
    paired_j: float = 0.0
    paired_m3: float = 0.0
    remarks: frozenset[Remark] = frozenset()

    @property
    def specific_energy_j_m3(self) -> float | None:
        return self.paired_j / self.paired_m3 if self.paired_m3 else None

    @classmethod
    def total(cls, parts: Sequence["Amounts"]) -> "Amounts":
        """The sum. Energy that has no price leaves the whole cost unknown, and likewise for CO₂."""
        charged = [part for part in parts if part.energy_j]
        if not charged:
            charged = [part for part in parts if part.energy_j is not None]
        return cls(
            energy_j=sum_of_known(part.energy_j for part in parts),
            volume_m3=sum_of_known(part.volume_m3 for part in parts),
            cost=sum_of_all(part.cost for part in charged),
            co2_kg=sum_of_all(part.co2_kg for part in charged),
            paired_j=sum(part.paired_j for part in parts),
            paired_m3=sum(part.paired_m3 for part in parts),
            remarks=frozenset(remark for part in parts for remark in part.remarks),
        )


@dataclass(frozen=True)
class Figures:
    """The figures of one or more pumps in a period.

    `measured` is for the time that readings cover, and `estimated` is for the rest of the time.
    Times are added over the pumps. `nameplate_j` is their motors at their rating for all that time.
    """

    span_s: float
    covered_s: float
    measured: Amounts
    estimated: Amounts
    demand_cost: float  # included in the measured cost
    nameplate_j: float | None
    remarks: frozenset[Remark]

    @property
    def coverage(self) -> float:
        """The share of the time in service that readings cover."""
        return self.covered_s / self.span_s if self.span_s else 0.0

    @property
    def with_estimates(self) -> Amounts:
        """Measured and estimated together. Wherever it is shown, say that it has estimates."""
        return Amounts.total([self.measured, self.estimated])

    @property
    def whole(self) -> bool:
        """Whether every gap has an estimate of its energy. If not, `both` is a lower bound."""
        return not self.remarks & {Remark.NO_HOURS, Remark.NO_POWER}

    @property
    def complete_energy_j(self) -> float | None:
        """The energy, estimates included, or None if some gap has no estimate."""
        return self.with_estimates.energy_j if self.whole else None

    @property
    def load_ratio(self) -> float | None:
        """The energy, estimates included, over that of the nameplate."""
        energy_j = self.complete_energy_j
        if energy_j is None or not self.nameplate_j:
            return None
        return energy_j / self.nameplate_j

    @classmethod
    def total(cls, parts: Sequence["Figures"]) -> "Figures":
        """The sum over several pumps, or over several months."""
        return cls(
            span_s=sum(part.span_s for part in parts),
            covered_s=sum(part.covered_s for part in parts),
            measured=Amounts.total([part.measured for part in parts]),
            estimated=Amounts.total([part.estimated for part in parts]),
            demand_cost=sum(part.demand_cost for part in parts),
            nameplate_j=sum_of_all(part.nameplate_j for part in parts),
            remarks=frozenset(remark for part in parts for remark in part.remarks),
        )


def sum_of_known(values: Iterable[float | None]) -> float | None:
    """The sum of the values that are known, or None if none is."""
    known = [value for value in values if value is not None]
    return sum(known) if known else None


def sum_of_all(values: Iterable[float | None]) -> float | None:
    """The sum, or None if any value is unknown or there are no values."""
    values = list(values)
    return None if None in values else sum_of_known(values)
