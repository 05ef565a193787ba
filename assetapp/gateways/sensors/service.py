"""What a listener writes: the readings in its messages, the bad ones, and how it is doing."""

import secrets
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime

from sqlmodel import Session, col, select, update

from assetapp.core.database.storage import Secret
from assetapp.core.database.transactions import writing
from assetapp.core.language.i18n import _
from assetapp.core.values.times import Stamp
from assetapp.gateways.sensors.mappings import all_mappings
from assetapp.gateways.sensors.messages import Message
from assetapp.gateways.sensors.models import BadMessage, Listener, Mapping, State
from assetapp.gateways.sensors.payloads import Content, MessageReader, excerpt
from assetapp.plant.readings.intake import take

MAX_BAD_MESSAGES = 100
# Only a few are kept for each topic, so that one chattering sensor does not hide the others.
MAX_BAD_MESSAGES_PER_TOPIC = 5
_MAX_EXCERPT_LENGTH = 400
# How many fingerprints are kept from before the last batch: more than a broker leaves
# unacknowledged.
_EARLIER_FINGERPRINTS = 1000
_CLIENT_ID_SECRET = "mqtt client id"


@dataclass(frozen=True)
class Identity:
    """What tells listeners apart: a broker knows its sessions by their client ids."""

    broker: str
    client_id: str


def own_client_id(session: Session) -> str:
    """This installation's MQTT client id, which is made on first use."""
    with writing(session):
        secret = session.get(Secret, _CLIENT_ID_SECRET)
        if secret is None:
            # It stays within the 23 characters that any broker takes.
            secret = Secret(name=_CLIENT_ID_SECRET, value=f"assetapp{secrets.token_hex(6)}")
            session.add(secret)
        return secret.value


def report(
    session: Session,
    identity: Identity,
    state: State,
    problem: str,
    now: datetime,
    topics: Collection[str] | None = None,
) -> None:
    """Record a listener's state, and its subscriptions if it is connected."""
    with writing(session):
        listener = _mark_alive(session, identity, now)
        listener.state = state
        listener.problem = problem
        if topics is not None:
            listener.topics = sorted(topics)


def subscribed_topics(session: Session, identity: Identity) -> set[str]:
    """The topics that the listener was subscribed to when it last ran."""
    listener = _find_listener(session, identity)
    return set(listener.topics) if listener else set()


def store(session: Session, identity: Identity, messages: Sequence[Message], now: datetime) -> None:
    """Store and count messages in one transaction. Once it returns they may be acknowledged."""
    with writing(session):
        listener = _mark_alive(session, identity, now)
        stored_fingerprints = set(listener.fingerprints)
        new_messages = [
            message
            for message in messages
            if not (message.resent and message.fingerprint in stored_fingerprints)
        ]
        if not new_messages:
            return

        reader = MessageReader(all_mappings(session))
        contents = [reader.read(message) for message in new_messages]
        added_count = _store_readings(session, contents, now)
        bad_contents = [content for content in contents if content.problems]

        listener.readings += added_count
        listener.messages += len(new_messages)
        listener.bad_messages += len(bad_contents)
        listener.heard_at = new_messages[-1].received_at
        fingerprints = [message.fingerprint for message in new_messages if message.packet_id]
        listener.fingerprints = [*listener.fingerprints[-_EARLIER_FINGERPRINTS:], *fingerprints]

        heard_ids = {mapping_id for content in contents for mapping_id in content.mapping_ids}
        if heard_ids:
            session.exec(update(Mapping).where(col(Mapping.id).in_(heard_ids)).values(heard_at=now))
        if bad_contents:
            session.add_all(map(_as_bad_message, bad_contents))
            _drop_old_bad_messages(session)


def latest_bad_messages(session: Session) -> Sequence[BadMessage]:
    return session.exec(select(BadMessage).order_by(col(BadMessage.id).desc())).all()


def forget(session: Session, listener: Listener) -> None:
    """Take a listener that is no longer used off the page."""
    with writing(session):
        session.delete(listener)


def _find_listener(session: Session, identity: Identity) -> Listener | None:
    query = select(Listener).filter_by(broker=identity.broker, client_id=identity.client_id)
    return session.exec(query).first()


def _mark_alive(session: Session, identity: Identity, now: datetime) -> Listener:
    """Note that the listener is running, and return its record, which is made if need be."""
    listener = _find_listener(session, identity)
    if listener is None:
        listener = Listener(broker=identity.broker, client_id=identity.client_id, alive_at=now)
        session.add(listener)
    listener.alive_at = now
    return listener


def _store_readings(session: Session, contents: Sequence[Content], now: datetime) -> int:
    """Store the messages' readings, and return how many were new.

    The refusal of a reading is added to the problems of its message.
    """
    readings = [reading for content in contents for reading in content.readings]
    content_of_reading = [content for content in contents for _reading in content.readings]
    try:
        with session.begin_nested():
            receipt = take(session, readings, "MQTT", Stamp(now), whole=False)
    except (ArithmeticError, ValueError) as error:
        # A value that no check foresaw would come back for ever, and hold up all behind it. So
        # the messages are tried one by one, and only the one at fault is given up.
        if len(contents) > 1:
            return sum(_store_readings(session, [content], now) for content in contents)
        contents[0].problems.append(_("It could not be stored: %(error)r", error=error))
        return 0
    for position, refusal in sorted(receipt.refused.items()):
        content_of_reading[position].problems.append(f"{readings[position].header}: {refusal}")
    return receipt.added


def _drop_old_bad_messages(session: Session) -> None:
    kept_by_topic: Counter[str] = Counter()
    for message in latest_bad_messages(session):
        topic_has_room = kept_by_topic[message.topic] < MAX_BAD_MESSAGES_PER_TOPIC
        if topic_has_room and kept_by_topic.total() < MAX_BAD_MESSAGES:
            kept_by_topic[message.topic] += 1
        else:
            session.delete(message)


def _as_bad_message(content: Content) -> BadMessage:
    message = content.message
    distinct_problems = dict.fromkeys(content.problems)
    return BadMessage(
        received_at=message.received_at,
        topic=excerpt(message.topic, _MAX_EXCERPT_LENGTH),
        payload=excerpt(message.payload.decode(errors="replace"), _MAX_EXCERPT_LENGTH),
        reason=excerpt(" ".join(distinct_problems), _MAX_EXCERPT_LENGTH),
        unmapped=content.unmapped,
    )
