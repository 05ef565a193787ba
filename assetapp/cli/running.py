"""Commands that run the product and let people in."""

import sys
from datetime import UTC, datetime

import click

from assetapp.cli.common import Time, database, say

_port = click.option("--port", type=click.IntRange(0, 65535), default=8000, show_default=True)


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="0.0.0.0 serves the network.")
@_port
def serve(host: str, port: int) -> None:
    """Run the web server and the scheduled jobs."""
    from assetapp.app import create_app, server

    with database():
        app = create_app()
    server.serve(app, host, port, say)


@click.command()
@_port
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

    with database() as session:
        now = as_of and as_of.replace(tzinfo=as_of.tzinfo or UTC)
        failures = run_jobs(session.get_bind().engine, now, load_settings())
    if failures:
        raise click.ClickException("\n".join(["Some work failed; the rest is done.", *failures]))
    say("The jobs are up to date.")


@click.command()
def worker() -> None:
    """Share the jobs, imports, reports and notices with other workers, on PostgreSQL."""
    import logging

    from assetapp.core.settings import load_settings

    with database() as session:
        if (engine := session.get_bind().engine).dialect.name != "postgresql":
            raise click.ClickException(
                "Workers need PostgreSQL. On SQLite the server does the jobs."
            )
        from assetapp.jobs.workers import work

        logging.getLogger("assetapp").setLevel((settings := load_settings()).log_level)
        say("The worker is ready (Ctrl+C stops it after its task).")
        work(engine, settings)


@click.group()
def user() -> None:
    """Manage users."""


_from_stdin = click.option(
    "--password-stdin", is_flag=True, help="Read the password from standard input."
)


def _password(from_stdin: bool) -> str:
    if from_stdin:
        return sys.stdin.readline().rstrip("\r\n")
    return str(click.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))


@user.command()
@click.argument("email")
@click.option(
    "--role", required=True, type=click.Choice(["viewer", "technician", "planner", "admin"])
)
@click.option("--name", default="")
@click.option("--site", "sites", multiple=True, metavar="NAME", help="Limit the user to this site.")
@_from_stdin
def add(email: str, role: str, name: str, sites: tuple[str, ...], password_stdin: bool) -> None:
    """Add a user."""
    from assetapp.core.values.times import Stamp, utc_now
    from assetapp.plant.accounts.models import Role
    from assetapp.plant.accounts.service import save_user
    from assetapp.plant.assets.service import require_site

    values: dict[str, object] = {
        "email": email,
        "name": name,
        "role": Role(role),
        "password": _password(password_stdin),
    }
    with database() as session:
        values["site_ids"] = [require_site(session, one).id for one in sites] or None
        say(f"Added {save_user(session, None, values, Stamp(utc_now())).email} as {role}.")


@user.command()
@click.argument("email")
@_from_stdin
def password(email: str, password_stdin: bool) -> None:
    """Set a user's password, for an admin who has lost it."""
    from assetapp.core.values.times import Stamp, utc_now
    from assetapp.plant.accounts.service import find_user, save_user

    with database() as session:
        if (found := find_user(session, email)) is None:
            raise click.ClickException(f"{email} has no account.")
        save_user(session, found, {"password": _password(password_stdin)}, Stamp(utc_now()))
    say("The password is changed.")
