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
    curve=PumpCurve(typical_curve(0.02, 50, 0.7, 3)),
    rated_speed_rpm=3000,
    motor=Motor(18_500, 0.92, 400, 33),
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
LOGGED_H, WEEKLY_H = 3, 168
_STEADY = Service(0.02, daily_swing=0.1, stopped_share=0.05)
_DRIVEN = replace(_STEADY, slowest=0.8, static_share=0.25)
_FAULT_DAYS = 200
# The last digit that a plant's displays show, in SI.
_STEPS = {
    Quantity.FLOW: 0.1 / 3600,
    Quantity.SUCTION_PRESSURE: 100.0,
    Quantity.DISCHARGE_PRESSURE: 1000.0,
    Quantity.CURRENT: 0.1,
    Quantity.VIBRATION: 1e-5,
    Quantity.BEARING_TEMPERATURE: 0.1,
    Quantity.LIQUID_TEMPERATURE: 0.1,
}
Row = tuple[str, str]


@dataclass
class Year:
    """One pump's year of readings. Hand readings have twice the noise, and find it running."""

    service: Service
    every_h: int
    seed: int
    without: Collection[Quantity] = (Quantity.LEVEL,)
    pump: Pump = PUMP
    stuck: Signal | None = None

    @cached_property
    def time_ms(self) -> Ints:
        start_ms = self.seed * 37 * DAY_MS  # Each seed begins in another season.
        return np.arange(start_ms, start_ms + 365 * DAY_MS, self.every_h * HOUR_MS)

    @property
    def onset_ms(self) -> int:
        return int(self.time_ms[-1]) - _FAULT_DAYS * DAY_MS

    def size(self, fault: Fault, time_ms: int) -> float:
        return float(fault.at((self.time_ms[-1] - np.array(time_ms, float)) / DAY_MS))

    def _read(self, service: Service) -> tuple[Timeline, Performance]:
        channels: dict[Signal, tuple[Ints, Floats]] = {}
        for signal, values in simulate(PUMP, service, self.time_ms, self.seed).items():
            if step := service.noise and _STEPS.get(signal.quantity):
                values = (values / step).round() * step
            if signal == self.stuck:
                values[self.time_ms > self.onset_ms] = values[self.time_ms <= self.onset_ms][-1]
            if signal.quantity not in self.without:
                channels[signal] = self.time_ms, values
        line = Timeline(channels, self.pump)
        return line, compute_performance(self.pump, line)

    @cached_property
    def _service(self) -> Service:
        by_hand = self.every_h == WEEKLY_H
        return replace(self.service, noise=2, stopped_share=0) if by_hand else self.service

    @cached_property
    def assessment(self) -> Assessment:
        return Assessment(self.pump, LIMITS, *self._read(self._service), Memory())

    @cached_property
    def alerts(self) -> list[list[Finding]]:
        return group_episodes(self.assessment.findings())

    @property
    def kinds(self) -> set[AlertKind]:
        return {alert[0].check.kind for alert in self.alerts}

    def first(self, kind: AlertKind) -> int:
        """When such an alert was first raised; with none, long after the year."""
        times = (alert[0].since_ms for alert in self.alerts if alert[0].check.kind == kind)
        return next(times, int(self.time_ms[-1]) + 365 * DAY_MS)

    @property
    def margin_gone_ms(self) -> int:
        """The first reading at which perfect instruments would show no NPSH margin."""
        _, result = self._read(replace(self._service, noise=0))
        return int(self.time_ms[np.flatnonzero(result.npsh_margin_m <= 0)[0]])

    @cached_property
    def spells(self) -> dict[Signal, Spells]:
        return spells_of(self.assessment)

    def drift(self, signal: Signal, time_ms: int) -> Drift | None:
        spells = self.spells[signal]
        known = spells.part(spells.time_ms <= time_ms)
        return drift_of(signal, known, LIMITS.by_signal.get(signal))


def _years(seeds: range, every_h: int, **faults: Fault) -> list[Year]:
    """At a fixed speed, and on a drive."""
    return [
        Year(replace(service, **faults), every_h, seed)  # type: ignore[arg-type]
        for service, seed in product((_STEADY, _DRIVEN), seeds)
    ]


def _count(years: Collection[Year], test: Callable[[Year], object]) -> str:
    return f"{sum(bool(test(year)) for year in years)} of {len(years)}"


def _healthy(seeds: range, every_h: int) -> Iterator[Row]:
    years = _years(seeds, every_h)
    yield "Healthy: pump-years with any alert", _count(years, lambda year: year.alerts)
    no_curve = [replace(year, pump=replace(PUMP, curve=PumpCurve())) for year in years]
    yield "… with no curve", _count(no_curve, lambda year: year.alerts)
    no_gauge = [replace(y, without=(Quantity.LEVEL, Quantity.SUCTION_PRESSURE)) for y in years]
    yield "… with no suction gauge", _count(no_gauge, lambda year: year.alerts)

    def ever_forecast(year: Year) -> bool:
        months = year.time_ms[0] + np.arange(2, 13) * 30 * DAY_MS
        drifts = (year.drift(signal, int(ms)) for signal, ms in product(year.spells, months))
        return any(drift and drift.forecast for drift in drifts)

    yield "… with a forecast, asked monthly", _count(years, ever_forecast)


