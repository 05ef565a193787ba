"""What sets the demo apart: a notice on every page, and entry by role with no password."""

from flask import Flask, abort
from flask.typing import ResponseReturnValue

from assetapp.core.language.i18n import _l
from assetapp.core.pages.web import db
from assetapp.demo.build import NOTICE
from assetapp.demo.staff import email_of
from assetapp.plant.accounts.access import public
from assetapp.plant.accounts.models import ROLES, Role
from assetapp.plant.accounts.service import find_user
from assetapp.plant.accounts.views import begin_sign_in


def make_demo(app: Flask) -> Flask:
    """Turn an application whose database holds the demo plants into the demo, and return it."""
    app.config.update(
        NOTICE=_l(NOTICE),
        DEMO_ROLES=ROLES,
        # Cookies ignore the port, and a real installation may be running on this machine.
        SESSION_COOKIE_NAME="assetapp-demo",
        # With no passwords, a page from elsewhere must not reach it under another name.
        TRUSTED_HOSTS=["localhost", "127.0.0.1"],
    )
    app.add_url_rule("/demo/<role>", "enter_demo", _enter, methods=["POST"])
    return app


@public
def _enter(role: str) -> ResponseReturnValue:
    user = find_user(db(), email_of(Role(role))) if role in ROLES else None
    if user is None:
        abort(404)
    return begin_sign_in(user)
