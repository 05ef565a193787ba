"""Ways to pump the same water with less energy, each tried on a pump's measured duty.

Each measure takes `now`, the pump as it works today, and returns an `Outcome`: a `Prediction`, the
`Gap` in the data that prevents one, or the reason why the measure would be `Futile`.

Where demand sets the flow, each band of the duty keeps its flow. Where the pipework sets it, each
band keeps its volume, and the pump runs for more or fewer hours.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum

import numpy as np
from fluids.pump import CSA_motor_efficiency, nema_high_P
from scipy.constants import hp

from analytics.arrays import Floats, Values, floats, ratio
from analytics.energy.drawn import input_power_w, shaft_power_w
from analytics.energy.efficiency import hydraulic_power_w
from analytics.energy.motor import speed_drive_efficiency
from analytics.energy.operation import Heads, Operation, Running
from analytics.energy.regulation import LEAST_TRUSTED, SLOWEST, affinity, in_window, torque_n_m
from analytics.energy.verification import Basis
from analytics.hydraulics.duty import Unit
from analytics.pump import Pump

# The flows, over today's, at which a speed drive is tried where the pipework sets the flow.
_FLOW_FACTORS = np.linspace(1, 0.3, 36)
# Trims are tried in steps of this fraction of the diameter, and a smaller trim is not worth making.
_TRIM_STEP = 0.01
# Up to six poles, a frequency between 50 and 60 Hz gives the right number of poles for either.
_ASSUMED_MAINS_HZ = 55
# Another pump is refused if it would spend more of its time outside the operating window.
_MAX_TIME_OUTSIDE_WINDOW = 0.5


class Gap(StrEnum):
    """The missing data that keep a measure from being assessed. The values are stored."""

    POWER = "power"
    DUTY = "duty"
    SPEED = "speed"
    SYSTEM = "system"
    CURVES = "curves"
    REACH = "reach"  # The curves do not reach the new duty.
    MOTOR = "motor"
    BASELINE = "baseline"
    PIPES = "pipes"
    NEW_MOTOR = "new motor"
    NEW_PUMP = "new pump"


class Futile(StrEnum):
    """Why a measure saves nothing. The values are stored."""

    NO_GAIN = "no gain"
    NOT_WORN = "not worn"
    HAS_DRIVE = "has drive"
    NO_SPARE_HEAD = "no spare head"
    WHOLE_IMPELLER = "whole impeller"  # The duty needs the impeller as it is.
    VALVE_NEEDED = "valve needed"  # The valve holds the flow to the demand.
    VALVE_TAKES_IT = "valve takes it"  # Head saved in the pipes would be lost in the valve.
    SMOOTH = "smooth"  # The pipes are smooth already.
    GOOD_MOTOR = "good motor"


@dataclass(frozen=True)
class Prediction:
    """What the pump would draw after a measure.

    Attributes:
        mean_w: The energy that it would draw, divided by the time that it runs today.
        basis: What must be held equal when the saving is later measured.
        figures: The main figures of the design, such as the impeller's diameter, by name.
        running: How it would run in each band of its duty.
    """

    mean_w: float
    basis: Basis
    figures: dict[str, float | str] = field(default_factory=dict)
    running: Running | None = None


Outcome = Prediction | Gap | Futile


def speed_drive(now: Operation) -> Outcome:
    """Fit a speed drive, open the valves, and run each band at the speed that its head needs.

    The figures give the `slowest` and `fastest` speed over today's, the highest `torque` over the
    motor's rated torque, and `cube_law_w`, the saving that the cube law alone would promise.
    """
    if now.pump.variable_speed:
        return Futile.HAS_DRIVE
    if gap := _gap_in_model(now):
        return gap
    factors = [1.0] if now.by_demand else _FLOW_FACTORS.tolist()
    candidates = [_slowed(now, factor, now.needed_m(factor)) for factor in factors]
    best = _least_energy(now, candidates)
    if best is None:
        return Gap.REACH

    speeds = best.scale / now.scale
    flow_m3_s = now.profile.flow_m3_s * best.factor
    shaft_w = shaft_power_w(now.unit, flow_m3_s, best.scale, now.density_kg_m3)
    rated_rpm = floats(now.pump.rated_speed_rpm)
    rated_torque_n_m = torque_n_m(floats(now.pump.motor.power_w), rated_rpm)
    torque_shares = torque_n_m(shaft_w, speeds * rated_rpm) / rated_torque_n_m
    return _predict(
        now,
        best,
        slowest=speeds.min(),
        fastest=speeds.max(),
        torque=np.fmax.reduce(torque_shares),
        cube_law_w=_cube_law_saving_w(now, best),
    )


def trim(now: Operation) -> Outcome:
    """Trim the impeller to one size for all bands, which still gives the highest and design flow.

    The figures give the new `diameter` over today's, and `of_full`, the same over the curve's.
    """
    if now.pump.variable_speed:
        return Futile.HAS_DRIVE
    if gap := _gap_in_model(now):
        return gap
    if now.by_demand and not now.spare_m.any():
        return Futile.NO_SPARE_HEAD
    candidates = _trims_for_demand(now) if now.by_demand else _trims_on_pipework(now)
    if candidates and not any(candidates):
        return Gap.REACH
    best = _least_energy(now, candidates)
    if best is None:
        return Futile.WHOLE_IMPELLER
    diameter_ratio = (best.scale / now.scale).min()
    return _predict(now, best, diameter=diameter_ratio, of_full=diameter_ratio * now.trim)


def unthrottle(now: Operation) -> Outcome:
    """Open the valves. A pump on a drive then slows down, and any other gives more flow."""
    if gap := _gap_in_model(now):
        return gap
    if not now.spare_m.any():
        return Futile.NO_SPARE_HEAD
    if _is_held_by_valve(now):
        return Futile.VALVE_NEEDED
    return _on_system(now, now.needed_m)


def ease_pipes(now: Operation, eased_m: Heads, **figures: float | str) -> Outcome:
    """Clean or enlarge the pipes, with the valves as they are.

    `eased_m` gives the head that the pipes would no longer lose. `figures` go into the prediction.
    """
    if gap := _gap_in_model(now):
        return gap
    if _is_held_by_valve(now):
        return Futile.VALVE_TAKES_IT

    def eased_system_m(factor: Values) -> Floats:
        return now.throttled_m(factor) - eased_m(factor)

    return _on_system(now, eased_system_m, eased_m=now.profile.mean(eased_m(1.0)), **figures)


def premium_efficiency(pump: Pump) -> float | None:
    """The NEMA Premium full-load efficiency of an enclosed motor of this pump's size and speed.

    The table in `fluids` covers three-phase motors of 2, 4 and 6 poles. Any other gives None.
    """
    power_w = pump.motor.power_w
    speed_rpm = pump.rated_speed_rpm
    if not (power_w and speed_rpm and pump.motor.phases == 3):
        return None
    mains_hz = pump.rated_frequency_hz or _ASSUMED_MAINS_HZ
    poles = 2 * round(60 * mains_hz / speed_rpm)
    size_in_table = 0.99 * nema_high_P[0] <= power_w / hp <= 1.01 * nema_high_P[-1]
    if poles not in (2, 4, 6) or not size_in_table:
        return None
    return float(CSA_motor_efficiency(power_w, closed=True, poles=poles, high_efficiency=True))


def better_motor(now: Operation, efficiency: float | None) -> Outcome:
    """Give the same shaft power from a motor of the same size, of that full-load efficiency."""
    motor = now.pump.motor
    if not (motor.power_w and motor.rated_efficiency):
        return Gap.MOTOR
    if efficiency is None:
        return Gap.NEW_MOTOR
    if efficiency <= motor.rated_efficiency:
        return Futile.GOOD_MOTOR

    measured_w = now.profile.input_w
    at_motor_w = measured_w
    if now.pump.variable_speed:
        at_motor_w = measured_w * speed_drive_efficiency(motor.power_w, measured_w)
    shaft_w = motor.shaft_power_w(at_motor_w) * now.pump.transmission_efficiency
    with_new_motor = replace(now.pump, motor=replace(motor, efficiency=efficiency))
    old_w = input_power_w(now.pump, shaft_w, on_drive=False)
    new_w = input_power_w(with_new_motor, shaft_w, on_drive=False)
    running = now.running(1.0, now.profile.head_m, now.scale, measured_w * new_w / old_w)
    if running is None:
        return Gap.MOTOR
    figures: dict[str, float | str] = {"old": motor.rated_efficiency, "new": efficiency}
    return Prediction(now.mean_w(running), Basis.DUTY, figures, running)


def catalogue_pump(now: Operation, sheets: Mapping[str, Unit]) -> Outcome:
    """Fit the pump that draws least, of those in `sheets` that do the duty on the present motor."""
    if gap := _gap_in_duty(now):
        return gap
    suitable: dict[str, Running] = {}
    for name, unit in sheets.items():
        if running := _replaced_by(now, unit):
            suitable[name] = running
    if not suitable:
        return Gap.NEW_PUMP
    best_name = min(suitable, key=lambda name: now.mean_w(suitable[name]))
    return _predict(now, suitable[best_name], model=best_name)


def efficient_pump(now: Operation, efficiency: float) -> Outcome:
    """Fit a pump that is chosen for the duty, and has that mean efficiency over it."""
    if gap := _gap_in_duty(now):
        return gap
    measured_m = now.profile.head_m
    head_m = now.needed_m(1.0)
    if _is_held_by_valve(now):
        # With one speed its curve has the shape of today's, through the band that needs most.
        head_m = measured_m * np.nanmax(ratio(head_m, measured_m))
        least_m: Values = 0.0
        if now.design:
            _design_m3_s, design_m = now.design
            least_m = np.fmin(design_m, measured_m)
        head_m = np.fmax(head_m, least_m)
    shaft_w = hydraulic_power_w(now.profile.flow_m3_s, head_m, now.density_kg_m3) / efficiency
    input_w = input_power_w(now.pump, shaft_w, on_drive=now.pump.variable_speed)
    running = now.running(1.0, head_m, now.scale, input_w)
    if running is None:
        return Gap.MOTOR
    return _predict(now, running, efficiency=efficiency)


def _gap_in_duty(now: Operation) -> Gap | None:
    """What is missing to know the pump's present duty and power, if anything."""
    if np.isnan(now.profile.flow_m3_s * now.profile.head_m * now.density_kg_m3).any():
        return Gap.DUTY
    if not (now.pump.motor.power_w and now.pump.motor.rated_efficiency):
        return Gap.MOTOR
    return None


