"""How fast `assetapp mqtt` empties a queue at a Mosquitto on loopback. See docs/sensors.md."""

import getpass
import json
import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from paho.mqtt.publish import multiple
from sqlalchemy import ColumnElement
from sqlmodel import Session, col, func, select

from assetapp.core.database.storage import open_database
from assetapp.core.settings import Settings
from assetapp.gateways.sensors.models import Listener, State
from assetapp.plant.readings.models import Batch

MESSAGES, PUMPS = 20_000, 20
_HEADERS = (
    *("flow [m3/h]", "discharge pressure [bar]", "power [kW]"),
    *("vibration DE-H [mm/s]", "bearing temperature DE [C]"),
)
_HOST, _START_S = "127.0.0.1", 1_767_225_600
_ASSETAPP = (sys.executable, "-m", "assetapp")


@contextmanager
def running(*command: str | Path) -> Iterator[None]:
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        try:
            yield
        finally:
            process.terminate()


def wait_for(done: Callable[[], object]) -> None:
    deadline_s = time.monotonic() + 600
    while not done():
        if time.monotonic() > deadline_s:
            raise TimeoutError
        time.sleep(0.05)


def payload(number: int) -> str:
    """The pumps take turns, each reporting once a second."""
    second, pump = divmod(number, PUMPS)
    values = dict.fromkeys(_HEADERS, 5 + second % 10 / 10)
    return json.dumps({"asset": f"P-{pump}", "time": _START_S + second, "values": values})


def measure(folder: Path) -> tuple[float, int]:
    """The seconds from the listener's start to its last commit, and the number of commits."""
    os.environ["ASSETAPP_HOME"] = str(folder)
    for name in ("ASSETAPP_DATABASE_URL", "ASSETAPP_MQTT_PASSWORD"):
        os.environ.pop(name, None)
    (folder / "assets.csv").write_text("\n".join(["tag", *(f"P-{n}" for n in range(PUMPS))]))
    subprocess.run([*_ASSETAPP, "import", "assets", folder / "assets.csv"], check=True)
    engine = open_database(Settings())
    with socket.create_server((_HOST, 0)) as probe:
        port = probe.getsockname()[1]
    (folder / "conf").write_text(
        f"user {getpass.getuser()}\nlistener {port} {_HOST}\nallow_anonymous true\n"
        f"max_queued_messages {MESSAGES}\n"
    )

    def listener_has(condition: ColumnElement[bool]) -> bool:
        with Session(engine) as session:
            return any(session.exec(select(condition)))

    listen = (*_ASSETAPP, "mqtt", "--broker", f"mqtt://{_HOST}:{port}")
    with running(shutil.which("mosquitto") or "/usr/sbin/mosquitto", "-c", folder / "conf"):
        with running(*listen):  # It leaves a session, for which the broker then queues.
            wait_for(lambda: listener_has(col(Listener.state) == State.CONNECTED))
        queue = [("assetapp/pumps", payload(number), 1, False) for number in range(MESSAGES)]
        multiple([*queue], _HOST, port)
        began_s = time.monotonic()
        with running(*listen):
            wait_for(lambda: listener_has(col(Listener.readings) == MESSAGES * len(_HEADERS)))
            took_s = time.monotonic() - began_s
    with Session(engine) as session:
        return took_s, session.exec(select(func.count()).select_from(Batch)).one()


def main() -> None:
    with TemporaryDirectory() as folder:
        took_s, commits = measure(Path(folder))
    rate = MESSAGES / took_s
    print(f"{MESSAGES:,} messages in {took_s:.1f} s and {commits} commits")
    print(f"{rate:,.0f} messages and {rate * len(_HEADERS):,.0f} values a second")


if __name__ == "__main__":
    main()
