import subprocess

import pytest

from assetapp.gateways.sensors.mappings import save_mapping
from tests.gateways.sensors.mosquitto import Mosquitto
from tests.support.common import STAMP, tool


@pytest.fixture
def pump(plant):
    return plant.pump(zone="America/Lima")  # UTC−5 all year


@pytest.fixture
def map_topic(session, pump):
    def map_topic(topic, header="flow [m3/h]", field="", time_field=""):
        values = {"topic": topic, "field": field, "time_field": time_field, "header": header}
        return save_mapping(session, None, values | {"asset_id": pump.id}, STAMP)

    return map_topic


@pytest.fixture
def broker(tmp_path):
    broker = Mosquitto(tmp_path / "broker")
    yield broker
    broker.stop()


@pytest.fixture(scope="session")
def certificates(tmp_path_factory):
    """A CA, the broker and the client that it signed, and a CA that signed neither."""
    folder = tmp_path_factory.mktemp("certificates")

    def make(name, *options):
        key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-keyout", f"{name}.key"]
        command = [tool("openssl"), "req", "-x509", "-nodes", *key, "-subj", f"/CN={name}"]
        command += ["-out", f"{name}.pem", *options]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)

    signed = ["-CA", "ca.pem", "-CAkey", "ca.key", "-addext", "basicConstraints=CA:FALSE"]
    for name in ("ca", "other-ca"):
        make(name, "-addext", "keyUsage=keyCertSign")
    make("broker", *signed, "-addext", "subjectAltName=IP:127.0.0.1")
    make("misnamed", *signed, "-addext", "subjectAltName=DNS:another.plant.test")
    make("client", *signed)
    return folder