def _gap_in_model(now: Operation) -> Gap | None:
    """What is missing to move the pump along its curves, if anything."""
    if gap := _gap_in_duty(now):
        return gap
    if now.described is None:
        return Gap.SYSTEM
    if not now.has_curves:
        return Gap.CURVES
    if np.isnan(now.scale).any():
        return Gap.SPEED
    return None


def _is_held_by_valve(now: Operation) -> bool:
    """Whether a valve holds the flow to the demand, as it must for a pump of one speed."""
    return now.by_demand and not now.pump.variable_speed


def _slowed(now: Operation, factor: float, head_m: Floats) -> Running | None:
    """The pump on a drive, slowed to give `factor` times today's flow at that head."""
    least_scale = np.minimum(SLOWEST * now.pump.curve_speed_ratio * now.trim, now.scale)
    scale = np.clip(now.scale_for(factor, head_m), least_scale, now.scale)
    return now.at(factor, scale, add_drive=True)


def _cube_law_saving_w(now: Operation, slowed: Running) -> float:
    """The saving that sellers of drives usually quote, which ignores the static head.

    It takes the speed to fall in step with the flow, from the flow with every valve open.
    """
    open_valve_factor = np.fmax(now.factor_on(now.needed_m, now.scale), 1.0)
    _flow_share, _head_share, power_share = affinity(slowed.factor / open_valve_factor)
    after_w = now.profile.input_w * power_share / slowed.factor
    return now.profile.mean(now.profile.input_w - after_w)


