"""Commands for users."""

from typing import TYPE_CHECKING

import click

from assetapp.cli.common import read_password_line, say
from assetapp.cli.sessions import database, existing_database

if TYPE_CHECKING:
    from sqlmodel import Session

    from assetapp.plant.accounts.models import User

_password_stdin_option = click.option(
    "--password-stdin", is_flag=True, help="Read the password from standard input."
)


@click.group()
def user() -> None:
    """Manage users."""


@user.command()
@click.argument("email")
@click.option(
    "--role", required=True, type=click.Choice(["viewer", "technician", "planner", "admin"])
)
@click.option("--name", default="")
@click.option("--site", "sites", multiple=True, metavar="NAME", help="Limit the user to this site.")
@_password_stdin_option
def add(email: str, role: str, name: str, sites: tuple[str, ...], password_stdin: bool) -> None:
    """Add a user."""
    from assetapp.core.values.times import Stamp, utc_now
    from assetapp.plant.accounts.models import Role
    from assetapp.plant.accounts.service import save_user
    from assetapp.plant.assets.service import require_site

    new_password = _ask_password(from_stdin=password_stdin)
    with database() as session:
        site_ids = [require_site(session, site_name).id for site_name in sites]
        values = {
            "email": email,
            "name": name,
            "role": Role(role),
            "password": new_password,
            "site_ids": site_ids or None,
        }
        account = save_user(session, None, values, Stamp(utc_now()))
        say(f"Added {account.email} as {role}.")


@user.command()
@click.argument("email")
@_password_stdin_option
def password(email: str, password_stdin: bool) -> None:
    """Set a user's password, for an admin who has lost it."""
    from assetapp.core.values.times import Stamp, utc_now
    from assetapp.plant.accounts.service import save_user

    with existing_database() as session:
        account = require_user(session, email)
        new_password = _ask_password(from_stdin=password_stdin)
        save_user(session, account, {"password": new_password}, Stamp(utc_now()))
    say("The password is changed.")


def require_user(session: "Session", email: str) -> "User":
    """The user with this e-mail address. If there is none, the command fails."""
    from assetapp.plant.accounts.service import find_user

    account = find_user(session, email)
    if account is None:
        raise click.ClickException(f"{email} has no account.")
    return account


def _ask_password(*, from_stdin: bool) -> str:
    if from_stdin:
        return read_password_line()
    return str(click.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))
