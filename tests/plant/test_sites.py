"""Users who are limited to some sites, against every route and API operation."""

import io
import re

import pytest
from sqlmodel import Session, func, select

from assetapp.core.database.audit import Change
from assetapp.core.values.times import utc_now
from assetapp.maintenance.work_orders.models import OrderEvent
from assetapp.plant.accounts.models import Role
from assetapp.plant.accounts.service import save_user
from assetapp.plant.accounts.tokens import create_token
from assetapp.plant.assets.models import Asset, Site
from assetapp.plant.notices.service import save_destination, save_settings
from tests.support.commands import cli
from tests.support.common import PASSWORD, STAMP
from tests.support.files import pdf_pages
from tests.support.plant import Plant
from tests.support.visitor import Visitor
from tests.support.walking import addresses

# The ids in addresses of what all sites share. Every other id is of a site's record.
SHARED = {"library_id", "task_id", "template_id", "part_id", "sheet_id"}
WORDS = {"kind": "readings", "ending": "csv", "name": "cost", "item": "seal"}


def limited(session, site, role="planner"):
    site_id = session.exec(select(Site.id).where(Site.name == site)).one()
    values = {"email": f"{role}@own.test", "password": PASSWORD, "site_ids": [site_id]}
    return save_user(session, None, values | {"role": Role(role)}, STAMP)


def signed_in(app, user):
    visitor = Visitor(app)
    visitor.submit("/sign-in", email=user.email, password=PASSWORD)
    return visitor


def names_outside(session, site):
    """A pattern for the other sites' names and those of their assets."""
    others = session.exec(select(Asset).join(Site).where(Site.name != site)).all()
    names = {name for asset in others for name in (asset.site.name, asset.tag) if len(name) > 2}
    return re.compile(r"\b(" + "|".join(map(re.escape, names)) + r")\b")


def text_of(response):
    is_pdf = response.mimetype == "application/pdf"
    return " ".join(pdf_pages(response.data)) if is_pdf else response.data.decode(errors="ignore")


@pytest.fixture
def inside(demo):
    with Session(demo.extensions["engine"]) as session:
        yield session


def writes(session):
    session.rollback()
    return [session.exec(select(func.count()).select_from(t)).one() for t in (Change, OrderEvent)]


@pytest.mark.slow
def test_no_route_shows_or_changes_another_site(demo, inside):
    Plant(inside).pump("OWN")
    visitor = signed_in(demo, limited(inside, "Works"))
    foreign = names_outside(inside, "Works")
    token = visitor.open("/").html.select_one("[name=csrf_token]")["value"]
    before = writes(inside)
    form = {"csrf_token": token, "hours": "8", "verdict": "false"}
    for rule in demo.url_map.iter_rules():
        ids = {name for name in rule.arguments if name.endswith("_id")}
        path = re.sub(r"<(?:[^>]*:)?(\w+)>", lambda m: WORDS.get(m[1], "1"), rule.rule)
        if ids - SHARED:
            for method in rule.methods & {"GET", "POST"}:
                response = visitor.client.open(path, method=method, data=form)
                assert response.status_code in (403, 404), (method, path)
        elif "GET" in rule.methods and not rule.endpoint.endswith(("static", "plotly", "worker")):
            for query in ("", "?site=1&asset=1&q=a&status="):
                with visitor.client.get(path + query) as response:
                    assert response.status_code < 500, path
                    assert not foreign.findall(text_of(response)), path + query
    for kind in (
        "assets",
        "curves",
        "results",
        "alerts",
        "plans",
        "work-orders",
        "parts",
        "schedule",
    ):
        assert not foreign.findall(visitor.fetch(f"/export/{kind}.csv").decode()), kind
    feed = re.search(r"/calendar/[^\s\"<]+\.ics", str(visitor.open("/my-work").html))[0]
    assert b"VEVENT" not in Visitor(demo).fetch(feed)
    assert writes(inside) == before


@pytest.mark.slow
def test_every_page_of_ones_own_site_opens_and_names_no_other(demo, inside):
    site = "Regional hospital"
    visitor = signed_in(demo, limited(inside, site))
    foreign = names_outside(inside, site)
    seen = []
    assert len(addresses(demo, visitor, ["/"], per_route=1, seeing=seen.append)) > 60
    assert {name for text in seen for name in foreign.findall(text)} == set()


