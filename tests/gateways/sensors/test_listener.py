"""The listener against a real Mosquitto: as the command, or in a thread where that is enough."""

import json
import re
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest
from sqlmodel import Session, func, select

from assetapp.core.database import audit, storage
from assetapp.core.errors import RefusedError
from assetapp.core.settings import Settings
from assetapp.gateways.sensors import listening, pace
from assetapp.gateways.sensors.broker import Broker, parse_address, tls_context
from assetapp.gateways.sensors.listening import Listening
from assetapp.gateways.sensors.models import Listener
from assetapp.plant.readings.models import Batch
from tests.gateways.sensors.mosquitto import PASSWORD, USER
from tests.support.commands import COMMAND, cli
from tests.support.common import ROOT, STAMP, eventually

MARCH_S = 1_772_323_200  # 2026-03-01T00:00Z: 20,513 days


def patched(code):
    """The command, with one thing changed."""
    return [sys.executable, "-c", f"{code}\nfrom assetapp.cli import main; main()"]


DIES_BEFORE_ACKNOWLEDGING = patched(
    "import os; from assetapp.gateways.sensors.connection import Connection\n"
    "from assetapp.gateways.sensors import pace; pace.LONGEST_WAIT_S = 0.3\n"
    "Connection.acknowledge = lambda self: os.kill(os.getpid(), 9)"
)
IN_A_HURRY = patched(
    "from assetapp.gateways.sensors import listening, pace\n"
    "listening._LONGEST_PAUSE_S = pace.LONGEST_WAIT_S = 0.3\n"
    "listening._POLL_INTERVAL_S = 0.1"
)
NEVER_COMMITS_ON_A_TIMER = patched(
    "from assetapp.gateways.sensors import pace; pace.LONGEST_WAIT_S = 3600\n"
    "import sys; pace.Pace.arrived = lambda *all: print('arrived', file=sys.stderr, flush=True)"
)


def flows(numbers):
    """A message for each number: that many m³/h, that many seconds into March."""
    return [
        json.dumps({"asset": "P-1", "time": MARCH_S + n, "values": {"flow [m3/h]": n}})
        for n in numbers
    ]


class Site:
    """Starts listeners, and watches what they write."""

    def __init__(self, plant, broker):
        self._plant = plant
        self._broker = broker
        self.processes = []
        self.threads = []
        self.pool = ThreadPoolExecutor()
        self.engine = storage.open_database(Settings())

    def run(self, *options, command=COMMAND, url=None):
        arguments = ["mqtt", "--broker", url or self._broker.url, "--username", USER]
        pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        process = subprocess.Popen([*command, *arguments, *options], cwd=ROOT, **pipes)
        self.processes.append(process)
        return process

    def listen(self, password=PASSWORD, tls=None):
        url = self._broker.url.replace("mqtt", "mqtts") if tls else self._broker.url
        broker = Broker(parse_address(url), tls, USER, password)
        listener = Listening(self.engine, broker, "tested", {"assetapp/#"})
        outcome = self.pool.submit(listener.run)
        self.threads.append((listener, outcome))
        return outcome

    def stop(self):
        listener, outcome = self.threads[-1]
        listener.stop()
        outcome.result(60)

    def status(self, *names):
        with Session(self.engine) as session:
            listener = session.exec(select(Listener)).one_or_none()
            return {name: getattr(listener, name, None) for name in names}

    def expect(self, **expected):
        eventually(lambda: self.status(*expected) == expected, 60)
        assert self.status(*expected) == expected

    def flows(self):
        return [float(row["flow [m3/h]"]) for row in self._plant.rows("readings")]

    def close(self):
        for process in self.processes:
            with process:
                process.kill()
        for listener, _outcome in self.threads:
            listener.stop()
        self.pool.shutdown()
        self.engine.dispose()


@pytest.fixture
def site(plant, pump, broker, monkeypatch):
    monkeypatch.setenv("ASSETAPP_MQTT_PASSWORD", PASSWORD)
    monkeypatch.setattr(pace, "LONGEST_WAIT_S", 0.2)
    monkeypatch.setattr(listening, "_POLL_INTERVAL_S", 0.1)
    monkeypatch.setattr(listening, "_FIRST_PAUSE_S", 0.05)
    monkeypatch.setattr(listening, "_LONGEST_PAUSE_S", 0.3)
    monkeypatch.setattr(storage, "_BUSY_TIMEOUT_S", 0.1)
    with closing(Site(plant, broker)) as site:
        yield site


