"""From a pump's readings to its head, duty point, efficiency and NPSH, a column at a time."""

from dataclasses import dataclass, replace
from enum import IntFlag
from typing import NamedTuple

import numpy as np

from analytics.arrays import Bools, Floats, Ints, Values, first_known, floats, ratio
from analytics.energy.efficiency import hydraulic_power_w, pump_efficiency
from analytics.energy.motor import electrical_power_w, speed_drive_efficiency
from analytics.hydraulics import water
from analytics.hydraulics.head import (
    G_M_S2,
    Tapping,
    barometric_pressure_pa,
    discharge_head_m,
    npsh_available_m,
    suction_head_m,
    total_head_m,
)
from analytics.pump import Pump
from analytics.signals import Quantity
from analytics.timeline import Timeline

ASSUMED_WATER_C = 20.0
# An induction motor on the mains stays within this fraction of its rated speed.
_MAINS_SPEED_BAND = 0.06


class Note(IntFlag):
    """Why a result is missing, estimated or not to be believed. Stored: never renumber."""

    IMPLAUSIBLE = 1 << 0
    IMPOSSIBLE_READING = 1 << 1
    FLOW_FROM_CURVE = 1 << 2
    POWER_FROM_CURRENT = 1 << 3
    TEMPERATURE_ASSUMED = 1 << 4
    ALTITUDE_ASSUMED = 1 << 5
    GAUGE_HEIGHT_ASSUMED = 1 << 6
    NO_VELOCITY_HEAD = 1 << 7
    NO_SUCTION = 1 << 8
    NO_DISCHARGE = 1 << 9
    NO_FLOW = 1 << 10
    NO_POWER = 1 << 11
    NO_MOTOR_EFFICIENCY = 1 << 12
    NO_SPEED = 1 << 13
    NO_BEST_FLOW = 1 << 14
    NO_NPSHR = 1 << 15
    NO_LIQUID = 1 << 16


@dataclass(frozen=True)
class Performance:
    """The results for each row of a timeline. They are unknown where the pump was stopped."""

    speed_ratio: Floats  # running speed over the speed of the curve
    flow_m3_s: Floats  # metered, or else estimated from the curve
    curve_flow_m3_s: Floats  # the same flow, but only where it is an estimate
    head_m: Floats
    input_power_w: Floats  # electrical
    wire_to_water: Floats  # hydraulic power over electrical input
    efficiency: Floats  # hydraulic power over the power at the pump's shaft
    best_flow_share: Floats  # flow over the best-efficiency flow at the running speed
    npsha_m: Floats
    npshr_m: Floats
    npsh_margin_m: Floats  # available less required
    vapour_head_m: Floats  # vapour pressure as a head of the liquid
    notes: Ints  # `Note` flags

    def noted(self, note: Note) -> Bools:
        """The rows that carry the note, or any of several notes joined with `|`."""
        return np.asarray(self.notes & note.value != 0)

    def believable(self, column: Floats) -> Floats:
        """The column with NaN in its implausible rows, for trends and training."""
        return np.where(self.noted(Note.IMPLAUSIBLE), np.nan, column)


