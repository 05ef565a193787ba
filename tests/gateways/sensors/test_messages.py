"""From a message to stored readings, or to a reason why not."""

import json
from dataclasses import replace

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from sqlmodel import select

from assetapp.gateways.sensors import service
from assetapp.gateways.sensors.messages import Message
from assetapp.gateways.sensors.models import Listener
from assetapp.plant.readings.models import Batch
from tests.support.common import at

WHO = service.Identity("mqtt://broker.plant.test:1883", "tested")
NOW = at("2026-03-01T12:00")
FLOW = "flow [m3/h]"
pytestmark = pytest.mark.usefixtures("pump")


def message(body, topic="assetapp/p1", **options):
    return Message(
        topic, body if isinstance(body, bytes) else json.dumps(body).encode(), NOW, **options
    )


def record(value=70, time="2026-03-01T08:00:00Z", header=FLOW, asset="P-1"):
    return {"asset": asset, "time": time, "values": {header: value}}


@pytest.fixture
def send(session):
    """Stores one batch, and gives the counts of messages, values and bad messages."""

    def send(*messages):
        service.store(session, WHO, messages, NOW)
        listener = session.exec(select(Listener)).one()
        return listener.messages, listener.readings, listener.bad_messages

    return send


def stored(plant, header=FLOW):
    return [(at(row["time"]), float(row[header])) for row in plant.rows("readings") if row[header]]


def reasons(session):
    return [bad.reason for bad in service.latest_bad_messages(session)]


def test_the_convention_alone_or_in_a_list_makes_one_batch(send, plant, session):
    later = [record(20, "2026-03-01T09:00Z", "flow [L/s]"), {"asset": "p-1", "values": {FLOW: 73}}]
    assert send(message(record()), message(later)) == (2, 3, 0)
    assert stored(plant) == [(at("2026-03-01T08:00"), 70), (at("2026-03-01T09:00"), 72), (NOW, 73)]
    assert [batch.source for batch in session.exec(select(Batch))] == ["MQTT"]


# 2026-03-01 is 56 × 365 + 14 + 59 = 20,513 days after 1970-01-01, and 08:00 is 28,800 s more.
@pytest.mark.parametrize(
    "time",
    [
        *(1_772_352_000, 1_772_352_000.0, "1772352000", 1_772_352_000_000),
        *(1_772_352_000 * 10**6, 1_772_352_000 * 10**9),
        *("2026-03-01T09:00:00+01:00", "2026-03-01 03:00", "2026-03-01T08:00:00.000000000Z"),
    ],
)
def test_a_time_is_iso_or_unix_and_local_without_an_offset(send, plant, time):
    send(message(record(time=time)))
    assert stored(plant) == [(at("2026-03-01T08:00"), 70)]


@pytest.mark.parametrize("payload", [b"71.5", b" 71,5\r\n", b'"71.5"', b"71.5\0", b"+7.15e1"])
def test_a_bare_number_takes_its_time_of_arrival(send, plant, map_topic, payload):
    map_topic("plant/+/flow")
    assert send(message(payload, "plant/p1/flow")) == (1, 1, 0)
    assert stored(plant) == [(NOW, 71.5)]


def test_fields_of_one_message_go_to_their_own_points(send, plant, session, map_topic):
    flow = map_topic("gateway", FLOW, "d.P1.flow", "meta.ts")
    shake = map_topic("gateway/#", "vibration DE-H [in/s]", "axes.1.rms", "meta.ts")
    power = map_topic("gateway", "power [kW]", "power")
    body = {"meta": {"ts": 1_772_352_000}, "d": {"P1.flow": 70}, "axes": [{}, {"rms": 0.1}]}
    assert send(message(body, "gateway")) == (1, 2, 0)
    assert stored(plant) == [(at("2026-03-01T08:00"), 70)]
    assert stored(plant, "vibration DE-H [mm/s]") == [(at("2026-03-01T08:00"), 2.54)]
    assert [mapping.heard_at for mapping in (flow, shake, power)] == [NOW, NOW, None]


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ({"other": 1}, "no field “q”"),
        ({"q": 70}, "no field “ts”"),
        ({"q": {"v": 70}, "ts": 1_772_352_000}, "is not a number"),
    ],
)
def test_a_mapped_message_of_the_wrong_shape(send, session, map_topic, body, words):
    map_topic("gateway", FLOW, "q", "ts")
    assert send(message(body, "gateway")) == (1, 0, 1)
    assert words in reasons(session)[0]


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (b"70", "no mapping"),
        (b'{"asset": ', "JSON is malformed"),
        pytest.param(b"[" * 100_000, "JSON is malformed", id="deep"),
        (b"\xff\x00", "not UTF-8"),
        pytest.param(b"7" * (256 * 1024 + 1), "larger than 256 KiB", id="large"),
        (record(asset="P-9"), "no asset “P-9”"),
        (record(asset="\ud800"), "JSON is malformed"),
        (record(header="flux [m3/h]"), "“flux” is not one of"),
        (record(header="flow"), "unit is missing"),
        *((record(value), "not a number") for value in (True, "open", [1], float("nan"), 10**400)),
        (record(3.4e38), "too large to be a reading"),
        (record(time="yesterday"), "not a date"),
        (record(time=None), "not a date"),
        (record(time=86_400), "Set the sensor's clock"),
        (record(time="1970-01-01T00:05Z"), "Set the sensor's clock"),
        *((record(time=time), "out of range") for time in (-1, 9e10, 1e200)),
        ({"asset": "P-1", "ts": 1, "values": {FLOW: 70}}, "“ts” is not one of"),
    ],
)
def test_a_bad_message_is_explained_and_spoils_no_other(send, session, body, words):
    assert send(message(body), message(record())) == (2, 1, 1)
    assert words in reasons(session)[0]


