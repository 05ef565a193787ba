"""A simulated fleet, as files to import, and running commands on it. For Linux."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from analytics.arrays import HOUR_MS
from analytics.energy.motor import Motor
from analytics.hydraulics.curves import PumpCurve
from analytics.pump import Pump
from analytics.signals import Quantity, Signal
from assetapp.core.values.units import shown_unit
from assetapp.demo.simulation import Fault, Service, simulate, typical_curve
from assetapp.plant.readings.quantities import QUANTITIES, header

COMMAND = [sys.executable, "-m", "assetapp"]
POINTS = typical_curve(72 / 3600, 52, 0.72, 3)
PUMP = Pump(
    PumpCurve(POINTS),
    rated_speed_rpm=3500,
    motor=Motor(18.5e3, 0.92, 400, 33.4),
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
_Q = Quantity
CHANNELS = [
    *map(Signal, (_Q.FLOW, _Q.SUCTION_PRESSURE, _Q.DISCHARGE_PRESSURE, _Q.POWER, _Q.CURRENT)),
    Signal(_Q.LIQUID_TEMPERATURE),
    Signal(_Q.VIBRATION, "DE-H"),
    Signal(_Q.BEARING_TEMPERATURE, "DE"),
]


@dataclass(frozen=True)
class Usage:
    seconds: float
    megabytes: float


class Fleet:
    """Hourly readings up to now, of which the last day is a file of its own. One in ten wears."""

    def __init__(self, folder: Path, pumps: int, hours: int) -> None:
        folder.mkdir()
        self.folder, self.home, self.values = folder, folder / "home", pumps * hours * len(CHANNELS)
        self.history, self.new_day = folder / "history.csv", folder / "day.csv"
        self.environment = os.environ | {
            "ASSETAPP_HOME": str(self.home),
            "ASSETAPP_DATABASE_URL": "",
        }
        tags = [f"P-{n:03}" for n in range(pumps)]
        curve = [(p.flow_m3_s * 3600, p.head_m, p.efficiency, p.npshr_m) for p in POINTS]
        titles = ["asset", "flow [m3/h]", "head [m]", "efficiency [fraction]", "npshr [m]"]
        plan = {"task": "Grease", "every": "1 month", "first due": time.strftime("%Y-%m-%d")}
        for kind, table in {
            "assets": pd.DataFrame({"tag": tags, **_NAMEPLATE}),
            "curves": pd.DataFrame([(tag, *row) for tag in tags for row in curve], columns=titles),
            "plans": pd.DataFrame({"asset": tags, **plan}),
        }.items():
            table.to_csv(folder / f"{kind}.csv", index=False)
            self.run("import", kind, folder / f"{kind}.csv")

        time_ms = (int(time.time() * 1000) // HOUR_MS - np.arange(hours + 24)[::-1]) * HOUR_MS
        times = np.char.add(np.datetime_as_string(time_ms.astype("datetime64[ms]"), "s"), "Z")
        for n, tag in enumerate(tags):
            wear = Fault(0.1 * (n % 10 == 0), begins=hours / 48)
            found = simulate(PUMP, Service(70 / 3600, wear=wear), time_ms, seed=n)
            columns = {
                header(s): shown_unit(QUANTITIES[s.quantity].dimension).from_si(found[s]).round(3)
                for s in CHANNELS
            }
            table = pd.DataFrame({"time": times, "asset": tag, **columns})
            for path, rows in ((self.history, table[:hours]), (self.new_day, table[hours:])):
                rows.to_csv(path, mode="a", header=not n, index=False)

    def run(self, *arguments: object, typed: bytes = b"") -> Usage:
        started = time.monotonic()
        command = [*COMMAND, *map(str, arguments)]
        with subprocess.Popen(
            command, env=self.environment, stdin=subprocess.PIPE, stderr=subprocess.PIPE
        ) as child:
            assert child.stdin
            assert child.stderr
            child.stdin.write(typed)
            child.stdin.close()
            said = child.stderr.read().decode()
            _pid, child.returncode, usage = os.wait4(child.pid, 0)
        if child.returncode:
            sys.exit(said)
        return Usage(time.monotonic() - started, usage.ru_maxrss / 1024)
