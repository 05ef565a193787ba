from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import text

from tests.gateways.api.support import Caller

FLOW = "flow [m3/h]"


def row(hour, values, asset="P-1"):
    return {"asset": asset, "time": f"2026-03-01T{hour:02}:00:00Z", "values": values}


@pytest.fixture(autouse=True)
def pumps(plant):
    plant.pump("P-1", "America/Guayaquil")
    plant.pump("P-2", "America/Guayaquil")


def test_repeating_a_batch_adds_nothing(technician, plant):
    batch = [row(8, {FLOW: 71.5, "power [kW]": 16}), row(9, {FLOW: 70})]
    assert technician.post("/readings", batch) == {"added": 3, "unchanged": 0, "impossible": 0}
    assert technician.post("/readings", batch) == {"added": 0, "unchanged": 3, "impossible": 0}
    assert technician.all("/readings") == batch
    assert [stored[FLOW] for stored in plant.rows("readings")] == ["71.5", "70"]


def test_the_same_batch_from_many_senders_at_once_is_stored_once(app, technician):
    def send(_turn):
        caller = Caller(app, technician.headers["Authorization"].split()[1])
        return caller.post("/readings", [row(8, {FLOW: 71.5})])["added"]

    with ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(send, range(4))) == [0, 0, 0, 1]


def test_units_and_offsets_are_converted_and_null_is_no_reading(technician):
    values = {"Caudal (L/s)": 10, "bearing temperature DE [F]": 212, "power [kW]": None}
    technician.post("/readings", [row(0, values) | {"time": "2026-03-01T03:00:00-05:00"}])
    assert technician.all("/readings") == [row(8, {FLOW: 36, "bearing temperature DE [C]": 100})]


def test_an_impossible_value_is_kept_and_reported(technician):
    assert technician.post("/readings", [row(8, {"suction pressure [bar]": -2})])["impossible"] == 1


def test_one_bad_value_keeps_the_whole_batch_out(technician, subtests):
    cases = [
        (row(9, {FLOW: 1}, "P-9"), "1.asset"),
        (row(9, {"flow": 1}), "1.values.flow"),
        (row(9, {"colour [m]": 1}), "1.values.colour [m]"),
        (row(9, {FLOW: "1"}), f"1.values.{FLOW}"),
        (row(9, {"power [MW]": 1e308}), "1.values.power [MW]"),
        (row(9, {FLOW: 1}) | {"time": "2026-03-01T09:00:00"}, "1.time"),
        (row(9, {FLOW: 1}) | {"time": "2026-03-01T09:00:00+99:00"}, "1.time"),
        (row(9, {FLOW: 1}) | {"time": "0001-01-01T00:00:00+05:00"}, "1.time"),
        (row(9, {FLOW: 1}) | {"time": 1772355600}, "1.time"),
    ]
    for bad, field in cases:
        with subtests.test(str(bad)):
            problems = technician.refused("POST", "/readings", [row(8, {FLOW: 1}), bad])
            assert list(problems) == [field]
            assert technician.all("/readings") == []


def test_another_value_for_a_stored_time_is_a_conflict(technician):
    technician.post("/readings", [row(8, {FLOW: 71.5})])
    problems = technician.refused("POST", "/readings", [row(7, {FLOW: 1}), row(8, {FLOW: 2})], 409)
    assert problems == {f"1.values.{FLOW}": "71.5 m³/h is already stored for that time."}
    assert technician.all("/readings") == [row(8, {FLOW: 71.5})]


def test_a_batch_is_taken_up_to_its_limits(technician):
    def places(count, first=0):
        return {f"vibration {n} [mm/s]": 1 for n in range(first, first + count)}

    def minutes(count):
        times = (f"2026-03-01T{n // 60:02}:{n % 60:02}:00Z" for n in range(count))
        return [row(0, places(100)) | {"time": time} for time in times]

    too_many_values = [*minutes(100), row(9, places(1))]
    too_many_on_one = [row(8, places(100)), row(9, places(1, first=100))]
    too_many_points = [row(8, places(1), f"P-{n}") for n in range(1001)]
    for batch in (too_many_values, too_many_on_one, too_many_points):
        assert "at most 10000 values" in technician.refused("POST", "/readings", batch)[None]
    assert technician.post("/readings", minutes(100))["added"] == 10_000


def test_pages_hold_each_row_once_though_points_report_at_different_times(technician, subtests):
    batch = [
        row(1, {FLOW: 1}),
        row(2, {FLOW: 2, "power [kW]": 2}),
        row(3, {"power [kW]": 3}),
        row(4, {FLOW: 4}),
        row(1, {FLOW: 5}, "P-2"),
    ]
    technician.post("/readings", batch[::-1])
    for limit in [1, 2, 3, 5, 6]:
        with subtests.test(limit=limit):
            assert technician.all("/readings", limit=limit) == batch


def test_filters_and_the_end_of_a_period_is_left_out(technician):
    batch = [
        row(hour, {FLOW: hour, "power [kW]": 9}, tag)
        for tag in ("P-1", "P-2")
        for hour in (1, 2, 3)
    ]
    technician.post("/readings", batch)
    period = {"from": "2026-03-01T02:00:00Z", "to": "2026-03-01T04:00:00+01:00"}
    found = technician.all("/readings", asset="P-2", quantity="flow", **period)
    assert found == [row(2, {FLOW: 2}, "P-2")]


def test_an_import_under_way_is_hidden(technician, session):
    technician.post("/readings", [row(8, {FLOW: 1})])
    session.rollback()
    session.execute(text("UPDATE batch SET complete = false"))
    session.commit()
    assert technician.all("/readings") == []


def test_results_follow_from_readings(technician, plant):
    """3 bar of water at 998.2 kg/m³ is 30.65 m. With 20 L/s that is 6 kW: 60 % of 10 kW."""
    pressures = {"suction pressure [bar]": 0.5, "discharge pressure [bar]": 3.5}
    batch = [row(hour, {FLOW: 72, "power [kW]": kw, **pressures}) for hour, kw in ((8, 10), (9, 5))]
    technician.post("/readings", batch)
    plant.run("2026-03-01T10:00")
    good, impossible = technician.all("/results", asset="P-1", limit=1)
    assert (good["time"], good["flow_m3_h"], good["input_power_kw"]) == (batch[0]["time"], 72, 10)
    assert (good["head_m"], good["wire_to_water_pct"]) == pytest.approx((30.65, 60), abs=0.01)
    assert good["npshr_m"] is None
    assert "no_npshr" in [note["code"] for note in good["notes"]]
    assert (good["plausible"], impossible["plausible"]) == (True, False)
    assert technician.all("/results", **{"from": batch[1]["time"]}) == [impossible]
    assert technician.all("/results", asset="P-2") == []
