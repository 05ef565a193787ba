"""The scorecard's simulated pumps: the scheduled jobs' checks on faults whose truth is known."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np

from analytics.arrays import DAY_MS, HOUR_MS, Floats, Ints
from analytics.condition import standards
from analytics.condition.assessment import Assessment, Memory
from analytics.condition.causes import Cause, suspects
from analytics.condition.drift import Drift, Spells, drift_of, spells_of
from analytics.condition.findings import AlertKind, Finding, group_episodes
from analytics.condition.rules import Limits
from analytics.energy.motor import Motor
from analytics.hydraulics.curves import PumpCurve
from analytics.performance import Performance, compute_performance
from analytics.pump import Pump
from analytics.signals import Quantity, Signal
from analytics.timeline import Timeline
from assetapp.demo.simulation import Fault, Service, simulate, typical_curve

PUMP = Pump(
    curve=PumpCurve(typical_curve(flow_m3_s=0.02, head_m=50, efficiency=0.7, npshr_m=3)),
    rated_speed_rpm=3000,
    motor=Motor(power_w=18_500, efficiency=0.92, voltage_v=400, current_a=33),
    suction_bore_m=0.1,
    discharge_bore_m=0.08,
)
VIBRATION = Signal(Quantity.VIBRATION, "DE-H")
LIMITS = Limits(
    {
        VIBRATION: standards.pump_zones(2, None).limit,
        Signal(Quantity.CURRENT): standards.overload_limit(33, 1),
        Signal(Quantity.BEARING_TEMPERATURE, "DE"): standards.PUMP_BEARING_C,
    }
)
# The hours between readings, from a logger and from a weekly round.
LOGGED_H = 3
WEEKLY_H = 168
_FIXED_SPEED = Service(0.02, daily_swing=0.1, stopped_share=0.05)
_ON_DRIVE = replace(_FIXED_SPEED, slowest=0.8, static_share=0.25)
# Each fault grows over this many days, up to the end of the year.
_FAULT_DAYS = 200
_HEALTHY_VIBRATION_MM_S = 1.7
# The last digit that a plant's displays show, in SI.
_DISPLAY_STEPS = {
    Quantity.FLOW: 0.1 / 3600,
    Quantity.SUCTION_PRESSURE: 100.0,
    Quantity.DISCHARGE_PRESSURE: 1000.0,
    Quantity.CURRENT: 0.1,
    Quantity.VIBRATION: 1e-5,
    Quantity.BEARING_TEMPERATURE: 0.1,
    Quantity.LIQUID_TEMPERATURE: 0.1,
}
# A row of the scorecard: what was measured, and the result as it is printed.
Row = tuple[str, str]


@dataclass
class Year:
    """One simulated pump's year of readings, and what the checks make of it.

    Weekly readings are by hand. They have twice the noise, and always find the pump running.
    """

    service: Service
    every_h: int
    seed: int
    without: Collection[Quantity] = (Quantity.LEVEL,)  # the instruments that it lacks
    pump: Pump = PUMP  # what the checks are told of the pump
    stuck: Signal | None = None  # a gauge that stops moving at `onset_ms`

    @cached_property
    def time_ms(self) -> Ints:
        start_ms = self.seed * 37 * DAY_MS  # Each seed begins in another season.
        return np.arange(start_ms, start_ms + 365 * DAY_MS, self.every_h * HOUR_MS)

    @property
    def end_ms(self) -> int:
        return int(self.time_ms[-1])

    @property
    def onset_ms(self) -> int:
        """When its faults begin."""
        return self.end_ms - _FAULT_DAYS * DAY_MS

    def size_when_flagged(self, fault: Fault, kind: AlertKind) -> float:
        """How large a fault had grown when the first alert of that kind was raised."""
        days_ago = (self.end_ms - self.first_alert_ms(kind)) / DAY_MS
        return float(fault.at(np.array(days_ago)))

    def _read(self, service: Service) -> tuple[Timeline, Performance]:
        channels: dict[Signal, tuple[Ints, Floats]] = {}
        for signal, values in simulate(PUMP, service, self.time_ms, self.seed).items():
            if signal.quantity in self.without:
                continue
            if service.noise and signal.quantity in _DISPLAY_STEPS:
                step = _DISPLAY_STEPS[signal.quantity]
                values = (values / step).round() * step
            if signal == self.stuck:
                is_stuck = self.time_ms > self.onset_ms
                values[is_stuck] = values[~is_stuck][-1]
            channels[signal] = (self.time_ms, values)
        timeline = Timeline(channels, self.pump)
        return timeline, compute_performance(self.pump, timeline)

    @cached_property
    def _service_as_read(self) -> Service:
        by_hand = self.every_h == WEEKLY_H
        return replace(self.service, noise=2, stopped_share=0) if by_hand else self.service

    @cached_property
    def assessment(self) -> Assessment:
        timeline, performance = self._read(self._service_as_read)
        return Assessment(self.pump, LIMITS, timeline, performance, Memory())

    @cached_property
    def alerts(self) -> list[list[Finding]]:
        """The findings of each alert that the year would raise."""
        return group_episodes(self.assessment.findings())

    @property
    def kinds(self) -> set[AlertKind]:
        return {alert[0].check.kind for alert in self.alerts}

    def alerts_of(self, kind: AlertKind) -> list[list[Finding]]:
        return [alert for alert in self.alerts if alert[0].check.kind == kind]

    def first_alert_ms(self, kind: AlertKind) -> int:
        """When an alert of that kind was first raised. With none, a year after the end."""
        alerts = self.alerts_of(kind)
        return alerts[0][0].since_ms if alerts else self.end_ms + 365 * DAY_MS

    @property
    def margin_gone_ms(self) -> int:
        """The first reading at which perfect instruments would show no NPSH margin."""
        _timeline, performance = self._read(replace(self._service_as_read, noise=0))
        return int(self.time_ms[performance.npsh_margin_m <= 0][0])

    @cached_property
    def spells(self) -> dict[Signal, Spells]:
        return spells_of(self.assessment)

    def drift(self, signal: Signal, time_ms: int) -> Drift | None:
        """A signal's drift, as it would have been judged at that time."""
        spells = self.spells[signal]
        known_then = spells.part(spells.time_ms <= time_ms)
        return drift_of(signal, known_then, LIMITS.by_signal.get(signal))