def acknowledged(broker):
    return broker.log.count("Received PUBACK from")


def with_tls(certificates, name="broker"):
    return [
        f"cafile {certificates}/ca.pem",
        f"certfile {certificates}/{name}.pem",
        f"keyfile {certificates}/{name}.key",
        "require_certificate true",
    ]


@pytest.mark.slow
def test_nothing_is_lost_or_doubled_when_each_side_restarts(site, broker):
    broker.start()
    first = site.run(command=IN_A_HURRY)
    site.expect(state="connected")
    broker.publish("assetapp/p1", *flows(range(100)))
    assert eventually(lambda: site.status("messages")["messages"])
    first.kill()
    first.wait()
    broker.publish("assetapp/p1", *flows(range(100, 200)))
    broker.stop()

    second = site.run(command=IN_A_HURRY)
    site.expect(state="retrying", problem="The broker cannot be reached: Connection refused.")
    broker.start()
    site.expect(state="connected", messages=200)
    broker.stop()
    site.expect(state="retrying")
    broker.start()
    broker.publish("assetapp/p1", *flows(range(200, 300)))
    site.expect(state="connected", problem="", messages=300, readings=300, bad_messages=0)
    assert site.flows() == list(range(300))

    second.terminate()
    assert PASSWORD not in second.communicate(timeout=60)[1]
    assert (second.returncode, site.status("state")) == (0, {"state": "stopped"})


@pytest.mark.slow
def test_a_kill_between_commit_and_acknowledgement_doubles_no_bare_number(site, broker, map_topic):
    map_topic("p1/flow")
    broker.start()
    dying = site.run("--client-id", "tested", command=DIES_BEFORE_ACKNOWLEDGING)
    site.expect(state="connected")
    broker.publish("p1/flow", "70", "70", "71")
    assert (dying.wait(60), acknowledged(broker)) == (-9, 0)
    broker.stop()
    broker.start()
    broker.publish("p1/flow", "70")
    site.listen()
    assert eventually(lambda: acknowledged(broker) == 4)
    assert (site.flows(), site.status("messages")) == ([70, 70, 71, 70], {"messages": 4})


@pytest.mark.slow
def test_sigterm_finishes_the_batch(site, broker):
    broker.start()
    process = site.run(command=NEVER_COMMITS_ON_A_TIMER)
    site.expect(state="connected")
    broker.publish("assetapp/p1", *flows([5]))
    assert "arrived\n" in process.stderr
    assert (site.flows(), acknowledged(broker)) == ([], 0)
    process.terminate()
    assert (process.wait(60), site.flows()) == (0, [5])
    assert eventually(lambda: acknowledged(broker) == 1)


@pytest.mark.slow
@pytest.mark.sqlite
def test_a_locked_database_delays_the_acknowledgement(site, broker, home, caplog):
    broker.start()
    site.listen()
    site.expect(state="connected")
    with closing(sqlite3.connect(home / "assetapp.db")) as other:
        other.execute("BEGIN IMMEDIATE")
        broker.publish("assetapp/p1", *flows([1]))
        assert eventually(lambda: caplog.text.count("database is locked") >= 2)
        assert acknowledged(broker) == 0
        # So the commit comes when its connection has gone, and the message is sent once more.
        broker.stop()
        broker.start()
    assert eventually(lambda: acknowledged(broker) == 1)
    assert (site.flows(), site.status("messages")) == ([1], {"messages": 1})
    assert len(re.findall(r"Sending PUBLISH to tested", broker.log)) == 2


@pytest.mark.slow
@pytest.mark.sqlite
def test_stopping_while_the_database_is_locked_leaves_the_message(site, broker, home, caplog):
    broker.start()
    site.listen()
    site.expect(state="connected")
    with closing(sqlite3.connect(home / "assetapp.db")) as other:
        other.execute("BEGIN IMMEDIATE")
        broker.publish("assetapp/p1", *flows([1]))
        assert eventually(lambda: "database is locked" in caplog.text)
        with pytest.raises(RefusedError, match="The database cannot be used"):
            site.stop()
    site.listen()
    site.expect(readings=1)


def queue_up(site, broker, count):
    site.listen()
    site.expect(state="connected")
    site.stop()
    broker.publish("assetapp/p1", *flows(range(count)))


