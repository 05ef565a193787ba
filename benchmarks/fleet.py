"""A simulated fleet, as files to import, and running commands on it. For Linux."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from analytics.arrays import HOUR_MS, Floats, Ints
from analytics.energy.motor import Motor
from analytics.hydraulics.curves import PumpCurve
from analytics.pump import Pump
from analytics.signals import Quantity, Signal
from assetapp.core.values.units import shown_unit
from assetapp.demo.simulation import Fault, Service, simulate, typical_curve
from assetapp.plant.readings.quantities import QUANTITIES, header

COMMAND = [sys.executable, "-m", "assetapp"]
POINTS = typical_curve(flow_m3_s=72 / 3600, head_m=52, efficiency=0.72, npshr_m=3)
PUMP = Pump(
    PumpCurve(POINTS),
    rated_speed_rpm=3500,
    motor=Motor(power_w=18.5e3, efficiency=0.92, voltage_v=400, current_a=33.4),
    altitude_m=300,
    suction_gauge_height_m=0.2,
    discharge_gauge_height_m=0.6,
    suction_bore_m=0.1,
    discharge_bore_m=0.065,
)
_NAMEPLATE = {
    "site": "Works",
    "altitude [m]": 300,
    "rated speed [rpm]": 3500,
    "motor power [kW]": 18.5,
    "motor efficiency [%]": 92,
    "rated voltage [V]": 400,
    "rated current [A]": 33.4,
    "suction bore [mm]": 100,
    "discharge bore [mm]": 65,
    "suction gauge height [m]": 0.2,
    "discharge gauge height [m]": 0.6,
}
CHANNELS = [
    Signal(Quantity.FLOW),
    Signal(Quantity.SUCTION_PRESSURE),
    Signal(Quantity.DISCHARGE_PRESSURE),
    Signal(Quantity.POWER),
    Signal(Quantity.CURRENT),
    Signal(Quantity.LIQUID_TEMPERATURE),
    Signal(Quantity.VIBRATION, "DE-H"),
    Signal(Quantity.BEARING_TEMPERATURE, "DE"),
]


@dataclass(frozen=True)
class Usage:
    """The elapsed time and the peak memory of a command."""

    seconds: float
    megabytes: float


class Fleet:
    """An installation of simulated pumps, with their readings in files that are not yet imported.

    The readings are hourly, up to the present. `history` holds `hours` of them, and `new_day` the
    24 that follow. One pump in ten wears.
    """

    def __init__(self, folder: Path, pumps: int, hours: int) -> None:
        folder.mkdir()
        self.folder = folder
        self.home = folder / "home"
        self.history = folder / "history.csv"
        self.new_day = folder / "day.csv"
        self.value_count = pumps * hours * len(CHANNELS)  # in `history`
        self.environment = os.environ | {
            "ASSETAPP_HOME": str(self.home),
            "ASSETAPP_DATABASE_URL": "",
        }
        tags = [f"P-{number:03}" for number in range(pumps)]
        self._import_register(tags)
        self._write_readings(tags, hours)

    def run(self, *arguments: object, typed: bytes = b"") -> Usage:
        """Run an `assetapp` command with `typed` as its input. If it fails, exit with its error."""
        started_s = time.monotonic()
        command = [*COMMAND, *map(str, arguments)]
        with subprocess.Popen(
            command, env=self.environment, stdin=subprocess.PIPE, stderr=subprocess.PIPE
        ) as child:
            assert child.stdin
            assert child.stderr
            child.stdin.write(typed)
            child.stdin.close()
            error_output = child.stderr.read().decode()
            # Unlike Popen.wait, wait4 gives the child's peak memory.
            _pid, child.returncode, usage = os.wait4(child.pid, 0)
        if child.returncode:
            sys.exit(error_output)
        return Usage(seconds=time.monotonic() - started_s, megabytes=usage.ru_maxrss / 1024)

    def _import_register(self, tags: list[str]) -> None:
        """Import the pumps, each with its curve and a monthly plan."""
        curve_rows = [
            {
                "asset": tag,
                "flow [m3/h]": point.flow_m3_s * 3600,
                "head [m]": point.head_m,
                "efficiency [fraction]": point.efficiency,
                "npshr [m]": point.npshr_m,
            }
            for tag in tags
            for point in POINTS
        ]
        plan = {"task": "Grease", "every": "1 month", "first due": time.strftime("%Y-%m-%d")}
        tables = {
            "assets": pd.DataFrame({"tag": tags, **_NAMEPLATE}),
            "curves": pd.DataFrame(curve_rows),
            "plans": pd.DataFrame({"asset": tags, **plan}),
        }
        for kind, table in tables.items():
            path = self.folder / f"{kind}.csv"
            table.to_csv(path, index=False)
            self.run("import", kind, path)

    def _write_readings(self, tags: list[str], hours: int) -> None:
        this_hour = int(time.time() * 1000) // HOUR_MS
        hours_ago = np.arange(hours + 24)[::-1]
        time_ms = (this_hour - hours_ago) * HOUR_MS
        times = np.char.add(np.datetime_as_string(time_ms.astype("datetime64[ms]"), "s"), "Z")
        halfway_days = hours / 24 / 2
        for number, tag in enumerate(tags):
            head_lost = 0.1 if number % 10 == 0 else 0.0
            columns = _simulated_columns(time_ms, Fault(head_lost, halfway_days), seed=number)
            table = pd.DataFrame({"time": times, "asset": tag, **columns})
            is_first = number == 0
            table[:hours].to_csv(self.history, mode="a", header=is_first, index=False)
            table[hours:].to_csv(self.new_day, mode="a", header=is_first, index=False)


def _simulated_columns(time_ms: Ints, wear: Fault, seed: int) -> dict[str, Floats]:
    """One pump's readings under the headers of an import, in the units that those name."""
    readings = simulate(PUMP, Service(70 / 3600, wear=wear), time_ms, seed=seed)
    columns = {}
    for signal in CHANNELS:
        unit = shown_unit(QUANTITIES[signal.quantity].dimension)
        columns[header(signal)] = unit.from_si(readings[signal]).round(3)
    return columns
