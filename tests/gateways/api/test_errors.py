import sqlite3

import pytest
from sqlalchemy.exc import OperationalError

from assetapp.gateways.api.resources import readings


def test_what_is_not_json_is_400(technician, subtests):
    bodies = [
        b"",
        b"[",
        b"null",
        b"[NaN]",
        b"\xff",
        b'["\\ud800"]',
        b"[" * 100_000,
        b"[%s]" % (b"9" * 9999),
    ]
    for body in bodies:
        with subtests.test(start=repr(body[:20])):
            technician.call("POST", "/readings", status=400, data=body)


def test_a_body_over_the_limit_is_413(technician):
    largest = b"[]".ljust(2 * 2**20)
    assert technician.call("POST", "/readings", data=largest)["added"] == 0
    assert (
        "2 MB" in technician.call("POST", "/readings", status=413, data=largest + b" ")["message"]
    )


def test_no_more_than_a_hundred_problems_are_listed(technician):
    assert len(technician.refused("POST", "/readings", [{}] * 500)) == 100


def test_a_bad_parameter_is_named_and_never_passed_over(viewer, subtests):
    queries = [
        *("limit=0", "limit=1001", "after=x", "after=1_1", "stat=open", "status=Dwon"),
        *("status=open&status=completed", "unfinished=maybe", "asset=P-9", "site=%00"),
    ]
    for query in queries:
        with subtests.test(query):
            assert list(viewer.refused("GET", f"/work-orders?{query}")) == [query.partition("=")[0]]


def test_an_unknown_address_is_404(viewer, subtests):
    paths = [
        "",
        "/",
        "/pumps",
        "/assets/",
        "/assets/%00",
        "/plans/9999999999",
        "/plans/" + "9" * 5000,
    ]
    for path in paths:
        with subtests.test(path[:30]):
            viewer.get(path, expect=404)


def test_a_wrong_method_is_405_with_those_allowed(planner):
    planner.call("DELETE", "/assets", status=405)
    response = planner.open("DELETE", "/assets")
    assert set(response.allow) == {"GET", "HEAD", "OPTIONS", "POST"}
    assert response.cache_control.no_store
    assert response.headers["X-Content-Type-Options"] == "nosniff"


@pytest.mark.parametrize(
    ("error", "status"),
    [(KeyError("private"), 500), (OperationalError("", (), sqlite3.Error("private")), 503)],
)
def test_a_failure_is_logged_and_tells_nothing(technician, monkeypatch, caplog, error, status):
    def fail(*arguments, **options):
        raise error

    monkeypatch.setattr(readings, "take", fail)
    assert "private" not in str(technician.post("/readings", [], status))
    assert "private" in caplog.text
