"""Simulated readings: a pump on its curve, with noise, seasons and faults."""

from dataclasses import dataclass

import numpy as np

from analytics.arrays import DAY_MS, Bools, Floats, Ints, floats
from analytics.energy.efficiency import hydraulic_power_w
from analytics.hydraulics import water
from analytics.hydraulics.curves import CurvePoint
from analytics.hydraulics.head import (
    G_M_S2,
    Tapping,
    barometric_pressure_pa,
    npsh_available_m,
)
from analytics.pump import Pump
from analytics.signals import Quantity, Signal

_SHUT_OFF = 1.25  # of the head at best efficiency
_SPEED_HOLDS_DAYS = 9


@dataclass(frozen=True)
class Fault:
    """A fault that grows from nothing to `size`.

    It `begins` and `ends` so many days before the last reading. If it ends before the record
    does, it is repaired then.
    """

    size: float = 0.0
    begins: float = 1.0
    ends: float = 0.0
    power: float = 1.0  # the exponent of its growth: above 1, it gathers pace

    def at(self, days_ago: Floats) -> Floats:
        """The fault's size at each time."""
        progress = np.clip((self.begins - days_ago) / (self.begins - self.ends), 0, 1)
        is_repaired = days_ago < self.ends
        return np.where(is_repaired, 0.0, self.size * progress**self.power)


@dataclass(frozen=True)
class Service:
    """How a pump is worked, and what goes wrong with it."""

    flow_m3_s: float
    daily_swing: float = 0.05  # of the flow
    suction_m: float = -1.0  # head at the suction flange
    water_c: float = 20.0
    slowest: float = 1.0  # With less, the speed is set anew every few days, down to this share.
    static_share: float = 0.0  # of the head: with it, flow falls faster than speed
    stopped_share: float = 0.0  # of each week
    noise: float = 1.0  # times that of good instruments
    wear: Fault = Fault()  # share of head lost
    blockage: Fault = Fault()  # metres of suction head lost at the usual flow
    drawdown: Fault = Fault()  # metres of level lost
    heat: Fault = Fault()  # kelvins added to the water
    demand: Fault = Fault()  # share of flow added
    bearing: Fault = Fault()  # mm/s added


def typical_curve(
    flow_m3_s: float, head_m: float, efficiency: float, npshr_m: float, shut_off: float = _SHUT_OFF
) -> list[CurvePoint]:
    """A curve of the usual shape through one best-efficiency point.

    With q as the flow's share of that point's, and `shut_off` as the head at no flow over that
    point's, the shapes are assumed to be:

        H = head_m (shut_off − (shut_off − 1) q²)
        efficiency = efficiency q (2 − q)
        NPSHr = npshr_m (0.45 + 0.55 q²)

    The points run from q = 0.2 to 1.4.
    """
    return [
        CurvePoint(
            flow_m3_s=flow_m3_s * share,
            head_m=round(head_m * (shut_off - (shut_off - 1) * share**2), 2),
            efficiency=round(efficiency * share * (2 - share), 3),
            npshr_m=round(npshr_m * (0.45 + 0.55 * share**2), 2),
        )
        for share in (0.2, 0.4, 0.6, 0.8, 1.0, 1.2, 1.4)
    ]


def simulate(pump: Pump, service: Service, time_ms: Ints, seed: int) -> dict[Signal, Floats]:
    """Readings in SI of every channel, for a pump that has a full nameplate and curve."""
    random = np.random.default_rng(seed)
    return _readings(pump, service, _true_state(pump, service, time_ms, random), random)


@dataclass(frozen=True)
class _State:
    """What a pump truly does at each time. All but `is_running` are as if it never stopped."""

    is_running: Bools
    season: Floats  # from −1 to 1 over a year
    speed_ratio: Floats
    flow_m3_s: Floats
    water_c: Floats
    density_kg_m3: Floats
    level_m: Floats
    suction_m: Floats
    head_m: Floats
    shaft_w: Floats
    cavitation_m: Floats  # how far the NPSH margin falls short
    bearing_mm_s: Floats  # the vibration that a bearing fault adds


