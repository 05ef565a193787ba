import re
from datetime import timedelta

import pytest
from sqlmodel import select

from assetapp.plant.accounts.service import save_user
from assetapp.plant.accounts.tokens import ApiToken, create_token, use_token
from tests.gateways.api.support import Caller
from tests.support.commands import cli
from tests.support.common import STAMP
from tests.support.files import rows_of

ROLES = ["viewer", "technician", "planner", "admin"]
PAGE = "/account/tokens"
# Written out, so that a change to a rule has to be made twice. Every GET is a viewer's, and
# so is each calculation, as it stores nothing.
LEAST_ROLE = {
    "technician": """store_readings log_inspection acknowledge_alert give_verdict make_work_order
        create_work_order take_step""",
    "planner": """create_site update_site create_asset update_asset replace_curve
        update_work_order create_plan update_plan""",
}
NEEDS = {name: role for role, text in LEAST_ROLE.items() for name in text.split()}


def routes(app):
    for rule in app.extensions["api"].url_map.iter_rules():
        [method] = rule.methods - {"HEAD", "OPTIONS"}
        reads = method == "GET" or rule.endpoint.startswith("calculations.")
        role = "viewer" if reads else NEEDS[rule.endpoint.partition(".")[2]]
        yield method, re.sub("<[^>]*>", "1", rule.rule).removeprefix("/api/v1"), role


def test_without_a_token_that_works_every_route_is_401(app, subtests):
    nobody = Caller(app, "")
    headers = [None, "Bearer", "Bearer assetapp_guess", "Basic YTpi", "ñ ñ"]
    for header in headers:
        with subtests.test(header=header):
            nobody.headers = {"Authorization": header} if header else {}
            for method, path, _role in routes(app):
                nobody.call(method, path, status=401)
            assert nobody.open("GET", "/assets").headers["WWW-Authenticate"] == "Bearer"


@pytest.mark.parametrize("role", ROLES)
def test_a_role_is_let_in_only_where_it_belongs(app, call_as, role):
    caller = call_as(role)
    for method, path, least in routes(app):
        allowed = [200, 400, 404] if ROLES.index(role) >= ROLES.index(least) else [403]
        assert caller.open(method, path).status_code in allowed, (method, path)


def test_a_route_with_no_rule_is_closed(app, call_as):
    app.extensions["api"].add_url_rule("/api/v1/forgotten", view_func=lambda: "open")
    call_as("admin").get("/forgotten", expect=403)


def test_a_cookie_does_not_open_the_api_nor_a_token_the_pages(sign_in, call_as):
    assert sign_in("admin").client.get("/api/v1/assets").status_code == 401
    admin = call_as("admin")
    assert admin.client.get("/users", headers=admin.headers).location.startswith("/sign-in")


def test_a_token_follows_its_users_role_and_stops_when_the_user_is_disabled(
    session, users, planner
):
    planner.create("/sites", name="Works", time_zone="UTC")
    save_user(session, users["planner"], {"role": "viewer"}, STAMP)
    planner.post("/sites", {}, 403)
    planner.get("/sites")
    save_user(session, users["planner"], {"active": False}, STAMP)
    planner.get("/sites", expect=401)
    assert "disabled" in cli("token", "create", "planner@plant.test", status=1).stderr


def test_tokens_by_command(app, users, home):
    printed = cli("token", "create", "Viewer@plant.test", "--name", "SCADA").stdout
    assert re.fullmatch(r"assetapp_[0-9a-f]{64}\n", printed)
    cli("token", "create", "admin@plant.test")
    caller = Caller(app, printed.strip())
    caller.get("/assets")
    assert not any(printed[9:-1].encode() in file.read_bytes() for file in home.glob("*.db*"))

    [row] = rows_of(cli("token", "list", "viewer@plant.test").stdout)
    assert (row["name"], bool(row["last_used"]), row["revoked"]) == ("SCADA", True, "")
    cli("token", "revoke", row["id"])
    caller.get("/assets", expect=401)
    assert [bool(row["revoked"]) for row in rows_of(cli("token", "list").stdout)] == [True, False]
    assert "no token" in cli("token", "revoke", 10**30, status=1).stderr
    assert "no account" in cli("token", "create", "nobody@plant.test", status=1).stderr
    cli("token", "create", "admin@plant.test", "--name", " ", status=2)


def test_use_is_noted_once_in_ten_minutes(session, users):
    secret = create_token(session, users["viewer"], "SCADA", STAMP)
    for minutes, noted in [(0, 0), (9, 0), (10, 10), (19, 10)]:
        use_token(session, secret, STAMP.at + timedelta(minutes=minutes))
        last_used_at = session.exec(select(ApiToken.last_used_at)).one()
        assert last_used_at == STAMP.at + timedelta(minutes=noted)


def test_the_page_shows_a_token_once_and_revokes_it(app, sign_in):
    owner = sign_in("viewer")
    assert "required" in owner.submit(PAGE).error_at("name")
    secret = owner.submit(PAGE, name="Historian").html.select_one("#secret").text
    Caller(app, secret).get("/assets")
    assert secret not in owner.open(PAGE).text
    assert owner.client.get(PAGE).cache_control.no_store
    assert "“Historian” is revoked" in owner.submit(PAGE, f"{PAGE}/1/revoke").text
    Caller(app, secret).get("/assets", expect=401)


def test_only_an_admin_sees_and_revokes_the_tokens_of_others(session, sign_in):
    sign_in("viewer").submit(PAGE, name="Historian")
    planner = sign_in("planner")
    admin = sign_in("admin")
    assert "Historian" not in planner.open(PAGE).text
    assert planner.press(f"{PAGE}/1/revoke").status == 404
    assert "Revoked" in admin.submit(PAGE, f"{PAGE}/1/revoke").text
    session.rollback()
    log = admin.open("/changes").text
    assert "Historian" in log
    assert session.exec(select(ApiToken.digest)).one()[:12] not in log