def _trims_for_demand(now: Operation) -> list[Running | None]:
    """The one trim that just meets every band and the design duty, unless it is too slight."""
    least_ratios = [LEAST_TRUSTED / now.trim]
    least_ratios.extend(now.scale_for(1.0, now.needed_m(1.0)) / now.scale)
    if now.design:
        design_m3_s, design_m = now.design
        design_scale = now.unit.scale_for(design_m3_s, design_m / np.nanmean(now.head_share))
        least_ratios.append(float(design_scale / now.scale.mean()))
    diameter_ratio = np.nanmax(least_ratios)
    if diameter_ratio <= 1 - _TRIM_STEP:
        return [now.at(1.0, now.scale * diameter_ratio)]
    return []


def _trims_on_pipework(now: Operation) -> list[Running | None]:
    """Every trim that the affinity laws can be trusted for, each at the flow that it would give."""
    least_ratio = LEAST_TRUSTED / now.trim
    candidates = []
    for diameter_ratio in np.arange(1 - _TRIM_STEP, least_ratio - 1e-9, -_TRIM_STEP):
        scale = now.scale * diameter_ratio
        candidates.append(now.at(now.factor_on(now.needed_m, scale), scale))
    return candidates


def _on_system(now: Operation, system_m: Heads, **figures: float | str) -> Outcome:
    """The same pump on a changed system. A drive keeps the flow; a fixed speed lets it change."""
    if now.pump.variable_speed:
        running = _slowed(now, 1.0, system_m(1.0))
    else:
        running = now.at(now.factor_on(system_m, now.scale), now.scale)
    if running is None:
        return Gap.REACH
    return _predict(now, running, **figures)