def compute_performance(pump: Pump, line: Timeline) -> Performance:
    """Calculate all that the readings in `line` allow, and note what is missing or assumed."""
    liquid = _liquid(pump, line)
    gauges = _Gauges(pump, line, liquid.density_kg_m3)
    speed_ratio = _speed_ratio(pump, line)

    metered_m3_s = line.joined(Quantity.FLOW)
    curve_flow_m3_s = np.where(np.isnan(metered_m3_s), gauges.flow_from_curve(speed_ratio), np.nan)
    flow_m3_s = first_known(metered_m3_s, curve_flow_m3_s)

    # Where the flow is unknown, the velocity heads are left out.
    flow_or_zero = first_known(flow_m3_s, 0.0)
    suction_m = gauges.suction_head_m(flow_or_zero)
    head_m = gauges.discharge_head_m(flow_or_zero) - suction_m
    npsha_m = npsh_available_m(
        suction_m, gauges.barometric_pa, liquid.vapour_pa, liquid.density_kg_m3
    )
    npsha_m = np.where(line.running, npsha_m, np.nan)
    npshr_m = pump.curve.npshr_m(flow_m3_s, speed_ratio)

    power = _motor_power(pump, line, speed_ratio)
    hydraulic_w = hydraulic_power_w(flow_m3_s, head_m, liquid.density_kg_m3)

    result = Performance(
        speed_ratio=speed_ratio,
        flow_m3_s=flow_m3_s,
        curve_flow_m3_s=curve_flow_m3_s,
        head_m=head_m,
        input_power_w=power.input_w,
        wire_to_water=ratio(hydraulic_w, power.input_w),
        efficiency=pump_efficiency(hydraulic_w, power.shaft_w, pump.transmission_efficiency),
        best_flow_share=ratio(flow_m3_s, speed_ratio * floats(pump.best_flow_m3_s)),
        npsha_m=npsha_m,
        npshr_m=npshr_m,
        npsh_margin_m=npsha_m - npshr_m,
        vapour_head_m=liquid.vapour_pa / (liquid.density_kg_m3 * G_M_S2),
        notes=np.zeros(line.time_ms.size, dtype=np.int64),
    )
    rows_by_note: dict[Note, Bools | bool] = {
        Note.IMPLAUSIBLE: _is_implausible(result) | gauges.below_vacuum,
        Note.IMPOSSIBLE_READING: line.impossible,
        Note.FLOW_FROM_CURVE: ~np.isnan(curve_flow_m3_s),
        Note.POWER_FROM_CURRENT: power.from_current,
        **_assumptions(pump, result, liquid, gauges),
        Note.NO_LIQUID: np.isnan(liquid.density_kg_m3) | np.isnan(liquid.vapour_pa),
        Note.NO_SUCTION: np.isnan(suction_m) & ~np.isnan(liquid.density_kg_m3),
        Note.NO_DISCHARGE: np.isnan(line.joined(Quantity.DISCHARGE_PRESSURE)),
        Note.NO_FLOW: np.isnan(flow_m3_s),
        Note.NO_POWER: np.isnan(power.input_w),
        Note.NO_MOTOR_EFFICIENCY: np.isnan(power.shaft_w) & ~np.isnan(power.input_w),
        Note.NO_SPEED: np.isnan(speed_ratio),
        Note.NO_BEST_FLOW: pump.best_flow_m3_s is None,
        Note.NO_NPSHR: np.isnan(npshr_m) & ~np.isnan(flow_m3_s * speed_ratio),
    }
    for note, rows in rows_by_note.items():
        result.notes[line.running & rows] |= note.value
    return result


class _Liquid(NamedTuple):
    density_kg_m3: Floats
    vapour_pa: Floats
    temperature_unknown: Bools


def _liquid(pump: Pump, line: Timeline) -> _Liquid:
    """The stated density and vapour pressure. A pump of water has water's where none is stated."""
    temperature_c = first_known(line.joined(Quantity.LIQUID_TEMPERATURE), pump.liquid_temperature_c)
    water_c = first_known(temperature_c, ASSUMED_WATER_C) if pump.pumps_water else line.unknown()
    return _Liquid(
        density_kg_m3=first_known(pump.density_kg_m3, water.density_kg_m3(water_c)),
        vapour_pa=first_known(pump.vapour_pressure_pa, water.vapour_pressure_pa(water_c)),
        temperature_unknown=np.isnan(temperature_c),
    )


def _speed_ratio(pump: Pump, line: Timeline) -> Floats:
    """Running speed over the curve's. A fixed-speed pump with no reading runs as rated."""
    speed_rpm = line.joined(Quantity.SPEED)
    frequency_hz = line.joined(Quantity.FREQUENCY)
    measured = first_known(
        ratio(speed_rpm, pump.curve_speed_rpm or pump.rated_speed_rpm),
        ratio(frequency_hz, pump.rated_frequency_hz) * pump.curve_speed_ratio,
    )
    runs_as_rated = line.running & np.isnan(speed_rpm) & (not pump.variable_speed)
    return first_known(
        np.where(measured > 0, measured, np.nan),
        np.where(runs_as_rated, pump.curve_speed_ratio, np.nan),
    )


class _MotorPower(NamedTuple):
    input_w: Floats
    shaft_w: Floats
    from_current: Bools  # the rows at which the input is an estimate


def _motor_power(pump: Pump, line: Timeline, speed_ratio: Floats) -> _MotorPower:
    """The motor's input and output, from a power meter or else from the current."""
    motor = pump.motor
    # Behind a speed drive, the current does not tell the power.
    off_rated_speed = np.abs(speed_ratio / pump.curve_speed_ratio - 1) > _MAINS_SPEED_BAND
    on_mains = ~(off_rated_speed | pump.variable_speed)
    current_a = np.where(on_mains, line.joined(Quantity.CURRENT), np.nan)
    voltage_v = line.joined(Quantity.VOLTAGE)
    by_power_factor_w = electrical_power_w(
        first_known(voltage_v, motor.voltage_v),
        current_a,
        line.joined(Quantity.POWER_FACTOR),
        motor.phases,
    )
    estimated_w = first_known(by_power_factor_w, motor.input_power_w(current_a, voltage_v))
    metered_w = line.joined(Quantity.POWER)
    input_w = first_known(metered_w, estimated_w)

    at_motor_w = input_w
    if pump.variable_speed:
        at_motor_w = input_w * speed_drive_efficiency(motor.power_w, input_w)
    return _MotorPower(
        input_w=input_w,
        shaft_w=motor.shaft_power_w(at_motor_w),
        from_current=np.isnan(metered_w) & ~np.isnan(estimated_w),
    )