@pytest.mark.slow
def test_every_api_operation_has_its_rule(demo, inside):
    Plant(inside).pump("OWN")
    foreign = names_outside(inside, "Works")
    client = demo.test_client()
    roles = [role.value for role in Role][:-1]
    tokens = {r: create_token(inside, limited(inside, "Works", r), "test", STAMP) for r in roles}
    before = writes(inside)
    walked = 0
    names = {"tag": "MAIN-1", "name": "Cement plant", "number": "WO-00001", "id": "1"}
    bodies = {
        "curves": {"points": [{"flow_m3_h": 1, "head_m": 1}]},
        "steps": {"step": "reopen"},
        "verdict": {"verdict": "false"},
    }
    for route, operations in client.get("/api/v1/openapi.json").json["paths"].items():
        path = route.format(**names)
        body = next((content for word, content in bodies.items() if word in route), {})
        body = {"unknown": 1} if "/calculations/" in route else body
        for method, operation in operations.items():
            walked += 1
            assert client.open(path, method=method).status_code == 401, path
            for role, token in tokens.items():
                headers = {"Authorization": f"Bearer {token}"}
                response = client.open(path, method=method, json=body, headers=headers)
                if roles.index(role) < roles.index(operation["x-least-role"]):
                    assert response.status_code == 403, (method, path)
                else:
                    expected = 200 if method == "get" else 422
                    if path != route:  # It names a record of another site.
                        expected = 404
                    assert response.status_code == expected, (method, path, response.text)
                assert not foreign.findall(response.text), (method, path)
    assert walked == sum(1 for _ in demo.extensions["api"].url_map.iter_rules())
    reading = {"asset": "MAIN-1", "time": "2026-01-01T00:00:00Z", "values": {"flow [m3/h]": 1}}
    assert client.post("/api/v1/readings", json=[reading], headers=headers).status_code == 422
    assert writes(inside) == before


@pytest.fixture
def north(plant, app, users):
    plant.load("assets", "tag,site\nN-1,North\nS-1,South")
    return signed_in(app, limited(plant.session, "North"))


@pytest.mark.slow
def test_a_file_cannot_reach_another_site(plant, north, monkeypatch):
    monkeypatch.setattr("assetapp.gateways.imports.uploads.PATIENCE_S", 120)
    before = (plant.text("assets"), plant.text("readings"))
    for kind, content, said in [
        ("readings", "time,asset,flow [m3/h]\n2026-01-01,S-1,5", "There is no asset"),
        ("assets", "tag,name,site\ns-1,Taken over,North", "already an asset"),
        ("assets", "tag,site\nW-1,West", "limited to some sites"),
        ("assets", "tag,site\nN-1,South", "in use at another site"),
    ]:
        review = north.submit("/import", kind=kind, file=(io.BytesIO(content.encode()), "a.csv"))
        assert said in north.submit(review).text
        assert (plant.text("assets"), plant.text("readings")) == before, content


@pytest.mark.slow
def test_numbers_names_and_parts_of_other_sites_are_respected(plant, north, sign_in):
    sign_in("planner").submit("/orders/new", asset_id="2", title="There")
    assert "WO-00002" in north.submit("/orders/new", asset_id="1", title="Here").text
    plant.load("parts", "number,assets\nG-1,S-1")
    north.submit("/parts/1/edit", assets="N-1")
    assert plant.rows("parts")[0]["assets"] == "N-1, S-1"


@pytest.mark.slow
def test_nobody_is_given_work_or_notices_of_another_site(plant, north, sign_in, mailbox):
    page = sign_in("planner").submit("/orders/new", asset_id="2", title="There", assignee_id="5")
    assert "does not work at this site" in page.text
    save_settings(plant.session, mailbox.settings, STAMP)
    save_destination(plant.session, None, {"user_id": 5}, STAMP)
    rows = (f"{utc_now():%FT%TZ},{tag},9" for tag in ("N-1", "S-1"))
    plant.load("readings", "\n".join(["time,asset,vibration [mm/s]", *rows]))
    cli("run")
    assert [mail["Subject"] for mail in mailbox.messages] == ["Critical: Vibration, N-1 (North)"]


def test_an_admin_sets_the_sites_and_has_none(north, sign_in, users):
    admin = sign_in("admin")
    admin.submit("/users/5", site=["2"])
    assert [north.open(f"/assets/{n}").status for n in (1, 2)] == [404, 200]
    admin.submit("/users/5", site=[])
    assert north.open("/assets/1").status == 200
    assert "cannot be limited" in admin.submit(f"/users/{users['admin'].id}", site=["1"]).text
