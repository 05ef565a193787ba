"""What the demo shows, and that it says that its data is simulated."""

from collections import deque
from datetime import date
from urllib.parse import urlsplit

import pytest
from sqlmodel import Session, select

from assetapp.demo.build import build_demo
from assetapp.reporting.reports.models import ArchivedReport
from tests.support.common import at
from tests.support.files import pdf_pages
from tests.support.plant import Plant
from tests.support.visitor import enter

# The asset, the kind of alert, and whether it is still open.
SIMULATED_FAULTS = {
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
PAGES_OF_EACH_KIND = 5


def faults_found(session):
    alerts = Plant(session).condition_alerts()
    return {(row["asset"], row["kind"], not row["cleared"]) for row in alerts}


def test_the_jobs_find_the_simulated_faults_and_no_others(demo):
    with Session(demo.extensions["engine"]) as session:
        assert faults_found(session) == SIMULATED_FAULTS


@pytest.mark.slow
@pytest.mark.sqlite
def test_it_is_whole_when_the_year_has_turned_in_utc_but_not_at_the_sites(session):
    build_demo(session.get_bind(), at("2027-01-01 02:00"))
    assert faults_found(session) == SIMULATED_FAULTS
    report = session.exec(select(ArchivedReport)).one()
    assert (report.first, report.last) == (date(2026, 11, 1), date(2026, 11, 30))


@pytest.mark.slow
@pytest.mark.parametrize(
    "role",
    [
        pytest.param("viewer", marks=pytest.mark.sqlite),
        pytest.param("technician", marks=pytest.mark.sqlite),
        "admin",
    ],
)
def test_every_link_that_a_role_is_shown_opens_and_says_simulated(demo, role):
    visitor = enter(demo, role)
    routes = demo.url_map.bind("localhost")
    waiting = deque(["/"])
    links_by_endpoint = {}
    while waiting:
        page = visitor.open(waiting.popleft())
        assert page.status == 200, page.path
        assert "simulated" in page.text, page.path
        for link in page.html.select("a[href^='/']"):
            path = urlsplit(link["href"]).path
            endpoint, _arguments = routes.match(path)
            visited = links_by_endpoint.setdefault(endpoint, set())
            is_download = "." in path or path.endswith("/original")
            if (
                len(visited) < PAGES_OF_EACH_KIND
                and link["href"] not in visited
                and not is_download
            ):
                visited.add(link["href"])
                waiting.append(link["href"])
    assert len(links_by_endpoint) > 14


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