class _Gauges:
    """The pump's two sides. Where no suction gauge was read, the tank's surface stands in."""

    def __init__(self, pump: Pump, line: Timeline, density_kg_m3: Floats) -> None:
        self._curve = pump.curve
        self._density_kg_m3 = density_kg_m3
        self._suction_pa = line.joined(Quantity.SUCTION_PRESSURE)
        self._discharge_pa = line.joined(Quantity.DISCHARGE_PRESSURE)

        self.barometric_pa = barometric_pressure_pa(pump.altitude_m or 0.0)
        self.below_vacuum = self._suction_pa < -self.barometric_pa
        self.has_suction = ~np.isnan(self._suction_pa)
        lacks_suction_bore = self.has_suction & (pump.suction_bore_m is None)
        self.lacks_bore = lacks_suction_bore | (pump.discharge_bore_m is None)

        level_m = line.joined(Quantity.LEVEL) if line.has(Quantity.LEVEL) else 0.0
        self._surface = Tapping(
            height_m=floats(pump.suction_level_m) + level_m,
            bore_m=pump.suction_bore_m,
            loss_k=pump.suction_loss_k,
            at_surface=True,
        )
        self._suction = Tapping(pump.suction_gauge_height_m or 0.0, pump.suction_bore_m)
        self._discharge = Tapping(
            pump.discharge_gauge_height_m or 0.0, pump.discharge_bore_m, pump.discharge_loss_k
        )

    def suction_head_m(self, flow_m3_s: Values) -> Floats:
        return first_known(
            suction_head_m(self._suction, self._suction_pa, flow_m3_s, self._density_kg_m3),
            suction_head_m(self._surface, 0.0, flow_m3_s, self._density_kg_m3),
        )

    def discharge_head_m(self, flow_m3_s: Values) -> Floats:
        return discharge_head_m(self._discharge, self._discharge_pa, flow_m3_s, self._density_kg_m3)

    def flow_from_curve(self, speed_ratio: Floats) -> Floats:
        """The flow at which the gauges agree with the maker's curve."""
        static_m = self.discharge_head_m(0.0) - self.suction_head_m(0.0)
        by_gauge_m3_s = self._curve.flow_from_head_m3_s(
            static_m, speed_ratio, self._velocity_k_s2_m5(self._suction)
        )
        by_surface_m3_s = self._curve.flow_from_head_m3_s(
            static_m, speed_ratio, self._velocity_k_s2_m5(self._surface)
        )
        return np.where(self.has_suction, by_gauge_m3_s, by_surface_m3_s)

    def _velocity_k_s2_m5(self, suction: Tapping) -> float:
        """The k of the k Q² that velocity heads and losses add to the total head."""
        # With no pressures or heights, the head at a flow of 1 m³/s is k.
        head_m = total_head_m(
            suction=replace(suction, height_m=0.0),
            discharge=replace(self._discharge, height_m=0.0),
            suction_pa=0.0,
            discharge_pa=0.0,
            flow_m3_s=1.0,
            density_kg_m3=1.0,
        )
        return float(head_m)


def _is_implausible(result: Performance) -> Bools:
    return (result.wire_to_water > 1) | (result.efficiency > 1) | (result.head_m < 0)


def _assumptions(
    pump: Pump, result: Performance, liquid: _Liquid, gauges: _Gauges
) -> dict[Note, Bools]:
    """The rows whose head or NPSH rests on each assumption."""
    has_head = ~np.isnan(result.head_m)
    has_npsha = ~np.isnan(result.npsha_m)
    uses_gauges = has_head | has_npsha
    no_suction_height = uses_gauges & gauges.has_suction & (pump.suction_gauge_height_m is None)
    no_discharge_height = has_head & (pump.discharge_gauge_height_m is None)
    return {
        Note.TEMPERATURE_ASSUMED: uses_gauges & liquid.temperature_unknown & pump.pumps_water,
        Note.ALTITUDE_ASSUMED: has_npsha & (pump.altitude_m is None),
        Note.GAUGE_HEIGHT_ASSUMED: no_suction_height | no_discharge_height,
        Note.NO_VELOCITY_HEAD: uses_gauges & (np.isnan(result.flow_m3_s) | gauges.lacks_bore),
    }
