import os
import shutil
import sqlite3
from contextlib import ExitStack, closing
from datetime import UTC, datetime

import pytest
from argon2 import PasswordHasher
from hypothesis import settings as hypothesis_settings
from hypothesis.internal.cache import LRUCache
from hypothesis.internal.conjecture import providers
from sqlalchemy import Pool, create_engine, event
from sqlmodel import Session

from assetapp.app import create_app
from assetapp.core.database.storage import migrate, open_database
from assetapp.core.database.transfer import transfer
from assetapp.core.settings import Settings, bundled
from assetapp.core.values import times
from assetapp.demo.build import build_demo
from assetapp.demo.views import make_demo
from assetapp.plant.accounts import service as accounts
from assetapp.plant.accounts.models import Role
from tests.support.common import DATA, PASSWORD, STAMP, at, tool
from tests.support.compiled import share_compiled_code
from tests.support.mail import Mailbox
from tests.support.plant import Plant
from tests.support.visitor import Visitor

hypothesis_settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis_settings.load_profile("seeded")
# The real algorithm at its lowest cost, as most tests sign in.
accounts._hasher = PasswordHasher(time_cost=1, memory_cost=8, parallelism=1)


@pytest.fixture(scope="session", autouse=True)
def compiled_code(tmp_path_factory):
    share_compiled_code(tmp_path_factory.mktemp("templates"))


@pytest.fixture(autouse=True)
def no_waiting_for_the_disk():
    """No test cuts the power, so SQLite need not flush each commit. Other processes still do."""

    def skip_flushing(connection, _record, _proxy):
        if isinstance(connection, sqlite3.Connection):
            connection.execute("PRAGMA synchronous = OFF")

    event.listen(Pool, "checkout", skip_flushing)
    yield
    event.remove(Pool, "checkout", skip_flushing)


@pytest.fixture(scope="session")
def migrated_home(tmp_path_factory):
    home = tmp_path_factory.mktemp("migrated")
    open_database(Settings(home=home, database_url=None)).dispose()
    return home


@pytest.fixture(scope="session")
def demo_home(tmp_path_factory):
    """Slow to build, so the first worker that needs it builds it for all."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    built = shared / "built-demo"
    # SQLite's lock works on every system, and ends with its process.
    with closing(sqlite3.connect(shared / "demo.lock", timeout=3600)) as lock:
        lock.execute("BEGIN EXCLUSIVE")
        if not built.exists():
            home = tmp_path_factory.mktemp("demo")
            engine = create_app(Settings(home=home, database_url=None)).extensions["engine"]
            build_demo(engine, at("2026-09-15 14:00"))
            engine.dispose()
            home.rename(built)
    return built


@pytest.fixture
def demo(request, demo_home, tmp_path):
    """The demo's application, on a copy that the test may change."""
    home = shutil.copytree(demo_home, tmp_path / "demo")
    url = None
    with ExitStack() as made:
        if request.config.getoption("postgres"):
            cluster, copied = map(request.getfixturevalue, ("cluster", "demo_postgres"))
            url = made.enter_context(cluster.database(like=copied))
        app = make_demo(create_app(Settings(home=home, database_url=url)))
        app.testing = True
        yield app
        app.extensions["engine"].dispose()


@pytest.fixture(scope="session")
def demo_postgres(cluster, demo_home, tmp_path_factory):
    home = shutil.copytree(demo_home, tmp_path_factory.mktemp("copied") / "demo")
    with cluster.database() as url:
        engines = [open_database(Settings(home=home, database_url=where)) for where in (None, url)]
        transfer(*engines)
        for engine in engines:
            engine.dispose()
        yield url


@pytest.fixture(scope="session")
def cluster():
    from benchmarks.cluster import INITDB, running_cluster

    with running_cluster(tool(*INITDB), durable=False) as cluster:
        yield cluster


@pytest.fixture(scope="session")
def migrated_postgres(cluster, migrated_home):
    with cluster.database() as url:
        open_database(Settings(home=migrated_home, database_url=url)).dispose()
        yield url


@pytest.fixture(autouse=True)
def home(request, tmp_path, migrated_home, monkeypatch):
    """An empty installation, which commands use too. No test touches the user's own."""
    shutil.copytree(migrated_home, tmp_path / "home")
    monkeypatch.setenv("ASSETAPP_HOME", str(tmp_path / "home"))
    monkeypatch.delenv("ASSETAPP_DATABASE_URL", raising=False)
    if not request.config.getoption("postgres"):
        yield tmp_path / "home"
        return
    cluster, migrated = map(request.getfixturevalue, ("cluster", "migrated_postgres"))
    with cluster.database(like=migrated) as url:
        monkeypatch.setenv("ASSETAPP_DATABASE_URL", url)
        yield tmp_path / "home"


@pytest.fixture(autouse=True)
def same_examples(monkeypatch):
    """Has Hypothesis make the same examples whichever tests ran before.

    Even with a seed, it mixes in the constants of every module of ours that has been imported.
    """
    monkeypatch.setattr(providers, "_get_local_constants", providers.Constants)
    monkeypatch.setattr(providers, "CONSTANTS_CACHE", LRUCache(1024))


@pytest.fixture
def set_clock(monkeypatch):
    """Gives a function that sets the application's clock, which then runs on.

    It does not reach other processes.
    """

    def set_clock(text):
        error = at(text) - datetime.now(UTC)

        class Clock(datetime):
            @classmethod
            def now(cls, tz=None):
                return datetime.now(tz) + error

        monkeypatch.setattr(times, "datetime", Clock)

    return set_clock


@pytest.fixture
def session():
    engine = open_database(Settings())
    with Session(engine) as session:
        yield session
    engine.dispose()


@pytest.fixture
def plant(session):
    return Plant(session)


@pytest.fixture
def app():
    app = create_app()
    app.testing = True
    yield app
    app.extensions["engine"].dispose()


@pytest.fixture
def users(session):
    def add(role):
        values = {"email": f"{role}@plant.test", "name": role.title(), "role": role}
        return accounts.save_user(session, None, values | {"password": PASSWORD}, STAMP)

    return {role.value: add(role) for role in Role}


@pytest.fixture
def sign_in(app, users):
    def sign_in(role):
        visitor = Visitor(app)
        visitor.submit("/sign-in", email=f"{role}@plant.test", password=PASSWORD)
        return visitor

    return sign_in


@pytest.fixture
def mailbox():
    mailbox = Mailbox()
    mailbox.start()
    yield mailbox
    mailbox.stop()


@pytest.fixture
def first_format(home, tmp_path):
    """The installation, as a database of the first format with an alert and its order."""
    scripts = shutil.copytree(bundled("migrations"), tmp_path / "migrations")
    for later in sorted((scripts / "versions").glob("*.py"))[1:]:
        later.unlink()
    (home / "assetapp.db").unlink()
    engine = create_engine(f"sqlite:///{home / 'assetapp.db'}")
    migrate(engine, home / "backups", scripts)
    engine.dispose()
    with closing(sqlite3.connect(home / "assetapp.db")) as old:
        old.executescript((DATA / "first-format.sql").read_text())
