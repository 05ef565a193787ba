import gc

import pytest

# So that a failed assertion in a shared helper shows its values.
pytest.register_assert_rewrite("tests.support")


def pytest_addoption(parser):
    parser.addoption(
        "--postgres", action="store_true", help="Run the tests that use a database on PostgreSQL."
    )


def pytest_collection_finish():
    """Spare the garbage collector from walking all the loaded libraries again and again."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(50_000)


def pytest_collection_modifyitems(config, items):
    """Each test runs on SQLite, unless it is marked `postgres`, and again with `--postgres`."""

    def wanted(item):
        if not config.getoption("postgres"):
            return not item.get_closest_marker("postgres")
        fixture_names = getattr(item, "fixturenames", ())
        has_database = any(name in fixture_names for name in ("session", "app", "demo", "cluster"))
        return has_database and not item.get_closest_marker("sqlite")

    config.hook.pytest_deselected(items=[item for item in items if not wanted(item)])
    items[:] = filter(wanted, items)
