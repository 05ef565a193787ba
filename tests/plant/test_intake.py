from assetapp.plant.readings.intake import SentValue, take
from tests.support.common import STAMP, at


def send(plant, *values, whole=False):
    sent = [SentValue(tag, at(time), header, value) for tag, time, header, value in values]
    receipt = take(plant.session, sent, "test", STAMP, whole=whole)
    return receipt.added, receipt.unchanged, {n: e.field for n, e in receipt.refused.items()}


def test_good_values_are_stored_once_and_each_bad_one_is_named(plant):
    plant.pump()
    good = [("p-1", "2026-01-02", "Caudal (L/s)", 10), ("P-1", "2026-01-02", "run hours", 50)]
    bad = [
        ("P-9", "2026-01-02", "flow [L/s]", 1),
        ("P-1", "2026-01-02", "flow", 1),
        ("P-1", "2026-01-03", "flow [L/s]", float("nan")),
        ("P-1", "2026-01-02", "flow [L/s]", 11),
        ("P-1", "2026-01-03", "run hours", 40),
    ]
    fields = {2: "asset", 3: "header", 4: "value", 5: "conflict", 6: "conflict"}
    assert send(plant, *good, *bad, whole=True) == (0, 0, fields)
    assert plant.rows("readings") == []
    assert send(plant, *good, *bad) == (2, 0, fields)
    assert send(plant, *good) == (0, 2, {})
    assert send(plant, bad[3]) == (0, 0, {0: "conflict"})
    assert [row["flow [m3/h]"] for row in plant.rows("readings")] == ["36"]
