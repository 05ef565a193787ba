"""Microseconds a reading for head, efficiency, NPSH and the duty point: ours, and two peers'."""

import math
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from fluids.friction import friction_factor
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq

from analytics.arrays import HOUR_MS, Floats
from analytics.hydraulics.duty import System, Unit
from analytics.hydraulics.pipes import WATER_VISCOSITY_M2_S, Pipe
from analytics.performance import compute_performance
from analytics.signals import Quantity, Signal
from analytics.timeline import Timeline
from assetapp.demo.simulation import Service, simulate
from benchmarks.fleet import POINTS, PUMP

# The peers are slower, so they are timed on only the first of the readings.
_READING_COUNT = 1_000_000
_EPANET_COUNT = 100_000
_SCALAR_COUNT = 5000
_REPEATS = 3
_STATIC_M = 25.0
_PIPE = Pipe(length_m=400, bore_m=0.1, roughness_m=4.5e-5)
_QUANTITIES = (
    Quantity.FLOW,
    Quantity.SUCTION_PRESSURE,
    Quantity.DISCHARGE_PRESSURE,
    Quantity.POWER,
    Quantity.SPEED,
)
# The figures of `PUMP` and its water, as the peers need them.
_G_M_S2 = 9.80665
_WEIGHT_N_M3 = 998.2 * _G_M_S2
_RATED_RPM = 3500
_MOTOR_EFFICIENCY = 0.92
_BAROMETRIC_PA = 97_773
_VAPOUR_PA = 2339
# The EPANET toolkit's codes for a link's properties, and the index of the pump among the links.
_EN_FLOW = 8
_EN_SETTING = 12
_PUMP_LINK = 1

Readings = dict[Signal, Floats]


def _ours(readings: Readings) -> Floats:
    """The duty flow at each reading, with all its other results, by the product's arrays."""
    time_ms = np.arange(_READING_COUNT) * HOUR_MS
    timeline = Timeline({signal: (time_ms, values) for signal, values in readings.items()}, PUMP)
    speed_ratio = compute_performance(PUMP, timeline).speed_ratio
    unit = Unit(PUMP.curve)
    flows_m3_s = unit.flows_m3_s[1:]
    speeds_needed = unit.scale_for(flows_m3_s, System(_STATIC_M, _PIPE).head_m(flows_m3_s))
    return np.interp(speed_ratio, speeds_needed, flows_m3_s)


def _scalar(readings: Readings) -> Floats:
    """The same work one reading at a time, with `fluids` and SciPy."""
    curve_m3_s = [point.flow_m3_s for point in POINTS]
    head_curve = PchipInterpolator(curve_m3_s, [point.head_m for point in POINTS])
    npshr_curve = PchipInterpolator(curve_m3_s, [point.npshr_m for point in POINTS])

    def velocity_head_m(flow_m3_s: float, bore_m: float) -> float:
        return (flow_m3_s / (math.pi / 4 * bore_m**2)) ** 2 / (2 * _G_M_S2)

    def surplus_m(flow_m3_s: float, speed: float) -> float:
        reynolds = flow_m3_s / (math.pi / 4 * _PIPE.bore_m * WATER_VISCOSITY_M2_S)
        friction = friction_factor(reynolds, _PIPE.roughness_m / _PIPE.bore_m)
        loss_m = friction * _PIPE.length_m / _PIPE.bore_m * velocity_head_m(flow_m3_s, _PIPE.bore_m)
        return float(speed**2 * head_curve(flow_m3_s / speed) - _STATIC_M - loss_m)

    results = []
    columns = [readings[Signal(quantity)][:_SCALAR_COUNT].tolist() for quantity in _QUANTITIES]
    for flow_m3_s, suction_pa, discharge_pa, power_w, speed_rpm in zip(*columns, strict=True):
        speed = speed_rpm / _RATED_RPM
        suction_m = suction_pa / _WEIGHT_N_M3 + 0.2 + velocity_head_m(flow_m3_s, 0.1)
        discharge_m = discharge_pa / _WEIGHT_N_M3 + 0.6 + velocity_head_m(flow_m3_s, 0.065)
        hydraulic_w = _WEIGHT_N_M3 * flow_m3_s * (discharge_m - suction_m)
        efficiency = hydraulic_w / (power_w * _MOTOR_EFFICIENCY)
        npsha_m = suction_m + (_BAROMETRIC_PA - _VAPOUR_PA) / _WEIGHT_N_M3
        margin_m = npsha_m - speed**2 * npshr_curve(flow_m3_s / speed)
        duty_m3_s = brentq(surplus_m, 1e-4, curve_m3_s[-1], args=(speed,), xtol=1e-8)
        results.append((duty_m3_s, efficiency, margin_m))
    return np.array(results)[:, 0]


def _epanet(readings: Readings) -> Floats:
    """The duty flow alone, by EPANET."""
    import epanet  # type: ignore[import-not-found]

    curve = "\n".join(f"C {point.flow_m3_s * 3600} {point.head_m}" for point in POINTS)
    speeds = readings[Signal(Quantity.SPEED)][:_EPANET_COUNT] / _RATED_RPM
    flows_m3_s = []
    with TemporaryDirectory() as folder:
        model = Path(folder, "model.inp")
        model.write_text(
            "[JUNCTIONS]\nJ 0\n"
            f"[RESERVOIRS]\nA 0\nB {_STATIC_M}\n"
            "[PUMPS]\nP A J HEAD C\n"
            "[PIPES]\nL J B 400 100 0.045\n"
            f"[CURVES]\n{curve}\n"
            "[OPTIONS]\nUNITS CMH\nHEADLOSS D-W\n"
        )
        _error, project = epanet.EN_createproject()
        epanet.EN_open(project, str(model), f"{folder}/report", "")
        epanet.EN_openH(project)
        for speed in speeds.tolist():
            epanet.EN_initH(project, 0)
            epanet.EN_setlinkvalue(project, _PUMP_LINK, _EN_SETTING, speed)
            epanet.EN_runH(project)
            _error, flow_m3_h = epanet.EN_getlinkvalue(project, _PUMP_LINK, _EN_FLOW)
            flows_m3_s.append(flow_m3_h / 3600)
        epanet.EN_close(project)
    return np.array(flows_m3_s)


def _best_time_us(method: Callable[[Readings], Floats], readings: Readings) -> tuple[float, Floats]:
    """A method's microseconds a reading in its quickest run, and the flows that it gives."""
    times_us = []
    for _ in range(_REPEATS):
        started_s = time.perf_counter()
        flows_m3_s = method(readings)
        times_us.append((time.perf_counter() - started_s) / flows_m3_s.size * 1e6)
    return min(times_us), flows_m3_s


def measure() -> dict[str, float]:
    """Microseconds a reading for "ours", "scalar" and "epanet", on the same simulated readings."""
    service = Service(60 / 3600, slowest=0.85)
    all_readings = simulate(PUMP, service, np.arange(_READING_COUNT) * HOUR_MS, seed=1)
    readings = {Signal(quantity): all_readings[Signal(quantity)] for quantity in _QUANTITIES}
    ours_us, our_flows = _best_time_us(_ours, readings)
    times_us = {"ours": ours_us}
    for name, peer in {"scalar": _scalar, "epanet": _epanet}.items():
        peer_us, peer_flows = _best_time_us(peer, readings)
        times_us[name] = peer_us
        # The times compare only if the same work was done.
        np.testing.assert_allclose(peer_flows[:_SCALAR_COUNT], our_flows[:_SCALAR_COUNT], rtol=0.01)
    return times_us
