import pytest

VISIT = {
    "key": "visit-1",
    "asset": "P-1",
    "time": "2026-03-01T09:00:00Z",
    "values": {"vibration DE-H [in/s]": 0.1},
    "answers": [{"label": "No leaks", "passed": False}, {"label": "Oil", "text": "Clear"}],
}


@pytest.fixture(autouse=True)
def pump(plant):
    plant.pump()


def test_one_sent_twice_is_one_record_with_one_order(technician):
    first = technician.post("/inspections", VISIT, 201)
    assert technician.post("/inspections", VISIT, 200) == first
    assert technician.all("/inspections") == [technician.get("/inspections/1")] == [first]
    assert (first["time"], first["inspector"]) == (VISIT["time"], "technician@plant.test")
    assert first["values"] == {"vibration DE-H [mm/s]": 2.54}
    assert first["answers"] == [
        {"label": "No leaks", "passed": False, "text": None, "work_order": "WO-00001"},
        {"label": "Oil", "passed": None, "text": "Clear", "work_order": None},
    ]
    assert technician.all("/work-orders", "title") == ["Failed check: No leaks"]


def test_a_key_belongs_to_one_asset(technician, plant):
    plant.pump("P-2")
    technician.post("/inspections", VISIT, 201)
    assert "key" in technician.refused("POST", "/inspections", VISIT | {"asset": "P-2"}, 409)


def test_an_absolute_pressure_is_stored_as_gauge(technician):
    values = {"suction pressure [bara]": 1.51325}
    made = technician.create("/inspections", key="a", asset="P-1", values=values)
    assert made["values"] == {"suction pressure [bar]": pytest.approx(0.5)}


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"time": "2199-01-01T00:00:00Z"}, "time"),
        ({"key": "k" * 65}, "key"),
        ({"values": {"suction pressure [bar]": -2}}, "values.suction pressure [bar]"),
        ({"values": {"level A [m]": 1, "level a [ft]": 1}}, "values.level a [ft]"),
        ({"values": {"flow [L/s]": 2}}, "values.flow [L/s]"),
        ({"answers": [{"label": "Oil"}]}, "answers.0"),
        ({"values": {}, "answers": []}, None),
    ],
)
def test_a_bad_one_stores_nothing(technician, plant, change, field):
    plant.load("readings", "time,asset,flow [L/s]\n2026-03-01T09:00Z,P-1,1")
    assert list(technician.refused("POST", "/inspections", VISIT | change)) == [field]
    assert technician.all("/inspections") == technician.all("/work-orders") == []


def test_filters(technician):
    technician.post("/inspections", VISIT, 201)
    technician.create("/inspections", key="b", asset="P-1", time="2026-03-02T09:00:00Z", note="Ok")
    assert technician.all("/inspections", "key", failed="false") == ["b"]
    assert technician.all("/inspections", "key", to="2026-03-02T09:00:00Z") == ["visit-1"]
