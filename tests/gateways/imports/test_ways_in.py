"""Importing on the page, by command and through the watched folder; and undoing it."""

import io
import os
import subprocess
import threading
from types import SimpleNamespace

import pytest
from sqlmodel import select

from assetapp.gateways.imports import history, inbox, uploads
from assetapp.gateways.imports.models import FileImport
from assetapp.plant.readings.models import CounterChange, Point
from assetapp.plant.results.models import Rollup
from tests.support.commands import COMMAND, cli
from tests.support.common import STAMP, STATION, eventually
from tests.support.files import rows_of, workbook

LOGGER = "Stamp;Unit no;FT-01 (L/s);Shift\n2025-01-01 08:00;P-1;20;A\n"


@pytest.fixture(autouse=True)
def pump(plant, monkeypatch):
    monkeypatch.setattr(uploads, "PATIENCE_S", 120)
    monkeypatch.setattr(inbox, "_SETTLING_S", 0)
    plant.pump()


def upload(visitor, content, kind="readings"):
    content = content.encode() if isinstance(content, str) else content
    return visitor.submit("/import", kind=kind, file=(io.BytesIO(content), "<b>log.csv"))


def read_as(page):
    """Each title's input."""
    return {label.text: page.html.find(id=label["for"]) for label in page.html.select("td label")}


def flows(plant):
    return [row["flow [m3/h]"] for row in plant.rows("readings")]


def test_the_page_proposes_a_mapping_and_remembers_it(plant, sign_in):
    planner = sign_in("planner")
    review = upload(planner, LOGGER)
    assert {title: box.get("value", "") for title, box in read_as(review).items()} == {
        "Stamp": "time",
        "Unit no": "asset",
        "FT-01 (L/s)": "flow [L/s]",
        "Shift": "",
    }
    assert review.text.count("Guessed") == 3
    typed = {read_as(review)["FT-01 (L/s)"]["name"]: "flow [L/min]", "save_as": "Old logger"}
    checked = planner.submit(review, check="", **typed)
    assert ("Importing it gives: 1 added" in checked.text, flows(plant)) == (True, [])
    assert "Imported <b>log.csv" in planner.submit(checked).text

    technician = sign_in("technician")
    again = upload(technician, LOGGER.replace("01 08", "02 08"))
    assert "“Old logger” fits" in again.text
    technician.submit(again)
    assert flows(plant) == ["1.2", "1.2"]
    assert technician.open("/imports/1").status == 403
    assert len(technician.open("/imports").html.select("tbody tr")) == 1
    assert len(planner.open("/imports").html.select("tbody tr")) == 2


def test_the_page_keeps_a_quoted_place_as_a_place(plant, sign_in):
    plant.pump("P-2")
    technician = sign_in("technician")
    content = "time,asset,flow “P-2” [m3/h]\n2025-01-01T00:00:00+00:00,P-1,5\n"
    technician.submit(upload(technician, content))
    assert plant.text("readings") == content


def test_the_page_asks_what_is_ambiguous(plant, sign_in):
    technician = sign_in("technician")
    asked = technician.submit(upload(technician, "time,asset,flow\n03/04/2025,P-1,5"))
    assert "The unit is missing" in asked.text
    asked = technician.submit(asked, **{read_as(asked)["flow"]["name"]: "flow [m3/h]"})
    assert "Choose here" in asked.error_at("date_order")
    technician.submit(asked, date_order="dmy")
    assert plant.rows("readings")[0]["time"].startswith("2025-04-03")


def test_the_page_lists_a_long_tables_tags_and_a_workbooks_sheets(plant, sign_in):
    technician = sign_in("technician")
    header = ["Tag", "Time", "Value"]
    sheets = {name: [header, ["FT1", f"2025-0{n}-01", n]] for n, name in ((1, "Jan"), (2, "Feb"))}
    review = upload(technician, workbook("xlsx", **sheets))
    assert "Other sheets hold such data too: Feb" in review.text
    review = technician.open(f"{review.path}?sheet=Feb")
    technician.submit(review, **{read_as(review)["FT1"]["name"]: "P-1: flow [m3/h]"})
    assert flows(plant) == ["2"]


def test_bad_rows_are_downloaded_mended_and_imported(plant, sign_in):
    technician = sign_in("technician")
    content = "time,asset,flow [m3/h]\n2025-01-01,P-1,5\n2025-01-02,P-1,=six"
    refused = technician.submit(upload(technician, content))
    assert "Row 3, column “flow [m3/h]”" in refused.text
    assert "bad rows skipped: 1" in technician.submit(refused, skip_bad_rows="yes").text
    with technician.client.get("/imports/1/bad-rows.csv") as response:
        bad_rows = response.data.decode("utf-8-sig")
    assert rows_of(bad_rows)[0]["flow [m3/h]"] == "'=six"
    technician.submit(upload(technician, bad_rows.replace("'=six", "6")))
    assert flows(plant) == ["5", "6"]


def test_a_file_that_cannot_be_read_is_refused_at_once(sign_in, session):
    assert "is empty" in upload(sign_in("technician"), b"\n").text
    session.rollback()
    assert session.exec(select(FileImport)).all() == []


def test_a_long_import_shows_its_progress(plant, sign_in, monkeypatch):
    go_on = threading.Event()
    attempt = history.attempt
    technician = sign_in("technician")

    def held(*arguments):
        arguments[-1](0.25)
        go_on.wait(120)
        return attempt(*arguments)

    monkeypatch.setattr(history, "attempt", held)
    monkeypatch.setattr(uploads, "PATIENCE_S", 0)
    page = technician.submit(upload(technician, LOGGER))
    assert eventually(lambda: "25 % done" in technician.open(page.path).text)
    go_on.set()
    assert eventually(lambda: "1 added" in technician.open(page.path).text)