def _true_state(pump: Pump, service: Service, time_ms: Ints, random: np.random.Generator) -> _State:
    days = time_ms / DAY_MS
    days_ago = days[-1] - days
    season = np.sin(2 * np.pi * days / 365.25)

    # Speed and flow.
    setting = ((days - days[0]) // _SPEED_HOLDS_DAYS).astype(int)
    speed_ratio = random.uniform(service.slowest, 1, setting[-1] + 1)[setting]
    swing = service.daily_swing * np.sin(2 * np.pi * days) + random.normal(0, 0.02, days.size)
    flow_m3_s = service.flow_m3_s * (1 + swing + service.demand.at(days_ago))
    static_over_shut_off = service.static_share / _SHUT_OFF
    flow_m3_s *= np.sqrt((speed_ratio**2 - static_over_shut_off) / (1 - static_over_shut_off))

    # The suction side. Cavitation begins when the margin is under 0.3 m.
    water_c = service.water_c + 2 * season + service.heat.at(days_ago)
    density_kg_m3 = water.density_kg_m3(water_c)
    level_m = service.suction_m - service.drawdown.at(days_ago)
    suction_m = level_m - service.blockage.at(days_ago) * (flow_m3_s / service.flow_m3_s) ** 2
    barometric_pa = barometric_pressure_pa(pump.altitude_m or 0)
    vapour_pa = water.vapour_pressure_pa(water_c)
    npsha_m = npsh_available_m(suction_m, barometric_pa, vapour_pa, density_kg_m3)
    margin_m = npsha_m - pump.curve.least_npshr_m(flow_m3_s, speed_ratio)
    cavitation_m = np.clip(0.3 - margin_m, 0, 3)

    # Wear lowers the head and raises the power. Cavitation lowers the head unsteadily.
    wear = service.wear.at(days_ago)
    healthy_head_m = pump.curve.head_m(flow_m3_s, speed_ratio)
    unsteadiness = random.normal(1, 0.4, days.size)
    head_m = healthy_head_m * (1 - wear) * (1 - 0.04 * cavitation_m * unsteadiness)
    hydraulic_w = hydraulic_power_w(flow_m3_s, healthy_head_m, density_kg_m3)
    shaft_w = hydraulic_w / pump.curve.efficiency_at(flow_m3_s, speed_ratio) * (1 + wear / 2)

    return _State(
        is_running=days % 7 >= 7 * service.stopped_share,
        season=season,
        speed_ratio=speed_ratio,
        flow_m3_s=flow_m3_s,
        water_c=water_c,
        density_kg_m3=density_kg_m3,
        level_m=level_m,
        suction_m=suction_m,
        head_m=head_m,
        shaft_w=shaft_w,
        cavitation_m=cavitation_m,
        bearing_mm_s=service.bearing.at(days_ago),
    )


def _readings(
    pump: Pump, service: Service, state: _State, random: np.random.Generator
) -> dict[Signal, Floats]:
    """What the instruments show. A seed gives the same noise only if it is drawn in this order."""

    def noise(size: float) -> Floats:
        return random.normal(0, size * service.noise, state.flow_m3_s.size)

    def gauge_pa(flange_m: Floats, height_m: float | None, bore_m: float | None) -> Floats:
        velocity_head_m = Tapping(bore_m=bore_m).velocity_head_m(state.flow_m3_s)
        return (flange_m - (height_m or 0) - velocity_head_m) * state.density_kg_m3 * G_M_S2

    discharge_m = state.suction_m + state.head_m * (1 + noise(0.004))
    input_w = state.shaft_w / floats(pump.motor.efficiency)
    # The current has a steady magnetising part, and at right angles a part that follows torque.
    torque_share = state.shaft_w / floats(pump.motor.power_w) / state.speed_ratio
    current_a = floats(pump.motor.current_a) * np.hypot(0.35, 0.937 * torque_share)
    drive_end_mm_s = (1.7 + state.bearing_mm_s) * state.speed_ratio + 1.2 * state.cavitation_m
    far_end_mm_s = 0.4 + 0.5 * drive_end_mm_s
    while_running = {
        Signal(Quantity.FLOW): state.flow_m3_s * (1 + noise(0.005)),
        Signal(Quantity.SUCTION_PRESSURE): gauge_pa(
            state.suction_m + noise(0.04), pump.suction_gauge_height_m, pump.suction_bore_m
        ),
        Signal(Quantity.DISCHARGE_PRESSURE): gauge_pa(
            discharge_m, pump.discharge_gauge_height_m, pump.discharge_bore_m
        ),
        Signal(Quantity.POWER): input_w * (1 + noise(0.005)),
        Signal(Quantity.CURRENT): current_a * (1 + noise(0.008)),
        Signal(Quantity.SPEED): state.speed_ratio * floats(pump.rated_speed_rpm),
        Signal(Quantity.VIBRATION, "DE-H"): drive_end_mm_s * (1 + noise(0.05)) / 1e3,
        Signal(Quantity.VIBRATION, "NDE-H"): far_end_mm_s * (1 + noise(0.05)) / 1e3,
    }
    readings = {
        signal: np.where(state.is_running, values, 0.0) for signal, values in while_running.items()
    }

    ambient_c = 22 + 3 * state.season
    rise_k = np.where(state.is_running, 30 * state.speed_ratio + 4.5 * state.bearing_mm_s, 0.0)
    readings[Signal(Quantity.LEVEL)] = state.level_m + noise(0.04)
    readings[Signal(Quantity.LIQUID_TEMPERATURE)] = state.water_c + noise(0.15)
    readings[Signal(Quantity.BEARING_TEMPERATURE, "DE")] = ambient_c + rise_k + noise(0.8)
    return readings
