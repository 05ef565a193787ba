"""Time and peak memory of importing ten million values, on a Unix."""

import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

_VALUE_COUNT = 10_000_000
_ROWS_AT_ONCE = 50_000
_HEADERS = [
    "flow [m3/h]",
    "suction pressure [kPa]",
    "discharge pressure [psi]",
    "power [kW]",
    "current [A]",
    "level [m]",
    "bearing temperature [C]",
    "liquid temperature [C]",
]


def _write_readings(path: Path, columns: int) -> None:
    """Write `_VALUE_COUNT` random values in so many columns, a row a second."""
    random = np.random.default_rng(1)
    with path.open("w") as file:
        print("time", *_HEADERS[:columns], sep=",", file=file)
        for start in range(0, _VALUE_COUNT // columns, _ROWS_AT_ONCE):
            times = np.datetime64("2025-01-01T00:00:00") + np.arange(start, start + _ROWS_AT_ONCE)
            values = random.normal(50, 1, (columns, _ROWS_AT_ONCE)).round(2).astype(str)
            rows = zip(times.astype(str).tolist(), *values.tolist(), strict=True)
            file.writelines(",".join(row) + "\n" for row in rows)


def _timed_import(home: str, *arguments: str) -> str:
    """Run `assetapp import`, and say how much time and memory it took."""
    command = [sys.executable, "-m", "assetapp", "import", *arguments]
    # An inherited database URL would send these readings to a real installation.
    environment = os.environ | {"ASSETAPP_HOME": home, "ASSETAPP_DATABASE_URL": ""}
    started_s = time.monotonic()
    child = subprocess.Popen(command, env=environment)
    _pid, child.returncode, usage = os.wait4(child.pid, 0)
    if child.returncode:
        sys.exit("The import failed.")
    # macOS counts in bytes, and Linux in kilobytes.
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return f"{time.monotonic() - started_s:.0f} s, {megabytes:.0f} MB"


def main() -> None:
    for columns in (8, 1):
        with TemporaryDirectory() as home:
            assets = Path(home, "assets.csv")
            assets.write_text("tag,site,time zone\nP,A,Europe/London")
            _timed_import(home, "assets", str(assets))
            readings = Path(home, "readings.csv")
            _write_readings(readings, columns)
            arguments = ["readings", str(readings), "--asset", "P", "--map", "time=time [UTC]"]
            for attempt in ("first", "again"):
                usage = _timed_import(home, *arguments)
                print(f"{columns} columns, {attempt}: {usage}", flush=True)


if __name__ == "__main__":
    main()
