"""People first. A process runs one thread's Python at a time, so the jobs wait for the requests."""

import threading
import time
from typing import Any

import sqlalchemy as sa
from flask import Flask, g, has_request_context, request

# However busy the server is, work that has waited this long goes on for a while.
_LONGEST_WAIT_S, _THEN_WORKS_S = 2.0, 0.5


class Precedence:
    """Holds back, at its next query, each thread that is not answering a request."""

    def __init__(self, engine: sa.Engine) -> None:
        self._requests, self._changed = 0, threading.Condition()
        self._own = threading.local()
        sa.event.listen(engine, "before_cursor_execute", self._give_way)

    def watch(self, app: Flask) -> None:
        app.before_request_funcs.setdefault(None, []).insert(0, self._begin)
        app.teardown_request(self._end)

    def _begin(self) -> None:
        if request.blueprint != "imports":  # Those pages wait for such a thread.
            g.has_precedence = True
            with self._changed:
                self._requests += 1

    def _end(self, error: BaseException | None) -> None:
        if g.pop("has_precedence", False):
            with self._changed:
                self._requests -= 1
                self._changed.notify_all()

    def _give_way(self, connection: sa.Connection, *_query: Any) -> None:
        if not self._requests or has_request_context():
            return
        # A request may be waiting for the write lock that this one holds.
        writes = "begin" in connection.get_execution_options()
        if writes or time.monotonic() < getattr(self._own, "works_until", 0):
            return
        with self._changed:
            if not self._changed.wait_for(lambda: not self._requests, _LONGEST_WAIT_S):
                self._own.works_until = time.monotonic() + _THEN_WORKS_S
