"""Guesses, forgotten passwords, cookies, proxies and logs."""

import re
from datetime import timedelta
from urllib.request import Request, urlopen

import pytest

from assetapp.plant.accounts.access import public
from assetapp.plant.accounts.attempts import TooManyAttemptsError
from assetapp.plant.accounts.service import authenticate, save_user
from assetapp.plant.accounts.tokens import create_token, use_token
from assetapp.plant.notices.service import save_settings
from tests.support.commands import COMMAND, serving
from tests.support.common import PASSWORD, STAMP, eventually
from tests.support.visitor import Visitor

VIEWER = "viewer@plant.test"


@pytest.mark.parametrize("email", [VIEWER, "nobody@plant.test"])
def test_after_five_wrong_passwords_even_the_right_one_waits(app, users, email):
    def status(password):
        return Visitor(app).submit("/sign-in", email=email, password=password).status

    assert [status("guess") for _ in range(5)] == [422] * 5
    assert status(PASSWORD) == 429
    assert Visitor(app).submit("/sign-in", email="admin@plant.test", password=PASSWORD).path == "/"


def test_the_limit_ends_with_time_and_spares_other_addresses_up_to_a_point(session, users):
    def attempt(password, address, minutes=0):
        return authenticate(
            session, VIEWER, password, address, STAMP.at + timedelta(minutes=minutes)
        )

    for guess in range(30):
        if guess == 25:
            assert attempt(PASSWORD, "the owner's")
        assert attempt("guess", f"address {guess // 5}") is None
    with pytest.raises(TooManyAttemptsError):
        attempt(PASSWORD, "the owner's", 14)
    assert attempt(PASSWORD, "address 0", 15)


def test_tokens_do_not_come_back_with_a_disabled_user(session, users):
    secret = create_token(session, users["viewer"], "SCADA", STAMP)
    for active in (False, True):
        save_user(session, users["viewer"], {"active": active}, STAMP)
        assert use_token(session, secret, STAMP.at) is None


def test_a_forgotten_password_is_reset_by_a_link_that_works_once(app, session, sign_in, mailbox):
    elsewhere = sign_in("viewer")
    visitor = Visitor(app)
    assert "Ask an admin" in visitor.open("/forgot").text
    save_settings(session, mailbox.settings | {"address": "http://pumps.test"}, STAMP)
    answers = [visitor.submit("/forgot", email=email).text for email in ("no@plant.test", VIEWER)]
    assert answers[0] == answers[1]
    [mail] = eventually(lambda: mailbox.messages)
    link = re.search(r"http://pumps.test(/reset/\S+)", mail.get_body().get_content())[1]
    assert (mail["To"], visitor.open(f"{link}x").status) == (VIEWER, 404)
    assert visitor.submit(link, password="a new password").path == "/"
    assert visitor.open(link).status == 404
    assert elsewhere.open("/").path.startswith("/sign-in")
    assert link not in sign_in("admin").open("/notices").text


def test_pages_carry_a_content_policy_and_cookies_are_kept_from_scripts(app):
    response = app.test_client().get("/sign-in")
    assert "default-src 'self'" in response.headers["Content-Security-Policy"]
    assert {"HttpOnly", "SameSite=Lax"} <= set(response.headers["Set-Cookie"].split("; "))


@pytest.mark.parametrize(("trusted", "secure"), [("", False), ("127.0.0.1", True)])
@pytest.mark.slow
def test_a_proxys_headers_count_only_when_told_to(monkeypatch, trusted, secure):
    monkeypatch.setenv("ASSETAPP_TRUSTED_PROXY", trusted)
    with serving([*COMMAND, "serve"]) as (address, _said):
        request = Request(f"{address}/sign-in", headers={"X-Forwarded-Proto": "https"})
        with urlopen(request) as response:
            assert ("Secure" in response.headers["Set-Cookie"]) == secure


def test_logs_name_the_trouble_and_no_secret(app, users, caplog):
    def broken(token):
        raise ValueError("a bug")

    app.testing = False
    app.view_functions["resets.reset"] = public(broken)
    Visitor(app).submit("/sign-in", email="secret-one", password="secret-two")
    assert Visitor(app).open("/reset/secret-three").status == 500
    assert "A wrong password came from 127.0.0.1" in caplog.text
    assert "GET /reset/<token> failed" in caplog.text
    assert "secret-" not in caplog.text
