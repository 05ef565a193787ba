"""The listener: receive, commit, acknowledge, and wait out a broker or database that is away."""

import logging
import sqlite3
import time
from collections.abc import Callable, Iterator, Set
from contextlib import closing
from typing import NamedTuple, TypeVar

from sqlalchemy import Engine
from sqlalchemy.exc import DBAPIError
from sqlmodel import Session

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.times import utc_now
from assetapp.gateways.sensors import service
from assetapp.gateways.sensors.broker import Broker
from assetapp.gateways.sensors.connection import BrokerError, Connection, SetupError
from assetapp.gateways.sensors.mappings import mapped_topics
from assetapp.gateways.sensors.models import HEARTBEAT, State
from assetapp.gateways.sensors.subscriptions import Subscriptions

log = logging.getLogger(__name__)
_ResultT = TypeVar("_ResultT")

# How often to look at the mappings, and for a request to stop.
_POLL_INTERVAL_S = 1.0
# The pause before another try doubles from the first to the longest.
_FIRST_PAUSE_S = 0.5
_LONGEST_PAUSE_S = HEARTBEAT.total_seconds()


class _Status(NamedTuple):
    state: State
    problem: str
    topics: Set[str] | None


class Listening:
    """A running listener. It subscribes to `topics`, and to the topics of all mappings.

    One thread receives, commits and acknowledges in turn, so that nothing is acknowledged before
    it is committed.
    """

    def __init__(self, engine: Engine, broker: Broker, client_id: str, topics: Set[str]) -> None:
        self._engine = engine
        self._broker = broker
        self._topics = topics
        self._identity = service.Identity(str(broker.address), client_id)
        self._stopping = False
        self._has_connected = False
        self._reported_status: _Status | None = None
        self._reported_at_s = 0.0

    def stop(self) -> None:
        """Have `run` finish its batch and return. It takes no lock, so a signal may call it."""
        self._stopping = True

    def run(self) -> None:
        """Listen until stopped. A wrong set-up is refused at the start, and waited out later."""
        pauses = _growing_pauses()
        while not self._stopping:
            began_s = time.monotonic()
            try:
                self._connect_and_listen()
            except BrokerError as error:
                if isinstance(error, SetupError) and not self._has_connected:
                    self._report(State.STOPPED, str(error))
                    raise RefusedError(str(error)) from None
                self._report(State.RETRYING, str(error))
                if time.monotonic() - began_s > _LONGEST_PAUSE_S:  # It had worked for a while.
                    pauses = _growing_pauses()
                self._sleep(next(pauses))
        self._report(State.STOPPED)

    def _connect_and_listen(self) -> None:
        with closing(Connection(self._broker, self._identity.client_id)) as connection:
            try:
                connection.open()
                self._has_connected = True
                self._listen(connection)
            except BrokerError:
                self._commit(connection)  # What came at QoS 0 will not come again.
                raise
            self._commit(connection)

    def _listen(self, connection: Connection) -> None:
        earlier_topics = self._with_database(
            lambda session: service.subscribed_topics(session, self._identity)
        )
        subscriptions = Subscriptions(connection, earlier_topics)
        next_poll_s = time.monotonic()
        while not self._stopping:
            now_s = time.monotonic()
            if now_s >= next_poll_s:
                subscriptions.follow(self._with_database(mapped_topics) | self._topics)
                self._report(State.CONNECTED, subscriptions.problem, subscriptions.topics)
                next_poll_s = time.monotonic() + _POLL_INTERVAL_S
            elif now_s >= connection.pace.due_s:
                self._commit(connection)
            else:
                connection.receive(min(next_poll_s, connection.pace.due_s) - now_s)

    def _commit(self, connection: Connection) -> None:
        """Store the batch, and only then acknowledge it."""
        if batch := connection.batch:
            self._with_database(
                lambda session: service.store(session, self._identity, batch, utc_now())
            )
            connection.acknowledge()

    def _report(self, state: State, problem: str = "", topics: Set[str] | None = None) -> None:
        """Log and store a change of status. An unchanged one is stored again at each heartbeat."""
        identity = self._identity
        status = _Status(state, problem, topics)
        if status != self._reported_status:
            line = f"{identity.broker} as {identity.client_id}: {state}. {problem}".strip()
            log.log(logging.WARNING if problem else logging.INFO, line)
        elif time.monotonic() - self._reported_at_s < HEARTBEAT.total_seconds():
            return
        self._with_database(
            lambda session: service.report(session, identity, state, problem, utc_now(), topics)
        )
        self._reported_status = status
        self._reported_at_s = time.monotonic()

    def _with_database(self, work: Callable[[Session], _ResultT]) -> _ResultT:
        """Try some work until the database allows it, or the listener is stopped.

        Meanwhile the broker keeps what is unacknowledged.
        """
        pauses = _growing_pauses()
        while True:
            try:
                with Session(self._engine) as session:
                    return work(session)
            # The refusal is of readings that another writer was saving at the same moment.
            except (DBAPIError, sqlite3.Error, RefusedError) as error:
                cause = getattr(error, "orig", error)
                problem = _("The database cannot be used: %(why)s", why=cause)
                if self._stopping:
                    raise RefusedError(problem) from None
                log.warning("%s. Trying again.", problem)
                self._sleep(next(pauses))

    def _sleep(self, seconds: float) -> None:
        """Sleep for some time, or until the listener is stopped."""
        until_s = time.monotonic() + seconds
        while not self._stopping:
            left_s = until_s - time.monotonic()
            if left_s <= 0:
                break
            time.sleep(min(left_s, _POLL_INTERVAL_S))


def _growing_pauses() -> Iterator[float]:
    pause_s = _FIRST_PAUSE_S
    while True:
        yield pause_s
        pause_s = min(2 * pause_s, _LONGEST_PAUSE_S)
