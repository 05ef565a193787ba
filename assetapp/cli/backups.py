"""Commands that copy the whole installation."""

from pathlib import Path

import click

from assetapp.cli.common import say
from assetapp.cli.output import OUTPUT_FILE
from assetapp.cli.sessions import existing_database, require_data


@click.command()
@click.argument("file", type=OUTPUT_FILE)
def backup(file: Path) -> None:
    """Copy everything to one file, even while the server runs."""
    from assetapp.core.values.times import utc_now
    from assetapp.jobs.backups import back_up_to

    with existing_database() as session:
        require_data(session)
        back_up_to(session, file, utc_now())
    say(f"Wrote {file}.")


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--force", is_flag=True, help="Replace the data that is here, keeping a copy.")
def restore(file: Path, force: bool) -> None:
    """Check a backup, and make it this installation's data."""
    import sqlite3

    from sqlalchemy.exc import DBAPIError

    from assetapp.core.database import backup
    from assetapp.core.settings import load_settings
    from assetapp.core.values.times import utc_now

    try:
        kept = backup.restore(file, load_settings(), utc_now(), replace=force)
    except (sqlite3.Error, DBAPIError) as error:
        cause = getattr(error, "orig", error)
        raise click.ClickException(f"Nothing was restored: {cause}.") from None
    say(f"Restored {file}. If a server is running, restart it.")
    if kept:
        say(f"What was here is kept as {kept}.")


@click.command("copy-to-postgres")
@click.argument("url")
def copy_to_postgres(url: str) -> None:
    """Copy this installation to an empty PostgreSQL database, and verify the copy.

    URL is as postgresql://user@host/database. Stop the server first, or what it saves
    afterwards is left behind.
    """
    from assetapp.core.database.installation import has_data
    from assetapp.core.database.storage import opened_database
    from assetapp.core.database.transfer import transfer
    from assetapp.core.settings import load_settings

    if not url.startswith("postgres"):
        raise click.UsageError("Give a URL such as postgresql://user@host/database.")
    target_settings = load_settings().model_copy(update={"database_url": url})
    with existing_database() as session:
        require_data(session)
        with opened_database(target_settings) as target:
            if has_data(target):
                raise click.ClickException("That database has data already. Nothing was copied.")
            row_count = transfer(session.get_bind().engine, target)
    say(f"Copied and verified {row_count:,} rows. Now set ASSETAPP_DATABASE_URL to that URL.")
