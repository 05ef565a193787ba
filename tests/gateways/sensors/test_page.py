from datetime import timedelta

import pytest

from assetapp.core.values.times import utc_now
from assetapp.gateways.sensors import service
from assetapp.gateways.sensors.messages import Message
from assetapp.gateways.sensors.models import State

WHO = service.Identity("mqtt://broker.plant.test:1883", "tested")


@pytest.fixture
def planner(sign_in, pump):
    return sign_in("planner")


def send(session, topic, payload):
    service.store(session, WHO, [Message(topic, payload, utc_now())], utc_now())


def test_from_an_unmapped_topic_to_its_readings(planner, session, plant, pump):
    assert "No listener has run yet" in planner.open("/sensors").text
    send(session, "plant/p1", b'{"q": 20}')
    form = planner.open(planner.open("/sensors").html.select_one("#bad-messages a")["href"])
    assert '{"q": 20}' in form.text
    page = planner.submit(form, field="q", asset_id=pump.id, header="flow [L/s]")
    assert "plant/p1 q P-1 flow [L/s] Never" in page.text

    send(session, "plant/p1", b'{"q": 20}')
    page = planner.open("/sensors")
    assert "Messages 2 Values stored 1 Bad messages 1" in page.text
    assert "Never" not in page.text
    assert [row["flow [m3/h]"] for row in plant.rows("readings")] == ["72"]

    assert "flow [gpm] Never" in planner.submit("/sensors/mappings/1", header="flow [gpm]").text
    page = planner.submit("/sensors/mappings/1", "/sensors/mappings/1/remove")
    assert "No topic is mapped" in page.text


def test_a_bad_mapping_names_its_field(planner, pump, map_topic, subtests):
    map_topic("taken")
    good = {"topic": "new", "asset_id": pump.id, "header": "flow [L/s]"}
    cases = [
        ({"topic": "a/#/b"}, "topic", "# comes last"),
        ({"topic": "taken"}, "topic", "already mapped"),
        ({"header": "flow [kW]"}, "header", "does not fit"),
        ({"header": "flux [L/s]"}, "header", "is not one of"),
        ({"time_field": "ts"}, "field", "needs a value field"),
    ]
    for typed, field, words in cases:
        with subtests.test(words):
            assert words in planner.submit("/sensors/mappings/new", **good | typed).error_at(field)


def test_a_listener_that_was_killed_does_not_look_connected(planner, session, subtests):
    cases = [
        (State.CONNECTED, 0, "Connected"),
        (State.RETRYING, 0, "Trying to connect"),
        (State.CONNECTED, 121, "Not responding"),
        (State.STOPPED, 121, "Stopped"),
    ]
    for state, age_s, words in cases:
        with subtests.test(words):
            service.report(session, WHO, state, "", utc_now() - timedelta(seconds=age_s))
            assert planner.open("/sensors").html.select_one("main .pill").text == words


def test_a_stopped_listener_can_be_forgotten(planner, session):
    service.report(session, WHO, State.STOPPED, "The password is wrong.", utc_now())
    assert "The password is wrong." in planner.open("/sensors").text
    assert "No listener" in planner.submit("/sensors", "/sensors/listeners/1/forget").text


def test_topics_and_payloads_stay_text(planner, session):
    send(session, "<i>topic</i>", b"<b>bold</b>")
    listed = planner.open("/sensors")
    form = planner.open(listed.html.select_one("#bad-messages a")["href"])
    for page in (listed, form):
        assert "<b>bold</b>" in page.text
        assert not page.html.select("main b, main i")