@pytest.mark.slow
def test_a_backlog_is_stored_in_batches(site, broker, session, monkeypatch):
    def arrived(self, message, now_s):
        # The timer runs only once a window is full, so a busy machine cannot cut a batch short.
        real_arrived(self, message, now_s)
        arrivals.append(message)
        if len(arrivals) % 20 == 0:
            monkeypatch.setattr(pace, "LONGEST_WAIT_S", 0.2)

    def committed(self, now_s):
        real_committed(self, now_s)
        monkeypatch.setattr(pace, "LONGEST_WAIT_S", 3600)

    arrivals = []
    real_arrived = pace.Pace.arrived
    real_committed = pace.Pace.committed
    broker.start("max_inflight_messages 20")
    queue_up(site, broker, 400)
    monkeypatch.setattr(pace, "LONGEST_WAIT_S", 3600)
    monkeypatch.setattr(pace.Pace, "arrived", arrived)
    monkeypatch.setattr(pace.Pace, "committed", committed)
    site.listen()
    site.expect(readings=400)
    session.rollback()
    # 400 / 20, and a few more if the broker overruns its window.
    assert session.exec(select(func.count()).select_from(Batch)).one() <= 30


@pytest.mark.slow
def test_the_smallest_window_waits_for_the_timer_only_once(site, broker, monkeypatch):
    def committed(self, now_s):
        monkeypatch.setattr(pace, "LONGEST_WAIT_S", 3600)
        real(self, now_s)

    real = pace.Pace.committed
    monkeypatch.setattr(pace.Pace, "committed", committed)
    monkeypatch.setattr(pace, "_ROUND_TRIP_S", 60)  # however busy the machine
    broker.start("max_inflight_messages 1")
    queue_up(site, broker, 15)
    site.listen()
    site.expect(readings=15)


def test_bad_messages_are_acknowledged_and_block_nothing(site, broker):
    broker.start()
    site.listen()
    site.expect(state="connected")
    bad = [b"\xff\xfe", "{", "12", "9" * 300_000] * 6  # more than the window
    broker.publish("assetapp/p1", *bad, *flows([1]))
    broker.publish("assetapp/p1", *flows([2]), qos=0)
    site.expect(messages=26, bad_messages=24, readings=2)
    assert eventually(lambda: acknowledged(broker) == 25)


@pytest.mark.slow
def test_mappings_are_followed_while_running_and_between_runs(site, broker, session, map_topic):
    broker.start()
    broker.publish("p1/flow", "69", retain=True)
    site.listen()
    site.expect(topics=["assetapp/#"])
    first = map_topic("p1/flow")
    second = map_topic("p1/other")
    site.expect(topics=["assetapp/#", "p1/flow", "p1/other"])
    broker.publish("p1/flow", "70")
    site.expect(messages=2, readings=1)
    audit.remove(session, first, STAMP)
    site.expect(topics=["assetapp/#", "p1/other"])
    site.stop()
    audit.remove(session, second, STAMP)
    site.listen()
    site.expect(topics=["assetapp/#"])
    broker.publish("p1/flow", "71")
    broker.publish("p1/other", "72")
    broker.publish("assetapp/p1", *flows([1]))
    site.expect(messages=3, readings=2, bad_messages=0)
    assert sorted(site.flows()) == [1, 70]


@pytest.mark.slow
def test_overlapping_filters_bring_one_copy(site, broker, map_topic):
    map_topic("assetapp/p1/flow")
    broker.start("allow_duplicate_messages true")
    site.listen()
    site.expect(state="connected")
    broker.publish("assetapp/p1/flow", "70", "71")
    assert eventually(lambda: 71 in site.flows())
    assert site.flows() == [70, 71]


@pytest.mark.slow
def test_a_refused_subscription_is_named_and_the_rest_go_on(site, broker, map_topic):
    plugins = Path("/usr/lib").glob("*/mosquitto_dynamic_security.so")
    plugin = next(plugins, None) or pytest.skip("Mosquitto's access plugin is not installed")
    rules = {
        "defaultACLAccess": {"publishClientSend": True, "publishClientReceive": True},
        "roles": [
            {
                "rolename": "reader",
                "acls": [{"acltype": "subscribeLiteral", "topic": "assetapp/p1", "allow": True}],
            }
        ],
        "clients": [{"username": USER, "roles": [{"rolename": "reader"}]}],
    }
    (broker.folder / "access.json").write_text(json.dumps(rules))
    broker.start(f"plugin {plugin}", f"plugin_opt_config_file {broker.folder}/access.json")
    map_topic("assetapp/p1")
    site.listen()
    site.expect(topics=["assetapp/p1"], problem="The broker refused a subscription to assetapp/#.")
    broker.publish("assetapp/p1", "70")
    site.expect(state="connected", readings=1)


