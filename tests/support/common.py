"""The tests' data folder, their times, and finding system tools."""

import os
import shutil
import time
from datetime import UTC, date, datetime
from pathlib import Path

import pytest

from assetapp.core.values.times import Stamp

ROOT = Path(__file__).parents[2]
DATA = ROOT / "tests" / "data"
STATION = DATA / "station"
PASSWORD = "correct horse"


def at(text):
    instant = datetime.fromisoformat(text)
    return instant.replace(tzinfo=instant.tzinfo or UTC)


def days(*texts):
    return [date.fromisoformat(text) for text in texts]


STAMP = Stamp(at("2026-01-01"))


def tool(*names):
    """A system tool's path. If it is missing the test skips, except in CI."""
    if not (path := next(filter(None, map(shutil.which, names)), None)):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{names[0]} is not installed")
    return path


def eventually(found, patience_s=120):
    """What `found` returns once it is true. The patience only ends a test that has failed."""
    deadline = time.monotonic() + patience_s
    while not (result := found()) and time.monotonic() < deadline:
        time.sleep(0.2)
    return result
