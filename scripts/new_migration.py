"""Draft the next migration from the models: `python scripts/new_migration.py "Add parts"`."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from alembic import command
from alembic.script import ScriptDirectory

import assetapp.app  # noqa: F401  (loads every table)
from assetapp.core.database.storage import alembic_config, open_database
from assetapp.core.settings import Settings


def main(message: str) -> None:
    config = alembic_config()
    number = int(ScriptDirectory.from_config(config).get_current_head() or 0) + 1
    with TemporaryDirectory() as folder:
        engine = open_database(Settings(home=Path(folder), database_url=None))
        with engine.connect() as connection:
            config.attributes["connection"] = connection
            command.revision(config, message, autogenerate=True, rev_id=f"{number:04}")
        engine.dispose()


if __name__ == "__main__":
    main(sys.argv[1])
