"""The listener: receive, commit, acknowledge, and outlast whatever goes away meanwhile."""

import logging
import sqlite3
import time
from collections.abc import Callable, Iterator, Set
from contextlib import closing
from typing import TypeVar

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
T = TypeVar("T")

_LOOK_EVERY_S = 1.0  # at the mappings, and for a request to stop
_FIRST_PAUSE_S, _LONGEST_PAUSE_S = 0.5, HEARTBEAT.total_seconds()


class Listening:
    """One thread does it all, so nothing is acknowledged that the lines before did not commit."""

    def __init__(self, engine: Engine, broker: Broker, client_id: str, topics: Set[str]) -> None:
        self._engine, self._broker, self._topics = engine, broker, topics
        self._who = service.Identity(str(broker.address), client_id)
        self._stopping = self._has_connected = False
        self._told: tuple[State, str, Set[str] | None] | None = None
        self._told_s = 0.0

    def stop(self) -> None:
        """Have `run` finish its batch and return. It takes no lock, so a signal may call it."""
        self._stopping = True

    def run(self) -> None:
        """Listen until stopped. A wrong set-up is refused at the start, and waited out later."""
        pauses = _pauses()
        while not self._stopping:
            began_s = time.monotonic()
            try:
                self._connect_and_listen()
            except BrokerError as error:
                if isinstance(error, SetupError) and not self._has_connected:
                    self._tell(State.STOPPED, str(error))
                    raise RefusedError(str(error)) from None
                self._tell(State.RETRYING, str(error))
                if time.monotonic() - began_s > _LONGEST_PAUSE_S:
                    pauses = _pauses()
                self._sleep(next(pauses))
        self._tell(State.STOPPED)

    def _connect_and_listen(self) -> None:
        with closing(Connection(self._broker, self._who.client_id)) as connection:
            try:
                connection.open()
                self._has_connected = True
                self._listen(connection)
            except BrokerError:
                self._commit(connection)  # What came at QoS 0 will not come again.
                raise
            self._commit(connection)

    def _listen(self, connection: Connection) -> None:
        before = self._insist(lambda session: service.subscribed_topics(session, self._who))
        subscriptions = Subscriptions(connection, before)
        look_s = time.monotonic()
        while not self._stopping:
            now_s = time.monotonic()
            if now_s >= look_s:
                subscriptions.follow(self._insist(mapped_topics) | self._topics)
                self._tell(State.CONNECTED, subscriptions.problem, subscriptions.topics)
                look_s = time.monotonic() + _LOOK_EVERY_S
            elif now_s >= connection.pace.due_s:
                self._commit(connection)
            else:
                connection.receive(min(look_s, connection.pace.due_s) - now_s)

    def _commit(self, connection: Connection) -> None:
        if batch := connection.batch:
            self._insist(lambda session: service.store(session, self._who, batch, utc_now()))
            connection.acknowledge()

    def _tell(self, state: State, problem: str = "", topics: Set[str] | None = None) -> None:
        """Log a change once. The page is also told, now and then, that nothing has changed."""
        if (news := (state, problem, topics)) != self._told:
            line = f"{self._who.broker} as {self._who.client_id}: {state}. {problem}".strip()
            log.log(logging.WARNING if problem else logging.INFO, line)
        elif time.monotonic() - self._told_s < HEARTBEAT.total_seconds():
            return
        self._insist(
            lambda session: service.report(session, self._who, state, problem, utc_now(), topics)
        )
        self._told, self._told_s = news, time.monotonic()

    def _insist(self, work: Callable[[Session], T]) -> T:
        """Try until the database does it. Meanwhile the broker keeps what is unacknowledged."""
        pauses = _pauses()
        while True:
            try:
                with Session(self._engine) as session:
                    return work(session)
            # The refusal is of readings that another writer was saving at the same moment.
            except (DBAPIError, sqlite3.Error, RefusedError) as error:
                problem = _(
                    "The database cannot be used: %(why)s", why=getattr(error, "orig", error)
                )
                if self._stopping:
                    raise RefusedError(problem) from None
                log.warning("%s. Trying again.", problem)
                self._sleep(next(pauses))

    def _sleep(self, seconds: float) -> None:
        until_s = time.monotonic() + seconds
        while not self._stopping and (left_s := until_s - time.monotonic()) > 0:
            time.sleep(min(left_s, _LOOK_EVERY_S))


def _pauses() -> Iterator[float]:
    pause_s = _FIRST_PAUSE_S
    while True:
        yield pause_s
        pause_s = min(2 * pause_s, _LONGEST_PAUSE_S)
