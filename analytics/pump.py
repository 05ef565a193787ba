"""Everything known about a pump set before any reading is taken."""

from dataclasses import dataclass, field

from analytics.energy.motor import Motor
from analytics.hydraulics.curves import PumpCurve


@dataclass(frozen=True)
class Pump:
    """A pump with its motor, its gauges and its liquid. None means unknown.

    Heights are above the impeller centre. Each `loss_k` is the loss between a gauge and its pump
    flange, in velocity heads. `transmission_efficiency` is that of a belt or gearbox.
    """

    curve: PumpCurve = field(default_factory=PumpCurve)
    curve_speed_rpm: float | None = None
    rated_speed_rpm: float | None = None
    rated_frequency_hz: float | None = None
    stated_best_flow_m3_s: float | None = None
    motor: Motor = field(default_factory=Motor)
    variable_speed: bool = False
    transmission_efficiency: float = 1.0

    altitude_m: float | None = None
    suction_gauge_height_m: float | None = None
    discharge_gauge_height_m: float | None = None
    suction_bore_m: float | None = None
    discharge_bore_m: float | None = None
    suction_loss_k: float = 0.0
    discharge_loss_k: float = 0.0
    # For an open tank or well with no suction gauge: the surface, or the level gauge's zero.
    suction_level_m: float | None = None

    pumps_water: bool = True
    liquid_temperature_c: float | None = None
    density_kg_m3: float | None = None
    vapour_pressure_pa: float | None = None

    @property
    def curve_speed_ratio(self) -> float:
        """Rated speed over the speed at which the curve was drawn."""
        if self.rated_speed_rpm and self.curve_speed_rpm:
            return self.rated_speed_rpm / self.curve_speed_rpm
        return 1.0

    @property
    def best_flow_m3_s(self) -> float | None:
        """Best-efficiency flow at the curve's speed. A stated one is for the rated speed."""
        if self.stated_best_flow_m3_s:
            return self.stated_best_flow_m3_s / self.curve_speed_ratio
        return self.curve.best_flow_m3_s