def _wear_and_bearings(seeds: range, every_h: int) -> Iterator[Row]:
    wear, bearing = Fault(0.08, _FAULT_DAYS), Fault(3.4, _FAULT_DAYS)
    worn, shaking = _years(seeds, every_h, wear=wear), _years(seeds, every_h, bearing=bearing)
    lost = np.array([year.size(wear, year.first(AlertKind.DEGRADATION)) for year in worn])
    left = (1 - lost) / (1 + lost / 2) * [AlertKind.DEGRADATION in year.kinds for year in worn]
    yield (
        "Wear: efficiency left when flagged, worst; median",
        f"{left.min():.1%}; {np.median(left):.1%}",
    )
    levels = [1 + year.size(bearing, year.first(AlertKind.VIBRATION)) / 1.7 for year in shaking]
    yield (
        "Bearing: level when flagged, worst; median",
        f"{max(levels):.2f}×; {np.median(levels):.2f}×",
    )
    both = _years(seeds, every_h, wear=wear, bearing=bearing)
    both += [replace(y, without=(Quantity.LEVEL, Quantity.SUCTION_PRESSURE)) for y in both]
    yield (
        "Wear, bearing or both called cavitation",
        _count([*worn, *shaking, *both], lambda year: AlertKind.CAVITATION in year.kinds),
    )


def _cavitation(seeds: range, every_h: int) -> Iterator[Row]:
    clogging = [Year(replace(_STEADY, blockage=Fault(7, _FAULT_DAYS)), every_h, s) for s in seeds]
    in_time = _count(clogging, lambda year: year.first(AlertKind.CAVITATION) <= year.margin_gone_ms)
    yield "Strainer: flagged by the time the margin is zero", in_time
    yield "… taken for wear", _count(clogging, lambda year: AlertKind.DEGRADATION in year.kinds)
    blind = [replace(y, without=(Quantity.LEVEL, Quantity.SUCTION_PRESSURE)) for y in clogging]
    yield "… named with no suction gauge", _count(blind, lambda y: AlertKind.CAVITATION in y.kinds)

    services = {
        Cause.SUCTION_LOSS: replace(_STEADY, blockage=Fault(6, _FAULT_DAYS)),
        Cause.LOW_LEVEL: replace(_STEADY, drawdown=Fault(6, _FAULT_DAYS)),
        Cause.HOT_LIQUID: replace(_STEADY, heat=Fault(65, _FAULT_DAYS)),
        Cause.EXCESS_FLOW: replace(
            _STEADY, suction_m=-5.2, daily_swing=0.05, demand=Fault(0.32, _FAULT_DAYS)
        ),
    }
    right = []
    for (cause, service), seed in product(services.items(), seeds):
        year = Year(service, every_h, seed)
        last = [alert for alert in year.alerts if alert[0].check.kind == AlertKind.CAVITATION][-1:]
        right.append([suspects(year.assessment, alert, [])[0].cause for alert in last] == [cause])
    yield "Cavitation: the true one of four causes ranked first", f"{sum(right)} of {len(right)}"


def _stuck_gauges(seeds: range, every_h: int) -> Iterator[Row]:
    gauges = (Quantity.SUCTION_PRESSURE, Quantity.DISCHARGE_PRESSURE, Quantity.FLOW)
    years = [
        replace(year, stuck=Signal(gauge))
        for year, gauge in product(_years(seeds, every_h), gauges)
    ]
    days = max((year.first(AlertKind.SENSOR) - year.onset_ms) / DAY_MS for year in years)
    yield "Stuck gauge: days to `sensor`, worst", f"{days:.1f}"
    yield "… blamed on the pump", _count(years, lambda year: year.kinds - {AlertKind.SENSOR})


def _forecasts(seeds: range, every_h: int) -> Iterator[Row]:
    """Head lost reaches its 10 % at the end of the year. Forecasts are made 100 and 50 days out."""
    for name, power in (("steady", 1), ("quickening", 2)):
        errors, inside, asked = [], 0, 0
        years = _years(seeds, every_h, wear=Fault(0.10, _FAULT_DAYS, power=power))
        for year, ahead in product(years, (100, 50)):
            end_ms, asked = int(year.time_ms[-1]), asked + 1
            drift = year.drift(Signal(Quantity.HEAD), end_ms - ahead * DAY_MS)
            if drift and (forecast := drift.forecast):
                errors.append(abs(forecast.likely_ms - end_ms) / (ahead * DAY_MS))
                inside += forecast.earliest_ms <= end_ms <= forecast.latest_ms
        yield (
            f"Forecast of {name} wear: given; median error; interval held",
            f"{len(errors)} of {asked}; {np.median(errors):.0%}; {inside / len(errors):.0%}",
        )


def simulated(seeds: range, every_h: int) -> dict[str, str]:
    parts = (_healthy, _wear_and_bearings, _cavitation, _stuck_gauges, _forecasts)
    return dict(row for part in parts for row in part(seeds, every_h))
