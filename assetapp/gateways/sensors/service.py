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
from assetapp.gateways.sensors.payloads import Content, Reader, excerpt
from assetapp.plant.readings.intake import take

# A few for each topic, so that one chattering sensor does not hide the others.
BAD_KEPT, BAD_KEPT_PER_TOPIC = 100, 5
_LONGEST_EXCERPT = 400
# Fingerprints from before the last batch: more than a broker leaves unacknowledged.
_EARLIER_KEPT = 1000


@dataclass(frozen=True)
class Identity:
    """Which listener: a broker knows its sessions by their client ids."""

    broker: str
    client_id: str


def own_client_id(session: Session) -> str:
    """This installation's, made on first use, within the 23 characters that any broker takes."""
    with writing(session):
        new = Secret(name="mqtt client id", value=f"assetapp{secrets.token_hex(6)}")
        kept = session.get(Secret, new.name) or new
        session.add(kept)
        return kept.value


def report(
    session: Session,
    who: Identity,
    state: State,
    problem: str,
    now: datetime,
    topics: Collection[str] | None = None,
) -> None:
    """Record a listener's state, and its subscriptions if it is connected."""
    with writing(session):
        listener = _alive(session, who, now)
        listener.state, listener.problem = state, problem
        if topics is not None:
            listener.topics = sorted(topics)


def subscribed_topics(session: Session, who: Identity) -> set[str]:
    return set(listener.topics) if (listener := _find(session, who)) else set()


def store(session: Session, who: Identity, messages: Sequence[Message], now: datetime) -> None:
    """Store and count messages in one transaction. Once it returns they may be acknowledged."""
    with writing(session):
        listener = _alive(session, who, now)
        stored = set(listener.fingerprints)
        fresh = [one for one in messages if not (one.resent and one.fingerprint in stored)]
        if not fresh:
            return
        contents = list(map(Reader(all_mappings(session)).read, fresh))
        listener.readings += _take(session, contents, now)
        bad = [content for content in contents if content.problems]
        listener.messages += len(fresh)
        listener.bad_messages += len(bad)
        listener.heard_at = fresh[-1].received_at
        fingerprints = [one.fingerprint for one in fresh if one.packet_id]
        listener.fingerprints = [*listener.fingerprints[-_EARLIER_KEPT:], *fingerprints]
        if heard := {one for content in contents for one in content.mapping_ids}:
            session.exec(update(Mapping).where(col(Mapping.id).in_(heard)).values(heard_at=now))
        if bad:
            _keep_latest(session, bad)


def latest_bad_messages(session: Session) -> Sequence[BadMessage]:
    return session.exec(select(BadMessage).order_by(col(BadMessage.id).desc())).all()


def forget(session: Session, listener: Listener) -> None:
    """Take a listener that is no longer used off the page."""
    with writing(session):
        session.delete(listener)


def _find(session: Session, who: Identity) -> Listener | None:
    query = select(Listener).filter_by(broker=who.broker, client_id=who.client_id)
    return session.exec(query).first()


def _alive(session: Session, who: Identity, now: datetime) -> Listener:
    listener = _find(session, who) or Listener(
        broker=who.broker, client_id=who.client_id, alive_at=now
    )
    listener.alive_at = now
    session.add(listener)
    return listener


def _take(session: Session, contents: Sequence[Content], now: datetime) -> int:
    """How many readings were new. A refusal joins the problems of its message."""
    origins = [content for content in contents for _sent in content.sent]
    sent = [one for content in contents for one in content.sent]
    try:
        with session.begin_nested():
            receipt = take(session, sent, "MQTT", Stamp(now), whole=False)
    except (ArithmeticError, ValueError) as error:
        # A value that no check foresaw would come back for ever, and hold up all behind it.
        if len(contents) > 1:
            return sum(_take(session, [content], now) for content in contents)
        contents[0].problems.append(_("It could not be stored: %(error)r", error=error))
        return 0
    for position, refusal in sorted(receipt.refused.items()):
        origins[position].problems.append(f"{sent[position].header}: {refusal}")
    return receipt.added


def _keep_latest(session: Session, bad: Sequence[Content]) -> None:
    session.add_all(map(_described, bad))
    kept = Counter[str]()
    for one in latest_bad_messages(session):
        if kept.total() < BAD_KEPT and kept[one.topic] < BAD_KEPT_PER_TOPIC:
            kept[one.topic] += 1
        else:
            session.delete(one)


def _described(content: Content) -> BadMessage:
    message = content.message
    return BadMessage(
        received_at=message.received_at,
        topic=excerpt(message.topic, _LONGEST_EXCERPT),
        payload=excerpt(message.payload.decode(errors="replace"), _LONGEST_EXCERPT),
        reason=excerpt(" ".join(dict.fromkeys(content.problems)), _LONGEST_EXCERPT),
        unmapped=content.unmapped,
    )
