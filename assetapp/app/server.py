"""Serving the application, with the scheduler beside it."""

import gc
import logging
import signal
import sys
from collections.abc import Callable
from typing import Any

from flask import Flask, Response, request
from sqlmodel import Session
from waitress.server import create_server

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.jobs.precedence import Precedence
from assetapp.jobs.scheduler import Scheduler
from assetapp.plant.accounts.service import has_admin, setup_token


def serve(app: Flask, host: str, port: int, say: Callable[[str], None]) -> None:
    """Run until interrupted or terminated."""
    engine, settings = app.extensions["engine"], app.extensions["settings"]
    scheduler = Scheduler(engine, settings)
    # Ours alone: other libraries' details may quote a secret address.
    logging.getLogger("assetapp").setLevel(settings.log_level)
    proxy: dict[str, Any] = {}
    if settings.trusted_proxy:  # From anyone else, these headers are dropped.
        headers = "x-forwarded-for x-forwarded-proto x-forwarded-host"
        proxy = {"trusted_proxy": settings.trusted_proxy, "trusted_proxy_headers": headers}

    def wake_jobs(response: Response) -> Response:
        if request.method in ("POST", "PUT", "PATCH") and response.status_code < 400:
            scheduler.wake()
        return response

    app.extensions["wake jobs"] = scheduler.wake  # For work that outlasts its request.
    app.extensions["has workers"] = scheduler.has_workers
    precedence = Precedence(engine)
    for one in (app, app.extensions["api"]):
        precedence.watch(one)
        one.after_request(wake_jobs)

    try:
        server = create_server(app, host=host, port=port, threads=8, ident="assetapp", **proxy)
    except (OSError, ValueError) as error:
        message = _(
            "Cannot listen on %(host)s:%(port)s: %(error)s", host=host, port=port, error=error
        )
        raise RefusedError(message) from None
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    name = {"0.0.0.0": "localhost", "::": "localhost"}.get(
        host, f"[{host}]" if ":" in host else host
    )
    address = f"http://{name}:{getattr(server, 'effective_port', port)}"

    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(0))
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
