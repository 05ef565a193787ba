"""Commands for API tokens."""

import csv
import sys
from datetime import datetime

import click

from assetapp.cli.common import say
from assetapp.cli.sessions import existing_database, warn_if_no_data
from assetapp.cli.users import require_user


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

    name = NAME.parse(name, Conventions())
    if not name:
        raise click.BadParameter("It cannot be empty.", param_hint="--name")
    with existing_database() as session:
        user = require_user(session, email)
        click.echo(create_token(session, user, name, Stamp(utc_now())))


@token.command("list")
@click.argument("email", required=False)
def list_tokens(email: str | None) -> None:
    """List everyone's tokens, or one user's, as CSV."""
    from sqlmodel import col, select

    from assetapp.core.files.spreadsheets import escape_formula
    from assetapp.plant.accounts.tokens import ApiToken

    with existing_database() as session:
        warn_if_no_data(session)
        query = select(ApiToken).order_by(col(ApiToken.id))
        if email:
            query = query.where(ApiToken.user_id == require_user(session, email).id)
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(["id", "user", "name", "created", "last_used", "revoked"])
        for api_token in session.exec(query):
            row = [
                api_token.id,
                escape_formula(api_token.user.email),
                escape_formula(api_token.name),
                _time_cell(api_token.created_at),
                _time_cell(api_token.last_used_at),
                _time_cell(api_token.revoked_at),
            ]
            writer.writerow(row)


@token.command()
@click.argument("token_id", metavar="ID", type=int)
def revoke(token_id: int) -> None:
    """Stop a token for good. `token list` gives its ID."""
    from assetapp.core.database.tables import LARGEST_ID
    from assetapp.core.values.times import Stamp, utc_now
    from assetapp.plant.accounts.tokens import ApiToken, revoke_token

    with existing_database() as session:
        api_token = session.get(ApiToken, token_id) if 0 < token_id <= LARGEST_ID else None
        if api_token is None:
            raise click.ClickException(f"There is no token {token_id}.")
        revoke_token(session, api_token, Stamp(utc_now()))
        say(f"“{api_token.name}” of {api_token.user.email} is revoked.")


def _time_cell(instant: datetime | None) -> str:
    return instant.isoformat(timespec="seconds") if instant else ""
