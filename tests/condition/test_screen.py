import numpy as np
import pytest

from assetapp.core.values.times import from_ms
from tests.support.commands import cli
from tests.support.common import STATION
from tests.support.files import rows_of


def record(size=900):
    """A second's readings, some missing, with the vibration doubled from row 600 to row 750."""
    random = np.random.default_rng(1)
    lines = ["stamp;Q;V;label"]
    for row in range(size):
        flow = "" if row % 7 == 0 else f"{random.normal(70, 0.5):.2f}"
        level = random.normal(4 if 600 <= row < 750 else 2, 0.05)
        lines.append(
            f"{from_ms(1_700_000_000_000 + row * 1000):%Y-%m-%d %H:%M:%S};{flow};{level:.2f};0"
        )
    return lines


def screen(lines, *more, status=0):
    mapping = ["--map", "stamp=time", "--map", "Q=flow [m3/h]", "--map", "V=vibration [mm/s]"]
    return cli(
        "screen",
        "-",
        "--baseline-rows",
        400,
        *mapping,
        *more,
        stdin="\n".join(lines),
        status=status,
    )


def test_a_fault_is_flagged_and_named_while_it_lasts_with_no_database(tmp_path, monkeypatch):
    monkeypatch.setenv("ASSETAPP_HOME", str(tmp_path / "none"))
    rows = rows_of(screen(record()).stdout)
    flagged = [n for n, row in enumerate(rows) if row["flag"] == "1"]
    assert len(rows) == 900
    assert set(range(620, 750)) <= set(flagged) <= set(range(600, 770))  # It averages 20 rows.
    assert {rows[n]["finding"] for n in flagged} == {"vibration"}
    assert float(rows[700]["score"]) > 1 > float(rows[500]["score"])
    assert not (tmp_path / "none").exists()


@pytest.mark.parametrize("cut", [400, 610, 757])
def test_a_row_uses_no_later_row(cut):
    assert rows_of(screen(record(cut)).stdout) == rows_of(screen(record()).stdout)[:cut]


def test_a_repeated_time_keeps_its_row():
    lines = record()
    lines.insert(500, lines[499])
    assert len(rows_of(screen(lines).stdout)) == 901


def test_each_asset_is_screened_by_itself():
    rows = rows_of(cli("screen", STATION / "readings.csv", "--baseline-rows", 50).stdout)
    tags = [row["asset"] for row in rows_of((STATION / "readings.csv").read_text())]
    flagged = {tag for tag, row in zip(tags, rows, strict=True) if row["flag"] == "1"}
    assert {"P-102", "P-103"} <= flagged
    assert "P-101" not in flagged


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (record(100), "only 100 rows"),
        (record(0), "no rows"),
        ([record()[0], *reversed(record()[1:])], "oldest first"),
        ([*record(), "2024-01-01;lots;2;0"], "Row 902, column “Q”"),
    ],
)
def test_what_cannot_be_screened_is_refused(lines, words):
    result = screen(lines, status=1)
    assert (words in result.stderr, result.stdout) == (True, "")
