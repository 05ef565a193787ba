"""Files that could be taken for something else."""

from contextlib import suppress

import pytest

from assetapp.core.errors import RefusedError
from tests.support.files import workbook


@pytest.fixture(autouse=True)
def pumps(plant):
    plant.load("assets", "tag,site,time zone\nP-101,Works,America/Lima\nP-102,Works,")


def only(plant):
    [row] = plant.rows("readings")
    return {title: cell for title, cell in row.items() if cell}


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("Presión de succión absoluta (bar)", "1.51325", {"suction pressure [bar]": "0.5"}),
        ("Suction pressure abs [kPaa]", "151.325", {"suction pressure [bar]": "0.5"}),
        ("Vibration De H [mm/s]", "2", {"vibration DE-H [mm/s]": "2"}),
        ("Caudal (P-102) [m3/h]", "7", {"asset": "P-102", "flow [m3/h]": "7"}),
        ("Vibración P-102 DE-H [mm/s]", "2", {"asset": "P-102", "vibration DE-H [mm/s]": "2"}),
        ("flow FT-01 [m3/h]", "7", {"asset": "P-101", "flow FT-01 [m3/h]": "7"}),
        ("run hours", "1200:30:00", {"run hours [h]": "1200.5"}),
    ],
)
def test_headers_and_cells(plant, header, cell, expected):
    plant.load("readings", f"time,asset,{header}\n2025-01-06,P-101,{cell}")
    assert expected.items() <= only(plant).items()


@pytest.mark.parametrize(
    "name", ["Flow setpoint", "Caudal total", "Caudal máximo", "Flow alarm limit", "Caudal P-109"]
)
def test_what_is_not_this_pumps_measurement_stays_out(plant, name):
    with suppress(RefusedError):
        assert plant.try_load("readings", f"time,asset,{name} [m3/h]\n2025-01-06,P-101,7").problems
    assert plant.rows("readings") == []


@pytest.mark.parametrize(
    ("headers", "cells", "time"),
    [
        ("Time UTC", "2025-01-06 08:00", "2025-01-06T03:00"),
        ("date (yy/mm/dd)", "25/01/06", "2025-01-06T00:00"),
        ("Fecha,Hora", "2025-01-06,8", "2025-01-06T08:00"),
        ("Fecha,Hora", "2025-01-06,0830", "2025-01-06T08:30"),
        ("Fecha,Hora", "2025-01-06,2025-01-06T08:30:00", "2025-01-06T08:30"),
    ],
)
def test_times(plant, headers, cells, time):
    plant.load("readings", f"{headers},flow [m3/h]\n{cells},7", asset="P-101")
    assert only(plant)["time"].startswith(time)


def test_quality_zero_is_bad_beside_classic_codes(plant):
    rows = (f"2025-01-0{n},flow [m3/h],{n},{code}" for n, code in enumerate((192, 0, 216), 1))
    plant.load("readings", "\n".join(["time,tag,value,quality", *rows]), asset="P-101")
    assert [row["flow [m3/h]"] for row in plant.rows("readings")] == ["1", "3"]


@pytest.mark.parametrize(
    ("content", "options", "said"),
    [
        ("time,Q (L/s)\n2025-01-06,7", {"mapping": {"Q": "flow [m3/h]"}}, "as its mapping says"),
        ("time;flow [m3/h];run hours\n2025-01-06;7,5;812.125", {}, "separating thousands"),
        ("time,flow [m3/h]\n13/04/2025,7\n04/14/2025,7", {}, "others the month"),
        ("time,flow [m3/h]\n2025-01-06,3.4028235E+38", {}, "3.4e+38"),
        ("time,flow [m3/h]\n2025-01-06,[-11059] No Good Data", {}, "counted as missing"),
        (workbook("xlsx", a=[["time", "run hours"], ["2025-01-06", "12.345"]]), {}, "decimal mark"),
    ],
    ids=range(6),
)
def test_what_is_taken_for_granted_is_said(plant, content, options, said):
    assert said in " ".join(plant.load("readings", content, asset="P-101", **options).warnings)


def test_a_footer_is_no_asset(plant):
    plant.load(
        "assets", "tag,name\n-,-\nP-103,Third\n\nElaborado por: mantenimiento\nPágina 1 de 1"
    )
    assert [row["tag"] for row in plant.rows("assets")] == ["P-101", "P-102", "P-103"]


def test_formatted_percentages_sums_of_money_and_named_intervals(plant):
    rows = [["asset", "flow [m3/h]", "efficiency [%]"], ["P-101", 10, 0.45], ["P-101", 20, 0.6]]
    plant.load("curves", workbook("xlsx", a=rows))
    assert [row["efficiency [%]"] for row in plant.rows("curves")] == ["45", "60"]
    plant.load("parts", "number,name,unit cost\nS-1,Seal,$18.75")
    assert plant.rows("parts")[0]["unit cost"] == "18.75"
    plant.load("plans", "asset,task,every,first due\nP-101,Engrasar,Trimestral,2026-01-01")
    assert plant.rows("plans")[0]["every"] == "3 months"