def test_undoing_takes_out_readings_points_results_and_alerts(plant, sign_in, session):
    plant.load("readings", "time,flow [m3/h],run hours\n2025-01-01,5,900", asset="P-1")
    plant.run()
    before = plant.text("readings"), plant.text("results")
    wrong = "time,flow [m3/h],vibration [mm/s],run hours\n2025-01-01,6,,\n2025-01-02,7,20,3"
    more = ["--asset", "P-1", "--replace", "--counter-drop", "new-meter"]
    cli("import", "readings", "-", *more, stdin=wrong)
    plant.run()
    assert (flows(plant), len(plant.condition_alerts())) == (["6", "7"], 1)

    planner = sign_in("planner")
    assert "Undone" in planner.submit("/imports/1", "/imports/1/undo").text
    plant.run()
    assert (plant.text("readings"), plant.text("results")) == before
    assert plant.condition_alerts() == []
    assert session.exec(select(CounterChange)).all() == []
    for model in (Point, Rollup):
        assert "vibration" not in session.exec(select(model.quantity)).all()
    assert "no readings to take out" in planner.press("/imports/1/undo").text
    assert "3 added, 1 changed" in cli("import", "readings", "-", *more, stdin=wrong).stderr


def test_undoing_leaves_what_a_later_import_put_in_its_place(plant, session):
    for value in (5, 6):
        content = f"time,asset,flow [m3/h]\n2025-01-01,P-1,{value}"
        cli("import", "readings", "-", "--replace", stdin=content)
    for number, left in ((1, ["6"]), (2, [])):
        session.rollback()
        history.undo(session, session.get(FileImport, number), STAMP)
        assert flows(plant) == left


@pytest.mark.parametrize(
    ("content", "option"),
    [
        ("time,current\n03/04/2025,1", "--date-order"),
        ("time;current\n2025-01-01;1,234", "--decimal"),
        ("time,flow\n2025-01-01,1", "--map"),
        ("time [Europe/Madrid],current\n2025-10-26 02:30,1", "--repeated-hour"),
    ],
)
def test_the_command_names_the_option_that_settles_it(content, option):
    assert (
        option in cli("import", "readings", "-", "--asset", "P-1", stdin=content, status=1).stderr
    )


def test_the_command_writes_the_bad_rows(tmp_path):
    content = "time,asset,current\n2025-01-01,P-9,1\n2025-01-01,P-1,1,5"
    cli("import", "readings", "-", "--bad-rows", tmp_path / "bad.csv", stdin=content, status=1)
    lines = (tmp_path / "bad.csv").read_text("utf-8-sig").splitlines()
    assert [line.partition(",2025")[2] for line in lines[1:]] == ["-01-01,P-9,1", "-01-01,P-1,1,5"]


@pytest.mark.slow
@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
def test_only_a_terminal_gets_a_progress_bar():
    arguments = ["import", "assets", STATION / "assets.csv"]
    ours, theirs = os.openpty()
    subprocess.run([*COMMAND, *arguments], stderr=theirs, check=True)
    shown = os.read(ours, 100_000).decode()
    os.close(ours)
    os.close(theirs)
    assert "100%" in shown
    assert "%" not in cli(*arguments).stderr


class TestWatchedFolder:
    @pytest.fixture
    def folder(self, home):
        mapping = ["--map", "Stamp=time", "--map", "Unit no=asset", "--map", "FT-01=flow"]
        cli("import", "readings", "-", *mapping, "--dry-run", "--save-mapping", "Log", stdin=LOGGER)
        cli("run")
        return home / "inbox" / "Log"

    def test_a_dropped_file_goes_in_with_its_folders_mapping(self, plant, folder):
        for day in "12":
            (folder / "a.csv").write_text(LOGGER.replace("01 08", f"0{day} 08"))
            (folder / "b.csv.part").write_text(LOGGER[:40])
            cli("run")
        assert flows(plant) == ["72", "72"]
        assert len(plant.rows("results")) == 2
        assert sorted(path.name for path in folder.glob("done/*.csv")) == ["a (2).csv", "a.csv"]
        assert [path.name for path in folder.glob("*.*")] == ["b.csv.part"]

    def test_a_bad_file_is_set_aside_with_the_reason_and_stops_no_other(self, plant, folder):
        (folder / "a.csv").write_text(LOGGER.replace("P-1", "P-9"))
        (folder / "b.csv").write_text(LOGGER)
        assert "Log/a.csv: Row 2" in cli("run", status=1).stderr
        assert "no asset “P-9”" in (folder / "failed" / "a.csv.txt").read_text("utf-8")
        assert flows(plant) == ["72"]
        cli("run")

    def test_a_file_that_is_still_growing_waits(self, plant, folder, monkeypatch):
        (path := folder / "a.csv").write_text(LOGGER[:-4])
        with monkeypatch.context() as patch:
            # The inbox's own clock stands still, and the file grows while the inbox sleeps.
            now_s = path.stat().st_mtime
            clock = SimpleNamespace(time=lambda: now_s, sleep=lambda _s: path.write_text(LOGGER))
            patch.setattr(inbox, "time", clock)
            cli("run")
        assert flows(plant) == []
        cli("run")
        assert flows(plant) == ["72"]

    def test_the_command_uses_a_saved_mapping_too(self, plant, folder):
        cli("import", "readings", "-", "--mapping", "log", stdin=LOGGER)
        assert flows(plant) == ["72"]
        assert "Saved: Log" in cli("import", "readings", "-", "--mapping", "x", status=1).stderr
        cli("import", "readings", "-", "--save-mapping", "../up", stdin=LOGGER, status=1)
