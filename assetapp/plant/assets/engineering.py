"""An asset of the register, as the engineering sees it."""

from collections.abc import Iterable
from typing import Any

from sqlmodel import Session

from analytics.condition import standards
from analytics.condition.standards import Limit, Origin, Zones
from analytics.energy.motor import Motor
from analytics.pump import Pump
from analytics.signals import Quantity, Signal
from assetapp.core.values.parsing import normalise_name
from assetapp.plant.assets.curves import curve_of, pump_curve
from assetapp.plant.assets.models import Asset, AssetType
from assetapp.plant.assets.service import children

_DRIVE_EFFICIENCY = 0.95
_WINDING_WORDS = ("winding", "devanado", "bobinado")


class Machine:
    """An asset, with the gaps in its motor data filled from a motor listed under it."""

    def __init__(self, asset: Asset, parts: Iterable[Asset]) -> None:
        self.asset = asset
        motors = (part for part in parts if part.type == AssetType.MOTOR and not part.retired)
        self._motor = next(motors, None)

    @classmethod
    def load(cls, session: Session, asset: Asset) -> "Machine":
        return cls(asset, children(session, asset))

    def _rating(self, name: str) -> Any:
        """A nameplate value of the asset, or else of its motor."""
        return getattr(self.asset, name) or getattr(self._motor, name, None)

    @property
    def motor(self) -> Motor:
        return Motor(
            power_w=self._rating("motor_power_w"),
            efficiency=self._rating("motor_efficiency"),
            voltage_v=self._rating("rated_voltage_v"),
            current_a=self._rating("rated_current_a"),
            power_factor=self._rating("rated_power_factor"),
            phases=self._rating("phases") or 3,
        )

    def pump(self, session: Session) -> Pump:
        """The asset with its curve, in the form that the engineering uses."""
        asset = self.asset
        curve = curve_of(session, asset)
        return Pump(
            curve=pump_curve(curve),
            curve_speed_rpm=curve.speed_rpm,
            rated_speed_rpm=self._rating("rated_speed_rpm"),
            rated_frequency_hz=self._rating("rated_frequency_hz"),
            stated_best_flow_m3_s=asset.best_flow_m3_s,
            motor=self.motor,
            variable_speed=bool(self._rating("variable_speed")),
            transmission_efficiency=self._rating("transmission_efficiency") or 1.0,
            altitude_m=asset.site.altitude_m,
            suction_gauge_height_m=asset.suction_gauge_height_m,
            discharge_gauge_height_m=asset.discharge_gauge_height_m,
            suction_bore_m=asset.suction_bore_m,
            discharge_bore_m=asset.discharge_bore_m,
            suction_loss_k=asset.suction_loss_k or 0.0,
            discharge_loss_k=asset.discharge_loss_k or 0.0,
            suction_level_m=asset.suction_level_m,
            pumps_water=asset.liquid == "water",
            liquid_temperature_c=asset.liquid_temperature_c,
            density_kg_m3=asset.density_kg_m3,
            vapour_pressure_pa=asset.vapour_pressure_pa,
        )

    @property
    def flow_region(self) -> tuple[float, float]:
        """The least and the most flow for the pump, as shares of its best-efficiency flow."""
        least, most = standards.PREFERRED_REGION
        if self.asset.least_flow_share is not None:
            least = self.asset.least_flow_share
        if self.asset.most_flow_share:
            most = self.asset.most_flow_share
        return least, most

    @property
    def zones(self) -> Zones | None:
        """The zones of vibration severity. The standards cover only pumps and motors."""
        if self.asset.is_pump:
            return standards.pump_zones(
                self.asset.vibration_category, self._rating("motor_power_w")
            )
        if self.asset.type == AssetType.MOTOR:
            return standards.motor_zones(self.asset.motor_power_w)
        return None

    @property
    def unbalance_limits(self) -> dict[Quantity, Limit]:
        """The limits of voltage and current unbalance: the asset's own, or else the usual ones."""
        own_limits = {
            Quantity.VOLTAGE_UNBALANCE: self._rating("voltage_unbalance"),
            Quantity.CURRENT_UNBALANCE: self._rating("current_unbalance"),
        }
        limits = dict(standards.UNBALANCE)
        for quantity, warning in own_limits.items():
            if warning:
                critical = max(warning, limits[quantity].critical)
                limits[quantity] = Limit(warning, critical, Origin.OWN)
        return limits

    def default_limit(self, signal: Signal) -> Limit | None:
        """The limit for a signal whose point has no limits of its own."""
        place = normalise_name(signal.place)
        match signal.quantity:
            case Quantity.VIBRATION:
                zones = self.zones
                return zones.limit if zones else None
            case Quantity.BEARING_TEMPERATURE:
                on_motor = self.asset.type == AssetType.MOTOR or "motor" in place
                return standards.MOTOR_BEARING_C if on_motor else standards.PUMP_BEARING_C
            case Quantity.MOTOR_TEMPERATURE:
                in_winding = any(word in place for word in _WINDING_WORDS)
                insulation = self._rating("insulation_class") or "F"
                return standards.motor_temperature_limit(insulation, in_winding)
            case Quantity.CURRENT:
                return self._overload_limit(self._rating("rated_current_a"))
            case Quantity.POWER:
                return self._overload_limit(self._rated_input_w())
        return None

    def _rated_input_w(self) -> float | None:
        """The power that a meter would read at the motor's full load."""
        shaft_w: float | None = self._rating("motor_power_w")
        efficiency: float | None = self._rating("motor_efficiency")
        if not shaft_w or not efficiency:
            return None
        input_w = shaft_w / efficiency
        if self._rating("variable_speed"):  # The reading includes the drive's own loss.
            input_w /= _DRIVE_EFFICIENCY
        return input_w

    def _overload_limit(self, rated: float | None) -> Limit | None:
        if not rated:
            return None
        return standards.overload_limit(rated, self._rating("service_factor") or 1.0)
