from collections import deque
from urllib.parse import urlsplit

import pytest
from sqlmodel import Session

from tests.support import Plant, enter, pdf_pages


def test_the_jobs_find_the_simulated_faults_and_no_others(demo):
    with Session(demo.extensions["engine"]) as session:
        alerts = Plant(session).condition_alerts()
    assert {(row["asset"], row["kind"], not row["cleared"]) for row in alerts} == {
        ("MAIN-1", "degradation", True),
        ("MAIN-2", "vibration", False),
        ("MAIN-2", "temperature", False),
        ("SPRAY-3", "cavitation", True),
        ("PROCESS", "operating-range", True),
        ("PROCESS", "system", True),
        ("BORE-4", "operating-limit", True),
        ("P1", "vibration", True),
        ("P1", "temperature", True),
        ("", "low-stock", True),
    }


@pytest.mark.parametrize(
    "role",
    [*(pytest.param(role, marks=pytest.mark.sqlite) for role in ("viewer", "technician")), "admin"],
)
def test_every_link_that_a_role_is_shown_opens_and_says_simulated(demo, role):
    visitor, waiting, seen = enter(demo, role), deque(["/"]), {}
    routes = demo.url_map.bind("localhost")
    while waiting:
        page = visitor.open(waiting.popleft())
        assert page.status == 200, page.path
        assert "simulated" in page.text, page.path
        for link in page.html.select("a[href^='/']"):
            path = urlsplit(link["href"]).path
            visited = seen.setdefault(routes.match(path)[0], set())
            # A few pages of each kind, and no downloads.
            download = "." in path or path.endswith("/original")
            if len(visited) < 5 and link["href"] not in visited and not download:
                visited.add(link["href"])
                waiting.append(link["href"])
    assert len(seen) > 14


@pytest.mark.parametrize(
    ("start", "link", "answer"),
    [
        ("/savings?site=3", "Fit a speed drive", "It does not pay within 5 years"),
        ("/systems", "Chilled water to the production hall", "short of the 105 m³/h required"),
        ("/networks", "Cooling water to the rollers of kiln 1", "Roller 1 starves"),
        ("/wells", "SUPPLY", "Pumping draws the water down by"),
    ],
)
def test_each_studys_question_is_answered_on_a_page(demo, start, link, answer):
    viewer = enter(demo, "viewer")
    assert answer in viewer.open(viewer.open(start).html.main.find("a", string=link)["href"]).text


def test_every_page_of_the_plan_says_simulated(demo):
    pages = pdf_pages(enter(demo, "viewer").client.get("/reports/plan.pdf").data)
    assert len(pages) > 2
    assert all("simulated" in page for page in pages)


def test_a_real_installation_has_no_entry_by_role(app):
    assert "enter_demo" not in app.view_functions
