"""Serving the application, with the scheduler beside it."""

import gc
import logging
import signal
import sys
from collections.abc import Callable
from typing import Any

from flask import Flask, Response, request
from sqlmodel import Session
from waitress.server import BaseWSGIServer, MultiSocketServer, create_server

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.jobs.precedence import Precedence
from assetapp.jobs.scheduler import Scheduler
from assetapp.plant.accounts.service import has_admin, setup_token

_THREADS = 8
_PROXY_HEADERS = "x-forwarded-for x-forwarded-proto x-forwarded-host"


def serve(app: Flask, host: str, port: int, say: Callable[[str], None]) -> None:
    """Run until interrupted or terminated. `say` tells the user where the server is."""
    engine = app.extensions["engine"]
    settings = app.extensions["settings"]
    # The level is for our own log alone, as other libraries' details may quote a secret address.
    logging.getLogger("assetapp").setLevel(settings.log_level)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)

    scheduler = Scheduler(engine, settings)
    _connect_jobs(app, scheduler)
    server = _listen(app, host, port, settings.trusted_proxy)
    actual_port = getattr(server, "effective_port", port)  # With port 0, the system picks one.
    address = f"http://{_host_in_link(host)}:{actual_port}"

    signal.signal(signal.SIGTERM, lambda _signal, _frame: sys.exit(0))
    gc.freeze()  # Or each full collection walks all the libraries, while every request waits.
    scheduler.start()
    try:
        say(_("assetapp is at %(address)s (Ctrl+C stops it)", address=address))
        with Session(engine) as session:
            if not has_admin(session):
                link = f"{address}/setup/{setup_token(app.config['SECRET_KEY'])}"
                say(_("Create the first admin with this one-time link: %(link)s", link=link))
        server.run()
    finally:
        server.close()
        scheduler.stop()
        engine.dispose()


def _connect_jobs(app: Flask, scheduler: Scheduler) -> None:
    """Have the jobs give way to requests, and wake them after each request that saves something."""

    def wake_jobs(response: Response) -> Response:
        if request.method in ("POST", "PUT", "PATCH") and response.status_code < 400:
            scheduler.wake()
        return response

    app.extensions["wake jobs"] = scheduler.wake  # For work that outlasts its request.
    app.extensions["has workers"] = scheduler.has_workers
    precedence = Precedence(app.extensions["engine"])
    for pages_or_api in (app, app.extensions["api"]):
        precedence.watch(pages_or_api)
        pages_or_api.after_request(wake_jobs)


def _listen(
    app: Flask, host: str, port: int, trusted_proxy: str | None
) -> BaseWSGIServer | MultiSocketServer:
    """A server that has its port, and does not answer yet."""
    options: dict[str, Any] = {"threads": _THREADS, "ident": "assetapp"}
    if trusted_proxy:  # From anyone else, these headers are dropped.
        options["trusted_proxy"] = trusted_proxy
        options["trusted_proxy_headers"] = _PROXY_HEADERS
    try:
        return create_server(app, host=host, port=port, **options)
    except (OSError, ValueError) as error:
        message = _(
            "Cannot listen on %(host)s:%(port)s: %(error)s", host=host, port=port, error=error
        )
        raise RefusedError(message) from None


def _host_in_link(host: str) -> str:
    if host in ("0.0.0.0", "::"):  # These stand for every address of the machine.
        return "localhost"
    is_ipv6 = ":" in host
    return f"[{host}]" if is_ipv6 else host
