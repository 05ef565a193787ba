"""Commands that run the server and the jobs."""

from datetime import UTC, datetime

import click

from assetapp.cli.common import Time, say
from assetapp.cli.sessions import database

_port_option = click.option(
    "--port", type=click.IntRange(0, 65535), default=8000, show_default=True
)


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="0.0.0.0 serves the network.")
@_port_option
def serve(host: str, port: int) -> None:
    """Run the web server and the scheduled jobs."""
    from assetapp.app import create_app, server

    with database():  # It explains a database that cannot be used.
        app = create_app()
    server.serve(app, host, port, say)


@click.command()
@_port_option
def demo(port: int) -> None:
    """Serve four demo plants with simulated readings, from a temporary folder."""
    from pathlib import Path
    from tempfile import TemporaryDirectory

    from assetapp.app import create_app, server
    from assetapp.core.settings import Settings
    from assetapp.core.values.times import utc_now
    from assetapp.demo.build import build_demo
    from assetapp.demo.views import make_demo

    with TemporaryDirectory(prefix="assetapp-demo-") as folder:
        say("Simulating a year of readings and work…")
        app = create_app(Settings(home=Path(folder), database_url=None, inbox=None))
        build_demo(app.extensions["engine"], utc_now())
        server.serve(make_demo(app), "127.0.0.1", port, say)


@click.command()
@click.option(
    "--as-of", type=Time(), help="Ignore later readings and dates. UTC if it has no offset."
)
def run(as_of: datetime | None) -> None:
    """Run every scheduled job once."""
    from assetapp.core.settings import load_settings
    from assetapp.jobs.run import run_jobs

    if as_of and as_of.tzinfo is None:
        as_of = as_of.replace(tzinfo=UTC)
    with database() as session:
        failures = run_jobs(session.get_bind().engine, as_of, load_settings())
    if failures:
        raise click.ClickException("\n".join(["Some work failed; the rest is done.", *failures]))
    say("The jobs are up to date.")


@click.command()
def worker() -> None:
    """Share the jobs, imports, reports and notices with other workers, on PostgreSQL."""
    import logging

    from assetapp.core.database.storage import database_url
    from assetapp.core.settings import load_settings

    settings = load_settings()
    if database_url(settings).get_backend_name() == "sqlite":
        raise click.ClickException("Workers need PostgreSQL. On SQLite the server does the jobs.")
    with database() as session:
        from assetapp.jobs.workers import work  # It needs the `postgres` extra.

        logging.getLogger("assetapp").setLevel(settings.log_level)
        say("The worker is ready (Ctrl+C stops it after its task).")
        work(session.get_bind().engine, settings)
