"""How far a result may be off, from the stated accuracy of the instruments behind it."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from analytics.arrays import Bools, Floats, Values, floats, ratio
from analytics.hydraulics.head import G_M_S2
from analytics.signals import Quantity

# An uncertainty needs no more exact a density than this.
_DENSITY_KG_M3 = 1000.0


@dataclass(frozen=True)
class Accuracy:
    """An instrument's accuracy: ± a `share` of the reading, plus a fixed `amount` in SI units."""

    share: float = 0.0
    amount: float = 0.0

    def of(self, value: Values) -> Floats:
        """The ± of a reading, in the reading's unit.

        >>> print(Accuracy(share=0.01, amount=2).of(300))
        5.0
        """
        return floats(self.share * np.abs(np.nan_to_num(value)) + self.amount)


@dataclass(frozen=True)
class Uncertainty:
    """The uncertainty of the head and efficiency that follow from a set of readings.

    The instruments' errors are taken as independent, and one of unstated accuracy as exact.
    """

    accuracy: Mapping[Quantity, Accuracy]
    values: Mapping[Quantity, Values]  # the readings, and the head

    def of(self, quantity: Quantity) -> Floats:
        """The ± of a reading, in the reading's unit, or 0 if it was not read."""
        value = self.values.get(quantity, np.nan)
        accuracy = self.accuracy.get(quantity, Accuracy())
        return np.where(np.isnan(value), 0.0, accuracy.of(value))

    @property
    def head_m(self) -> Floats:
        """The ± of the total head, m.

            u(H) = √(u(p₁)² + u(p₂)²) / ρg

        Where there is no suction pressure p₁, the level gauge's error takes its place.
        Gauges of ±3 kPa and of ±1 % at 400 kPa give ±5 kPa together:

        >>> gauges = [Quantity.SUCTION_PRESSURE, Quantity.DISCHARGE_PRESSURE]
        >>> stated = dict(zip(gauges, [Accuracy(amount=3e3), Accuracy(share=0.01)]))
        >>> print(Uncertainty(stated, dict(zip(gauges, [0, 4e5]))).head_m.round(3))
        0.51
        """
        gauges_pa = np.hypot(
            self.of(Quantity.SUCTION_PRESSURE), self.of(Quantity.DISCHARGE_PRESSURE)
        )
        level_m = np.where(self._is_missing(Quantity.SUCTION_PRESSURE), self.of(Quantity.LEVEL), 0)
        return np.hypot(gauges_pa / (_DENSITY_KG_M3 * G_M_S2), level_m)

    @property
    def efficiency_share(self) -> Floats:
        """The ± of the efficiency, as a fraction of the efficiency.

            u(η)/η = √((u(H)/H)² + (u(Q)/Q)² + (u(P)/P)²)

        With no power meter, the errors of current, voltage and power factor make up that of P.
        """
        electrical = (Quantity.CURRENT, Quantity.VOLTAGE, Quantity.POWER_FACTOR)
        power_squared = np.where(
            self._is_missing(Quantity.POWER),
            sum(self._relative(quantity) ** 2 for quantity in electrical),
            self._relative(Quantity.POWER) ** 2,
        )
        head_squared = np.nan_to_num(ratio(self.head_m, self.values.get(Quantity.HEAD))) ** 2
        flow_squared = self._relative(Quantity.FLOW) ** 2
        return floats(np.sqrt(head_squared + flow_squared + power_squared))

    def _is_missing(self, quantity: Quantity) -> Bools:
        return np.isnan(self.values.get(quantity, np.nan))

    def _relative(self, quantity: Quantity) -> Floats:
        """The ± of a reading as a fraction of the reading, or 0 if it was not read."""
        return np.nan_to_num(ratio(self.of(quantity), self.values.get(quantity)))