def _years(seeds: range, every_h: int, **faults: Fault) -> list[Year]:
    """A year with these faults for each seed, at a fixed speed and on a drive."""
    return [
        Year(replace(service, **faults), every_h, seed)  # type: ignore[arg-type]
        for service, seed in product((_FIXED_SPEED, _ON_DRIVE), seeds)
    ]


def _without_suction_gauge(years: list[Year]) -> list[Year]:
    return [replace(year, without=(Quantity.LEVEL, Quantity.SUCTION_PRESSURE)) for year in years]


def _count(years: Collection[Year], test: Callable[[Year], object]) -> str:
    """How many of the years pass a test, as in "3 of 50"."""
    passing = [year for year in years if test(year)]
    return f"{len(passing)} of {len(years)}"


def _count_raising(years: Collection[Year], kind: AlertKind) -> str:
    return _count(years, lambda year: kind in year.kinds)


def _healthy(seeds: range, every_h: int) -> Iterator[Row]:
    years = _years(seeds, every_h)
    yield "Healthy: pump-years with any alert", _count(years, lambda year: year.alerts)
    no_curve = [replace(year, pump=replace(PUMP, curve=PumpCurve())) for year in years]
    yield "… with no curve", _count(no_curve, lambda year: year.alerts)
    no_gauge = _without_suction_gauge(years)
    yield "… with no suction gauge", _count(no_gauge, lambda year: year.alerts)

    def ever_forecast(year: Year) -> bool:
        month_ends_ms = year.time_ms[0] + np.arange(2, 13) * 30 * DAY_MS
        for signal, time_ms in product(year.spells, month_ends_ms.tolist()):
            drift = year.drift(signal, time_ms)
            if drift and drift.forecast:
                return True
        return False

    yield "… with a forecast, asked monthly", _count(years, ever_forecast)


def _wear_and_bearings(seeds: range, every_h: int) -> Iterator[Row]:
    wear = Fault(0.08, _FAULT_DAYS)
    bearing = Fault(3.4, _FAULT_DAYS)

    def efficiency_when_flagged(year: Year) -> float:
        """As a share of the sound efficiency. Wear that is never flagged scores 0."""
        if AlertKind.DEGRADATION not in year.kinds:
            return 0.0
        head_lost = year.size_when_flagged(wear, AlertKind.DEGRADATION)
        return (1 - head_lost) / (1 + head_lost / 2)

    worn = _years(seeds, every_h, wear=wear)
    efficiencies = [efficiency_when_flagged(year) for year in worn]
    yield (
        "Wear: efficiency left when flagged, worst; median",
        f"{min(efficiencies):.1%}; {np.median(efficiencies):.1%}",
    )
    shaking = _years(seeds, every_h, bearing=bearing)
    rises_mm_s = [year.size_when_flagged(bearing, AlertKind.VIBRATION) for year in shaking]
    levels = [1 + rise_mm_s / _HEALTHY_VIBRATION_MM_S for rise_mm_s in rises_mm_s]
    yield (
        "Bearing: level when flagged, worst; median",
        f"{max(levels):.2f}×; {np.median(levels):.2f}×",
    )
    both = _years(seeds, every_h, wear=wear, bearing=bearing)
    all_years = [*worn, *shaking, *both, *_without_suction_gauge(both)]
    yield "Wear, bearing or both called cavitation", _count_raising(all_years, AlertKind.CAVITATION)


