from datetime import timedelta

import pytest
from sqlmodel import Session, func, select

from assetapp.core.database.storage import open_database
from assetapp.core.errors import RefusedError
from assetapp.core.settings import Settings
from assetapp.core.values.times import to_ms
from assetapp.gateways.imports.table import Table
from assetapp.plant.readings import service as readings
from assetapp.plant.readings.models import Batch, Point, Reading, VoidedReading
from tests.support.commands import cli
from tests.support.common import STAMP, at
from tests.support.plant import Plant

FLOW = "time,asset,flow [m3/h]\n"


def flows(plant):
    return [row["flow [m3/h]"] for row in plant.rows("readings")]


def count(session, model):
    session.rollback()
    return session.exec(select(func.count()).select_from(model)).one()


def test_every_encoding_gives_one_site(plant):
    for number, encoding in enumerate(["utf-8", "utf-8-sig", "utf-16", "cp1252"]):
        plant.load("assets", f"tag,site\r\nP-{number},Zürich\r\n".encode(encoding))
    assert [row["site"] for row in plant.rows("assets")] == ["Zürich"] * 4


def test_utf8_with_a_stray_byte_is_not_garbled(plant):
    with pytest.raises(RefusedError, match="not clean UTF-8"):
        plant.try_load("assets", "tag,site\nP-1,Zürich".encode() + b"\xff")


def test_unknown_headers_over_decimal_commas_are_still_found():
    table = Table(b"Stamp;FT-01\n01/12/2026 08:00;80,5", lambda title: False, lambda title: True)
    assert table.headers == ["Stamp", "FT-01"]


def test_a_european_sheet_with_a_title_and_gaps(plant):
    plant.pump()
    plant.load(
        "readings",
        "Round, March\n\nTime;Asset;Flow (m³/h);\n31/12/2023;P-1;12,5;\n;;;\n1/1/2024;p-1;1.450;",
    )
    assert flows(plant) == ["12.5", "1450"]
    assert plant.rows("readings")[1]["time"] == "2024-01-01T00:00:00+00:00"


