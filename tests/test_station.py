"""The simulated station, from files to results, alerts and the plan, by command."""

import pytest

from tests.support.commands import cli
from tests.support.common import STATION
from tests.support.files import pdf_pages, rows_of


def test_the_station_from_files_to_the_plan(tmp_path):
    for kind in ("assets", "curves", "readings", "plans"):
        cli("import", kind, STATION / f"{kind}.csv")
    cli("run", "--as-of", "2026-01-01")

    results = rows_of(cli("export", "results").stdout)
    truth = rows_of((STATION / "true-results.csv").read_text())
    assert [row["asset"] for row in results] == [row["asset"] for row in truth]
    tolerances = {
        "head_m": 0.05,
        "npsha_m": 0.03,
        "wire_to_water_pct": 0.1,
        "efficiency_pct": 1,
        "npshr_m": 0.02,
    }
    for column, tolerance in tolerances.items():
        expected = [float(row[column]) for row in truth]
        assert [float(row[column]) for row in results] == pytest.approx(expected, abs=tolerance)

    alerts = [
        row for row in rows_of(cli("export", "alerts").stdout) if row["kind"] != "maintenance-due"
    ]
    assert [(row["asset"], row["kind"], row["cleared"]) for row in alerts] == [
        ("P-102", "degradation", ""),
        ("P-103", "cavitation", ""),
        ("P-104", "degradation", ""),
    ]
    assert all(row["since"] > "2025-02-15" for row in alerts)
    assert len(rows_of(cli("export", "work-orders").stdout)) == 5

    cli("report", "plan", "-o", tmp_path / "plan.pdf")
    text = "".join(pdf_pages((tmp_path / "plan.pdf").read_bytes()))
    for expected in (
        "Estación Norte",
        "Cavitation since",
        "Restore the suction",
        "overdue",
        "Year plan",
    ):
        assert expected in text
