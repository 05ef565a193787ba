"""Letting requests go before background work.

A process runs only one thread's Python at a time, so a busy job would slow every page.
"""

import threading
import time
from typing import Any

import sqlalchemy as sa
from flask import Flask, g, has_request_context, request

# However busy the server is, work that has waited this long goes on for a while.
_LONGEST_WAIT_S = 2.0
_THEN_WORKS_S = 0.5


class Precedence:
    """While any request is being answered, holds each other thread back at its next query."""

    def __init__(self, engine: sa.Engine) -> None:
        self._request_count = 0
        self._request_ended = threading.Condition()
        self._this_thread = threading.local()
        sa.event.listen(engine, "before_cursor_execute", self._give_way)

    def watch(self, app: Flask) -> None:
        """Give this application's requests precedence, from before their other hooks run."""
        app.before_request_funcs.setdefault(None, []).insert(0, self._begin_request)
        app.teardown_request(self._end_request)

    def _begin_request(self) -> None:
        # The import pages wait for a background thread, which must not wait for them in turn.
        if request.blueprint == "imports":
            return
        g.has_precedence = True
        with self._request_ended:
            self._request_count += 1

    def _end_request(self, error: BaseException | None) -> None:
        if g.pop("has_precedence", False):
            with self._request_ended:
                self._request_count -= 1
                self._request_ended.notify_all()

    def _give_way(self, connection: sa.Connection, *_query: Any) -> None:
        if self._request_count == 0 or has_request_context():
            return
        # A request may be waiting for the write lock that this thread holds.
        if "begin" in connection.get_execution_options():
            return
        if time.monotonic() < getattr(self._this_thread, "works_until", 0):
            return
        with self._request_ended:
            quiet = self._request_ended.wait_for(lambda: self._request_count == 0, _LONGEST_WAIT_S)
        if not quiet:
            self._this_thread.works_until = time.monotonic() + _THEN_WORKS_S