@pytest.mark.slow
def test_a_broker_that_cannot_keep_messages_is_pointed_out(site, broker):
    broker.start("max_qos 0")
    site.listen()
    site.expect(problem="The broker gives only QoS 0 for assetapp/#, so messages can be lost.")


@pytest.mark.slow
def test_a_wrong_password_ends_the_command(site, broker):
    broker.start()
    process = site.run("--password-stdin")
    said = process.communicate("not the secret\n", timeout=60)[1]
    assert process.returncode == 1
    assert said.endswith("Error: The broker refused the user name or the password.\n")
    assert "not the secret" not in said
    site.expect(state="stopped", problem="The broker refused the user name or the password.")


@pytest.mark.slow
def test_a_password_refused_later_is_waited_out(site, broker):
    broker.start()
    site.listen()
    site.expect(state="connected")
    broker.stop()
    broker.set_password("changed by mistake")
    broker.start()
    site.expect(state="retrying", problem="The broker refused the user name or the password.")
    broker.stop()
    broker.set_password(PASSWORD)
    broker.start()
    site.expect(state="connected", problem="")


@pytest.mark.slow
def test_tls_with_a_client_certificate(site, broker, certificates):
    broker.start(*with_tls(certificates))
    files = {"--ca-file": "ca.pem", "--cert-file": "client.pem", "--key-file": "client.key"}
    options = [f"{option}={certificates / name}" for option, name in files.items()]
    site.run(*options, "--topic", "plant/+", url=broker.url.replace("mqtt", "mqtts"))
    site.expect(state="connected", topics=["plant/+"])
    broker.publish("plant/p1", *flows(range(50)))
    site.expect(readings=50)


@pytest.mark.parametrize(
    ("shown", "trusted", "words"),
    [
        ("broker", "other-ca.pem", "certificate is not trusted"),
        ("broker", None, "certificate is not trusted"),
        ("misnamed", "ca.pem", "not trusted: IP address mismatch"),
    ],
)
def test_the_brokers_certificate_is_verified(site, broker, certificates, shown, trusted, words):
    broker.start(*with_tls(certificates, shown))
    tls = tls_context(trusted and certificates / trusted, None, None)
    with pytest.raises(RefusedError, match=words):
        site.listen(tls=tls).result(60)


def test_a_missing_client_certificate_is_named(site, broker, certificates):
    broker.start(*with_tls(certificates))
    with pytest.raises(RefusedError, match=r"TLS failed .* client certificate"):
        site.listen(tls=tls_context(certificates / "ca.pem", None, None)).result(60)


@pytest.mark.slow
def test_forgetting_tls_gets_a_hint(site, broker, certificates):
    broker.start(*with_tls(certificates))
    site.listen()
    site.expect(state="retrying")
    assert "whether it needs mqtts://" in site.status("problem")["problem"]


@pytest.mark.parametrize(
    ("options", "status", "words"),
    [
        ("", 2, "Missing option '--broker'"),
        ("--broker 127.0.0.1:{port}", 2, "Write mqtt://HOST"),
        ("--broker mqtt://127.0.0.1:99999", 2, "Write mqtt://HOST"),
        ("--broker mqtt://me:hunter2@127.0.0.1:{port}", 2, "Leave the user name and the password"),
        ("--broker {url} --topic a/#/b", 2, "# comes last"),
        ("--broker {url} --password-stdin", 2, "needs --username"),
        ("--broker {url} --ca-file ca.pem", 2, "begins with mqtts://"),
        ("--broker {tls} --key-file client.key", 2, "needs --cert-file"),
        ("--broker {tls} --ca-file ca.key", 1, "holds no PEM certificate"),
        ("--broker {tls} --cert-file client.pem --key-file ca.key", 1, "not a matching PEM pair"),
    ],
)
def test_a_wrong_call_is_explained(broker, certificates, monkeypatch, options, status, words):
    monkeypatch.chdir(certificates)
    monkeypatch.delenv("ASSETAPP_MQTT_PASSWORD", raising=False)
    typed = options.format(port=broker.port, url=broker.url, tls=broker.url.replace("tt", "tts"))
    said = cli("mqtt", *typed.split(), status=status, stdin="hunter2\n").stderr
    assert words in said
    assert "hunter2" not in said