@pytest.mark.parametrize(
    ("row", "column", "words"),
    [
        ("N/A,P-1,1", "time", "not a date"),
        ("03/04/2023,P-1,1", "time", "day or the month"),
        (",P-1,1", "time", "missing"),
        ("2025-11-02 01:30,P-1,1", "time", "clock change"),
        ("2025-01-02,P-9,1", "asset", "no asset “P-9”"),
        ("2025-01-02,P-1,lots", "flow [m3/h]", "not a number"),
        ("2025-01-02,P-1,inf", "flow [m3/h]", "not a number"),
        ('2025-01-02,P-1,"1,234"', "flow [m3/h]", "1.234 or 1234"),
        ("2025-01-02,P-1,12,5", "", "no header"),
    ],
)
def test_a_bad_row_is_named_and_nothing_is_saved(plant, row, column, words):
    plant.pump(zone="America/New_York")
    content = f"{FLOW}2025-01-01,P-1,5\n{row}"
    [problem] = plant.try_load("readings", content).problems
    assert (problem.row, problem.column) == (3, column)
    assert words in problem.message
    assert count(plant.session, Point) == 0
    plant.load("readings", content, skip_bad_rows=True)
    assert flows(plant) == ["5"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "empty"),
        ("PK\x03\x04", "workbook"),
        ("time,asset,flw [m3/h]\n", "Is it “flow”"),
        ("time,asset,flow\n", "unit is missing"),
        ("time,asset,flow [bar]\n", "does not fit"),
        ("time,asset,flow [gpm],Flow [L/s]\n", "same column"),
        ("asset,flow [gpm]\n", "column “time”"),
        ("time,flow [gpm]\n2025-01-01,1", "which asset"),
        (FLOW + '2025-01-01,P-1,"5', "Row 2 cannot be read"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(plant, content, words):
    with pytest.raises(RefusedError, match=words):
        plant.try_load("readings", content)


def test_a_time_with_no_offset_is_the_sites_and_an_empty_cell_is_no_reading(plant):
    plant.pump(zone="America/Guayaquil")
    plant.load(
        "readings", f"{FLOW}2025-01-01 08:00,P-1,5\n2025-01-01 09:00,P-1,\n2025-01-01T15:00Z,P-1,7"
    )
    assert [row["time"][11:] for row in plant.rows("readings")] == [
        "08:00:00-05:00",
        "10:00:00-05:00",
    ]


def test_an_absolute_pressure_becomes_gauge_at_the_sites_altitude(plant):
    plant.load("assets", "tag,altitude [m]\nP-1,2000")
    plant.load("readings", "time,suction pressure [bara]\n2025-01-01,1", asset="P-1")
    assert float(plant.rows("readings")[0]["suction pressure [bar]"]) == pytest.approx(
        0.205, abs=1e-3
    )


def test_an_impossible_value_is_stored_and_reported(plant):
    plant.pump()
    outcome = plant.load("readings", "time,suction pressure [bar]\n2025-01-01,-1.3", asset="P-1")
    assert outcome.added == 1
    assert "impossible" in outcome.warnings[0]


def test_another_systems_file_goes_in_by_command_with_a_mapping(plant, tmp_path):
    cli("import", "assets", "-", stdin="tag\nRIG")
    (file := tmp_path / "rig.csv").write_text(
        "stamp;Q RMS;Current;label\n2020-03-09 11:14:34;30.0;1.3;0"
    )
    mapping = ["--asset", "RIG", "--map", "stamp=time", "--map", "Q RMS=flow [L/min]"]
    assert (
        "no column “Q”" in cli("import", "readings", file, "--map", "Q=flow [gpm]", status=1).stderr
    )
    cli("import", "readings", file, "--map", "flow", status=2)
    assert "Dry run" in cli("import", "readings", file, *mapping, "--dry-run").stderr
    assert plant.rows("readings") == []
    assert "not mapped: label" in cli("import", "readings", file, *mapping).stderr
    assert cli("export", "readings").stdout == (
        "time,asset,flow [m3/h],current [A]\n2020-03-09T11:14:34+00:00,RIG,1.8,1.3\n"
    )


def test_a_stored_value_is_replaced_only_on_request_and_kept_in_the_history(plant):
    plant.pump()
    plant.load("readings", f"{FLOW}2025-01-01,P-1,5")
    [problem] = plant.try_load("readings", f"{FLOW}2025-01-01,P-1,6").problems
    assert "5 m³/h is already stored" in problem.message
    plant.load("readings", f"{FLOW}2025-01-01,P-1,6", replace=True)
    assert flows(plant) == ["6"]
    assert plant.session.exec(select(VoidedReading)).one().value == pytest.approx(5 / 3600)


def test_a_voided_reading_does_not_return_with_its_file(plant, session):
    plant.pump()
    plant.load("readings", f"{FLOW}2025-01-01,P-1,500")
    readings.void(
        session, session.exec(select(Point)).one(), to_ms(at("2025-01-01")), "Typo", STAMP
    )
    assert "stay voided" in plant.load("readings", f"{FLOW}2025-01-01,P-1,500").warnings[0]
    plant.load("readings", f"{FLOW}2025-01-01,P-1,50")
    assert flows(plant) == ["50"]


class TestLargeImports:
    CONTENT = FLOW + "\n".join(f"2025-01-{day:02},P-1,{day}" for day in range(1, 11))

    @pytest.fixture
    def interrupt(self, plant, monkeypatch):
        """Imports in chunks of four rows, and fails at the second."""
        plant.pump()
        monkeypatch.setattr(readings, "CHUNK_ROWS", 4)

        def interrupt(*, killed):
            calls = []
            insert = readings.insert_rows
            with monkeypatch.context() as patch:
                patch.setattr(
                    readings, "insert_rows", lambda *a: 1 / 0 if calls else calls.append(insert(*a))
                )
                if killed:
                    patch.setattr(readings, "_discard", lambda *_: None)
                with pytest.raises(ZeroDivisionError):
                    plant.load("readings", self.CONTENT)

        return interrupt

    def test_a_failure_leaves_nothing(self, interrupt, session):
        interrupt(killed=False)
        assert [count(session, model) for model in (Reading, Point, Batch)] == [0, 0, 0]

    def test_a_killed_import_is_hidden_then_cleared(self, interrupt, plant):
        interrupt(killed=True)
        assert (count(plant.session, Reading), plant.rows("readings")) == (4, [])
        readings.discard_abandoned(plant.session, STAMP.at + timedelta(hours=2))
        assert count(plant.session, Reading) == 0

    def test_a_killed_import_can_be_repeated_at_once(self, interrupt, plant):
        interrupt(killed=True)
        assert plant.load("readings", self.CONTENT).added == 10
        readings.discard_abandoned(plant.session, STAMP.at + timedelta(hours=2))
        assert flows(plant) == [str(day) for day in range(1, 11)]


@pytest.mark.parametrize(
    ("kind", "content", "column"),
    [
        ("assets", "tag,status\nP-2,in service\nP-3,Dwon", "status"),
        ("assets", "tag,motor efficiency [%]\nP-2,92\nP-3,0.92", "motor efficiency [%]"),
        ("assets", "tag,name\nP-2,a\np-2,b", "tag"),
        ("assets", "tag,name\nP-2,a\n,b", "tag"),
        ("assets", "tag,site,time zone\nP-2,A,UTC\nP-3,B,Mars/Olympus", "time zone"),
        ("assets", "tag,site,altitude [m]\nP-2,A,10\nP-3,A,20", "altitude [m]"),
        ("assets", "tag,parent\nP-2,P-1\nP-3,P-9", "parent"),
        ("assets", "tag,parent\nP-2,\nP-1,P-1", "parent"),
        ("curves", "asset,flow [L/s],head [m]\nP-1,1,30\nP-1,1,31", "head [m]"),
        ("curves", "asset,flow [L/s],head [m]\nP-1,1,30\nP-1,2,", "flow [L/s]"),
        ("work-orders", "asset,title,status\nP-1,Fix,open\nP-1,Mend,Dwon", "status"),
    ],
)
def test_a_bad_record_is_named_and_nothing_is_saved(plant, kind, content, column):
    plant.pump()
    before = plant.text(kind)
    assert [(p.row, p.column) for p in plant.try_load(kind, content).problems] == [(3, column)]
    assert plant.text(kind) == before


def test_a_doubtful_curve_goes_in_with_a_warning(plant):
    plant.pump()
    outcome = plant.load(
        "curves", "asset,flow [m3/h],head [m],power [kW]\nP-1,50,60,3\nP-1,100,50,10"
    )
    assert "Check the units" in outcome.warnings[0]


def test_exports_import_again_unchanged_here_and_elsewhere(plant, tmp_path):
    plant.station("readings", "plans")
    plant.load(
        "assets", 'tag,name,type,parent,notes\n-M1,=SUM(A1),motor,P-101,"two\nlines, ""quoted"""'
    )
    plant.load("parts", "number,assets,store,quantity,minimum\n+S1,P-101; P-102,Shed,2.5,1\nS2,,,,")
    plant.load("plans", "asset,task,every,parts\nP-101,Repack,500 h,2 x +S1")
    plant.run("2025-02-01")
    plant.load(
        "work-orders",
        "asset,title,completed,failure mode,down from\n-M1,@fix,2025-01-20 10:30,VIB,2025-01-19",
    )
    assert "'=SUM(A1)" in plant.text("assets")
    assert plant.asset("-M1").name == "=SUM(A1)"

    engine = open_database(Settings(home=tmp_path / "other"))
    with Session(engine) as session:
        for kind in ("assets", "curves", "readings", "parts", "plans", "work-orders"):
            exported = plant.text(kind)
            again = plant.load(kind, exported)
            assert (kind, again.added, again.changed) == (kind, 0, 0)
            Plant(session).load(kind, exported)
            assert Plant(session).text(kind) == exported
    engine.dispose()


def test_exports_keep_to_the_sites_days(plant):
    plant.station("readings")
    rows = plant.rows("readings", "P-101", "2025-01-10", "2025-01-10")
    assert (len(rows), rows[0]["time"]) == (8, "2025-01-10T01:00:00-05:00")
