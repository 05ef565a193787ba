"""Awkward values that a form or the API accepts go through an export and import unchanged."""

import io
import shutil

import pytest
from sqlmodel import Session

from analytics.signals import Quantity, Signal
from assetapp.core.database.storage import open_database
from assetapp.core.database.transactions import writing
from assetapp.core.files.spreadsheets import write_file
from assetapp.core.settings import Settings
from assetapp.gateways.exports.kinds import EXPORTS, Selection
from assetapp.maintenance.parts.service import save_part
from assetapp.plant.assets.models import Asset
from assetapp.plant.assets.service import save_asset
from assetapp.plant.readings.points import points_of
from assetapp.plant.readings.service import record
from tests.support.common import STAMP
from tests.support.plant import Plant

FLOW = Quantity.FLOW


@pytest.fixture
def elsewhere(migrated_home, tmp_path):
    """Another installation, which is empty."""
    folder = shutil.copytree(migrated_home, tmp_path / "elsewhere")
    engine = open_database(Settings(home=folder, database_url=None))
    with Session(engine) as session:
        yield Plant(session)
    engine.dispose()


@pytest.fixture(params=["csv", "xlsx"])
def round_trip(request, plant, elsewhere):
    """Exports some kinds. They must change nothing here, and give the same exports elsewhere."""

    def round_trip(*kinds):
        for kind in kinds:
            plant.session.rollback()
            sheet = EXPORTS[kind].sheet(Selection(plant.session, STAMP.at))
            file = io.BytesIO()
            write_file({kind: sheet}, request.param, file)
            again = plant.load(kind, file.getvalue())
            assert (kind, again.added, again.changed) == (kind, 0, 0)
            elsewhere.load(kind, file.getvalue())
            assert elsewhere.text(kind) == plant.text(kind)

    return round_trip


def change_asset(plant, tag, **values):
    save_asset(plant.session, plant.asset(tag), values, STAMP)


def take_readings(plant, tag, *signals):
    values = dict.fromkeys(signals, 1.0)
    record(plant.session, plant.asset(tag).id, STAMP.at, values, "test", STAMP)


def test_a_small_percentage_is_not_taken_for_a_fraction(plant, elsewhere, round_trip):
    plant.pump()
    change_asset(plant, "P-1", voltage_unbalance=0.015, current_unbalance=0.005)
    round_trip("assets")
    pump = elsewhere.asset("P-1")
    assert (pump.voltage_unbalance, pump.current_unbalance) == pytest.approx((0.015, 0.005))


def test_text_of_any_kind(plant, elsewhere, round_trip):
    notes = 'a_x000D_b _x0041_\t"c";d|e\n\n\'=f \x85\u2028 \U0001f4a7 <b>&amp;</b>'
    plant.pump()
    change_asset(plant, "P-1", name="N/A", maker="#N/A", serial_number="1,500", notes=notes)
    round_trip("assets")
    pump = elsewhere.asset("P-1")
    assert (pump.name, pump.maker, pump.serial_number, pump.notes) == (
        "N/A",
        "#N/A",
        "1,500",
        notes,
    )


def test_a_pump_that_is_called_like_a_total_keeps_its_curve(plant, elsewhere, round_trip):
    plant.pump("MAX")
    plant.load("curves", "flow [m3/h],head [m]\n30,60\n75,50", asset="MAX")
    round_trip("assets", "curves")
    assert [row["head [m]"] for row in elsewhere.rows("curves", "MAX")] == ["60", "50"]


def test_the_curve_of_what_is_no_longer_a_pump_spoils_no_other(plant, elsewhere, round_trip):
    plant.pump("P-1")
    plant.pump("P-2")
    plant.load("curves", "asset,flow [m3/h],head [m]\nP-1,30,60\nP-2,30,50")
    change_asset(plant, "P-1", type="valve")
    round_trip("assets", "curves")
    assert [row["asset"] for row in elsewhere.rows("curves")] == ["P-2"]


def test_a_part_whose_list_of_assets_is_longer_in_the_file(plant, session):
    # Typed with commas alone, 325 tags of 60 letters take 19,824 of the form's 20,000 characters.
    # The file has a space after each comma.
    tags = [f"{number:060}" for number in range(325)]
    site_id = plant.pump().site_id
    with writing(session):
        session.add_all(Asset(tag=tag, site_id=site_id) for tag in tags)
    save_part(session, None, {"number": "S-1", "assets": ",".join(tags)}, STAMP)
    assert plant.rows("parts")[0]["assets"] == ", ".join(tags)
    assert plant.load("parts", plant.text("parts")).unchanged == 1


def test_a_place_that_reads_as_something_else(plant, elsewhere, round_trip):
    signals = [
        Signal(FLOW, "P-2"),  # another asset
        Signal(FLOW, "P-9"),  # the tag of no asset
        Signal(FLOW, "max"),  # a limit
        Signal(FLOW, "line [2]"),  # a unit
        Signal(FLOW, "“x”"),
        Signal(Quantity.POWER, "factor"),  # another quantity
        Signal(Quantity.STARTS, "(old)"),
        Signal(Quantity.SUCTION_PRESSURE, "abs"),
        Signal(Quantity.VIBRATION, "de h"),
    ]
    plant.pump("P-1")
    plant.pump("P-2")
    take_readings(plant, "P-1", *signals)
    round_trip("assets", "readings")
    points = points_of(elsewhere.session, elsewhere.asset("P-1").id)
    assert {point.signal for point in points} == set(signals)
    assert elsewhere.rows("readings", "P-2") == []


def test_one_place_in_two_spellings_has_one_column(plant, round_trip):
    for tag, place in [("P-1", "Top"), ("P-2", "top")]:
        plant.pump(tag)
        take_readings(plant, tag, Signal(Quantity.CURRENT, place))
    round_trip("assets", "readings")
    assert plant.text("readings").splitlines() == [
        "time,asset,current Top [A]",
        "2026-01-01T00:00:00+00:00,P-1,1",
        "2026-01-01T00:00:00+00:00,P-2,1",
    ]
