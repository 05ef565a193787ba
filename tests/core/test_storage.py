import shutil
import sqlite3
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import text
from sqlmodel import SQLModel

from assetapp.core.database.storage import migrate
from assetapp.core.settings import bundled
from tests.support.commands import cli
from tests.support.files import rows_of


@pytest.fixture
def no_waiting_for_the_disk():
    """Overridden, as these tests are about the real settings."""


def test_the_migrations_build_what_the_models_describe(session):
    assert (
        compare_metadata(MigrationContext.configure(session.connection()), SQLModel.metadata) == []
    )


@pytest.mark.sqlite
def test_sqlite_is_set_up_to_lose_nothing(session):
    pragmas = ("journal_mode", "synchronous", "foreign_keys")
    assert [session.scalar(text(f"PRAGMA {name}")) for name in pragmas] == ["wal", 2, 1]


@pytest.fixture
def upgrade(session, plant, home, tmp_path):
    """Migrates a database that has a pump, with one more migration whose body is given."""
    plant.station()
    head = session.scalar(text("SELECT version_num FROM alembic_version"))
    session.rollback()
    scripts = shutil.copytree(bundled("migrations"), tmp_path / "migrations")

    def upgrade(body):
        source = f"from alembic import op\nrevision = 'next'\ndown_revision = '{head}'\n"
        (scripts / "versions" / "next.py").write_text(f"{source}def upgrade():\n    {body}\n")
        migrate(session.get_bind(), home / "backups", scripts)

    return upgrade


@pytest.mark.sqlite
def test_a_migration_is_preceded_by_a_backup_and_keeps_related_rows(upgrade, plant, home):
    upgrade("with op.batch_alter_table('asset', recreate='always'): pass")
    [backup] = (home / "backups").iterdir()
    with closing(sqlite3.connect(backup)) as copy:
        assert copy.execute("SELECT count(*) FROM asset").fetchone() == (4,)
    assert len(plant.rows("curves")) == 28


def test_alerts_in_the_first_format_open_whole(first_format):
    [before] = rows_of(cli("export", "alerts").stdout)
    cli("run")
    [after] = rows_of(cli("export", "alerts").stdout)
    assert (before["asset"], before["kind"], before["work_order"]) == (
        "P-1",
        "vibration",
        "WO-00001",
    )
    assert after == before | {"likely_cause": "bearing"}


def test_a_failed_migration_changes_nothing(upgrade, plant):
    with pytest.raises(ZeroDivisionError):
        upgrade("op.drop_table('curve'); 1 / 0")
    assert len(plant.rows("curves")) == 28


def test_data_from_a_newer_release_is_refused(upgrade):
    upgrade("pass")
    assert "newer assetapp" in cli("run", status=1).stderr


def test_a_damaged_file_is_named_without_a_traceback(home):
    (home / "assetapp.db").write_text("not a database, but long enough to be taken for one" * 9)
    assert "The database cannot be used" in cli("run", status=1).stderr


def test_a_malformed_setting_names_its_variable(monkeypatch):
    monkeypatch.setenv("ASSETAPP_JOB_INTERVAL_S", "soon")
    assert "ASSETAPP_JOB_INTERVAL_S" in cli("run", status=1).stderr
