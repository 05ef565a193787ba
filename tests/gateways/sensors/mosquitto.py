"""A real broker on loopback, for the tests and the benchmark."""

import getpass
import os
import socket
import subprocess
from contextlib import contextmanager, suppress

from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

from tests.support.common import eventually, tool

USER = "plant"
PASSWORD = "broker's secret"


def free_ports(count):
    """Ports that stay free while a broker is stopped.

    They are below those that the system hands out to other sockets, and each process starts its
    search at a place of its own.
    """
    ports = []
    candidate = 20_000 + os.getpid() % 3000 * 4
    while len(ports) < count:
        with suppress(OSError), socket.create_server(("127.0.0.1", candidate)):
            ports.append(candidate)
        candidate += 1
    return ports


class Mosquitto:
    """Keeps its sessions over a restart. Sensors publish to a port of their own, without TLS."""

    def __init__(self, folder):
        self._program = tool("mosquitto", "/usr/sbin/mosquitto")
        self.folder = folder
        self._process = None
        folder.mkdir()
        self.port, self._sensor_port = free_ports(2)
        self.url = f"mqtt://127.0.0.1:{self.port}"
        self.set_password(PASSWORD)

    def set_password(self, password):
        command = [tool("mosquitto_passwd"), "-c", "-b", self.folder / "passwords", USER, password]
        subprocess.run(command, check=True, capture_output=True)

    def start(self, *settings):
        lines = [
            f"user {getpass.getuser()}",  # Started as root, it would become another user.
            "persistence true",
            f"persistence_location {self.folder}/",
            f"password_file {self.folder}/passwords",
            f"log_dest file {self.folder}/log",
            "log_type all",
            f"listener {self._sensor_port} 127.0.0.1",
            f"listener {self.port} 127.0.0.1",
            *settings,
        ]
        (self.folder / "conf").write_text("\n".join([*lines, ""]))
        starts = self.log.count(" running")
        self._process = subprocess.Popen([self._program, "-c", self.folder / "conf"])
        eventually(lambda: self.log.count(" running") > starts or self._process.poll() is not None)
        assert self._process.poll() is None, self.log

    def stop(self):
        if self._process:
            self._process.terminate()
            self._process.wait(60)

    @property
    def log(self):
        path = self.folder / "log"
        return path.read_text() if path.exists() else ""

    @contextmanager
    def _sensor(self):
        client = Client(CallbackAPIVersion.VERSION2)
        client.username_pw_set(USER, PASSWORD)
        client.connect("127.0.0.1", self._sensor_port)
        client.loop_start()
        try:
            assert eventually(client.is_connected)
            yield client
        finally:
            client.disconnect()
            client.loop_stop()

    def publish(self, topic, *payloads, qos=1, retain=False):
        """Returns once the broker has them all."""
        with self._sensor() as client:
            all_sent = [client.publish(topic, payload, qos, retain) for payload in payloads]
            for sent in all_sent:
                sent.wait_for_publish(60)
                assert sent.is_published()
