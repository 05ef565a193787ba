"""Commands for API tokens."""

import csv
import sys
from typing import TYPE_CHECKING

import click

from assetapp.cli.common import database, say

if TYPE_CHECKING:
    from sqlmodel import Session

    from assetapp.plant.accounts.models import User


@click.group()
def token() -> None:
    """Manage API tokens."""


@token.command()
@click.argument("email")
@click.option("--name", default="Command line", show_default=True, help="What will use it.")
def create(email: str, name: str) -> None:
    """Print a new token with that user's rights. It is not shown again."""
    from assetapp.core.values.parsing import Conventions
    from assetapp.core.values.times import Stamp, utc_now
    from assetapp.plant.accounts.tokens import NAME, create_token

    if not (name := NAME.parse(name, Conventions())):
        raise click.BadParameter("It cannot be empty.", param_hint="--name")
    with database() as session:
        click.echo(create_token(session, _user(session, email), name, Stamp(utc_now())))


@token.command("list")
@click.argument("email", required=False)
def list_tokens(email: str | None) -> None:
    """List everyone's tokens, or one user's, as CSV."""
    from sqlmodel import col, select

    from assetapp.core.files.spreadsheets import as_text
    from assetapp.plant.accounts.tokens import ApiToken

    with database() as session:
        query = select(ApiToken).order_by(col(ApiToken.id))
        if email:
            query = query.where(ApiToken.user_id == _user(session, email).id)
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(["id", "user", "name", "created", "last_used", "revoked"])
        for one in session.exec(query):
            times = (one.created_at, one.last_used_at, one.revoked_at)
            cells = (time and time.isoformat(timespec="seconds") for time in times)
            writer.writerow([one.id, as_text(one.user.email), as_text(one.name), *cells])


@token.command()
@click.argument("token_id", metavar="ID", type=int)
def revoke(token_id: int) -> None:
    """Stop a token for good. `token list` gives its ID."""
    from assetapp.core.database.tables import LARGEST_ID
    from assetapp.core.values.times import Stamp, utc_now
    from assetapp.plant.accounts.tokens import ApiToken, revoke_token

    with database() as session:
        if not (0 < token_id <= LARGEST_ID and (found := session.get(ApiToken, token_id))):
            raise click.ClickException(f"There is no token {token_id}.")
        revoke_token(session, found, Stamp(utc_now()))
        say(f"“{found.name}” of {found.user.email} is revoked.")


def _user(session: "Session", email: str) -> "User":
    from assetapp.plant.accounts.service import find_user

    if (user := find_user(session, email)) is None:
        raise click.ClickException(f"{email} has no account.")
    return user


COMMANDS: tuple[click.Command, ...] = (token,)
