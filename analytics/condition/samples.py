"""Which signals are learned, what explains each one, and the least change that matters."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from analytics.arrays import Bools, Floats, Ints, Values, first_known, ratio
from analytics.condition.findings import AlertKind
from analytics.condition.rules import Rules
from analytics.performance import Note, Performance
from analytics.signals import Quantity, Signal
from analytics.uncertainty import Accuracy


@dataclass(frozen=True)
class Watch:
    """How one quantity is judged.

    `rise` and `fall` are the least changes worth an alert: shares of the normal value, or
    kelvins where not `relative`. `loads` are the measures of duty that may explain it, best
    first, and `reach` is how far outside the learned duty it is still judged, as a share.
    """

    kind: AlertKind
    loads: tuple[Quantity, ...]
    rise: float = math.inf
    fall: float = math.inf
    # The least changes within hours, in which neither an instrument nor the season drifts.
    sudden_rise: float = math.inf
    sudden_fall: float = math.inf
    relative: bool = True
    reach: float = 0.15
    # Added to `rise` half a year from the baseline, when the season has changed the most.
    seasonal: float = 0.0
    # A centrifugal pump trades flow for pressure, so with less of one the other cannot fall.
    falls_with_load: bool = False
    # The most that it can grow with speed, as a power. Without one, the prior follows speed.
    speed_power: float | None = None
    needs_load: bool = False

    @property
    def mechanical(self) -> bool:
        return self.kind in (AlertKind.VIBRATION, AlertKind.TEMPERATURE)


_ANY_LOAD = (Quantity.FLOW, Quantity.POWER, Quantity.CURRENT)
_BY_DUTY = (Quantity.FLOW, Quantity.DISCHARGE_PRESSURE)
_VIBRATION = Watch(AlertKind.VIBRATION, _ANY_LOAD, rise=0.25, speed_power=2)
_TEMPERATURE = Watch(
    AlertKind.TEMPERATURE, _ANY_LOAD, rise=10, relative=False, seasonal=10, speed_power=1
)
_AS_READ = {
    Quantity.VIBRATION: _VIBRATION,
    Quantity.ACCELERATION: _VIBRATION,
    Quantity.BEARING_TEMPERATURE: _TEMPERATURE,
    Quantity.MOTOR_TEMPERATURE: _TEMPERATURE,
    Quantity.LIQUID_TEMPERATURE: Watch(AlertKind.ANOMALY, (), sudden_rise=2, relative=False),
    Quantity.CURRENT: Watch(AlertKind.CURRENT, _BY_DUTY, 0.10, 0.35, reach=0.05, speed_power=3),
}
_POWER = Watch(AlertKind.CURRENT, _BY_DUTY, rise=0.10, reach=0.05)
_HEAD = Watch(AlertKind.DEGRADATION, (Quantity.FLOW,), fall=0.025, reach=0.02, needs_load=True)
_EFFICIENCY = replace(_HEAD, fall=0.03)
FLOW_WATCH = Watch(
    AlertKind.ANOMALY,
    (Quantity.DISCHARGE_PRESSURE,),
    rise=0.10,
    fall=0.05,
    sudden_rise=0.03,
    sudden_fall=0.015,
    reach=0.01,
    falls_with_load=True,
)
# Stands in for head where the suction is unknown, so it allows for a tank's level to move.
_OUTLET = Watch(AlertKind.DEGRADATION, (Quantity.FLOW,), fall=0.04)
_PRESSURE = Watch(AlertKind.ANOMALY, (Quantity.POWER, Quantity.CURRENT), 0.10, 0.10, reach=0.03)
# With the maker's curve to give the shape, a wider range of duty can be judged.
_REACH_WITH_CURVE = 0.25
# Only ratios of speed matter, so any reference serves a pump with no rated speed.
_ANY_SPEED_RPM = 3000.0


@dataclass(frozen=True)
class Sample:
    """One signal's steady readings, with the duty at each.

    `prior` is the shape that physics gives (the maker's curve, or an affinity law), so the
    model only has to learn `measured / prior`. `rows` are positions in the timeline, and `doubt`
    is what the instruments may be off by.
    """

    signal: Signal
    watch: Watch
    rows: Ints
    time_ms: Ints
    measured: Floats
    prior: Floats
    doubt: Floats
    duty: dict[Quantity, Floats]

    def part(self, which: Bools | Ints | slice) -> "Sample":
        return replace(
            self,
            rows=self.rows[which],
            time_ms=self.time_ms[which],
            measured=self.measured[which],
            prior=self.prior[which],
            doubt=self.doubt[which],
            duty={name: values[which] for name, values in self.duty.items()},
        )


def samples(rules: Rules, as_read: Performance) -> Iterator[Sample]:
    """Every signal that can be learned. `as_read` is from before any reading was set aside."""
    pump, line, result = rules.pump, rules.line, rules.result
    speed = result.speed_ratio
    if not (pump.rated_speed_rpm or pump.curve_speed_rpm) and line.has(Quantity.SPEED):
        speed = ratio(line.joined(Quantity.SPEED), _ANY_SPEED_RPM)
    scale = first_known(np.where(speed > 0, speed, np.nan), 1.0)
    flow = line.joined(Quantity.FLOW)
    # Referred to one speed by the affinity laws, so that speed and load are separate things.
    duty = {
        Quantity.SPEED: speed,
        Quantity.FLOW: flow / scale,
        Quantity.DISCHARGE_PRESSURE: line.joined(Quantity.DISCHARGE_PRESSURE) / scale**2,
        Quantity.POWER: line.joined(Quantity.POWER) / scale**3,
        Quantity.CURRENT: line.joined(Quantity.CURRENT) / scale**2,
    }
    usable = line.steady & rules.delivery.sound

    def sample(
        signal: Signal, watch: Watch, values: Floats, prior: Floats, doubt: Values
    ) -> Sample:
        rows, doubts = np.arange(values.size), np.broadcast_to(doubt, values.shape)
        needed = {q: duty[q] for q in (Quantity.SPEED, *watch.loads)}
        whole = Sample(signal, watch, rows, line.time_ms, values, prior, doubts, needed)
        return whole.part(usable & ~np.isnan(values) & (prior > 0))

    flat = np.ones_like(speed)
    fresh = line.was_read(Quantity.DISCHARGE_PRESSURE) & (flow > 0) & (speed > 0)
    if pump.curve.head.flows.size > 1:
        watch, prior = replace(_HEAD, reach=_REACH_WITH_CURVE), pump.curve.head_m(flow, speed)
    else:
        watch, prior = replace(_HEAD, falls_with_load=True), speed**2
    values = np.where(fresh, result.head_m, np.nan)
    yield sample(Signal(Quantity.HEAD), watch, values, prior, rules.uncertainty.head_m)

    headless = np.isnan(as_read.head_m)
    values = np.where(fresh & headless, line.joined(Quantity.DISCHARGE_PRESSURE), np.nan)
    watch = replace(_OUTLET, reach=watch.reach, falls_with_load=watch.falls_with_load)
    doubt = rules.uncertainty.of(Quantity.DISCHARGE_PRESSURE)
    yield sample(Signal(Quantity.PRESSURE_AT_FLOW), watch, values, prior, doubt)

    # Power from current is biased against a meter, so the two are never mixed.
    mixed = result.noted(Note.POWER_FROM_CURRENT) & line.has(Quantity.POWER)
    watch, prior = _EFFICIENCY, flat
    if pump.curve.efficiency.flows.size > 1:
        watch = replace(_EFFICIENCY, reach=_REACH_WITH_CURVE)
        motor_and_drive = first_known(ratio(result.wire_to_water, result.efficiency), 1.0)
        prior = pump.curve.efficiency_at(flow, speed) * motor_and_drive
    values = np.where(fresh & ~mixed, result.wire_to_water, np.nan)
    doubt = values * rules.uncertainty.efficiency_share
    yield sample(Signal(Quantity.WIRE_TO_WATER), watch, values, prior, doubt)

    for signal, values in line.read.items():
        doubt = rules.limits.accuracy.get(signal, Accuracy()).of(values)
        if signal.quantity in _AS_READ:
            yield sample(signal, _AS_READ[signal.quantity], values, flat, doubt)
        elif signal.quantity == Quantity.POWER:
            yield sample(signal, _POWER, values, speed**3, doubt)
        # Pressure against flow says it better, so these two speak only where that is missing.
        elif signal.quantity == Quantity.FLOW:
            values = np.where(headless, values, np.nan)
            yield sample(signal, FLOW_WATCH, values, speed, doubt)
        elif signal.quantity == Quantity.DISCHARGE_PRESSURE:
            values = np.where(as_read.noted(Note.NO_FLOW | Note.FLOW_FROM_CURVE), values, np.nan)
            yield sample(signal, _PRESSURE, values, speed**2, doubt)
