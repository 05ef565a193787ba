"""Data of each released format opens whole."""

import zipfile

import pytest
from alembic.script import ScriptDirectory

from assetapp.app import create_app
from assetapp.core.database.storage import alembic_config
from assetapp.demo.views import make_demo
from tests.support.commands import cli
from tests.support.common import DATA
from tests.support.files import tables
from tests.support.visitor import enter

FORMATS = sorted((DATA / "formats").glob("*.zip"))


def test_the_kept_formats_are_those_of_our_migrations():
    known = {
        script.revision for script in ScriptDirectory.from_config(alembic_config()).walk_revisions()
    }
    assert set() < {kept.stem for kept in FORMATS} <= known


@pytest.mark.parametrize("kept", FORMATS, ids=lambda path: path.stem)
def test_every_row_survives_the_upgrade_and_the_product_works_on_it(kept, home, tmp_path):
    with zipfile.ZipFile(kept) as archive:
        before = tables(archive.extract("assetapp.db", tmp_path))
    cli("restore", kept)
    after = tables(home / "assetapp.db")
    for name in before.keys() - {"alembic_version"}:
        assert len(after[name]) >= len(before[name]), name
        for old, new in zip(before[name], after[name], strict=False):
            assert old.items() <= new.items(), name

    cli("run")
    app = make_demo(create_app())
    admin = enter(app, "admin")
    for path in (
        "/",
        "/assets/1",
        "/orders/1",
        "/alerts/1",
        "/waveforms/1",
        "/reports",
        "/changes",
    ):
        assert admin.open(path).status == 200, path
    for study in before.get("study", []):
        assert admin.open(f"/studies/{study['id']}").html.select(".working li"), study["name"]
    assert admin.fetch("/reports/archive/1.pdf").startswith(b"%PDF")
    app.extensions["engine"].dispose()