def test_the_good_values_of_a_bad_message_are_stored(send, plant):
    values = {"power [kW]": "off", FLOW: 70, "flux": 1}
    assert send(message([{"asset": "P-1", "values": values}, 5])) == (1, 1, 1)
    assert stored(plant) == [(NOW, 70)]


def test_a_null_an_empty_list_and_an_empty_message_are_no_readings(send):
    assert send(message(record(None)), message([]), message(b"")) == (3, 0, 0)


def test_a_repeat_adds_nothing_and_a_contradiction_replaces_nothing(send, plant, session):
    send(message(record()))
    assert send(message(record())) == (2, 1, 0)
    assert send(message(record(71))) == (3, 1, 1)
    assert reasons(session) == ["flow [m3/h]: 70 m³/h is already stored for that time."]
    assert stored(plant) == [(at("2026-03-01T08:00"), 70)]


def test_a_retained_value_counts_only_with_a_time_of_its_own(send, plant, map_topic):
    map_topic("flow")
    assert send(message(b"69", "flow", retained=True), message(record(), retained=True)) == (
        2,
        1,
        0,
    )
    assert stored(plant) == [(at("2026-03-01T08:00"), 70)]


def test_only_the_brokers_own_repeat_of_a_stored_message_is_skipped(send, map_topic):
    map_topic("flow")
    first = message(b"70", "flow", packet_id=7)
    again = replace(first, received_at=at("2026-03-01T12:01"), resent=True)
    send(first)
    assert send(again) == (1, 1, 0)
    assert send(replace(again, packet_id=8)) == (2, 2, 0)
    assert send(replace(first, received_at=at("2026-03-01T12:02"))) == (3, 3, 0)


def test_an_unforeseen_failure_costs_only_its_message(send, session, plant, monkeypatch):
    def take(session, sent, *others, **options):
        receipt = real(session, sent, *others, **options)
        if any(reading.value == 13 for reading in sent):
            raise OverflowError("unlucky")
        return receipt

    real = service.take
    monkeypatch.setattr(service, "take", take)
    assert send(message(record(13, "2026-03-01T07:00Z")), message(record())) == (2, 1, 1)
    assert stored(plant) == [(at("2026-03-01T08:00"), 70)]
    assert "unlucky" in reasons(session)[0]


def test_few_bad_messages_are_kept_and_all_are_counted(send, session):
    send(*(message(b"x" * 1000, f"quiet/{n}") for n in range(120)))
    assert send(*(message(n, "noisy") for n in range(200))) == (320, 0, 320)
    kept = service.latest_bad_messages(session)
    assert [bad.payload for bad in kept[:6]] == ["199", "198", "197", "196", "195", "x" * 400 + "…"]
    assert [bad.topic for bad in kept[5:]] == [f"quiet/{n}" for n in range(119, 24, -1)]


_ANY = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(), inner, max_size=3),
    max_leaves=4,
)
_RECORDS = st.builds(
    record,
    st.floats() | _ANY,
    st.just(1_772_352_000) | st.datetimes().map(str) | _ANY,
    st.sampled_from([FLOW, "run hours [h]", "starts"]) | st.text(),
    st.just("P-1") | _ANY,
)


@settings(max_examples=60, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(bodies=st.lists(st.binary() | _ANY | _RECORDS, min_size=1, max_size=8))
def test_any_payload_is_counted(send, bodies):
    before = send()[0]
    assert send(*map(message, bodies))[0] == before + len(bodies)
