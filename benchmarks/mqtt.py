"""How fast `assetapp mqtt` empties a local Mosquitto's queue; see docs/reference/sensors.md."""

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

MESSAGES = 20_000
PUMPS = 20
_HEADERS = (
    "flow [m3/h]",
    "discharge pressure [bar]",
    "power [kW]",
    "vibration DE-H [mm/s]",
    "bearing temperature DE [C]",
)
_HOST = "127.0.0.1"
_FIRST_READING_S = 1_767_225_600  # 1 January 2026
_ASSETAPP = (sys.executable, "-m", "assetapp")


@contextmanager
def running(*command: str | Path) -> Iterator[None]:
    """Keep a program running until the block ends."""
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        try:
            yield
        finally:
            process.terminate()


def wait_for(done: Callable[[], object]) -> None:
    """Wait until `done` is true, or raise TimeoutError after ten minutes."""
    deadline_s = time.monotonic() + 600
    while not done():
        if time.monotonic() > deadline_s:
            raise TimeoutError
        time.sleep(0.05)


def payload(number: int) -> str:
    """The message of that number. The pumps take turns, and each reports once a second."""
    second, pump = divmod(number, PUMPS)
    values = dict.fromkeys(_HEADERS, 5 + second % 10 / 10)
    return json.dumps({"asset": f"P-{pump}", "time": _FIRST_READING_S + second, "values": values})


def _install(folder: Path) -> None:
    """Make the folder the installation that this process and its children use, with its pumps."""
    os.environ["ASSETAPP_HOME"] = str(folder)
    for name in ("ASSETAPP_DATABASE_URL", "ASSETAPP_MQTT_PASSWORD"):
        os.environ.pop(name, None)
    assets = folder / "assets.csv"
    assets.write_text("\n".join(["tag", *(f"P-{pump}" for pump in range(PUMPS))]))
    subprocess.run([*_ASSETAPP, "import", "assets", assets], check=True)


@contextmanager
def _broker(folder: Path) -> Iterator[int]:
    """Run a Mosquitto that can queue all the messages, and give its port."""
    with socket.create_server((_HOST, 0)) as probe:
        port = probe.getsockname()[1]
    configuration = folder / "conf"
    configuration.write_text(
        f"user {getpass.getuser()}\n"
        f"listener {port} {_HOST}\n"
        "allow_anonymous true\n"
        f"max_queued_messages {MESSAGES}\n"
    )
    with running(shutil.which("mosquitto") or "/usr/sbin/mosquitto", "-c", configuration):
        yield port


def measure(folder: Path) -> tuple[float, int]:
    """The seconds from the listener's start to its last commit, and the number of commits."""
    _install(folder)
    engine = open_database(Settings())

    def listener_has(condition: ColumnElement[bool]) -> bool:
        with Session(engine) as session:
            return any(session.exec(select(condition)))

    with _broker(folder) as port:
        listen = (*_ASSETAPP, "mqtt", "--broker", f"mqtt://{_HOST}:{port}")
        # The first run leaves a session behind, for which the broker then queues messages.
        with running(*listen):
            wait_for(lambda: listener_has(col(Listener.state) == State.CONNECTED))
        multiple(
            [
                {"topic": "assetapp/pumps", "payload": payload(number), "qos": 1}
                for number in range(MESSAGES)
            ],
            hostname=_HOST,
            port=port,
        )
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