def _cavitation(seeds: range, every_h: int) -> Iterator[Row]:
    def flagged_in_time(year: Year) -> bool:
        return year.first_alert_ms(AlertKind.CAVITATION) <= year.margin_gone_ms

    strainer = replace(_FIXED_SPEED, blockage=Fault(7, _FAULT_DAYS))
    clogging = [Year(strainer, every_h, seed) for seed in seeds]
    yield "Strainer: flagged by the time the margin is zero", _count(clogging, flagged_in_time)
    yield "… taken for wear", _count_raising(clogging, AlertKind.DEGRADATION)
    no_gauge = _without_suction_gauge(clogging)
    yield "… named with no suction gauge", _count_raising(no_gauge, AlertKind.CAVITATION)

    services = {
        Cause.SUCTION_LOSS: replace(_FIXED_SPEED, blockage=Fault(6, _FAULT_DAYS)),
        Cause.LOW_LEVEL: replace(_FIXED_SPEED, drawdown=Fault(6, _FAULT_DAYS)),
        Cause.HOT_LIQUID: replace(_FIXED_SPEED, heat=Fault(65, _FAULT_DAYS)),
        Cause.EXCESS_FLOW: replace(
            _FIXED_SPEED, suction_m=-5.2, daily_swing=0.05, demand=Fault(0.32, _FAULT_DAYS)
        ),
    }
    ranked_first = 0
    for true_cause, seed in product(services, seeds):
        year = Year(services[true_cause], every_h, seed)
        alerts = year.alerts_of(AlertKind.CAVITATION)
        if alerts and suspects(year.assessment, alerts[-1], [])[0].cause == true_cause:
            ranked_first += 1
    yield (
        "Cavitation: the true one of four causes ranked first",
        f"{ranked_first} of {len(services) * len(seeds)}",
    )


def _stuck_gauges(seeds: range, every_h: int) -> Iterator[Row]:
    gauges = (Quantity.SUCTION_PRESSURE, Quantity.DISCHARGE_PRESSURE, Quantity.FLOW)
    years = [
        replace(year, stuck=Signal(gauge))
        for year, gauge in product(_years(seeds, every_h), gauges)
    ]
    slowest_ms = max(year.first_alert_ms(AlertKind.SENSOR) - year.onset_ms for year in years)
    yield "Stuck gauge: days to `sensor`, worst", f"{slowest_ms / DAY_MS:.1f}"
    yield "… blamed on the pump", _count(years, lambda year: year.kinds - {AlertKind.SENSOR})


def _forecasts(seeds: range, every_h: int) -> Iterator[Row]:
    """Head lost reaches its 10 % at the end of the year. Forecasts are made 100 and 50 days out."""
    for name, power in (("steady", 1), ("quickening", 2)):
        years = _years(seeds, every_h, wear=Fault(0.10, _FAULT_DAYS, power=power))
        occasions = list(product(years, (100 * DAY_MS, 50 * DAY_MS)))
        errors = []
        intervals_held = []
        for year, lead_ms in occasions:
            drift = year.drift(Signal(Quantity.HEAD), year.end_ms - lead_ms)
            if drift and drift.forecast:
                forecast = drift.forecast
                errors.append(abs(forecast.likely_ms - year.end_ms) / lead_ms)
                intervals_held.append(forecast.earliest_ms <= year.end_ms <= forecast.latest_ms)
        given = f"{len(errors)} of {len(occasions)}"
        yield (
            f"Forecast of {name} wear: given; median error; interval held",
            f"{given}; {np.median(errors):.0%}; {np.mean(intervals_held):.0%}",
        )


def simulated(seeds: range, every_h: int) -> dict[str, str]:
    """Every measure's result, for pumps that are read at that interval."""
    results: dict[str, str] = {}
    for score in (_healthy, _wear_and_bearings, _cavitation, _stuck_gauges, _forecasts):
        results.update(score(seeds, every_h))
    return results