def _replaced_by(now: Operation, other: Unit) -> Running | None:
    """How another pump would run in this one's place, or None if it does not suit."""
    flow_m3_s = now.profile.flow_m3_s
    factor: Values = 1.0
    scale: Values = other.scale
    if now.by_demand or now.pump.variable_speed:
        if _lacks_head(now, other):
            return None
        if now.pump.variable_speed:
            scale = np.maximum(other.scale_for(flow_m3_s, now.needed_m(1.0)), SLOWEST * other.scale)
    else:
        factor = now.factor_on(now.needed_m, scale, other)

    shaft_w = shaft_power_w(other, flow_m3_s * factor, scale, now.density_kg_m3)
    available_w = floats(now.pump.motor.power_w) * now.pump.transmission_efficiency
    # Off its curves the power is NaN, which fails this test too.
    if not (shaft_w <= available_w).all():
        return None
    running = now.at(factor, scale, other=other)
    if running is None or not now.suffices(running):
        return None
    if _time_outside_window(now, running, other.curve.best_flow_m3_s) > _MAX_TIME_OUTSIDE_WINDOW:
        return None
    return running


def _lacks_head(now: Operation, other: Unit) -> bool:
    """Whether another pump falls short of the design duty, or of the head that any band needs."""
    if now.design:
        design_m3_s, design_m = now.design
        if other.head_m(design_m3_s) < design_m:
            return True
    return bool((other.head_m(now.profile.flow_m3_s) < now.needed_m(1.0)).any())


def _time_outside_window(now: Operation, running: Running, best_flow_m3_s: float | None) -> float:
    """The share of the running time that would be spent outside the operating window."""
    if best_flow_m3_s is None:
        return 0.0
    flow_m3_s = now.profile.flow_m3_s * running.factor
    return now.profile.mean(~in_window(flow_m3_s, best_flow_m3_s, running.scale))


def _least_energy(now: Operation, candidates: Iterable[Running | None]) -> Running | None:
    """The best of the candidates that give enough flow.

    Time outside the operating window counts first, so that no energy is saved by leaving it.
    """

    def rank(running: Running) -> tuple[float, float]:
        return _time_outside_window(now, running, now.pump.best_flow_m3_s), now.mean_w(running)

    sufficient = [running for running in candidates if running and now.suffices(running)]
    return min(sufficient, key=rank, default=None)


def _predict(now: Operation, running: Running, **figures: float | str) -> Prediction:
    """The prediction for that way of running, with the figures that all measures share."""
    profile = now.profile
    mean_w = now.mean_w(running)
    figures["spare_m"] = profile.mean(now.spare_m)
    if not np.allclose(running.factor, 1, atol=1e-3):
        hours_ratio = profile.mean(1 / running.factor)
        figures["hours"] = hours_ratio
        figures["flow_m3_s"] = profile.mean(profile.flow_m3_s) / hours_ratio
        figures["input_w"] = mean_w / hours_ratio
    is_another_pump = "model" in figures or "efficiency" in figures
    if not is_another_pump:
        figures["outside"] = _time_outside_window(now, running, now.pump.best_flow_m3_s)

    known: dict[str, float | str] = {}
    for name, value in figures.items():
        if isinstance(value, str):
            known[name] = value
        elif not np.isnan(value):
            known[name] = float(value)
    basis = Basis.FLOW if now.by_demand else Basis.VOLUME
    return Prediction(mean_w, basis, known, running)
