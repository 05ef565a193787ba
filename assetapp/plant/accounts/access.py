"""Who may open what. Every view declares its rule; one that does not is closed to all."""

import hmac
from collections.abc import Callable
from datetime import timedelta
from typing import Any, TypeVar, cast

from flask import Flask, abort, current_app, g, redirect, request, url_for
from flask.sessions import SecureCookieSessionInterface
from flask.typing import ResponseReturnValue
from flask_login import LoginManager, current_user
from itsdangerous import BadData, URLSafeTimedSerializer

from assetapp.core.pages.web import db
from assetapp.core.values.times import Stamp, utc_now
from assetapp.plant.accounts.models import Role, User

View = TypeVar("View", bound=Callable[..., Any])
# The least role for each view. None is anyone, signed in or not.
RULES: dict[Callable[..., Any], Role | None] = {}
# The views that show what belongs to no one site. They are closed to a user limited to some sites.
ALL_SITE_VIEWS: set[Callable[..., Any]] = set()
_STATIC_ENDPOINTS = ("static", "bootstrap.static")


def requires(role: Role | None, *, all_sites: bool = False) -> Callable[[View], View]:
    """Declare the least role that may open a view, and whether the user must see every site."""

    def declare(view: View) -> View:
        RULES[view] = role
        if all_sites:
            ALL_SITE_VIEWS.add(view)
        return view

    return declare


public = requires(None)


def init_app(app: Flask) -> None:
    """Set up sign-in cookies, and check each request against its view's rule."""
    app.session_interface = _Cookies()
    LoginManager(app).user_loader(_load_user)
    app.before_request(_enforce_rule)


def acting_user() -> User:
    """The signed-in user, or the user whom the request acts as."""
    return cast(User, g.get("acting_user") or current_user._get_current_object())


def act_as(user: User) -> None:
    """Treat the request as this user's. It has shown an API token, and has no sign-in."""
    g.acting_user = user


def stamp() -> Stamp:
    """The present time and the request's user, for the change log."""
    return Stamp(utc_now(), acting_user().id)


def least_role(endpoint: str) -> Role | None:
    """The role that a view requires, or None if it is public. Raises 403 if it has no rule."""
    view = current_app.view_functions[endpoint]
    if view not in RULES:
        abort(403)
    return RULES[view]


def may_open(endpoint: str) -> bool:
    """Whether the signed-in user may open a view."""
    view = current_app.view_functions[endpoint]
    if view in ALL_SITE_VIEWS and not acting_user().may_see(None):
        return False
    role = least_role(endpoint)
    return role is None or acting_user().may(role)


def sign_token(purpose: str, content: Any = None, user: User | None = None) -> str:
    """A token which proves that a user was given this content for this purpose.

    The user is by default the one who is signed in. `read_signed_token` reads the token.
    """
    user = user or acting_user()
    return _signer(purpose).dumps([user.id, user.seal, content])


def read_signed_token(
    purpose: str, token: str, valid_for: timedelta | None = None, *, strict: bool = False
) -> tuple[User | None, Any]:
    """The user and the content of a signed token. Both are None if we did not sign it.

    The user is None once the token has expired or the user's sign-ins were ended. Unless `strict`
    is set, such a token works again for a request on which that same user is signed in.
    """
    try:
        payload, signed_at = _signer(purpose).loads(token, return_timestamp=True)
    except BadData:
        return None, None
    user_id, seal, content = payload
    if not strict and current_user.is_authenticated and acting_user().id == user_id:
        return acting_user(), content

    user = db().get(User, user_id)
    expired = valid_for is not None and utc_now() - signed_at > valid_for
    if expired or user is None or not user.active or user.seal != seal:
        return None, content
    return user, content


class _Cookies(SecureCookieSessionInterface):
    def get_cookie_secure(self, app: Flask) -> bool:
        """Many plants have plain HTTP, where a browser would drop a secure cookie."""
        return request.is_secure


def _load_user(cookie: str) -> User | None:
    """The user of a cookie that `User.get_id` wrote, if that sign-in has not been ended."""
    user_id, _colon, token = cookie.partition(":")
    user = db().get(User, int(user_id))
    if user and user.active and hmac.compare_digest(token, user.sign_in_token):
        return user
    return None


def _enforce_rule() -> ResponseReturnValue | None:
    """Send a visitor to sign in. Raises 403 for a user who may not open the view."""
    if request.endpoint is None or request.endpoint in _STATIC_ENDPOINTS:
        return None
    if least_role(request.endpoint) is None:
        return None
    if not current_user.is_authenticated:
        wanted_page = request.full_path.rstrip("?") if request.method == "GET" else None
        return redirect(url_for("accounts.sign_in", next=wanted_page))
    if not may_open(request.endpoint):
        abort(403)
    return None


def _signer(purpose: str) -> URLSafeTimedSerializer:
    return URLSafeTimedSerializer(current_app.config["SECRET_KEY"], salt=purpose)
